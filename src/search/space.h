/* A study's points as designs, each under several conditions. */
#pragma once

#include "src/search/goal.h"
#include "src/workload/workload.h"

enum { SEARCH_MAX_POINTS = 1000000 };

/* Design 0 is the default. It is the yardstick, and wins only as a point of the study. */
enum { DEFAULT_DESIGN = 0 };

#define NO_POINT ((size_t)-1)

enum column_role { ROLE_FIXED, ROLE_CONDITION, ROLE_SEARCHED };

/* A workload, and a value for each axis that the search does not choose. */
struct condition {
    struct point default_point;
    struct workload_traits traits;
    size_t system; /* Equal where only the workload differs. */
};

/* Each has one winner: a condition alone, or all the workloads of a system. */
struct contest {
    size_t first, count; /* Conditions. */
};

struct space {
    const struct study *study;
    enum column_role *roles; /* For each column. */
    struct condition *conditions;
    struct contest *contests;
    size_t condition_count, contest_count, design_count, point_count;
    size_t *points; /* By space_slot; NO_POINT where the study lacks it, and for the default. */
    /* For each design, on each searched column: its rank from 0 to 1, or a negative code where
     * values have no order. */
    float *places;
    size_t axis_count;
    struct study **presets; /* The default points refer to them. */
    size_t preset_count;
};

bool space_build(struct arena *arena, const struct study *study, const struct goal *goal,
                 struct space *space, struct error *err);
void space_release(struct space *space);

static inline size_t space_slot(const struct space *space, size_t condition, size_t design)
{
    return condition * space->design_count + design;
}

/* The slot must be the default's or have a point. */
struct point space_point(const struct space *space, size_t slot);

/* From 1 for equal designs down towards 0. */
double space_likeness(const struct space *space, size_t design, size_t other);

bool space_differ_in_one_key(const struct space *space, size_t design, size_t other);
