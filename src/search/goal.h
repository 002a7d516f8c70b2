/* What a search looks for: a study's `search:`, and the options that override it. */
#pragma once

#include "src/study/study.h"
#include "src/sweep/results.h"

#include <math.h>

enum measure_source { FROM_METRIC, FROM_STORAGE, FROM_PARAMETER };

/* A number that a point has. Only a metric needs a run. */
struct measure {
    const char *name;
    enum measure_source source;
    size_t index; /* An enum metric, an enum choice, or a column of the study. */
    enum quantity_kind kind;
};

struct criterion {
    struct measure measure;
    double sign;  /* 1 where more is better, else -1. */
    double bound; /* Of a limit; NaN for the default design's value. */
};

enum { MAX_CRITERIA = 9 };

struct goal {
    struct criterion criteria[MAX_CRITERIA]; /* What is optimised, and then the limits. */
    size_t count;
    bool is_chosen[MAX_PARAMS]; /* By param_specs: axes outside `cache.` that the search sets. */
    const struct yaml_node *baseline; /* A map of how the default design differs, or NULL. */
    double effort;
};

/* Each is NULL, or for `effort` 0, unless given. Lists are separated by commas. */
struct goal_options {
    const char *maximize, *minimize, *limits, *choose;
    double effort;
};

#define LEAST_EFFORT 0.25
#define MOST_EFFORT 100

bool goal_read(struct arena *arena, const struct study *study, struct goal_options options,
               struct goal *goal, struct error *err);

/* `result` may be NULL but for a metric. NaN where the point has no such number. */
double measure_value(const struct measure *measure, const struct study *study,
                     const struct point *point, const struct replicate_result *result);

/* A parameter's number, with `auto` resolved where the design alone decides it; else NaN. */
double parameter_number(const struct study *study, const struct point *point, size_t column);

/* A value that a point does not have breaks no limit. */
static inline bool limit_is_met(const struct criterion *limit, double value, double default_value)
{
    return !(limit->sign * (value - (isnan(limit->bound) ? default_value : limit->bound)) < 0);
}
