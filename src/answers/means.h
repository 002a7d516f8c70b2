/* Means over workloads, as tables with the columns of those that they summarize. */
#pragma once

#include "src/answers/space.h"

struct means {
    struct table *results, *replicates; /* NULL with one workload; the caller destroys them. */
    size_t workload_count;
};

/* The tables need the arena and the space. False when out of memory. */
bool means_create(struct arena *arena, const struct space *space, struct means *means);
