#include "src/answers/means.h"

#include "src/answers/answers.h"

#include <string.h>

struct view {
    const struct space *space;
    size_t workload_count;
    struct groups designs;                       /* A row of each workload. */
    size_t *first_replicates;                    /* For each design, and then the end. */
    bool *is_geometric, *is_geometric_replicate; /* For each column. */
    size_t *interval_sources; /* For a `_ci95` column, its metric among the replicates' columns. */
};

static const char *status_of(const struct view *view, const struct group *design)
{
    if (design->count != view->workload_count)
        return "not run on every workload";
    for (size_t i = 0; i < design->count; i++)
        if (!view->space->grid.possible[design->rows[i]])
            return "impossible on some workload";
    return NULL;
}

/* Keeps what all the rows that use a parameter agree on. */
static void put_parameters(const struct grid *grid, const struct group *design, struct cell *cells)
{
    for (size_t column = 0; column < grid->dimension_count; column++) {
        const struct dimension *dimension = &grid->dimensions[column];
        cells[column] = EMPTY_CELL;
        for (size_t i = 0; i < (dimension->row_levels ? design->count : 1); i++) {
            struct cell cell = dimension_cell(dimension, design->rows[i]);
            if (cells[column].kind == CELL_EMPTY) {
                cells[column] = cell;
            } else if (cell.kind != CELL_EMPTY && !cells_equal(cell, cells[column])) {
                cells[column] = EMPTY_CELL;
                break;
            }
        }
    }
    cells[grid->workload - grid->dimensions] = text_cell(MEAN_WORKLOAD);
}

/* Fills the cells after `status` from the results, or from one replicate. A text stays if it is
 * the same for every workload. */
static void put_means(const struct view *view, const struct group *design, size_t replicate,
                      struct cell *cells)
{
    const struct space *space = view->space;
    const struct table *table = replicate == NO_ROW ? space->grid.table : space->replicates;
    const bool *is_geometric =
        replicate == NO_ROW ? view->is_geometric : view->is_geometric_replicate;
    size_t first = space->grid.dimension_count + 1, end = table_column_count(table);
    struct cell own[end];
    double sums[end];
    memset(sums, 0, sizeof sums);
    for (size_t i = 0; i < design->count; i++) {
        size_t row = design->rows[i];
        table_read_row(table, replicate == NO_ROW ? row : space->first_replicates[row] + replicate,
                       own);
        for (size_t column = first; column < end; column++) {
            double number = own[column].kind == CELL_NUMBER ? own[column].number : NAN;
            sums[column] += is_geometric[column] ? log(number) : number;
            cells[column] =
                i == 0 || cells_equal(own[column], cells[column]) ? own[column] : EMPTY_CELL;
        }
    }
    for (size_t column = first; column < end; column++) {
        double mean = sums[column] / (double)design->count;
        if (cells[column].kind == CELL_EMPTY)
            cells[column] = number_cell(is_geometric[column] ? exp(mean) : mean);
    }
}

/* From the spread of each replicate's own mean, which holds even if workloads share a seed. */
static void put_intervals(const struct view *view, size_t design, struct cell *cells)
{
    const struct space *space = view->space;
    size_t count = view->first_replicates[design + 1] - view->first_replicates[design];
    size_t width = table_column_count(space->grid.table);
    struct cell own[space->replicates ? table_column_count(space->replicates) : 1];
    struct spread spreads[width];
    memset(spreads, 0, sizeof spreads);
    for (size_t replicate = 0; count > 1 && replicate < count; replicate++) {
        put_means(view, &view->designs.of[design], replicate, own);
        for (size_t column = 0; column < width; column++) {
            size_t source = view->interval_sources[column];
            if (source && source != NO_COLUMN)
                spread_add(&spreads[column],
                           own[source].kind == CELL_NUMBER ? own[source].number : NAN);
        }
    }
    for (size_t column = 0; column < width; column++)
        if (view->interval_sources[column])
            cells[column] = number_cell(spread_ci95(spreads[column]));
}

static void read_mean(const void *context, size_t row, struct cell *cells)
{
    const struct view *view = context;
    const struct grid *grid = &view->space->grid;
    const char *status = status_of(view, &view->designs.of[row]);
    for (size_t column = 0; column < table_column_count(grid->table); column++)
        cells[column] = EMPTY_CELL;
    put_parameters(grid, &view->designs.of[row], cells);
    cells[grid->dimension_count] = text_cell(status ? status : "ok");
    if (status)
        return;
    put_means(view, &view->designs.of[row], NO_ROW, cells);
    put_intervals(view, row, cells);
}

