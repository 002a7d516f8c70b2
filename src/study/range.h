/* {from, to, points or step, scale}: evenly spaced values, rounded to what a user would type. */
#pragma once

#include "src/study/schema.h"
#include "src/study/yaml_tree.h"

enum { MAX_RANGE_POINTS = 100000 };

struct range {
    const struct param_spec *spec;
    double from, to;
    double step; /* A factor on a log scale. */
    size_t count;
    bool is_log;
    bool has_points; /* Then values move to the nearest that the parameter allows. */
};

bool range_read(const struct yaml_node *map, const struct param_spec *spec, struct range *range,
                struct error *err);

/* Keeps `digits` significant digits of `magnitude`, and gives the very double that typing them
 * would. */
double round_decimal(double value, double magnitude, int digits);

/* The nearest count or size that the parameter allows; a size keeps only its first few bits. */
double nearest_whole_value(const struct param_spec *spec, double value);

/* Rounding can make neighbours equal. */
double range_value(const struct range *range, size_t index);
