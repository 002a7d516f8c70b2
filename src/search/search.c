#include "src/search/search.h"

#include "src/sweep/sampling_rate.h"
#include "src/sweep/timeline.h"

#include <stdlib.h>
#include <string.h>

/* Designs for each contest, at an effort of 1. */
enum { FIRST_HEAT = 16, LATER_HEAT = 8, FINALISTS = 4 };
enum { HEATS = 3, MOST_FINALS = 3, LEAST_FRESH_REPLICATES = 3 };

/* A race's sample is up to this much sparser than `auto`, and so twice as noisy. */
enum { RACE_THINNING = 4, LEAST_RACED_PAGES = 1024, LEAST_RACED_SETS = 16 };

#define OPTIMISM 2.0

/* Picks take turns to give a limit the benefit of the doubt, none, and the reverse. So a stage
 * holds designs on both sides of it. */
static double margin_of(size_t pick)
{
    static const double margins[] = {0, 1, -1};
    return margins[pick % LENGTH(margins)];
}

static size_t scaled(const struct search *search, size_t count)
{
    return (size_t)ceil((double)count * search->goal.effort);
}

static int64_t race_sampling(const struct point *point, const struct workload_traits *traits)
{
    struct cache_facts facts = cache_facts(&point->cache);
    uint64_t one_in =
        sampling_rate(AUTO, &facts, traits, timeline_resolve(&point->run, traits).requests);
    uint64_t unit_bytes = MAX(facts.block_bytes, BASE_PAGE_BYTES);
    uint64_t pages = MIN(facts.blocks * facts.block_bytes, traits->footprint_bytes) / unit_bytes;
    uint64_t most = MIN(pages / LEAST_RACED_PAGES, facts.way_bytes / unit_bytes / LEAST_RACED_SETS);
    most = MIN(most, RACE_THINNING * one_in);
    if (!traits->is_finite && most > one_in)
        one_in = UINT64_C(1) << floor_log2(most);
    return MAX((int64_t)one_in, point->run.set_sampling);
}

static struct point staged_point(const struct search *search, size_t slot, enum stage stage)
{
    const struct space *space = &search->space;
    struct point point = space_point(space, slot);
    if (slot % space->design_count == DEFAULT_DESIGN && *point.design_name)
        point.design_name = "default";
    if (stage != STAGE_FINALS)
        point.run.precision = point.run.precision_absolute = 0;
    if (stage == STAGE_SCREEN) {
        point.run.engine = ENGINE_ANALYTIC;
    } else if (stage == STAGE_RACE) {
        point.run.replicates = 1;
        point.run.set_sampling =
            race_sampling(&point, &space->conditions[slot / space->design_count].traits);
    } else if (stage == STAGE_CONFIRMATION) {
        point.run.seed = search->fresh_seed;
        point.run.replicates = search->fresh_replicates;
    }
    return point;
}

struct runner {
    struct search *search;
    struct search_sweeper sweeper;
    struct error *err;
    bool is_out_of_memory; /* Checked before each batch. */
};

static void book_slot(struct runner *runner, size_t slot, enum stage stage)
{
    struct search *search = runner->search;
    struct stage_record *record = &search->stages[stage];
    if (runner->is_out_of_memory || !beliefs_book(&search->beliefs, slot, stage))
        return;
    record->slots = arena_grow(&search->arena, record->slots, record->count, sizeof(size_t));
    runner->is_out_of_memory = !record->slots;
    if (record->slots)
        record->slots[record->count++] = slot;
}

static void book(struct runner *runner, struct contest contest, size_t design, enum stage stage)
{
    for (size_t i = contest.first; i < contest.first + contest.count; i++)
        book_slot(runner, space_slot(&runner->search->space, i, design), stage);
}

static void book_best(struct runner *runner, struct contest contest, struct wish wish)
{
    size_t design = beliefs_best(&runner->search->beliefs, contest, wish).design;
    if (design != DEFAULT_DESIGN) {
        book(runner, contest, design, wish.unbooked);
    } else if (wish.beside) {
        wish.beside = 0;
        book_best(runner, contest, wish);
    }
}

static bool make_room(struct stage_record *record)
{
    struct point *points = realloc(record->points, record->count * sizeof *points);
    if (!points)
        return false;
    record->points = points;
    struct point_result *results =
        realloc(record->results->points, record->count * sizeof *results);
    if (results)
        record->results->points = results;
    return results != NULL;
}

