#include "src/report/default_figures.h"

enum { MOST_LINE_FIGURES = 8 };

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

bool default_figures(struct arena *arena, const struct grid *grid, struct figure_list *figures)
{
    struct figure_spec *specs = arena_array(arena, MOST_LINE_FIGURES + 2, sizeof *specs);
    if (!specs)
        return false;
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
    *figures = (struct figure_list){.items = specs, .count = count};
    return true;
}
