/* Sobol's indices: the share of a function's variance that each input explains alone (first order),
 * and with its interactions (total). */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct sobol_index {
    double value, low, high; /* A 95% interval; NaN where the value is exact. */
};

struct sobol_indices {
    struct sobol_index first_order, total;
};

/* Both fill an entry for each input, with NaN if the function is constant. */

/* Exact, for equally likely levels. `values` has every combination; the first input changes
 * fastest. */
void sobol_from_grid(const double *values, const size_t *level_counts, size_t inputs,
                     struct sobol_indices *indices);

/* For each sample, `values` has f(A), f(B), and for each input f(A with that input from B). False
 * when out of memory. */
bool sobol_from_saltelli(const double *values, size_t samples, size_t inputs,
                         struct sobol_indices *indices);
