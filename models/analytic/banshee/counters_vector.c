/* Follows the typical sets through time, in steps that double. */
#include "models/analytic/banshee/contest.h"
#include "models/analytic/banshee/first_come.h"

#include <math.h>
#include <string.h>

enum { MOST_BUNDLES = MOST_TYPICAL_SETS / LANES };

/* Over one step, for the whole cache; each lane has its set's part. */
struct events {
    lanes read_misses, write_misses, first_fills, replacements, dirty_evictions, failed_claims;
};

static void load_group(struct group *group, int lane, const struct counters_problem *problem,
                       const struct set_group *source)
{
    const struct page_class *class = &problem->demand->classes[source->class_index];
    const struct visit_pattern *visits = problem->visits[source->class_index];
    group->pages[lane] = source->pages;
    group->page_rate[lane] = source->page_rate;
    group->weight[lane] = source->weight;
    group->write_share[lane] = (float)class->write_share;
    group->first_request[lane] = (float)fmax(1, class->first_request);
    group->visit_requests[lane] = (float)visits->requests;
    group->visit_variation[lane] = (float)visits->requests_variation;
    group->gap_variation[lane] = (float)visits->gap_variation;
    group->writing_share[lane] = (float)visits->writing_share;
    group->opening_write_share[lane] = (float)visits->opening_write_share;
}

static struct bundle load_bundle(const struct counters_problem *problem, size_t first_set,
                                 struct group *groups)
{
    const struct typical_sets *typical = &problem->typical;
    struct bundle bundle = {.groups = groups, .group_count = typical->group_count};
    memset(groups, 0, typical->group_count * sizeof *groups);
    for (size_t i = 0; i < typical->group_count; i++) {
        for (int lane = 0; lane < LANES; lane++)
            load_group(&groups[i], lane, problem,
                       &typical->groups[(first_set + (size_t)lane) * typical->group_count + i]);
        bundle.pages += groups[i].pages;
    }
    come_first(&bundle, &problem->model);
    return bundle;
}

/* The bar moves with each page by that page's part in the contest, which hides as much of its
 * noise. */
static lanes contested_pages(const struct bundle *bundle)
{
    lanes pages = all(1e-4F);
    for (size_t i = 0; i < bundle->group_count; i++)
        pages +=
            bundle->groups[i].pages * bundle->groups[i].resident * (1 - bundle->groups[i].resident);
    return pages;
}

static lanes outside_share(const struct group *group, const struct step *step)
{
    return step->problem->model.rules == RULES_ZSIM ? at_least(1 - group->write_share, 1e-3F)
                                                    : all(1);
}

static struct stake stake_of(const struct group *group, const struct jumps *jumps,
                             const struct step *step, lanes memory, lanes variance_share,
                             lanes own_share)
{
    lanes held = jumps_before_visit(jumps, group->page_rate * memory / jumps->mean);
    lanes mean = held * jumps->mean + 1e-6F, dispersion = dispersion_of(jumps);
    lanes variance = mean * at_least(dispersion, 0.25F) * variance_share * own_share;
    lanes jump = jumps->mean * own_share, jump_variance = jumps->variance * own_share * own_share;
    struct stake stake = {
        .inside_before = count_law_of(mean, variance),
        .inside_after = count_law_of(mean + jump, variance + jump_variance),
        .visits = jumps->rate * step->length,
        .stride = at_least(dispersion, 0.25F) / 2,
        .regularity = regularity_of(jumps),
        .mean_before = mean,
        .variance_before = variance,
    };
    stake.outside_before = stake.inside_before;
    stake.outside_after = stake.inside_after;
    if (step->problem->model.rules == RULES_ZSIM) {
        lanes share = outside_share(group, step);
        stake.outside_before = count_law_of(mean * share, variance * share);
        stake.outside_after =
            count_law_of((mean + jump) * share, (variance + jump_variance) * share);
    }
    return stake;
}

/* The requests of a visit that are still to come when it wins a way. */
static lanes rest_of_visit(const struct group *group, const struct jumps *jumps,
                           const struct stake *stake, const struct levels *levels,
                           float sample_rate)
{
    lanes width = jumps->companions + TINY, spread = width * width / 12;
    lanes needed = greater(levels->entry - stake->mean_before, levels->band);
    lanes doubt = lesser(stake->variance_before, levels->entry * levels->entry / 12) + 1e-6F;
    lanes used = at_most((doubt / 2 + needed * width / 12) / (doubt + spread), 1);
    lanes memoryless = at_most(group->visit_variation, 1);
    return jumps->companions / sample_rate * (memoryless / 2 + (1 - memoryless) * (1 - used));
}

