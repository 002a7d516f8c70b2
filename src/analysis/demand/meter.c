#include "src/analysis/demand/meter.h"

#include "models/cache/design.h"
#include "src/analysis/demand/page_history.h"
#include "src/analysis/demand/scatter.h"
#include "src/formats/vector_clones.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_PAGES = 1 << 15,
    /* A long pass is thinned for speed too, towards so many requests, down to so many pages. */
    AMPLE_REQUESTS = 1 << 23,
    LEAST_PAGES = 512,
    RESIDUES = 1 << SAMPLED_TOGETHER_BITS,
    MOST_ONE_IN = RESIDUES / 16,
    FOLLOWED_GROUPS = 16, /* Of a larger page, one in each sixteenth. */
    /* A page's marks: when each group was last used and written, and the page last written. */
    WRITTEN_GROUP_MARKS = FOLLOWED_GROUPS,
    WRITTEN_MARK = 2 * FOLLOWED_GROUPS,
    MARKS,
};

struct page_stays {
    uint32_t span_starts[SPAN_SCALES], mark_ticks[MARKS];
    uint8_t levels[MARKS]; /* The bin of the longest reuse distance since the mark. */
};

/* Since the last window ended or the sample was thinned, in sampled events. */
struct tally {
    uint64_t by_distance[STAY_EVENTS][REUSE_BINS];
    uint32_t by_span[STAY_EVENTS][SPAN_SCALES];
    uint64_t read_gaps[REUSE_BINS], write_lags[REUSE_BINS];
};

struct meter {
    struct page_sample sample;
    double weight;
    bool keeps[RESIDUES]; /* The sample, by the low bits of the page. */
    unsigned group_bits, unfollowed_bits;
    struct recency recency;
    struct page_history *histories; /* In the order of the recency's pages, like the next. */
    struct page_stays *stays;
    size_t capacity;

    uint64_t time, steady_start, window_requests, window_start, last_look;
    bool is_steady;
    struct tally tally;
    struct scatter scatter;
    double read_gaps[REUSE_BINS], write_lags[REUSE_BINS];
    struct reuse_profile reuse; /* The window after its last is the one under way. */
};

static void weigh_sample(struct meter *meter)
{
    uint64_t kept = 0;
    for (uint64_t page = 0; page < RESIDUES; page++)
        kept += meter->keeps[page] = page_sample_keeps(&meter->sample, page << meter->sample.shift);
    meter->weight = RESIDUES / (double)MAX(kept, 1);
}

struct meter *meter_create(uint64_t page_bytes, uint64_t seed, double footprint_bytes,
                           double requests)
{
    struct meter *meter = calloc(1, sizeof *meter);
    if (!meter)
        return NULL;
    uint64_t one_in = 1;
    double pages = footprint_bytes / (double)page_bytes;
    while (one_in < MOST_ONE_IN && requests > AMPLE_REQUESTS * (double)one_in &&
           pages >= 2 * LEAST_PAGES * (double)one_in)
        one_in *= 2;
    meter->sample = page_sample_make(one_in, page_bytes, seed);
    meter->sample.shift = request_page_shift(page_bytes);
    meter->sample.ignored_bits = UINT64_MAX << SAMPLED_TOGETHER_BITS;
    weigh_sample(meter);
    meter->group_bits = floor_log2(MAX(page_bytes / LINE_BYTES / FOOTPRINT_GROUP_LINES, 1));
    meter->unfollowed_bits =
        meter->group_bits - MIN(meter->group_bits, floor_log2(FOLLOWED_GROUPS));
    meter->recency = recency_start(page_bytes, page_bytes);
    return meter;
}

VECTOR_CLONES static void renew_spans(uint32_t *restrict starts, uint32_t tick,
                                      uint32_t *restrict opened)
{
    for (uint32_t scale = 0; scale < SPAN_SCALES; scale++) {
        uint32_t has_ended = (tick - starts[scale]) >> scale != 0;
        opened[scale] += has_ended;
        starts[scale] = has_ended ? tick : starts[scale];
    }
}

