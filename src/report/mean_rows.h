/* The results with their means over workloads, which a figure shows as one more workload. */
#pragma once

#include "src/report/figures.h"
#include "src/report/label.h"

struct mean_rows {
    struct table *table; /* NULL if there are no means. The caller destroys it. */
    struct grid grid;
};

bool mean_rows_read(struct arena *arena, const struct figure_sources *sources,
                    struct mean_rows *means, struct error *err);

/* Settles spec->mean, and returns the grid to draw from. The note says what kind of mean it is. */
const struct grid *mean_rows_choose(struct mean_rows *means, const struct grid *plain,
                                    struct figure_spec *spec, struct label *note);

/* Whether the row of one workload is among those that the other row is the mean of. */
bool mean_includes(const struct grid *grid, size_t mean_row, size_t row);
