/* One step of the contest for a set's ways. Given the bar, pages are independent: each enters when
 * its count rises a band above the bar, and leaves when it falls to the bar. The bar is where the
 * ways are just full. */
#pragma once

#include "models/analytic/banshee/stake.h"

/* So many times in a step is as good as at once. */
#define AT_ONCE 1e9F

struct levels {
    lanes bar, band;
    lanes exit_root, entry_root;
};

/* For one page. */
struct outcome {
    lanes resident, contending, occupancy; /* As in struct group, after the step. */
    lanes entries, exits;
    lanes below, above;
};

/* Rates, times the step. */
struct moves {
    lanes entering, leaving; /* From among the candidates, and to them. */
    lanes straight_in;       /* Of an outsider. */
};

static inline struct levels levels_at(lanes bar_root, lanes band)
{
    lanes bar = at_least(bar_root * squared(bar_root), 0);
    return (struct levels){bar, band, bar_root, cube_root(bar + band)};
}

/* Of the crossings of one edge of the band, the share that came from the other edge. A commute
 * takes as long as the band's resistance (Chandra et al., STOC 1989), which in a tail is all near
 * one edge. */
static inline lanes through_share(const struct stake *stake, const struct count_law *law,
                                  lanes outward_score, lanes root, lanes band)
{
    /* The log slope of Mills's ratio, by its upper bound in NIST's DLMF, 7.8.2. */
    const float eight_over_pi = 2.54647909F, least_square = 1e-3F;
    lanes steepness = (outward_score + square_root(squared(outward_score) + eight_over_pi)) *
                      law->slope * band / (6 * squared(root) + least_square);
    lanes narrowing = square_root(1 + steepness * (1 + steepness));
    return stake->straddle + (1 - stake->straddle) * narrowing / (narrowing + band / stake->stride);
}

/* That a visit lifts the count over a level, from the smaller tails. */
static inline lanes crossing_chance(const struct count_odds *before, const struct count_odds *after)
{
    return at_least(
        choose(before->score > 0, after->above - before->above, before->below - after->below), 0);
}

static inline struct moves moves_at(const struct group *group, const struct stake *stake,
                                    const struct levels *levels, struct outcome *outcome)
{
    struct count_odds before = count_odds_at(&stake->outside.before, levels->entry_root);
    struct count_odds after = count_odds_at(&stake->outside.after, levels->entry_root);
    lanes by_noise = stake->visits *
                     choose(after.score > -FURTHEST_SCORE,
                            crossing_chance(&before, &after) / before.below, all(1)) *
                     through_share(stake, &stake->outside.before, before.score, levels->entry_root,
                                   levels->band);

    struct count_odds low = count_odds_at(&stake->inside.before, levels->exit_root);
    struct count_odds high = count_odds_at(&stake->inside.after, levels->exit_root);
    lanes sinking =
        stake->visits *
        choose(low.score < FURTHEST_SCORE, crossing_chance(&low, &high) / low.above, all(AT_ONCE)) *
        through_share(stake, &stake->inside.before, -high.score, levels->exit_root, levels->band);
    outcome->below = before.below;
    outcome->above = low.above;
    return (struct moves){
        /* A law that moves sweeps pages over a level, and may do so faster than noise. */
        .entering = at_most(greater(by_noise, group->was_below / before.below - 1), AT_ONCE),
        .leaving = at_most(greater(sinking, group->was_above / low.above - 1), AT_ONCE),
        /* A climber has the count to enter if it deserves it, or if its slot was all that it
           lacked. */
        .straight_in =
            stake->climbs * greater(before.above, by_noise / (by_noise + stake->climbs + TINY)),
    };
}

/* Of the time from one visit to the next, the share for which a loop that enters stays. */
static inline lanes stay_share(const struct stake *stake, const struct levels *levels)
{
    lanes spare = 1 - share_below(stake, stake->jump, levels->bar, all(0));
    return at_most(-stake->held * logarithm(1 - spare * stake->lost_share + NEGLIGIBLE), 1);
}

