/* The misses of one run from its first request, at a bounded number of positions. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HISTORY_INTERVALS = 96 };

struct history {
    size_t count;
    struct mark {
        uint64_t requests;
        double misses; /* Since the first mark. */
    } marks[HISTORY_INTERVALS + 1];

    bool is_even;       /* Otherwise the marks are log-spaced. */
    unsigned thinnings; /* Each has dropped about every other mark. */
    uint64_t warmup;    /* Its end is always marked. */
};

void history_start(struct history *history, bool is_even);

/* The last mark always moves on to here; it stays where a new step of the spacing has begun. */
void history_add(struct history *history, struct mark mark, uint64_t warmup);

/* The first position that is worth adding after the last mark. */
uint64_t history_next_position(const struct history *history);

struct history_interval {
    uint64_t from_requests, to_requests;
    bool is_measured;
    double miss_rate, miss_rate_ci95; /* The half-width is NaN from one replicate. */
    size_t replicates;                /* That ran so far. */
};

/* Of the replicates of a point, the one that lends its intervals to all. */
const struct history *history_longest(const struct history *histories, size_t count);

struct history_interval history_summarize(const struct history *histories, size_t count,
                                          size_t interval);
