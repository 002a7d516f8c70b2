/* libconfig would open whatever an @include names, so it gets one text with all of them in place.
 */
#include "src/observed/libconfig_file.h"

#include "src/base/paths.h"

#include <libconfig.h>
#include <stdio.h>
#include <stdlib.h>

#define INCLUDE "@include"

enum scan_state { IN_CODE, IN_STRING, IN_COMMENT };

struct expansion {
    struct reading *reading;
    struct arena scratch;
    FILE *text;
    struct origin *origins; /* Of each line of the text. */
    size_t line_count, bytes, settings, includes;
    enum scan_state state;
};

/* Follows strings and comments over one line, and counts its settings. */
static void scan_line(struct expansion *expansion, const char *at)
{
    for (enum scan_state *state = &expansion->state; *at; at++) {
        if (*state == IN_STRING) {
            if (*at == '"')
                *state = IN_CODE;
            at += *at == '\\' && at[1];
        } else if (starts_with(at, *state == IN_COMMENT ? "*/" : "/*")) {
            *state = *state == IN_COMMENT ? IN_CODE : IN_COMMENT;
            at++;
        } else if (*state == IN_CODE) {
            if (*at == '#' || starts_with(at, "//"))
                return;
            if (*at == '"')
                *state = IN_STRING;
            expansion->settings += *at == '=' || *at == ':';
        }
    }
}

static bool add_line(struct expansion *expansion, char *line, struct origin at)
{
    struct error *err = expansion->reading->err;
    char *first = line + strspn(line, " \t");
    if (starts_with(first, INCLUDE))
        *first = '?'; /* Not a directive to us, so it must not be one to libconfig. */
    scan_line(expansion, line);
    expansion->bytes += strlen(line) + 1;
    if (expansion->bytes > CONFIG_MAX_BYTES || expansion->settings > CONFIG_MAX_SETTINGS)
        return FAIL_INPUT(err, at,
                          "a configuration may hold at most %d KiB and %d settings; check that "
                          "this is the right file",
                          CONFIG_MAX_BYTES / (int)KIB, CONFIG_MAX_SETTINGS);
    expansion->origins =
        arena_grow(&expansion->scratch, expansion->origins, expansion->line_count, sizeof at);
    if (!expansion->origins || fprintf(expansion->text, "%s\n", line) < 0)
        return FAIL_MEMORY(err);
    expansion->origins[expansion->line_count++] = at;
    return true;
}

static bool expand(struct expansion *expansion, const char *path);

/* `directive` follows the word. */
static bool include(struct expansion *expansion, char *directive, struct origin at)
{
    struct reading *reading = expansion->reading;
    char *name = text_trim(directive), *end = *name == '"' ? strchr(++name, '"') : NULL;
    if (!end)
        return FAIL_INPUT(reading->err, at, "expected " INCLUDE " \"FILE\"");
    *end = '\0';
    int folder_length = *name == '/' ? 0 : (int)(path_leaf(at.file) - at.file);
    const char *path = reading_text(reading, "%.*s%s", folder_length, at.file, name);
    if (is_same(path, "-") || !is_regular_file(path))
        return FAIL_INPUT(reading->err, at,
                          "the included '%.200s' is missing, empty or not a regular file; put it "
                          "there, or give the out.cfg that the run wrote",
                          path);
    if (++expansion->includes > CONFIG_MAX_INCLUDES)
        return FAIL_INPUT(reading->err, at,
                          "more than %d files are included; check whether one includes itself",
                          CONFIG_MAX_INCLUDES);
    return expand(expansion, path) && add_line(expansion, end + 1, at);
}

static bool expand(struct expansion *expansion, const char *path)
{
    struct error *err = expansion->reading->err;
    struct line_reader lines;
    if (!line_reader_open(&lines, path, err))
        return false;
    bool ok;
    while ((ok = line_reader_next(&lines, err)) && lines.text) {
        struct origin at = {path, lines.line};
        char *first = lines.text + strspn(lines.text, " \t");
        ok = expansion->state == IN_CODE && starts_with(first, INCLUDE)
                 ? include(expansion, first + strlen(INCLUDE), at)
                 : add_line(expansion, lines.text, at);
        if (!ok)
            break;
    }
    line_reader_close(&lines);
    return ok;
}

static struct origin origin_of(const struct expansion *expansion, size_t line)
{
    return expansion->origins[MAX(MIN(line, expansion->line_count), 1) - 1];
}

