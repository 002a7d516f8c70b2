#include "src/study/resolved.h"

#include "src/base/checksum.h"
#include "src/study/study_parts.h"
#include "src/study/yaml_write.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define CHECKSUM_KEY "xxh128"

struct resolver {
    const struct study *study;
    struct arena arena;
    struct yaml_node inputs;
    const char *changed_input;
    bool is_out_of_memory; /* Checked once, at the end. */
};

static void add(struct resolver *resolver, struct yaml_node *parent, const char *key,
                struct yaml_node item)
{
    item.key = key;
    if ((parent->kind == NODE_MAP && !key) || (item.kind == NODE_SCALAR && !item.text) ||
        !yaml_append(&resolver->arena, parent, item))
        resolver->is_out_of_memory = true;
}

static struct yaml_node scalar(const char *text)
{
    return (struct yaml_node){.text = text};
}

static bool has_text(const struct yaml_node *map, const char *key, const char *text)
{
    const struct yaml_node *node = yaml_find(map, key);
    return node && node->text && strcmp(node->text, text) == 0;
}

static const struct yaml_node *find_input(const struct yaml_node *inputs, const char *path)
{
    for (size_t i = 0; inputs && i < inputs->count; i++)
        if (has_text(&inputs->items[i], "path", path))
            return &inputs->items[i];
    return NULL;
}

static bool names_file(const struct param_spec *spec)
{
    return spec->kind == PARAM_PATH || spec->kind == PARAM_DEVICE || spec->kind == PARAM_PRESET;
}

/* A word that is no full path is built in, or is standard input. */
static void add_input(struct resolver *resolver, const char *word)
{
    struct checksum checksum;
    if (word[0] != '/' || find_input(&resolver->inputs, word) || !checksum_file(word, &checksum))
        return;
    struct yaml_node input = {.kind = NODE_MAP};
    add(resolver, &input, "path", scalar(word));
    add(resolver, &input, CHECKSUM_KEY,
        scalar(arena_printf(&resolver->arena, "%s", checksum.text)));
    add(resolver, &resolver->inputs, NULL, input);
    const struct yaml_node *recorded = find_input(resolver->study->recorded_inputs, word);
    if (recorded && !has_text(recorded, CHECKSUM_KEY, checksum.text))
        resolver->changed_input = word;
}

static void add_matches(struct resolver *resolver, const char *pattern)
{
    glob_t paths = {0};
    resolver->is_out_of_memory |= glob(pattern, GLOB_BRACE, NULL, &paths) == GLOB_NOSPACE;
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        const char *path = arena_printf(&resolver->arena, "%s", paths.gl_pathv[i]);
        resolver->is_out_of_memory |= !path;
        if (path)
            add_input(resolver, path);
        if (path && resolver->changed_input == path)
            resolver->changed_input = pattern; /* The path does not outlive the resolver. */
    }
    globfree(&paths);
}

static void add_inputs(struct resolver *resolver, const struct param_spec *spec,
                       const struct setting *setting)
{
    for (size_t i = 0; setting && names_file(spec) && i < setting->count; i++) {
        if (spec == param_find("workload.core_files"))
            add_matches(resolver, setting->values[i].word);
        else
            add_input(resolver, setting->values[i].word);
        const struct layer *preset = setting->values[i].object;
        for (size_t param = 0; spec->kind == PARAM_PRESET && param < param_count; param++)
            add_inputs(resolver, &param_specs[param], preset->of[param]);
    }
}

static struct yaml_node entries_node(struct resolver *resolver, const struct layer *entries,
                                     size_t count);

static struct yaml_node setting_node(struct resolver *resolver, const struct param_spec *spec,
                                     const struct setting *setting)
{
    if (spec->kind == PARAM_PROGRAMS)
        return entries_node(resolver, setting->programs, setting->program_count);
    if (!names_file(spec))
        return *setting->node;
    add_inputs(resolver, spec, setting);
    struct yaml_node list = {.kind = NODE_LIST};
    for (size_t i = 0; i < setting->count; i++)
        add(resolver, &list, NULL, scalar(setting->values[i].word));
    const struct yaml_node *weights = yaml_find(setting->node, "weights");
    if (weights) {
        struct yaml_node map = {.kind = NODE_MAP};
        add(resolver, &map, "choice", list);
        add(resolver, &map, "weights", *weights);
        return map;
    }
    return list.count == 1 ? list.items[0] : list;
}

