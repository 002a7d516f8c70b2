#include "src/report/grid.h"

#include "src/study/study.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct cell cell_from_value(const struct param_spec *spec, struct param_value value)
{
    if (value.kind == VALUE_NUMBER)
        return number_cell(value.number);
    if (value.kind == VALUE_UNUSED || !*value.word)
        return EMPTY_CELL;
    if (spec && spec->kind == PARAM_FLAG)
        return flag_cell(strcmp(value.word, "true") == 0);
    return text_cell(value.word);
}

struct cell cell_with_unit(const struct param_spec *spec, struct cell cell,
                           struct quantity_text *room)
{
    if (cell.kind != CELL_NUMBER || !spec || !*param_unit(spec))
        return cell;
    *room = quantity_format(cell.number, (enum quantity_kind)spec->kind);
    return text_cell(room->text);
}

/* A distinct cell of a column, numbered in the order met. */
struct level {
    struct cell cell;
    uint32_t number;
};

struct level_set {
    void *tree; /* Of struct level, for tsearch. */
    struct level **levels;
    const struct level *latest;
};

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_contents(const void *left, const void *right)
{
    struct cell a = ((const struct level *)left)->cell;
    struct cell b = ((const struct level *)right)->cell;
    if (a.kind != b.kind || a.kind == CELL_EMPTY)
        return compare(a.kind, b.kind);
    if (a.kind == CELL_TEXT)
        return strcmp(a.text, b.text);
    return a.kind == CELL_FLAG ? compare(a.flag, b.flag) : compare(a.number, b.number);
}

static int compare_for_display(const void *left, const void *right)
{
    static const int ranks[] = {
        [CELL_NUMBER] = 0, [CELL_TEXT] = 1, [CELL_FLAG] = 1, [CELL_EMPTY] = 2};
    const struct level *a = *(struct level *const *)left;
    const struct level *b = *(struct level *const *)right;
    if (ranks[a->cell.kind] != ranks[b->cell.kind])
        return ranks[a->cell.kind] - ranks[b->cell.kind];
    return a->cell.kind == CELL_NUMBER ? compare(a->cell.number, b->cell.number)
                                       : compare(a->number, b->number);
}

static const struct level *find_or_add(struct arena *arena, struct level_set *set, size_t *count,
                                       struct cell cell)
{
    if (set->latest && cells_equal(set->latest->cell, cell))
        return set->latest;
    struct level wanted = {cell, (uint32_t)*count};
    struct level **found = tfind(&wanted, &set->tree, compare_contents);
    if (found)
        return *found;
    struct level *added = arena_array(arena, 1, sizeof *added);
    set->levels = arena_grow(arena, set->levels, *count, sizeof(struct level *));
    if (!added || !set->levels)
        return NULL;
    *added = wanted;
    set->levels[(*count)++] = added;
    return tsearch(added, &set->tree, compare_contents) ? added : NULL;
}

static bool note_row(struct arena *arena, struct grid *grid, struct level_set *sets, size_t row,
                     const struct cell *cells)
{
    for (size_t column = 0; column < grid->dimension_count; column++) {
        struct dimension *dimension = &grid->dimensions[column];
        struct level_set *set = &sets[column];
        set->latest = find_or_add(arena, set, &dimension->level_count, cells[column]);
        if (!set->latest)
            return false;
        if (set->latest->number == 0)
            continue;
        if (!dimension->row_levels)
            dimension->row_levels = arena_array(arena, grid->row_count, sizeof(uint32_t));
        if (!dimension->row_levels)
            return false;
        dimension->row_levels[row] = set->latest->number;
    }
    return true;
}

static bool sort_levels(struct arena *arena, struct dimension *dimension, struct level **levels,
                        size_t row_count)
{
    uint32_t *places = arena_array(arena, dimension->level_count, sizeof *places);
    dimension->levels = arena_array(arena, dimension->level_count, sizeof *dimension->levels);
    if (!places || !dimension->levels || !levels)
        return false;
    qsort(levels, dimension->level_count, sizeof(struct level *), compare_for_display);
    for (uint32_t place = 0; place < dimension->level_count; place++) {
        dimension->levels[place] = levels[place]->cell;
        places[levels[place]->number] = place;
    }
    for (size_t row = 0; dimension->row_levels && row < row_count; row++)
        dimension->row_levels[row] = places[dimension->row_levels[row]];
    return true;
}

static bool read_levels(struct arena *arena, struct grid *grid)
{
    struct level_set *sets = arena_array(arena, grid->dimension_count, sizeof *sets);
    struct cell *cells = arena_array(arena, table_column_count(grid->table), sizeof *cells);
    if (!sets || !cells)
        return false;
    size_t warnings = table_find_column(grid->table, "warnings");
    bool ok = true;
    for (size_t row = 0; ok && row < grid->row_count; row++) {
        table_read_row(grid->table, row, cells);
        grid->possible[row] = cells_equal(cells[grid->dimension_count], text_cell("ok"));
        grid->warned[row] =
            warnings != NO_COLUMN && cells[warnings].kind == CELL_TEXT && *cells[warnings].text;
        ok = note_row(arena, grid, sets, row, cells);
    }
    for (size_t column = 0; column < grid->dimension_count; column++) {
        tdestroy(sets[column].tree, leave_to_arena);
        ok = ok &&
             sort_levels(arena, &grid->dimensions[column], sets[column].levels, grid->row_count);
    }
    return ok;
}

