#include "src/sweep/growth.h"

#include <math.h>

/* Stopping at a variance that is small by luck gives an interval that is too narrow, and few
 * replicates have the most such luck. docs/runs.md gives the coverage. */
enum { FEWEST_JUDGED = 10 };

bool growth_has_target(const struct run_params *run)
{
    return run->engine == ENGINE_SIMULATE && (run->precision > 0 || run->precision_absolute > 0);
}

size_t growth_first_replicates(const struct run_params *run)
{
    if (run->engine == ENGINE_ANALYTIC)
        return 1;
    return (size_t)MAX(run->replicates,
                       growth_has_target(run) ? MIN(FEWEST_JUDGED, run->max_replicates) : 1);
}

double growth_most_factor(const struct run_params *run)
{
    return growth_has_target(run)
               ? fmax(1, (double)run->max_replicates / (double)growth_first_replicates(run))
               : 1;
}

/* A metric that the design does not have needs no more. */
static bool is_too_wide(const struct run_params *run, const struct point_result *result)
{
    struct point_summary summary = point_summarize(result);
    enum metric metric = metric_find(run->precision_metric);
    return summary.ci95[metric] >
           fmax(run->precision * fabs(summary.mean.metrics.of[metric]), run->precision_absolute);
}

static bool grow_simulation(struct simulation *simulation, const struct study *study,
                            struct results *results, struct error *err)
{
    size_t first = SIZE_MAX, end = 0;
    for (size_t i = 0; i < simulation->point_count; i++) {
        struct point_result *result = &results->points[simulation->points[i]];
        struct run_params run = study_point(study, simulation->points[i]).run;
        size_t done = result->replicate_count, wanted = MIN(2 * done, (size_t)run.max_replicates);
        result->is_too_wide = growth_has_target(&run) && is_too_wide(&run, result);
        if (!result->is_too_wide || wanted <= done)
            continue;
        if (!point_result_reserve(result, wanted, results->has_timelines))
            return FAIL_MEMORY(err);
        first = MIN(first, done);
        end = MAX(end, wanted);
    }
    simulation->first_replicate = MIN(first, end);
    simulation->replicates = end - simulation->first_replicate;
    return true;
}

bool growth_next_round(struct simulation_list *list, const struct study *study,
                       struct results *results, struct error *err)
{
    for (size_t i = 0; i < list->run_count; i++)
        if (list->items[i].replicates && !grow_simulation(&list->items[i], study, results, err))
            return false;
    return true;
}
