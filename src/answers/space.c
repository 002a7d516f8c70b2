#include "src/answers/space.h"

#include "src/base/names.h"

#include <string.h>

bool is_of_workload(const struct dimension *dimension)
{
    return starts_with(dimension->key, "workload");
}

static double number_in(const struct cell *cells, size_t column)
{
    return column != NO_COLUMN && cells[column].kind == CELL_NUMBER ? cells[column].number : NAN;
}

double *column_numbers(struct arena *arena, const struct table *table, const char *name)
{
    double *numbers = arena_array(arena, table_row_count(table), sizeof *numbers);
    struct cell cells[table_column_count(table)];
    size_t column = table_find_column(table, name);
    for (size_t row = 0; numbers && row < table_row_count(table); row++) {
        if (column != NO_COLUMN)
            table_read_row(table, row, cells);
        numbers[row] = number_in(cells, column);
    }
    return numbers;
}

static bool describes(const struct grid *grid, size_t row, const struct cell *cells)
{
    for (size_t column = 0; column < grid->dimension_count; column++)
        if (grid->dimensions[column].row_levels &&
            !cells_equal(cells[column], dimension_cell(&grid->dimensions[column], row)))
            return false;
    return true;
}

/* Replicates follow the possible rows in order. False if these do not. */
static bool match_replicates(struct space *space, const struct table *replicates)
{
    const struct grid *grid = &space->grid;
    size_t goal = table_find_column(replicates, space->settings->goal.name), next = 0;
    if (table_find_column(replicates, "replicate") != grid->dimension_count)
        return false;
    struct cell cells[table_column_count(replicates)];
    for (size_t row = 0; row < grid->row_count; row++) {
        size_t first = next;
        for (; grid->possible[row] && next < table_row_count(replicates); next++) {
            table_read_row(replicates, next, cells);
            if (number_in(cells, grid->dimension_count) != (double)(next - first))
                break;
            if (!describes(grid, row, cells))
                return false;
            space->replicate_values[next] = number_in(cells, goal);
        }
        if (grid->possible[row] && next == first)
            return false;
        space->first_replicates[row + 1] = next;
    }
    return next == table_row_count(replicates);
}

static bool read_values(struct arena *arena, struct space *space, const struct table *replicates)
{
    size_t rows = space->grid.row_count;
    space->values = column_numbers(arena, space->grid.table, space->settings->goal.name);
    space->ci95 = arena_array(arena, rows, sizeof(double));
    space->first_replicates = arena_array(arena, rows + 1, sizeof(size_t));
    space->replicate_values =
        arena_array(arena, replicates ? table_row_count(replicates) : 0, sizeof(double));
    if (!space->values || !space->ci95 || !space->first_replicates || !space->replicate_values)
        return false;
    if (replicates && match_replicates(space, replicates))
        space->replicates = replicates;
    else
        memset(space->first_replicates, 0, (rows + 1) * sizeof(size_t));
    for (size_t row = 0; row < rows; row++)
        space->ci95[row] = mean_ci95(space->replicate_values + space->first_replicates[row],
                                     replicate_count(space, row));
    return true;
}

/* NULL unless `answers.baseline` names the key. */
static const struct cell *asked_for(const struct space *space, const struct dimension *dimension)
{
    for (size_t i = 0; i < space->settings->baseline_count; i++)
        if (strcmp(space->settings->baseline[i].key, dimension->key) == 0)
            return &space->settings->baseline[i].value;
    return NULL;
}

/* Whether designs give the axis different ranges. `ranges` has room for each design. */
static bool follows_design(const struct grid *grid, const struct dimension *axis,
                           uint32_t (*ranges)[2])
{
    memset(ranges, 0, grid->design->level_count * sizeof *ranges);
    const uint32_t *any = NULL;
    for (size_t row = 0; row < grid->row_count; row++) {
        if (row_ignores(axis, row))
            continue;
        uint32_t *range = ranges[dimension_level(grid->design, row)];
        range[0] = MAX(range[0], UINT32_MAX - dimension_level(axis, row));
        range[1] = MAX(range[1], dimension_level(axis, row));
        any = range;
    }
    for (size_t design = 0; any && design < grid->design->level_count; design++)
        if (ranges[design][0] && memcmp(ranges[design], any, sizeof *ranges) != 0)
            return true;
    return false;
}

static bool sort_axes(struct arena *arena, struct space *space)
{
    const struct grid *grid = &space->grid;
    uint32_t(*ranges)[2] = arena_array(arena, grid->design->level_count, sizeof *ranges);
    bool ok = ranges && keys_add(arena, &space->conditions, grid->workload) &&
              keys_add(arena, &space->knobs, grid->design);
    for (size_t column = 0; ok && column < grid->dimension_count; column++) {
        const struct dimension *axis = &grid->dimensions[column];
        if (!axis->is_axis || axis == grid->workload || axis == grid->design ||
            axis == space->sample || axis == space->sample_block)
            continue;
        bool is_knob = starts_with(axis->key, "cache.") || asked_for(space, axis) ||
                       (axis != grid->engine && follows_design(grid, axis, ranges));
        space->samples_conditions |= space->sample && !is_knob && axis != grid->engine;
        ok = keys_add(arena, &space->axes, axis) &&
             keys_add(arena, is_knob ? &space->knobs : &space->conditions, axis);
    }
    return ok;
}

