#include "models/analytic/tag_buffer.h"

#include "models/analytic/rivals/crowd.h"
#include "models/analytic/rivals/numerics.h"
#include "models/cache/banshee/model.h"

enum { CYCLE_POINTS = 4 };

/* A replacement's two pages share a set of the cache, and so as a rule one of the buffer. */
static uint64_t entries_together(const struct banshee_model *model)
{
    return model->sets % model->buffer_sets == 0 ? 2 : 1;
}

/* The pages that take turns in the cache: those in it and those outside. A page is remapped once in
 * a cycle however often it moves, and each side is drawn from at random. */
struct turnover {
    double inside, outside, entries;
};

static double entries_after(const struct turnover *pages, double replacements)
{
    return -pages->inside * expm1(-replacements / pages->inside) -
           pages->outside * expm1(-replacements / pages->outside);
}

static double excess_entries(double replacements, void *context)
{
    const struct turnover *pages = context;
    return entries_after(pages, replacements) - pages->entries;
}

static struct turnover turnover_of(const struct cache_design *design,
                                   const struct banshee_model *model, const struct demand *demand)
{
    double held = fmin((double)(model->sets * model->ways), demand_pages(demand));
    double buffers = design->rules == RULES_ZSIM ? (double)model->controllers : 1;
    return (struct turnover){held, fmax(1, demand_pages(demand) - held),
                             2 * banshee_fills_per_flush(design) * buffers};
}

/* Of so many pages over the buffer's sets, where a few would have the given unevenness. Much of the
 * footprint lies as evenly as all of it. */
static double unevenness_of(const struct demand *demand, double pages, double of_few)
{
    double drawn = fmin(1, pages / demand_pages(demand));
    return fmin(1, of_few) * (1 - drawn) + fmin(1, demand->regions->unevenness) * drawn;
}

static double mean_visit_requests(const struct demand *demand, size_t scale)
{
    double visits = 0;
    for (size_t i = 0; i < demand->class_count; i++) {
        const struct page_class *class = &demand->classes[i];
        visits += class->pages * class->page_rate / class->visits[scale].requests;
    }
    return 1 / visits;
}

/* The pages that are remapped follow those that are read, as far as a visit is sure to fill. */
static double remap_unevenness(const struct banshee_model *model, const struct demand *demand,
                               double entries)
{
    const size_t scale = 4; /* About as long as the buffer remembers. */
    double skipped = model->policy == POLICY_LRU
                         ? pow(1 - model->sampling_coeff, mean_visit_requests(demand, scale))
                         : 1;
    return unevenness_of(demand, entries,
                         skipped + (1 - skipped) * demand->read_recency.unevenness);
}

/* Requests for entries reach a set as a stream, and it grants them until it is full. */
static double open_share_of(const struct banshee_model *model, double entries, double unevenness)
{
    const double step = 1.0 / 32, most_asked = 4 * TAG_BUFFER_WAYS;
    uint64_t together = entries_together(model), room = TAG_BUFFER_WAYS / together;
    double wanted = entries / (double)(model->buffer_sets * together), granted = 0, tried = 0;
    for (int steps = 0; granted < wanted && steps * step < most_asked; steps++) {
        double asked = (steps + 0.5) * step;
        double open = 1 - chance_of_at_least(room, asked, set_variance(asked, unevenness));
        granted += step * open;
        tried += together == 2 ? step : step / fmax(open, step);
    }
    return fmin(1, granted / tried);
}

bool flush_cycle_of(const struct cache_design *design, const struct demand *demand,
                    struct flush_cycle *cycle)
{
    struct banshee_model model = banshee_resolve(design, &EVERY_SET);
    struct turnover pages = turnover_of(design, &model, demand);
    double footprint = pages.inside + pages.outside, entries = fmin(pages.entries, footprint),
           replacements = INFINITY;
    if (pages.entries < footprint && !find_crossing((gsl_function){excess_entries, &pages}, 0,
                                                    100 * footprint, 1e-3, &replacements))
        return false;
    *cycle = (struct flush_cycle){
        replacements / (design->rules == RULES_ZSIM ? (double)model.controllers : 1),
        open_share_of(&model, entries, remap_unevenness(&model, demand, entries))};
    return true;
}

/* Sets the chance that remap entries leave a set each number of ways. */
static void weigh_free_ways(const struct banshee_model *model, const struct demand *demand,
                            double remapped, double chances[TAG_BUFFER_WAYS + 1])
{
    uint64_t together = entries_together(model), room = TAG_BUFFER_WAYS / together;
    double mean = remapped / (double)(model->buffer_sets * together), at_least = 1;
    double variance = set_variance(mean, remap_unevenness(model, demand, remapped));
    for (uint64_t taken = 0; taken <= room; taken++) {
        double more = taken < room ? chance_of_at_least(taken + 1, mean, variance) : 0;
        chances[TAG_BUFFER_WAYS - taken * together] = at_least - more;
        at_least = more;
    }
}

