/* Evaluates every point of a study, in parallel and within a memory budget. */
#pragma once

#include "models/base/vector_path.h"
#include "src/study/study.h"
#include "src/sweep/keeper.h"

struct sweep_options {
    int threads;                  /* 0 for as many as OpenMP offers. */
    uint64_t memory_budget_bytes; /* 0 for half of what the machine, or its limits, allow. */
    enum vector_path vector_path;
    bool wants_timelines; /* A small study keeps them anyway, unless it is a shard. */
    bool is_shard;
    struct keeper *keeper; /* May be NULL. */
    /* May be NULL. Called often, by one thread at a time; returning false stops the sweep. */
    bool (*progress)(void *context, double share_done);
    void *progress_context;
};

struct sweep_estimate {
    size_t points, impossible_points;
    struct reuse reuse; /* The rest is for what is left to do. */
    size_t simulations; /* Designs times replicates, after sharing and before any growth. */
    size_t solutions;   /* Designs for the analytic engine, after sharing. */
    int threads;
    double least_seconds, most_seconds;
    uint64_t memory_bytes;
};

bool sweep_keeps_timelines(const struct study *study, const struct sweep_options *options);

/* A quick test of the memory budget, before any work for each point. */
bool sweep_may_fit(const struct study *study, const struct sweep_options *options,
                   struct error *err);

/* Plans the sweep and checks its inputs, without running it. */
bool sweep_estimate(const struct study *study, const struct sweep_options *options,
                    struct sweep_estimate *estimate, struct error *err);

/* Returns NULL and fills *err on failure, or when `progress` stopped it. */
struct results *sweep_run(const struct study *study, const struct sweep_options *options,
                          struct error *err);
