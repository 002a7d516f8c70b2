/* Banshee as a scheme: the refreshes through which any of its kernels is driven. */
#include "models/cache/banshee/facts.h"
#include "models/cache/banshee/kernel.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct controller_rates {
    struct miss_tally tallies[PACK_DESIGNS];
    double sample_rates[PACK_DESIGNS];
};

struct banshee {
    struct banshee_pack pack;
    const struct banshee_kernel *kernel;
    void *kernel_state;
    struct controller_rates *rates;

    uint64_t requests, next_refresh;   /* Simulated ones. */
    double unrefreshed_whole_requests; /* What those since the last refresh stand for. */
};

static const struct banshee_kernel *kernel_of(const struct cache_setup *setup)
{
    const struct cache_design *design = setup->designs;
    bool has_options = design->policy == POLICY_DUEL || design->footprint_fills ||
                       design->large_ways != 0 || design->balance;
    return has_options || setup->kernel == KERNEL_REFERENCE ? &banshee_plain_kernel
                                                            : &banshee_tuned_kernel;
}

static void resolve_all(const struct cache_setup *setup, struct banshee_model *models)
{
    for (size_t d = 0; d < setup->design_count; d++)
        models[d] = banshee_resolve(&setup->designs[d], &setup->sample);
}

static struct cache_cost banshee_cost(const struct cache_setup *setup)
{
    struct banshee_model models[PACK_DESIGNS];
    resolve_all(setup, models);
    struct cache_cost cost = kernel_of(setup)->cost(models, setup);
    cost.bytes += sizeof(struct banshee);
    return cost;
}

/* Takes in the misses since the last refresh, and draws the samples up to the next. */
static void refresh_rates(struct banshee *banshee)
{
    struct banshee_pack *pack = &banshee->pack;
    double one_in = pack->models->one_in;
    float highest_bound = 0;
    for (size_t c = 0; c < pack->models->controllers; c++) {
        struct controller_step *step = &pack->controllers[c];
        struct controller_rates *rates = &banshee->rates[c];
        double requests = one_in > 1 ? banshee->unrefreshed_whole_requests : step->requests;
        for (size_t d = 0; d < pack->design_count; d++) {
            if (banshee->pack.retired >> d & 1)
                continue;
            rates->sample_rates[d] = miss_tally_refresh(&rates->tallies[d], &pack->models[d],
                                                        requests, one_in * step->misses[d]);
            step->level_bounds[d] = sample_level_bound(rates->sample_rates[d]);
            if (pack->models[d].is_partitioned)
                step->large_level_bounds[d] = sample_level_bound(
                    miss_tally_sample_rate(&rates->tallies[d], &pack->large_models[d]));
            highest_bound =
                MAX(highest_bound, MAX(step->level_bounds[d], step->large_level_bounds[d]));
        }
        memset(step->misses, 0, sizeof step->misses);
        step->requests = 0;
    }
    if (banshee->requests % STEP_REQUESTS == 0 || highest_bound > pack->plan.level_bound)
        sample_plan_draw(&pack->plan, pack->seed, banshee->requests / STEP_REQUESTS, highest_bound);
    banshee->next_refresh = banshee->requests + refresh_interval(banshee->requests);
    banshee->unrefreshed_whole_requests = 0;
}

static void banshee_destroy(void *state)
{
    struct banshee *banshee = state;
    if (banshee && banshee->kernel_state)
        banshee->kernel->destroy(banshee->kernel_state);
    if (banshee) {
        free(banshee->pack.controllers);
        free(banshee->rates);
    }
    free(banshee);
}

static bool banshee_init(struct banshee *banshee, const struct cache_setup *setup)
{
    struct banshee_pack *pack = &banshee->pack;
    resolve_all(setup, pack->models);
    for (size_t d = 0; d < setup->design_count; d++) {
        struct cache_design large = banshee_large_side(&setup->designs[d]);
        if (pack->models[d].is_partitioned)
            pack->large_models[d] = banshee_resolve(&large, &setup->sample);
    }
    pack->design_count = setup->design_count;
    pack->seed = setup->seed;
    assert(pack->models->controllers > 0);
    pack->controllers = calloc(pack->models->controllers, sizeof *pack->controllers);
    banshee->rates = calloc(pack->models->controllers, sizeof *banshee->rates);
    banshee->kernel = kernel_of(setup);
    banshee->kernel_state = banshee->kernel->create(pack, setup);
    return pack->controllers && banshee->rates && banshee->kernel_state;
}

static void *banshee_create(const struct cache_setup *setup, struct error *err)
{
    struct banshee *banshee = calloc(1, sizeof *banshee);
    if (!banshee || !banshee_init(banshee, setup)) {
        banshee_destroy(banshee);
        FAIL_MEMORY(err);
        return NULL;
    }
    refresh_rates(banshee);
    return banshee;
}

