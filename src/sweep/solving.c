#include "src/sweep/solving.h"

#include "models/analytic/analytic.h"
#include "src/analysis/demand.h"
#include "src/sweep/solution.h"

#include <math.h>
#include <stdlib.h>

enum {
    BATCH_WORKLOADS = 64,
    MOST_PAGE_SIZES = 64, /* They are powers of two. */
    /* A design with more points than this is solved again for each share of them, so that a sweep
     * of systems alone also uses every thread. */
    SHARE_POINTS = 256,
};

/* For planning. */
#define DESIGN_SECONDS 5e-4
#define POINT_SECONDS 3e-5
#define FORMULA_SECONDS 1e-3
#define PROFILE_SECONDS_PER_REQUEST 3e-8

/* The simulations of one workload and seed. */
struct group {
    const struct simulation *simulations;
    size_t count;
    uint64_t page_sizes;    /* Their sum: a bit for each. */
    struct demand *demands; /* For the smallest pages first. */
};

struct batch {
    struct group groups[BATCH_WORKLOADS];
    size_t group_count;
};

static struct group group_at(const struct solving *solving, size_t first)
{
    const struct simulation *start = &solving->simulations[first];
    struct group group = {.simulations = start};
    for (const struct simulation *next = start;
         first + group.count < solving->count && next->workload == start->workload &&
         next->seed == start->seed;
         next++, group.count++)
        group.page_sizes |= analytic_page_bytes(&next->design);
    return group;
}

static size_t size_count(uint64_t page_sizes)
{
    return (size_t)__builtin_popcountll(page_sizes);
}

static struct cost cost_of_demands(const struct group *group)
{
    const struct workload_entry *workload = group->simulations->workload;
    const struct workload_traits *traits = &workload->traits;
    double sizes = (double)size_count(group->page_sizes);
    if (!demand_needs_pass(&workload->params))
        return (struct cost){.seconds = sizes * FORMULA_SECONDS};
    double requests = (double)MAX(traits->length_requests, traits->period_requests);
    return (struct cost){
        .seconds = traits->setup_seconds +
                   requests * (traits->seconds_per_request + sizes * PROFILE_SECONDS_PER_REQUEST),
        .bytes = (double)traits->memory_bytes};
}

static double seconds_to_solve(size_t points)
{
    return (double)divide_up(points, SHARE_POINTS) * DESIGN_SECONDS +
           (double)points * POINT_SECONDS;
}

/* How many demands of that cost may be built at once. */
static size_t builders(const struct solving *solving, double bytes_each)
{
    return (size_t)fmax(1, fmin((double)solving->threads, solving->budget_bytes / bytes_each));
}

struct solving_cost solving_cost(const struct solving *solving)
{
    struct solving_cost sum = {0};
    double most_bytes = 0;
    size_t groups = 0, most_sizes = 0;
    for (size_t first = 0; first < solving->count; groups++) {
        struct group group = group_at(solving, first);
        struct cost cost = cost_of_demands(&group);
        sum.seconds += cost.seconds;
        most_bytes = fmax(most_bytes, cost.bytes);
        most_sizes = MAX(most_sizes, size_count(group.page_sizes));
        if (group.simulations->workload->traits.is_single_use) {
            sum.pipe_reads++;
            sum.pipe = group.simulations->workload;
        }
        first += group.count;
    }
    for (size_t i = 0; i < solving->count; i++)
        sum.seconds += seconds_to_solve(solving->simulations[i].point_count);
    sum.bytes = (double)MIN(groups, builders(solving, most_bytes)) * most_bytes +
                (double)(MIN(groups, BATCH_WORKLOADS) * most_sizes * sizeof(struct demand));
    return sum;
}

static bool build_demands(struct group *group, struct error *err)
{
    uint64_t page_bytes[MOST_PAGE_SIZES];
    size_t count = 0;
    for (uint64_t rest = group->page_sizes; rest; rest &= rest - 1)
        page_bytes[count++] = rest & -rest;
    group->demands = calloc(MAX(count, 1), sizeof *group->demands);
    if (!group->demands)
        return FAIL_MEMORY(err);
    return demand_build(&group->simulations->workload->params, group->simulations->seed, page_bytes,
                        count, group->demands, err);
}

static int batch_builders(const struct batch *batch, const struct solving *solving)
{
    double most_bytes = 0;
    for (size_t i = 0; i < batch->group_count; i++)
        most_bytes = fmax(most_bytes, cost_of_demands(&batch->groups[i]).bytes);
    return (int)builders(solving, most_bytes);
}

static void build_batch(struct batch *batch, const struct solving *solving,
                        struct pass_control *control)
{
#pragma omp parallel for schedule(dynamic) num_threads(batch_builders(batch, solving))
    for (size_t i = 0; i < batch->group_count; i++) {
        struct error err;
        if (control->is_stopped)
            continue;
        if (build_demands(&batch->groups[i], &err))
            control->advance(control, cost_of_demands(&batch->groups[i]).seconds);
        else
            pass_control_fail(control, &err);
    }
}

static void solve_share(const struct group *group, const struct simulation *simulation,
                        size_t first, const struct pack_context *context,
                        struct pass_control *control)
{
    if (control->is_stopped)
        return;
    uint64_t smaller_sizes = group->page_sizes & (analytic_page_bytes(&simulation->design) - 1);
    const struct demand *demand = &group->demands[size_count(smaller_sizes)];
    struct solution solution;
    struct error err;
    if (!solution_find(&solution, context->study, simulation, demand,
                       context->results->has_timelines, &err)) {
        pass_control_fail(control, &err);
        return;
    }
    size_t count = MIN(simulation->point_count - first, SHARE_POINTS);
    for (size_t i = first; i < first + count; i++) {
        struct point point = study_point(context->study, simulation->points[i]);
        struct point_result *result = &context->results->points[simulation->points[i]];
        solution_report(&solution, &point, result);
        result->replicates->state = REPLICATE_COMPUTED;
    }
    struct keeper *keeper = context->keeper;
    if (keeper &&
        !keeper->keep(keeper, context->results, simulation->points + first, count, 0, &err))
        pass_control_fail(control, &err);
    control->advance(control, seconds_to_solve(count));
}

static void solve_batch(const struct batch *batch, const struct solving *solving,
                        const struct pack_context *context, struct pass_control *control)
{
#pragma omp parallel num_threads((int)solving->threads)
    for (const struct group *group = batch->groups; group < batch->groups + batch->group_count;
         group++) {
#pragma omp for schedule(dynamic) nowait
        for (size_t i = 0; i < group->count; i++) {
            const struct simulation *simulation = &group->simulations[i];
            for (size_t first = SHARE_POINTS; first < simulation->point_count;
                 first += SHARE_POINTS) {
#pragma omp task
                solve_share(group, simulation, first, context, control);
            }
            solve_share(group, simulation, 0, context, control);
        }
    }
}

void solving_run(const struct solving *solving, const struct pack_context *context,
                 struct pass_control *control)
{
    for (size_t next = 0; next < solving->count && !control->is_stopped;) {
        struct batch batch = {0};
        while (next < solving->count && batch.group_count < BATCH_WORKLOADS) {
            batch.groups[batch.group_count] = group_at(solving, next);
            next += batch.groups[batch.group_count++].count;
        }
        build_batch(&batch, solving, control);
        solve_batch(&batch, solving, context, control);
        for (size_t i = 0; i < batch.group_count; i++)
            free(batch.groups[i].demands);
    }
}
