/* Narrows a grid to the rows that a figure shows. */
#pragma once

#include "src/report/label.h"
#include "src/study/figure_spec.h"

struct selection {
    size_t *rows;
    size_t count;
};

/* Each function that returns bool yields false when out of memory. */
bool select_all(struct arena *arena, const struct grid *grid, struct selection *selection);

/* Whether the row has one of the filter's values, or ignores its parameter. */
bool row_passes(const struct grid *grid, const struct figure_filter *filter, size_t row);

bool row_has_default(const struct dimension *dimension, size_t row);

/* Whether it has the default of each axis, and of all that tells designs apart. */
bool row_is_default(const struct grid *grid, size_t row);

/* Keeps the rows that pass. A choice of workloads keeps their mean. */
void select_where(const struct grid *grid, const struct figure_filter *filter,
                  struct selection *selection);

/* Keeps, in each family, the possible value that is nearest to the parameter's default. Adds what
 * was kept to the note. */
bool select_default(struct arena *arena, const struct grid *grid, const struct dimension *dimension,
                    struct selection *selection, struct label *note);
