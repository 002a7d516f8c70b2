/* What one source of values sets: the defaults, a preset, the study, a workload, a design or the
 * command line. For src/study only. */
#pragma once

#include "src/study/distribution.h"
#include "src/study/value.h"

/* The values given for one parameter. More than one make an axis. */
struct setting {
    const struct yaml_node *node; /* As it was written. */
    struct value *values;
    size_t count;
    bool is_log;
    const struct distribution
        *distribution;            /* Or NULL. Unless a choice, `values` has its low end. */
    const struct layer *programs; /* Of a mix; each value is one combination of their axes. */
    size_t program_count;
};

static inline bool setting_varies(const struct setting *setting)
{
    return setting->count > 1 ||
           (setting->distribution && setting->distribution->kind != DISTRIBUTION_CHOICE);
}

struct layer {
    const struct setting *of[MAX_PARAMS]; /* In the order of param_specs; NULL where unset. */
    const char *name;                     /* Of a workload or design, or NULL. */
    struct origin at;
};

static inline size_t param_index(const char *key)
{
    return (size_t)(param_find(key) - param_specs);
}

/* Totals that bound the time and memory that a study can take to load. */
enum budget { BUDGET_VALUES, BUDGET_ENTRIES, BUDGET_BLOCKS, BUDGET_PROGRAMS, BUDGETS };

struct loader {
    struct arena *arena;
    struct error *err;
    struct layer defaults;
    size_t spent[BUDGETS];
    bool is_sampled; /* Then a grid only lists its blocks, each as one point. */
    bool is_stored;  /* See study_load_stored. */
};

bool loader_spend(struct loader *loader, enum budget budget, size_t amount, struct origin at);

/* Zeroed memory from the arena; on failure NULL, with the error set. */
void *loader_array(struct loader *loader, size_t count, size_t item_bytes);

/* Fills loader->defaults: the schema's, and the default preset's where the schema has none. */
bool loader_read_defaults(struct loader *loader);

enum layer_kind { LAYER_STUDY, LAYER_PRESET, LAYER_WORKLOAD, LAYER_PROGRAM, LAYER_DESIGN };

/* The keys of a study that are not parameters, ended by NULL. layer_read passes over them. */
extern const char *const study_keys[];

/* Reads a map with nested or dotted keys, whose paths are relative to `folder`. */
bool layer_read(struct loader *loader, const struct yaml_node *map, enum layer_kind kind,
                const char *folder, struct layer *layer);

/* Reads a list of such maps, or a map of them by name. NULL on failure. */
struct layer *layer_read_entries(struct loader *loader, const struct yaml_node *entries,
                                 enum layer_kind kind, const char *folder);

/* Takes over all that `top` sets, or only what it sets of a workload. */
void layer_overlay(struct layer *layer, const struct layer *top);
void layer_overlay_workload(struct layer *layer, const struct layer *top);

/* Reads a value, a list, a range or a distribution. NULL on failure. */
const struct setting *setting_read(struct loader *loader, const struct param_spec *spec,
                                   const struct yaml_node *node, const char *folder);
