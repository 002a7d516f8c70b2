/* The distinct simulations of a study. Points that differ only in what no count depends on (the
 * memories, the cores, the cost of a flush) share one; but balancing depends on the
 * bandwidths, and an epoch in seconds on everything. The analytic engine solves a simulation
 * instead of running it. */
#pragma once

#include "src/study/study.h"
#include "src/sweep/results.h"
#include "src/sweep/timeline.h"

struct workload_entry {
    struct workload_params params;
    struct workload_traits traits;
    const char *name;
    uint64_t least_requests; /* That a trace has been seen to have. */
};

struct simulation {
    const struct workload_entry *workload;
    size_t workload_id;
    uint64_t seed;
    struct timeline timeline;
    enum engine engine;
    enum kernel kernel;
    uint64_t one_in;
    struct cache_design design;
    bool is_paced;                      /* By the system of its only point. */
    size_t first_replicate, replicates; /* Of this round: all that any of its points wants. */
    size_t first_point;
    const size_t *points;
    size_t point_count;
};

struct simulation_list {
    struct simulation *items;
    size_t count;
    size_t run_count; /* These come first, and the rest are solved. */
    size_t impossible_points;
    bool has_targets;                  /* Some point has a precision to reach. */
    double most_growth;                /* The factor by which that can multiply its replicates. */
    struct workload_entry **workloads; /* By id. */
    size_t workload_slots;
    size_t *point_order;
    const struct results *results; /* May be NULL. */
};

/* If `results` is given, also marks its impossible points and makes room for the others. */
bool simulation_list_build(struct simulation_list *list, const struct study *study,
                           struct results *results, struct error *err);
void simulation_list_release(struct simulation_list *list);

/* Whether any of its points still lacks that replicate. */
bool simulation_is_needed(const struct simulation_list *list, const struct simulation *simulation,
                          size_t replicate);

/* Takes the points that have their result out of the simulations that are solved. */
void simulation_list_drop_solved(struct simulation_list *list);

/* Orders by the requests that they read; 0 if those are the same. */
int simulation_compare_streams(const struct simulation *a, const struct simulation *b);

/* Reports that a study needs a pipe twice, and returns false. */
bool fail_second_reading(const struct workload_entry *workload, struct error *err);

/* Reports a trace of that length, and returns false. */
bool fail_within_warmup(const struct workload_entry *workload, double requests, struct error *err);
