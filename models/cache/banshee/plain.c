#include "models/cache/banshee/plain.h"

#include "models/cache/banshee/duel.h"
#include "models/cache/banshee/footprint.h"

#include <assert.h>

/* A request, and its set. */
struct visit {
    const struct access *access;
    struct partition *partition;
    const struct banshee_model *model;
    uint64_t page, set;
    bool is_write;
    struct entry *ways, *candidates;
    struct entry *hit, *empty;
};

static struct entry *find_page(struct entry *entries, size_t count, uint64_t page)
{
    for (size_t i = 0; i < count; i++)
        if (entries[i].page_id && entries[i].page == page)
            return &entries[i];
    return NULL;
}

struct entry *coldest_way(struct entry *ways, size_t count)
{
    struct entry *coldest = ways;
    for (size_t i = 1; i < count; i++)
        if (ways[i].count < coldest->count)
            coldest = &ways[i];
    return coldest;
}

static struct entry *oldest_way(const struct plain_cache *cache, struct entry *ways, size_t count)
{
    assert(cache->last_use);
    struct entry *oldest = ways;
    for (size_t i = 1; i < count; i++)
        if (cache->last_use[ways[i].page_id] < cache->last_use[oldest->page_id])
            oldest = &ways[i];
    return oldest;
}

static bool is_large(const struct plain_cache *cache, const struct partition *partition)
{
    return partition == &cache->partitions[PAGE_LARGE];
}

static void flush(struct plain_cache *cache, uint64_t controller, double flushes)
{
    const struct banshee_model *model = cache->partitions->model;
    cache->events->flushes += flushes;
    if (model->rules == RULES_ZSIM) {
        tag_buffer_empty_controller(&cache->tag_buffer, controller, model->controllers);
        return;
    }
    tag_buffer_settle(&cache->tag_buffer);
    for (uint64_t other = 0; other < model->controllers; other++)
        if (other != controller)
            cache->clocks[other].entries = 0;
}

/* Records in the tag buffer that two pages trade places, unless it has no room. */
static bool remap(struct plain_cache *cache, uint64_t page, uint64_t victim)
{
    const struct banshee_model *model = cache->partitions->model;
    bool has_room = tag_buffer_can_remap(&cache->tag_buffer, page, victim);
    unsigned new_entries = 0;
    if (has_room) {
        new_entries += tag_buffer_remap(&cache->tag_buffer, page);
        new_entries += tag_buffer_remap(&cache->tag_buffer, victim);
    }
    uint64_t controller = page % model->controllers;
    double flushes = flush_clock_note(&cache->clocks[controller], model, cache->seed, new_entries);
    if (flushes > 0)
        flush(cache, controller, flushes);
    return has_room;
}

static void take_out(struct plain_cache *cache, struct partition *partition, uint64_t set,
                     struct entry *way)
{
    cache->events->evictions++;
    cache->events->last_evicted_page = way->page;
    cache->events->dirty_evictions += way->is_dirty;
    cache->events->large_dirty_evictions += way->is_dirty && is_large(cache, partition);
    way->is_dirty = false;
    if (cache->groups)
        footprint_evict(cache, set, (size_t)(way - partition_set(partition, set)));
    if (cache->way_of && !is_large(cache, partition))
        cache->way_of[way->page_id] = 0;
}

static void put_in(struct plain_cache *cache, struct visit *visit, struct entry *way,
                   uint16_t count, bool is_dirty)
{
    *way = (struct entry){visit->page, visit->access->page_id, count, is_dirty};
    cache->events->fills++;
    cache->events->large_fills += is_large(cache, visit->partition);
    if (cache->groups)
        footprint_touch(cache, visit->set, (size_t)(way - visit->ways), visit->access->request,
                        is_dirty);
    if (cache->way_of && !is_large(cache, visit->partition))
        cache->way_of[way->page_id] = (uint16_t)(way - visit->ways + 1);
}

