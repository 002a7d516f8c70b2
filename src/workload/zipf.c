/* Independent runs of lines, in pages whose popularity follows Zipf's law.
 *
 * Under a set sample, runs are drawn only among the pages that it can see, at those pages' share
 * of the rate. Where a page is seen only in part, or holds a rank for only part of the epoch, the
 * requests that do not apply are then dropped. */
#include "src/formats/vector_clones.h"
#include "src/workload/run_shape.h"
#include "src/workload/zipf_sample.h"

#include <math.h>
#include <string.h>

enum {
    MIN_DRIFT_REQUESTS = 1000, /* An epoch's end cuts a run short, so it must be rare. */
    VOID = 2,                  /* A spare flag of a request, for one that is to be dropped. */
    LINE_STEP = 1 << REQUEST_FLAG_BITS,
    STORE_LINES = 32, /* Runs are written in pieces of this length, which may overshoot. */
    USE_LAYOUT = 0,
    USE_ORDER,
};

struct runs {
    size_t next, count;
    request firsts[ZIPF_BATCH];
    uint32_t lengths[ZIPF_BATCH];
    uint64_t kept_lines[ZIPF_BATCH]; /* Of each run's page; set only if the sample has them. */
};

struct zipf {
    double alpha, write_fraction, mpki, total_weight;
    uint64_t base_line;
    struct draws draws;
    struct zipf_layout layout;
    struct zipf_ranks ranks;
    struct run_shape shape;
    struct runs runs;

    uint64_t drift_requests, epoch, epoch_left;
    uint64_t epoch_drawn; /* Requests of all the runs drawn in this epoch. */

    bool is_sampled;
    struct zipf_sample sample;
    double share; /* Requests drawn for each of the whole stream. */
    double owed_requests, owed_writes;
};

static uint64_t page_count(const struct workload_params *params)
{
    return divide_up((uint64_t)params->footprint_bytes, BASE_PAGE_BYTES);
}

static bool describe(const struct workload_params *params, struct workload_traits *traits,
                     struct error *err)
{
    uint64_t pages = page_count(params), drift = (uint64_t)params->drift_requests;
    if (!pages || pages > UINT64_C(1) << ZIPF_MAX_RANK_BITS)
        return FAIL_INPUT(err, params->origin, "`workload.footprint` must be from 4KiB to 1TiB");
    if (!(params->run_lines >= 1 && params->run_lines <= BASE_PAGE_LINES))
        return FAIL_INPUT(err, params->origin, "`workload.run_lines` must be from 1 to 64");
    if (params->cluster_bytes < BASE_PAGE_BYTES ||
        !is_power_of_two((uint64_t)params->cluster_bytes))
        return FAIL_INPUT(err, params->origin,
                          "`workload.cluster` must be a power of two, 4KiB or more");
    if (drift && drift < MIN_DRIFT_REQUESTS)
        return FAIL_INPUT(err, params->origin,
                          "`workload.drift` is a number of requests: 0 for none, or %d or more",
                          MIN_DRIFT_REQUESTS);
    traits->extent_bytes = traits->footprint_bytes = pages * BASE_PAGE_BYTES;
    traits->has_writes = params->write_fraction > 0;
    traits->varies_by_replicate = true;
    /* Listing the pages again for each epoch must cost less than the requests that it saves. */
    traits->draws_sample = !drift || drift >= 8 * pages;
    if (traits->draws_sample) /* The most that a sample takes: at one in two. */
        traits->memory_bytes += pages / 2 * (drift ? 2 : 1) * sizeof(struct zipf_member);
    traits->setup_seconds = 1e-4;
    traits->seconds_per_request = (drift ? 11e-9 : 6e-9) / params->run_lines + 0.2e-9;
    traits->instructions_per_request = (1 - params->write_fraction) * 1000 / params->mpki;
    return true;
}

static bool enter_epoch(struct zipf *zipf, uint64_t epoch, struct error *err)
{
    zipf->epoch = epoch;
    zipf->epoch_left = zipf->drift_requests ? zipf->drift_requests : UINT64_MAX;
    zipf->epoch_drawn = 0;
    zipf->runs.next = zipf->runs.count = 0;
    zipf_layout_enter(&zipf->layout, epoch);
    if (!zipf->is_sampled)
        return true;
    struct zipf_sample *sample = &zipf->sample;
    if (!zipf_sample_list(sample, &zipf->layout, zipf->alpha, zipf->drift_requests > 0, err))
        return false;
    zipf->share = sample->weight / zipf->total_weight;
    if (sample->count)
        zipf_ranks_build(&zipf->ranks, zipf->alpha, sample->members, sample->count);
    return true;
}

