/* Where values fall along an axis, and its tics. Lengths are in points. */
#pragma once

#include "src/report/chart.h"

/* The axis along which a facet's entries lie. */
struct place_scale {
    bool is_log;
    bool is_ordinal; /* Entries stand at 1, 2, 3... */
    double low, high;
    double *places; /* Of each entry. */

    const struct dimension *numbers; /* Or NULL: gives the unit of a scale without entries. */

    double *tics;
    struct label *full_labels; /* Room for those of the entries, before shortening. */
    struct label *tic_labels;
    size_t tic_count;
    bool slanted; /* The labels, by 45 degrees. */
    bool upright; /* They are slanted further, to 90. */
    double widest_label;
};

/* Each returns false when out of memory. */
bool place_scale_ordinal(struct arena *arena, const struct facet *facet, struct place_scale *scale);

/* Linear or logarithmic, whichever spaces the numbers more evenly. Ordinal if there are words such
 * as `auto`, or a 0 on a scale that is otherwise logarithmic. */
bool place_scale_natural(struct arena *arena, const struct facet *facet, struct place_scale *scale);

enum direction { HORIZONTAL, VERTICAL };

/* Chooses tics whose labels do not touch, on an axis of that length. */
void place_scale_label(const struct facet *facet, enum direction direction, double length,
                       struct place_scale *scale);

/* From 0 at its low end to 1 at its high end. */
double share_of_axis(const struct place_scale *scale, double place);

/* Whether the facet is one dimension and the entry one of its numbers. */
bool entry_is_number(const struct facet *facet, size_t entry);

/* The least and the greatest of some values. Start with NO_EXTENT. */
struct extent {
    double least, most;
};
#define NO_EXTENT ((struct extent){NAN, NAN})

/* NaN changes nothing. */
static inline struct extent extent_with(struct extent extent, double value)
{
    return (struct extent){fmin(extent.least, value), fmax(extent.most, value)};
}

/* For any numbers within the extent, in the unit of `numbers`. Logarithmic if they span far. */
bool place_scale_continuous(struct arena *arena, const struct dimension *numbers,
                            struct extent extent, struct place_scale *scale);

/* The axis of a metric. Its ends and step count in `unit`s. */
struct value_scale {
    double low, high;
    double step; /* Between tics; 0 on a logarithmic axis. */
    double unit;
    const char *unit_name; /* "", "thousands", "millions"... */
};

/* Round ends around the extent, which may be NO_EXTENT. */
struct value_scale value_scale_linear(struct extent extent);

/* Whole powers of ten around a positive extent. */
struct value_scale value_scale_log(struct extent extent);
