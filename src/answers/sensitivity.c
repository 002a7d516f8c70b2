#include "src/answers/sensitivity.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_GRID_CELLS = STUDY_MAX_POINTS, FEWEST_SAMPLES = 8 };

static const char incomplete[] =
    "the points are neither a full grid nor drawn by samples.method=saltelli";

/* The levels of a dimension that a group uses, numbered from 1; 0 for the others. */
struct places {
    uint32_t *of;
    size_t count;
};

static bool find_places(struct arena *arena, const struct dimension *dimension,
                        const struct group *group, struct places *places)
{
    *places = (struct places){arena_array(arena, dimension->level_count, sizeof(uint32_t)), 0};
    for (size_t i = 0; places->of && i < group->count; i++) {
        uint32_t *place = &places->of[dimension_level(dimension, group->rows[i])];
        if (!*place && !row_ignores(dimension, group->rows[i]))
            *place = (uint32_t)++places->count;
    }
    return places->of;
}

struct layout {
    struct keys inputs;
    struct places *places;
    size_t *level_counts;
    double *values;
    size_t filled;
};

/* A row that ignores an input has the same value at each of its levels. */
static void fill(struct layout *layout, size_t inputs_left, size_t cell, size_t row, double value)
{
    if (inputs_left == 0) {
        layout->values[cell] = value;
        layout->filled++;
        return;
    }
    size_t input = inputs_left - 1, levels = layout->level_counts[input];
    size_t place = layout->places[input].of[dimension_level(layout->inputs.of[input], row)];
    for (size_t level = place ? place - 1 : 0; level < (place ? place : levels); level++)
        fill(layout, input, cell * levels + level, row, value);
}

static bool from_grid(struct arena *scratch, const struct group *group, struct layout *layout,
                      struct sensitivity *found)
{
    size_t cells = 1;
    for (size_t input = 0; input < layout->inputs.count && cells <= MAX_GRID_CELLS; input++)
        cells *= layout->level_counts[input];
    found->refusal = incomplete;
    if (cells > MAX_GRID_CELLS || found->space->sample)
        return true;
    if (!(layout->values = arena_array(scratch, cells, sizeof(double))))
        return false;
    for (size_t i = 0; i < group->count; i++)
        fill(layout, layout->inputs.count, 0, group->rows[i], found->space->values[group->rows[i]]);
    if (layout->filled == cells) {
        found->refusal = NULL;
        sobol_from_grid(layout->values, layout->level_counts, layout->inputs.count, found->indices);
    }
    return true;
}

/* 0 for A, 1 for B, then the inputs; NO_COLUMN for a key that does not vary in the group. */
static size_t block_of(const struct sensitivity *found, size_t row)
{
    struct cell block = dimension_cell(found->space->sample_block, row);
    for (size_t i = 0; i < found->inputs.count + 2; i++)
        if (cells_equal(block, text_cell(i == 0   ? "A"
                                         : i == 1 ? "B"
                                                  : found->inputs.of[i - 2]->key)))
            return i;
    return NO_COLUMN;
}

static bool from_saltelli(struct arena *scratch, const struct group *group,
                          struct sensitivity *found)
{
    const struct space *space = found->space;
    struct places samples;
    size_t width = found->inputs.count + 2, filled = 0;
    if (!find_places(scratch, space->sample, group, &samples))
        return false;
    double *values = arena_array(scratch, samples.count, width * sizeof *values);
    if (!values)
        return false;
    for (size_t i = 0; i < group->count; i++) {
        size_t row = group->rows[i], block = block_of(found, row);
        size_t sample = samples.of[dimension_level(space->sample, row)];
        if (block != NO_COLUMN && sample) {
            values[(sample - 1) * width + block] = space->values[row];
            filled++;
        }
    }
    found->refusal = filled != samples.count * width  ? incomplete
                     : samples.count < FEWEST_SAMPLES ? "samples.count is below 8"
                                                      : NULL;
    return found->refusal ||
           sobol_from_saltelli(values, samples.count, found->inputs.count, found->indices);
}

