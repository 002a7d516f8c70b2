#include "src/workload/source.h"

#include "src/formats/vector_clones.h"
#include "src/workload/large_pages.h"

#include <stdlib.h>

static const struct source_type *const source_types[] = {
    [WORKLOAD_ZIPF] = &zipf_source,     [WORKLOAD_TRACE] = &trace_source,
    [WORKLOAD_STREAM] = &stream_source, [WORKLOAD_GRAPH] = &graph_source,
    [WORKLOAD_MIX] = &mix_source,       [WORKLOAD_PROFILE] = &profile_source,
};

struct workload {
    const struct source_type *type;
    void *state;
    double large_page_share;
    uint64_t layout_seed;
};

bool workload_describe(const struct workload_params *params, struct workload_traits *traits,
                       struct error *err)
{
    const struct source_type *type = source_types[params->type];
    *traits = (struct workload_traits){.memory_bytes = type->state_bytes};
    return type->describe(params, traits, err);
}

bool request_buffer_reserve(struct request_buffer *buffer, size_t extra, struct error *err)
{
    if (extra <= buffer->capacity - buffer->count)
        return true;
    size_t capacity = MAX(buffer->count + extra, buffer->capacity + buffer->capacity / 2);
    request *items = capacity < extra ? NULL : reallocarray(buffer->items, capacity, sizeof *items);
    if (!items)
        return FAIL_MEMORY(err);
    buffer->items = items;
    buffer->capacity = capacity;
    return true;
}

uint64_t next_kept_unit(const struct set_sample *sample, uint64_t unit, uint64_t limit)
{
    uint64_t start = unit - unit % sample->period_units;
    uint64_t group = (unit - start) / sample->one_in;
    while (start < limit) {
        uint64_t place = set_sample_choice(sample, group);
        if (place < sample->period_units && start + place >= unit)
            return start + place;
        if (++group * sample->one_in >= sample->period_units) {
            start += sample->period_units;
            group = 0;
        }
    }
    return limit;
}

struct workload *workload_open_with(const struct workload_params *params,
                                    const struct source_setting *setting, struct error *err)
{
    const struct source_type *type = source_types[params->type];
    struct workload *workload = malloc(sizeof *workload);
    void *state = calloc(1, type->state_bytes);
    if (!workload || !state) {
        free(workload);
        free(state);
        (void)FAIL_MEMORY(err);
        return NULL;
    }
    *workload = (struct workload){type, state, params->large_page_share, setting->seed.study};
    if (type->open(state, params, setting, err))
        return workload;
    workload_close(workload);
    return NULL;
}

struct workload *workload_open(const struct workload_params *params, struct workload_seed seed,
                               const struct set_sample *sample, struct error *err)
{
    struct workload_traits traits;
    if (!workload_describe(params, &traits, err))
        return NULL;
    struct source_setting setting = {seed, sample && sample->one_in > 1 ? sample : NULL, 0};
    if (setting.sample && !traits.draws_sample) {
        (void)FAIL_INPUT(err, params->origin, "this workload cannot draw a sample of the sets");
        return NULL;
    }
    return workload_open_with(params, &setting, err);
}

bool workload_read(struct workload *workload, size_t count, struct request_buffer *out,
                   struct request_totals *totals, struct error *err)
{
    *totals = (struct request_totals){0};
    size_t first = out->count;
    if (!workload->type->read(workload->state, count, out, totals, err))
        return false;
    if (workload->large_page_share > 0 && out->count > first)
        mark_large_pages(out->items + first, out->count - first, workload->large_page_share,
                         workload->layout_seed);
    return true;
}

uint64_t workload_iterations(const struct workload *workload)
{
    return workload->type->iterations ? workload->type->iterations(workload->state) : 0;
}

void workload_close(struct workload *workload)
{
    if (!workload)
        return;
    workload->type->close(workload->state);
    free(workload->state);
    free(workload);
}

VECTOR_CLONES static uint64_t sum_write_flags(const request *requests, size_t count)
{
    uint64_t writes = 0;
    for (size_t i = 0; i < count; i++)
        writes += requests[i] & REQUEST_WRITE;
    return writes;
}

uint64_t count_writes(const request *requests, size_t count)
{
    return sum_write_flags(requests, count);
}
