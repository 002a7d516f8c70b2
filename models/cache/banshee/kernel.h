/* What Banshee's kernels have in common: the pack that they simulate, and their interface. */
#pragma once

#include "models/cache/banshee/sampling.h"

struct banshee_events {
    uint64_t read_misses, write_misses;
    uint64_t fills, evictions, dirty_evictions;
    uint64_t large_fills, large_dirty_evictions; /* Among those. */
    uint64_t used_groups, dirty_groups;
    uint64_t counter_accesses, unchanged_counters;
    uint64_t tag_probes;
    double flushes;
    uint64_t last_evicted_page; /* Only the plain kernel notes it. */
};

/* One controller of every design in a pack, between two refreshes. */
struct controller_step {
    float level_bounds[PACK_DESIGNS], large_level_bounds[PACK_DESIGNS];
    uint32_t misses[PACK_DESIGNS]; /* The kernel adds to these... */
    uint32_t requests;             /* ...and to this. */
};

struct banshee_pack {
    /* Page size, controllers, buffer sets and policy are the same in all. */
    struct banshee_model models[PACK_DESIGNS];
    struct banshee_model large_models[PACK_DESIGNS]; /* Of those that are partitioned. */
    size_t design_count;
    uint64_t retired; /* A bit for each design whose counts are not wanted any more. */
    uint64_t seed;
    struct sample_plan plan;
    struct controller_step *controllers;
    struct banshee_events events[PACK_DESIGNS]; /* The kernel adds to these. */
};

/* Requests within one step. The arrays are indexed from the stretch's own start. */
struct stretch {
    const request *requests;
    const uint32_t *page_ids;
    size_t count;
    size_t readable; /* The arrays go on this far, for prefetching. */
    size_t position; /* Of the first request, in its step. */
};

struct banshee_kernel {
    /* Returns NULL when memory runs out. */
    void *(*create)(struct banshee_pack *pack, const struct cache_setup *setup);
    /* Makes room for the pages of the next span. */
    bool (*prepare)(void *state, const struct request_span *span);
    void (*run)(void *state, const struct stretch *stretch);
    /* Says whether a design's tag probes are wanted. */
    void (*count_probes)(void *state, size_t design, bool is_wanted);
    /* For balancing; NULL in the tuned kernel. */
    void (*switch_off)(void *state, size_t design, double share_of_sets);
    void (*destroy)(void *state);
    struct cache_cost (*cost)(const struct banshee_model *models, const struct cache_setup *setup);
};

extern const struct banshee_kernel banshee_plain_kernel, banshee_tuned_kernel;

/* `state` is banshee_scheme's, for one design under KERNEL_REFERENCE. */
uint64_t banshee_last_evicted_page(const void *state);
