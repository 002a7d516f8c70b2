#include "src/sweep/sweep.h"

#include "src/sweep/gaps.h"
#include "src/sweep/growth.h"
#include "src/sweep/machine.h"
#include "src/sweep/solving.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

/* Up to here, timelines add a few megabytes and no time worth the name. */
enum { ALWAYS_TIMELINE_POINTS = 256 };

struct sweep {
    struct pass_control control; /* First, so that `advance` can find the rest. */
    const struct sweep_options *options;
    struct pack_context context;
    struct simulation_list simulations;
    struct plan plan;
    struct solving solving;
    struct solving_cost solving_cost;
    size_t threads;
    double budget_bytes; /* For the passes. */
    double kept_bytes;   /* The plan and the results. */
    double total_seconds;

    /* Under the `sweep_progress` lock. */
    double done_seconds;
    /* Under the `sweep_passes` lock. */
    size_t next_pass, running_passes;
    double running_bytes;
};

bool sweep_keeps_timelines(const struct study *study, const struct sweep_options *options)
{
    return options->wants_timelines ||
           (!options->is_shard && study_point_count(study) <= ALWAYS_TIMELINE_POINTS);
}

static double whole_budget_bytes(const struct sweep_options *options)
{
    return (double)(options->memory_budget_bytes ? options->memory_budget_bytes
                                                 : machine_memory_bytes() / 2);
}

static double bytes_of_points(const struct study *study)
{
    return (double)(study_point_count(study) *
                    (sizeof(struct simulation) + sizeof(struct point_result)));
}

bool sweep_may_fit(const struct study *study, const struct sweep_options *options,
                   struct error *err)
{
    return results_fit(bytes_of_points(study), whole_budget_bytes(options), err);
}

static double bytes_of_round(const struct sweep *sweep)
{
    size_t each = replicate_bytes(sweep_keeps_timelines(sweep->context.study, sweep->options));
    double bytes = 0;
    for (size_t i = 0; i < sweep->simulations.count; i++) {
        const struct simulation *simulation = &sweep->simulations.items[i];
        bytes += (double)(simulation->replicates *
                          (sizeof(struct job) + simulation->point_count * each));
    }
    return bytes;
}

static bool plan_solving(struct sweep *sweep, struct error *err)
{
    struct simulation_list *list = &sweep->simulations;
    if (sweep->options->keeper)
        simulation_list_drop_solved(list);
    sweep->solving = (struct solving){list->items + list->run_count, list->count - list->run_count,
                                      sweep->threads, sweep->budget_bytes};
    struct solving_cost cost = sweep->solving_cost = solving_cost(&sweep->solving);
    sweep->total_seconds += cost.seconds;
    return cost.pipe_reads + plan_reads_pipe(&sweep->plan) <= 1 ||
           fail_second_reading(cost.pipe, err);
}

static void recall_round(const struct sweep *sweep)
{
    struct keeper *keeper = sweep->options->keeper;
    struct results *results = sweep->context.results;
    for (size_t i = 0; keeper && i < results->point_count; i++)
        for (size_t replicate = 0; replicate < results->points[i].replicate_count; replicate++)
            if (point_result_lacks(&results->points[i], replicate))
                keeper->recall(keeper, results, i, replicate);
}

/* For the replicates that the simulations now have. */
static bool plan_round(struct sweep *sweep, struct error *err)
{
    double budget = whole_budget_bytes(sweep->options);
    sweep->kept_bytes += bytes_of_round(sweep);
    sweep->budget_bytes = budget - sweep->kept_bytes;
    if (!results_fit(sweep->kept_bytes, budget, err))
        return false;
    recall_round(sweep);
    if (!plan_build(&sweep->plan, &sweep->simulations, sweep->threads, sweep->budget_bytes, err))
        return false;
    for (size_t i = 0; i < sweep->plan.pass_count; i++)
        sweep->total_seconds += sweep->plan.passes[i].cost.seconds;
    return true;
}

static bool make_results(struct sweep *sweep, struct error *err)
{
    const struct study *study = sweep->context.study;
    struct results *results = sweep->context.results =
        results_create(study_point_count(study), sweep_keeps_timelines(study, sweep->options));
    if (results)
        results->budget_bytes = whole_budget_bytes(sweep->options);
    return results || FAIL_MEMORY(err);
}

static bool make_plan(struct sweep *sweep, bool has_results, struct error *err)
{
    const struct sweep_options *options = sweep->options;
    const struct study *study = sweep->context.study;
    sweep->threads = (size_t)(options->threads > 0 ? options->threads : omp_get_max_threads());
    sweep->kept_bytes = bytes_of_points(study);
    return sweep_may_fit(study, options, err) && (!has_results || make_results(sweep, err)) &&
           simulation_list_build(&sweep->simulations, study, sweep->context.results, err) &&
           plan_round(sweep, err) && plan_solving(sweep, err);
}

static void release_plan(struct sweep *sweep)
{
    plan_release(&sweep->plan);
    simulation_list_release(&sweep->simulations);
}

static void advance(struct pass_control *control, double seconds)
{
    struct sweep *sweep = (struct sweep *)control;
    const struct sweep_options *options = sweep->options;
    struct error err;
    if (options->keeper && !options->keeper->tick(options->keeper, &err))
        pass_control_fail(control, &err);
    if (!options->progress)
        return;
#pragma omp critical(sweep_progress)
    {
        sweep->done_seconds += seconds;
        if (!options->progress(options->progress_context,
                               fmin(1, sweep->done_seconds / sweep->total_seconds))) {
            FAIL_MACHINE(&err, "the sweep was stopped");
            pass_control_fail(control, &err);
        }
    }
}

