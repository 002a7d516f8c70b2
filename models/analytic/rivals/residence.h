/* The chance that a visit finds its page cached, once the cache is steady. */
#pragma once

#include "models/analytic/rivals/crowd.h"
#include "models/analytic/rivals/visitors.h"

/* Each sets hits[i] for visitor i, and gives false when out of memory. */
bool lru_residence(const struct visitors *visitors, const struct crowd *crowd, double *hits);
bool fifo_residence(const struct visitors *visitors, double frames, double *hits);

/* The range of a set's pages in use over which its overflow goes from rare to sure. */
static inline double fewest_to_overflow(uint64_t ways)
{
    return fmax((double)ways - 3.5 * sqrt((double)ways), 0.02 * (double)ways);
}

static inline double most_to_overflow(uint64_t ways)
{
    return (double)ways + 4 * sqrt((double)ways) + 2;
}
