/* {uniform}, {log_uniform}, {normal} and {choice, weights}: what a sampled study draws from. For
 * src/study only. */
#pragma once

#include "src/study/schema.h"
#include "src/study/yaml_tree.h"

enum distribution_kind {
    DISTRIBUTION_UNIFORM,
    DISTRIBUTION_LOG_UNIFORM,
    DISTRIBUTION_NORMAL,
    DISTRIBUTION_CHOICE,
};

struct distribution {
    const struct param_spec *spec;
    enum distribution_kind kind;
    const struct yaml_node *arguments;
    double low, high;                /* Of all but a choice. A normal one is cut off there. */
    double mean, sd;                 /* Of a normal one. */
    const double *cumulative_shares; /* Of a choice with weights, else NULL. */
};

/* Whether the node is meant as one, though perhaps misspelt. */
bool is_distribution(const struct yaml_node *node);

/* The caller checks `low` and `high` against the parameter, and reads the values of a choice. */
bool distribution_read(const struct yaml_node *map, const struct param_spec *spec,
                       struct distribution *distribution, struct error *err);

/* For a choice between `count` values. */
bool distribution_read_weights(struct arena *arena, const struct yaml_node *map, size_t count,
                               struct distribution *distribution, struct error *err);

/* The value that this share of draws lie below, moved to one that the parameter allows. The share
 * lies strictly between 0 and 1. Not for a choice. */
double distribution_quantile(const struct distribution *distribution, double share);

/* The same for a choice, which is NULL for a plain list. */
size_t distribution_choose(const struct distribution *choice, size_t count, double share);