static bool open_zipf(void *state, const struct workload_params *params,
                      const struct source_setting *setting, struct error *err)
{
    struct zipf *zipf = state;
    uint32_t pages = (uint32_t)page_count(params);
    zipf->alpha = params->alpha;
    zipf->write_fraction = params->write_fraction;
    zipf->mpki = params->mpki;
    zipf->base_line = setting->base_line;
    zipf->drift_requests = (uint64_t)params->drift_requests;
    zipf->draws.key = random_at(setting->seed.study, USE_ORDER, setting->seed.replicate).first;
    zipf->layout = zipf_layout_make(pages, (uint64_t)params->cluster_bytes / BASE_PAGE_BYTES,
                                    random_subkey(setting->seed.study, USE_LAYOUT));
    run_shape_build(&zipf->shape, params->run_lines, params->write_fraction);
    zipf->share = 1;
    if (setting->sample) {
        zipf->is_sampled = true;
        zipf->sample.rule = *setting->sample;
        zipf->sample.base_page = setting->base_line / BASE_PAGE_LINES;
        zipf->total_weight = zipf_total_weight(params->alpha, pages);
    } else {
        zipf_ranks_build(&zipf->ranks, params->alpha, NULL, pages);
    }
    return enter_epoch(zipf, 0, err);
}

/* Whether the page has traded its rank by the time of a run of this length, the next one. */
static bool has_traded(struct zipf *zipf, uint32_t page, uint32_t length)
{
    double epoch_requests = (double)zipf->drift_requests * zipf->share;
    double drawn = (double)(int64_t)zipf->epoch_drawn;
    zipf->epoch_drawn += length;
    return drawn >= zipf_layout_moment(&zipf->layout, page) * epoch_requests;
}

static void follow_trades(struct zipf *zipf, const uint32_t *pages)
{
    struct runs *runs = &zipf->runs;
    for (size_t i = 0; i < runs->count; i++) {
        uint64_t distance = (uint64_t)zipf_layout_partner(&zipf->layout, pages[i]) - pages[i];
        runs->firsts[i] +=
            distance * has_traded(zipf, pages[i], runs->lengths[i]) * BASE_PAGE_LINES * LINE_STEP;
    }
}

/* Marks the runs whose page does not have the drawn rank at their time. */
static void mark_void_runs(struct zipf *zipf, const uint32_t *chosen)
{
    struct runs *runs = &zipf->runs;
    for (size_t i = 0; i < runs->count; i++) {
        uint32_t label = zipf->sample.members[chosen[i]].label;
        bool is_later = label & AFTER_TRADE;
        runs->firsts[i] |=
            (request)(has_traded(zipf, label & ~AFTER_TRADE, runs->lengths[i]) != is_later) * VOID;
    }
}

static request *drop_void_requests(request *start, const request *end)
{
    request *to = start;
    for (const request *from = start; from < end; from++) {
        request r = *from;
        *to = r;
        to += !(r & VOID);
    }
    return to;
}

static void draw_runs(struct zipf *zipf)
{
    struct runs *runs = &zipf->runs;
    bool is_sampled = zipf->is_sampled;
    uint32_t chosen[ZIPF_BATCH], listed_pages[ZIPF_BATCH];
    uint32_t *pages = is_sampled ? listed_pages : chosen;
    size_t count = runs->count = zipf_ranks_draw(&zipf->ranks, &zipf->draws, chosen);
    runs->next = 0;
    if (is_sampled)
        for (size_t i = 0; i < count; i++)
            pages[i] = zipf->sample.members[chosen[i]].label & ~AFTER_TRADE;
    else
        zipf_layout_place(&zipf->layout, pages, count);
    draw_many(&zipf->draws, runs->firsts, count);
    run_shape_draw(&zipf->shape, pages, zipf->base_line, count, runs->firsts, runs->lengths);
    for (size_t i = 0; zipf->sample.kept_lines && i < count; i++)
        runs->kept_lines[i] = zipf->sample.kept_lines[chosen[i]];
    if (zipf->drift_requests && is_sampled)
        mark_void_runs(zipf, chosen);
    else if (zipf->drift_requests)
        follow_trades(zipf, pages);
}

