#include "models/analytic/reuse.h"

double reuse_unevenness_at(const struct reuse_profile *reuse, double pages, double sets)
{
    double octave = fmin(log2(pages), SCATTER_OCTAVES - 2),
           bits = fmin(log2(sets), SCATTER_OCTAVES - 2);
    size_t row = (size_t)octave, column = (size_t)bits;
    double down = octave - (double)row, across = bits - (double)column;
    const float *upper = &reuse->unevenness[row][column],
                *lower = &reuse->unevenness[row + 1][column];
    double between = (1 - down) * ((1 - across) * upper[0] + across * upper[1]) +
                     down * ((1 - across) * lower[0] + across * lower[1]);
    /* Strides that crowd a power of two of sets are spread by any other number. */
    return across > 0 ? fmin(between, 1) : between;
}