/* Leaves out what the command line overrides, since that moves to the top of the study. */
static struct yaml_node entries_node(struct resolver *resolver, const struct layer *entries,
                                     size_t count)
{
    const struct layer *command_line = &resolver->study->layers.command_line;
    struct yaml_node list = {.kind = NODE_LIST};
    for (const struct layer *entry = entries; entry < entries + count; entry++) {
        struct yaml_node map = {.kind = NODE_MAP};
        if (entry->name)
            add(resolver, &map, "name", scalar(entry->name));
        for (size_t i = 0; i < param_count; i++) {
            const struct param_spec *spec = &param_specs[i];
            bool is_own = param_is_of_workload(spec);
            if (entry->of[i] && (is_own || !command_line->of[i]))
                add(resolver, &map, spec->key + (is_own ? strlen(WORKLOAD_PREFIX) : 0),
                    setting_node(resolver, spec, entry->of[i]));
        }
        add(resolver, &list, NULL, map);
    }
    return list;
}

/* The defaults under the study's preset. With several presets, only what none of them sets. */
static struct layer common_defaults(const struct study *study)
{
    struct layer common = study->defaults;
    const struct layer *first = study->grid.blocks[0].preset;
    layer_overlay(&common, first);
    for (size_t i = 1; i < study->grid.block_count; i++) {
        const struct layer *preset = study->grid.blocks[i].preset;
        for (size_t param = 0; preset != first && param < param_count; param++)
            if (preset->of[param] || first->of[param])
                common.of[param] = NULL;
    }
    return common;
}

static void add_sections(struct resolver *resolver, struct yaml_node *root)
{
    struct layer top = common_defaults(resolver->study);
    layer_overlay(&top, &resolver->study->layers.study);
    layer_overlay(&top, &resolver->study->layers.command_line);
    for (size_t i = 0; i < param_count && !resolver->is_out_of_memory; i++) {
        const struct param_spec *spec = &param_specs[i];
        if (!top.of[i] || param_is_of_workload(spec))
            continue;
        const char *dot = strchr(spec->key, '.');
        struct yaml_node *parent = root;
        if (dot) {
            const char *section =
                arena_text(&resolver->arena, spec->key, (size_t)(dot - spec->key));
            if (!section || !yaml_find(root, section))
                add(resolver, root, section, (struct yaml_node){.kind = NODE_MAP});
            parent = resolver->is_out_of_memory ? NULL : (void *)yaml_find(root, section);
        }
        if (parent)
            add(resolver, parent, dot ? dot + 1 : spec->key,
                setting_node(resolver, spec, top.of[i]));
    }
}

static struct yaml_node study_node(struct resolver *resolver)
{
    const struct study *study = resolver->study;
    const struct layers *layers = &study->layers;
    struct yaml_node root = {.kind = NODE_MAP};
    add(resolver, &root, "format_version",
        scalar(arena_printf(&resolver->arena, "%d", STUDY_FORMAT_VERSION)));
    add(resolver, &root, "program_version", scalar(PROGRAM_VERSION));
    add(resolver, &root, "name", scalar(study->name));
    add(resolver, &root, "workloads",
        entries_node(resolver, layers->workloads, layers->workload_count));
    if (layers->design_count)
        add(resolver, &root, "designs",
            entries_node(resolver, layers->designs, layers->design_count));
    add_sections(resolver, &root);
    if (study->sampler.groups) {
        struct yaml_node samples;
        resolver->is_out_of_memory |=
            !sequence_write(&resolver->arena, &study->sampler.sequence, &samples);
        add(resolver, &root, "samples", samples);
    }
    if (study->search)
        add(resolver, &root, "search", *study->search);
    if (study->answers)
        add(resolver, &root, "answers", *study->answers);
    if (study->figures)
        add(resolver, &root, "figures", *study->figures);
    add(resolver, &root, "inputs", resolver->inputs);
    return root;
}

static bool write_text(const struct yaml_node *root, char **text, struct error *err)
{
    size_t length;
    FILE *stream = open_memstream(text, &length);
    if (!stream)
        return FAIL_MEMORY(err);
    fputs("# The study behind the results in this folder. 'banshee-dse run' on it repeats them.\n",
          stream);
    bool ok = yaml_write(root, stream, err);
    return (fclose(stream) == 0 || FAIL_MEMORY(err)) && ok;
}

bool study_resolve(const struct study *study, struct resolved_study *resolved, struct error *err)
{
    struct resolver resolver = {.study = study, .inputs.kind = NODE_LIST};
    struct yaml_node root = study_node(&resolver);
    *resolved = (struct resolved_study){.changed_input = resolver.changed_input};
    bool ok =
        resolver.is_out_of_memory ? FAIL_MEMORY(err) : write_text(&root, &resolved->text, err);
    arena_free(&resolver.arena);
    if (!ok) {
        free(resolved->text);
        resolved->text = NULL;
    }
    return ok;
}
