/* A few dozen sets that stand for all: the nodes of a quadrature over what a set can hold. */
#pragma once

#include "models/analytic/demand.h"
#include "models/cache/banshee/model.h"

enum {
    FEWEST_TYPICAL_SETS = 16,
    MOST_TYPICAL_SETS = 64,
    MOST_SET_GROUPS = 96,
    MOST_TYPICAL_GROUPS = FEWEST_TYPICAL_SETS * MOST_SET_GROUPS,
};

/* Pages of one set that are taken to be alike. */
struct set_group {
    float pages;              /* 0 where a set has fewer groups than another. */
    float page_rate;          /* Each one's share of all requests. */
    float real_pages, weight; /* The pages and the share of all requests that it stands for. */
    uint16_t class_index;
};

struct typical_sets {
    size_t set_count; /* A multiple of FEWEST_TYPICAL_SETS. */
    size_t group_count;
    struct set_group groups[MOST_TYPICAL_GROUPS]; /* Set after set. */
};

/* False when out of memory. */
bool typical_sets_build(struct typical_sets *typical, const struct demand *demand,
                        const struct banshee_model *model);
