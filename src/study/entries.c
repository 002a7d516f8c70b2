#include "src/study/entries.h"

#include "src/base/embedded.h"
#include "src/base/paths.h"
#include "src/study/workload_layer.h"

#include <search.h>
#include <string.h>
#include <sys/stat.h>

static bool is_borrowed(const struct yaml_node *list)
{
    const struct yaml_node *from = yaml_find(list, "from");
    return list->kind == NODE_SCALAR ? *list->text != 0 : from && from->kind != NODE_MAP;
}

static bool keep_only(const struct yaml_node *only, const char *study, struct layer *entries,
                      size_t *count, struct loader *loader)
{
    size_t wanted = only->kind == NODE_LIST ? only->count : 1;
    if (wanted == 0)
        return FAIL_INPUT(loader->err, only->at, "'only' is empty; name at least one workload");
    for (size_t kept = 0; kept < wanted; kept++) {
        const struct yaml_node *name = only->kind == NODE_LIST ? &only->items[kept] : only;
        if (!yaml_expect(name, NODE_SCALAR, "a name in 'only'", loader->err))
            return false;
        size_t i = kept;
        while (i < *count && !(entries[i].name && strcmp(entries[i].name, name->text) == 0))
            i++;
        if (i == *count)
            return FAIL_INPUT(loader->err, name->at,
                              "'%.200s' has no workload named '%.80s', or 'only' lists it twice",
                              study, name->text);
        struct layer found = entries[i];
        entries[i] = entries[kept];
        entries[kept] = found;
    }
    *count = wanted;
    return true;
}

/* A file beside the one that names it, or else a shipped study. */
static bool read_lender(struct loader *loader, const struct yaml_node *name, const char *folder,
                        struct source *lender)
{
    if (!yaml_expect(name, NODE_SCALAR, "'from' of workloads", loader->err))
        return false;
    const char *path = path_resolve(loader->arena, folder, name->text);
    if (!path)
        return FAIL_MEMORY(loader->err);
    struct stat status;
    bool is_file = stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
    if (!is_file && !embedded_text(embedded_studies, name->text))
        return FAIL_INPUT(loader->err, name->at,
                          "workloads is '%.200s', which is no file and no shipped study; name "
                          "one, or give a list such as - {name: a, ...}",
                          name->text);
    return source_read_file(loader->arena, is_file ? path : name->text, lender, loader->err);
}

/* `workloads: STUDY`, or `workloads: {from: STUDY, only: [NAME, ...]}`. */
static bool borrow_workloads(struct loader *loader, const struct yaml_node *node,
                             const char *folder, struct layer **entries, size_t *count)
{
    static const char *const keys[] = {"from", "only", NULL};
    const struct yaml_node *name = node->kind == NODE_MAP ? yaml_find(node, "from") : node;
    struct source lender;
    struct layer shared = {0};
    if ((name != node && !yaml_check_keys(node, keys, loader->err)) ||
        !read_lender(loader, name, folder, &lender) ||
        !layer_read(loader, lender.root, LAYER_STUDY, lender.folder, &shared))
        return false;
    const struct yaml_node *list = yaml_find(lender.root, "workloads");
    if (!list || is_borrowed(list))
        return FAIL_INPUT(loader->err, name->at,
                          "'%.200s' has no list of workloads of its own; name a study that has",
                          name->text);
    *count = list->count;
    if (!(*entries = layer_read_entries(loader, list, LAYER_WORKLOAD, lender.folder)))
        return false;
    for (struct layer *entry = *entries; entry < *entries + *count; entry++) {
        struct layer whole = {.name = entry->name, .at = entry->at};
        layer_overlay_workload(&whole, &shared);
        layer_overlay(&whole, entry);
        unsigned types = workload_layer_types(&whole);
        for (size_t i = 0; i < param_count; i++)
            if (!entry->of[i] && param_fits_types(&param_specs[i], types))
                entry->of[i] = whole.of[i];
    }
    const struct yaml_node *only = yaml_find(node, "only");
    return !only || keep_only(only, name->text, *entries, count, loader);
}

/* A list on the command line replaces the file's. */
static bool read_list(struct loader *loader, const struct source *file, const struct source *words,
                      enum layer_kind kind, struct layer **entries, size_t *count)
{
    const char *key = kind == LAYER_DESIGN ? "designs" : "workloads";
    const struct source *source = yaml_find(words->root, key) ? words : file;
    const struct yaml_node *list = yaml_find(source->root, key);
    if (!list)
        return true;
    if (kind == LAYER_WORKLOAD && is_borrowed(list))
        return borrow_workloads(loader, list, source->folder, entries, count);
    *count = list->count;
    *entries = layer_read_entries(loader, list, kind, source->folder);
    return *entries;
}