/* A backward Euler step among residents, contenders and outsiders. */
static inline struct outcome outcome_at(const struct group *group, const struct stake *stake,
                                        const struct levels *levels)
{
    struct outcome outcome;
    struct moves moves = moves_at(group, stake, levels, &outcome);
    lanes out_stay = 1 / (1 + stake->climbs), in_stay = 1 / (1 + moves.leaving);
    lanes outsiders = at_least(1 - group->resident - group->contending, 0) * out_stay;
    lanes resident = group->resident + outsiders * moves.straight_in;
    lanes per_contender = moves.entering + stake->falls * moves.straight_in * out_stay;
    outcome.contending = (group->contending + outsiders * (stake->climbs - moves.straight_in) +
                          resident * moves.leaving * in_stay) /
                         (1 + stake->falls * out_stay + per_contender * in_stay);
    outcome.entries = outsiders * moves.straight_in + per_contender * outcome.contending;
    outcome.resident = (group->resident + outcome.entries) * in_stay;
    outcome.exits = outcome.resident * moves.leaving;

    lanes per_visit = lesser(outcome.entries / stake->visits, 1 - outcome.resident);
    outcome.occupancy =
        squared(outcome.resident) / (outcome.resident + stake->clump * per_visit + TINY) +
        stake->regularity * per_visit * stay_share(stake, levels);
    return outcome;
}

/* The pages that would be resident beyond the ways. It falls as the bar rises. */
static inline lanes excess_at(const struct bundle *bundle, const struct stake *stakes,
                              lanes bar_root, lanes band, struct outcome *outcomes)
{
    struct levels levels = levels_at(bar_root, band);
    lanes excess = -bundle->first_fills;
    for (size_t i = 0; i < bundle->group_count; i++) {
        outcomes[i] = outcome_at(&bundle->groups[i], &stakes[i], &levels);
        excess += bundle->groups[i].pages * outcomes[i].occupancy;
    }
    return excess;
}

/* The secant method from the last bar, falling back on bisection; GSL's solvers take one root at a
 * time. A lane stands still once it is done, so its result does not depend on the others. */
static inline lanes find_bar(const struct bundle *bundle, const struct stake *stakes, lanes band,
                             lane_bits is_open, float largest_count, struct outcome *outcomes)
{
    enum { MOST_TRIES = 24 };
    const float close_pages = 2e-3F, close_share = 0.05F, close_roots = 1e-4F, first_stride = 0.15F,
                most_growth = 3;
    lanes high = cube_root(all(2 * largest_count)), low = -2 * high;
    lanes root = bundle->bar, last_root = root, last_excess = {0};
    for (int tries = 1;; tries++) {
        lanes excess = excess_at(bundle, stakes, root, band, outcomes);
        low = choose(excess > 0, root, low);
        high = choose(excess > 0, high, root);
        lanes entries = {0};
        for (size_t i = 0; i < bundle->group_count; i++)
            entries += bundle->groups[i].pages * outcomes[i].entries;
        is_open &=
            (magnitude(excess) >
             at_most(close_share * entries + NEGLIGIBLE * 10 * bundle->first_fills, close_pages)) &
            (high - low > close_roots);
        if (tries == MOST_TRIES || !any(is_open))
            return root;
        lanes stride =
            tries == 1 ? all(first_stride)
                       : magnitude(root - last_root) *
                             at_most(magnitude(excess) / (magnitude(excess - last_excess) + TINY),
                                     most_growth);
        lanes next = root + choose(excess > 0, stride, -stride);
        lane_bits is_slow = (excess * last_excess > 0) & (high - low < 4 * first_stride) &
                            (2 * magnitude(excess) > magnitude(last_excess));
        next = choose((next > low) & (next < high) & ~is_slow, next, (low + high) / 2);
        last_root = root;
        last_excess = excess;
        root = choose(is_open, next, root);
    }
}
