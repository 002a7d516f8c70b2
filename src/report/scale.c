#include "src/report/scale.h"

enum { TIC_GAP_POINTS = 4, LONGEST_TIC_POINTS = 90, MOST_ROUND_TICS = 40 };

bool entry_is_number(const struct facet *facet, size_t entry)
{
    return facet->dimension_count == 1 &&
           dimension_cell(facet->dimensions[0], facet->rows[entry]).kind == CELL_NUMBER;
}

bool place_scale_ordinal(struct arena *arena, const struct facet *facet, struct place_scale *scale)
{
    size_t most_tics = MAX(facet->count, MOST_ROUND_TICS);
    *scale = (struct place_scale){
        .is_ordinal = true,
        .low = 0.5,
        .high = (double)facet->count + 0.5,
        .places = arena_array(arena, facet->count, sizeof(double)),
        .full_labels = arena_array(arena, facet->count, sizeof(struct label)),
        .tics = arena_array(arena, most_tics, sizeof(double)),
        .tic_labels = arena_array(arena, most_tics, sizeof(struct label)),
    };
    for (size_t entry = 0; scale->places && entry < facet->count; entry++)
        scale->places[entry] = (double)entry + 1;
    return scale->places && scale->tics && scale->tic_labels && scale->full_labels;
}

static double entry_number(const struct facet *facet, size_t entry)
{
    return dimension_cell(facet->dimensions[0], facet->rows[entry]).number;
}

/* Compares the widest gap between neighbours, as a share of the axis. */
static bool suits_log(const struct facet *facet, size_t first)
{
    if (facet->count < first + 3)
        return false;
    double low = entry_number(facet, first), high = entry_number(facet, facet->count - 1);
    double linear_gap = 0, log_gap = 0;
    for (size_t entry = first + 1; entry < facet->count; entry++) {
        double before = entry_number(facet, entry - 1), after = entry_number(facet, entry);
        linear_gap = fmax(linear_gap, (after - before) / (high - low));
        log_gap = fmax(log_gap, log(after / before) / log(high / low));
    }
    return log_gap < linear_gap;
}

static void set_ends(struct place_scale *scale, double first, double last)
{
    const double margin = 0.06; /* Of the span, at each end. */
    scale->is_ordinal = false;
    scale->low =
        scale->is_log ? first / pow(last / first, margin) : first - margin * (last - first);
    scale->high = scale->is_log ? last * pow(last / first, margin) : last + margin * (last - first);
}

bool place_scale_continuous(struct arena *arena, const struct dimension *numbers,
                            struct extent extent, struct place_scale *scale)
{
    const double log_ratio = 70; /* With the margins, that holds two powers of ten. */
    if (!place_scale_ordinal(arena, &(struct facet){.count = 1}, scale))
        return false;
    if (!(extent.most - extent.least > 1e-6 * fabs(extent.most)))
        extent = extent.most > 0 ? (struct extent){0, 2 * extent.most}
                                 : extent_with(extent_with(extent, 0), 1);
    scale->numbers = numbers;
    scale->is_log = extent.least > 0 && extent.most >= log_ratio * extent.least;
    set_ends(scale, extent.least, extent.most);
    return true;
}

bool place_scale_natural(struct arena *arena, const struct facet *facet, struct place_scale *scale)
{
    if (!place_scale_ordinal(arena, facet, scale))
        return false;
    /* Numbers sort first. */
    if (facet->count < 2 || !entry_is_number(facet, facet->count - 1))
        return true;
    double first = entry_number(facet, 0), last = entry_number(facet, facet->count - 1);
    if (first <= 0 && suits_log(facet, 1))
        return true;
    for (size_t entry = 0; entry < facet->count; entry++)
        scale->places[entry] = entry_number(facet, entry);
    scale->is_log = first > 0 && suits_log(facet, 0);
    set_ends(scale, first, last);
    return true;
}

double share_of_axis(const struct place_scale *scale, double place)
{
    return scale->is_log ? log(place / scale->low) / log(scale->high / scale->low)
                         : (place - scale->low) / (scale->high - scale->low);
}

/* Whether every stride-th label is clear of the one before. */
static bool tics_fit(const struct place_scale *scale, enum direction direction, double length,
                     size_t stride)
{
    for (size_t tic = stride; tic < scale->tic_count; tic += stride) {
        double room = length * (share_of_axis(scale, scale->tics[tic]) -
                                share_of_axis(scale, scale->tics[tic - stride]));
        double needed = scale->upright ? FONT_POINTS - 0.5 : LINE_POINTS;
        if (direction == HORIZONTAL && !scale->slanted)
            needed = TIC_GAP_POINTS + (label_width(scale->tic_labels[tic].text) +
                                       label_width(scale->tic_labels[tic - stride].text)) /
                                          2;
        if (room < needed)
            return false;
    }
    return true;
}

