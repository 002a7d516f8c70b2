/* The part of a results table that a terminal has room for. */
#include "src/report/grid.h"
#include "src/report/results_table.h"

#include <string.h>

static bool is_interval(const struct table *results, size_t column)
{
    return column < table_column_count(results) &&
           strstr(table_column_name(results, column), "_ci95") != NULL;
}

static struct table *list_values(const struct grid *grid, struct cell *cells)
{
    static const char *const names[] = {"name", "value", "ci95"};
    struct table *table = table_create(names, LENGTH(names));
    table_read_row(grid->table, 0, cells);
    /* The parameters are left out: the user has just given those that differ from the default. */
    for (size_t column = grid->dimension_count; table && column < table_column_count(grid->table);
         column++) {
        if (cells[column].kind == CELL_EMPTY || is_interval(grid->table, column))
            continue;
        struct cell line[] = {text_cell(table_column_name(grid->table, column)), cells[column],
                              is_interval(grid->table, column + 1) ? cells[column + 1]
                                                                   : EMPTY_CELL};
        if (!table_add_row(table, line)) {
            table_destroy(table);
            return NULL;
        }
    }
    return table;
}

static bool any(const bool *flags, size_t count, bool wanted)
{
    return memchr(flags, wanted, count) != NULL;
}

struct heading {
    const char *column, *name;
};

static const struct heading headlines[] = {
    {"miss_rate", "miss_rate"},
    {"in_bytes_per_instruction", "in_B/instr"},
    {"off_bytes_per_instruction", "off_B/instr"},
    {"speedup", "speedup"},
    {"speedup_ci95", "ci95"},
    {"bottleneck", "bottleneck"},
};

enum { MOST_HEADLINES = LENGTH(headlines) + 4 };

struct column_choice {
    size_t *columns;
    const char **names;
    size_t count;
};

static void select_column(struct column_choice *choice, const struct table *results,
                          struct heading heading)
{
    size_t column = table_find_column(results, heading.column);
    if (column == NO_COLUMN)
        return;
    choice->columns[choice->count] = column;
    choice->names[choice->count++] = heading.name;
}

static void select_columns(struct column_choice *choice, const struct grid *grid)
{
    for (size_t column = 0; column < grid->dimension_count; column++) {
        const char *key = grid->dimensions[column].key;
        if (grid->dimensions[column].is_axis)
            select_column(choice, grid->table, (struct heading){key, key});
    }
    for (size_t i = 0; i < LENGTH(headlines); i++)
        select_column(choice, grid->table, headlines[i]);
    if (grid->engine && grid->engine->is_axis) {
        select_column(choice, grid->table, (struct heading){"miss_rate_gap", "miss_rate_gap"});
        select_column(choice, grid->table, (struct heading){"speedup_gap", "speedup_gap"});
    }
    if (any(grid->possible, grid->row_count, false))
        select_column(choice, grid->table, (struct heading){"status", "status"});
    if (any(grid->warned, grid->row_count, true))
        select_column(choice, grid->table, (struct heading){"warnings", "warnings"});
}

static struct table *list_rows(struct arena *arena, const struct grid *grid, struct cell *cells)
{
    size_t most = grid->dimension_count + MOST_HEADLINES;
    struct column_choice choice = {arena_array(arena, most, sizeof(size_t)),
                                   arena_array(arena, most, sizeof(char *)), 0};
    struct cell *line = arena_array(arena, most, sizeof *line);
    struct quantity_text *rooms = arena_array(arena, most, sizeof *rooms);
    if (!choice.columns || !choice.names || !line || !rooms)
        return NULL;
    select_columns(&choice, grid);
    struct table *table = table_create(choice.names, choice.count);
    for (size_t row = 0; table && row < grid->row_count; row++) {
        table_read_row(grid->table, row, cells);
        for (size_t i = 0; i < choice.count; i++) {
            size_t column = choice.columns[i];
            line[i] = column < grid->dimension_count
                          ? cell_with_unit(grid->dimensions[column].spec, cells[column], &rooms[i])
                          : cells[column];
        }
        if (!table_add_row(table, line)) {
            table_destroy(table);
            return NULL;
        }
    }
    return table;
}

struct table *terminal_table(const struct table *results)
{
    struct arena arena = {0};
    struct grid grid;
    struct error err;
    struct table *table = NULL;
    struct cell *cells = arena_array(&arena, table_column_count(results), sizeof *cells);
    if (cells && grid_read(&arena, results, &grid, &err))
        table = grid.row_count == 1 ? list_values(&grid, cells) : list_rows(&arena, &grid, cells);
    arena_free(&arena);
    return table;
}