VECTOR_CLONES static void count_newer_spans(const uint32_t *restrict starts, uint32_t tick,
                                            uint32_t age, uint32_t *restrict events)
{
    for (size_t scale = 0; scale < SPAN_SCALES; scale++)
        events[scale] += tick - starts[scale] < age;
}

static void set_mark(struct tally *tally, struct page_stays *stays, size_t mark,
                     enum stay_event event, uint32_t tick)
{
    uint32_t age = stays->levels[mark] == NEVER_BIN ? UINT32_MAX : tick - stays->mark_ticks[mark];
    tally->by_distance[event][stays->levels[mark]]++;
    if (age)
        count_newer_spans(stays->span_starts, tick, age, tally->by_span[event]);
    stays->levels[mark] = 0;
    stays->mark_ticks[mark] = tick;
}

static uint32_t tick_at(uint64_t time)
{
    return (uint32_t)(time >> SPAN_TICK_BITS);
}

static enum stay_event opening_by(request r)
{
    return request_is_write(r) ? STAY_OPENED_BY_WRITE : STAY_OPENED_BY_READ;
}

static void note_return(struct meter *meter, struct page_stays *stays, enum stay_event opening,
                        uint32_t tick, uint64_t distance)
{
    struct tally *tally = &meter->tally;
    uint8_t bin = NEVER_BIN;
    if (distance == FIRST_USE) {
        for (size_t scale = 0; scale < SPAN_SCALES; scale++) {
            stays->span_starts[scale] = tick;
            tally->by_span[opening][scale]++;
        }
    } else {
        bin = (uint8_t)reuse_bin((uint64_t)((double)(int64_t)distance * meter->weight));
        renew_spans(stays->span_starts, tick, tally->by_span[opening]);
    }
    tally->by_distance[opening][bin]++;
    if (bin)
        for (size_t mark = 0; mark < MARKS; mark++)
            stays->levels[mark] = MAX(stays->levels[mark], bin);
}

static inline void note_use(struct meter *meter, struct page_stays *stays, request r, uint32_t tick)
{
    struct tally *tally = &meter->tally;
    if (request_is_write(r))
        set_mark(tally, stays, WRITTEN_MARK, STAY_DIRTIED, tick);

    uint64_t group = request_line(r) / FOOTPRINT_GROUP_LINES,
             part = group >> meter->unfollowed_bits;
    uint64_t unfollowed = (UINT64_C(1) << meter->unfollowed_bits) - 1;
    if (unfollowed && ((group ^ draw_at(meter->sample.key, part)) & unfollowed))
        return;
    size_t mark = part & ((1U << (meter->group_bits - meter->unfollowed_bits)) - 1);
    set_mark(tally, stays, mark, STAY_GROUP_USED, tick);
    if (request_is_write(r))
        set_mark(tally, stays, WRITTEN_GROUP_MARKS + mark, STAY_GROUP_DIRTIED, tick);
}

static bool make_room(struct meter *meter)
{
    size_t capacity = meter->recency.page_capacity;
    if (capacity <= meter->capacity)
        return true;
    struct page_history *histories = reallocarray(meter->histories, capacity, sizeof *histories);
    if (!histories)
        return false;
    meter->histories = histories;
    struct page_stays *stays = reallocarray(meter->stays, capacity, sizeof *stays);
    if (!stays)
        return false;
    meter->stays = stays;
    meter->capacity = capacity;
    return true;
}

/* Returns false when out of memory. Afterwards the page is the recency's last. */
static bool find_page(struct meter *meter, request r, uint64_t time)
{
    uint64_t distance;
    if (!recency_use(&meter->recency, r, &distance) || !make_room(meter))
        return false;
    size_t place = meter->recency.last_page;
    if (distance == FIRST_USE) {
        meter->histories[place] = (struct page_history){0};
        meter->stays[place] = (struct page_stays){0};
    }
    note_return(meter, &meter->stays[place], opening_by(r), tick_at(time), distance);
    return true;
}

/* These are the sampled ones among the requests that follow `meter->time`. A request straight
 * after one to its page opens no stay in any cache. */
