/* Banshee's frequency-based replacement, as a mean-field model of its sets. */
#pragma once

#include "models/analytic/course.h"
#include "models/analytic/demand.h"
#include "models/cache/design.h"

/* Follows a possible design with `policy: fbr` to at least `horizon_requests`. Sets the misses,
 * fills, evictions and counter accesses; every other count is 0. False when out of memory. */
bool banshee_counters_course(const struct cache_design *design, const struct demand *demand,
                             double horizon_requests, struct course *course);

/* Whether, for much of the workload, one visit can win a way and take half of a counter. Counts are
 * then halved within visits, and the model's steady decay is a poor likeness. */
bool banshee_has_long_visits(const struct cache_design *design, const struct demand *demand);
