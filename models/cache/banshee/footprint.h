/* Footprint fills, with the perfect predictor that the paper grants Unison and TDC: a fill moves
 * just the groups of lines that will be used before the eviction. Each is counted when first used.
 */
#pragma once

#include "models/cache/banshee/plain.h"

static inline uint64_t footprint_groups(const struct banshee_model *model)
{
    return (UINT64_C(1) << (model->page_shift - REQUEST_FLAG_BITS)) / FOOTPRINT_GROUP_LINES;
}

/* Of one way: a word of used groups, a word of dirty ones, and so on. */
static inline size_t footprint_words(const struct banshee_model *model)
{
    return 2 * divide_up(footprint_groups(model), 64);
}

static inline uint64_t *way_footprint(const struct plain_cache *cache, uint64_t set, size_t way)
{
    const struct banshee_model *model = cache->partitions->model;
    return &cache->groups[(set * model->ways + way) * footprint_words(model)];
}

static inline void footprint_touch(struct plain_cache *cache, uint64_t set, size_t way, request r,
                                   bool dirties)
{
    uint64_t group =
        request_line(r) / FOOTPRINT_GROUP_LINES & (footprint_groups(cache->partitions->model) - 1);
    uint64_t *words = way_footprint(cache, set, way) + group / 64 * 2;
    cache->events->used_groups += ~words[0] >> group % 64 & 1;
    words[0] |= UINT64_C(1) << group % 64;
    words[1] |= (uint64_t)dirties << group % 64;
}

static inline void footprint_evict(struct plain_cache *cache, uint64_t set, size_t way)
{
    uint64_t *words = way_footprint(cache, set, way);
    for (size_t i = 0; i < footprint_words(cache->partitions->model); i += 2) {
        cache->events->dirty_groups += (uint64_t)__builtin_popcountll(words[i + 1]);
        words[i] = words[i + 1] = 0;
    }
}
