/* The public library: the sweep's reference kernel, given spans of one request. */
#include "src/library/banshee_dse.h"

#include "models/base/random.h"
#include "models/cache/banshee/kernel.h"
#include "models/cache/scheme.h"
#include "models/system/metrics.h"
#include "src/formats/id_map.h"
#include "src/library/design_text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* As a sweep seeds the cache of its first replicate (jobs_cache_setup); a test holds them equal. */
enum { CACHE_SEED_USE = (1 << 30) + 1, FIRST_REPLICATE = 0 };

struct banshee_dse_cache {
    struct cache_design design;
    void *state;
    struct id_map page_ids;
    struct counts totals;
};

static bool start(struct banshee_dse_cache *cache, const char *design, struct error *err)
{
    struct point point;
    if (!design_text_read(design ? design : "", &point, err))
        return false;
    cache->design = point.cache;
    uint64_t key = random_subkey((uint64_t)point.run.seed, CACHE_SEED_USE);
    struct cache_setup setup = {.designs = &cache->design,
                                .design_count = 1,
                                .kernel = KERNEL_REFERENCE,
                                .seed = random_subkey(key, FIRST_REPLICATE),
                                .sample = EVERY_SET,
                                .has_writes = true};
    cache->state = banshee_scheme.create(&setup, err);
    return cache->state;
}

struct banshee_dse_cache *banshee_dse_create(const char *design, char *message, size_t message_size)
{
    struct error err;
    struct banshee_dse_cache *cache = calloc(1, sizeof *cache);
    if (cache ? start(cache, design, &err) : FAIL_MEMORY(&err))
        return cache;
    if (message)
        snprintf(message, message_size, "%s", err.message);
    free(cache);
    return NULL;
}

/* 0 if there is no room for another. */
static uint32_t page_id_of(struct banshee_dse_cache *cache, uint64_t address)
{
    struct id_map *ids = &cache->page_ids;
    uint64_t page = quotient_of(address, (uint64_t)cache->design.page_bytes);
    uint64_t *id = ids->count < UINT32_MAX ? id_map_slot(ids, page) : NULL;
    if (id && !*id)
        *id = ids->count;
    return id ? (uint32_t)*id : 0;
}

int banshee_dse_access(struct banshee_dse_cache *cache, uint64_t address, int kind,
                       uint64_t *evicted_address)
{
    bool is_write = kind == BANSHEE_DSE_WRITE;
    uint32_t page_id = is_write || kind == BANSHEE_DSE_READ ? page_id_of(cache, address) : 0;
    request r = request_make(address / LINE_BYTES, is_write);
    struct request_span span = {.requests = &r,
                                .page_ids = &page_id,
                                .count = 1,
                                .page_id_limit = cache->page_ids.count + 1,
                                .whole = {.reads = !is_write, .writes = is_write}};
    struct counts counts = {.of = {[COUNT_READS] = !is_write, [COUNT_WRITES] = is_write}};
    struct error err;
    if (!page_id || !banshee_scheme.run(cache->state, &span, &counts, &err))
        return -1;
    counts_add(&cache->totals, &counts, 1);
    bool has_evicted = counts_evictions(&counts) > 0;
    if (has_evicted && evicted_address)
        *evicted_address =
            banshee_last_evicted_page(cache->state) * (uint64_t)cache->design.page_bytes;
    return (counts_misses(&counts) > 0 ? 0 : BANSHEE_DSE_HIT) |
           (counts.of[COUNT_FILLS] > 0 ? BANSHEE_DSE_FILL : 0) |
           (has_evicted ? BANSHEE_DSE_EVICTION : 0) |
           (counts.of[COUNT_DIRTY_EVICTIONS] > 0 ? BANSHEE_DSE_DIRTY_EVICTION : 0);
}

int64_t banshee_dse_count(const struct banshee_dse_cache *cache, const char *name)
{
    const struct counts *counts = &cache->totals;
    struct traffic traffic = cache_traffic(&cache->design, counts);
    const struct {
        enum metric metric;
        double value;
    } totals[] = {
        {METRIC_REQUESTS, counts_requests(counts)},
        {METRIC_READ_HITS, counts_read_hits(counts)},
        {METRIC_READ_MISSES, counts->of[COUNT_READ_MISSES]},
        {METRIC_WRITE_HITS, counts_write_hits(counts)},
        {METRIC_WRITE_MISSES, counts->of[COUNT_WRITE_MISSES]},
        {METRIC_FILLS, counts->of[COUNT_FILLS]},
        {METRIC_CLEAN_EVICTIONS, counts->of[COUNT_CLEAN_EVICTIONS]},
        {METRIC_DIRTY_EVICTIONS, counts->of[COUNT_DIRTY_EVICTIONS]},
        {METRIC_COUNTER_ACCESSES, counts->of[COUNT_COUNTER_ACCESSES]},
        {METRIC_TAG_PROBES, counts->of[COUNT_TAG_PROBES]},
        {METRIC_TAG_BUFFER_FLUSHES, counts->of[COUNT_TAG_BUFFER_FLUSHES]},
        {METRIC_IN_BYTES, traffic_bytes(&traffic, IN_PACKAGE)},
        {METRIC_OFF_BYTES, traffic_bytes(&traffic, OFF_PACKAGE)},
        {METRIC_IN_HIT_BYTES, traffic_bytes_by_cause(&traffic, IN_PACKAGE, CAUSE_HIT)},
        {METRIC_IN_MISS_BYTES, traffic_bytes_by_cause(&traffic, IN_PACKAGE, CAUSE_MISS)},
        {METRIC_IN_TAG_BYTES, traffic_bytes_by_cause(&traffic, IN_PACKAGE, CAUSE_TAG)},
        {METRIC_IN_COUNTER_BYTES, traffic_bytes_by_cause(&traffic, IN_PACKAGE, CAUSE_COUNTER)},
        {METRIC_IN_REPLACEMENT_BYTES,
         traffic_bytes_by_cause(&traffic, IN_PACKAGE, CAUSE_REPLACEMENT)},
        {METRIC_OFF_DEMAND_BYTES, traffic_bytes_by_cause(&traffic, OFF_PACKAGE, CAUSE_MISS)},
        {METRIC_OFF_REPLACEMENT_BYTES,
         traffic_bytes_by_cause(&traffic, OFF_PACKAGE, CAUSE_REPLACEMENT)},
    };
    enum metric metric = name ? metric_find(name) : METRICS;
    for (size_t i = 0; i < LENGTH(totals); i++)
        if (totals[i].metric == metric)
            return llround(totals[i].value);
    return -1;
}

void banshee_dse_destroy(struct banshee_dse_cache *cache)
{
    if (!cache)
        return;
    banshee_scheme.destroy(cache->state);
    id_map_release(&cache->page_ids);
    free(cache);
}
