/* LRU and FIFO on a measured demand, window by window. */
#include "models/analytic/rivals/crowd.h"
#include "models/analytic/rivals/rivals.h"
#include "models/cache/design.h"

struct stay_counts {
    double of[STAY_EVENTS];
};

static double stays_opened(const struct stay_counts *stays)
{
    return stays->of[STAY_OPENED_BY_READ] + stays->of[STAY_OPENED_BY_WRITE];
}

struct following {
    const struct replacement *cache;
    const struct demand *demand;
    double lost[REUSE_BINS]; /* The chance that a page is gone after such a reuse distance. */
    double pages_seen, pages_held;
    struct stay_counts held; /* Events in the stays that are under way. */
};

static double overflow_after(const struct following *following, double others)
{
    return measured_overflow(following->demand, following->cache->sets, following->cache->ways,
                             others);
}

static void weigh_distances(struct following *following)
{
    enum { POINTS = 2 };
    double footprint = following->demand->regions->pages, ways = (double)following->cache->ways;
    for (size_t bin = 0; bin < NEVER_BIN; bin++) {
        double start = reuse_bin_start(bin), width = reuse_bin_start(bin + 1) - start, lost = 0;
        /* A sweep over everything is at the very start of the last bin. */
        width = fmax(1, fmin(width, footprint - start));
        if (start > 2 * footprint)
            lost = following->lost[bin - 1];
        else if (following->cache->sets == 1)
            lost = fmin(1, fmax(0, (start + width - ways) / width));
        else
            for (int point = 0; point < POINTS; point++)
                lost += overflow_after(following, floor(start + width * (point + 0.5) / POINTS)) /
                        POINTS;
        following->lost[bin] = lost;
    }
    following->lost[NEVER_BIN] = 1;
}

static struct stay_counts lru_stays(const struct following *following,
                                    const struct reuse_window *window)
{
    struct stay_counts stays = {0};
    for (size_t bin = 0; bin < REUSE_BINS; bin++)
        for (size_t event = 0; following->lost[bin] > 0 && event < STAY_EVENTS; event++)
            stays.of[event] += following->lost[bin] * window->by_distance[event][bin];
    return stays;
}

static double spans_opened(const struct reuse_window *window, size_t scale)
{
    return window->by_span[STAY_OPENED_BY_READ][scale] +
           window->by_span[STAY_OPENED_BY_WRITE][scale];
}

/* The spans that are open in the middle of a window: the pages that a FIFO with such stays holds.
 */
static double spans_open(const struct reuse_profile *reuse, size_t window, size_t scale)
{
    const struct reuse_window *windows = reuse->windows;
    double middle =
        ((window ? windows[window - 1].end_request : 0) + windows[window].end_request) / 2;
    double since = middle - span_requests(scale), open = 0;
    for (size_t i = window + 1; i-- > 0 && windows[i].end_request > since;) {
        double start = i ? windows[i - 1].end_request : 0, end = windows[i].end_request;
        open += spans_opened(&windows[i], scale) * (fmin(end, middle) - fmax(start, since)) /
                (end - start);
    }
    return open;
}

/* Che's approximation, with the stays counted rather than modelled. Between two scales a loop may
 * fit that the cache cannot hold, so LRU's stays, which know that exactly, are a floor. */
static struct stay_counts fifo_stays(const struct following *following, size_t index)
{
    const struct reuse_profile *reuse = &following->demand->reuse;
    const struct reuse_window *window = &reuse->windows[index];
    double frames = (double)following->cache->ways, fewer = spans_open(reuse, index, 0), more = 0;
    size_t scale = 1;
    for (; scale < SPAN_SCALES && (more = spans_open(reuse, index, scale)) <= frames; scale++)
        fewer = more;
    struct stay_counts stays, least = lru_stays(following, window);
    if (scale == SPAN_SCALES)
        return least;
    double along = fewer > 0 && fewer < frames ? log(frames / fewer) / log(more / fewer) : 0;
    for (size_t event = 0; event < STAY_EVENTS; event++) {
        double shorter = window->by_span[event][scale - 1], longer = window->by_span[event][scale];
        stays.of[event] = longer > 0 && shorter > 0 ? shorter * pow(longer / shorter, along)
                                                    : shorter + along * (longer - shorter);
    }
    double lacking = 1 - stays_opened(&stays) / stays_opened(&least);
    for (size_t event = 0; lacking > 0 && event < STAY_EVENTS; event++)
        stays.of[event] += lacking * least.of[event];
    return stays;
}

/* Of the pages that a window is the first to use, those that find an empty way. */
static double pages_placed(struct following *following, const struct reuse_window *window)
{
    enum { POINTS = 8 };
    double firsts = window->by_distance[STAY_OPENED_BY_READ][NEVER_BIN] +
                    window->by_distance[STAY_OPENED_BY_WRITE][NEVER_BIN];
    double room = (double)(following->cache->sets * following->cache->ways) - following->pages_held;
    double placed = following->cache->sets == 1 ? firsts : 0;
    for (int point = 0; following->cache->sets > 1 && room > 0 && point < POINTS; point++)
        placed += firsts / POINTS *
                  (1 - overflow_after(following,
                                      following->pages_seen + firsts * (point + 0.5) / POINTS));
    following->pages_seen += firsts;
    return fmin(placed, room);
}

