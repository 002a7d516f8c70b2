/* Where a sweep finds the replicates of earlier runs, and leaves its own. */
#pragma once

#include "models/base/error.h"
#include "src/sweep/results.h"

struct keeper {
    /* Fills in that replicate of the point, if it has it. Called by one thread at a time. */
    void (*recall)(struct keeper *keeper, struct results *results, size_t point, size_t replicate);
    /* That replicate is finished in each of these points that has it. They share a workload. */
    bool (*keep)(struct keeper *keeper, const struct results *results, const size_t *points,
                 size_t count, size_t replicate, struct error *err);
    /* Called often while the sweep runs. This and `keep` are called from any thread. */
    bool (*tick)(struct keeper *keeper, struct error *err);
};