static void read_value(struct reading *reading, const config_setting_t *setting,
                       struct config_entry *entry)
{
    switch (config_setting_type(setting)) {
    case CONFIG_TYPE_GROUP:
        entry->type = ENTRY_GROUP;
        break;
    case CONFIG_TYPE_INT:
    case CONFIG_TYPE_INT64:
        entry->type = ENTRY_WHOLE;
        entry->number = (double)config_setting_get_int64(setting);
        break;
    case CONFIG_TYPE_FLOAT:
        entry->type = ENTRY_REAL;
        entry->number = config_setting_get_float(setting);
        break;
    case CONFIG_TYPE_BOOL:
        entry->type = ENTRY_FLAG;
        entry->number = config_setting_get_bool(setting);
        break;
    case CONFIG_TYPE_STRING: {
        const char *text = config_setting_get_string(setting);
        entry->type = ENTRY_TEXT;
        entry->text = reading_text(reading, "%s", text ? text : "");
        break;
    }
    default:
        entry->type = ENTRY_LIST;
    }
}

static bool flatten(const struct expansion *expansion, const config_setting_t *group,
                    const char *group_key, size_t depth, struct config_file *file)
{
    enum { MAX_KEY_BYTES = 512 };
    struct reading *reading = expansion->reading;
    for (int i = 0; i < config_setting_length(group); i++) {
        const config_setting_t *setting = config_setting_get_elem(group, (unsigned)i);
        struct config_entry entry = {
            .key = reading_text(reading, "%s%s%s", group_key, depth ? "." : "",
                                config_setting_name(setting)),
            .group = group_key,
            .at = origin_of(expansion, config_setting_source_line(setting)),
        };
        if (depth == CONFIG_MAX_DEPTH || strlen(entry.key) > MAX_KEY_BYTES)
            return FAIL_INPUT(reading->err, entry.at,
                              "groups nest more than %d deep, or a name is over %d bytes; check "
                              "for a missing '}'",
                              CONFIG_MAX_DEPTH, MAX_KEY_BYTES);
        const char *dot = strrchr(entry.key, '.');
        entry.name = dot ? dot + 1 : entry.key;
        read_value(reading, setting, &entry);
        file->entries = arena_grow(reading->arena, file->entries, file->count, sizeof entry);
        if (!file->entries)
            return FAIL_MEMORY(reading->err);
        file->entries[file->count++] = entry;
        if (entry.type == ENTRY_GROUP && !flatten(expansion, setting, entry.key, depth + 1, file))
            return false;
    }
    return true;
}

/* libconfig loses a string at which its parser stops. Only LeakSanitizer defines these. */
// NOLINTBEGIN(bugprone-reserved-identifier)
__attribute__((weak)) void __lsan_disable(void);
__attribute__((weak)) void __lsan_enable(void);
// NOLINTEND(bugprone-reserved-identifier)

static bool read_string(config_t *config, const char *text)
{
    if (__lsan_disable)
        __lsan_disable();
    bool ok = config_read_string(config, text) == CONFIG_TRUE;
    if (__lsan_enable)
        __lsan_enable();
    return ok;
}

static bool parse(const struct expansion *expansion, const char *path, const char *text,
                  struct config_file *file)
{
    struct error *err = expansion->reading->err;
    if (!expansion->line_count)
        return FAIL_INPUT(err, ((struct origin){path, 0}), "it is empty; check what wrote it");
    if (expansion->state != IN_CODE)
        return FAIL_INPUT(err, origin_of(expansion, expansion->line_count),
                          "the file ends inside a %s; check whether it is cut short",
                          expansion->state == IN_STRING ? "string" : "comment");
    config_t config;
    config_init(&config);
    bool ok = read_string(&config, text)
                  ? flatten(expansion, config_root_setting(&config), "", 0, file)
                  : FAIL_INPUT(err, origin_of(expansion, (size_t)config_error_line(&config)),
                               "%s; expected zsim's configuration, whole, with `name = value;` "
                               "and `name = { ... };`",
                               config_error_text(&config));
    config_destroy(&config);
    return ok;
}

bool config_file_read(struct reading *reading, const char *path, struct config_file *file)
{
    char *text = NULL;
    size_t length;
    struct expansion expansion = {.reading = reading, .text = open_memstream(&text, &length)};
    *file = (struct config_file){0};
    if (!expansion.text)
        return FAIL_MEMORY(reading->err);
    bool ok = expand(&expansion, path);
    if (fclose(expansion.text) != 0)
        ok = FAIL_MEMORY(reading->err);
    ok = ok && parse(&expansion, path, text, file);
    free(text);
    arena_free(&expansion.scratch);
    return ok;
}

struct config_entry *config_file_find(const struct config_file *file, const char *key)
{
    for (size_t i = 0; i < file->count; i++)
        if (is_same(file->entries[i].key, key))
            return &file->entries[i];
    return NULL;
}
