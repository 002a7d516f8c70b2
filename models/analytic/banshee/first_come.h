/* Who holds a set's ways and candidate slots before any count matters: whoever came first. */
#pragma once

#include "models/analytic/banshee/bundle.h"

/* Draws more pages without replacement, each as likely as it is early, from those that are still
 * `untracked`. Returns the requests that this takes. Exact for one page. */
static inline lanes draw_arrivals(struct bundle *bundle, lanes count)
{
    struct group *end = bundle->groups + bundle->group_count;
    lanes rates[MOST_SET_GROUPS], total_rate = all(TINY), drawn = all(TINY);
    for (struct group *group = bundle->groups; group < end; group++)
        total_rate += group->pages * group->untracked / group->first_request;
    for (struct group *group = bundle->groups; group < end; group++) {
        /* A page that has not come yet faces the others alone. */
        lanes own = 1 / group->first_request;
        lanes rate = rates[group - bundle->groups] =
            own / (total_rate + (1 - group->untracked) * own);
        drawn += group->pages * group->untracked * rate;
    }
    for (struct group *group = bundle->groups; group < end; group++)
        group->untracked *= at_least(1 - rates[group - bundle->groups] * count / drawn, 0);
    return count / total_rate;
}

/* Returns the requests until so many more pages have come. */
static inline lanes admit_arrivals(struct bundle *bundle, lanes count, uint32_t most)
{
    const uint32_t most_rounds = 16;
    uint32_t rounds = MIN(most, most_rounds);
    lanes requests = {0}, each = all((float)most / (float)rounds);
    for (uint32_t round = 0; round < rounds; round++)
        requests += draw_arrivals(bundle, lesser(each, at_least(count - each * (float)round, 0)));
    return requests;
}

static inline void come_first(struct bundle *bundle, const struct banshee_model *model)
{
    struct group *end = bundle->groups + bundle->group_count;
    for (struct group *group = bundle->groups; group < end; group++)
        group->untracked = group->was_below = group->was_above = all(1);
    bundle->first_fills = at_most(bundle->pages, (float)model->ways);
    bundle->full_requests = admit_arrivals(bundle, bundle->first_fills, model->ways);
    lanes outsiders = bundle->pages - bundle->first_fills;
    bundle->full_requests = choose(outsiders > 0, bundle->full_requests, all(1 / TINY));
    for (struct group *group = bundle->groups; group < end; group++) {
        group->untracked = choose(outsiders > 0, group->untracked, all(0));
        group->occupancy = group->resident = 1 - group->untracked;
    }
    admit_arrivals(bundle, at_most(outsiders, (float)model->candidates), model->candidates);
    for (struct group *group = bundle->groups; group < end; group++) {
        group->untracked = choose(outsiders > (float)model->candidates, group->untracked, all(0));
        group->contending = at_least(1 - group->resident - group->untracked, 0);
    }
    bundle->admission = all(1);
}
