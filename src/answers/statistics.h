/* Means and paired differences of replicates. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The half-width of the 95% interval of `count` replicates' mean; NaN for fewer than two. */
double mean_ci95(const double *values, size_t count);

/* The same for values that come one by one. Start with zeros. */
struct spread {
    size_t count;
    double mean, squares;
};

void spread_add(struct spread *spread, double value);
double spread_ci95(struct spread spread);

/* Whether the metric's mean over workloads is geometric (speedup, ipc) and not arithmetic. */
bool mean_is_geometric(const char *metric);

/* Of a design against a baseline. What cannot be known, such as an interval from one pair or a
 * ratio to 0, is NaN. */
struct paired {
    size_t pairs;
    double difference, difference_ci95;
    double ratio, ratio_ci95; /* Of the two means. */
    double p_value;           /* Two-sided, for no difference. */
};

/* values[k] and baseline[k] are of replicate k. It holds however much or little they share. */
struct paired paired_compare(const double *values, const double *baseline, size_t pairs);