/* The evicted page takes the candidate's slot, if there is one, with its count. */
static bool replace(struct plain_cache *cache, struct visit *visit, struct entry *victim,
                    struct entry *candidate, bool is_dirty)
{
    if (!remap(cache, visit->page, victim->page))
        return false;
    take_out(cache, visit->partition, visit->set, victim);
    uint16_t count = candidate ? candidate->count : 1;
    if (candidate)
        *candidate = *victim;
    put_in(cache, visit, victim, count, is_dirty);
    return true;
}

/* A set that has regained a way may have the page among its candidates. */
static void fill_empty_way(struct plain_cache *cache, struct visit *visit)
{
    struct entry *candidate = find_page(visit->candidates, visit->model->candidates, visit->page);
    if (candidate)
        *candidate = (struct entry){0};
    visit->partition->used_ways[visit->set]++;
    put_in(cache, visit, visit->empty, 1, visit->is_write);
}

static void halve_if_largest(const struct visit *visit, struct entry *entry)
{
    const struct banshee_model *model = visit->model;
    uint32_t count = entry->count;
    if (count < model->largest_count)
        return;
    for (size_t i = 0; i < model->ways + model->candidates; i++)
        visit->ways[i].count /= 2;
    entry->count = (uint16_t)((count + (model->rules == RULES_ZSIM)) / 2); /* The fork rounds up. */
}

/* Returns where the candidate's page is afterwards. */
static struct entry *replace_if_hotter(struct plain_cache *cache, struct visit *visit,
                                       struct entry *candidate)
{
    const struct banshee_model *model = visit->model;
    struct entry *coldest = coldest_way(visit->ways, visit->partition->ways);
    double lead = (double)candidate->count - (double)coldest->count;
    bool is_hotter =
        model->rules == RULES_ZSIM ? lead >= model->threshold : lead > model->threshold;
    return is_hotter && replace(cache, visit, coldest, candidate, false) ? coldest : candidate;
}

/* Returns the page's new entry, with a count of 0, or NULL if it wins none. */
static struct entry *claim_candidate(const struct visit *visit)
{
    struct entry *slot = visit->candidates, *end = slot + visit->model->candidates;
    while (slot < end && slot->page_id)
        slot++;
    if (slot == end) {
        slot = &visit->candidates[dice_slot(visit->access->dice, visit->model->candidates)];
        if (!dice_admit(visit->access->dice, slot->count))
            return NULL;
    }
    *slot = (struct entry){.page = visit->page, .page_id = visit->access->page_id};
    return slot;
}

static void update_counters(struct plain_cache *cache, struct visit *visit)
{
    bool zsim = visit->model->rules == RULES_ZSIM;
    cache->events->counter_accesses++;
    struct entry *entry = visit->hit
                              ? visit->hit
                              : find_page(visit->candidates, visit->model->candidates, visit->page);
    bool is_new = !entry;
    if (is_new && !(entry = claim_candidate(visit))) {
        cache->events->unchanged_counters += !zsim;
        return;
    }
    entry->count++;
    if (is_new && !zsim)
        return;
    if (zsim)
        halve_if_largest(visit, entry);
    if (!visit->hit)
        entry = replace_if_hotter(cache, visit, entry);
    if (!zsim)
        halve_if_largest(visit, entry);
}

static void apply_fbr(struct plain_cache *cache, struct visit *visit)
{
    if (!visit->hit && visit->is_write && (visit->empty || visit->model->rules == RULES_ZSIM))
        return;
    if (!visit->hit && visit->empty) {
        cache->events->counter_accesses++;
        fill_empty_way(cache, visit);
    } else if (visit->access->is_sampled) {
        update_counters(cache, visit);
    }
}

static void apply_lru(struct plain_cache *cache, struct visit *visit, bool may_replace)
{
    if (visit->hit)
        return;
    if (visit->empty)
        fill_empty_way(cache, visit);
    else if (may_replace)
        replace(cache, visit, oldest_way(cache, visit->ways, visit->partition->ways),
                find_page(visit->candidates, visit->model->candidates, visit->page),
                visit->is_write);
}

