/* The indexed kernel's short way through the reads that change nothing in their set: those that are
 * not sampled, and hit or find the set full. It does for them what plain_serve would. */
#pragma once

#include "models/cache/banshee/duel.h"
#include "models/cache/banshee/footprint.h"

enum { QUIET_LOOKAHEAD = 48 };

/* Its way plus 1, or 0; as `way_of` has it for small pages. */
static inline uint32_t way_of_large_page(const struct partition *partition, request r,
                                         bool *is_full)
{
    uint64_t page = r >> partition->model->page_shift,
             set = remainder_of(page, partition->model->sets);
    const struct entry *ways = partition_set(partition, set);
    uint32_t found = 0;
    for (uint32_t way = 0; way < partition->ways; way++)
        found += (way + 1) * (ways[way].page == (page | LARGE_PAGE_MARK));
    *is_full = partition->used_ways[set] == partition->ways;
    return found;
}

/* What the loop below must allow for. Callers give constants where they can. */
struct quiet_options {
    bool is_partitioned, duels, fills_footprints, keeps_last_use, has_one_controller;
};

static inline __attribute__((always_inline)) size_t
serve_quiet_reads_with(struct plain_cache *cache, struct banshee_pack *pack, size_t design,
                       const struct stretch *stretch, size_t first, size_t end,
                       struct quiet_options options)
{
    const struct banshee_model model = pack->models[design];
    const struct stretch s = *stretch;
    const uint16_t *way_of = cache->way_of, *used_ways = cache->partitions->used_ways;
    const float *levels = pack->plan.levels + s.position;
    const uint32_t ways = cache->partitions->ways ? cache->partitions->ways : UINT32_MAX;
    const bool follows_lru = cache->lru_saved_bytes > 0, counts_probes = cache->counts_probes;
    uint64_t *last_use = cache->last_use, time = cache->time;
    uint32_t misses = 0, large = 0, large_misses = 0;
    size_t i = first;
    for (; i < end; i++) {
        size_t coming = MIN(i + QUIET_LOOKAHEAD, s.readable - 1);
        __builtin_prefetch(&way_of[s.page_ids[coming]]);
        if (options.keeps_last_use)
            __builtin_prefetch(&last_use[s.page_ids[coming]], 1);
        if (options.fills_footprints)
            __builtin_prefetch(
                way_footprint(cache,
                              remainder_of(s.requests[coming] >> model.page_shift, model.sets), 0),
                1);
        request r = s.requests[i];
        uint64_t page = r >> model.page_shift, set = remainder_of(page, model.sets);
        struct controller_step *step =
            &pack->controllers[options.has_one_controller ? 0
                                                          : remainder_of(page, model.controllers)];
        bool is_large = options.is_partitioned && r & REQUEST_LARGE_PAGE;
        bool is_full = used_ways[set] == ways;
        uint32_t way = is_large ? way_of_large_page(&cache->partitions[PAGE_LARGE], r, &is_full)
                                : way_of[s.page_ids[i]];
        if (options.duels)
            is_full &= !follows_lru & (duel_role_of(&model, set) == DUEL_FOLLOWER);
        float bound = (is_large ? step->large_level_bounds : step->level_bounds)[design];
        int is_loud = (levels[i] < bound) + request_is_write(r) + (way + is_full == 0) +
                      (is_large & counts_probes);
        if (__builtin_expect(is_loud, 0))
            break;
        if (options.keeps_last_use)
            last_use[s.page_ids[i]] = time + (i - first) + 1;
        if (counts_probes)
            tag_buffer_note_read(&cache->tag_buffer, page);
        if (options.fills_footprints && way)
            footprint_touch(cache, set, way - 1, r, false);
        if (!options.has_one_controller)
            step->misses[design] += !way;
        misses += !way;
        large += is_large;
        large_misses += is_large & !way;
    }
    if (options.has_one_controller)
        pack->controllers->misses[design] += misses;
    cache->time += i - first;
    cache->events->read_misses += misses;
    cache->partitions[PAGE_LARGE].requests += large;
    cache->partitions[PAGE_LARGE].hits += large - large_misses;
    cache->partitions[PAGE_SMALL].requests += i - first - large;
    cache->partitions[PAGE_SMALL].hits += i - first - large - (misses - large_misses);
    return i;
}

/* Serves requests from `first` to below `end`, up to one that is not quiet, and returns its index.
 */
static inline size_t serve_quiet_reads(struct plain_cache *cache, struct banshee_pack *pack,
                                       size_t design, const struct stretch *stretch, size_t first,
                                       size_t end)
{
#define SERVE_WITH(...)                                                                            \
    serve_quiet_reads_with(cache, pack, design, stretch, first, end,                               \
                           (struct quiet_options){__VA_ARGS__})
    const struct banshee_model *model = &pack->models[design];
    bool duels = model->policy == POLICY_DUEL;
    if (duels && model->footprint_fills) /* A leader's hits then count in the duel. */
        return first;
    if (model->controllers > 1 || model->policy == POLICY_LRU)
        return SERVE_WITH(model->is_partitioned, duels, model->footprint_fills,
                          cache->last_use != NULL, false);
    if (duels)
        return SERVE_WITH(.duels = true, .keeps_last_use = true, .has_one_controller = true);
    if (model->is_partitioned)
        return SERVE_WITH(.is_partitioned = true, .has_one_controller = true);
    if (model->footprint_fills)
        return SERVE_WITH(.fills_footprints = true, .has_one_controller = true);
    return SERVE_WITH(.has_one_controller = true);
#undef SERVE_WITH
}
