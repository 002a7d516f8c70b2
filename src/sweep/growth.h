/* Replicates that grow until an interval is narrow enough. A point is judged after each doubling,
 * on its own replicates alone, so its row depends on no other point. */
#pragma once

#include "src/sweep/simulation.h"

bool growth_has_target(const struct run_params *run);
size_t growth_first_replicates(const struct run_params *run);

/* By which its replicates can be multiplied; at least 1. */
double growth_most_factor(const struct run_params *run);

/* Makes room for the next round in each point that needs one, and leaves each simulation with the
 * replicates that are new. Marks the points that end short of their target. */
bool growth_next_round(struct simulation_list *list, const struct study *study,
                       struct results *results, struct error *err);