static void read_replicate(const void *context, size_t row, struct cell *cells)
{
    const struct view *view = context;
    size_t design = 0;
    for (size_t step = (size_t)1 << floor_log2(view->designs.count); step; step /= 2)
        if (design + step < view->designs.count && view->first_replicates[design + step] <= row)
            design += step;
    size_t replicate = row - view->first_replicates[design];
    put_parameters(&view->space->grid, &view->designs.of[design], cells);
    cells[view->space->grid.dimension_count] = number_cell((double)replicate);
    put_means(view, &view->designs.of[design], replicate, cells);
}

static struct table *view_like(struct arena *arena, const struct table *table, size_t rows,
                               bool **is_geometric, struct row_source source)
{
    size_t width = table_column_count(table);
    const char *names[width];
    if (!(*is_geometric = arena_array(arena, width, sizeof(bool))))
        return NULL;
    for (size_t column = 0; column < width; column++) {
        names[column] = table_column_name(table, column);
        (*is_geometric)[column] = mean_is_geometric(names[column]);
    }
    return table_create_view(names, width, rows, source);
}

/* In a grid each value of a workload's axis is a workload. Samples are the same for all. */
static bool find_designs(struct arena *arena, struct view *view)
{
    const struct space *space = view->space;
    const struct grid *grid = &space->grid;
    struct keys of_workload = {0}, of_design = {0};
    struct groups workloads;
    bool ok = keys_add(arena, &of_workload, grid->workload) &&
              keys_add(arena, &of_design, grid->design) &&
              keys_add(arena, &of_design, space->sample) &&
              keys_add(arena, &of_design, space->sample_block);
    for (size_t i = 0; ok && i < space->axes.count; i++) {
        const struct dimension *axis = space->axes.of[i];
        if (!space->sample || axis == grid->engine)
            ok = keys_add(arena, is_of_workload(axis) ? &of_workload : &of_design, axis);
    }
    if (!ok || !groups_find(arena, grid, of_workload, NULL, &workloads))
        return false;
    view->workload_count = workloads.count;
    return workloads.count < 2 || (groups_find(arena, grid, of_design, NULL, &view->designs) &&
                                   groups_share(arena, of_design, &view->designs));
}

static bool index_view(struct arena *arena, struct view *view)
{
    const struct space *space = view->space;
    size_t width = table_column_count(space->grid.table);
    view->first_replicates = arena_array(arena, view->designs.count + 1, sizeof(size_t));
    view->interval_sources = arena_array(arena, width, sizeof(size_t));
    if (!view->first_replicates || !view->interval_sources)
        return false;
    for (size_t d = 0; d < view->designs.count; d++) {
        const struct group *design = &view->designs.of[d];
        size_t common = status_of(view, design) ? 0 : SIZE_MAX;
        for (size_t i = 0; i < design->count; i++)
            common = MIN(common, replicate_count(space, design->rows[i]));
        view->first_replicates[d + 1] = view->first_replicates[d] + common;
    }
    for (size_t column = space->grid.dimension_count + 1; column < width; column++) {
        if (!strstr(table_column_name(space->grid.table, column), "_ci95"))
            continue;
        const char *metric = table_column_name(space->grid.table, column - 1);
        size_t source = space->replicates ? table_find_column(space->replicates, metric) : 0;
        view->interval_sources[column] = source > space->grid.dimension_count ? source : NO_COLUMN;
    }
    return true;
}

bool means_create(struct arena *arena, const struct space *space, struct means *means)
{
    struct view *view = arena_array(arena, 1, sizeof *view);
    *means = (struct means){0};
    if (!view)
        return false;
    view->space = space;
    if (!find_designs(arena, view) || !index_view(arena, view))
        return false;
    means->workload_count = view->workload_count;
    if (view->workload_count < 2)
        return true;
    means->results = view_like(arena, space->grid.table, view->designs.count, &view->is_geometric,
                               (struct row_source){read_mean, leave_to_arena, view});
    if (space->replicates)
        means->replicates =
            view_like(arena, space->replicates, view->first_replicates[view->designs.count],
                      &view->is_geometric_replicate,
                      (struct row_source){read_replicate, leave_to_arena, view});
    return means->results && (means->replicates || !space->replicates);
}