/* Where the layer first says something of a workload; no file if it never does. */
static struct origin workload_origin(const struct layer *layer)
{
    for (size_t i = 0; i < param_count; i++)
        if (layer->of[i] && param_is_of_workload(&param_specs[i]))
            return layer->of[i]->node->at;
    return NO_ORIGIN;
}

static bool use_single_workload(struct loader *loader, struct layers *layers)
{
    layers->workload_count = 1;
    layers->workloads = loader_array(loader, 1, sizeof *layers->workloads);
    if (!layers->workloads)
        return false;
    struct origin at = workload_origin(&layers->study);
    layers->workloads->at = at.file ? at : workload_origin(&layers->command_line);
    return true;
}

/* Folds what the study and the command line say of workloads into each one. */
static bool complete_workloads(struct loader *loader, struct layers *layers)
{
    unsigned written_types = 0, final_types = 0;
    for (size_t i = 0; i < layers->workload_count; i++) {
        struct layer *workload = &layers->workloads[i];
        struct layer whole = {.name = workload->name ? workload->name : layers->study.name,
                              .at = workload->at};
        layer_overlay_workload(&whole, &layers->study);
        layer_overlay(&whole, workload);
        written_types |= workload_layer_types(&whole);
        layer_overlay_workload(&whole, &layers->command_line);
        whole.name = layers->command_line.name ? layers->command_line.name : whole.name;
        final_types |= workload_layer_types(&whole);
        if (!workload_layer_check(workload, workload_layer_types(&whole), loader->err))
            return false;
        *workload = whole;
    }
    if (!workload_layer_check(&layers->study, written_types | final_types, loader->err) ||
        !workload_layer_check(&layers->command_line, final_types, loader->err))
        return false;
    for (size_t i = 0; i < layers->workload_count; i++)
        if (!workload_layer_complete(loader, &layers->workloads[i], false))
            return false;
    return true;
}

static const char *design_default_name(struct arena *arena, const struct layer *design)
{
    (void)arena;
    const struct setting *scheme = design->of[param_index("cache.scheme")];
    return scheme && scheme->count == 1 ? scheme->values[0].word : "design";
}

static int compare_names(const void *left, const void *right)
{
    return strcmp(left, right);
}

/* An entry without a name gets a default one, followed by its position if that is taken. */
static bool take_names(struct loader *loader, struct layer *entries, size_t count,
                       const char *(*default_name)(struct arena *, const struct layer *),
                       void **taken)
{
    for (size_t i = 0; i < count; i++) {
        const char *name = entries[i].name;
        if (name && tfind(name, taken, compare_names))
            return FAIL_INPUT(loader->err, entries[i].at,
                              "the name '%.80s' is used twice; rename one", name);
        if (name && !tsearch(name, taken, compare_names))
            return FAIL_MEMORY(loader->err);
    }
    for (size_t i = 0; i < count; i++) {
        if (entries[i].name)
            continue;
        const char *name = default_name(loader->arena, &entries[i]);
        while (name && tfind(name, taken, compare_names))
            name = arena_printf(loader->arena, "%s-%zu", name, i + 1);
        if (!name || !tsearch(name, taken, compare_names))
            return FAIL_MEMORY(loader->err);
        entries[i].name = name;
    }
    return true;
}

static bool name_entries(struct loader *loader, struct layer *entries, size_t count,
                         const char *(*default_name)(struct arena *, const struct layer *))
{
    void *taken = NULL;
    bool ok = take_names(loader, entries, count, default_name, &taken);
    tdestroy(taken, leave_to_arena);
    return ok;
}

bool entries_read(struct loader *loader, const struct source *file, const struct source *words,
                  struct layers *layers)
{
    if (!layer_read(loader, file->root, LAYER_STUDY, file->folder, &layers->study) ||
        !layer_read(loader, words->root, LAYER_STUDY, words->folder, &layers->command_line) ||
        !read_list(loader, file, words, LAYER_WORKLOAD, &layers->workloads,
                   &layers->workload_count) ||
        !read_list(loader, file, words, LAYER_DESIGN, &layers->designs, &layers->design_count))
        return false;
    bool has_new_type = layers->command_line.of[param_index("workload.type")] &&
                        !yaml_find(words->root, "workloads");
    if ((!layers->workloads || has_new_type) && !use_single_workload(loader, layers))
        return false;
    return complete_workloads(loader, layers) &&
           name_entries(loader, layers->workloads, layers->workload_count,
                        workload_layer_default_name) &&
           name_entries(loader, layers->designs, layers->design_count, design_default_name);
}
