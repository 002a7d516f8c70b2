/* How soon a workload uses its pages again, as one pass over it measures. No design enters it. */
#pragma once

#include "models/base/common.h"

#include <math.h>

enum {
    REUSE_BINS = 256, /* Exact up to 16, and then eight to an octave. */
    NEVER_BIN = REUSE_BINS - 1,
    REUSE_WINDOWS = 32,
    SPAN_SCALES = 32,
    SPAN_TICK_BITS = 2,
    SCATTER_OCTAVES = 32,
};

static inline size_t reuse_bin(uint64_t value)
{
    if (value < 8)
        return value;
    unsigned shift = floor_log2(value) - 3;
    return MIN(8 * (size_t)shift + (value >> shift), (size_t)NEVER_BIN - 1);
}

/* The least value in the bin. */
static inline double reuse_bin_start(size_t bin)
{
    return (double)(bin < 8 ? bin : (8 + bin % 8) << (bin / 8 - 1));
}

static inline double reuse_bin_middle(size_t bin)
{
    return (reuse_bin_start(bin) + reuse_bin_start(bin + 1) - 1) / 2;
}

static inline double span_requests(size_t scale)
{
    return (double)((uint64_t)1 << (scale + SPAN_TICK_BITS));
}

/* What can happen once in a page's stay in a cache. */
enum stay_event {
    STAY_OPENED_BY_READ,
    STAY_OPENED_BY_WRITE,
    STAY_DIRTIED,
    STAY_GROUP_USED, /* Once for each group of lines. */
    STAY_GROUP_DIRTIED,
    STAY_EVENTS,
};

struct reuse_window {
    double end_request;
    double reads, writes, instructions;
    /* Requests, by the page's longest reuse distance since the event last happened to it. In a
     * stack of fewer pages, it happens again (Thompson and Smith, ACM TOCS 7(1), 1989). */
    float by_distance[STAY_EVENTS][REUSE_BINS];
    /* Events, when each page's requests are covered by as few spans of a given length as can be. */
    float by_span[STAY_EVENTS][SPAN_SCALES];
};

struct reuse_profile {
    size_t window_count;
    size_t first_steady_window; /* Where the workload has no end, the rest stand for its future. */
    /* The unevenness (see demand.h) of the 2^i pages last used, over 2^j sets. */
    float unevenness[SCATTER_OCTAVES][SCATTER_OCTAVES];
    struct reuse_window windows[REUSE_WINDOWS];
};

/* Of so many pages last used, over so many sets; both at least 1. */
double reuse_unevenness_at(const struct reuse_profile *reuse, double pages, double sets);

/* What decides whether a write finds its page in a table of those lately read. Bins are of time. */
struct read_recency {
    float pages_read[REUSE_BINS]; /* In so many requests as the middle of the bin. */
    float writes[REUSE_BINS];     /* As shares of all requests, by the time since a read. */
    double unevenness;            /* Of a few thousand such pages, over some hundreds of sets. */
};