/* A set sample holds more or fewer requests than its share, by the hot pages that it has or lacks.
 * The difference is hits, whose counter accesses follow from the sample rate. */
static void stand_for_whole(struct banshee *banshee, size_t requests, double whole_requests,
                            struct counts *counts)
{
    const struct banshee_model *model = banshee->pack.models;
    banshee->unrefreshed_whole_requests += whole_requests;
    if (model->one_in == 1 || model->policy != POLICY_FBR)
        return;
    double missing_hits = whole_requests / model->one_in - (double)requests;
    for (size_t d = 0; d < banshee->pack.design_count; d++) {
        double accesses = missing_hits * banshee->rates->sample_rates[d];
        counts[d].of[COUNT_COUNTER_ACCESSES] += accesses;
        counts[d].of[COUNT_COUNTER_WRITES] += accesses;
    }
}

static void take_events(struct banshee_events *events, struct counts *counts)
{
    double *count = counts->of;
    count[COUNT_READ_MISSES] += (double)events->read_misses;
    count[COUNT_WRITE_MISSES] += (double)events->write_misses;
    count[COUNT_FILLS] += (double)events->fills;
    count[COUNT_CLEAN_EVICTIONS] += (double)(events->evictions - events->dirty_evictions);
    count[COUNT_DIRTY_EVICTIONS] += (double)events->dirty_evictions;
    count[COUNT_COUNTER_ACCESSES] += (double)events->counter_accesses;
    count[COUNT_COUNTER_WRITES] += (double)(events->counter_accesses - events->unchanged_counters);
    count[COUNT_TAG_PROBES] += (double)events->tag_probes;
    count[COUNT_TAG_BUFFER_FLUSHES] += events->flushes;
    count[COUNT_USED_LINES] += (double)events->used_groups * FOOTPRINT_GROUP_LINES;
    count[COUNT_DIRTY_LINES] += (double)events->dirty_groups * FOOTPRINT_GROUP_LINES;
    count[COUNT_LARGE_FILLS] += (double)events->large_fills;
    count[COUNT_LARGE_DIRTY_EVICTIONS] += (double)events->large_dirty_evictions;
    *events = (struct banshee_events){.last_evicted_page = events->last_evicted_page};
}

uint64_t banshee_last_evicted_page(const void *state)
{
    return ((const struct banshee *)state)->pack.events->last_evicted_page;
}

static bool banshee_run(void *state, const struct request_span *span, struct counts *counts,
                        struct error *err)
{
    struct banshee *banshee = state;
    const struct banshee_kernel *kernel = banshee->kernel;
    if (!kernel->prepare(banshee->kernel_state, span))
        return FAIL_MEMORY(err);
    double whole_requests = (double)(span->whole.reads + span->whole.writes);
    if (span->count == 0)
        stand_for_whole(banshee, 0, whole_requests, counts);
    for (size_t done = 0; done < span->count;) {
        size_t left = span->count - done,
               count = MIN(left, banshee->next_refresh - banshee->requests);
        struct stretch stretch = {span->requests + done, span->page_ids + done, count, left,
                                  banshee->requests % STEP_REQUESTS};
        kernel->run(banshee->kernel_state, &stretch);
        stand_for_whole(banshee, count, whole_requests * (double)count / (double)span->count,
                        counts);
        done += count;
        banshee->requests += count;
        if (banshee->requests == banshee->next_refresh)
            refresh_rates(banshee);
    }
    for (size_t d = 0; d < banshee->pack.design_count; d++)
        take_events(&banshee->pack.events[d], &counts[d]);
    return true;
}

static void banshee_attend(void *state, size_t design, enum attention attention)
{
    struct banshee *banshee = state;

    banshee->kernel->count_probes(banshee->kernel_state, design, attention == ATTENTION_FULL);
    if (attention != ATTENTION_NONE)
        return;
    banshee->pack.retired |= UINT64_C(1) << design;
    for (size_t c = 0; c < banshee->pack.models->controllers; c++)
        banshee->pack.controllers[c].level_bounds[design] = 0;
}

static void banshee_switch_off(void *state, size_t design, double share, struct counts *counts)
{
    struct banshee *banshee = state;
    banshee->kernel->switch_off(banshee->kernel_state, design, share);
    take_events(&banshee->pack.events[design], counts);
}

const struct scheme banshee_scheme = {
    .traffic = banshee_traffic,
    .run = banshee_run,
    .facts = banshee_facts,
    .settling_requests = banshee_settling_requests,
    .cost = banshee_cost,
    .create = banshee_create,
    .attend = banshee_attend,
    .switch_off = banshee_switch_off,
    .destroy = banshee_destroy,
};
