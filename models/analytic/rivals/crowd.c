#include "models/analytic/rivals/crowd.h"

#include "models/analytic/rivals/numerics.h"

#include <gsl/gsl_sort.h>

/* A stretch of pages, wound round the sets of one ring. */
struct piece {
    size_t region;
    uint64_t ring;
    double start, length;
};

/* Pages at a stride keep to one of several rings of sets, and go round it in an order of their own.
 */
struct rings {
    uint64_t stride, count, sets;
    uint64_t steps_per_set; /* The strides that lead to the ring's next set. */
};

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
    return b ? common_divisor(b, a % b) : a;
}

/* By Euclid's extended algorithm. The two have no common factor. */
static uint64_t inverse_modulo(uint64_t value, uint64_t modulus)
{
    value %= modulus;
    if (value <= 1)
        return value;
    return modulus -
           (uint64_t)(((unsigned __int128)inverse_modulo(modulus, value) * modulus - 1) / value);
}

/* Regions whose strides differ are taken to have their pages at random places in their span. */
static struct rings rings_of(const struct demand *demand, uint64_t sets)
{
    uint64_t stride = demand->regions->stride_pages;
    for (size_t r = 1; r < demand->region_count; r++)
        stride = common_divisor(stride, demand->regions[r].stride_pages);
    uint64_t count = common_divisor(sets, stride);
    return (struct rings){stride, count, sets / count,
                          inverse_modulo(stride / count, sets / count)};
}

/* A region of too many pieces counts as one, with the holes spread over it. */
static size_t list_pieces(struct crowd *crowd, const struct rings *rings, struct piece *pieces)
{
    const struct demand *demand = crowd->demand;
    size_t count = 0;
    for (size_t r = 0; r < demand->region_count; r++) {
        const struct page_region *region = &demand->regions[r];
        uint64_t own = region->pieces;
        double length = ceil(region->piece_pages / (double)rings->stride);
        if (own > CROWD_MOST_PIECES / demand->region_count) {
            length += ceil((double)(own - 1) * region->spacing_pages / (double)rings->stride);
            own = 1;
        }
        for (uint64_t i = 0; i < own; i++) {
            uint64_t page = (uint64_t)(region->start_page + (double)i * region->spacing_pages);
            uint64_t start = (uint64_t)((unsigned __int128)(page / rings->count) *
                                        rings->steps_per_set % rings->sets);
            pieces[count++] = (struct piece){r, page % rings->count, (double)start, length};
        }
        crowd->density[r] = fmin(1, region->pages / ((double)own * length));
    }
    return count;
}

static void add_kind(struct crowd *crowd, const struct set_kind *kind)
{
    for (size_t i = 0; i < crowd->kind_count; i++) {
        bool is_same = true;
        for (size_t r = 0; r < crowd->demand->region_count; r++)
            is_same &= crowd->kinds[i].places[r] == kind->places[r];
        if (is_same) {
            crowd->kinds[i].sets += kind->sets;
            return;
        }
    }
    crowd->kinds[crowd->kind_count++] = *kind;
}

/* The ends of the ring's pieces cut it into arcs, whose sets are alike. */
static void add_ring(struct crowd *crowd, const struct piece *pieces, size_t count, uint64_t ring,
                     double sets)
{
    double edges[2 * CROWD_MOST_PIECES];
    size_t edge_count = 0;
    for (const struct piece *piece = pieces; piece < pieces + count; piece++)
        if (piece->ring == ring) {
            edges[edge_count++] = piece->start;
            edges[edge_count++] = fmod(piece->start + piece->length, sets);
        }
    gsl_sort(edges, 1, edge_count);
    for (size_t i = 0; i < edge_count; i++) {
        struct set_kind kind = {.sets = (i + 1 < edge_count ? edges[i + 1] : edges[0] + sets) -
                                        edges[i]};
        for (const struct piece *piece = pieces; piece < pieces + count; piece++)
            if (piece->ring == ring)
                kind.places[piece->region] +=
                    ceil((piece->start + piece->length - edges[i]) / sets) -
                    ceil((piece->start - edges[i]) / sets);
        if (kind.sets > 0)
            add_kind(crowd, &kind);
    }
}

void crowd_lay_out(struct crowd *crowd, const struct demand *demand, uint64_t sets, uint64_t ways)
{
    crowd->demand = demand;
    crowd->sets = sets;
    crowd->ways = ways;
    crowd->kind_count = 0;
    if (demand->is_measured)
        return;
    struct rings rings = rings_of(demand, sets);
    struct piece pieces[CROWD_MOST_PIECES];
    size_t count = list_pieces(crowd, &rings, pieces);
    for (size_t i = 0; i < count; i++) {
        size_t first = 0;
        while (pieces[first].ring != pieces[i].ring)
            first++;
        if (first == i)
            add_ring(crowd, pieces, count, pieces[i].ring, (double)rings.sets);
    }
}

void crowd_overflow(const struct crowd *crowd, const double *pages_in_use, double *chances)
{
    const struct demand *demand = crowd->demand;
    if (demand->is_measured) {
        *chances = measured_overflow(demand, crowd->sets, crowd->ways, fmax(0, *pages_in_use - 1));
        return;
    }
    size_t regions = demand->region_count;
    double in_use[DEMAND_MAX_REGIONS], places[DEMAND_MAX_REGIONS] = {0};
    for (size_t r = 0; r < regions; r++) {
        in_use[r] = fmin(1, pages_in_use[r] / demand->regions[r].pages) * crowd->density[r];
        chances[r] = 0;
    }
    for (const struct set_kind *kind = crowd->kinds; kind < crowd->kinds + crowd->kind_count;
         kind++) {
        double mean = 0, variance = 0;
        for (size_t r = 0; r < regions; r++) {
            mean += kind->places[r] * in_use[r];
            variance += kind->places[r] * in_use[r] * (1 - in_use[r]);
        }
        for (size_t r = 0; r < regions; r++) {
            double weight = kind->sets * kind->places[r];
            places[r] += weight;
            if (weight > 0)
                chances[r] += weight * chance_of_at_least(crowd->ways, mean - in_use[r],
                                                          variance - in_use[r] * (1 - in_use[r]));
        }
    }
    for (size_t r = 0; r < regions; r++)
        chances[r] /= places[r];
}

/* Smith's binomial correction (IEEE TSE 4(2), 1978) has the pages at random. Here they lie as
 * evenly as was measured.  */
double measured_overflow(const struct demand *demand, uint64_t sets, uint64_t ways, double others)
{
    if (others < (double)ways || sets == 1)
        return others >= (double)ways;
    double uneven = reuse_unevenness_at(&demand->reuse, others + 1, (double)sets);
    double mean = others_in_set((others + 1) / (double)sets, uneven);
    return chance_of_at_least(ways, mean, set_variance(mean, fmin(uneven, 1)));
}
