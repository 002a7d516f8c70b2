#include "tests/support/demands.h"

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