/* The least of 1, 2 or 5 times a power of ten that is at least `least`. */
static double round_step(double least)
{
    double power = pow(10, floor(log10(least)));
    double leading = least / power - 1e-9;
    return power * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}

/* Replaces the tics by round numbers, if the axis holds two. Sizes are round in powers of two. */
static void use_round_tics(const struct dimension *dimension, struct place_scale *scale)
{
    bool binary = dimension->spec && dimension->spec->kind == PARAM_SIZE;
    double base = binary ? 2 : 10;
    double least_step = (scale->high - scale->low) / 6;
    double step = binary ? exp2(ceil(log2(least_step))) : round_step(least_step);
    double first = ceil(scale->is_log ? log(scale->low) / log(base) : scale->low / step);
    double last = floor(scale->is_log ? log(scale->high) / log(base) : scale->high / step);
    if (last <= first)
        return;
    scale->tic_count = (size_t)fmin(last - first + 1, MOST_ROUND_TICS);
    struct dimension alone =
        *dimension; /* Round numbers need no digits to tell them from levels. */
    alone.level_count = 0;
    for (size_t tic = 0; tic < scale->tic_count; tic++) {
        double index = first + (double)tic;
        scale->tics[tic] = scale->is_log ? pow(base, index) : index * step + 0.0; /* Never -0. */
        scale->tic_labels[tic] = level_label(&alone, number_cell(scale->tics[tic]));
    }
}

static void label_entries(const struct facet *facet, enum direction direction, double length,
                          struct place_scale *scale)
{
    scale->tic_count = facet->count;
    for (size_t entry = 0; entry < facet->count; entry++)
        scale->full_labels[entry] = facet_label(facet, entry, false);
    for (size_t entry = 0; entry < facet->count; entry++) {
        scale->tics[entry] = scale->places[entry];
        scale->tic_labels[entry] =
            label_shorten_among(scale->full_labels, facet->count, entry, LONGEST_TIC_POINTS);
    }
    if (tics_fit(scale, direction, length, 1))
        return;
    if (!scale->is_ordinal) {
        use_round_tics(facet->dimensions[0], scale);
    } else if (direction == HORIZONTAL) {
        scale->slanted = true;
        /* A number that is left out can be guessed, but not a name. */
        scale->upright = !entry_is_number(facet, 0) && !tics_fit(scale, direction, length, 1);
    }
}

void place_scale_label(const struct facet *facet, enum direction direction, double length,
                       struct place_scale *scale)
{
    scale->slanted = scale->upright = false;
    scale->widest_label = 0;
    if (scale->numbers)
        use_round_tics(scale->numbers, scale);
    else
        label_entries(facet, direction, length, scale);
    size_t stride = 1;
    while (!tics_fit(scale, direction, length, stride))
        stride++;
    /* Counted from the end, where `auto` stands. */
    size_t first = scale->is_ordinal ? (scale->tic_count - 1) % stride : 0;
    scale->tic_count = divide_up(scale->tic_count, stride);
    for (size_t tic = 0; tic < scale->tic_count; tic++) {
        scale->tics[tic] = scale->tics[first + tic * stride];
        scale->tic_labels[tic] = scale->tic_labels[first + tic * stride];
        scale->widest_label = fmax(scale->widest_label, label_width(scale->tic_labels[tic].text));
    }
}

struct value_scale value_scale_linear(struct extent extent)
{
    static const char *const unit_names[] = {"", "thousands", "millions", "billions", "trillions"};
    enum { MOST_STEPS = 6 };
    if (!(extent.most > extent.least))
        extent = extent.most > 0 ? extent_with(extent, 0) : (struct extent){0, 1};
    size_t thousands = 0;
    double unit = 1;
    for (; extent.most >= 5000 * unit && thousands + 1 < LENGTH(unit_names); thousands++)
        unit *= 1000;
    double step = round_step((extent.most - extent.least) / unit / MOST_STEPS);
    return (struct value_scale){step * floor(extent.least / unit / step),
                                step * ceil(extent.most / unit / step), step, unit,
                                unit_names[thousands]};
}

struct value_scale value_scale_log(struct extent extent)
{
    return (struct value_scale){pow(10, floor(log10(extent.least))),
                                pow(10, ceil(log10(extent.most))), 0, 1, ""};
}
