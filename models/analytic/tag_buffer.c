#include "models/analytic/tag_buffer.h"

#include "models/analytic/rivals/numerics.h"
#include "models/cache/banshee/model.h"

enum { CYCLE_POINTS = 4 };

static double footprint_of(const struct demand *demand)
{
    double pages = 0;
    for (size_t r = 0; r < demand->region_count; r++)
        pages += demand->regions[r].pages;
    return pages;
}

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
    double held = fmin((double)(model->sets * model->ways), footprint_of(demand));
    double buffers = design->rules == RULES_ZSIM ? (double)model->controllers : 1;
    return (struct turnover){held, fmax(1, footprint_of(demand) - held),
                             2 * banshee_fills_per_flush(design) * buffers};
}

/* Requests for entries reach a set as a stream, and it grants them until it is full. */
static double open_share_of(const struct banshee_model *model, double entries, double unevenness)
{
    const double step = 1.0 / 32, most_asked = 4 * TAG_BUFFER_WAYS;
    uint64_t together = entries_together(model), room = TAG_BUFFER_WAYS / together;
    double wanted = entries / (double)(model->buffer_sets * together), granted = 0, tried = 0;
    for (int steps = 0; granted < wanted && steps * step < most_asked; steps++) {
        double asked = (steps + 0.5) * step, part = asked - floor(asked);
        double open =
            1 - chance_of_at_least(room, asked,
                                   unevenness * asked + (1 - unevenness) * part * (1 - part));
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
    /* Drawing much of the footprint evens the sets out as far as its layout is even. */
    double drawn = entries / footprint;
    double unevenness = fmin(1, demand->read_recency.unevenness) * (1 - drawn) +
                        fmin(1, demand->regions->unevenness) * drawn;
    *cycle = (struct flush_cycle){replacements /
                                      (design->rules == RULES_ZSIM ? (double)model.controllers : 1),
                                  open_share_of(&model, entries, unevenness)};
    return true;
}

/* Sets, for each time since a page's last read, the chance that its entry is gone: that remap
 * entries and those of later reads fill its set. Returns the probes for each request. */
static double weigh_lags(const struct banshee_model *model, const struct demand *demand,
                         double remapped, double *gone)
{
    const struct read_recency *recency = &demand->read_recency;
    double sets = (double)model->buffer_sets, footprint = footprint_of(demand), probes = 0;
    double unmapped = fmax(0, 1 - remapped / footprint), earlier_read = -sets, chance = 0;
    for (size_t bin = 0; bin < REUSE_BINS; bin++) {
        double read = recency->pages_read[bin];
        if (bin == NEVER_BIN) {
            chance = 1;
        } else if (chance < 1 && recency->writes[bin] > 0 &&
                   read > earlier_read * 1.02 + sets / 32) {
            double mean = (1 + remapped + read * unmapped) / sets, part = mean - floor(mean);
            double drawn = fmin(1, mean * sets / footprint);
            double uneven = fmin(1, recency->unevenness) * (1 - drawn) +
                            fmin(1, demand->regions->unevenness) * drawn;
            double others = fmax(0, mean - (1 - uneven) * (1 - part * (1 - part) / mean));
            chance = chance_of_at_least(TAG_BUFFER_WAYS, others, uneven * others);
            earlier_read = read;
        }
        gone[bin] = chance * unmapped;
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

/* A generator's write that fills its page gives it an entry for the rest of its visit. */
static double requests_after_fill(const struct demand *demand)
{
    double visits = 0;
    for (size_t i = 0; i < demand->class_count; i++)
        visits += demand->classes[i].pages * demand->classes[i].page_rate /
                  demand->classes[i].visits->requests;
    return demand->is_measured ? 0 : 1 / visits - 1;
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
    double sheltered = requests_after_fill(demand), total = 0;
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
                                          requests / replacements * cycle->replacements *
                                              (double)model.controllers);
        }
        total += rate * fmax(0, requests - replacements * sheltered);
        counts->of[COUNT_TAG_PROBES] = total;
        counts->of[COUNT_TAG_BUFFER_FLUSHES] = counts_evictions(counts) / cycle->replacements;
    }
}