size_t grid_family_count(const struct grid *grid)
{
    return grid->workload->level_count * grid->design->level_count *
           (grid->preset ? grid->preset->level_count : 1);
}

size_t grid_family(const struct grid *grid, const struct dimension *dimension, size_t row)
{
    const struct dimension *parents[] = {grid->workload, grid->design, grid->preset};
    size_t family = 0;
    for (size_t i = 0; i < sizeof parents / sizeof(struct dimension *); i++)
        if (parents[i] && parents[i] != dimension)
            family = family * parents[i]->level_count + dimension_level(parents[i], row);
    return family;
}

/* `seen` has room for each family. */
static bool varies_by_itself(const struct grid *grid, const struct dimension *dimension,
                             uint32_t *seen)
{
    if (dimension == grid->workload || dimension == grid->design)
        return dimension->level_count > 1;
    /* The description of a mix only follows the columns of its programs. */
    if (!dimension->row_levels || (dimension->spec && dimension->spec->kind == PARAM_PROGRAMS))
        return false;
    memset(seen, 0, grid_family_count(grid) * sizeof *seen);
    for (size_t row = 0; row < grid->row_count; row++) {
        if (row_ignores(dimension, row))
            continue;
        uint32_t *first = &seen[grid_family(grid, dimension, row)];
        if (*first && *first != dimension_level(dimension, row) + 1)
            return true;
        *first = dimension_level(dimension, row) + 1;
    }
    return false;
}

/* "workload.programs.2.alpha" is described by "workload.alpha". */
static const struct param_spec *find_spec(const char *key)
{
    const struct param_spec *spec = param_find(key);
    const char *last = strrchr(key, '.');
    if (spec || !last)
        return spec;
    char plain[64];
    snprintf(plain, sizeof plain, "workload%s", last);
    return param_find(plain);
}

const struct dimension *grid_find(const struct grid *grid, const char *key)
{
    size_t column = table_find_column(grid->table, key);
    return column < grid->dimension_count ? &grid->dimensions[column] : NULL;
}

static struct cell default_cell(const struct param_spec *spec)
{
    double number;
    struct error ignored;
    if (param_is_numeric(spec->kind) &&
        quantity_parse(spec->default_text, (enum quantity_kind)spec->kind, spec->key, NO_ORIGIN,
                       &number, &ignored))
        return number_cell(number);
    return cell_from_value(spec,
                           (struct param_value){.kind = VALUE_WORD, .word = spec->default_text});
}

/* A word outlives the study as the level that equals it. */
static struct cell preset_cell(const struct study *plain, const struct dimension *dimension)
{
    struct point point = study_point(plain, 0);
    struct cell cell = EMPTY_CELL;
    for (size_t column = 0; column < study_column_count(plain); column++)
        if (study_column(plain, column)->spec == dimension->spec)
            cell = cell_from_value(dimension->spec, study_value(plain, &point, column));
    for (size_t level = 0; level < dimension->level_count; level++)
        if (cells_equal(cell, dimension->levels[level]))
            return dimension->levels[level];
    return cell.kind == CELL_TEXT ? EMPTY_CELL : cell;
}

static bool find_usual_values(struct grid *grid, struct error *err)
{
    struct study *plain = study_load(NULL, NULL, 0, err);
    if (!plain)
        return false;
    for (size_t column = 0; column < grid->dimension_count; column++) {
        struct dimension *dimension = &grid->dimensions[column];
        if (dimension->spec)
            dimension->usual = dimension->spec->default_text ? default_cell(dimension->spec)
                                                             : preset_cell(plain, dimension);
    }
    study_destroy(plain);
    return true;
}

bool grid_read(struct arena *arena, const struct table *results, struct grid *grid,
               struct error *err)
{
    size_t status = table_find_column(results, "status");
    *grid = (struct grid){.table = results, .row_count = table_row_count(results)};
    if (status == NO_COLUMN || table_find_column(results, "workload") > status ||
        table_find_column(results, "design") > status || grid->row_count == 0)
        return FAIL_INPUT(err, NO_ORIGIN,
                          "not a table of results: it needs a row, and the columns workload and "
                          "design before status");
    grid->first_mean_row = grid->row_count;
    grid->dimension_count = status;
    grid->dimensions = arena_array(arena, status, sizeof *grid->dimensions);
    grid->possible = arena_array(arena, grid->row_count, sizeof *grid->possible);
    grid->warned = arena_array(arena, grid->row_count, sizeof *grid->warned);
    if (!grid->dimensions || !grid->possible || !grid->warned || !read_levels(arena, grid))
        return FAIL_MEMORY(err);
    grid->workload = &grid->dimensions[table_find_column(results, "workload")];
    grid->design = &grid->dimensions[table_find_column(results, "design")];
    grid->preset = grid_find(grid, "preset");
    grid->scheme = grid_find(grid, "cache.scheme");
    grid->engine = grid_find(grid, "run.engine");

    uint32_t *seen = arena_array(arena, grid_family_count(grid), sizeof *seen);
    if (!seen)
        return FAIL_MEMORY(err);
    for (size_t column = 0; column < status; column++) {
        struct dimension *dimension = &grid->dimensions[column];
        dimension->key = table_column_name(results, column);
        dimension->spec = find_spec(dimension->key);
        dimension->is_axis = varies_by_itself(grid, dimension, seen);
    }
    return find_usual_values(grid, err);
}
