/* What a page brings to one step of the contest for the ways, wherever the bar will lie. */
#pragma once

#include "models/analytic/banshee/count_law.h"
#include "models/analytic/banshee/jumps.h"

struct visit_laws {
    struct count_law before, after;
};

struct stake {
    struct visit_laws inside, outside;
    lanes mean, variance, jump;  /* Of the count before a visit, and what the visit adds. */
    lanes visits, climbs, falls; /* The rates of each, times the step. */
    lanes stride;            /* The counts over which a page forgets that it has crossed a level. */
    lanes straddle;          /* That a loop's sawtooth spans the band without any luck. */
    lanes regularity, clump; /* For gaps that are more even than random ones, and less. */
    lanes held, lost_share;  /* The jumps that a count holds, and its decay from one to the next. */
};

/* A set's conditions in one step. */
struct conditions {
    lanes length; /* The requests during which the set is full. */
    lanes variance_share;
    lanes band;      /* From the bar to the count that enters. */
    lanes contested; /* The sum over the pages of p (1 - p), for their occupancy p. */
};

static inline lanes contested_share(const struct group *group)
{
    return group->occupancy * at_least(1 - group->occupancy, 0);
}

static inline struct visit_laws visit_laws_of(const struct stake *stake, lanes jump_variance,
                                              lanes share)
{
    return (struct visit_laws){count_law_of(stake->mean * share, stake->variance * share),
                               count_law_of((stake->mean + stake->jump) * share,
                                            (stake->variance + jump_variance) * share)};
}

/* `outside_share`, if not NULL, is the part of its samples that a page gets while it is outside. */
static inline struct stake stake_of(const struct group *group, const struct jumps *jumps,
                                    const struct conditions *conditions, lanes memory,
                                    const lanes *outside_share)
{
    const float nearly_linear_jumps = 100;
    lanes held = group->page_rate * memory / jumps->mean;
    /* The bar moves with each page by that page's part in the contest, and so hides as much of its
     * noise: half, in a duel. */
    lanes own_share = 1 - at_most(contested_share(group) / conditions->contested, 0.5F);
    struct stake stake = {
        .jump = jumps->mean * own_share,
        .visits = jumps->rate * conditions->length + TINY,
        .stride = jumps->dispersion / 2,
        .regularity = at_least(1 - jumps->gap_variation, 0),
        .clump = at_least(jumps->gap_variation - 1, 0) / 2,
        .held = at_most(held, nearly_linear_jumps),
    };
    stake.lost_share = 1 - exponential(-1 / stake.held);
    stake.straddle = stake.regularity * at_least(1 - conditions->band / jumps->mean, 0);
    /* A visit finds a loop at the foot of its sawtooth, and a clump partly counted: the constant
     * term of the renewal function (Cox, Renewal Theory, 1962). */
    lanes foot = (1 - stake.lost_share) / stake.lost_share - stake.held;
    stake.mean = at_least((held + stake.regularity * foot + stake.clump) * jumps->mean, NEGLIGIBLE);
    stake.variance = stake.mean * jumps->dispersion * conditions->variance_share * own_share;
    lanes jump_variance = jumps->variance * squared(own_share);
    stake.inside = visit_laws_of(&stake, jump_variance, all(1));
    stake.outside =
        outside_share ? visit_laws_of(&stake, jump_variance, *outside_share) : stake.inside;
    return stake;
}

/* Of a jump of this width that crosses the level, the share below it, if it needs at least `least`.
 * Both the jump and the count before it are taken as normal. */
static inline lanes share_below(const struct stake *stake, lanes width, lanes level, lanes least)
{
    lanes needed = greater(level - stake->mean, least);
    lanes doubt = lesser(stake->variance, squared(level) / 12) + NEGLIGIBLE;
    return at_most((doubt / 2 + needed * width / 12) / (doubt + squared(width) / 12), 1);
}
