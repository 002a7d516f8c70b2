/* A design and a demand, in the terms of the mean-field model (docs/models.md). */
#pragma once

#include "models/analytic/banshee/typical_sets.h"
#include "models/analytic/course.h"
#include "models/base/vector_path.h"
#include "models/cache/banshee/model.h"

struct counters_problem {
    struct banshee_model model;
    const struct demand *demand;
    struct typical_sets typical;
    /* For each class, its visits on the time scale of this design's sets. */
    const struct visit_pattern *visits[DEMAND_MAX_CLASSES];
    double lead; /* With which a candidate replaces the coldest way. */
    bool replaces;
    double horizon_requests;
};

typedef void counters_solver(const struct counters_problem *problem, struct course *course);
VECTOR_DECLARE(counters_solver, counters_solve);

/* False when out of memory. */
bool counters_problem_pose(struct counters_problem *problem, const struct cache_design *design,
                           const struct demand *demand, double horizon_requests);