/* The next pass, if a thread and enough memory are free for it. */
static const struct pass_plan *admit_pass(struct sweep *sweep, const struct pass_plan *finished)
{
    const struct pass_plan *admitted = NULL;
#pragma omp critical(sweep_passes)
    {
        if (finished) {
            sweep->running_passes--;
            sweep->running_bytes -= finished->cost.bytes;
        }
        const struct pass_plan *next = sweep->next_pass < sweep->plan.pass_count
                                           ? &sweep->plan.passes[sweep->next_pass]
                                           : NULL;
        if (next && !sweep->control.is_stopped && sweep->running_passes < sweep->threads &&
            (sweep->running_passes == 0 ||
             sweep->running_bytes + next->cost.bytes <= sweep->budget_bytes)) {
            admitted = next;
            sweep->next_pass++;
            sweep->running_passes++;
            sweep->running_bytes += next->cost.bytes;
        }
    }
    return admitted;
}

/* Runs passes for as long as it is given any, and sets other threads to work where there is room.
 */
static void run_passes(struct sweep *sweep, const struct pass_plan *pass)
{
    for (; pass; pass = admit_pass(sweep, pass)) {
        for (const struct pass_plan *other; (other = admit_pass(sweep, NULL));) {
#pragma omp task firstprivate(other)
            run_passes(sweep, other);
        }
        /* A task of its own, so that while it waits it cannot pick up those just made. */
#pragma omp task if (0)
        pass_run(pass, &sweep->context, &sweep->control);
    }
}

static bool run_round(struct sweep *sweep, struct error *err)
{
    sweep->next_pass = 0;
#pragma omp parallel num_threads((int)sweep->threads)
#pragma omp single
    run_passes(sweep, admit_pass(sweep, NULL));
    if (sweep->control.is_stopped)
        *err = sweep->control.error;
    return !sweep->control.is_stopped;
}

static bool can_grow(const struct simulation_list *list)
{
    for (size_t i = 0; list->has_targets && i < list->run_count; i++)
        if (list->items[i].replicates)
            return true;
    return false;
}

static bool plan_next_round(struct sweep *sweep, struct error *err)
{
    struct simulation_list *list = &sweep->simulations;
    for (size_t i = list->run_count; i < list->count; i++)
        list->items[i].replicates = 0; /* They are solved, and counted in the memory kept. */
    plan_release(&sweep->plan);
    sweep->plan = (struct plan){0};
    return growth_next_round(list, sweep->context.study, sweep->context.results, err) &&
           plan_round(sweep, err);
}

struct results *sweep_run(const struct study *study, const struct sweep_options *options,
                          struct error *err)
{
    struct sweep sweep = {.control.advance = advance,
                          .options = options,
                          .context = {study, NULL, options->vector_path, options->keeper}};
    bool ok = make_plan(&sweep, true, err);
    struct results *results = sweep.context.results;
    if (ok) {
        solving_run(&sweep.solving, &sweep.context, &sweep.control);
        ok = run_round(&sweep, err);
    }
    while (ok && can_grow(&sweep.simulations))
        ok = plan_next_round(&sweep, err) && run_round(&sweep, err);
    release_plan(&sweep);
    if (!ok) {
        results_destroy(results);
        return NULL;
    }
    gaps_measure(study, results);
    return results;
}

static int compare_largest_first(const void *left, const void *right)
{
    const struct pass_plan *a = left, *b = right;
    RETURN_IF_ORDERED(b->cost.bytes, a->cost.bytes);
    return 0;
}

static double peak_bytes(struct sweep *sweep)
{
    struct plan *plan = &sweep->plan;
    double bytes = 0;
    if (plan->pass_count)
        qsort(plan->passes, plan->pass_count, sizeof *plan->passes, compare_largest_first);
    for (size_t i = 0; i < MIN(plan->pass_count, sweep->threads); i++)
        bytes += plan->passes[i].cost.bytes;
    return sweep->kept_bytes + fmax(fmin(bytes, sweep->budget_bytes), sweep->solving_cost.bytes);
}

bool sweep_estimate(const struct study *study, const struct sweep_options *options,
                    struct sweep_estimate *estimate, struct error *err)
{
    /* Costs per request vary this much between machines and workloads, and `auto` warm-ups too. */
    const double uncertainty = 2;
    struct sweep sweep = {.options = options, .context.study = study};
    bool ok = make_plan(&sweep, options->keeper != NULL, err);
    struct results *recalled = sweep.context.results;
    while (ok && recalled && sweep.plan.job_count == 0 && can_grow(&sweep.simulations))
        ok = plan_next_round(&sweep, err);
    if (ok) {
        size_t packs = sweep.solving.count;
        for (size_t i = 0; i < sweep.plan.pass_count; i++)
            packs += sweep.plan.passes[i].pack_count;
        double busy_threads =
            fmin((double)MIN(sweep.threads, (size_t)omp_get_num_procs()), fmax(1, (double)packs));
        double seconds = sweep.total_seconds / busy_threads;
        *estimate = (struct sweep_estimate){
            .points = study_point_count(study),
            .impossible_points = sweep.simulations.impossible_points,
            .reuse = recalled ? results_reuse(recalled) : (struct reuse){0},
            .simulations = sweep.plan.job_count,
            .solutions = sweep.solving.count,
            .threads = (int)sweep.threads,
            .least_seconds = seconds / uncertainty,
            .most_seconds = seconds * uncertainty * sweep.simulations.most_growth,
            .memory_bytes = (uint64_t)peak_bytes(&sweep),
        };
    }
    release_plan(&sweep);
    results_destroy(recalled);
    return ok;
}
