/* What sampling and halving make of a page's visits: the jumps of its count, and how long it
 * remembers them. */
#pragma once

#include "models/analytic/banshee/bundle.h"

/* Halving weighs older samples by 1/2, 1/4, ...: 2 cycles' worth in the mean, 4/3 in the variance.
 */
#define HALVED_VARIANCE_SHARE (2.0F / 3)

/* Of the visits that are sampled at all. */
struct jumps {
    lanes rate; /* Per request. */
    lanes mean, variance;
    lanes companions; /* The other samples that a sample finds in its visit. */
    lanes gap_variation;
    lanes dispersion; /* The variance that the count gains in the long run, for each sample. */
};

static inline struct jumps jumps_of(const struct group *group, float sample_rate)
{
    /* Whole counts blur even a loop that is sampled at every request. */
    const float least_dispersion = 0.25F;
    lanes per_visit = sample_rate * group->visit_requests;
    lanes companions = at_least(per_visit * (1 + group->visit_variation) - sample_rate, 0);
    /* The first is exact for geometric visits, the second for long ones of one length. */
    lanes mean = greater(1 + companions / 2, per_visit);
    return (struct jumps){
        .rate = sample_rate * group->page_rate / mean,
        .mean = mean,
        .variance = mean * at_least(1 + companions - mean, 0),
        .companions = companions,
        .gap_variation = 1 - per_visit / mean * (1 - group->gap_variation),
        .dispersion =
            at_least(1 - sample_rate + per_visit * (group->visit_variation + group->gap_variation),
                     least_dispersion),
    };
}

/* The sampled requests that the hottest pages take to reach the largest count, from nothing. */
static inline lanes requests_to_climb(const struct bundle *bundle, const struct jumps *jumps,
                                      float largest_count)
{
    lanes top_rate = all(TINY), dispersion = all(1), rivals = {0};
    for (size_t i = 0; i < bundle->group_count; i++) {
        const struct group *group = &bundle->groups[i];
        lane_bits is_top = (group->page_rate > top_rate) & (group->pages > 0);
        top_rate = choose(is_top, group->page_rate, top_rate);
        dispersion = choose(is_top, jumps[i].dispersion, dispersion);
    }
    for (size_t i = 0; i < bundle->group_count; i++) {
        lanes behind = largest_count * (1 - bundle->groups[i].page_rate / top_rate);
        rivals += bundle->groups[i].pages *
                  exponential(-behind * behind / (2 * dispersion * largest_count));
    }
    /* The greatest of n normal values leads their mean by this many sigmas: within 0.12 for n from
     * 2 to 1,000. */
    lanes sigmas = at_least(square_root(2 * logarithm(at_least(rivals, 1))) - 0.6F, 0);
    lanes lead = sigmas * square_root(dispersion * HALVED_VARIANCE_SHARE);
    lanes root_of_mean = (square_root(lead * lead + 4 * largest_count) - lead) / 2;
    return root_of_mean * root_of_mean / top_rate;
}

/* The sampled requests that counts stand for just before they are halved. */
static inline lanes longest_memory(const struct bundle *bundle, const struct jumps *jumps,
                                   float largest_count)
{
    /* One long visit can halve the set, however cold its page. After a halving, counts lack between
     * a half and all of the largest. */
    const float mean_headroom = 0.75F;
    lanes bursting_rate = {0};
    for (size_t i = 0; i < bundle->group_count; i++) {
        lanes odds =
            squared(squared(at_most(jumps[i].companions / (mean_headroom * largest_count), 1e3F)));
        bursting_rate += bundle->groups[i].pages * bundle->groups[i].page_rate * odds / (1 + odds);
    }
    return 1 /
           (1 / requests_to_climb(bundle, jumps, largest_count) + bursting_rate / largest_count);
}