static void add_misses(struct events *events, const struct group *group, lanes misses)
{
    events->write_misses += misses * group->write_share;
    events->read_misses += misses * (1 - group->write_share);
}

/* A page's first read misses, and so do the writes before it. */
static void add_first_fills(struct events *events, const struct bundle *bundle,
                            const struct step *step)
{
    lanes full = bundle->full_requests + TINY;
    lanes share = at_most((step->start + step->length) / full, 1) - at_most(step->start / full, 1);
    float sets =
        (float)((double)step->problem->model.sets / (double)step->problem->typical.set_count);
    lanes fills = share * bundle->first_fills * sets, early_writes = {0};
    for (size_t i = 0; i < bundle->group_count; i++) {
        const struct group *group = &bundle->groups[i];
        lanes unread = at_most(at_least(2 * group->write_share - group->writing_share, 0), 0.99F);
        early_writes +=
            group->pages * group->resident * group->visit_requests * unread / (1 - unread);
    }
    events->first_fills += fills;
    events->read_misses += fills;
    events->write_misses += share * sets * early_writes;
}

static struct events advance(struct bundle *bundle, const struct step *step)
{
    const struct counters_problem *problem = step->problem;
    const struct banshee_model *model = &problem->model;
    struct events events = {0};
    struct jumps jumps[MOST_SET_GROUPS];
    struct stake stakes[MOST_SET_GROUPS];
    struct climb climbs[MOST_SET_GROUPS];
    struct outcome outcomes[MOST_SET_GROUPS];
    lanes outside_rates[MOST_SET_GROUPS];
    add_first_fills(&events, bundle, step);
    lanes full_length =
        at_most(at_least(step->start + step->length - bundle->full_requests, 0), step->length);

    for (size_t i = 0; i < bundle->group_count; i++) {
        jumps[i] = jumps_of(&bundle->groups[i], step->sample_rate);
        outside_rates[i] = bundle->groups[i].page_rate * step->sample_rate *
                           outside_share(&bundle->groups[i], step);
    }
    lanes longest = longest_memory(bundle, jumps, (float)model->largest_count);
    lanes unhalved = bundle->memory + step->sample_rate * step->length;
    bundle->memory = lesser(unhalved, longest);
    lanes halved = at_most(at_least(unhalved / longest - 1, 0), 1);
    lanes variance_share = 1 - halved * (1 - 0.6667F);
    lanes contested = contested_pages(bundle);
    lanes bonus = (1 - halved) / (1 + 2 * bundle->replacements / (float)model->ways);
    lanes band = at_least((float)problem->lead - 0.5F + bonus, 0.05F);
    lanes pressure = slot_pressure(bundle, step, outside_rates);
    lanes goal = at_least(levels_at(bundle->bar, band).entry, model->rules == RULES_ZSIM ? 1 : 2);
    for (size_t i = 0; i < bundle->group_count; i++) {
        const struct group *group = &bundle->groups[i];
        lanes own_share = 1 - at_most(group->resident * (1 - group->resident) / contested, 0.5F);
        stakes[i] = stake_of(group, &jumps[i], step, bundle->memory, variance_share, own_share);
        struct jumps outside = jumps[i];
        outside.rate *= outside_share(group, step);
        climbs[i] = climb_of(bundle, &outside, pressure, goal,
                             stakes[i].mean_before + jumps[i].mean * 0.5F);
        stakes[i].climbs = at_most(climbs[i].success * step->length, 1e9F);
        stakes[i].falls = climbs[i].fall * step->length;
    }
    find_bar(bundle, stakes, band, (float)model->largest_count, outcomes);
    struct levels levels = levels_at(bundle->bar, band);

