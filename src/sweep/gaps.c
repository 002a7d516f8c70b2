#include "src/sweep/gaps.h"

#include <math.h>

static void note_gap(struct gap_sizes *sizes, double gap, size_t pairs)
{
    sizes->mean += (fabs(gap) - sizes->mean) / (double)pairs;
    sizes->worst = fmax(sizes->worst, fabs(gap));
}

/* Each replicate gets its own gap, so that the gap has the simulation's interval. */
static void measure_pair(struct point_result *simulated, double *model, struct engine_gaps *gaps)
{
    struct metrics mean = point_summarize(simulated).mean.metrics;
    for (size_t i = 0; i < simulated->replicate_count; i++) {
        double *own = simulated->replicates[i].metrics.of;
        own[METRIC_MISS_RATE_GAP] = model[METRIC_MISS_RATE] - own[METRIC_MISS_RATE];
        own[METRIC_SPEEDUP_GAP] =
            (model[METRIC_SPEEDUP] - own[METRIC_SPEEDUP]) / mean.of[METRIC_SPEEDUP];
    }
    mean = point_summarize(simulated).mean.metrics;
    if (isnan(model[METRIC_MISS_RATE_GAP])) {
        model[METRIC_MISS_RATE_GAP] = mean.of[METRIC_MISS_RATE_GAP];
        model[METRIC_SPEEDUP_GAP] = mean.of[METRIC_SPEEDUP_GAP];
    }
    gaps->pairs++;
    note_gap(&gaps->miss_rate, mean.of[METRIC_MISS_RATE_GAP], gaps->pairs);
    note_gap(&gaps->speedup, mean.of[METRIC_SPEEDUP_GAP], gaps->pairs);
}

void gaps_measure(const struct study *study, struct results *results)
{
    struct point_result *points = results->points;
    results->gaps = (struct engine_gaps){0};
    for (size_t index = 0, twin; index < results->point_count; index++)
        if (study_analytic_twin(study, index, &twin) && !points[index].impossible &&
            !points[twin].impossible)
            measure_pair(&points[index], points[twin].replicates->metrics.of, &results->gaps);
}
