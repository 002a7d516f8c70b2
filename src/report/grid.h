/* The design space behind a results table, found from the table alone: which parameters are axes,
 * and which value of each a row has. */
#pragma once

#include "src/base/arena.h"
#include "src/report/table.h"
#include "src/study/schema.h"

/* A column before `status`. */
struct dimension {
    const char *key;
    const struct param_spec *spec; /* NULL for `workload`, `design` and keys that we don't know. */
    /* Its distinct cells: numbers in rising order, words in the order met, then the empty cell. */
    struct cell *levels;
    size_t level_count;
    struct cell usual;      /* The parameter's default, or else the default preset's; or empty. */
    uint32_t *row_levels;   /* NULL if there is only one level. */
    const char *mean_label; /* For the workload that stands for the mean, if there is one. */
    bool is_axis;           /* It varies by itself, not only with the workload, design or preset. */
};

struct grid {
    const struct table *table;
    size_t row_count;
    size_t first_mean_row;        /* The rows from here on are means over workloads. */
    struct dimension *dimensions; /* Indexed by column. */
    size_t dimension_count;
    const struct dimension *workload, *design, *preset, *scheme,
        *engine;    /* The last three may be NULL. */
    bool *possible; /* For each row. */
    bool *warned;
};

/* The grid lives in the arena, and needs the table. */
bool grid_read(struct arena *arena, const struct table *results, struct grid *grid,
               struct error *err);

/* NULL if there is no such column. */
const struct dimension *grid_find(const struct grid *grid, const char *key);

static inline uint32_t dimension_level(const struct dimension *dimension, size_t row)
{
    return dimension->row_levels ? dimension->row_levels[row] : 0;
}

static inline struct cell dimension_cell(const struct dimension *dimension, size_t row)
{
    return dimension->levels[dimension_level(dimension, row)];
}

static inline bool row_ignores(const struct dimension *dimension, size_t row)
{
    return dimension_cell(dimension, row).kind == CELL_EMPTY;
}

/* Each workload, design and preset may give a parameter values of its own. Rows that agree on
 * those three (leaving out the dimension itself) are a family, numbered from 0. */
size_t grid_family_count(const struct grid *grid);
size_t grid_family(const struct grid *grid, const struct dimension *dimension, size_t row);

/* How tables hold a parameter's value. `spec` may be NULL. */
struct cell cell_from_value(const struct param_spec *spec, struct param_value value);

/* That cell as a user would write it, such as 4KiB. Its text may lie in the room. */
struct cell cell_with_unit(const struct param_spec *spec, struct cell cell,
                           struct quantity_text *room);
