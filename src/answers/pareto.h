/* The points that no other point dominates. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* `costs` has `width` numbers for each point, and lower is better in each. Equal points are all on
 * the front or all off it; one with a NaN is off it. False when out of memory. */
bool pareto_front(const double *costs, size_t count, size_t width, bool *on_front);
