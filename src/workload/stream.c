/* Equal arrays swept in step, lap after lap. A step reads a line of each array, then writes back
 * those of the written ones, which are the last. */
#include "src/workload/source.h"
#include "src/workload/stream_geometry.h"

#include <inttypes.h>
#include <stdlib.h>

/* Added to a staggered distance between arrays, to part them in small caches too: an odd number of
 * pages, and more than a DRAM row. */
enum { ARRAY_SKEW_BYTES = 17 * BASE_PAGE_BYTES };

/* Steps, counted over all laps, at which an array is in one kept unit. */
struct stretch {
    uint64_t from, to;
};

struct stream {
    struct stream_geometry is;
    uint64_t base_byte, position;
    double mpki;
    struct set_sample sample;
    struct stretch *stretches; /* Each array's next; NULL without a sample. */
    request *pattern;          /* The requests of a step, as they are at the start of a lap. */
};

struct stream_geometry stream_geometry_of(const struct workload_params *params)
{
    struct stream_geometry is = {.arrays = (uint64_t)params->arrays,
                                 .written = (uint64_t)params->written_arrays};
    /* The on-chip cache merges shorter strides into one request a line. */
    is.stride_bytes = (uint64_t)MAX(params->stride_bytes, LINE_BYTES);
    is.array_bytes = (uint64_t)params->footprint_bytes / is.arrays / LINE_BYTES * LINE_BYTES;
    is.spacing_bytes = staggered_bytes(is.array_bytes) + ARRAY_SKEW_BYTES;
    is.lap_steps = divide_up(is.array_bytes, is.stride_bytes);
    return is;
}

static bool describe(const struct workload_params *params, struct workload_traits *traits,
                     struct error *err)
{
    if (params->written_arrays > params->arrays)
        return FAIL_INPUT(err, params->origin,
                          "`workload.written_arrays` is %" PRId64 ", but `workload.arrays`, which "
                          "includes them, is %" PRId64,
                          params->written_arrays, params->arrays);
    struct stream_geometry is = stream_geometry_of(params);
    if (is.array_bytes < is.stride_bytes)
        return FAIL_INPUT(err, params->origin,
                          "each array is shorter than one stride; raise `workload.footprint`, or "
                          "lower `workload.arrays` or `workload.stride`");
    traits->extent_bytes = (is.arrays - 1) * is.spacing_bytes + is.array_bytes;
    traits->footprint_bytes = is.arrays * is.lap_steps * MIN(is.stride_bytes, BASE_PAGE_BYTES);
    traits->period_requests = is.lap_steps * (is.arrays + is.written);
    traits->has_writes = is.written > 0;
    traits->draws_sample = true;
    traits->seconds_per_request = 0.5e-9;
    traits->instructions_per_request =
        (double)is.arrays / (double)(is.arrays + is.written) * 1000 / params->mpki;
    return true;
}

static uint64_t array_start(const struct stream *stream, uint64_t array)
{
    return stream->base_byte + array * stream->is.spacing_bytes;
}

static bool is_kept_at(const struct stream *stream, uint64_t array, uint64_t step)
{
    return !stream->stretches ||
           (stream->stretches[array].from <= step && step < stream->stretches[array].to);
}

/* Lists the requests of the arrays that are kept at this step, and returns how many there are. */
static size_t set_pattern(struct stream *stream, uint64_t step)
{
    const struct stream_geometry *is = &stream->is;
    size_t width = 0;
    for (uint64_t slot = 0; slot < is->arrays + is->written; slot++) {
        bool is_write = slot >= is->arrays;
        uint64_t array = is_write ? slot - is->written : slot;
        if (is_kept_at(stream, array, step))
            stream->pattern[width++] =
                request_make(array_start(stream, array) / LINE_BYTES, is_write);
    }
    return width;
}

static bool open_stream(void *state, const struct workload_params *params,
                        const struct source_setting *setting, struct error *err)
{
    struct stream *stream = state;
    stream->is = stream_geometry_of(params);
    stream->base_byte = setting->base_line * LINE_BYTES;
    stream->mpki = params->mpki;
    stream->pattern = calloc(stream->is.arrays + stream->is.written, sizeof *stream->pattern);
    if (!stream->pattern)
        return FAIL_MEMORY(err);
    set_pattern(stream, 0);
    if (!setting->sample)
        return true;
    stream->sample = *setting->sample;
    stream->stretches = calloc(stream->is.arrays, sizeof *stream->stretches);
    return stream->stretches || FAIL_MEMORY(err);
}

