#include "src/study/layer.h"

#include "src/base/names.h"

#include <stdio.h>
#include <string.h>

enum { KEY_BYTES = 128, SLIP_DISTANCE = 2 };

const char *const study_keys[] = {
    "name",    "workloads",      "designs",         "figures", "samples", "search",
    "answers", "format_version", "program_version", "inputs",  NULL};

/* Those of them whose entries may also be written as dotted keys. */
static const char *const map_prefixes[] = {"samples.", "search.", "answers.", NULL};

static const char *const section_names[] = {"workload",    "cache", "system", "in_package",
                                            "off_package", "run",   NULL};

static const struct {
    const char *what;
    const char *prefix; /* Of a key that names no section. */
} layer_kinds[] = {
    [LAYER_STUDY] = {"a study", ""},
    [LAYER_PRESET] = {"a preset", ""},
    [LAYER_WORKLOAD] = {"a workload", WORKLOAD_PREFIX},
    [LAYER_PROGRAM] = {"a program of a mix", WORKLOAD_PREFIX},
    [LAYER_DESIGN] = {"a design", "cache."},
};

struct layer_reader {
    struct loader *loader;
    enum layer_kind kind;
    const char *folder;
    struct layer *layer;
};

static const char *last_part(const char *key)
{
    const char *dot = strrchr(key, '.');
    return dot ? dot + 1 : key;
}

/* The parameter whose last part is nearest, among those that start with the key's first bytes. */
static struct nearest nearest_by_part(const char *key, size_t shared_bytes)
{
    struct nearest part = {.typed = last_part(key)}, found = {0};
    for (const struct param_spec *spec = param_specs; spec < param_specs + param_count; spec++) {
        if (strncmp(spec->key, key, shared_bytes) == 0)
            nearest_offer(&part, last_part(spec->key));
        if (part.name == last_part(spec->key))
            found = (struct nearest){key, spec->key, part.distance};
    }
    return found;
}

/* In order: a slip in the whole key, the right name in the wrong section, a near name in the same
 * section, and a near name anywhere. */
static const char *nearest_key(const char *key)
{
    struct nearest whole = {.typed = key};
    for (size_t i = 0; study_keys[i]; i++)
        nearest_offer(&whole, study_keys[i]);
    for (size_t i = 0; section_names[i]; i++)
        nearest_offer(&whole, section_names[i]);
    for (size_t i = 0; i < param_count; i++)
        nearest_offer(&whole, param_specs[i].key);
    size_t section_bytes = (size_t)(last_part(key) - key);
    struct nearest own = nearest_by_part(key, section_bytes), any = nearest_by_part(key, 0);
    bool is_misplaced = any.name && any.distance == 0;
    if (whole.name && whole.distance <= SLIP_DISTANCE && (section_bytes || !is_misplaced))
        return whole.name;
    return is_misplaced || !own.name ? any.name : own.name;
}

static bool fail_unknown(const struct yaml_node *node, const char *key, struct error *err)
{
    char hint[2 * KEY_BYTES] = "'banshee-dse list parameters' shows the keys";
    const char *nearest = nearest_key(key);
    if (nearest)
        snprintf(hint, sizeof hint, "did you mean '%s'?", nearest);
    return yaml_fail_unknown(node, key, hint, err);
}

static bool may_set(enum layer_kind kind, const struct param_spec *spec)
{
    if (spec->options & IN_MIX_ONLY)
        return kind == LAYER_PROGRAM;
    if (param_is_of_workload(spec))
        return kind != LAYER_PRESET && kind != LAYER_DESIGN;
    return kind != LAYER_PROGRAM && !(kind == LAYER_PRESET && spec->kind == PARAM_PRESET);
}

static bool read_param(const struct layer_reader *reader, const struct yaml_node *node,
                       const struct param_spec *spec)
{
    struct error *err = reader->loader->err;
    if (!may_set(reader->kind, spec))
        return FAIL_INPUT(err, node->at, "%s cannot set %s; move it to %s",
                          layer_kinds[reader->kind].what, spec->key,
                          spec->options & IN_MIX_ONLY  ? layer_kinds[LAYER_PROGRAM].what
                          : param_is_of_workload(spec) ? layer_kinds[LAYER_WORKLOAD].what
                                                       : "the top of the study");
    const struct setting **setting = &reader->layer->of[spec - param_specs];
    if (*setting)
        return yaml_fail_repeated(spec->key, (*setting)->node->at, node->at, err);
    *setting = setting_read(reader->loader, spec, node, reader->folder);
    return *setting;
}

