/* Moves a bundle of sets on by one step, at a given sample rate, and counts what happens. */
#pragma once

#include "models/analytic/banshee/candidates.h"
#include "models/analytic/banshee/contest.h"

struct step {
    const struct counters_problem *problem;
    float start, length; /* In requests. */
    float sample_rate;
    float real_sets; /* That each typical one stands for. */
};

/* For the whole cache; each lane has its set's part. */
struct events {
    lanes read_misses, write_misses, first_fills, replacements, dirty_evictions, failed_claims;
};

/* Each group's part in one step. */
struct round {
    struct jumps jumps[MOST_SET_GROUPS], outside_jumps[MOST_SET_GROUPS];
    struct stake stakes[MOST_SET_GROUPS];
    struct climb climbs[MOST_SET_GROUPS];
    struct outcome outcomes[MOST_SET_GROUPS];
    struct conditions conditions;
    struct crowd crowd;
};

/* The share of the pages that have been asked for by then. */
static inline lanes arrived_share(const struct group *group, const struct demand *demand,
                                  lanes requests)
{
    float length = demand->length_requests > 0 ? (float)demand->length_requests : 1 / TINY;
    lanes in_turn = at_most(requests / at_most(2 * group->first_request, length), 1);
    lanes waits = requests / group->first_request;
    lanes at_random = waits * relative_exponential(-waits);
    return demand->is_measured ? in_turn : choose(group->gap_variation < 1, in_turn, at_random);
}

/* A page's first read misses, and so do the visits before it that only write. */
static inline void add_first_fills(struct events *events, const struct bundle *bundle,
                                   const struct step *step)
{
    const float most_unread = 0.99F;
    const struct demand *demand = step->problem->demand;
    lanes full = bundle->full_requests;
    for (size_t i = 0; i < bundle->group_count && any(full > step->start); i++) {
        const struct group *group = &bundle->groups[i];
        lanes share = (arrived_share(group, demand, at_most(full, step->start + step->length)) -
                       arrived_share(group, demand, at_most(full, step->start))) /
                      (arrived_share(group, demand, full) + TINY);
        lanes fills = share * group->resident *
                      choose(full < 1 / TINY, step->real_sets * group->pages, group->real_pages);
        lanes unread =
            at_most(at_least(2 * group->write_share - group->writing_share, 0), most_unread);
        events->first_fills += fills;
        events->read_misses += fills;
        events->write_misses += fills * group->visit_requests * unread / (1 - unread);
    }
}

/* The zsim rules sample no write that misses. */
static inline lanes outside_share_of(const struct group *group, const struct banshee_model *model)
{
    return model->rules == RULES_ZSIM ? at_least(1 - group->write_share, NEGLIGIBLE) : all(1);
}

static inline void grow_counts(struct bundle *bundle, const struct step *step, struct round *round)
{
    const struct banshee_model *model = &step->problem->model;
    const float least_band = 0.05F;
    struct conditions *conditions = &round->conditions;
    conditions->contested = all(1e-4F);
    for (size_t i = 0; i < bundle->group_count; i++) {
        const struct group *group = &bundle->groups[i];
        round->outside_jumps[i] = round->jumps[i] = jumps_of(group, step->sample_rate);
        round->outside_jumps[i].rate *= outside_share_of(group, model);
        conditions->contested += group->pages * contested_share(group);
    }
    lanes longest = longest_memory(bundle, round->jumps, (float)model->largest_count);
    lanes unhalved = bundle->memory + step->sample_rate * step->length;
    lanes halved = at_most(at_least(unhalved / longest - 1, 0), 1);
    bundle->memory = lesser(unhalved, longest);
    conditions->variance_share = 1 - halved * (1 - HALVED_VARIANCE_SHARE);
    /* The pages that came first got a count for nothing. Half a count turns whole ones into reals.
     */
    lanes head_start = (1 - halved) * exponential(-bundle->replacements / (float)model->ways);
    conditions->band = at_least((float)step->problem->lead - 0.5F + head_start, least_band);
}

static inline void place_stakes(const struct bundle *bundle, const struct step *step,
                                struct round *round)
{
    const struct banshee_model *model = &step->problem->model;
    bool is_zsim = model->rules == RULES_ZSIM;
    struct levels last = levels_at(bundle->bar, round->conditions.band);
    /* Under the paper's rules a new candidate is not compared until its second sample. */
    lanes goal = at_least(last.bar + last.band, is_zsim ? 1 : 2);
    round->crowd = crowd_of(bundle, round->outside_jumps, model);
    for (size_t i = 0; i < bundle->group_count; i++) {
        lanes outside_share = outside_share_of(&bundle->groups[i], model);
        struct stake *stake = &round->stakes[i];
        *stake = stake_of(&bundle->groups[i], &round->jumps[i], &round->conditions, bundle->memory,
                          is_zsim ? &outside_share : NULL);
        round->climbs[i] = climb_of(&round->outside_jumps[i], &round->crowd, bundle->admission,
                                    goal, stake->mean + round->jumps[i].mean / 2);
        stake->climbs = at_most(round->climbs[i].success * round->conditions.length, AT_ONCE);
        stake->falls = at_most(round->climbs[i].fall * round->conditions.length, AT_ONCE);
    }
}

