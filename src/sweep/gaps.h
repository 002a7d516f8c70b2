/* How far the analytic engine is from the simulator, where a study has both. */
#pragma once

#include "src/study/study.h"
#include "src/sweep/results.h"

/* Sets the gap metrics of both points of each pair, and `results->gaps`. An analytic point with
 * several simulated twins is held against the first. */
void gaps_measure(const struct study *study, struct results *results);
