/* Follows the typical sets through time, in steps that double. */
#include "models/analytic/banshee/first_come.h"
#include "models/analytic/banshee/step.h"

#include <math.h>
#include <string.h>

struct sets {
    struct bundle bundles[MOST_TYPICAL_SETS / LANES];
    struct group groups[MOST_TYPICAL_GROUPS / LANES];
};

struct solver {
    struct sets now, before_step;
    const struct counters_problem *problem;
    size_t bundle_count;
    double miss_rate; /* The guess for the next step. */
    double gain;      /* How far to move that guess for an error in it, both as logarithms. */
};

static void load_group(struct group *group, int lane, const struct counters_problem *problem,
                       const struct set_group *source)
{
    const struct page_class *class = &problem->demand->classes[source->class_index];
    const struct visit_pattern *visits = problem->visits[source->class_index];
    group->pages[lane] = source->pages;
    group->page_rate[lane] = source->page_rate;
    group->real_pages[lane] = source->real_pages;
    group->weight[lane] = source->weight;
    group->write_share[lane] = (float)class->write_share;
    group->first_request[lane] = (float)fmax(1, class->first_request);
    group->visit_requests[lane] = (float)visits->requests;
    group->visit_variation[lane] = (float)visits->requests_variation;
    group->gap_variation[lane] = (float)visits->gap_variation;
    group->writing_share[lane] = (float)visits->writing_share;
}

static struct bundle load_bundle(const struct counters_problem *problem, size_t first_set,
                                 struct group *groups)
{
    const struct typical_sets *typical = &problem->typical;
    struct bundle bundle = {.groups = groups, .group_count = typical->group_count};
    memset(groups, 0, typical->group_count * sizeof *groups);
    for (size_t i = 0; i < typical->group_count; i++) {
        for (int lane = 0; lane < LANES; lane++)
            load_group(&groups[i], lane, problem,
                       &typical->groups[(first_set + (size_t)lane) * typical->group_count + i]);
        bundle.pages += groups[i].pages;
    }
    come_first(&bundle, &problem->model);
    return bundle;
}

static void copy_sets(const struct solver *solver, struct sets *to, const struct sets *from)
{
    memcpy(to->bundles, from->bundles, solver->bundle_count * sizeof *to->bundles);
    memcpy(to->groups, from->groups,
           solver->bundle_count * solver->problem->typical.group_count * sizeof *to->groups);
}

/* Set by set, so that the sums do not depend on the lanes. */
static void add_events(struct counts *counts, const struct events *events)
{
    for (int lane = 0; lane < LANES; lane++) {
        double first_fills = events->first_fills[lane], dirty = events->dirty_evictions[lane];
        counts->of[COUNT_READ_MISSES] += events->read_misses[lane];
        counts->of[COUNT_WRITE_MISSES] += events->write_misses[lane];
        counts->of[COUNT_FILLS] += first_fills + events->replacements[lane];
        counts->of[COUNT_DIRTY_EVICTIONS] += dirty;
        counts->of[COUNT_CLEAN_EVICTIONS] += events->replacements[lane] - dirty;
        counts->of[COUNT_COUNTER_ACCESSES] += first_fills;
        counts->of[COUNT_COUNTER_WRITES] += first_fills - events->failed_claims[lane];
    }
}

static double sample_rate_of(const struct banshee_model *model, double start, double length,
                             double miss_rate)
{
    double startup_left = model->startup_requests * (double)model->controllers - start;
    double startup_share = fmin(1, fmax(0, startup_left / length));
    double coeff = startup_share + (1 - startup_share) * model->sampling_coeff;
    return model->follows_miss_rate ? coeff * miss_rate : coeff;
}

static struct counts try_step(struct solver *solver, double start, double length)
{
    const double least_sample_rate = 1e-9;
    const struct counters_problem *problem = solver->problem;
    double rate = sample_rate_of(&problem->model, start, length, solver->miss_rate);
    struct step step = {problem, (float)start, (float)length, (float)fmax(rate, least_sample_rate),
                        (float)problem->model.sets / (float)problem->typical.set_count};
    struct counts counts = {0};
    for (size_t i = 0; i < solver->bundle_count; i++) {
        struct events events = advance(&solver->now.bundles[i], &step);
        add_events(&counts, &events);
    }
    return counts;
}

/* The sample rate follows the miss rate that it causes. The secant method finds that fixed point,
 * and what it learns serves the next step, so that one try is usually enough. */
static struct counts take_step(struct solver *solver, double start, double length)
{
    enum { MOST_TRIES = 6 };
    const double close_ratio = 0.1, least_gain = 0.1;
    double last_move = 0, last_error = 0;
    copy_sets(solver, &solver->before_step, &solver->now);
    for (int tries = 1;; tries++) {
        struct counts counts = try_step(solver, start, length);
        double error =
            log(fmin(1, counts_misses(&counts) / length + NEGLIGIBLE) / solver->miss_rate);
        if (tries > 1 && error != last_error)
            solver->gain = fmin(1, fmax(least_gain, last_move / (last_error - error)));
        last_move = solver->gain * error;
        last_error = error;
        solver->miss_rate *= exp(last_move);
        if (!solver->problem->model.follows_miss_rate || fabs(error) < close_ratio ||
            tries == MOST_TRIES)
            return counts;
        copy_sets(solver, &solver->now, &solver->before_step);
    }
}

static void add_samples(struct counts *counts, const struct banshee_model *model, double start,
                        double length)
{
    double *count = counts->of;
    bool is_zsim = model->rules == RULES_ZSIM;
    double samples = sample_rate_of(model, start, length, fmin(1, counts_misses(counts) / length)) *
                     fmax(0, length - (is_zsim ? count[COUNT_WRITE_MISSES] : 0));
    count[COUNT_COUNTER_ACCESSES] += samples;
    count[COUNT_COUNTER_WRITES] =
        is_zsim ? count[COUNT_COUNTER_ACCESSES] : fmax(0, count[COUNT_COUNTER_WRITES] + samples);
}

void VECTOR_NAME(counters_solve)(const struct counters_problem *problem, struct course *course)
{
    const struct banshee_model *model = &problem->model;
    struct solver solver;
    solver.problem = problem;
    solver.bundle_count = problem->typical.set_count / LANES;
    solver.miss_rate = solver.gain = 1;
    for (size_t i = 0; i < solver.bundle_count; i++)
        solver.now.bundles[i] =
            load_bundle(problem, i * LANES, solver.now.groups + i * problem->typical.group_count);
    course->requests[0] = 0;
    course->since_start[0] = (struct counts){0};
    double end =
        exp2(ceil(log2(fmin((double)(model->sets * model->ways), demand_pages(problem->demand)))));
    size_t knot = 0;
    while (course->requests[knot] < problem->horizon_requests) {
        double start = course->requests[knot];
        if (start < problem->demand->length_requests)
            end = fmin(end, problem->demand->length_requests);
        struct counts counts = take_step(&solver, start, end - start);

        add_samples(&counts, model, start, end - start);
        counts_add(&counts, &course->since_start[knot++], 1);
        course->requests[knot] = end;
        course->since_start[knot] = counts;
        end *= 2;
    }
    course->knot_count = knot + 1;
}
