/* A table of results, or of their means over workloads, as contests between designs. */
#pragma once

#include "src/answers/groups.h"
#include "src/answers/settings.h"
#include "src/answers/statistics.h"

#define NO_ROW ((size_t)-1)

struct space {
    const struct answer_settings *settings;
    struct grid grid;
    const struct table *replicates;           /* NULL if there are none that match. */
    size_t *first_replicates;                 /* For each row, and then the end. */
    double *values, *ci95, *replicate_values; /* Of the goal; NaN where there is none. */
    bool is_mean;
    size_t workload_count;                         /* Behind each mean. */
    const struct dimension *sample, *sample_block; /* NULL in a grid. */

    struct keys axes;       /* But for `workload` and `design`. */
    struct keys conditions; /* `workload`, and the axes that are no part of a design. */
    struct keys knobs;      /* `design`, and the other axes. */
    bool samples_conditions;
    bool *is_repeat;        /* A sample that fell on an earlier one. */
    struct groups contests; /* Rows under the same conditions. */
    double **distances;     /* For each dimension and level: from the baseline that is wanted. */
};

/* It lives in the arena, and needs the tables and the settings. */
bool space_read(struct arena *arena, const struct answer_settings *settings,
                const struct table *results, const struct table *replicates, struct space *space,
                struct error *err);

/* A number for each row, NaN where it has none. NULL when out of memory. */
double *column_numbers(struct arena *arena, const struct table *table, const char *name);

bool is_of_workload(const struct dimension *dimension);

static inline size_t replicate_count(const struct space *space, size_t row)
{
    return space->first_replicates[row + 1] - space->first_replicates[row];
}

static inline double space_distance(const struct space *space, const struct dimension *dimension,
                                    size_t row)
{
    return space->distances[dimension - space->grid.dimensions][dimension_level(dimension, row)];
}

/* The rows that have a value of the goal. */
size_t count_valued(const struct space *space, const struct group *group);

/* Of the rows that have a value of the goal; NO_ROW if none has. */
size_t space_baseline(const struct space *space, const struct group *contest);
size_t space_best(const struct space *space, const struct group *contest);

/* Whether the row is the very baseline that is wanted, and not only the nearest. */
bool space_is_wanted(const struct space *space, size_t row);

/* On the replicates that both rows have. */
struct paired space_compare(const struct space *space, size_t row, size_t baseline);
