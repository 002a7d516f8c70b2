/* What the analytic engine knows of a workload, for one page size. Time is counted in requests. */
#pragma once

#include "models/analytic/reuse.h"
#include "models/dram/locality.h"

enum { DEMAND_MAX_CLASSES = 256, DEMAND_MAX_REGIONS = 32, VISIT_SCALES = 12 };

/* A page's requests come in visits. A variation is a variance over the squared mean. */
struct visit_pattern {
    double requests, requests_variation; /* In one visit. */
    double gap_variation;       /* From one visit's start to the next: 1 at random, 0 in a loop. */
    double writing_share;       /* Of the visits: those with a write... */
    double opening_write_share; /* ...and those that start with one. */
};

/* At this scale, a measured visit ends when its page has been quiet for so long. */
static inline double visit_scale_requests(size_t scale)
{
    return (double)((uint64_t)4 << 2 * scale);
}

/* A generator's use of a page's groups of FOOTPRINT_GROUP_LINES. */
struct group_use {
    double in_visit, in_page;
    double in_focus, focus_share; /* Its hottest part, and that part's share of the visits. */
};

/* Pages that behave alike. */
struct page_class {
    double pages;
    double page_rate;     /* The share of all requests that goes to each of them. */
    double write_share;   /* Of their requests. */
    double first_request; /* When a page is first asked for, on average. */
    size_t region;
    struct group_use groups;
    /* A generator's visits are known, and the same at every scale. */
    struct visit_pattern visits[VISIT_SCALES];
};

/* Pages whose classes are shuffled among themselves. */
struct page_region {
    double pages;
    /* The variance of how many of them a set has, over the mean, beyond rounding: 0 if they are
     * contiguous, 1 if they lie at random. */
    double unevenness;
    /* Where a generator's lie: in equal pieces, at multiples of the stride. Else all are 0. */
    double start_page, piece_pages, spacing_pages;
    uint64_t pieces, stride_pages;
};

struct demand {
    double page_bytes;
    double instructions_per_request;
    double length_requests; /* Of a trace; 0 for a workload that never ends. */
    double period_requests; /* Of a lap, an iteration or a round of phases; or 0. */
    double write_share;
    bool is_measured;        /* By a pass; only then is `reuse` set. */
    bool drifts, has_phases; /* The classes are means over time, and hide these. */
    struct locality locality;
    struct read_recency read_recency;
    size_t class_count, region_count;
    struct page_class classes[DEMAND_MAX_CLASSES]; /* By region; in each, the hottest first. */
    struct page_region regions[DEMAND_MAX_REGIONS];
    struct reuse_profile reuse;
};

static inline double demand_pages(const struct demand *demand)
{
    double pages = 0;
    for (size_t r = 0; r < demand->region_count; r++)
        pages += demand->regions[r].pages;
    return pages;
}
