#include "src/workload/run_shape.h"

#include "src/formats/vector_clones.h"

#include <math.h>

/* A word gives, from the top down, the length, whether to write, and the start. */
enum { WRITE_BITS = 20, START_BITS = 18 };

/* Weights in proportion to exp(slope x length). Returns their mean length. */
static double weigh_lengths(double slope, double weights[BASE_PAGE_LINES])
{
    double total = 0, lines = 0, likeliest = slope > 0 ? BASE_PAGE_LINES : 1;
    for (int length = 1; length <= BASE_PAGE_LINES; length++) {
        double weight = weights[length - 1] = exp(slope * (length - likeliest));
        total += weight;
        lines += weight * length;
    }
    return lines / total;
}

void run_shape_weigh(double mean_lines, double weights[BASE_PAGE_LINES])
{
    /* Bisection, as the ends of the range (1 and 64 lines) are limits that no slope brackets. */
    enum { STEEPEST = 64, HALVINGS = 50 };
    double low = -STEEPEST, high = STEEPEST;
    for (int i = 0; i < HALVINGS; i++) {
        double middle = (low + high) / 2;
        *(weigh_lengths(middle, weights) < mean_lines ? &low : &high) = middle;
    }
}

void run_shape_build(struct run_shape *shape, double mean_lines, double write_fraction)
{
    double weights[BASE_PAGE_LINES];
    run_shape_weigh(mean_lines, weights);
    alias_build(shape->lengths, RUN_LENGTH_BITS, weights);
    shape->write_below = (uint32_t)lround(ldexp(write_fraction, WRITE_BITS));
    shape->is_single_line = mean_lines == 1;
}

VECTOR_CLONES static void place_runs(uint32_t write_below, const uint32_t *pages,
                                     uint64_t base_line, size_t count, uint64_t *words,
                                     const uint32_t *lengths)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t place = words[i] & ((1U << START_BITS) - 1);
        uint32_t start = place * (BASE_PAGE_LINES + 1 - lengths[i]) >> START_BITS;
        uint32_t kind = (words[i] >> START_BITS) & ((1U << WRITE_BITS) - 1);
        uint64_t line = base_line + (uint64_t)pages[i] * BASE_PAGE_LINES + start;
        words[i] = request_make(line, false) | (kind < write_below ? REQUEST_WRITE : 0U);
    }
}

void run_shape_draw(const struct run_shape *shape, const uint32_t *pages, uint64_t base_line,
                    size_t count, uint64_t *words, uint32_t *lengths)
{
    if (shape->is_single_line)
        for (size_t i = 0; i < count; i++)
            lengths[i] = 1;
    else
        for (size_t i = 0; i < count; i++)
            lengths[i] = 1 + alias_choose(shape->lengths, RUN_LENGTH_BITS, words[i]);
    place_runs(shape->write_below, pages, base_line, count, words, lengths);
}
