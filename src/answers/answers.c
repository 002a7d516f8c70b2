#include "src/answers/answers.h"

#include "src/answers/findings.h"
#include "src/answers/means.h"
#include "src/answers/pareto.h"
#include "src/report/label.h"

#include <stdlib.h>

const char *const answer_file_names[ANSWER_TABLES] = {"comparisons.csv", "means.csv", "pareto.csv",
                                                      "sensitivity.csv"};

enum { NAMING_COLUMNS = 3 };

/* A table whose rows each name a point, by the axes of `points`, and then have `own` columns. */
static struct table *create_point_table(const struct space *points, const char *const *own,
                                        size_t own_count)
{
    const char *names[NAMING_COLUMNS + points->axes.count + own_count];
    size_t count = 0;
    names[count++] = "row";
    names[count++] = "workload";
    names[count++] = "design";
    for (size_t i = 0; i < points->axes.count; i++)
        names[count++] = points->axes.of[i]->key;
    for (size_t i = 0; i < own_count; i++)
        names[count++] = own[i];
    return table_create(names, count);
}

/* A parameter that the row ignores is taken from `conditions`, a row of the same contest. */
static bool add_point(struct table *table, const struct space *points, const struct space *space,
                      size_t row, size_t conditions, const struct cell *own)
{
    struct cell cells[table_column_count(table)];
    size_t count = 0;
    cells[count++] = number_cell((double)row);
    cells[count++] = dimension_cell(space->grid.workload, row);
    cells[count++] = dimension_cell(space->grid.design, row);
    for (size_t i = 0; i < points->axes.count; i++) {
        const struct dimension *axis =
            &space->grid.dimensions[points->axes.of[i] - points->grid.dimensions];
        cells[count++] =
            dimension_cell(axis, keys_have(space->conditions, axis) ? conditions : row);
    }
    while (count < LENGTH(cells))
        cells[count++] = *own++;
    return table_add_row(table, cells);
}

static const struct {
    const char *column, *words;
} mismatches[] = {{"warmup_used", "warm-ups differ"},
                  {"requests", "lengths differ"},
                  {"set_sampling_used", "set sampling differs"}};

static struct label pairing(double *const *columns, size_t row, size_t baseline)
{
    struct label label = {""};
    for (size_t i = 0; i < LENGTH(mismatches); i++)
        if (islessgreater(columns[i][row], columns[i][baseline]))
            label_join(&label, "; ", mismatches[i].words);
    if (!*label.text)
        label_add(&label, "same requests");
    return label;
}

static bool add_comparisons(struct arena *scratch, const struct space *points,
                            const struct space *space, struct table *table)
{
    double *columns[LENGTH(mismatches)];
    for (size_t i = 0; i < LENGTH(mismatches); i++)
        if (!(columns[i] = column_numbers(scratch, space->grid.table, mismatches[i].column)))
            return false;
    for (size_t c = 0; c < space->contests.count; c++) {
        const struct group *contest = &space->contests.of[c];
        size_t baseline = space_baseline(space, contest);
        for (size_t i = 0; contest->count > 1 && i < contest->count; i++) {
            size_t row = contest->rows[i];
            if (isnan(space->values[row]))
                continue;
            struct paired paired = space_compare(space, row, baseline);
            struct label words = pairing(columns, row, baseline);
            struct cell own[] = {text_cell(space->settings->goal.name),
                                 number_cell(space->values[row]),
                                 number_cell((double)baseline),
                                 number_cell(space->values[baseline]),
                                 number_cell(paired.difference),
                                 number_cell(paired.difference_ci95),
                                 number_cell(paired.ratio),
                                 number_cell(paired.ratio_ci95),
                                 number_cell((double)paired.pairs),
                                 text_cell(row == baseline ? "baseline" : words.text)};
            if (!add_point(table, points, space, row, contest->example, own))
                return false;
        }
    }
    return true;
}

/* Where samples differ in their conditions no two would meet, so all of a workload compete. */
static bool find_rivals(struct arena *arena, const struct space *space, struct groups *rivals)
{
    struct keys keys = {0};
    *rivals = space->contests;
    return !space->samples_conditions ||
           (keys_add(arena, &keys, space->grid.workload) &&
            keys_add(arena, &keys, space->grid.engine) &&
            groups_find(arena, &space->grid, keys, space->is_repeat, rivals));
}

