#include "src/sweep/solution.h"

#include "models/analytic/analytic.h"
#include "src/sweep/pace.h"

#include <math.h>

/* A course is smooth, so a few windows follow it. */
enum { MEASURED_WINDOWS = 8 };

/* The pace depends on the misses, which depend on the pace only through the epochs' length. */
enum { PACE_ROUNDS = 3 };

/* A design has warmed up once its miss rate stays this close to the final one. */
#define WARM_MISS_RATE 0.01

/* Where the workload stops, if it does. */
static uint64_t last_request(const struct demand *demand)
{
    return demand->length_requests > 0 ? (uint64_t)demand->length_requests : UNTIL_THE_END;
}

static uint64_t longest_warmup(const struct simulation *simulation, const struct demand *demand)
{
    uint64_t requests = longest_auto_warmup(&simulation->design, demand->instructions_per_request);
    return MIN(requests, last_request(demand));
}

static struct analytic_run run_of(const struct simulation *simulation, const struct demand *demand)
{
    const struct timeline *timeline = &simulation->timeline;
    double longest = (double)longest_warmup(simulation, demand);
    double warmup = timeline->warms_until_steady ? longest : (double)timeline->warmup;
    double end = fmin(warmup + (double)timeline->requests, (double)last_request(demand));
    return (struct analytic_run){.horizon_requests = fmax(longest, end),
                                 .measured_requests = end - warmup};
}

/* Feeds the measurement the longest spans that skip none of its decisions. */
static void measure(struct measurement *measurement, const struct simulation *simulation,
                    const struct demand *demand, const struct course *course)
{
    measurement_start(measurement, simulation);
    struct span span = {.locality = demand->locality};
    while (measurement->phase != PHASE_DONE && span.end < last_request(demand)) {
        uint64_t start = span.end;
        if (measurement->phase == PHASE_MEASURING) {
            uint64_t warmup = measurement->warmup;
            uint64_t requests = MIN(simulation->timeline.requests, last_request(demand) - warmup);
            span.end = MIN(start + divide_up(requests, MEASURED_WINDOWS), warmup + requests);
        } else {
            span.end =
                measurement_next_decision(measurement, start, demand->instructions_per_request);
        }
        struct counts counts = course_between(course, (double)start, (double)span.end);
        measurement_add(measurement, &span, &counts);
    }
}

static struct window cold_window(const struct demand *demand)
{
    return (struct window){
        {{[COUNT_INSTRUCTIONS] = demand->instructions_per_request * SPAN_REQUESTS,
          [COUNT_READS] = SPAN_REQUESTS,
          [COUNT_READ_MISSES] = SPAN_REQUESTS}},
        demand->locality};
}

static bool follow(struct measurement *measurement, const struct study *study,
                   const struct simulation *simulation, const struct demand *demand,
                   struct course *course)
{
    struct analytic_run run = run_of(simulation, demand);
    struct window recent = cold_window(demand);
    for (int round = 0; round < (simulation->is_paced ? PACE_ROUNDS : 1); round++) {
        if (simulation->is_paced) {
            struct point point = study_point(study, simulation->first_point);
            struct pace pace = pace_start(&point);
            run.seconds_per_request = pace_of_window(&pace, recent);
        }
        if (!analytic_course(&simulation->design, demand, &run, course))
            return false;
        measure(measurement, simulation, demand, course);
        recent.counts = measurement_counts(measurement);
    }
    return true;
}

static double pages_seen(const struct demand *demand, double requests)
{
    double pages = 0;
    for (size_t i = 0; i < demand->class_count; i++)
        pages += demand->classes[i].first_request <= requests ? demand->classes[i].pages : 0;
    return round(pages);
}

static void describe(struct solution *solution, const struct demand *demand)
{
    struct measurement *measurement = &solution->measurement;
    struct cache_facts facts = cache_facts(&measurement->simulation->design);
    uint64_t pages = (uint64_t)pages_seen(demand, counts_requests(&measurement->since_start));
    if (facts.is_hindsight) {
        /* It misses only pages for which it has no room. */
        struct counts measured = measurement_counts(measurement);
        measurement->blocks_placed =
            counts_misses(&measured) >= 1 ? facts.blocks : MIN(pages, facts.blocks);
    }
    solution->shared = measurement_describe(measurement, pages);
    solution->shared.choices[CHOICE_SET_SAMPLING] = NAN;
    if (solution->not_validated)
        solution->shared.warnings |= 1U << WARNING_NOT_VALIDATED;
}

static void find_warming(struct solution *solution, const struct demand *demand,
                         const struct course *course)
{
    double longest = (double)longest_warmup(solution->measurement.simulation, demand);
    solution->warmup_needed = ceil(course_settling_requests(course, longest, WARM_MISS_RATE));
    double start = 0;
    for (int i = 0; i < WARMING_WINDOWS; i++) {
        double end = ldexp(solution->warmup_needed, i + 1 - WARMING_WINDOWS);
        solution->warming[i] =
            (struct window){course_between(course, start, end), demand->locality};
        start = end;
    }
}

static void find_history(struct solution *solution, const struct demand *demand,
                         const struct course *course)
{
    const struct measurement *measurement = &solution->measurement;
    const struct simulation *simulation = measurement->simulation;
    uint64_t warmup = measurement->warmup;
    uint64_t end = warmup + MIN(simulation->timeline.requests, last_request(demand) - warmup);
    measurement_start_history(simulation, &solution->history);
    for (uint64_t position = 0; position < end;) {
        position = MIN(history_next_position(&solution->history), position < warmup ? warmup : end);
        struct counts counts = course_at(course, (double)position);
        history_add(&solution->history, (struct mark){position, counts_misses(&counts)}, warmup);
    }
    measurement_finish_history(measurement, &solution->history);
}

bool solution_find(struct solution *solution, const struct study *study,
                   const struct simulation *simulation, const struct demand *demand,
                   bool keeps_history, struct error *err)
{
    if (simulation->timeline.warmup >= last_request(demand) ||
        (simulation->workload->traits.is_finite && demand->length_requests == 0))
        return fail_within_warmup(simulation->workload, demand->length_requests, err);
    struct analytic_scope scope = analytic_scope_of(&simulation->design, demand);
    solution->not_covered = scope.not_covered;
    solution->not_validated = scope.not_validated;
    if (scope.not_covered)
        return true;
    struct course course;
    if (!follow(&solution->measurement, study, simulation, demand, &course))
        return FAIL_MEMORY(err);
    describe(solution, demand);
    find_warming(solution, demand, &course);
    if (keeps_history)
        find_history(solution, demand, &course);
    return true;
}

void solution_report(const struct solution *solution, const struct point *point,
                     struct point_result *result)
{
    result->impossible = solution->not_covered;
    if (result->impossible)
        return;
    result->not_validated = solution->not_validated;
    *result->replicates = measurement_evaluate(&solution->measurement, &solution->shared, point);
    if (result->histories)
        *result->histories = solution->history;
    double *metric = result->replicates->metrics.of;
    metric[METRIC_REQUESTS] = round(metric[METRIC_REQUESTS]); /* It alone is no estimate. */
    metric[METRIC_WARMUP_NEEDED] = solution->warmup_needed;
    metric[METRIC_WARMUP_NEEDED_SECONDS] = 0;
    for (int i = 0; i < WARMING_WINDOWS; i++)
        metric[METRIC_WARMUP_NEEDED_SECONDS] +=
            system_window_seconds(&point->system, &point->cache, &solution->warming[i]);
}
