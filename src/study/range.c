#include "src/study/range.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXACT_DIGITS = 12, /* Enough for any typed value, and short of a double's rounding noise. */
    ROUGH_DIGITS = 3,  /* Of the gap between neighbours that are irrational anyway. */
    ROUGH_BITS = 9,    /* The same for sizes. */
};
#define NOISE 1e-9

static bool is_whole(const struct param_spec *spec)
{
    return spec->kind == PARAM_COUNT || spec->kind == PARAM_SIZE;
}

static bool is_nearly_whole(double value)
{
    return fabs(value - round(value)) <= NOISE * 1e-3 * value;
}

static bool read_number(const struct yaml_node *map, const char *key, enum quantity_kind kind,
                        const struct range *range, double *value, struct error *err)
{
    char what[128];
    snprintf(what, sizeof what, "'%s' of %s", key, range->spec->key);
    const struct yaml_node *node = yaml_find(map, key);
    if (!node)
        return FAIL_INPUT(err, map->at,
                          "%s is missing; a range is {from: 1, to: 8, points: 4}, or has a step",
                          what);
    return yaml_expect(node, NODE_SCALAR, what, err) &&
           quantity_parse(node->text, kind, what, node->at, value, err);
}

static bool read_scale(const struct yaml_node *map, struct range *range, struct error *err)
{
    const struct yaml_node *scale = yaml_find(map, "scale");
    if (scale && !yaml_expect(scale, NODE_SCALAR, "scale", err))
        return false;
    if (scale && strcmp(scale->text, "log") != 0 && strcmp(scale->text, "linear") != 0)
        return FAIL_INPUT(err, scale->at, "scale is '%.80s'; expected linear or log", scale->text);
    range->is_log = scale ? strcmp(scale->text, "log") == 0
                          : range->spec->options & POWER_OF_TWO && !yaml_find(map, "step");
    if (range->is_log && (range->from <= 0 || range->to <= 0))
        return FAIL_INPUT(err, map->at,
                          "a log range of %s cannot reach 0; list that apart: [0, {from: ...}]",
                          range->spec->key);
    return true;
}

static double span(const struct range *range)
{
    return range->is_log ? log(range->to) - log(range->from) : range->to - range->from;
}

static bool read_points(const struct yaml_node *map, struct range *range, struct error *err)
{
    double points;
    if (!read_number(map, "points", QUANTITY_COUNT, range, &points, err))
        return false;
    if (points < (range->from == range->to ? 1 : 2) || points > MAX_RANGE_POINTS)
        return FAIL_INPUT(err, yaml_find(map, "points")->at,
                          "'points' of %s is %.0f; expected 2 to %d", range->spec->key, points,
                          MAX_RANGE_POINTS);
    double gap = span(range) / fmax(points - 1, 1);
    range->step = range->is_log ? exp(gap) : gap;
    range->count = (size_t)points;
    range->has_points = true;
    return true;
}

static bool read_step(const struct yaml_node *map, struct range *range, struct error *err)
{
    const struct param_spec *spec = range->spec;
    enum quantity_kind kind = range->is_log ? QUANTITY_NUMBER : (enum quantity_kind)spec->kind;
    double step = range->is_log ? 2 : (double)MAX(spec->multiple_of, 1);
    bool has_default = range->is_log ? is_whole(spec) : spec->kind == PARAM_COUNT;
    if (!yaml_find(map, "step") && !has_default)
        return FAIL_INPUT(err, map->at, "the range of %s needs 'points' or 'step'", spec->key);
    if (yaml_find(map, "step") && !read_number(map, "step", kind, range, &step, err))
        return false;
    if (range->is_log ? step <= 1 : step <= 0)
        return FAIL_INPUT(err, map->at, "'step' of %s is %g; expected %s", spec->key, step,
                          range->is_log ? "a factor above 1" : "more than 0");
    double steps = floor(fabs(span(range)) / (range->is_log ? log(step) : step) + NOISE);
    if (steps >= MAX_RANGE_POINTS)
        return FAIL_INPUT(err, map->at,
                          "the range of %s has more than %d values; use a larger step", spec->key,
                          MAX_RANGE_POINTS);
    range->step = span(range) >= 0 ? step : range->is_log ? 1 / step : -step;
    range->count = (size_t)steps + 1;
    return true;
}

bool range_read(const struct yaml_node *map, const struct param_spec *spec, struct range *range,
                struct error *err)
{
    static const char *const keys[] = {"from", "to", "points", "step", "scale", NULL};
    enum quantity_kind kind = (enum quantity_kind)spec->kind;
    *range = (struct range){.spec = spec};
    if (!yaml_check_keys(map, keys, err) ||
        !read_number(map, "from", kind, range, &range->from, err) ||
        !read_number(map, "to", kind, range, &range->to, err) || !read_scale(map, range, err))
        return false;
    if (yaml_find(map, "points") && yaml_find(map, "step"))
        return FAIL_INPUT(err, map->at, "the range of %s has both 'points' and 'step'; keep one",
                          spec->key);
    return yaml_find(map, "points") ? read_points(map, range, err) : read_step(map, range, err);
}

double round_decimal(double value, double magnitude, int digits)
{
    char text[64];
    int exponent = (int)floor(log10(fmax(magnitude, 1e-290))) + 1 - digits;
    double whole = nearbyint(value / pow(10, exponent));
    /* A double holds 10^22 exactly, so one operation rounds as strtod does (Clinger, 1990). */
    if (abs(exponent) <= 22)
        return (exponent < 0 ? whole / pow(10, -exponent) : whole * pow(10, exponent)) + 0.0;
    snprintf(text, sizeof text, "%.0fe%d", whole, exponent);
    return strtod(text, NULL) + 0.0;
}

double nearest_whole_value(const struct param_spec *spec, double value)
{
    if (spec->options & POWER_OF_TWO)
        return exp2(round(log2(value)));
    double grain = (double)MAX(spec->multiple_of, 1);
    if (spec->kind == PARAM_SIZE && !is_nearly_whole(value))
        grain = fmax(grain, exp2(floor(log2(value)) - ROUGH_BITS));
    return round(value / grain) * grain;
}

double range_value(const struct range *range, size_t index)
{
    if (index == 0)
        return range->from;
    if (range->has_points && index + 1 == range->count)
        return range->to;
    double low = fmin(range->from, range->to), high = fmax(range->from, range->to);
    double value = range->is_log ? range->from * pow(range->step, (double)index)
                                 : range->from + range->step * (double)index;
    double factor = fmax(range->step, 1 / range->step);
    if (is_whole(range->spec))
        value = range->has_points ? nearest_whole_value(range->spec, value) : round(value);
    else if (!range->is_log)
        value = round_decimal(value, high, EXACT_DIGITS);
    else if (!range->has_points || is_nearly_whole(factor))
        value = round_decimal(value, value, EXACT_DIGITS);
    else
        value = round_decimal(value, value, ROUGH_DIGITS + (int)fmax(1, -log10(factor - 1)));
    return fmin(fmax(value, low), high);
}
