/* The struggle for a set's candidate slots. A sample of an untracked page takes a slot whose count
 * is k with the chance 1 / k, so an outsider must climb quickly or start again. */
#pragma once

#include "models/analytic/banshee/jumps.h"

/* The untracked pages of a set. */
struct crowd {
    lanes pressure; /* Their samples that try for any one slot, per request. */
    lanes jump;
};

struct climb {
    lanes success;       /* Per request: an outsider becomes a contender. */
    lanes fall;          /* Per request: a contender loses its slot. */
    lanes waiting_share; /* Of an outsider's time, that in no slot. */
    lanes slot_count;    /* Of a contender. */
};

static inline struct crowd crowd_of(const struct bundle *bundle, const struct jumps *outside_jumps,
                                    const struct banshee_model *model)
{
    lanes pages = all(TINY), visits = all(TINY), samples = all(TINY);
    for (size_t i = 0; i < bundle->group_count; i++) {
        lanes untracked = bundle->groups[i].pages * (bundle->groups[i].untracked + NEGLIGIBLE);
        pages += untracked;
        visits += untracked * outside_jumps[i].rate;
        samples += untracked * outside_jumps[i].rate * outside_jumps[i].mean;
    }
    lanes without_slot = at_least(bundle->pages - (float)(model->ways + model->candidates), 0);
    return (struct crowd){without_slot * samples / pages / (float)model->candidates,
                          samples / visits};
}

/* The sum of ln k for k from `first` to `last` - 1 by the midpoint rule, plus `last` - `first`. */
static inline lanes log_product(lanes first, lanes last)
{
    return (last - 0.5F) * logarithm(last - 0.5F) - (first - 0.5F) * logarithm(first - 0.5F);
}

/* That a page keeps a new slot until its count is `goal`: the product of (k + q a) / (k + a) over
 * the counts k on the way. A visit is taken as a geometric number of equal strides, which goes on
 * with the chance q; and a is the pressure for each stride. */
static inline lanes log_survival_to(lanes goal, const struct jumps *jumps,
                                    const struct crowd *crowd)
{
    const float most_going_on = 0.9F, hopeless_handicap = 1e3F;
    lanes goes_on = at_most(jumps->variance / squared(jumps->mean), most_going_on);
    lanes stride = at_least(jumps->mean * (1 - goes_on), 1);
    lanes handicap = at_most(crowd->pressure / (jumps->rate * stride), hopeless_handicap);
    lanes shelter = (crowd->jump - 1) / stride; /* A rival's visit takes a slot only once. */
    lanes first = 1 + shelter, last = at_least(goal / stride, 1) + shelter;
    return at_most(log_product(first + goes_on * handicap, last + goes_on * handicap) -
                       log_product(first + handicap, last + handicap),
                   0);
}

static inline struct climb climb_of(const struct jumps *jumps, const struct crowd *crowd,
                                    lanes admission, lanes goal, lanes full_count)
{
    /* Times are in the page's visits. Survival falls as a power of the count, which gives the
     * length of an attempt. */
    const float least_time = 1e-3F;
    lanes log_survival = log_survival_to(goal, jumps, crowd);
    lanes unhindered = at_least(goal / jumps->mean, 1),
          log_unhindered = logarithm(unhindered) + least_time;
    lanes first_hazard = crowd->pressure / (jumps->rate * (jumps->mean + crowd->jump - 1));
    lanes attempt = (log_unhindered - log_survival) / (1 + first_hazard) *
                    relative_exponential(log_unhindered + log_survival);
    lanes wait = 1 + (1 / admission - 1) / jumps->mean;
    lanes lost = at_least((wait + attempt) / exponential(log_survival) - unhindered, 0);
    lanes slot_count = at_least(lesser(full_count, goal), 1);
    return (struct climb){
        .success = jumps->rate / (lost + least_time),
        .fall = crowd->pressure / (slot_count + crowd->jump - 1),
        .waiting_share = wait / (wait + attempt),
        .slot_count = slot_count,
    };
}

/* The mean over the slots of 1 / count. */
static inline lanes admission_of(const struct bundle *bundle, const struct climb *climbs,
                                 const struct crowd *crowd, uint32_t slots)
{
    lanes contenders = {0}, ease = {0};
    for (size_t i = 0; i < bundle->group_count; i++) {
        lanes pages = bundle->groups[i].pages * bundle->groups[i].contending;
        contenders += pages;
        ease += pages / climbs[i].slot_count;
    }
    /* The others hold climbers. If half of those go on at each count, 1 / count averages ln 2. */
    lanes climbers = at_least((float)slots - contenders, 0);
    return at_least((ease + climbers * LN_2 / crowd->jump) / (contenders + climbers), NEGLIGIBLE);
}