/* The requests of a visit that are still to come when it wins a way. */
static inline lanes rest_of_visit(const struct group *group, const struct jumps *jumps,
                                  const struct stake *stake, const struct levels *levels,
                                  float sample_rate)
{
    lanes used = share_below(stake, jumps->companions, levels->bar + levels->band, levels->band);
    lanes memoryless = at_most(group->visit_variation, 1);
    return jumps->companions / sample_rate * (memoryless / 2 + (1 - memoryless) * (1 - used));
}

struct exits {
    lanes all, dirty;
};

static inline void settle_group(struct group *group, const struct outcome *outcome, lanes rest,
                                lanes length, struct events *events, struct exits *exits)
{
    lanes entries = group->real_pages * outcome->entries;
    lanes turnover = at_most(outcome->exits / (outcome->resident + TINY), AT_ONCE);
    /* The trapezoid rule, unless the start of the step is soon forgotten. */
    lanes resident = outcome->resident + (group->resident - outcome->resident) / (2 + turnover);
    lanes misses = greater(group->weight * length * (1 - resident) - entries * rest, entries);
    events->write_misses += misses * group->write_share;
    events->read_misses += misses * (1 - group->write_share);
    events->replacements += entries;

    lanes writing_visits = group->page_rate / group->visit_requests * group->writing_share * length;
    lanes dirty = (group->dirty + writing_visits * outcome->resident +
                   outcome->entries * group->writing_share * rest / (1 + rest)) /
                  (1 + writing_visits + turnover);
    exits->all += group->pages * outcome->exits;
    exits->dirty += group->pages * lesser(dirty * turnover, outcome->exits);
    group->dirty = lesser(dirty, outcome->resident);
    group->resident = outcome->resident;
    group->contending = outcome->contending;
    group->occupancy = outcome->occupancy;
    group->was_below = outcome->below;
    group->was_above = outcome->above;
}

/* Where nothing can be replaced, all stays as it was. */
static inline void hold_still(struct outcome *outcome, const struct group *group, lane_bits is_open)
{
    *outcome = (struct outcome){
        .resident = choose(is_open, outcome->resident, group->resident),
        .contending = choose(is_open, outcome->contending, group->contending),
        .occupancy = choose(is_open, outcome->occupancy, group->occupancy),
        .entries = choose(is_open, outcome->entries, all(0)),
        .exits = choose(is_open, outcome->exits, all(0)),
        .below = choose(is_open, outcome->below, group->was_below),
        .above = choose(is_open, outcome->above, group->was_above),
    };
}

static inline struct events advance(struct bundle *bundle, const struct step *step)
{
    const struct banshee_model *model = &step->problem->model;
    struct events events = {0};
    struct round round;
    lanes length = round.conditions.length =
        at_most(at_least(step->start + step->length - bundle->full_requests, 0), step->length);
    add_first_fills(&events, bundle, step);
    grow_counts(bundle, step, &round);
    lane_bits is_full = (length > 0) & (bundle->pages > (float)model->ways);
    if (!any(is_full))
        return events;

    lane_bits is_open = step->problem->replaces ? is_full : (lane_bits){0};
    place_stakes(bundle, step, &round);
    bundle->bar = find_bar(bundle, round.stakes, round.conditions.band, is_open,
                           (float)model->largest_count, round.outcomes);
    struct levels levels = levels_at(bundle->bar, round.conditions.band);
    struct exits exits = {0};
    for (size_t i = 0; i < bundle->group_count; i++) {
        struct group *group = &bundle->groups[i];
        hold_still(&round.outcomes[i], group, is_open);
        settle_group(
            group, &round.outcomes[i],
            rest_of_visit(group, &round.jumps[i], &round.stakes[i], &levels, step->sample_rate),
            length, &events, &exits);
        bundle->replacements += group->pages * round.outcomes[i].entries;
        lanes outsiders = at_least(1 - group->resident - group->contending, 0);
        group->untracked =
            choose(is_full, outsiders * round.climbs[i].waiting_share, group->untracked);
    }
    events.dirty_evictions = events.replacements * at_most(exits.dirty / (exits.all + TINY), 1);
    bundle->admission =
        choose(is_full, admission_of(bundle, round.climbs, &round.crowd, model->candidates),
               bundle->admission);
    events.failed_claims = step->real_sets * round.crowd.pressure * (float)model->candidates *
                           length * (1 - bundle->admission);
    return events;
}
