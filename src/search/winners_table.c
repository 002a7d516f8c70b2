#include "src/search/winners.h"

#include "src/answers/statistics.h"
#include "src/report/grid.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

struct row {
    const struct search *search;
    struct contest contest;
    size_t design;
    bool is_for_terminal, is_out_of_memory;
    struct arena arena;
    double *values, *defaults; /* For each fresh replicate. */
    const char **names;
    struct cell *cells;
    size_t count;
};

static void put(struct row *row, const char *name, struct cell cell)
{
    row->names[row->count] = name;
    row->cells[row->count++] = cell;
}

static const char *kept(struct row *row, const char *text)
{
    row->is_out_of_memory |= !text;
    return text ? text : "";
}

static void put_parameter(struct row *row, const struct point *point, size_t index, bool is_shown)
{
    const struct study *study = row->search->space.study;
    const struct study_column *column = study_column(study, index);
    struct cell cell =
        is_shown ? cell_from_value(column->spec, study_value(study, point, index)) : EMPTY_CELL;
    struct quantity_text room;
    if (row->is_for_terminal)
        cell = cell_with_unit(column->spec, cell, &room);
    if (cell.kind == CELL_TEXT)
        cell.text = kept(row, arena_printf(&row->arena, "%s", cell.text));
    bool is_short = row->is_for_terminal && strncmp(column->key, "cache.", strlen("cache.")) == 0;
    put(row, column->key + (is_short ? strlen("cache.") : 0), cell);
}

static void put_parameters(struct row *row)
{
    const struct space *space = &row->search->space;
    struct point point = space_point(space, space_slot(space, row->contest.first, row->design));
    bool is_alone = row->contest.count == 1;
    put(row, "workload", text_cell(is_alone ? point.workload_name : "geometric mean"));
    for (enum column_role role = ROLE_CONDITION; role <= ROLE_SEARCHED; role++)
        for (size_t i = 0; i < study_column_count(space->study); i++) {
            const char *key = study_column(space->study, i)->key;
            if (space->roles[i] != role || strcmp(key, "workload") == 0)
                continue;
            put_parameter(row, &point, i,
                          role == ROLE_SEARCHED
                              ? row->design != DEFAULT_DESIGN
                              : is_alone || strncmp(key, "workload", strlen("workload")) != 0);
        }
}

/* NaN where it was not run. */
static double fresh_value(const struct row *row, size_t condition, size_t design,
                          const struct measure *measure, size_t replicate)
{
    const struct stage_record *record = &row->search->stages[STAGE_CONFIRMATION];
    size_t slot = space_slot(&row->search->space, condition, design);
    for (size_t i = 0; i < record->count && row->design != DEFAULT_DESIGN; i++)
        if (record->slots[i] == slot && !record->results->points[i].impossible)
            return measure_value(measure, row->search->space.study, &record->points[i],
                                 &record->results->points[i].replicates[replicate]);
    return NAN;
}

/* For each replicate, the geometric mean over the contest's workloads. */
static void fresh_values(const struct row *row, struct contest contest, size_t design,
                         const struct measure *measure, double *values)
{
    for (size_t replicate = 0; replicate < (size_t)row->search->fresh_replicates; replicate++) {
        values[replicate] = 1;
        for (size_t i = contest.first; i < contest.first + contest.count; i++)
            values[replicate] *=
                pow(fresh_value(row, i, design, measure, replicate), 1 / (double)contest.count);
    }
}

static double mean_of(const struct row *row, const double *values)
{
    return gsl_stats_mean(values, 1, (size_t)row->search->fresh_replicates);
}

static double ci95_of(const struct row *row, const double *values)
{
    return mean_ci95(values, (size_t)row->search->fresh_replicates);
}

