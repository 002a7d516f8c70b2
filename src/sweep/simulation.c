#include "src/sweep/simulation.h"

#include "models/system/closed_loop.h"
#include "src/sweep/growth.h"
#include "src/sweep/sampling_rate.h"

#include <stdlib.h>
#include <string.h>

int simulation_compare_streams(const struct simulation *a, const struct simulation *b)
{
    RETURN_IF_ORDERED(a->workload_id, b->workload_id);
    RETURN_IF_ORDERED(a->seed, b->seed);
    RETURN_IF_ORDERED(a->timeline.warms_until_steady, b->timeline.warms_until_steady);
    RETURN_IF_ORDERED(a->timeline.warmup, b->timeline.warmup);
    RETURN_IF_ORDERED(a->timeline.requests, b->timeline.requests);
    return 0;
}

static int compare_simulations(const void *left, const void *right)
{
    const struct simulation *a = left, *b = right;
    RETURN_IF_ORDERED(a->engine, b->engine);
    RETURN_IF_ORDERED(simulation_compare_streams(a, b), 0);
    RETURN_IF_ORDERED(a->kernel, b->kernel);
    RETURN_IF_ORDERED(a->one_in, b->one_in);
    RETURN_IF_ORDERED(a->is_paced, b->is_paced);
    if (a->is_paced)
        RETURN_IF_ORDERED(a->first_point, b->first_point);
    return cache_design_compare(&a->design, &b->design);
}

static bool make_workload_slot(struct simulation_list *list, size_t id, struct error *err)
{
    if (id < list->workload_slots)
        return true;
    size_t slots = 2 * id + 1, slot_bytes = sizeof(struct workload_entry *);
    struct workload_entry **grown = realloc(list->workloads, slots * slot_bytes);
    if (!grown)
        return FAIL_MEMORY(err);
    memset(grown + list->workload_slots, 0, (slots - list->workload_slots) * slot_bytes);
    list->workloads = grown;
    list->workload_slots = slots;
    return true;
}

static bool describe_workload(struct simulation_list *list, const struct point *point,
                              struct error *err)
{
    if (!make_workload_slot(list, point->workload_id, err))
        return false;
    if (list->workloads[point->workload_id])
        return true;
    struct workload_entry *entry = list->workloads[point->workload_id] = malloc(sizeof *entry);
    if (!entry)
        return FAIL_MEMORY(err);
    *entry = (struct workload_entry){.params = point->workload, .name = point->workload_name};
    return workload_describe(&entry->params, &entry->traits, err);
}

/* With only what its counts and its warm-up depend on. */
static struct cache_design simulated_design(const struct point *point)
{
    struct cache_design design = point->cache;
    design.footprint_lines = AUTO;
    if (design.balance)
        design.balance_share = system_in_package_share(&point->system);
    return design;
}

/* Returns why the point is impossible, or NULL. */
static const char *resolve(const struct point *point, size_t index,
                           const struct workload_entry *workload, struct simulation *simulation)
{
    struct cache_facts facts = cache_facts(&point->cache);
    if (facts.impossible)
        return facts.impossible;
    *simulation = (struct simulation){
        .workload = workload,
        .workload_id = point->workload_id,
        .seed = (uint64_t)point->run.seed,
        .timeline = timeline_resolve(&point->run, &workload->traits),
        .engine = point->run.engine,
        .one_in = 1,
        .kernel = point->run.kernel,
        .design = simulated_design(point),
        .is_paced = facts.needs_pace,
        .first_point = index,
        .replicates = growth_first_replicates(&point->run),
    };
    if (simulation->engine == ENGINE_ANALYTIC)
        return NULL;
    simulation->one_in = sampling_rate(point->run.set_sampling, &facts, &workload->traits,
                                       simulation->timeline.requests);
    return simulation->one_in ? NULL : "too few sets for run.set_sampling";
}

bool fail_second_reading(const struct workload_entry *workload, struct error *err)
{
    return FAIL_INPUT(err, workload->params.origin,
                      "a pipe can be read only once, and this study needs it again (for "
                      "another workload, seed, engine or run length, for run.precision, or to fit "
                      "in memory); save the "
                      "trace to a file");
}

bool fail_within_warmup(const struct workload_entry *workload, double requests, struct error *err)
{
    return FAIL_INPUT(
        err, workload->params.origin,
        "workload \"%s\" ends after %.0f requests, within the warm-up, and a trace is "
        "never repeated; lower run.warmup",
        workload->name, requests);
}

/* Sets how many requests it is known to have, reading no further than `wanted`. */
static bool count_requests(struct workload_entry *entry, uint64_t seed, uint64_t wanted,
                           struct error *err)
{
    struct workload_params params = entry->params;
    params.log = NULL;
    struct workload *workload = workload_open(&params, (struct workload_seed){seed, 0}, NULL, err);
    struct request_buffer buffer = {0};
    bool ok = workload != NULL;
    entry->least_requests = 0;
    for (uint64_t read = 1; ok && read > 0 && entry->least_requests < wanted;) {
        struct request_totals totals = {0};
        buffer.count = 0;
        ok = workload_read(workload, ROUND_REQUESTS, &buffer, &totals, err);
        entry->least_requests += read = totals.reads + totals.writes;
    }
    free(buffer.items);
    workload_close(workload);
    return ok;
}

