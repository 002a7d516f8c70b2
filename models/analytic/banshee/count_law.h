/* The law of a page's count: a gamma law with the right mean and variance, which is exact for shot
 * noise with exponential jumps. Its cube root is nearly normal (Wilson and Hilferty, PNAS 17,
 * 1931), so counts are given by their cube roots. Roots below 0 rank the pages that tie at a count
 * of 0. */
#pragma once

#include "models/analytic/banshee/lanes.h"

/* Scores stop here, before their tails underflow. */
#define FURTHEST_SCORE 8.0F

struct count_law {
    lanes slope, offset; /* From a root to a normal score. */
    lanes thinning;      /* Below 1 for a page that seldom has a count at all. */
};

struct count_odds {
    lanes below, above;
    lanes score;
};

static inline struct count_law count_law_of(lanes mean, lanes variance)
{
    /* The cube root fails at smaller shapes, where the upper tail is in proportion to the shape. */
    const float least_shape = 0.25F;
    lanes scale = variance / mean, true_shape = mean / scale;
    lanes shape = at_least(true_shape, least_shape), spread = 3 * square_root(shape);
    return (struct count_law){spread / cube_root(shape * scale), spread - 1 / spread,
                              true_shape / shape};
}

/* The normal tail is Borjesson and Sundberg's (IEEE Trans. Commun. 27(3), 1979): within 1.2%. */
static inline struct count_odds count_odds_at(const struct count_law *law, lanes root)
{
    const float pi = 3.14159265F, root_two_pi = 2.50662827F;
    lanes score =
        at_most(at_least(root * law->slope - law->offset, -FURTHEST_SCORE), FURTHEST_SCORE);
    lanes square = squared(score), distance = magnitude(score);
    lanes tail = exponential(-0.5F * square) / (root_two_pi * (1 - 1 / pi) * distance +
                                                root_two_pi / pi * square_root(square + 2 * pi));
    lanes below = choose(score < 0, tail, 1 - tail);
    lanes above = choose(score < 0, 1 - tail, tail) * law->thinning;
    lanes share = 1 / (below + above);
    return (struct count_odds){below * share, above * share, score};
}
