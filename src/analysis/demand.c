#include "src/analysis/demand.h"

#include "src/analysis/demand/generators.h"
#include "src/analysis/demand/meter.h"
#include "src/workload/workload.h"

#include <stdlib.h>

enum {
    READ_REQUESTS = 4096,
    LOCALITY_SURVEY_REQUESTS = 1 << 18,
    /* Bounds on the steady part of a workload that has no end. */
    LEAST_STEADY_REQUESTS = 1 << 22,
    AMPLE_STEADY_REQUESTS = 1 << 28,
    MOST_STEADY_REQUESTS = 1 << 30,
};

struct reading {
    struct workload *workload;
    struct request_buffer buffer;
    struct meter **meters;
    size_t meter_count;
    struct locality locality;
    uint64_t position;
    bool has_ended;
};

/* Up to that position, or until so many iterations are done. */
static bool read_until(struct reading *reading, uint64_t position, uint64_t iterations,
                       struct error *err)
{
    struct request_buffer *buffer = &reading->buffer;
    while (!reading->has_ended && reading->position < position &&
           workload_iterations(reading->workload) < iterations) {
        struct request_totals totals;
        size_t wanted = MIN(position - reading->position, (uint64_t)READ_REQUESTS);
        buffer->count = 0;
        if (!workload_read(reading->workload, wanted, buffer, &totals, err))
            return false;
        struct locality part = locality_of(buffer->items, buffer->count);
        locality_add(&reading->locality, &part);
        for (size_t i = 0; i < reading->meter_count; i++)
            if (!meter_feed(reading->meters[i], buffer->items, buffer->count, &totals))
                return FAIL_MEMORY(err);
        reading->position += buffer->count;
        reading->has_ended = buffer->count < wanted;
    }
    return true;
}

static void start_steady_part(struct reading *reading)
{
    reading->locality = (struct locality){0};
    for (size_t i = 0; i < reading->meter_count; i++)
        meter_start_steady_part(reading->meters[i]);
}

/* The first warms the on-chip cache. Then they come in pairs, as PageRank's arrays trade places. */
static bool read_iterations(struct reading *reading, double *period, struct error *err)
{
    if (!read_until(reading, MOST_STEADY_REQUESTS, 1, err))
        return false;
    start_steady_part(reading);
    uint64_t start = reading->position, first = workload_iterations(reading->workload), done = 0;
    while (reading->position - start < LEAST_STEADY_REQUESTS) {
        done += 2;
        if (!read_until(reading, start + MOST_STEADY_REQUESTS, first + done, err))
            return false;
    }
    *period = (double)(reading->position - start) / (double)done;
    return true;
}

/* Twice the footprint's lines, in pairs of whole periods. */
static uint64_t steady_requests_for(const struct workload_traits *traits)
{
    uint64_t requests =
        MIN(MAX(2 * traits->footprint_bytes / LINE_BYTES, (uint64_t)LEAST_STEADY_REQUESTS),
            (uint64_t)AMPLE_STEADY_REQUESTS);
    if (traits->period_requests)
        requests = round_up(requests, 2 * traits->period_requests);
    return MIN(requests, (uint64_t)MOST_STEADY_REQUESTS);
}

static bool read_all(struct reading *reading, const struct workload_params *params,
                     const struct workload_traits *traits, double *period, struct error *err)
{
    if (params->type == WORKLOAD_GRAPH && params->algorithm != ALGORITHM_RANDOM_WALK)
        return read_iterations(reading, period, err);
    uint64_t steady = steady_requests_for(traits), warmup = traits->is_finite ? 0 : steady / 2;
    if (!read_until(reading, warmup, UINT64_MAX, err))
        return false;
    start_steady_part(reading);
    return read_until(reading, traits->is_finite ? UINT64_MAX : warmup + steady, UINT64_MAX, err);
}

static bool measure(struct reading *reading, const struct workload_params *params,
                    const struct workload_traits *traits, uint64_t seed, struct demand *demands,
                    size_t count, struct error *err)
{
    if (!(reading->meters = calloc(MAX(count, 1), sizeof(struct meter *))))
        return FAIL_MEMORY(err);
    reading->meter_count = count;
    double requests = traits->is_finite ? 0 : (double)steady_requests_for(traits);
    for (size_t i = 0; i < count; i++)
        if (!(reading->meters[i] = meter_create((uint64_t)demands[i].page_bytes, seed,
                                                (double)traits->footprint_bytes, requests)))
            return FAIL_MEMORY(err);
    double period = (double)traits->period_requests;
    if (!read_all(reading, params, traits, &period, err))
        return false;
    if (!reading->position)
        return FAIL_INPUT(err, params->origin, "the workload has no requests");
    for (size_t i = 0; i < count; i++) {
        if (!meter_finish(reading->meters[i], &demands[i]))
            return FAIL_MEMORY(err);
        if (!demands[i].class_count)
            return FAIL_INPUT(err, params->origin,
                              "no request went to the sample of pages that describes the workload; "
                              "change `run.seed`, or use `run.engine: simulate`");
        demands[i].period_requests = period;
        demands[i].length_requests = traits->is_finite ? (double)reading->position : 0;
    }
    return true;
}

static bool derive(struct reading *reading, const struct workload_params *params,
                   const struct workload_traits *traits, struct demand *demands, size_t count,
                   struct error *err)
{
    for (size_t i = 0; i < count; i++) {
        demands[i].instructions_per_request = traits->instructions_per_request;
        demands[i].period_requests = (double)traits->period_requests;
        if (!demand_from_parameters(params, &demands[i], err))
            return false;
    }
    return read_until(reading, LOCALITY_SURVEY_REQUESTS, UINT64_MAX, err);
}

static void note_changes(const struct workload_params *params, struct demand *demand)
{
    demand->drifts |= params->type == WORKLOAD_ZIPF && params->drift_requests;
    if (params->type != WORKLOAD_MIX)
        return;
    demand->has_phases |= params->phase_requests > 0;
    for (size_t i = 0; i < params->programs.count; i++)
        note_changes(&params->programs.items[i], demand);
}

bool demand_needs_pass(const struct workload_params *params)
{
    return !has_closed_form(params);
}

bool demand_build(const struct workload_params *params, uint64_t seed, const uint64_t *page_bytes,
                  size_t count, struct demand *demands, struct error *err)
{
    struct workload_traits traits;
    if (!workload_describe(params, &traits, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        memset(&demands[i], 0, offsetof(struct demand, reuse));
        demands[i].page_bytes = (double)page_bytes[i];
        note_changes(params, &demands[i]);
    }
    struct reading reading = {
        .workload = workload_open(params, (struct workload_seed){seed, 0}, NULL, err)};
    bool is_built =
        reading.workload &&
        (demand_needs_pass(params) ? measure(&reading, params, &traits, seed, demands, count, err)
                                   : derive(&reading, params, &traits, demands, count, err));
    for (size_t i = 0; i < count; i++)
        demands[i].locality = reading.locality;
    for (size_t i = 0; i < reading.meter_count; i++)
        meter_destroy(reading.meters[i]);
    free((void *)reading.meters);
    free(reading.buffer.items);
    workload_close(reading.workload);
    return is_built;
}