/* A trace's length is only estimated, so where that leaves a doubt it is read now, rather than
 * after hours of other passes. */
static bool check_outlasts_warmup(struct workload_entry *workload,
                                  const struct simulation *simulation, struct error *err)
{
    const struct workload_traits *traits = &workload->traits;
    const double safe_margin = 1.5;
    uint64_t warmup = simulation->timeline.warmup;
    if (!traits->is_finite || traits->is_single_use || warmup == 0 ||
        workload->least_requests > warmup ||
        (double)traits->length_requests > safe_margin * (double)warmup)
        return true;
    return count_requests(workload, simulation->seed, warmup + 1, err) &&
           (workload->least_requests > warmup ||
            fail_within_warmup(workload, (double)workload->least_requests, err));
}

/* Lists a simulation for each possible point. */
static bool gather(struct simulation_list *list, const struct study *study, struct results *results,
                   struct error *err)
{
    double bytes =
        (double)(study_point_count(study) * (sizeof *list->items + sizeof *results->points));
    for (size_t index = 0; index < study_point_count(study); index++) {
        struct point point = study_point(study, index);
        if (!describe_workload(list, &point, err))
            return false;
        struct workload_entry *workload = list->workloads[point.workload_id];
        struct simulation *simulation = &list->items[list->count];
        const char *impossible = resolve(&point, index, workload, simulation);
        if (!impossible && !check_outlasts_warmup(workload, simulation, err))
            return false;
        *(impossible ? &list->impossible_points : &list->count) += 1;
        if (workload->traits.is_single_use && growth_most_factor(&point.run) > 1)
            return fail_second_reading(workload, err);
        list->most_growth = MAX(list->most_growth, growth_most_factor(&point.run));
        list->has_targets |= growth_has_target(&point.run);
        if (!results)
            continue;
        struct point_result *result = &results->points[index];
        result->impossible = impossible;
        if (impossible)
            continue;
        bytes += (double)(simulation->replicates * replicate_bytes(results->has_timelines));
        if (results->budget_bytes > 0 && !results_fit(bytes, results->budget_bytes, err))
            return false;
        if (!point_result_reserve(result, simulation->replicates, results->has_timelines))
            return FAIL_MEMORY(err);
    }
    return true;
}

static void merge_equal(struct simulation_list *list)
{
    struct simulation *items = list->items, *merged = NULL;
    size_t points = list->count;
    qsort(items, points, sizeof *items, compare_simulations);
    list->count = 0;
    for (size_t i = 0; i < points; i++) {
        list->point_order[i] = items[i].first_point;
        if (!merged || compare_simulations(merged, &items[i]) != 0) {
            merged = &items[list->count++];
            *merged = items[i];
            list->run_count += merged->engine == ENGINE_SIMULATE;
            merged->points = &list->point_order[i];
        }
        merged->point_count++;
        merged->replicates = MAX(merged->replicates, items[i].replicates);
    }
}

bool simulation_list_build(struct simulation_list *list, const struct study *study,
                           struct results *results, struct error *err)
{
    size_t points = study_point_count(study);
    *list = (struct simulation_list){.items = calloc(points, sizeof *list->items),
                                     .point_order = calloc(points, sizeof *list->point_order),
                                     .results = results};
    if (!list->items || !list->point_order)
        return FAIL_MEMORY(err);
    if (!gather(list, study, results, err))
        return false;
    merge_equal(list);
    return true;
}

bool simulation_is_needed(const struct simulation_list *list, const struct simulation *simulation,
                          size_t replicate)
{
    for (size_t i = 0; list->results && i < simulation->point_count; i++)
        if (point_result_lacks(&list->results->points[simulation->points[i]], replicate))
            return true;
    return !list->results;
}

void simulation_list_drop_solved(struct simulation_list *list)
{
    size_t kept = list->run_count;
    for (size_t i = list->run_count; i < list->count; i++) {
        struct simulation simulation = list->items[i];
        size_t *points = list->point_order + (simulation.points - list->point_order), left = 0;
        for (size_t j = 0; j < simulation.point_count; j++)
            if (point_result_lacks(&list->results->points[points[j]], 0))
                points[left++] = points[j];
        simulation.point_count = left;
        if (left)
            list->items[kept++] = simulation;
    }
    list->count = kept;
}

void simulation_list_release(struct simulation_list *list)
{
    for (size_t id = 0; id < list->workload_slots; id++)
        free(list->workloads[id]);
    free(list->workloads);
    free(list->items);
    free(list->point_order);
}
