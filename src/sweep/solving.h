/* The analytic part of a sweep. A workload's demands are built once, and its designs are then
 * solved in parallel; only a batch of workloads is held at a time. */
#pragma once

#include "src/sweep/pass.h"

struct solving {
    const struct simulation *simulations; /* Those of one workload and seed are neighbours. */
    size_t count;
    size_t threads;
    double budget_bytes;
};

struct solving_cost {
    double seconds, bytes;
    size_t pipe_reads;
    const struct workload_entry *pipe; /* One that is read, or NULL. */
};

struct solving_cost solving_cost(const struct solving *solving);

void solving_run(const struct solving *solving, const struct pack_context *context,
                 struct pass_control *control);
