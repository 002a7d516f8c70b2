/* Rules for paper and pencil (docs/analytic.md). They take a run of reads that only the peak
 * bandwidths limit, and get every byte from cache_traffic. A rule that does not apply gives NaN. */
#pragma once

#include "models/system/system.h"

struct break_even_case {
    struct cache_design design; /* It must be possible. */
    double peak_gbps[MEMORY_SIDES];
    double fills_per_miss; /* or AUTO, for the most that the design makes once it is full */
    double dirty_share;    /* Of the evictions. */
};

double break_even_fills_per_miss(const struct break_even_case *given, double hit_rate);

/* The hits that save as many off-package bytes as one fill, with its eviction, moves there. */
double break_even_repaying_hits(const struct break_even_case *given);

/* Over no cache. */
double break_even_speedup(const struct break_even_case *given, double hit_rate);

/* The lowest at which the cache does not lose to no cache. */
double break_even_hit_rate(const struct break_even_case *given);

/* The lowest at which in-package DRAM is as busy as off-package DRAM. */
double break_even_balanced_hit_rate(const struct break_even_case *given);

double break_even_fills_per_flush(const struct break_even_case *given);

/* From one flush of a tag buffer to the next, without the flush itself. */
double break_even_flush_seconds(const struct break_even_case *given, double hit_rate);