static bool add_fronts(struct arena *scratch, const struct space *points, const struct space *space,
                       struct table *table)
{
    const struct objective *objectives = space->settings->pareto;
    size_t width = space->settings->pareto_count;
    double *columns[MAX_PARETO_METRICS];
    double *costs = arena_array(scratch, space->grid.row_count, width * sizeof *costs);
    bool *on_front = arena_array(scratch, space->grid.row_count, sizeof *on_front);
    struct groups rivals;
    bool ok = costs && on_front && find_rivals(scratch, space, &rivals);
    for (size_t m = 0; m < width; m++)
        ok = ok && (columns[m] = column_numbers(scratch, space->grid.table, objectives[m].name));
    for (size_t g = 0; ok && g < rivals.count; g++) {
        const struct group *group = &rivals.of[g];
        for (size_t i = 0; i < group->count; i++)
            for (size_t m = 0; m < width; m++)
                costs[i * width + m] =
                    columns[m][group->rows[i]] * (objectives[m].is_maximized ? -1 : 1);
        ok = pareto_front(costs, group->count, width, on_front);
        for (size_t i = 0; ok && group->count > 1 && i < group->count; i++) {
            size_t row = group->rows[i];
            struct cell own[MAX_PARETO_METRICS] = {0};
            for (size_t m = 0; m < width; m++)
                own[m] = number_cell(columns[m][row]);
            ok = !on_front[i] || add_point(table, points, space, row,
                                           space->samples_conditions ? row : group->example, own);
        }
    }
    return ok;
}

static bool make_tables(struct evidence *evidence, struct answers *answers)
{
    static const char *const compared[] = {
        "metric",          "value", "baseline_row", "baseline_value", "difference",
        "difference_ci95", "ratio", "ratio_ci95",   "pairs",          "pairing"};
    const struct space *points = evidence->points, *spaces[] = {points, evidence->means, NULL};
    const char *metrics[MAX_PARETO_METRICS] = {0};
    for (size_t m = 0; m < points->settings->pareto_count; m++)
        metrics[m] = points->settings->pareto[m].name;
    struct table **tables = answers->tables;
    tables[ANSWER_COMPARISONS] = create_point_table(points, compared, LENGTH(compared));
    tables[ANSWER_PARETO] = create_point_table(points, metrics, points->settings->pareto_count);
    bool ok = tables[ANSWER_COMPARISONS] && tables[ANSWER_PARETO];
    for (size_t i = 0; ok && spaces[i]; i++) {
        struct arena scratch = {0};
        ok = add_comparisons(&scratch, points, spaces[i], tables[ANSWER_COMPARISONS]) &&
             add_fronts(&scratch, points, spaces[i], tables[ANSWER_PARETO]) &&
             sensitivities_add(&answers->arena, spaces[i], &evidence->sensitivities);
        arena_free(&scratch);
    }
    ok = ok && (tables[ANSWER_SENSITIVITY] = sensitivity_table(&evidence->sensitivities));
    for (size_t i = 0; i < ANSWER_TABLES; i++) {
        if (tables[i] && table_row_count(tables[i]) == 0) {
            table_destroy(tables[i]);
            tables[i] = NULL;
        }
    }
    return ok;
}

static bool answer(const struct answer_settings *settings, const struct table *results,
                   const struct table *replicates, struct answers *answers, struct error *err)
{
    struct arena *arena = &answers->arena;
    /* The table of means goes on reading the points. */
    struct space *points = arena_array(arena, 1, sizeof *points), mean_space;
    if (!points)
        return FAIL_MEMORY(err);
    if (!space_read(arena, settings, results, replicates, points, err))
        return false;
    struct means means;
    bool ok = means_create(arena, points, &means) || FAIL_MEMORY(err);
    answers->tables[ANSWER_MEANS] = means.results;
    struct evidence evidence = {.points = points,

                                .lost_replicates = replicates && !points->replicates};
    if (ok && means.results) {
        ok = space_read(arena, settings, means.results, means.replicates, &mean_space, err);
        mean_space.is_mean = true;
        mean_space.workload_count = means.workload_count;
        mean_space.samples_conditions |= points->samples_conditions;
        evidence.means = &mean_space;
    }
    ok = ok && ((make_tables(&evidence, answers) && findings_write(&evidence, answers)) ||
                FAIL_MEMORY(err));
    table_destroy(means.replicates);
    return ok;
}

struct answers *answers_create(const struct answer_settings *settings, const struct table *results,
                               const struct table *replicates, struct error *err)
{
    struct answers *answers = calloc(1, sizeof *answers);
    if (answers ? answer(settings, results, replicates, answers, err) : FAIL_MEMORY(err))
        return answers;
    answers_destroy(answers);
    return NULL;
}

void answers_destroy(struct answers *answers)
{
    if (!answers)
        return;
    for (size_t i = 0; i < ANSWER_TABLES; i++)
        table_destroy(answers->tables[i]);
    arena_free(&answers->arena);
    free(answers);
}
