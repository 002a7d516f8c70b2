/* A Banshee design with `auto` resolved (Yu et al., MICRO 2017), as the kernels simulate it. */
#pragma once

#include "models/cache/cache.h"

struct banshee_model {
    enum cache_rules rules;
    enum cache_policy policy;
    unsigned page_shift; /* From a request to its page. */
    bool follows_miss_rate;
    bool footprint_fills;
    bool is_partitioned; /* Between these pages and large ones. */

    /* Counted over all controllers, a page's set is `page mod sets` and its controller
     * `page mod controllers`; likewise in the tag buffers. A set sample is a miniature cache with
     * one controller. */
    uint64_t sets, buffer_sets, controllers;
    uint32_t ways, candidates;
    uint32_t large_ways; /* At first. */
    uint32_t largest_count;
    uint64_t division_requests; /* How often the ways are divided anew; 0 for never. */
    double threshold;

    double sampling_coeff;
    double startup_requests, halving_requests; /* Of one simulated controller. */

    double flush_entries; /* The remap entries at which one simulated controller flushes. */
    double one_in, buffer_one_in;
    double flush_weight; /* Flushes to count for each one simulated. */
};

/* Why the design cannot be built, or NULL. */
const char *banshee_why_impossible(const struct cache_design *design);

/* The design must be possible. */
struct banshee_model banshee_resolve(const struct cache_design *design,
                                     const struct set_sample *sample);

/* The design of the ways that hold large pages. */
struct cache_design banshee_large_side(const struct cache_design *design);

static inline double banshee_page_bytes(const struct banshee_model *model)
{
    return (double)((uint64_t)LINE_BYTES << (model->page_shift - REQUEST_FLAG_BITS));
}

/* The bytes of one set's tags and counters in DRAM. */
uint64_t banshee_metadata_bytes(const struct cache_design *design);

/* The least lead over the coldest way with which a candidate replaces it. */
uint32_t banshee_replacing_lead(const struct banshee_model *model);

/* In the whole cache, where each takes two new entries: its own page's and its victim's. */
double banshee_fills_per_flush(const struct cache_design *design);
