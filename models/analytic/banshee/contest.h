/* One step of the contest for a set's ways. Given the bar, pages are independent: each enters when
 * its count rises a lead above the bar, and leaves when it falls to the bar. The bar is where the
 * ways are just full. */
#pragma once

#include "models/analytic/banshee/candidates.h"
#include "models/analytic/banshee/count_law.h"

struct stake {
    struct count_law outside_before, outside_after, inside_before, inside_after; /* Of a visit. */
    lanes visits; /* Sampled, in this step. */
    lanes climbs, falls;
    lanes stride; /* The counts over which a page forgets that it has crossed a level. */
    lanes regularity;
    lanes mean_before, variance_before;
};

struct levels {
    lanes exit_root, entry_root, entry;
    lanes band;
};

/* For one page, over the step. */
struct outcome {
    lanes resident, contending;
    lanes entries, exits;
    lanes occupancy; /* Over all times, not only when a visit starts. */
    lanes below, above;
};

static inline struct levels levels_at(lanes bar, lanes band)
{
    lanes entry = at_least(bar * bar * bar, 0) + band;
    return (struct levels){bar, cube_root(entry), entry, band};
}

/* Of the crossings of one edge of the band, the share that came from the other edge. A commute
 * takes as long as the band's resistance (Doyle and Snell, 1984), which in a tail is all near one
 * edge. */
static inline lanes through_share(const struct stake *stake, const struct count_law *law,
                                  lanes outward_score, lanes root, lanes band)
{
    const float eight_over_pi = 2.54647909F;
    lanes steepness = (outward_score + square_root(outward_score * outward_score + eight_over_pi)) *
                      law->slope / (6 * root * root + 1e-3F) * band;
    lanes narrowing = square_root(1 + steepness * (1 + steepness));
    return narrowing / (narrowing + band / stake->stride);
}

static inline struct outcome outcome_at(const struct group *group, const struct stake *stake,
                                        const struct levels *levels)
{
    struct count_odds before = count_odds_at(&stake->outside_before, levels->entry_root);
    struct count_odds after = count_odds_at(&stake->outside_after, levels->entry_root);
    lanes crossed =
        choose(before.score > 0, after.above - before.above, before.below - after.below);
    lanes entry = at_least(crossed, 0) / before.below *
                  through_share(stake, &stake->outside_before, before.score, levels->entry_root,
                                levels->band);

    struct count_odds low = count_odds_at(&stake->inside_before, levels->exit_root);
    struct count_odds high = count_odds_at(&stake->inside_after, levels->exit_root);
    lanes sunk =
        at_least(choose(low.score > 0, high.above - low.above, low.below - high.below), 0) *
        through_share(stake, &stake->inside_before, -high.score, levels->exit_root, levels->band);

    /* While counts still grow, their laws sweep pages over the levels faster than noise does. */
    lanes entering = greater(stake->visits * entry, group->was_below / before.below - 1);
    lanes leaving = greater(stake->visits * sunk / greater(high.above - sunk, low.above),
                            group->was_above / low.above - 1);
    entering = at_most(entering, 1e9F);
    leaving = at_most(leaving, 1e9F);

    /* A backward Euler step among residents, contenders and outsiders, by the matrix-tree theorem.
     */
    lanes straight_in = stake->climbs * after.above, to_contend = stake->climbs * after.below;
    lanes was_out = at_least(1 - group->resident - group->contending, 0);
    lanes out_stay = 1 / (1 + stake->climbs), in_stay = 1 / (1 + leaving);
    lanes arrive_in = group->resident + was_out * straight_in * out_stay;
    lanes in_per_contender = entering + stake->falls * straight_in * out_stay;
    lanes contending =
        (group->contending + was_out * to_contend * out_stay + arrive_in * leaving * in_stay) /
        (1 + stake->falls * out_stay + in_per_contender * in_stay);
    lanes resident = (arrive_in + in_per_contender * contending) * in_stay;
    lanes entries = was_out * straight_in * out_stay + in_per_contender * contending;
    lanes per_visit = lesser(entries / stake->visits, 1 - resident);
    return (struct outcome){resident,
                            contending,
                            entries,
                            resident * leaving,
                            resident + stake->regularity / 2 * per_visit,
                            before.below,
                            low.above};
}

static inline lanes excess_at(const struct bundle *bundle, const struct stake *stakes, lanes bar,
                              lanes band, struct outcome *outcomes)
{
    struct levels levels = levels_at(bar, band);
    lanes excess = -bundle->first_fills;
    for (size_t i = 0; i < bundle->group_count; i++) {
        outcomes[i] = outcome_at(&bundle->groups[i], &stakes[i], &levels);
        excess += bundle->groups[i].pages * outcomes[i].occupancy;
    }
    return excess;
}

static inline void find_bar(struct bundle *bundle, const struct stake *stakes, lanes band,
                            float largest_count, struct outcome *outcomes)
{
    lanes high = cube_root(all(2 * largest_count)), low = -2 * high;
    for (int i = 0; i < 16; i++) {
        bundle->bar = (low + high) / 2;
        lanes excess = excess_at(bundle, stakes, bundle->bar, band, outcomes);
        low = choose(excess > 0, bundle->bar, low);
        high = choose(excess > 0, high, bundle->bar);
    }
}