/* Sets, for each time since a page's last read, the chance that it has no entry: that it is not
 * remapped, and later reads have taken the free ways. Returns the probes for each request. */
static double weigh_lags(const struct banshee_model *model, const struct demand *demand,
                         double remapped, double *gone)
{
    const struct read_recency *recency = &demand->read_recency;
    double free_ways[TAG_BUFFER_WAYS + 1] = {0}, sets = (double)model->buffer_sets, probes = 0;
    double unmapped = fmax(0, 1 - remapped / demand_pages(demand)), weighed = -1, chance = 0;
    weigh_free_ways(model, demand, remapped, free_ways);
    for (size_t bin = 0; bin < REUSE_BINS; bin++) {
        double per_set = (1 + recency->pages_read[bin] * unmapped) / sets;
        if (chance < 1 - 1e-6 && recency->writes[bin] > 0 && per_set > weighed * 1.04 + 0.05) {
            double uneven = unevenness_of(demand, recency->pages_read[bin], recency->unevenness);
            double others = others_in_set(per_set, uneven), variance = set_variance(others, uneven);
            chance = 0;
            for (uint64_t ways = 0; ways <= TAG_BUFFER_WAYS; ways++)
                if (free_ways[ways] > 0)
                    chance += free_ways[ways] * chance_of_at_least(ways, others, variance);
            weighed = per_set;
        }
        gone[bin] = (bin == NEVER_BIN ? 1 : chance) * unmapped;
        probes += recency->writes[bin] * gone[bin];
    }
    return probes;
}

/* Under the fork's rules a flush also takes the ordinary entries. */
static double probes_after_emptying(const struct demand *demand, const double *gone,
                                    double cycle_requests)
{
    double probes = 0;
    for (size_t bin = 0; bin < NEVER_BIN; bin++)
        probes += demand->read_recency.writes[bin] * (1 - gone[bin]) *
                  MIN(1, reuse_bin_middle(bin) / cycle_requests);
    return probes;
}

void tag_buffer_add_counts(const struct cache_design *design, const struct demand *demand,
                           const struct flush_cycle *cycle, struct course *course)
{
    struct banshee_model model = banshee_resolve(design, &EVERY_SET);
    struct turnover pages = turnover_of(design, &model, demand);
    double most_entries = fmin(pages.entries, pages.inside + pages.outside);
    double probes[CYCLE_POINTS + 1], gone[REUSE_BINS], mean_gone[REUSE_BINS] = {0}, mean_probes = 0;
    for (int point = 0; point <= CYCLE_POINTS; point++) {
        double weight = (point == 0 || point == CYCLE_POINTS ? 1
                         : point % 2                         ? 4
                                                             : 2) /
                        (3.0 * CYCLE_POINTS); /* Simpson's. */
        probes[point] = weigh_lags(&model, demand, most_entries * point / CYCLE_POINTS, gone);
        mean_probes += weight * probes[point];
        for (size_t bin = 0; bin < REUSE_BINS; bin++)
            mean_gone[bin] += weight * gone[bin];
    }
    /* A generator's write that fills its page gives it an entry for the rest of its visit. */
    double sheltered = demand->is_measured ? 0 : mean_visit_requests(demand, 0) - 1, total = 0;
    double buffers = design->rules == RULES_ZSIM ? (double)model.controllers : 1;
    for (size_t knot = 1; knot < course->knot_count; knot++) {
        struct counts *counts = &course->since_start[knot];
        double requests = course->requests[knot] - course->requests[knot - 1];
        double replacements = counts_evictions(counts) - counts_evictions(counts - 1);
        double entries = entries_after(&pages, counts_evictions(counts) - replacements / 2),
               rate = mean_probes;
        if (entries < pages.entries) {
            double place = fmin(entries / most_entries * CYCLE_POINTS, CYCLE_POINTS - 1e-9);
            rate = probes[(int)place] +
                   (place - floor(place)) * (probes[(int)place + 1] - probes[(int)place]);
        } else if (design->rules == RULES_ZSIM && replacements > 0) {
            rate += probes_after_emptying(demand, mean_gone,
                                          requests / replacements * cycle->replacements * buffers);
        }
        total += rate * fmax(0, requests - replacements * sheltered);
        counts->of[COUNT_TAG_PROBES] = total;
        /* On average, half a cycle is still under way. */
        counts->of[COUNT_TAG_BUFFER_FLUSHES] =
            fmax(0, counts_evictions(counts) / cycle->replacements - buffers / 2);
    }
}