static bool follow(struct meter *meter, const request *requests, const uint32_t *places,
                   size_t count)
{
    for (size_t i = 0; i < count; i++) {
        request r = requests[places[i]];
        uint64_t time = meter->time + places[i] + 1;
        if (i && places[i - 1] + 1 == places[i] &&
            (r ^ requests[places[i - 1]]) >> meter->sample.shift == 0)
            meter->tally.by_distance[opening_by(r)][0]++;
        else if (!find_page(meter, r, time))
            return false;
        struct page_history *history = &meter->histories[meter->recency.last_page];
        if (meter->is_steady) {
            uint64_t *bins = request_is_write(r) ? meter->tally.write_lags : meter->tally.read_gaps;
            bins[history->last_read ? reuse_bin(time - history->last_read) : NEVER_BIN]++;
        }
        page_history_note(history, time, request_is_write(r), meter->is_steady);
        note_use(meter, &meter->stays[meter->recency.last_page], r, tick_at(time));
    }
    return true;
}

static void empty_tally(struct meter *meter)
{
    struct reuse_window *window = &meter->reuse.windows[meter->reuse.window_count];
    for (size_t event = 0; event < STAY_EVENTS; event++) {
        double weight =
            ldexp(meter->weight, event >= STAY_GROUP_USED ? (int)meter->unfollowed_bits : 0);
        for (size_t bin = 0; bin < REUSE_BINS; bin++)
            window->by_distance[event][bin] +=
                (float)(weight * (double)meter->tally.by_distance[event][bin]);
        for (size_t scale = 0; scale < SPAN_SCALES; scale++)
            window->by_span[event][scale] += (float)(weight * meter->tally.by_span[event][scale]);
    }
    for (size_t bin = 0; bin < REUSE_BINS; bin++) {
        meter->read_gaps[bin] += meter->weight * (double)meter->tally.read_gaps[bin];
        meter->write_lags[bin] += meter->weight * (double)meter->tally.write_lags[bin];
    }
    meter->tally = (struct tally){0};
}

static void window_add(struct reuse_window *sum, const struct reuse_window *next)
{
    sum->end_request = next->end_request;
    sum->reads += next->reads;
    sum->writes += next->writes;
    sum->instructions += next->instructions;
    for (size_t event = 0; event < STAY_EVENTS; event++) {
        for (size_t bin = 0; bin < REUSE_BINS; bin++)
            sum->by_distance[event][bin] += next->by_distance[event][bin];
        for (size_t scale = 0; scale < SPAN_SCALES; scale++)
            sum->by_span[event][scale] += next->by_span[event][scale];
    }
}

/* Makes room by joining the two neighbours that are shortest together. */
static void join_windows(struct meter *meter)
{
    struct reuse_profile *reuse = &meter->reuse;
    struct reuse_window *windows = reuse->windows;
    size_t best = 0;
    double shortest = INFINITY;
    for (size_t i = 0; i + 1 < reuse->window_count; i++) {
        double length = windows[i + 1].end_request - (i ? windows[i - 1].end_request : 0);
        if (length < shortest && i + 1 != reuse->first_steady_window) {
            shortest = length;
            best = i;
        }
    }
    window_add(&windows[best], &windows[best + 1]);
    reuse->window_count--;
    reuse->first_steady_window -= best < reuse->first_steady_window;
    memmove(&windows[best + 1], &windows[best + 2],
            (reuse->window_count - best - 1) * sizeof *windows);
    windows[reuse->window_count] = (struct reuse_window){0};
    meter->window_requests = (uint64_t)(shortest / 2);
}

static void end_window(struct meter *meter)
{
    if (meter->time == meter->window_start)
        return;
    empty_tally(meter);
    meter->reuse.windows[meter->reuse.window_count++].end_request = (double)meter->time;
    meter->window_start = meter->time;
    if (meter->reuse.window_count == REUSE_WINDOWS)
        join_windows(meter);
}

static bool thin(struct meter *meter)
{
    empty_tally(meter);
    page_sample_halve(&meter->sample);
    weigh_sample(meter);
    for (size_t i = 0, kept = 0; i < meter->recency.page_count; i++)
        if (page_sample_keeps(&meter->sample,
                              meter->recency.pages[i].page << meter->sample.shift)) {
            meter->histories[kept] = meter->histories[i];
            meter->stays[kept++] = meter->stays[i];
        }
    return recency_thin(&meter->recency, &meter->sample);
}

