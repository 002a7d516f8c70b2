#include "src/study/source.h"

#include "models/base/common.h"
#include "src/base/embedded.h"
#include "src/base/nearest.h"
#include "src/base/paths.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define COMMAND_LINE "command line"

/* Where a shipped study lies with the files that it names: near the program, or else here. */
static const char *shipped_folder(struct arena *arena, const char *name)
{
    static const char *const places[] = {"../share/banshee-dse/studies", "../studies"};
    char program[PATH_MAX];
    const char *home = realpath("/proc/self/exe", program) ? path_folder(arena, program) : NULL;
    for (size_t i = 0; home && i < LENGTH(places); i++) {
        const char *path = arena_printf(arena, "%s/%s/%s.yaml", home, places[i], name);
        if (path && access(path, F_OK) == 0)
            return path_folder(arena, path);
    }
    return path_folder(arena, "studies/");
}

static bool fail_missing(const char *path, struct error *err)
{
    struct nearest search = {.typed = path};
    for (const struct embedded_file *study = embedded_studies; study->name; study++)
        nearest_offer(&search, study->name);
    if (search.name)
        return FAIL_INPUT(err, ((struct origin){path, 0}),
                          "no such file; did you mean the shipped study '%s'?", search.name);
    return FAIL_INPUT(err, ((struct origin){path, 0}),
                      "no such file, nor a shipped study ('banshee-dse list studies')");
}

bool source_read_file(struct arena *arena, const char *path, struct source *source,
                      struct error *err)
{
    static const struct yaml_node empty = {.kind = NODE_MAP};
    *source = (struct source){&empty, "."};
    if (!path)
        return true;
    struct stat status;
    bool exists = stat(path, &status) == 0, is_missing = !exists && errno == ENOENT;
    const char *shipped = embedded_text(embedded_studies, path);
    if (shipped && (!exists || S_ISDIR(status.st_mode))) {
        source->folder = shipped_folder(arena, path);
        source->root = yaml_read_text(arena, shipped, path, err);
    } else if (is_missing) {
        return fail_missing(path, err);
    } else {
        /* A pipe has no folder of its own. */
        source->folder = path_folder(arena, exists && S_ISREG(status.st_mode) ? path : "");
        source->root = yaml_read_file(arena, path, err);
    }
    if (!source->root || !yaml_expect(source->root, NODE_MAP, "the study", err))
        return false;
    if (source->root->count == 0)
        return FAIL_INPUT(err, source->root->at,
                          "the study is empty; give it at least one key, such as name");
    return source->folder || FAIL_MEMORY(err);
}

static bool read_word(struct arena *arena, const char *word, struct yaml_node *map,
                      struct error *err)
{
    const char *equals = strchr(word, '=');
    if (!equals || equals == word)
        return FAIL_INPUT(err, map->at,
                          "'%.80s' is not KEY=VALUE; write cache.ways=4, and quote a value with "
                          "spaces: 'cache.ways=[1, 2]'",
                          word);
    const char *key = arena_text(arena, word, (size_t)(equals - word));
    const char *text = arena_printf(arena, "%s", equals + 1 + strspn(equals + 1, " "));
    if (!key || !text)
        return FAIL_MEMORY(err);
    if (yaml_find(map, key))
        return yaml_fail_repeated(key, map->at, map->at, err);

    /* Any other value is taken as it stands, so that `-` and `a #1.gz` are file names. */
    struct yaml_node entry = {.at = map->at, .text = text};
    if (*text && strchr("[{\"'", *text)) {
        const struct yaml_node *value = yaml_read_word(arena, text, COMMAND_LINE, err);
        if (!value) {
            size_t used = strlen(err->message);
            snprintf(err->message + used, sizeof err->message - used, " (in '%.200s')", word);
            return false;
        }
        entry = *value;
    }
    entry.key = key;
    return yaml_append(arena, map, entry) || FAIL_MEMORY(err);
}

bool source_read_words(struct arena *arena, const char *const *words, size_t word_count,
                       struct source *source, struct error *err)
{
    struct yaml_node *map = arena_array(arena, 1, sizeof *map);
    *source = (struct source){map, path_folder(arena, "")};
    if (!map || !source->folder)
        return FAIL_MEMORY(err);
    *map = (struct yaml_node){.kind = NODE_MAP, .at = {COMMAND_LINE, 0}};
    for (size_t i = 0; i < word_count; i++)
        if (!read_word(arena, words[i], map, err))
            return false;
    return true;
}

struct merger {
    struct arena *arena;
    const char *name, *short_key;
    struct yaml_node *map;
    size_t stronger_count; /* Its first entries, which came from a stronger source. */
    struct error *err;
};

static bool merge_entry(struct merger *merger, struct yaml_node entry, const char *key)
{
    const struct yaml_node *known = yaml_find(merger->map, key);
    if (known)
        return known < merger->map->items + merger->stronger_count ||
               yaml_fail_repeated(key, known->at, entry.at, merger->err);
    entry.key = key;
    return yaml_append(merger->arena, merger->map, entry) || FAIL_MEMORY(merger->err);
}

static bool merge_node(struct merger *merger, const struct yaml_node *node)
{
    size_t length = strlen(merger->name);
    const char *rest = strncmp(node->key, merger->name, length) == 0 ? node->key + length : NULL;
    if (!rest || (*rest && *rest != '.'))
        return true;
    merger->map->at = node->at;
    if (*rest)
        return merge_entry(merger, *node, rest + 1);
    if (node->kind == NODE_SCALAR && (!*node->text || merger->short_key))
        return !*node->text || merge_entry(merger, *node, merger->short_key);
    bool ok = yaml_expect(node, NODE_MAP, merger->name, merger->err);
    for (size_t i = 0; ok && i < node->count; i++)
        ok = merge_entry(merger, node->items[i], node->items[i].key);
    return ok;
}

static bool merge_source(struct merger *merger, const struct source *source)
{
    merger->stronger_count = merger->map->count;
    for (size_t i = 0; i < source->root->count; i++)
        if (!merge_node(merger, &source->root->items[i]))
            return false;
    return true;
}

bool source_merge_map(struct arena *arena, const struct source *file, const struct source *words,
                      const char *name, const char *short_key, const struct yaml_node **map,
                      struct error *err)
{
    struct yaml_node *merged = arena_array(arena, 1, sizeof *merged);
    if (!merged)
        return FAIL_MEMORY(err);
    *merged = (struct yaml_node){.kind = NODE_MAP, .key = name};
    struct merger merger = {arena, name, short_key, merged, .err = err};
    if (!merge_source(&merger, words) || !merge_source(&merger, file))
        return false;
    *map = merged->at.file ? merged : NULL;
    return true;
}