static bool run_booked(struct runner *runner, enum stage stage)
{
    struct search *search = runner->search;
    struct stage_record *record = &search->stages[stage];
    size_t first = record->results->point_count, count = record->count - first;
    if (runner->is_out_of_memory)
        return FAIL_MEMORY(runner->err);
    if (record->count <= first)
        return true;
    if (!make_room(record))
        return FAIL_MEMORY(runner->err);
    for (size_t i = first; i < record->count; i++)
        record->points[i] = staged_point(search, record->slots[i], stage);
    struct study *batch = study_with_points(search->space.study, record->points + first, count);
    if (!batch)
        return FAIL_MEMORY(runner->err);
    struct results *results =
        runner->sweeper.sweep(runner->sweeper.context, stage, batch, runner->err);
    study_destroy(batch);
    if (!results)
        return false;
    memcpy(record->results->points + first, results->points, count * sizeof *results->points);
    record->results->point_count = record->count;
    results->point_count = 0; /* The record owns the replicates now. */
    results_destroy(results);
    for (size_t i = first; i < record->count && stage != STAGE_CONFIRMATION; i++)
        beliefs_learn(&search->beliefs, record->slots[i], stage, &record->points[i],
                      &record->results->points[i]);
    return true;
}

/* The default runs early only for limits that are measured against it. */
static void book_yardstick(struct runner *runner, enum stage stage)
{
    const struct search *search = runner->search;
    for (size_t i = 1; i < search->goal.count; i++)
        if (isnan(search->goal.criteria[i].bound) &&
            search->goal.criteria[i].measure.source == FROM_METRIC)
            book(runner, (struct contest){0, search->space.condition_count}, DEFAULT_DESIGN, stage);
}

static bool estimate_seconds(const struct runner *runner, const size_t *points, size_t count,
                             double *seconds)
{
    struct study *part = study_subset(runner->search->space.study, points, count);
    struct sweep_estimate estimate = {0};
    bool ok = part ? search_estimate_sweep(part, &estimate, runner->err) : FAIL_MEMORY(runner->err);
    study_destroy(part);
    *seconds = estimate.least_seconds;
    return ok;
}

/* Skips the stages that would pass all the designs, or cost more than they save: a trace or a graph
 * is made in full for the screen, for each heat and for the finals. */
static bool choose_first_stage(const struct runner *runner, size_t condition, const size_t *points,
                               size_t count, enum stage *stage)
{
    const struct search *search = runner->search;
    *stage = count <= 2 * scaled(search, FINALISTS)                           ? STAGE_FINALS
             : count <= scaled(search, FIRST_HEAT + (HEATS - 1) * LATER_HEAT) ? STAGE_RACE
                                                                              : STAGE_SCREEN;
    if (*stage == STAGE_FINALS || search->space.conditions[condition].traits.draws_sample)
        return true;
    double one, all;
    if (!estimate_seconds(runner, points, 1, &one) ||
        !estimate_seconds(runner, points, count, &all))
        return false;
    if (all <= (HEATS + 2) * one)
        *stage = STAGE_FINALS;
    return true;
}

static bool book_entrants(struct runner *runner, size_t condition, size_t *points)
{
    struct search *search = runner->search;
    const struct space *space = &search->space;
    size_t first = space_slot(space, condition, 1), end = space_slot(space, condition + 1, 0);
    size_t count = 0;
    for (size_t slot = first; slot < end; slot++)
        if (search->beliefs.slots[slot].is_open)
            points[count++] = space->points[slot];
    search->closed_points -= count;
    enum stage stage;
    if (!choose_first_stage(runner, condition, points, count, &stage))
        return false;
    for (size_t slot = first; slot < end; slot++)
        book_slot(runner, slot, stage);
    return true;
}

static bool screen(struct runner *runner)
{
    struct search *search = runner->search;
    const struct stage_record *record = &search->stages[STAGE_SCREEN];
    size_t *points = arena_array(&search->arena, search->space.design_count, sizeof *points);
    if (!points)
        return FAIL_MEMORY(runner->err);
    search->closed_points = search->space.point_count;
    for (size_t i = 0; i < search->space.condition_count; i++)
        if (!book_entrants(runner, i, points))
            return false;
    if (record->count)
        book_yardstick(runner, STAGE_SCREEN);
    if (!run_booked(runner, STAGE_SCREEN))
        return false;
    for (size_t i = 0; i < record->count; i++) {
        if (search->beliefs.slots[record->slots[i]].is_modelled)
            continue;
        search->unmodelled_points++;
        book_slot(runner, record->slots[i], STAGE_RACE);
    }
    /* Those that skip the race run now, since a contest over several workloads needs them. */
    if (search->stages[STAGE_FINALS].count)
        book_yardstick(runner, STAGE_FINALS);
    return run_booked(runner, STAGE_FINALS);
}