static bool look(struct meter *meter)
{
    double importance = (double)(meter->time - meter->last_look);
    meter->last_look = meter->time;
    return scatter_look(&meter->scatter, &meter->recency, meter->weight, importance);
}

bool meter_feed(struct meter *meter, const request *requests, size_t count,
                const struct request_totals *totals)
{
    enum { BATCH = 1024 };
    uint32_t places[BATCH] = {0};
    for (size_t first = 0; first < count; first += BATCH) {

        size_t kept = 0, end = MIN(first + BATCH, count);
        unsigned shift = meter->sample.shift;
        for (size_t i = first; i < end; i++) {
            places[kept] = (uint32_t)i;
            kept += meter->keeps[(requests[i] >> shift) % RESIDUES];
        }
        if (!follow(meter, requests, places, kept))
            return false;
        bool is_full = meter->recency.page_count > MOST_PAGES - BATCH;
        if (is_full && meter->sample.one_in < MOST_ONE_IN && !thin(meter))
            return false;
    }
    struct reuse_window *window = &meter->reuse.windows[meter->reuse.window_count];
    window->reads += (double)totals->reads;
    window->writes += (double)totals->writes;
    window->instructions += totals->instructions;
    meter->time += count;
    if (meter->time - meter->window_start >= meter->window_requests)
        end_window(meter);
    return meter->time - meter->last_look <= meter->last_look / 4 || look(meter);
}

void meter_start_steady_part(struct meter *meter)
{
    end_window(meter);
    meter->reuse.first_steady_window = meter->reuse.window_count;
    meter->steady_start = meter->time;
    meter->is_steady = true;
}

/* The pages read in a time grow by the reads whose gap is longer (Denning and Schwartz, CACM 15(3),
 * 1972). */
static void set_read_recency(const struct meter *meter, double requests, struct demand *demand)
{
    struct read_recency *recency = &demand->read_recency;
    double longer = 0, writes = 0, pages = 0;
    for (size_t bin = 0; bin < REUSE_BINS; bin++) {
        longer += meter->read_gaps[bin] / requests;
        writes += meter->write_lags[bin];
    }
    for (size_t bin = 0; bin < REUSE_BINS; bin++) {
        double width = reuse_bin_start(bin + 1) - reuse_bin_start(bin);
        double own = meter->read_gaps[bin] / requests, growth = width * fmax(0, longer - own / 2);
        recency->pages_read[bin] = (float)fmin(pages + growth / 2, demand->regions->pages);
        recency->writes[bin] =
            writes > 0 ? (float)(meter->write_lags[bin] / writes * demand->write_share) : 0;
        pages += growth;
        longer -= own;
    }
    const size_t pages_octave = 11, sets_octave = 9;
    recency->unevenness =
        meter->weight > 1 ? 1 : demand->reuse.unevenness[pages_octave][sets_octave];
}

bool meter_finish(struct meter *meter, struct demand *demand)
{
    end_window(meter);
    double requests = (double)(meter->time - meter->steady_start);
    if (!look(meter) || !demand_classify(meter->histories, meter->recency.page_count, meter->weight,
                                         requests, demand))
        return false;
    demand->is_measured = true;
    demand->reuse = meter->reuse;
    scatter_unevenness(&meter->scatter, demand->reuse.unevenness);
    for (size_t i = meter->reuse.first_steady_window; i < meter->reuse.window_count; i++) {
        demand->write_share += meter->reuse.windows[i].writes / requests;
        demand->instructions_per_request += meter->reuse.windows[i].instructions / requests;
    }
    /* At about eight pages a set. */
    size_t octave = MIN(floor_log2((uint64_t)demand->regions->pages + 1), SCATTER_OCTAVES - 1U);
    demand->regions->unevenness =
        demand->reuse.unevenness[SCATTER_OCTAVES - 1][octave - MIN(octave, 3)];
    set_read_recency(meter, requests, demand);
    return true;
}

void meter_destroy(struct meter *meter)
{
    if (!meter)
        return;
    recency_release(&meter->recency);
    free(meter->histories);
    free(meter->stays);
    free(meter);
}