/* Appends the first `width` requests of the pattern for each of these steps. */
static void spell_steps(const struct stream *stream, const request *pattern, size_t width,
                        uint64_t from, uint64_t to, struct request_buffer *out)
{
    uint64_t stride = stream->is.stride_bytes, lap_steps = stream->is.lap_steps;
    for (uint64_t steps; from < to; from += steps) {
        uint64_t first = from % lap_steps;
        steps = MIN(to - from, lap_steps - first);
        for (size_t slot = 0; slot < width; slot++) {
            request start = pattern[slot], *column = out->items + out->count + slot;
            for (uint64_t i = 0; i < steps; i++)
                column[i * width] = start + request_make((first + i) * stride / LINE_BYTES, false);
        }
        out->count += steps * width;
    }
}

static bool read_everything(const struct stream *stream, size_t count, struct request_buffer *out,
                            struct error *err)
{
    enum { BLOCK_REQUESTS = 2048 }; /* Written column by column, so it must stay in the L1. */
    if (!request_buffer_reserve(out, count, err))
        return false;
    uint64_t width = stream->is.arrays + stream->is.written, end = stream->position + count;
    for (uint64_t at = stream->position; at < end;) {
        uint64_t step = at / width, slot = at % width, slots = MIN(width - slot, end - at);
        uint64_t steps = slots < width ? 1 : MIN((end - at) / width, BLOCK_REQUESTS / width + 1);
        spell_steps(stream, stream->pattern + slot, slots, step, step + steps, out);
        at += steps * slots;
    }
    return true;
}

/* The array's first stretch from this step on; an empty one at the lap's end if it has no more. */
static struct stretch find_stretch(const struct stream *stream, uint64_t array, uint64_t step)
{
    const struct stream_geometry *is = &stream->is;
    uint64_t unit_bytes = stream->sample.unit_bytes, start = array_start(stream, array);
    uint64_t index = step % is->lap_steps, lap_start = step - index;
    uint64_t unit_limit = divide_up(start + is->array_bytes, unit_bytes);
    while (index < is->lap_steps) {
        uint64_t here = (start + index * is->stride_bytes) / unit_bytes;
        uint64_t unit = next_kept_unit(&stream->sample, here, unit_limit);
        if (unit > here)
            index = divide_up(unit * unit_bytes - start, is->stride_bytes);
        uint64_t end = divide_up((unit + 1) * unit_bytes - start, is->stride_bytes);
        if (index < MIN(end, is->lap_steps))
            return (struct stretch){lap_start + index, lap_start + MIN(end, is->lap_steps)};
    }
    return (struct stretch){lap_start + is->lap_steps, lap_start + is->lap_steps};
}

/* Gives whole steps: those that end within these requests. */
static bool read_sample(struct stream *stream, size_t count, struct request_buffer *out,
                        struct error *err)
{
    uint64_t all_slots = stream->is.arrays + stream->is.written;
    uint64_t end = (stream->position + count) / all_slots;
    for (uint64_t step = stream->position / all_slots, change; step < end; step = change) {
        change = end;
        for (uint64_t array = 0; array < stream->is.arrays; array++) {
            struct stretch *stretch = &stream->stretches[array];
            if (stretch->to <= step)
                *stretch = find_stretch(stream, array, step);
            change = MIN(change, stretch->from > step ? stretch->from : stretch->to);
        }
        size_t width = set_pattern(stream, step);
        if (!request_buffer_reserve(out, width * (change - step), err))
            return false;
        if (width)
            spell_steps(stream, stream->pattern, width, step, change, out);
    }
    return true;
}

static uint64_t writes_before(const struct stream_geometry *is, uint64_t position)
{
    uint64_t width = is->arrays + is->written, slot = position % width;
    return position / width * is->written + (slot > is->arrays ? slot - is->arrays : 0);
}

static bool read_stream(void *state, size_t count, struct request_buffer *out,
                        struct request_totals *totals, struct error *err)
{
    struct stream *stream = state;
    if (!(stream->stretches ? read_sample(stream, count, out, err)
                            : read_everything(stream, count, out, err)))
        return false;
    uint64_t earlier_writes = writes_before(&stream->is, stream->position);
    stream->position += count;
    add_requests(totals, count, writes_before(&stream->is, stream->position) - earlier_writes,
                 stream->mpki);
    return true;
}

static void close_stream(void *state)
{
    struct stream *stream = state;
    free(stream->stretches);
    free(stream->pattern);
}

const struct source_type stream_source = {sizeof(struct stream), describe,     open_stream,
                                          read_stream,           close_stream, NULL};
