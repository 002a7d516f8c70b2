/* One design under the analytic engine: its course, measured as a simulation would be. */
#pragma once

#include "models/analytic/demand.h"
#include "src/sweep/measurement.h"

enum { WARMING_WINDOWS = 6 };

struct solution {
    const char *not_covered, *not_validated; /* See analytic_scope. */
    struct measurement measurement;
    struct replicate_result shared;
    struct history history;
    double warmup_needed;
    struct window warming[WARMING_WINDOWS]; /* Those requests; each window doubles them. */
};

bool solution_find(struct solution *solution, const struct study *study,
                   const struct simulation *simulation, const struct demand *demand,
                   bool keeps_history, struct error *err);

/* For one of the simulation's points. */
void solution_report(const struct solution *solution, const struct point *point,
                     struct point_result *result);
