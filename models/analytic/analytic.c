#include "models/analytic/analytic.h"

#include "models/analytic/banshee/counters.h"
#include "models/analytic/rivals/rivals.h"
#include "models/analytic/tag_buffer.h"
#include "models/cache/banshee/model.h"
#include "models/cache/paged.h"
#include "models/cache/period.h"

uint64_t analytic_page_bytes(const struct cache_design *design)
{
    if (design->scheme == SCHEME_ALLOY)
        return LINE_BYTES;
    bool has_pages = design->scheme != SCHEME_NOCACHE && design->scheme != SCHEME_CACHEONLY;
    return has_pages ? (uint64_t)design->page_bytes : BASE_PAGE_BYTES;
}

static bool has_counters(const struct cache_design *design)
{
    return design->scheme == SCHEME_BANSHEE && design->policy == POLICY_FBR;
}

static bool fills_sometimes(const struct cache_design *design)
{
    return design->scheme == SCHEME_BANSHEE ||
           (design->scheme == SCHEME_ALLOY && design->fill_probability < 1);
}

/* Whether its model takes each page's popularity to be constant. */
static bool needs_popularity(const struct cache_design *design)
{
    return fills_sometimes(design) || design->scheme == SCHEME_HMA ||
           design->scheme == SCHEME_STATIC;
}

#define NO_MODEL_OF(what) "the analytic engine has no model of " what

static const char *why_not_covered(const struct cache_design *design, const struct demand *demand)
{
    bool is_banshee = design->scheme == SCHEME_BANSHEE;
    if ((is_banshee || design->scheme == SCHEME_ALLOY) && design->balance)
        return NO_MODEL_OF("cache.balance");
    if (is_banshee && design->policy == POLICY_DUEL)
        return NO_MODEL_OF("cache.policy duel");
    if (is_banshee && design->large_ways != 0)
        return NO_MODEL_OF("cache.large_ways");
    if (is_banshee && design->footprint_fills && (has_counters(design) || demand->is_measured))
        return NO_MODEL_OF("cache.footprint_fills with counters or on a measured workload");
    if (is_banshee && design->flush_at >= 1)
        return NO_MODEL_OF("a tag buffer that is never flushed");
    return demand->drifts && needs_popularity(design)
               ? NO_MODEL_OF("workload.drift for this design")
               : NULL;
}

static const char *why_not_validated(const struct cache_design *design, const struct demand *demand)
{
    if (demand->has_phases && needs_popularity(design) && design->scheme != SCHEME_STATIC)
        return "phases";
    if (has_counters(design) && banshee_has_long_visits(design, demand))
        return "long visits";
    if (demand->is_measured && fills_sometimes(design) && !has_counters(design))
        return "random fills on a measured workload";
    if (design->scheme == SCHEME_HMA && (demand->is_measured || demand->period_requests > 0))
        return "hma on other than zipf";
    bool has_sets = design->scheme == SCHEME_ALLOY || design->scheme == SCHEME_UNISON;
    for (size_t r = 0; r < demand->region_count; r++) {
        uint64_t stride = demand->regions[r].stride_pages;
        if (design->scheme == SCHEME_BANSHEE ? stride > 1
                                             : has_sets && stride != demand->regions->stride_pages)
            return "a stride longer than a page";
    }
    return NULL;
}

struct analytic_scope analytic_scope_of(const struct cache_design *design,
                                        const struct demand *demand)
{
    return (struct analytic_scope){why_not_covered(design, demand),
                                   why_not_validated(design, demand)};
}

static bool banshee_course(const struct cache_design *design, const struct demand *demand,
                           double horizon, struct course *course)
{
    struct flush_cycle cycle;
    if (!flush_cycle_of(design, demand, &cycle))
        return false;
    struct banshee_model model = banshee_resolve(design, &EVERY_SET);
    struct replacement lru = {model.sets, model.ways, false, design->sampling_coeff,
                              cycle.open_share};
    if (!(has_counters(design) ? banshee_counters_course(design, demand, horizon, course)
                               : replacement_course(&lru, demand, horizon, course)))
        return false;
    tag_buffer_add_counts(design, demand, &cycle, course);
    return true;
}

