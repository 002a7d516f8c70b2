/* What sampling and halving make of a page's visits: the jumps of its count, and its moments. */
#pragma once

#include "models/analytic/banshee/bundle.h"

struct step {
    const struct counters_problem *problem;
    float start, length; /* In requests. */
    float sample_rate;
};

/* Of the visits that are sampled at all. */
struct jumps {
    lanes rate; /* Per request. */
    lanes mean, variance;
    lanes companions; /* The other samples that a sample finds in its visit. */
    lanes gap_variation;
};

static inline struct jumps jumps_of(const struct group *group, float sample_rate)
{
    lanes per_visit = sample_rate * group->visit_requests;
    lanes companions = at_least(per_visit * (1 + group->visit_variation) - sample_rate, 0);
    lanes mean = greater(1 + companions / 2, per_visit), sampled_share = per_visit / mean;
    return (struct jumps){
        .rate = sample_rate * group->page_rate / mean,
        .mean = mean,
        .variance = mean * at_least(1 + companions - mean, 0),
        .companions = companions,
        .gap_variation = 1 - sampled_share * (1 - group->gap_variation),
    };
}

/* The variance that a count gains in the long run, for each sample. */
static inline lanes dispersion_of(const struct jumps *jumps)
{
    return jumps->variance / jumps->mean + jumps->gap_variation * jumps->mean;
}

/* 1 in a loop, 0 for visits at random or in clumps. */
static inline lanes regularity_of(const struct jumps *jumps)
{
    return at_least(1 - jumps->gap_variation, 0);
}

/* The jumps that a count holds when the next comes, out of so many on average. A loop is then at
 * the foot of its sawtooth. */
static inline lanes jumps_before_visit(const struct jumps *jumps, lanes held)
{
    return held * (1 - regularity_of(jumps) / (2 * held + 1));
}

/* The sampled requests that counts stand for just before they are halved, which is when the
 * greatest of them reaches the largest count. */
static inline lanes longest_memory(const struct bundle *bundle, const struct jumps *jumps,
                                   float largest_count)
{
    lanes top_rate = all(TINY), top_dispersion = all(1), bursting_rate = {0};
    for (size_t i = 0; i < bundle->group_count; i++) {
        const struct group *group = &bundle->groups[i];
        lane_bits is_top = (group->page_rate > top_rate) & (group->pages > 0);
        top_rate = choose(is_top, group->page_rate, top_rate);
        top_dispersion = choose(is_top, dispersion_of(&jumps[i]), top_dispersion);
        /* A visit that fills the counter by itself halves the set, however cold its page. */
        lanes burst = jumps[i].companions * jumps[i].companions;
        bursting_rate +=
            group->pages * group->page_rate * burst / (burst + largest_count * largest_count);
    }
    lanes rivals = {0};
    for (size_t i = 0; i < bundle->group_count; i++) {
        lanes behind = largest_count * (1 - bundle->groups[i].page_rate / top_rate);
        rivals += bundle->groups[i].pages *
                  exponential(-behind * behind / (top_dispersion * largest_count * 2));
    }
    /* The greatest of n normal values leads their mean by about sqrt(2 ln n) - 0.6 sigmas. */
    lanes sigmas = at_least(square_root(2 * logarithm(at_least(rivals, 1))) - 0.6F, 0);
    lanes lead = sigmas * square_root(top_dispersion * 0.6667F);
    lanes root_of_mean = (square_root(lead * lead + 4 * largest_count) - lead) / 2;
    return 1 / (top_rate / (root_of_mean * root_of_mean) + bursting_rate / largest_count);
}
