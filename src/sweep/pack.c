#include "src/sweep/pack.h"

#include <stdlib.h>

struct pack pack_make(const struct pack_plan *plan, const struct pack_context *context)
{
    return (struct pack){.plan = plan, .context = context, .running = plan->job_count};
}

static bool start_pace(struct pack *pack, const struct block *block, struct error *err)
{
    const struct simulation *simulation = pack->plan->jobs->simulation;
    if (!simulation->is_paced || block->span_count == 0)
        return true;
    if (!(pack->pace = malloc(sizeof *pack->pace)))
        return FAIL_MEMORY(err);
    struct point point = study_point(pack->context->study, simulation->first_point);
    *pack->pace = pace_start(&point);
    cache_set_pace(pack->cache, pace_when_cold(pack->pace, block->spans));
    return true;
}

static bool start(struct pack *pack, const struct block *block, struct error *err)
{
    const struct pack_plan *plan = pack->plan;
    pack->measurements = malloc(plan->job_count * sizeof *pack->measurements);
    if (!pack->measurements)
        return FAIL_MEMORY(err);
    for (size_t d = 0; d < plan->job_count; d++)
        measurement_start(&pack->measurements[d], plan->jobs[d].simulation);
    if (pack->context->results->has_timelines &&
        !(pack->histories = malloc(plan->job_count * sizeof *pack->histories)))
        return FAIL_MEMORY(err);
    for (size_t d = 0; pack->histories && d < plan->job_count; d++)
        measurement_start_history(plan->jobs[d].simulation, &pack->histories[d]);
    struct cache_design designs[PACK_DESIGNS];
    struct cache_setup setup = jobs_cache_setup(plan->jobs, plan->job_count, designs);
    setup.vector_path = pack->context->vector_path;
    pack->cache = cache_create(&setup, err);
    for (size_t d = 0; pack->cache && d < plan->job_count; d++)
        if (pack->measurements[d].phase == PHASE_WARMING)
            cache_attend(pack->cache, d, ATTENTION_WARMING);
    return pack->cache && start_pace(pack, block, err);
}

static bool look_back(struct pack *pack, struct measurement *measurement, struct error *err)
{
    struct counts *windows[MOST_WINDOWS];
    for (size_t i = 0; i < measurement->window_count; i++)
        windows[i] = &measurement->windows[i].counts;
    return cache_look_back(pack->cache, windows, measurement->window_count,
                           &measurement->blocks_placed, err);
}

static bool report(struct pack *pack, size_t design, struct error *err)
{
    struct measurement *measurement = &pack->measurements[design];
    const struct job *job = &pack->plan->jobs[design];
    if (cache_facts(&job->simulation->design).is_hindsight && !look_back(pack, measurement, err))
        return false;
    if (pack->histories)
        measurement_finish_history(measurement, &pack->histories[design]);
    struct replicate_result shared = measurement_describe(measurement, pack->pages_seen);
    for (size_t i = 0; i < job->simulation->point_count; i++) {
        size_t index = job->simulation->points[i];
        struct point_result *point_result = &pack->context->results->points[index];
        if (!point_result_lacks(point_result, job->replicate))
            continue;
        struct point point = study_point(pack->context->study, index);
        point_result->replicates[job->replicate] =
            measurement_evaluate(measurement, &shared, &point);
        point_result->replicates[job->replicate].state = REPLICATE_COMPUTED;
        if (pack->histories)
            point_result->histories[job->replicate] = pack->histories[design];
    }
    cache_attend(pack->cache, design, ATTENTION_NONE);
    pack->running--;
    struct keeper *keeper = pack->context->keeper;
    return !keeper || keeper->keep(keeper, pack->context->results, job->simulation->points,
                                   job->simulation->point_count, job->replicate, err);
}

static bool consume_span(struct pack *pack, const struct block *block, const struct span *span,
                         struct error *err)
{
    struct request_span requests = {block->requests + span->first,
                                    block->page_ids ? block->page_ids + span->first : NULL,
                                    span->count,
                                    span->page_id_limit,
                                    span->ids_follow_pages,
                                    span->whole};
    struct counts counts[PACK_DESIGNS];
    if (pack->measurements->phase == PHASE_MEASURING)
        cache_start_measuring(pack->cache);
    if (!cache_run(pack->cache, &requests, counts, err))
        return false;
    double seconds_per_request;
    if (pack->pace && pace_update(pack->pace, span, counts, &seconds_per_request))
        cache_set_pace(pack->cache, seconds_per_request);
    pack->pages_seen = span->pages_seen;
    for (size_t d = 0; d < pack->plan->job_count; d++) {
        struct measurement *measurement = &pack->measurements[d];
        enum phase before = measurement->phase;
        if (before == PHASE_DONE)
            continue;
        measurement_add(measurement, span, &counts[d]);
        if (pack->histories)
            history_add(&pack->histories[d],
                        (struct mark){span->end, counts_misses(&measurement->since_start)},
                        measurement->warmup);
        if (before == PHASE_WARMING && measurement->phase != before)
            cache_attend(pack->cache, d, ATTENTION_FULL);
        if (measurement->phase == PHASE_DONE && !report(pack, d, err))
            return false;
    }
    return true;
}

static bool end_with_trace(struct pack *pack, struct error *err)
{
    for (size_t d = 0; d < pack->plan->job_count; d++) {
        const struct measurement *measurement = &pack->measurements[d];
        const struct workload_entry *workload = measurement->simulation->workload;
        if (measurement->window_count == 0)
            return fail_within_warmup(workload, counts_requests(&measurement->since_start), err);
        if (measurement->phase != PHASE_DONE && !report(pack, d, err))
            return false;
    }
    return true;
}

bool pack_consume(struct pack *pack, const struct block *block, struct error *err)
{
    if (!pack->cache && !start(pack, block, err))
        return false;
    for (size_t i = 0; i < block->span_count && pack->running; i++)
        if (!consume_span(pack, block, &block->spans[i], err))
            return false;
    if (block->is_last && pack->running && !end_with_trace(pack, err))
        return false;
    if (!pack->running)
        pack_release(pack);
    return true;
}

void pack_release(struct pack *pack)
{
    cache_destroy(pack->cache);
    free(pack->measurements);
    free(pack->histories);
    free(pack->pace);
    pack->histories = NULL;
    pack->pace = NULL;
    pack->cache = NULL;
    pack->measurements = NULL;
}