/* Each booking lowers the doubt of like designs, so the next pick tends to lie elsewhere. */
static void book_heat(struct runner *runner, struct contest contest, size_t count)
{
    struct wish leading = {.known = STAGE_RACE, .unbooked = STAGES};
    size_t leader = beliefs_best(&runner->search->beliefs, contest, leading).design;
    for (size_t pick = 0; pick < count; pick++)
        book_best(runner, contest,
                  (struct wish){.known = STAGE_SCREEN,
                                .unbooked = STAGE_RACE,
                                .beside = pick % 2 ? leader : 0,
                                .optimism = pick % 4 ? OPTIMISM : 0,
                                .margin = OPTIMISM * margin_of(pick)});
}

static bool race(struct runner *runner)
{
    const struct search *search = runner->search;
    for (int heat = 0; heat < HEATS; heat++) {
        for (size_t i = 0; i < search->space.contest_count; i++)
            book_heat(runner, search->space.contests[i],
                      scaled(search, heat ? LATER_HEAT : FIRST_HEAT));
        if (search->stages[STAGE_RACE].count)
            book_yardstick(runner, STAGE_RACE);
        if (!run_booked(runner, STAGE_RACE))
            return false;
    }
    return true;
}

/* A contest whose finalists all miss a limit gets more. */
static bool hold_finals(struct runner *runner)
{
    struct search *search = runner->search;
    const struct space *space = &search->space;
    book_yardstick(runner, STAGE_FINALS);
    for (int round = 0; round < MOST_FINALS; round++) {
        for (size_t i = 0; i < space->contest_count; i++) {
            size_t count = !round || search->winners[i].excess > 0 ? scaled(search, FINALISTS) : 0;
            for (size_t pick = 0; pick < count; pick++)
                book_best(runner, space->contests[i],
                          (struct wish){.known = STAGE_RACE,
                                        .unbooked = STAGE_FINALS,
                                        .margin = margin_of(pick)});
        }
        if (!run_booked(runner, STAGE_FINALS))
            return false;
        for (size_t i = 0; i < space->contest_count; i++)
            search->winners[i] =
                beliefs_best(&search->beliefs, space->contests[i],
                             (struct wish){.known = STAGE_FINALS, .unbooked = STAGES});
    }
    return true;
}

static bool confirm(struct runner *runner)
{
    struct search *search = runner->search;
    const struct stage_record *finals = &search->stages[STAGE_FINALS];
    search->fresh_replicates = LEAST_FRESH_REPLICATES;
    for (size_t i = 0; i < finals->count; i++) {
        search->fresh_seed = MAX(search->fresh_seed, finals->points[i].run.seed + 1);
        search->fresh_replicates =
            MAX(search->fresh_replicates, (int64_t)finals->results->points[i].replicate_count);
    }
    for (size_t i = 0; i < search->space.contest_count; i++) {
        if (search->winners[i].design == DEFAULT_DESIGN)
            continue;
        book(runner, search->space.contests[i], DEFAULT_DESIGN, STAGE_CONFIRMATION);
        book(runner, search->space.contests[i], search->winners[i].design, STAGE_CONFIRMATION);
    }
    return run_booked(runner, STAGE_CONFIRMATION);
}

bool search_prepare(struct search *search, const struct study *study, struct goal_options options,
                    struct error *err)
{
    if (!goal_read(&search->arena, study, options, &search->goal, err) ||
        !space_build(&search->arena, study, &search->goal, &search->space, err) ||
        !beliefs_start(&search->arena, &search->space, &search->goal, &search->beliefs, err))
        return false;
    for (enum stage stage = 0; stage < STAGES; stage++)
        if (!(search->stages[stage].results = calloc(1, sizeof(struct results))))
            return FAIL_MEMORY(err);
    search->winners =
        arena_array(&search->arena, search->space.contest_count, sizeof *search->winners);
    return search->winners || FAIL_MEMORY(err);
}

bool search_run(struct search *search, struct search_sweeper sweeper, struct error *err)
{
    struct runner runner = {search, sweeper, err, false};
    return screen(&runner) && race(&runner) && hold_finals(&runner) && confirm(&runner);
}

bool search_estimate_sweep(const struct study *study, struct sweep_estimate *estimate,
                           struct error *err)
{
    struct sweep_options alone = {.threads = 1, .memory_budget_bytes = 1024 * TIB};
    return sweep_estimate(study, &alone, estimate, err);
}

void search_release(struct search *search)
{
    for (struct stage_record *record = search->stages; record < search->stages + STAGES; record++) {
        results_destroy(record->results);
        free(record->points);
    }
    space_release(&search->space);
    arena_free(&search->arena);
}