static void bound_course(double miss_rate, const struct demand *demand, double horizon,
                         struct course *course)
{
    double misses = miss_rate * horizon;
    course_start(course);
    course_extend(course, horizon,
                  &(struct counts){{[COUNT_READ_MISSES] = misses * (1 - demand->write_share),
                                    [COUNT_WRITE_MISSES] = misses * demand->write_share}});
}

static bool scheme_course(const struct cache_design *design, const struct demand *demand,
                          const struct analytic_run *run, struct course *course)
{
    double horizon = run->horizon_requests;
    struct replacement cache = {.sets = 1, .ways = 1, .fill_chance = 1, .open_share = 1};
    switch (design->scheme) {
    case SCHEME_BANSHEE:
        return banshee_course(design, demand, horizon, course);
    case SCHEME_ALLOY:
        cache.sets = (uint64_t)design->size_bytes / LINE_BYTES;
        cache.fill_chance = design->fill_probability;
        return replacement_course(&cache, demand, horizon, course);
    case SCHEME_UNISON:
        cache.ways = (uint64_t)design->ways;
        cache.sets = pages_of(design) / cache.ways;
        return replacement_course(&cache, demand, horizon, course);
    case SCHEME_TDC:
        cache.ways = pages_of(design);
        cache.is_fifo = true;
        return replacement_course(&cache, demand, horizon, course);
    case SCHEME_HMA:
        return hma_course((double)pages_of(design),
                          period_is_time(design->epoch)
                              ? fmax(1, design->epoch / run->seconds_per_request)
                              : design->epoch,
                          demand, horizon, course);
    case SCHEME_STATIC:
        return static_course((double)pages_of(design), demand, run->measured_requests, course);
    default:
        bound_course(design->scheme == SCHEME_NOCACHE, demand, horizon, course);
        return true;
    }
}

/* Adds the requests where the model did not, and keeps what it counted within them. */
static void complete(const struct cache_design *design, const struct demand *demand,
                     struct course *course)
{
    bool has_requests = counts_requests(&course->since_start[course->knot_count - 1]) > 0;
    bool has_footprints = design->scheme == SCHEME_UNISON || design->scheme == SCHEME_TDC ||
                          (design->scheme == SCHEME_BANSHEE && design->footprint_fills);
    double earlier_misses[2] = {0};
    for (size_t knot = 1; knot < course->knot_count; knot++) {
        double *count = course->since_start[knot].of, requests = course->requests[knot];
        const double *before = course->since_start[knot - 1].of;
        if (!has_requests) {
            count[COUNT_INSTRUCTIONS] = requests * demand->instructions_per_request;
            count[COUNT_READS] = requests * (1 - demand->write_share);
            count[COUNT_WRITES] = requests * demand->write_share;
        }
        for (int is_write = 0; is_write <= 1; is_write++) {
            int all = is_write ? COUNT_WRITES : COUNT_READS,
                misses = is_write ? COUNT_WRITE_MISSES : COUNT_READ_MISSES;
            double added =
                fmin(fmax(0, count[misses] - earlier_misses[is_write]), count[all] - before[all]);
            earlier_misses[is_write] = count[misses];
            count[misses] = before[misses] + added;
        }
        if (!has_footprints)
            count[COUNT_USED_LINES] = count[COUNT_EVICTED_USED_LINES] = count[COUNT_DIRTY_LINES] =
                0;
    }
}

bool analytic_course(const struct cache_design *design, const struct demand *demand,
                     const struct analytic_run *run, struct course *course)
{
    if (!scheme_course(design, demand, run, course))
        return false;
    complete(design, demand, course);
    return true;
}
