#include "src/observed/zsim_dump.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

#define DUMP_END "==="

struct tree {
    struct zsim_stat *open[ZSIM_MAX_DEPTH]; /* The newest at each depth. */
    size_t depth_count, stat_count;
};

static bool fail_cut(const struct reading *reading)
{
    return FAIL_INPUT(reading->err, reading_at(reading, reading->lines.line),
                      "the file is cut short: no '" DUMP_END "' closes the dump; copy it again, or "
                      "check whether the run was killed or the disk was full");
}

static bool fail_line(const struct reading *reading, const char *problem)
{
    if (!reading->lines.has_newline)
        return fail_cut(reading);
    return FAIL_INPUT(reading->err, reading_at(reading, reading->lines.line),
                      "%s; give zsim.out as zsim wrote it", problem);
}

/* `name: value # text`, with the value, the text or both. */
static bool parse_stat(const struct reading *reading, char *text, struct zsim_stat *stat)
{
    char *remark = strchr(text, '#');
    if (remark)
        *remark = '\0';
    char *colon = strrchr(text, ':');
    if (!colon || colon == text)
        return fail_line(reading, "expected 'name: value # text'");
    *colon = '\0';
    char *value = text_trim(colon + 1), *end = value;
    errno = 0;
    *stat = (struct zsim_stat){text, UNKNOWN, reading->lines.line, NULL, NULL};
    if (isdigit((unsigned char)*value))
        stat->value = (double)strtoull(value, &end, 10);
    if (*end || errno)
        return fail_line(reading, "the value is not a whole number of 64 bits");
    return *value || remark || fail_line(reading, "the value is missing");
}

static bool add_stat(struct reading *reading, struct arena *arena, struct tree *tree, char *text)
{
    size_t depth = strspn(text, " ");
    struct zsim_stat *stat = arena_array(arena, 1, sizeof *stat);
    if (!stat)
        return FAIL_MEMORY(reading->err);
    if (!parse_stat(reading, text + depth, stat))
        return false;
    if (!(stat->name = arena_text(arena, stat->name, strlen(stat->name))))
        return FAIL_MEMORY(reading->err);
    if (depth == 0 && tree->depth_count)
        return fail_line(reading, "this is not indented, but no '" DUMP_END "' closed the dump");
    if (depth >= ZSIM_MAX_DEPTH || depth > tree->depth_count || *stat->name == '\t' ||
        (depth && is_known(tree->open[depth - 1]->value)))
        return fail_line(reading, "the indentation is not one space for each group");
    if (++tree->stat_count > ZSIM_MAX_STATS)
        return fail_line(reading, "the dump has more than 4 million lines");
    if (depth < tree->depth_count)
        tree->open[depth]->next = stat;
    else if (depth)
        tree->open[depth - 1]->first = stat;
    tree->open[depth] = stat;
    tree->depth_count = depth + 1;
    return true;
}

bool zsim_dump_read(struct reading *reading, struct arena *arena, const struct zsim_stat **root)
{
    struct line_reader *lines = &reading->lines;
    struct tree tree = {0};
    *root = NULL;
    while (line_reader_next(lines, reading->err)) {
        if (!lines->text)
            return !tree.depth_count || fail_cut(reading);
        const char *content = text_trim(lines->text);
        bool is_end = is_same(content, DUMP_END);
        if (is_end && tree.depth_count) {
            *root = tree.open[0];
            return true;
        }
        if (starts_with(content, "# zsim stats") &&
            reading->observed->run_count > reading->first_run)
            return fail_line(reading, "a second run's file starts here");
        if (!is_end && *content && *content != '#' && !add_stat(reading, arena, &tree, lines->text))
            return false;
    }
    return false;
}

const struct zsim_stat *zsim_part(const struct zsim_stat *group, const char *name)
{
    const struct zsim_stat *part = group->first;
    while (part && !is_same(part->name, name))
        part = part->next;
    return part;
}

double zsim_value(const struct zsim_stat *group, const char *name)
{
    const struct zsim_stat *part = zsim_part(group, name);
    return part ? part->value : UNKNOWN;
}
