#include "src/report/default_figures.h"

#include "src/answers/answers.h"

enum { MOST_LINE_FIGURES = 8, MOST_OTHER_FIGURES = 6, LEAST_PARETO_POINTS = 16 };

static struct figure_spec line_figure(const struct dimension *x)
{
    return (struct figure_spec){
        .type = FIGURE_LINE,
        .x = x->key,
        .metrics = {{metric_specs[METRIC_MISS_RATE].name,
                     metric_specs[METRIC_OFF_BYTES_PER_INSTRUCTION].name,
                     metric_specs[METRIC_SPEEDUP].name},
                    3},
    };
}

/* Each function that fills `specs` returns how many it chose. */
static size_t choose_for_grid(const struct grid *grid, struct figure_spec *specs)
{
    size_t count = 0;
    const struct dimension *longest = NULL, *second = NULL;
    const struct dimension *names = grid->workload; /* What to compare if there is no other axis. */
    for (size_t column = 0; column < grid->dimension_count; column++) {
        const struct dimension *axis = &grid->dimensions[column];
        if (!axis->is_axis || axis == grid->workload || axis == grid->engine)
            continue;
        if (axis == grid->design || axis == grid->scheme) {
            names = axis;
            continue;
        }
        if (count < MOST_LINE_FIGURES)
            specs[count++] = line_figure(axis);
        if (!longest || axis->level_count > longest->level_count) {
            second = longest;
            longest = axis;
        } else if (!second || axis->level_count > second->level_count) {
            second = axis;
        }
    }
    if (!longest && (names->is_axis || (grid->engine && grid->engine->is_axis)))
        specs[count++] = line_figure(names);
    if (second)
        specs[count++] = (struct figure_spec){.type = FIGURE_HEATMAP,
                                              .x = longest->key,
                                              .y = second->key,
                                              .metrics = {{metric_specs[METRIC_SPEEDUP].name}, 1}};
    bool by_axis = longest && names == grid->workload;
    specs[count++] =
        (struct figure_spec){.type = FIGURE_TRAFFIC, .x = by_axis ? longest->key : NULL};
    return count;
}

static size_t choose_for_samples(const struct grid *grid, struct figure_spec *specs)
{
    size_t count = 0;
    for (size_t column = 0; column < grid->dimension_count && count < MOST_LINE_FIGURES; column++) {
        const struct dimension *axis = &grid->dimensions[column];
        if (!axis->is_axis || !axis->spec || !param_is_numeric(axis->spec->kind))
            continue;
        specs[count] = line_figure(axis);
        specs[count].type = FIGURE_SCATTER;
        specs[count].x = NULL;
        specs[count].x_column = axis->key;
        specs[count++].mean = MEAN_ALONE;
    }
    return count;
}

static bool has_indices(const struct answers *answers)
{
    const struct table *table = answers ? answers->tables[ANSWER_SENSITIVITY] : NULL;
    return table && table_row_count(table) > 1;
}

bool default_figures(struct arena *arena, const struct grid *grid,
                     const struct figure_sources *sources, struct figure_list *figures)
{
    struct figure_spec *specs =
        arena_array(arena, MOST_LINE_FIGURES + MOST_OTHER_FIGURES, sizeof *specs);
    if (!specs)
        return false;
    const struct column_list speedup = {{metric_specs[METRIC_SPEEDUP].name}, 1};
    bool is_sampled = grid_find(grid, "sample") != NULL;
    bool has_designs = grid->design->is_axis || (grid->scheme && grid->scheme->is_axis);
    size_t count = 0;
    if (!is_sampled && has_designs && grid->workload->is_axis)
        specs[count++] = (struct figure_spec){
            .type = FIGURE_BARS, .metrics = speedup, .points = metric_specs[METRIC_MPKI].name};
    count += (is_sampled ? choose_for_samples : choose_for_grid)(grid, specs + count);
    if (has_indices(sources->answers))
        specs[count++] = (struct figure_spec){.type = FIGURE_SENSITIVITY};
    if (!count || grid->row_count >= LEAST_PARETO_POINTS * grid->workload->level_count)
        specs[count++] =
            (struct figure_spec){.type = FIGURE_PARETO,
                                 .x_column = metric_specs[METRIC_OFF_BYTES_PER_INSTRUCTION].name,
                                 .metrics = speedup,
                                 .mean = MEAN_ALONE};
    if (!is_sampled && sources->timeline && table_row_count(sources->timeline))
        specs[count++] = (struct figure_spec){.type = FIGURE_TIMELINE};
    *figures = (struct figure_list){.items = specs, .count = count};
    return true;
}
