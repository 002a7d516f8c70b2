#include "src/analysis/demand/scatter.h"

#include <stdlib.h>

struct placed {
    uint32_t low_bits, octave; /* It is among the 2^octave pages last used. */
};

/* These pages agree in `bits` bits. pairs[b][o] counts those pairs whose deeper page is in o. */
static void count_pairs(struct placed *pages, size_t count, unsigned bits,
                        double pairs[SCATTER_OCTAVES][SCATTER_OCTAVES])
{
    if (count < 2 || bits == SCATTER_OCTAVES)
        return;
    uint32_t members[SCATTER_OCTAVES] = {0}, octaves = 0;
    size_t even = 0;
    for (size_t i = 0; i < count; i++) {
        struct placed page = pages[i];
        members[page.octave]++;
        octaves |= 1U << page.octave;
        pages[i] = pages[even];
        pages[even] = page;
        even += ~page.low_bits >> bits & 1;
    }
    for (double nearer = 0; octaves; octaves &= octaves - 1) {
        int octave = __builtin_ctz(octaves);
        double own = members[octave];
        pairs[bits][octave] += own * (nearer + (own - 1) / 2);
        nearer += own;
    }
    count_pairs(pages, even, bits + 1, pairs);
    count_pairs(pages + even, count - even, bits + 1, pairs);
}

bool scatter_look(struct scatter *scatter, const struct recency *recency, double weight,
                  double importance)
{
    struct placed *pages = malloc(MAX(recency->page_count, 1) * sizeof *pages);
    if (!pages)
        return false;
    double members[SCATTER_OCTAVES] = {0}, pairs[SCATTER_OCTAVES][SCATTER_OCTAVES] = {0};
    for (size_t i = 0; i < recency->page_count; i++) {
        uint64_t depth = (uint64_t)((double)(recency_depth(recency, i) + 1) * weight);
        unsigned octave = depth > 1 ? MIN(floor_log2(depth - 1) + 1, SCATTER_OCTAVES - 1U) : 0;
        pages[i] = (struct placed){(uint32_t)recency->pages[i].page, octave};
        members[octave]++;
    }
    count_pairs(pages, recency->page_count, 0, pairs);
    free(pages);

    double sampled = 0, nearer_pairs[SCATTER_OCTAVES] = {0};
    for (size_t octave = 0; octave < SCATTER_OCTAVES; octave++) {
        sampled += members[octave];
        for (size_t bits = 0; bits < SCATTER_OCTAVES; bits++)
            nearer_pairs[bits] += pairs[bits][octave];
        if (members[octave] == 0)
            continue;
        scatter->looks[octave] += importance;
        /* A pair that is sampled together is kept as often as one page is. */
        for (size_t bits = 0; bits < SCATTER_OCTAVES; bits++) {
            double together = nearer_pairs[MAX(bits, (size_t)SAMPLED_TOGETHER_BITS)];
            double whole = weight * (together + weight * (nearer_pairs[bits] - together));
            double per_set = sampled * weight / ldexp(1, (int)bits);
            double fraction = per_set - floor(per_set), rounding = fraction * (1 - fraction);
            double variance = per_set * (2 * whole / (sampled * weight) + 1 - per_set);
            scatter->unevenness[octave][bits] +=
                importance * (variance - rounding) / (per_set - rounding);
        }
    }
    return true;
}

/* Depths that were never seen take after the nearest that was. */
void scatter_unevenness(const struct scatter *scatter,
                        float unevenness[SCATTER_OCTAVES][SCATTER_OCTAVES])
{
    size_t seen = 0;
    while (seen + 1 < SCATTER_OCTAVES && scatter->looks[seen] == 0)
        seen++;
    for (size_t octave = 0; octave < SCATTER_OCTAVES; octave++) {
        seen = scatter->looks[octave] > 0 ? octave : seen;
        for (size_t bits = 0; bits < SCATTER_OCTAVES; bits++)
            unevenness[octave][bits] =
                scatter->looks[seen] > 0
                    ? (float)fmax(0, scatter->unevenness[seen][bits] / scatter->looks[seen])
                    : 1;
    }
}
