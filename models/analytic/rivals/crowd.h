/* Which pages a page shares its set with, and the chance that they push it out. */
#pragma once

#include "models/analytic/demand.h"

enum { CROWD_MOST_PIECES = 64, CROWD_MOST_KINDS = 2 * CROWD_MOST_PIECES };

struct crowd {
    const struct demand *demand;
    uint64_t sets, ways;
    /* For a generator: sets that have the same number of places in each region. */
    size_t kind_count;
    struct set_kind {
        double sets;
        double places[DEMAND_MAX_REGIONS];
    } kinds[CROWD_MOST_KINDS];
    double density[DEMAND_MAX_REGIONS]; /* Of a region's places, those that hold a page. */
};

void crowd_lay_out(struct crowd *crowd, const struct demand *demand, uint64_t sets, uint64_t ways);

/* Each region has that many of its pages in use. Sets, for a page of each, the chance that there
 * are `ways` others of those in its set. */
void crowd_overflow(const struct crowd *crowd, const double *pages_in_use, double *chances);

/* The same for a measured demand, where that many other pages have been used lately. */
double measured_overflow(const struct demand *demand, uint64_t sets, uint64_t ways, double others);

/* Of the pages in a set: from that of rounding the mean, if they are even, to Poisson's. */
static inline double set_variance(double mean, double unevenness)
{
    double part = mean - floor(mean);
    return (1 - unevenness) * part * (1 - part) + unevenness * mean;
}

/* A page sees a set in proportion to the pages that it has. */
static inline double others_in_set(double mean, double unevenness)
{
    return fmax(0, set_variance(mean, unevenness) / mean + mean - 1);
}
