/* Follows one design through its warm-up, and collects the windows that are measured after it. */
#pragma once

#include "src/sweep/block.h"
#include "src/sweep/simulation.h"
#include "src/sweep/steadiness.h"

enum { MOST_WINDOWS = 128 };

/* In the lead-in, a round or more, the cache catches up on what it left out while warming. */
enum phase { PHASE_WARMING, PHASE_LEADING_IN, PHASE_MEASURING, PHASE_DONE };

struct measurement {
    const struct simulation *simulation;
    enum phase phase;
    uint64_t warmup;
    struct counts since_start;
    double excess_read_misses, excess_write_misses;
    uint64_t blocks_placed; /* In hindsight, without a fill. */
    struct steadiness steadiness;
    /* When they are all used, neighbours are merged, so the length need not be known ahead. */
    size_t window_count, spans_per_window, spans_in_last;
    struct window windows[MOST_WINDOWS];
};

void measurement_start(struct measurement *measurement, const struct simulation *simulation);
void measurement_add(struct measurement *measurement, const struct span *span,
                     const struct counts *counts);

/* Before the measured requests: the next position at which the phase can change. Where the
 * instructions for each request are constant, the spans up to it may be added as one. */
uint64_t measurement_next_decision(const struct measurement *measurement, uint64_t position,
                                   double instructions_per_request);

/* Of the measured requests. */
struct counts measurement_counts(const struct measurement *measurement);

/* A design that places pages in hindsight ends with one interval, that of the measured requests. */
void measurement_start_history(const struct simulation *simulation, struct history *history);
void measurement_finish_history(const struct measurement *measurement, struct history *history);

/* All but the metrics, which differ between the simulation's points; the footprint is that of
 * `auto`. `pages_seen` is 0 where they were not counted. */
struct replicate_result measurement_describe(const struct measurement *measurement,
                                             uint64_t pages_seen);

/* Completes what measurement_describe gave, for one of the simulation's points. */
struct replicate_result measurement_evaluate(const struct measurement *measurement,
                                             const struct replicate_result *shared,
                                             const struct point *point);
