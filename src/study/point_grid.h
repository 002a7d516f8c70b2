/* The points of a study, without storing them.
 *
 * A few parameters decide which others apply. Each combination of those is a block, and within a
 * block the points are the plain product of the axes that apply. */
#pragma once

#include "src/study/layer.h"

/* The parameters that param_applies reads, or that bring other values with them; each comes after
 * those that decide whether it applies. */
enum step {
    STEP_TYPE,
    STEP_LLC,
    STEP_PROGRAMS,
    STEP_PRESET,
    STEP_SYSTEM_LLC,
    STEP_SCHEME,
    STEP_POLICY,
    STEP_ENGINE,
    STEPS
};

extern const char *const step_keys[STEPS];

struct axis {
    const struct param_spec *spec;
    const struct setting *setting;
};

struct block {
    struct point base; /* The first point. */
    size_t first_index;
    const struct layer *preset;
    const struct axis *axes; /* The last changes fastest. */
    size_t axis_count;
    ptrdiff_t analytic_offset; /* To the block that solves what this one simulates, or 0. */
};

/* Start with {0}. */
struct point_grid {
    struct block *blocks;
    size_t block_count, point_count, workload_count;
    bool is_axis[MAX_PARAMS], is_log[MAX_PARAMS]; /* In some block. */
};

/* The layers that lie above the defaults and the preset, from the bottom. */
struct layers {
    struct layer study;
    struct layer *workloads, *designs; /* The workloads are complete. */
    size_t workload_count, design_count;
    struct layer command_line;
};

/* All the layers that bear on one point. */
struct layer_stack {
    const struct layer *defaults;
    const struct layers *layers; /* NULL for a program. */
    const struct layer *workload, *design, *preset;
};

/* The point holds the steps so far. NULL if it ignores the parameter and that has no default. */
const struct setting *layer_stack_find(const struct layer_stack *stack, size_t param,
                                       const struct point *point);

/* Replaces a mix's programs by copies that lie behind an on-chip cache of that size. */
bool workload_list_copy(struct loader *loader, struct workload_list *list, int64_t llc_bytes);

bool point_grid_add_study(struct loader *loader, struct point_grid *grid,
                          const struct layers *layers);

/* Only `workload` is filled in these points. */
bool point_grid_add_program(struct loader *loader, struct point_grid *grid,
                            const struct layer *program);

struct point point_grid_at(const struct point_grid *grid, size_t index);
bool point_grid_analytic_twin(const struct point_grid *grid, size_t index, size_t *twin);
