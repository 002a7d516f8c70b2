/* Describes a workload for the analytic engine: a generator from its parameters, and a trace or a
 * graph by one pass over its requests. */
#pragma once

#include "models/analytic/demand.h"
#include "src/study/workload_params.h"

/* Sets demands[i] for page_bytes[i]. `seed` is `run.seed`. A trace or graph is read once for all
 * the sizes, and reports to `params->log`. Calls share nothing, so each may have its own thread. */
bool demand_build(const struct workload_params *params, uint64_t seed, const uint64_t *page_bytes,
                  size_t count, struct demand *demands, struct error *err);

/* Whether that takes a pass, rather than about a millisecond. */
bool demand_needs_pass(const struct workload_params *params);