/* Dropping points would change the inputs' distribution, and so what the indices mean. */
static void check_values(const struct group *group, struct sensitivity *found)
{
    const struct space *space = found->space;
    double least = INFINITY, most = -INFINITY, noise = 0;
    for (size_t i = 0; i < group->count; i++) {
        size_t row = group->rows[i];
        if (isnan(space->values[row]) && !found->refusal)
            found->refusal = space->grid.possible[row] ? "some points have no value of the goal"
                                                       : "some points are impossible";
        least = fmin(least, space->values[row]);
        most = fmax(most, space->values[row]);
        noise += space->ci95[row] / (double)group->count;
    }
    if (!found->refusal && most - least <= 1e-12 * fabs(most))
        found->refusal = "the goal is the same at every point";
    found->is_within_noise = most - least < noise;
}

static bool analyse(struct arena *arena, struct arena *scratch, const struct group *group,
                    struct sensitivity *found)
{
    const struct space *space = found->space;
    struct layout layout = {
        .places = arena_array(scratch, space->axes.count, sizeof(struct places)),
        .level_counts = arena_array(scratch, space->axes.count, sizeof(size_t))};
    if (!layout.places || !layout.level_counts)
        return false;
    for (size_t i = 0; i < space->axes.count; i++) {
        struct places *places = &layout.places[found->inputs.count];
        if (!find_places(scratch, space->axes.of[i], group, places))
            return false;
        layout.level_counts[found->inputs.count] = places->count;
        if (places->count > 1 && !keys_add(arena, &found->inputs, space->axes.of[i]))
            return false;
    }
    layout.inputs = found->inputs;
    check_values(group, found);
    if (found->refusal || !found->inputs.count)
        return true;
    found->indices = arena_array(arena, found->inputs.count, sizeof *found->indices);
    if (!found->indices ||
        !(space->sample && space->sample_block ? from_saltelli(scratch, group, found)
                                               : from_grid(scratch, group, &layout, found)))
        return false;
    if (!found->refusal && isnan(found->indices->total.value))
        found->refusal = "the goal is the same at every point of A and B";
    return true;
}

bool sensitivities_add(struct arena *arena, const struct space *space, struct sensitivities *all)
{
    const struct grid *grid = &space->grid;
    struct keys keys = {0};
    struct groups groups;
    bool ok = keys_add(arena, &keys, grid->workload) && keys_add(arena, &keys, grid->design) &&
              keys_add(arena, &keys, grid->engine) && groups_find(arena, grid, keys, NULL, &groups);
    for (size_t g = 0; ok && g < groups.count; g++) {
        struct sensitivity found = {.space = space, .row = groups.of[g].example};
        struct arena scratch = {0};
        ok = analyse(arena, &scratch, &groups.of[g], &found) &&
             (all->of = arena_grow(arena, all->of, all->count, sizeof *all->of));
        arena_free(&scratch);
        if (ok && found.inputs.count)
            all->of[all->count++] = found;
    }
    return ok;
}

static bool add_row(struct table *table, const struct sensitivity *found, size_t input)
{
    const struct space *space = found->space;
    const struct grid *grid = &space->grid;
    struct sobol_indices index = found->refusal
                                     ? (struct sobol_indices){{NAN, NAN, NAN}, {NAN, NAN, NAN}}
                                     : found->indices[input];
    struct cell cells[] = {dimension_cell(grid->workload, found->row),
                           dimension_cell(grid->design, found->row),
                           grid->engine ? dimension_cell(grid->engine, found->row) : EMPTY_CELL,
                           text_cell(space->settings->goal.name),
                           text_cell(found->inputs.of[input]->key),
                           number_cell(index.first_order.value),
                           number_cell(index.first_order.low),
                           number_cell(index.first_order.high),
                           number_cell(index.total.value),
                           number_cell(index.total.low),
                           number_cell(index.total.high),
                           text_cell(found->refusal  ? NULL
                                     : space->sample ? "saltelli"
                                                     : "grid"),
                           text_cell(found->refusal ? found->refusal : "ok")};
    return table_add_row(table, cells);
}

struct table *sensitivity_table(const struct sensitivities *all)
{
    static const char *const names[] = {"workload",        "design",           "run.engine",
                                        "metric",          "parameter",        "first_order",
                                        "first_order_low", "first_order_high", "total",
                                        "total_low",       "total_high",       "method",
                                        "status"};
    struct table *table = table_create(names, LENGTH(names));
    bool ok = table;
    for (size_t i = 0; i < all->count; i++)
        for (size_t input = 0; input < all->of[i].inputs.count; input++)
            ok = ok && add_row(table, &all->of[i], input);
    if (ok)
        return table;
    table_destroy(table);
    return NULL;
}