/* A sample of pages has too many requests or too few. Where most hit, the error is in hot pages,
 * which hardly miss; where most miss, the misses share it. */
static void mend_sample(const struct reuse_window *window, struct stay_counts *stays)
{
    double sampled = 0, requests = window->reads + window->writes;
    for (size_t bin = 0; bin < REUSE_BINS; bin++)
        sampled += window->by_distance[STAY_OPENED_BY_READ][bin] +
                   window->by_distance[STAY_OPENED_BY_WRITE][bin];
    double factor = sampled > 0 ? 1 + (requests / sampled - 1) * stays_opened(stays) / sampled : 1;
    for (size_t event = 0; event < STAY_EVENTS; event++)
        stays->of[event] *= factor;
}

/* An evicted page is taken to be like those that stay. Returns the events that leave with them. */
static double drain(double *held, double added, double turnovers)
{
    double kept = turnovers > 0 ? *held * exp(-turnovers) - added * expm1(-turnovers) / turnovers
                                : *held + added;
    double gone = fmax(0, *held + added - kept);
    *held = kept;
    return gone;
}

static struct counts counts_of(struct following *following, const struct stay_counts *stays,
                               double placed)
{
    double evictions = fmax(0, stays_opened(stays) - placed), gone[STAY_EVENTS];
    following->pages_held += placed;
    for (size_t event = STAY_DIRTIED; event < STAY_EVENTS; event++)
        gone[event] = drain(&following->held.of[event], stays->of[event],
                            evictions / fmax(following->pages_held, 1));
    double dirty = fmin(gone[STAY_DIRTIED], evictions);
    return (struct counts){{
        [COUNT_READ_MISSES] = stays->of[STAY_OPENED_BY_READ],
        [COUNT_WRITE_MISSES] = stays->of[STAY_OPENED_BY_WRITE],
        [COUNT_FILLS] = stays_opened(stays),
        [COUNT_CLEAN_EVICTIONS] = evictions - dirty,
        [COUNT_DIRTY_EVICTIONS] = dirty,
        [COUNT_USED_LINES] = stays->of[STAY_GROUP_USED] * FOOTPRINT_GROUP_LINES,
        [COUNT_EVICTED_USED_LINES] = gone[STAY_GROUP_USED] * FOOTPRINT_GROUP_LINES,
        [COUNT_DIRTY_LINES] = gone[STAY_GROUP_DIRTIED] * FOOTPRINT_GROUP_LINES,
    }};
}

/* In the future of a workload that has no end, what the steady part did for the first time comes
 * again, after all other pages. */
static void add_future(struct following *following, struct stay_counts stays,
                       const struct counts *totals, struct course *course)
{
    const struct reuse_profile *reuse = &following->demand->reuse;
    double kept = 1 - overflow_after(following, following->pages_seen - 1);
    for (size_t event = 0; event < STAY_EVENTS; event++) {
        for (size_t i = reuse->first_steady_window; i < reuse->window_count; i++)
            stays.of[event] -= kept * reuse->windows[i].by_distance[event][NEVER_BIN];
        stays.of[event] = fmax(0, stays.of[event]);
    }
    for (int doubling = 0; doubling < 8; doubling++) {
        double end = course->requests[course->knot_count - 1],
               repeats = end / counts_requests(totals);
        struct stay_counts repeated;
        for (size_t event = 0; event < STAY_EVENTS; event++)
            repeated.of[event] = stays.of[event] * repeats;
        struct counts counts = counts_of(following, &repeated, 0);
        counts_add(&counts, totals, repeats);
        course_extend(course, 2 * end, &counts);
    }
}

void course_from_reuse(const struct replacement *cache, const struct demand *demand,
                       struct course *course)
{
    const struct reuse_profile *reuse = &demand->reuse;
    struct following following = {.cache = cache, .demand = demand};
    struct stay_counts steady = {0};
    struct counts steady_totals = {0};
    weigh_distances(&following);
    course_start(course);
    for (size_t i = 0; i < reuse->window_count; i++) {
        const struct reuse_window *window = &reuse->windows[i];
        struct stay_counts stays =
            cache->is_fifo ? fifo_stays(&following, i) : lru_stays(&following, window);
        double before = stays_opened(&stays), placed = pages_placed(&following, window);
        mend_sample(window, &stays);
        struct counts counts = counts_of(
            &following, &stays, before > 0 ? placed * fmin(1, stays_opened(&stays) / before) : 0);
        struct counts totals = {{[COUNT_INSTRUCTIONS] = window->instructions,
                                 [COUNT_READS] = window->reads,
                                 [COUNT_WRITES] = window->writes}};
        counts_add(&counts, &totals, 1);
        course_extend(course, window->end_request, &counts);
        if (i < reuse->first_steady_window)
            continue;
        counts_add(&steady_totals, &totals, 1);
        for (size_t event = 0; event < STAY_EVENTS; event++)
            steady.of[event] += stays.of[event];
    }
    if (demand->length_requests == 0)
        add_future(&following, steady, &steady_totals, course);
}