static void apply_duel(struct plain_cache *cache, struct visit *visit)
{
    enum duel_role role = duel_role_of(visit->model, visit->set);
    double bytes_before = role == DUEL_FOLLOWER ? 0 : duel_moved_bytes(cache);
    if (role == DUEL_LRU_LEADER || (role == DUEL_FOLLOWER && cache->lru_saved_bytes > 0))
        apply_lru(cache, visit, true);
    else
        apply_fbr(cache, visit);
    if (role != DUEL_FOLLOWER)
        duel_score(cache, role,
                   duel_moved_bytes(cache) - bytes_before + (visit->hit ? 0 : LINE_BYTES));
}

static void move_data(struct plain_cache *cache, const struct visit *visit)
{
    if (cache->counts_probes && visit->is_write)
        cache->events->tag_probes += !tag_buffer_holds(&cache->tag_buffer, visit->page);
    else if (cache->counts_probes && (visit->hit || !visit->empty))
        tag_buffer_note_read(&cache->tag_buffer, visit->page);
    if (!visit->hit)
        return;
    if (visit->is_write)
        visit->hit->is_dirty = true;

    if (cache->groups)
        footprint_touch(cache, visit->set, (size_t)(visit->hit - visit->ways),
                        visit->access->request, visit->is_write);
}

static void look_up(const struct plain_cache *cache, struct visit *visit)
{
    const struct partition *partition = visit->partition;
    uint32_t used = partition->used_ways[visit->set];
    visit->ways = partition_set(partition, visit->set);
    visit->candidates = visit->ways + visit->model->ways;
    visit->empty = used < partition->ways ? &visit->ways[used] : NULL;
    if (cache->way_of && !is_large(cache, partition)) {
        uint16_t way = cache->way_of[visit->access->page_id];
        visit->hit = way ? &visit->ways[way - 1] : NULL;
    } else {
        visit->hit = find_page(visit->ways, used, visit->page);
    }
}

bool plain_serve(struct plain_cache *cache, enum page_kind kind, const struct access *access)
{
    struct partition *partition = &cache->partitions[kind];
    const struct banshee_model *model = partition->model;
    uint64_t page = access->request >> model->page_shift;
    struct visit visit = {.access = access,
                          .partition = partition,
                          .model = model,
                          .page = page | (kind == PAGE_LARGE ? LARGE_PAGE_MARK : 0),
                          .set = remainder_of(page, model->sets),
                          .is_write = request_is_write(access->request)};
    cache->time++;
    if (cache->last_use)
        cache->last_use[access->page_id] = cache->time;
    if (partition->ways > 0 && visit.set >= partition->sets_off) {
        look_up(cache, &visit);
        move_data(cache, &visit);
        if (model->policy == POLICY_FBR)
            apply_fbr(cache, &visit);
        else if (model->policy == POLICY_LRU)
            apply_lru(cache, &visit, access->is_sampled);
        else
            apply_duel(cache, &visit);
    }
    cache->events->read_misses += !visit.hit & !visit.is_write;
    cache->events->write_misses += !visit.hit & visit.is_write;
    partition->requests++;
    partition->hits += visit.hit != NULL;
    return visit.hit != NULL;
}

void plain_evict(struct plain_cache *cache, struct partition *partition, uint64_t set, uint32_t way)
{
    struct entry *ways = partition_set(partition, set), *last = &ways[--partition->used_ways[set]];
    uint64_t page = ways[way].page, controller = page % partition->model->controllers;
    if (!tag_buffer_can_remap(&cache->tag_buffer, page, page)) {
        cache->clocks[controller].entries = 0;
        flush(cache, controller, 1);
    }
    remap(cache, page, page);
    take_out(cache, partition, set, &ways[way]);
    ways[way] = *last;
    if (&ways[way] != last && cache->way_of && !is_large(cache, partition))
        cache->way_of[last->page_id] = (uint16_t)(way + 1);
    *last = (struct entry){0};
}
