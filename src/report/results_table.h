/* A sweep's results as tables. The study and the results must outlive each table, and each
 * function returns NULL when out of memory. */
#pragma once

#include "src/report/table.h"
#include "src/study/study.h"
#include "src/sweep/results.h"

/* A row a point, with the same columns for every study. */
struct table *results_table(const struct study *study, const struct results *results);

/* A row for each replicate of each possible point. */
struct table *replicates_table(const struct study *study, const struct results *results);

/* A row for each interval of each possible point; none unless the results have timelines. */
struct table *timeline_table(const struct results *results);

/* What a terminal has room for, from a results table: the axes and the
 * headline metrics, or for a single row a line for each value. For FORMAT_TABLE only. */
struct table *terminal_table(const struct table *results);
