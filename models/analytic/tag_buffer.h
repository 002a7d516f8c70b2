/* Banshee's tag buffer, under either policy. */
#pragma once

#include "models/analytic/course.h"
#include "models/analytic/demand.h"
#include "models/cache/design.h"

struct flush_cycle {
    double replacements; /* For each flush; infinite if too few pages can be remapped for one. */
    double open_share;   /* Of those that are tried, the ones that the buffer has room for. */
};

/* False when out of memory. */
bool flush_cycle_of(const struct cache_design *design, const struct demand *demand,
                    struct flush_cycle *cycle);

/* Sets the course's tag probes and flushes, from its evictions. */
void tag_buffer_add_counts(const struct cache_design *design, const struct demand *demand,
                           const struct flush_cycle *cycle, struct course *course);
