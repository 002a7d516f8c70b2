#include "src/report/mean_rows.h"

#include "src/answers/answers.h"
#include "src/answers/statistics.h"

#include <string.h>

struct joined {
    const struct table *results, *means;
    size_t *columns; /* Of the means, for each one of the results. */
};

static void read_joined(const void *context, size_t row, struct cell *cells)
{
    const struct joined *joined = context;
    size_t result_count = table_row_count(joined->results);
    if (row < result_count) {
        table_read_row(joined->results, row, cells);
        return;
    }
    struct cell mean[table_column_count(joined->means)];
    table_read_row(joined->means, row - result_count, mean);
    for (size_t i = 0; i < table_column_count(joined->results); i++)
        cells[i] = joined->columns[i] == NO_COLUMN ? EMPTY_CELL : mean[joined->columns[i]];
}

bool mean_rows_read(struct arena *arena, const struct figure_sources *sources,
                    struct mean_rows *means, struct error *err)
{
    const struct table *results = sources->results;
    const struct table *table = sources->answers ? sources->answers->tables[ANSWER_MEANS] : NULL;
    if (!table || !table_row_count(table))
        return true;
    size_t count = table_column_count(results);
    struct joined *joined = arena_array(arena, 1, sizeof *joined);
    const char **names = arena_array(arena, count, sizeof *names);
    size_t *columns = arena_array(arena, count, sizeof *columns);
    if (!joined || !names || !columns)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < count; i++) {
        names[i] = table_column_name(results, i);
        columns[i] = table_find_column(table, names[i]);
    }
    *joined = (struct joined){results, table, columns};
    means->table =
        table_create_view(names, count, table_row_count(results) + table_row_count(table),
                          (struct row_source){read_joined, leave_to_arena, joined});
    if (!means->table)
        return FAIL_MEMORY(err);
    if (!grid_read(arena, means->table, &means->grid, err))
        return false;
    means->grid.first_mean_row = table_row_count(results);
    return true;
}

static enum figure_mean usual_mean(const struct figure_spec *spec)
{
    if (figure_filter_for(spec, "workload") || column_list_has(&spec->series, "workload"))
        return MEAN_LEFT_OUT;
    bool has_panels = column_list_has(&spec->panels, "workload");
    if (spec->type == FIGURE_SENSITIVITY)
        return has_panels ? MEAN_ADDED : MEAN_ALONE;
    bool has_groups = spec->type == FIGURE_BARS || spec->type == FIGURE_STACKED ||
                      (spec->type == FIGURE_TRAFFIC && (spec->x || spec->series.count));
    bool along_x = spec->x ? strcmp(spec->x, "workload") == 0 : !has_panels;
    return has_groups && along_x ? MEAN_ADDED : MEAN_LEFT_OUT;
}

/* Names the metrics whose mean is geometric. Returns whether that is all of those on the left axis.
 */
static bool describe_mean(const struct figure_spec *spec, size_t workloads, struct label *note)
{
    struct label geometric = {""};
    bool all = spec->metrics.count > 0;
    const char *other = spec->points ? spec->points : spec->x_column;
    for (size_t i = 0; i < spec->metrics.count; i++) {
        all &= mean_is_geometric(spec->metrics.keys[i]);
        if (mean_is_geometric(spec->metrics.keys[i]))
            label_join(&geometric, " and ", spec->metrics.keys[i]);
    }
    if (other && mean_is_geometric(other))
        label_join(&geometric, " and ", other);
    label_add(note, " Means are over %zu workloads", workloads);
    if (all && (!other || mean_is_geometric(other)))
        label_add(note, ", and geometric");
    else if (*geometric.text)
        label_add(note, ", and geometric only for %s", geometric.text);
    label_add(note, ".");
    return all;
}

const struct grid *mean_rows_choose(struct mean_rows *means, const struct grid *plain,
                                    struct figure_spec *spec, struct label *note)
{
    if (spec->mean == MEAN_IF_USUAL)
        spec->mean = usual_mean(spec);
    if (!means->table || spec->mean == MEAN_LEFT_OUT) {
        spec->mean = MEAN_LEFT_OUT;
        return plain;
    }
    struct grid *grid = &means->grid;
    bool is_geometric = describe_mean(spec, plain->workload->level_count, note);
    grid->dimensions[grid->workload - grid->dimensions].mean_label =
        is_geometric ? "Geo. mean" : "Mean";
    return grid;
}

bool mean_includes(const struct grid *grid, size_t mean_row, size_t row)
{
    for (size_t column = 0; column < grid->dimension_count; column++) {
        const struct dimension *axis = &grid->dimensions[column];
        if (axis->is_axis && axis != grid->workload && !row_ignores(axis, row) &&
            !row_ignores(axis, mean_row) &&
            dimension_level(axis, row) != dimension_level(axis, mean_row))
            return false;
    }
    return true;
}
