#include "tests/support/demands.h"

#include "models/analytic/analytic.h"
#include "src/analysis/demand.h"
#include "tests/support/sweeps.h"
#include "tests/support/testing.h"

#include <stdlib.h>

struct demand *demand_for(const char *words, uint64_t page_bytes)
{
    struct study *study = study_of(words);
    struct point point = study_point(study, 0);
    struct demand *demand = malloc(sizeof *demand);
    struct error error;
    assert_non_null(demand);
    if (!demand_build(&point.workload, 1, &page_bytes, 1, demand, &error))
        fail_msg("%s", error.message);
    study_destroy(study);
    return demand;
}

struct counts late_counts(const char *words, double horizon)
{
    struct study *study = study_of(words);
    struct cache_design design = study_point(study, 0).cache;
    struct demand *demand = demand_for(words, analytic_page_bytes(&design));
    struct course course;
    assert_true(analytic_course(&design, demand, &(struct analytic_run){horizon, horizon / 2, 1e-9},
                                &course));
    free(demand);
    study_destroy(study);
    return course_between(&course, horizon / 2, horizon);
}

double late_miss_rate(const char *words)
{
    struct counts counts = late_counts(words, 1e10);
    return counts_misses(&counts) / counts_requests(&counts);
}
