/* Finds the best designs of a study in stages, each dearer and with fewer designs than the last. */
#pragma once

#include "src/search/beliefs.h"
#include "src/sweep/sweep.h"

/* All that one stage evaluated. */
struct stage_record {
    struct point *points;
    size_t *slots;
    size_t count; /* Those past results->point_count are booked. */
    struct results *results;
};

struct search {
    struct arena arena;
    struct goal goal;
    struct space space;
    struct beliefs beliefs;
    struct stage_record stages[STAGES];
    struct standing *winners; /* For each contest. With an excess, the nearest to the limits. */
    int64_t fresh_seed, fresh_replicates;
    size_t closed_points;     /* Impossible, or outside the limits that need no run. */
    size_t unmodelled_points; /* Raced because the screen had no model. */
};

/* Runs one batch of points. NULL on failure. */
struct search_sweeper {
    struct results *(*sweep)(void *context, enum stage stage, struct study *batch,
                             struct error *err);
    void *context;
};

/* Start with {0}, and release it also after a failure. The study must outlive it. */
bool search_prepare(struct search *search, const struct study *study, struct goal_options options,
                    struct error *err);
bool search_run(struct search *search, struct search_sweeper sweeper, struct error *err);
void search_release(struct search *search);

/* A whole sweep's CPU time, whatever this machine's threads and memory. */
bool search_estimate_sweep(const struct study *study, struct sweep_estimate *estimate,
                           struct error *err);
