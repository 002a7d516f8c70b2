/* The struggle for a set's candidate slots. A page with count k loses its slot at the rate
 * `pressure` / k, and adds to its count at its own rate. */
#pragma once

#include "models/analytic/banshee/samples.h"

/* Rates, per request. */
struct climb {
    lanes success;       /* At which an outsider becomes a contender. */
    lanes fall;          /* At which a contender loses its slot. */
    lanes waiting_share; /* Of an outsider's time, that in no slot. */
    lanes slot_count;    /* Of a contender. */
};

/* The samples per request that try for any one slot. */
static inline lanes slot_pressure(const struct bundle *bundle, const struct step *step,
                                  const lanes *sample_rates)
{
    const struct banshee_model *model = &step->problem->model;
    lanes untracked = all(TINY), samples = {0};
    for (size_t i = 0; i < bundle->group_count; i++) {
        lanes pages = bundle->groups[i].pages * (bundle->groups[i].untracked + 1e-6F);
        untracked += pages;
        samples += pages * sample_rates[i];
    }
    lanes without_slot = at_least(bundle->pages - (float)(model->ways + model->candidates), 0);
    return without_slot * samples / untracked / (float)model->candidates;
}

/* The product of k / (k + handicap) for k from 1 to steps - 1, by the midpoint rule. */
static inline lanes climb_survival(lanes steps, lanes handicap)
{
    lanes top = steps - 0.5F;
    return exponential(handicap * logarithm((0.5F + handicap) / (top + handicap)) -
                       top * logarithm(1 + handicap / top) + 0.5F * logarithm(1 + 2 * handicap));
}

static inline struct climb climb_of(const struct bundle *bundle, const struct jumps *jumps,
                                    lanes pressure, lanes goal, lanes full_count)
{
    lanes handicap = at_most(pressure / (jumps->rate * jumps->mean), 1e4F);
    lanes steps = at_least(goal / jumps->mean, 1), survival = climb_survival(steps, handicap);
    /* In visits. A count less its drift is a martingale, which gives a climb's mean length. */
    lanes wait = 1 / at_most(bundle->admission * jumps->mean, 1);
    lanes drift = 1 - handicap;
    lanes near_even = logarithm(steps);
    lanes held = choose(drift * drift > 0.01F, (steps * survival - 1) / drift, near_even);
    held = at_least(held, 0);
    lanes lost = at_least((wait + held) / survival - steps, 0);
    lanes slot_count = at_least(lesser(full_count, goal), 1);
    return (struct climb){
        .success = jumps->rate / (lost + 1e-3F),
        .fall = pressure / slot_count,
        .waiting_share = wait / (wait + held),
        .slot_count = slot_count,
    };
}