static bool read_name(const struct layer_reader *reader, const struct yaml_node *node)
{
    struct error *err = reader->loader->err;
    if (!yaml_expect(node, NODE_SCALAR, "name", err))
        return false;
    if (!*node->text)
        return FAIL_INPUT(err, node->at, "the name is empty; give one, or leave the key out");
    if (reader->layer->name)
        return yaml_fail_repeated("the name", reader->layer->at, node->at, err);
    reader->layer->name = node->text;
    reader->layer->at = node->at;
    return true;
}

static bool read_key(const struct layer_reader *reader, const struct yaml_node *node,
                     const char *section)
{
    char key[KEY_BYTES];
    snprintf(key, sizeof key, "%s%s", section, node->key);
    const struct param_spec *spec = param_find(key);
    if (spec)
        return read_param(reader, node, spec);
    if (reader->kind == LAYER_STUDY && strcmp(key, WORKLOAD_PREFIX "name") == 0)
        return read_name(reader, node);
    if (!is_among(key, section_names))
        return fail_unknown(node, key, reader->loader->err);

    if (node->kind == NODE_SCALAR && !*node->text)
        return true; /* A section with every line commented out. */
    if (node->kind == NODE_LIST && strcmp(key, "workload") == 0)
        return FAIL_INPUT(reader->loader->err, node->at,
                          "workload is a list; did you mean 'workloads'?");
    if (!yaml_expect(node, NODE_MAP, key, reader->loader->err))
        return false;
    strncat(key, ".", sizeof key - strlen(key) - 1);
    for (size_t i = 0; i < node->count; i++)
        if (!read_key(reader, &node->items[i], key))
            return false;
    return true;
}

static bool is_study_key(const char *key)
{
    for (const char *const *prefix = map_prefixes; *prefix; prefix++)
        if (strncmp(key, *prefix, strlen(*prefix)) == 0)
            return true;
    return is_among(key, study_keys);
}

static bool read_top_key(const struct layer_reader *reader, const struct yaml_node *node)
{
    const char *prefix = layer_kinds[reader->kind].prefix;
    if (reader->kind == LAYER_STUDY && is_study_key(node->key))
        return true;
    if (*prefix && strcmp(node->key, "name") == 0)
        return read_name(reader, node);
    bool is_whole =
        strchr(node->key, '.') || param_find(node->key) || is_among(node->key, section_names);
    return read_key(reader, node, is_whole ? "" : prefix);
}

bool layer_read(struct loader *loader, const struct yaml_node *map, enum layer_kind kind,
                const char *folder, struct layer *layer)
{
    struct layer_reader reader = {loader, kind, folder, layer};
    layer->at = map->at;
    if (!yaml_expect(map, NODE_MAP, layer_kinds[kind].what, loader->err))
        return false;
    for (size_t i = 0; i < map->count; i++)
        if (!read_top_key(&reader, &map->items[i]))
            return false;
    return true;
}

struct layer *layer_read_entries(struct loader *loader, const struct yaml_node *entries,
                                 enum layer_kind kind, const char *folder)
{
    bool is_by_name = entries->kind == NODE_MAP && entries->count > 0;
    for (size_t i = 0; is_by_name && i < entries->count; i++)
        is_by_name = entries->items[i].kind == NODE_MAP && *entries->items[i].key &&
                     !is_among(entries->items[i].key, section_names);
    if (!is_by_name && (entries->kind != NODE_LIST || entries->count == 0)) {
        (void)FAIL_INPUT(loader->err, entries->at,
                         "%s needs a list with at least one entry, such as - {name: a, ...}",
                         entries->key);
        return NULL;
    }
    if (!loader_spend(loader, BUDGET_ENTRIES, entries->count, entries->at))
        return NULL;
    struct layer *layers = loader_array(loader, entries->count, sizeof *layers);
    for (size_t i = 0; layers && i < entries->count; i++) {
        layers[i].name = entries->items[i].key;
        if (!layer_read(loader, &entries->items[i], kind, folder, &layers[i]))
            return NULL;
    }
    return layers;
}

void layer_overlay(struct layer *layer, const struct layer *top)
{
    for (size_t i = 0; i < param_count; i++)
        if (top->of[i])
            layer->of[i] = top->of[i];
}

void layer_overlay_workload(struct layer *layer, const struct layer *top)
{
    for (size_t i = 0; i < param_count; i++)
        if (top->of[i] && param_is_of_workload(&param_specs[i]))
            layer->of[i] = top->of[i];
}