    lane_bits is_live =
        (full_length > 0) & (bundle->pages > (float)model->ways) & (all(problem->replaces) > 0);
    lanes contenders = {0}, ease = {0}, claims = {0};
    for (size_t i = 0; i < bundle->group_count; i++) {
        struct group *group = &bundle->groups[i];
        const struct outcome *outcome = &outcomes[i];
        lanes real_pages = group->weight / group->page_rate;
        lanes resident = choose(is_live, outcome->resident, group->resident);
        lanes entries = choose(is_live, outcome->entries, all(0)),
              exits = choose(is_live, outcome->exits, all(0));
        lanes rest = rest_of_visit(group, &jumps[i], &stakes[i], &levels, step->sample_rate);
        lanes turnover = at_most(exits / (resident + TINY), 1e9F);
        lanes mean_resident = resident + (group->resident - resident) * 0.5F;
        add_misses(&events, group,
                   at_least(group->weight * full_length * (1 - mean_resident) -
                                real_pages * entries * rest,
                            0));
        lanes writes =
            group->page_rate / group->visit_requests * group->writing_share * step->length;
        lanes dirty = (group->dirty + writes * resident +
                       entries * group->writing_share * rest / (1 + rest)) /
                      (1 + writes + turnover);
        events.replacements += real_pages * entries;
        events.dirty_evictions += real_pages * lesser(dirty * turnover, exits);
        bundle->replacements += group->pages * entries;
        group->dirty = lesser(dirty, resident);
        group->resident = resident;
        group->contending = choose(is_live, outcome->contending, group->contending);
        group->was_below = choose(is_live, outcome->below, group->was_below);
        group->was_above = choose(is_live, outcome->above, group->was_above);
        group->untracked = at_least(1 - resident - group->contending, 0) * climbs[i].waiting_share;
        contenders += group->pages * group->contending;
        ease += group->pages * group->contending / climbs[i].slot_count;
        claims += group->pages * group->untracked * jumps[i].mean;
    }
    lanes climbers = at_least((float)model->candidates - contenders, 0);
    bundle->admission =
        at_least((ease + climbers * 0.7F / jumps[0].mean) / (contenders + climbers), 1e-6F);
    events.failed_claims = pressure * (float)model->candidates * full_length *
                           (1 - bundle->admission) *
                           (float)((double)model->sets / (double)problem->typical.set_count);
    return events;
}

static void add_events(struct counts *counts, const struct events *events)
{
    for (int lane = 0; lane < LANES; lane++) {
        double dirty = events->dirty_evictions[lane];
        counts->of[COUNT_READ_MISSES] += events->read_misses[lane];
        counts->of[COUNT_WRITE_MISSES] += events->write_misses[lane];
        counts->of[COUNT_FILLS] += (double)events->first_fills[lane] + events->replacements[lane];
        counts->of[COUNT_DIRTY_EVICTIONS] += dirty;
        counts->of[COUNT_CLEAN_EVICTIONS] += events->replacements[lane] - dirty;
        counts->of[COUNT_COUNTER_ACCESSES] += events->first_fills[lane];
        counts->of[COUNT_COUNTER_WRITES] +=
            (double)events->first_fills[lane] - events->failed_claims[lane];
    }
}

static double coefficient_over(const struct banshee_model *model, double start, double length)
{
    double startup =
        fmin(1, fmax(0, (model->startup_requests * (double)model->controllers - start) / length));
    return startup + (1 - startup) * model->sampling_coeff;
}

void VECTOR_NAME(counters_solve)(const struct counters_problem *problem, struct course *course)
{
    const struct banshee_model *model = &problem->model;
    struct group groups[LENGTH(problem->typical.groups) / LANES];
    struct bundle bundles[MOST_BUNDLES];
    size_t bundle_count = problem->typical.set_count / LANES;
    for (size_t i = 0; i < bundle_count; i++)
        bundles[i] = load_bundle(problem, i * LANES, groups + i * problem->typical.group_count);
    course->knot_count = 1;
    course->requests[0] = 0;
    course->since_start[0] = (struct counts){0};
    double start = 0, end = exp2(ceil(log2((double)(model->sets * model->ways)))), miss_rate = 0.3;
    for (; start < problem->horizon_requests; start = end, end *= 2) {
        double length = end - start, coefficient = coefficient_over(model, start, length);
        struct step step = {
            problem, (float)start, (float)length,
            (float)fmax(1e-9, coefficient * (model->follows_miss_rate ? miss_rate : 1))};
        struct counts counts = {0};
        for (size_t i = 0; i < bundle_count; i++) {
            struct events events = advance(&bundles[i], &step);
            add_events(&counts, &events);
        }
        double found = fmin(1, counts_misses(&counts) / length);
        miss_rate = pow(miss_rate, 1 - 0.7F) * pow(found + 1e-6, 0.7F);
        double rate = coefficient * (model->follows_miss_rate ? found : 1);
        bool zsim = model->rules == RULES_ZSIM;
        double samples = rate * (length - (zsim ? counts.of[COUNT_WRITE_MISSES] : 0));
        counts.of[COUNT_COUNTER_ACCESSES] += samples;
        counts.of[COUNT_COUNTER_WRITES] = zsim ? counts.of[COUNT_COUNTER_ACCESSES]
                                               : fmax(0, counts.of[COUNT_COUNTER_WRITES] + samples);
        counts_add(&counts, &course->since_start[course->knot_count - 1], 1);
        course->requests[course->knot_count] = end;
        course->since_start[course->knot_count++] = counts;
    }
}
