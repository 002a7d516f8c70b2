#include "src/sweep/view.h"

#include <stdlib.h>

bool view_init(struct view *view, const struct job *job, struct error *err)
{
    const struct set_sample *sample = &job->sample;
    view->sample = *sample;
    view->timeline = job->simulation->timeline;
    view->numbers_pages = job->id_page_bytes != 0;
    if (view->numbers_pages)
        view->numbers = page_numbers_start(sample, job->simulation->workload->traits.extent_bytes,
                                           job->id_page_bytes);
    if (sample->one_in == 1)
        return true;
    view->is_kept = calloc(sample->period_units + sample->one_in, 1);
    if (!view->is_kept)
        return FAIL_MEMORY(err);
    for (uint64_t group = 0; group < set_sample_groups(sample); group++)
        view->is_kept[set_sample_choice(sample, group)] = true;
    return true;
}

/* As set_sample_compact, with a table for its test, and shifts for its divisions where they will
 * do. */
static size_t keep_sample(const struct view *view, const request *requests, size_t count,
                          request *kept)
{
    const struct set_sample *sample = &view->sample;
    const uint8_t *is_kept = view->is_kept;
    unsigned shift = request_page_shift(sample->unit_bytes),
             group_bits = floor_log2(sample->one_in);
    uint64_t period = sample->period_units, within_unit = (UINT64_C(1) << shift) - 1;
    bool shifts_do = is_power_of_two(period) && is_power_of_two(sample->one_in);
    uint64_t groups = set_sample_groups(sample);
    size_t kept_count = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t unit = requests[i] >> shift;
        kept[kept_count] = requests[i];
        kept_count += is_kept[shifts_do ? unit & (period - 1) : unit % period];
    }
    for (size_t i = 0; i < kept_count; i++) {
        uint64_t unit = kept[i] >> shift;
        uint64_t compact =
            shifts_do ? unit >> group_bits
                      : unit / period * groups + quotient_of(unit % period, sample->one_in);
        kept[i] = compact << shift | (kept[i] & within_unit);
    }
    return kept_count;
}

static bool take_sample(const struct view *view, const struct block *source, struct block *block,
                        struct error *err)
{
    struct request_buffer *buffer = &block->own_requests;
    uint64_t span_requests = timeline_span_requests(view->sample.one_in);
    uint64_t open_until = 0;
    buffer->count = block->span_count = 0;
    for (const struct span *part = source->spans; part < source->spans + source->span_count;
         part++) {
        if (part->end > open_until) {
            open_until = timeline_span_end(&view->timeline, part->end - 1, span_requests);
            block->spans[block->span_count++] = (struct span){.first = buffer->count};
        }
        if (!request_buffer_reserve(buffer, part->count + 1, err))
            return false;
        if (part->count)
            buffer->count += keep_sample(view, source->requests + part->first, part->count,
                                         buffer->items + buffer->count);
        struct span *span = &block->spans[block->span_count - 1];
        span->count = buffer->count - span->first;
        span->end = part->end;
        span->whole.reads += part->whole.reads;
        span->whole.writes += part->whole.writes;
        span->whole.instructions += part->whole.instructions;
        locality_add(&span->locality, &part->locality);
    }
    block->requests = buffer->items;
    return true;
}

static bool number_pages(struct view *view, struct block *block, struct error *err)
{
    const struct span *last = &block->spans[block->span_count - 1];
    size_t count = last->first + last->count + 1;
    if (count > block->page_id_capacity) {
        free(block->page_ids);
        block->page_id_capacity = count + count / 8;
        if (!(block->page_ids = malloc(block->page_id_capacity * sizeof *block->page_ids)))
            return FAIL_MEMORY(err);
    }
    for (struct span *span = block->spans; span <= last; span++) {
        if (!page_numbers_assign(&view->numbers, block->requests + span->first, span->count,
                                 block->page_ids + span->first, err))
            return false;
        span->page_id_limit = view->numbers.limit;
        span->ids_follow_pages = !view->numbers.slots;
        span->pages_seen = view->numbers.pages_seen;
    }
    return true;
}

bool view_derive(struct view *view, const struct block *source, struct block *block,
                 struct error *err)
{
    block->is_last = source->is_last;
    if (view->sample.one_in == 1) {
        block->requests = source->requests;
        block->span_count = source->span_count;
        for (size_t i = 0; i < source->span_count; i++)
            block->spans[i] = source->spans[i];
    } else if (!take_sample(view, source, block, err)) {
        return false;
    }
    return !view->numbers_pages || block->span_count == 0 || number_pages(view, block, err);
}

void view_release(struct view *view)
{
    for (size_t i = 0; i < RING_BLOCKS; i++) {
        free(view->blocks[i].own_requests.items);
        free(view->blocks[i].page_ids);
    }
    free(view->is_kept);
    page_numbers_release(&view->numbers);
}
