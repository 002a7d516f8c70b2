/* How evenly the pages that were last used fall on the sets of a cache, for every power of two of
 * both. It counts the pairs of them whose numbers agree in their low bits. */
#pragma once

#include "models/analytic/reuse.h"
#include "src/analysis/recency.h"

/* Pages this many bits' worth apart are sampled together, so large caches keep whole sets. */
enum { SAMPLED_TOGETHER_BITS = 16 };

/* Weighted sums over the looks, by the octave of the depth in the stack. Start it zeroed. */
struct scatter {
    double looks[SCATTER_OCTAVES];
    double unevenness[SCATTER_OCTAVES][SCATTER_OCTAVES];
};

/* Each sampled page stands for `weight`. False when out of memory. */
bool scatter_look(struct scatter *scatter, const struct recency *recency, double weight,
                  double importance);

void scatter_unevenness(const struct scatter *scatter,
                        float unevenness[SCATTER_OCTAVES][SCATTER_OCTAVES]);
