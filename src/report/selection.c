#include "src/report/selection.h"

#include <string.h>

bool select_all(struct arena *arena, const struct grid *grid, struct selection *selection)
{
    selection->rows = arena_array(arena, grid->row_count, sizeof *selection->rows);
    if (!selection->rows)
        return false;
    for (selection->count = 0; selection->count < grid->row_count; selection->count++)
        selection->rows[selection->count] = selection->count;
    return true;
}

/* A table that was read from a file has lost its last digits. */
static bool nearly_equal(struct cell a, struct cell b)
{
    if (a.kind == CELL_NUMBER && b.kind == CELL_NUMBER)
        return fabs(a.number - b.number) <= 1e-14 * fabs(b.number);
    return cells_equal(a, b);
}

bool row_passes(const struct grid *grid, const struct figure_filter *filter, size_t row)
{
    const struct dimension *dimension = grid_find(grid, filter->key);
    bool passes = row_ignores(dimension, row);
    for (size_t value = 0; value < filter->value_count && !passes; value++)
        passes = nearly_equal(dimension_cell(dimension, row),
                              cell_from_value(dimension->spec, filter->values[value]));
    return passes;
}

void select_where(const struct grid *grid, const struct figure_filter *filter,
                  struct selection *selection)
{
    bool keeps_means = grid_find(grid, filter->key) == grid->workload;
    size_t kept = 0;
    for (size_t i = 0; i < selection->count; i++) {
        size_t row = selection->rows[i];
        if (row_passes(grid, filter, row) || (keeps_means && row >= grid->first_mean_row))
            selection->rows[kept++] = row;
    }
    selection->count = kept;
}

bool row_has_default(const struct dimension *dimension, size_t row)
{
    return !row_ignores(dimension, row) &&
           nearly_equal(dimension_cell(dimension, row), dimension->usual);
}

bool row_is_default(const struct grid *grid, size_t row)
{
    static const char section[] = "cache.";
    for (size_t column = 0; column < grid->dimension_count; column++) {
        const struct dimension *dimension = &grid->dimensions[column];
        bool is_of_cache = strncmp(dimension->key, section, strlen(section)) == 0;
        bool is_chosen = dimension->spec && dimension->row_levels && dimension != grid->engine &&
                         (dimension->is_axis || is_of_cache);
        if (is_chosen && !row_ignores(dimension, row) && !row_has_default(dimension, row))
            return false;
    }
    return true;
}

/* From 0 to 2. Numbers are compared by their ratio; where that tells nothing, the middle number
 * or the first word is nearest. */
static double distance(const struct dimension *dimension, uint32_t level, struct cell wanted)
{
    struct cell cell = dimension->levels[level];
    if (nearly_equal(cell, wanted))
        return 0;
    if (cell.kind != CELL_NUMBER)
        return 2;
    if (wanted.kind == CELL_NUMBER)
        return wanted.number > 0 ? fabs(cell.number - wanted.number) / (cell.number + wanted.number)
                                 : cell.number / (1 + cell.number);
    return 1 + fabs((level + 0.5) / (double)dimension->level_count - 0.5);
}

struct holding {
    bool seen, varies;
    uint32_t level;
    double distance;
};

static void offer(struct holding *holding, uint32_t level, double level_distance)
{
    holding->varies |= holding->seen && holding->level != level;
    if (!holding->seen || level_distance < holding->distance) {
        holding->level = level;
        holding->distance = level_distance;
    }
    holding->seen = true;
}

/* Names the values of the families that had a choice, or of all if none had. */
static void note_levels(const struct dimension *dimension, const struct holding *holdings,
                        size_t count, struct label *note)
{
    bool any_varies = false;
    for (size_t family = 0; family < count; family++)
        any_varies |= holdings[family].varies;
    size_t named = 0;
    for (size_t family = 0; family < count; family++) {
        const struct holding *holding = &holdings[family];
        bool is_new = holding->seen && holding->varies == any_varies;
        for (const struct holding *other = holdings; is_new && other < holding; other++)
            is_new = !other->seen || other->varies != any_varies || other->level != holding->level;
        struct cell level = dimension->levels[holding->level];
        if (is_new && named++)
            label_add(note, " or %s", level_label(dimension, level).text);
        else if (is_new)
            label_join(note, ", ", setting_label(dimension, level).text);
    }
}

bool select_default(struct arena *arena, const struct grid *grid, const struct dimension *dimension,
                    struct selection *selection, struct label *note)
{
    const double beyond_any_distance = 3;
    struct holding *holdings = arena_array(arena, grid_family_count(grid), sizeof *holdings);
    if (!holdings)
        return false;
    struct cell wanted = dimension->usual;
    for (size_t i = 0; i < selection->count; i++) {
        size_t row = selection->rows[i];
        uint32_t level = dimension_level(dimension, row);
        if (!row_ignores(dimension, row))
            offer(&holdings[grid_family(grid, dimension, row)], level,
                  distance(dimension, level, wanted) +
                      (grid->possible[row] ? 0 : beyond_any_distance));
    }
    size_t kept = 0;
    for (size_t i = 0; i < selection->count; i++) {
        size_t row = selection->rows[i];
        if (row_ignores(dimension, row) ||
            holdings[grid_family(grid, dimension, row)].level == dimension_level(dimension, row))
            selection->rows[kept++] = row;
    }
    selection->count = kept;
    note_levels(dimension, holdings, grid_family_count(grid), note);
    return true;
}
