/* The analytic engine: a design's expected counts, from a workload's demand. */
#pragma once

#include "models/analytic/course.h"
#include "models/analytic/demand.h"
#include "models/cache/design.h"

/* The page size of the demand that the design needs. */
uint64_t analytic_page_bytes(const struct cache_design *design);

/* Each is a short phrase without commas or semicolons, or NULL. */
struct analytic_scope {
    const char *not_covered;   /* The setting that no model takes in. There are then no counts. */
    const char *not_validated; /* Why the counts may be further off than the docs say. */
};

struct analytic_scope analytic_scope_of(const struct cache_design *design,
                                        const struct demand *demand);

struct analytic_run {
    double horizon_requests;    /* Above 0, and within the demand's length if it has one. */
    double measured_requests;   /* What a design that `is_hindsight` looks back on. */
    double seconds_per_request; /* For a design that `needs_pace`. */
};

/* Follows a possible, covered design from cold to at least the horizon, and sets every count.
 * False when out of memory. */
bool analytic_course(const struct cache_design *design, const struct demand *demand,
                     const struct analytic_run *run, struct course *course);