static bool find_contests(struct arena *arena, struct space *space)
{
    const struct grid *grid = &space->grid;
    struct keys all = {0};
    struct groups points = {0};
    bool ok = (space->is_repeat = arena_array(arena, grid->row_count, sizeof(bool))) &&
              keys_add(arena, &all, grid->workload) && keys_add(arena, &all, grid->design);
    for (size_t i = 0; i < space->axes.count; i++)
        ok = ok && keys_add(arena, &all, space->axes.of[i]);
    ok = ok && (!space->sample || groups_find(arena, grid, all, NULL, &points));
    for (size_t p = 0; ok && p < points.count; p++)
        for (size_t i = 1; i < points.of[p].count; i++)
            space->is_repeat[points.of[p].rows[i]] = true;
    return ok && groups_find(arena, grid, space->conditions, space->is_repeat, &space->contests) &&
           groups_share(arena, space->conditions, &space->contests);
}

/* Below 1 for a number; where the wanted value is none, the middle one is nearest. Words rank as
 * the schema lists them, which puts real caches before `nocache` and `cacheonly`. */
static double level_distance(const struct dimension *dimension, size_t level, struct cell wanted)
{
    struct cell cell = dimension->levels[level];
    if (cells_equal(cell, wanted))
        return 0;
    if (cell.kind != CELL_NUMBER) {
        const char *const *choices = dimension->spec ? dimension->spec->choices : NULL;
        size_t place = 0;
        while (choices && choices[place] && !cells_equal(cell, text_cell(choices[place])))
            place++;
        return 1 + 0.1 * (double)place;
    }
    if (wanted.kind != CELL_NUMBER)
        return 0.5 + fabs(((double)level + 0.5) / (double)dimension->level_count - 0.5);
    double gap = fabs(cell.number - wanted.number);
    return gap <= 1e-14 * wanted.number ? 0 /* A file keeps 15 digits. */
           : wanted.number > 0          ? gap / (cell.number + wanted.number)
                                        : gap / (1 + gap);
}

static bool measure_distances(struct arena *arena, struct space *space)
{
    /* What the user names outweighs the scheme, and that all the other keys together. */
    const double scheme_weight = 1e3, asked_weight = 1e9;
    const struct grid *grid = &space->grid;
    if (!(space->distances = arena_array(arena, grid->dimension_count, sizeof(double *))))
        return false;
    for (size_t column = 0; column < grid->dimension_count; column++) {
        const struct dimension *dimension = &grid->dimensions[column];
        double *distances = arena_array(arena, dimension->level_count, sizeof *distances);
        if (!(space->distances[column] = distances))
            return false;
        const struct cell *asked = asked_for(space, dimension);
        struct cell wanted = asked ? *asked : dimension->usual;
        if (!asked && wanted.kind == CELL_EMPTY)
            continue;
        double weight = asked ? asked_weight : dimension == grid->scheme ? scheme_weight : 1;
        for (size_t level = 0; level < dimension->level_count; level++)
            if (asked || dimension->levels[level].kind != CELL_EMPTY)
                distances[level] = weight * level_distance(dimension, level, wanted);
    }
    return true;
}

bool space_read(struct arena *arena, const struct answer_settings *settings,
                const struct table *results, const struct table *replicates, struct space *space,
                struct error *err)
{
    *space = (struct space){.settings = settings};
    if (!grid_read(arena, results, &space->grid, err))
        return false;
    space->sample = grid_find(&space->grid, "sample");
    space->sample_block = grid_find(&space->grid, "sample_block");
    return (read_values(arena, space, replicates) && sort_axes(arena, space) &&
            find_contests(arena, space) && measure_distances(arena, space)) ||
           FAIL_MEMORY(err);
}

size_t count_valued(const struct space *space, const struct group *group)
{
    size_t count = 0;
    for (size_t i = 0; i < group->count; i++)
        count += isnan(space->values[group->rows[i]]) ? 0 : 1;
    return count;
}

size_t space_baseline(const struct space *space, const struct group *contest)
{
    size_t nearest = NO_ROW;
    double least = INFINITY;
    for (size_t i = 0; i < contest->count; i++) {
        size_t row = contest->rows[i];
        double distance = 0;
        for (size_t column = 0; column < space->grid.dimension_count; column++)
            if (space->grid.dimensions[column].row_levels)
                distance += space_distance(space, &space->grid.dimensions[column], row);
        if (!isnan(space->values[row]) && distance < least) {
            least = distance;
            nearest = row;
        }
    }
    return nearest;
}

size_t space_best(const struct space *space, const struct group *contest)
{
    /* The baseline keeps its place against an equal. */
    size_t best = space_baseline(space, contest);
    double sign = space->settings->goal.is_maximized ? 1 : -1;
    for (size_t i = 0; best != NO_ROW && i < contest->count; i++)
        if (sign * space->values[contest->rows[i]] > sign * space->values[best])
            best = contest->rows[i];
    return best;
}

bool space_is_wanted(const struct space *space, size_t row)
{
    for (size_t column = 0; column < space->grid.dimension_count; column++) {
        const struct dimension *dimension = &space->grid.dimensions[column];
        bool is_of_machine = strcmp(dimension->key, "cache.size") == 0 ||
                             strcmp(dimension->key, "cache.controllers") == 0;
        bool counts = space->settings->baseline_count ? asked_for(space, dimension) != NULL
                                                      : starts_with(dimension->key, "cache.") &&
                                                            (dimension->is_axis || !is_of_machine);
        if (counts && space_distance(space, dimension, row) > 0)
            return false;
    }
    return true;
}

struct paired space_compare(const struct space *space, size_t row, size_t baseline)
{
    size_t pairs = MIN(replicate_count(space, row), replicate_count(space, baseline));
    if (pairs < 2)
        return paired_compare(&space->values[row], &space->values[baseline], 1);
    return paired_compare(space->replicate_values + space->first_replicates[row],
                          space->replicate_values + space->first_replicates[baseline], pairs);
}