/* Each of the three spellers turns runs into at most `count` requests at *to, moves *to on, and
 * returns how many requests of the runs it used. */
typedef size_t speller(struct runs *runs, size_t count, request **to);

static size_t spell_single_lines(struct runs *runs, size_t count, request **to)
{
    count = MIN(count, runs->count - runs->next);
    memcpy(*to, runs->firsts + runs->next, count * sizeof **to);
    runs->next += count;
    *to += count;
    return count;
}

/* Takes `length` lines off the front of the next run. */
static void shorten_run(struct runs *runs, size_t length)
{
    runs->firsts[runs->next] += length * LINE_STEP;
    runs->lengths[runs->next] -= (uint32_t)length;
    runs->next += !runs->lengths[runs->next];
}

VECTOR_CLONES static size_t spell_runs(struct runs *runs, size_t count, request **to)
{
    request *start = *to;
    size_t used = 0, next = runs->next, end = runs->count;
    for (; next < end && used < count; next++) {
        request first = runs->firsts[next], *piece = start + used;
        used += runs->lengths[next];
        do {
            for (size_t i = 0; i < STORE_LINES; i++)
                piece[i] = first + i * LINE_STEP;
            first += (request)STORE_LINES * LINE_STEP;
            piece += STORE_LINES;
        } while (piece < start + used);
    }
    runs->next = next;
    if (used > count) {
        runs->next--;
        shorten_run(runs, runs->lengths[runs->next] - (used - count));
        used = count;
    }
    *to += used;
    return used;
}

static size_t spell_kept_lines(struct runs *runs, size_t count, request **to)
{
    size_t used = 0;
    while (runs->next < runs->count && used < count) {
        request first = runs->firsts[runs->next];
        size_t length = MIN(runs->lengths[runs->next], count - used);
        uint64_t lines = runs->kept_lines[runs->next] >> request_line(first) % BASE_PAGE_LINES;
        for (lines &= UINT64_MAX >> (BASE_PAGE_LINES - length); lines; lines &= lines - 1)
            *(*to)++ = first + (request)__builtin_ctzll(lines) * LINE_STEP;
        shorten_run(runs, length);
        used += length;
    }
    return used;
}

/* Moves on by `count` requests of the whole stream, all in one epoch. */
static bool advance(struct zipf *zipf, size_t count, struct request_buffer *out, struct error *err)
{
    zipf->owed_requests += (double)count * zipf->share;
    size_t due = (size_t)zipf->owed_requests;
    zipf->owed_requests -= (double)due;
    if (!request_buffer_reserve(out, due + BASE_PAGE_LINES + STORE_LINES, err))
        return false;
    speller *spell = zipf->sample.kept_lines      ? spell_kept_lines
                     : zipf->shape.is_single_line ? spell_single_lines
                                                  : spell_runs;
    request *to = out->items + out->count;
    while (due) {
        if (zipf->runs.next == zipf->runs.count)
            draw_runs(zipf);
        due -= spell(&zipf->runs, due, &to);
    }
    if (zipf->drift_requests && zipf->is_sampled)
        to = drop_void_requests(out->items + out->count, to);
    out->count = (size_t)(to - out->items);
    return true;
}

static bool read_zipf(void *state, size_t count, struct request_buffer *out,
                      struct request_totals *totals, struct error *err)
{
    struct zipf *zipf = state;
    size_t start = out->count;
    for (size_t left = count; left;) {
        if (!zipf->epoch_left && !enter_epoch(zipf, zipf->epoch + 1, err))
            return false;
        size_t piece = MIN(left, zipf->epoch_left);
        if (!advance(zipf, piece, out, err))
            return false;
        zipf->epoch_left -= piece;
        left -= piece;
    }
    /* What was left out counts at its mean. */
    size_t kept = out->count - start;
    zipf->owed_writes += ((double)count - (double)kept) * zipf->write_fraction;
    if (kept && zipf->write_fraction > 0)
        zipf->owed_writes += (double)count_writes(out->items + start, kept);
    uint64_t writes = MIN(count, (uint64_t)fmax(zipf->owed_writes, 0));
    zipf->owed_writes -= (double)writes;
    add_requests(totals, count, writes, zipf->mpki);
    return true;
}

static void close_zipf(void *state)
{
    zipf_sample_release(&((struct zipf *)state)->sample);
}

const struct source_type zipf_source = {sizeof(struct zipf), describe,   open_zipf,
                                        read_zipf,           close_zipf, NULL};