static void put_goal(struct row *row)
{
    const struct criterion *aim = row->search->goal.criteria;
    fresh_values(row, row->contest, row->design, &aim->measure, row->values);
    fresh_values(row, row->contest, DEFAULT_DESIGN, &aim->measure, row->defaults);
    double value = mean_of(row, row->values), value_ci95 = ci95_of(row, row->values);
    double usual = mean_of(row, row->defaults);
    struct paired paired =
        paired_compare(row->values, row->defaults, (size_t)row->search->fresh_replicates);
    double gain = aim->sign > 0 ? paired.ratio - 1 : 1 - paired.ratio,
           gain_ci95 = paired.ratio_ci95;
    if (row->is_for_terminal) {
        const char *shown = aim->measure.source == FROM_METRIC
                                ? arena_printf(&row->arena, "%.4g ± %.2g", value, value_ci95)
                                : arena_printf(&row->arena, "%s",
                                               quantity_approximate(value, aim->measure.kind).text);
        put(row, aim->measure.name, isnan(value) ? EMPTY_CELL : text_cell(kept(row, shown)));
        shown = arena_printf(&row->arena, "%+.1f%% ± %.1f", 100 * gain, 100 * gain_ci95);
        put(row, "gain", isfinite(gain) ? text_cell(kept(row, shown)) : EMPTY_CELL);
        return;
    }
    put(row, "goal", text_cell(aim->measure.name));
    put(row, "value", number_cell(value));
    put(row, "value_ci95", number_cell(value_ci95));
    put(row, "default_value", number_cell(usual));
    put(row, "gain", number_cell(gain));
    put(row, "gain_ci95", number_cell(gain_ci95));
}

static bool has_column(const struct row *row, const char *name)
{
    for (size_t i = 0; i < row->count; i++)
        if (strcmp(row->names[i], name) == 0)
            return true;
    return false;
}

/* Shows the workload that comes nearest to the limit's side. False if any misses it. */
static bool put_limit(struct row *row, const struct criterion *limit)
{
    double worst = NAN, worst_ci95 = NAN;
    bool is_met = true;
    for (size_t i = row->contest.first; i < row->contest.first + row->contest.count; i++) {
        fresh_values(row, (struct contest){i, 1}, row->design, &limit->measure, row->values);
        fresh_values(row, (struct contest){i, 1}, DEFAULT_DESIGN, &limit->measure, row->defaults);
        double value = mean_of(row, row->values);
        is_met &= limit_is_met(limit, value, mean_of(row, row->defaults));
        if (isnan(worst) || limit->sign * (value - worst) < 0) {
            worst = value;
            worst_ci95 = ci95_of(row, row->values);
        }
    }
    if (limit->measure.source == FROM_PARAMETER || has_column(row, limit->measure.name))
        return is_met;
    put(row, limit->measure.name, number_cell(worst));
    if (limit->measure.source == FROM_METRIC && !row->is_for_terminal)
        put(row, kept(row, arena_printf(&row->arena, "%s_ci95", limit->measure.name)),
            number_cell(worst_ci95));
    return is_met;
}

static void fill_row(struct row *row, size_t contest)
{
    const struct search *search = row->search;
    row->contest = search->space.contests[contest];
    row->design = search->winners[contest].design;
    row->count = 0;
    put_parameters(row);
    put_goal(row);
    bool is_met = true;
    for (size_t i = 1; i < search->goal.count; i++)
        is_met &= put_limit(row, &search->goal.criteria[i]);
    put(row, "status",
        text_cell(row->design == DEFAULT_DESIGN           ? "no feasible design"
                  : !has_feasible_winner(search, contest) ? "nearest to the limits"
                  : is_met                                ? "ok"
                                                          : "misses a limit on the fresh seed"));
}

struct table *winners_table(const struct search *search, bool is_for_terminal)
{
    struct row row = {.search = search, .is_for_terminal = is_for_terminal};
    size_t columns = study_column_count(search->space.study) + 2 * (size_t)MAX_CRITERIA + 8;
    row.names = arena_array(&row.arena, columns, sizeof *row.names);
    row.cells = arena_array(&row.arena, columns, sizeof *row.cells);
    row.values = arena_array(&row.arena, (size_t)search->fresh_replicates, sizeof(double));
    row.defaults = arena_array(&row.arena, (size_t)search->fresh_replicates, sizeof(double));
    struct table *table = NULL;
    bool ok = row.names && row.cells && row.values && row.defaults;
    for (size_t i = 0; ok && i < search->space.contest_count; i++) {
        fill_row(&row, i);
        table = table ? table : table_create(row.names, row.count);
        ok = table && !row.is_out_of_memory && table_add_row(table, row.cells);
    }
    arena_free(&row.arena);
    if (ok)
        return table;
    table_destroy(table);
    return NULL;
}
