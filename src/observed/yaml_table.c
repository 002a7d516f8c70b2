/* A table of runs as YAML or JSON: one run, a list of them, or shared keys and `runs:`. */
#include "src/observed/table_row.h"
#include "src/study/yaml_tree.h"

enum { MAX_KEYS_IN_RUN = 1024, MAX_KEY_BYTES = 200 };

struct gathering {
    struct reading *reading;
    struct arena scratch;
    struct table_cell cells[MAX_KEYS_IN_RUN];
    size_t count;
    size_t first_of_map; /* The cells before it are the run's own, and win over shared ones. */
};

static bool add_cell(struct gathering *gathering, const char *key, const struct yaml_node *node)
{
    struct error *err = gathering->reading->err;
    struct origin at = reading_at(gathering->reading, node->at.line);
    for (size_t i = 0; i < gathering->count; i++)
        if (is_same(gathering->cells[i].key, key))
            return i < gathering->first_of_map ||
                   yaml_fail_repeated(key, gathering->cells[i].at, at, err);
    if (node->kind != NODE_SCALAR && run_table_knows_key(key))
        return FAIL_INPUT(err, at, "%s must have one value; list several runs under `runs:`", key);
    if (gathering->count == MAX_KEYS_IN_RUN)
        return FAIL_INPUT(err, at, "a run has more than %d keys; leave some out", MAX_KEYS_IN_RUN);
    gathering->cells[gathering->count++] =
        (struct table_cell){key, node->text ? node->text : "", at};
    return true;
}

static bool gather(struct gathering *gathering, const struct yaml_node *map, const char *prefix)
{
    for (const struct yaml_node *entry = map->items; entry < map->items + map->count; entry++) {
        if (!*prefix && is_same(entry->key, "runs"))
            continue;
        bool is_map = entry->kind == NODE_MAP;
        const char *key = arena_printf(&gathering->scratch, "%.*s%.*s%s", MAX_KEY_BYTES, prefix,
                                       MAX_KEY_BYTES, entry->key, is_map ? "." : "");
        if (!key)
            return FAIL_MEMORY(gathering->reading->err);
        if (!(is_map ? gather(gathering, entry, key) : add_cell(gathering, key, entry)))
            return false;
    }
    return true;
}

static bool add_run(struct reading *reading, const struct yaml_node *own,
                    const struct yaml_node *shared, size_t *skipped)
{
    struct gathering gathering = {.reading = reading};
    bool ok = yaml_expect(own, NODE_MAP, "a run", reading->err) && gather(&gathering, own, "");
    gathering.first_of_map = gathering.count;
    ok = ok && (!shared || gather(&gathering, shared, ""));
    struct table_row row = {gathering.cells, gathering.count, reading_at(reading, own->at.line)};
    ok = ok && run_table_add_row(reading, &row, skipped);
    arena_free(&gathering.scratch);
    return ok;
}

static bool read_runs(struct reading *reading, const struct yaml_node *root)
{
    size_t skipped = 0;
    const struct yaml_node *list = root->kind == NODE_LIST ? root : yaml_find(root, "runs");
    if (!list)
        return add_run(reading, root, NULL, &skipped) && run_table_finish(reading, skipped);
    if (!yaml_expect(list, NODE_LIST, "runs", reading->err))
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (!add_run(reading, &list->items[i], list == root ? NULL : root, &skipped))
            return false;
    return run_table_finish(reading, skipped);
}

bool yaml_table_read(struct reading *reading)
{
    struct arena arena = {0};
    const char *text =
        line_reader_rest(&reading->lines, &arena, YAML_MAX_FILE_BYTES, "a YAML file", reading->err);
    const struct yaml_node *root =
        text ? yaml_read_text(&arena, text, reading->name, reading->err) : NULL;
    bool ok = root && read_runs(reading, root);
    arena_free(&arena);
    return ok;
}
