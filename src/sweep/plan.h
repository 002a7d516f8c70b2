/* Groups a study's simulations so that work is done once:
 *
 *     a pass   makes or decodes a workload's requests, for its views;
 *     a view   keeps one set sample of them and numbers its pages, for its packs;
 *     a pack   simulates up to 64 designs.
 *
 * The grouping decides time and memory, and no result. */
#pragma once

#include "src/sweep/cost.h"

struct pack_plan {
    struct job *jobs;
    size_t job_count;
    struct cost cost;
};

struct pass_plan {
    struct pack_plan *packs; /* Those of one view are neighbours. */
    size_t pack_count;
    struct cost cost; /* With that of its views and packs. */
};

struct plan {
    struct job *jobs;
    size_t job_count;
    struct pass_plan *passes; /* Longest first. */
    size_t pass_count;
};

bool plan_build(struct plan *plan, const struct simulation_list *simulations, size_t threads,
                double memory_budget_bytes, struct error *err);
bool plan_reads_pipe(const struct plan *plan);
void plan_release(struct plan *plan);
