/* A demand's classes as a cache sees them: pages that are visited at random or in a loop. */
#pragma once

#include "models/analytic/rivals/rivals.h"

#define LONGEST_REQUESTS 1e15 /* Longer than any run. */

struct visitor {
    const struct page_class *class;
    const struct visit_pattern *visit;
    double pages, rate; /* Visits to a page, per request. */
    bool is_loop;
    double
        period; /* Of a loop. Measured ones are rounded to half an octave, so that near ones tie. */
    double fill_chance;  /* Of a visit that finds the page missing and its set full. */
    double later_misses; /* In such a visit, after the first. */
};

struct visitors {
    size_t count, region_count;
    struct visitor of[DEMAND_MAX_CLASSES];
};

/* About how long a page can be quiet and hardly ever lose its place among so many. */
double turnover_requests(const struct demand *demand, double pages);

/* Measured visits are taken to last at most `longest_requests`. */
void visitors_of(const struct demand *demand, double longest_requests, double fill_chance,
                 double open_share, struct visitors *visitors);

/* Of a Poisson count: 1 - exp(-mean), sooner than expm1 gives it. */
static inline double chance_of_any(double mean)
{
    return mean < 1e-5 ? mean * (1 - mean / 2) : mean > 40 ? 1 : 1 - exp(-mean);
}

/* The chance that a page is visited in so many requests. */
static inline double visited_within(const struct visitor *visitor, double requests)
{
    double visits = visitor->rate * requests;
    return visitor->is_loop ? MIN(visits, 1) : chance_of_any(visits);
}

/* The requests in which so many pages are visited: Che's characteristic time (Che, Tung and Wang,
 * IEEE JSAC 20(7), 2002), or LONGEST_REQUESTS. False when out of memory. */
bool requests_to_visit(const struct visitors *visitors, double pages, double tolerance,
                       double *requests);
