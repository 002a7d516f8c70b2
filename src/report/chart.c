#include "src/report/chart.h"

#include "src/sweep/results.h"

#include <stdlib.h>
#include <string.h>

const struct metric_spec *result_spec(const char *column)
{
    for (size_t choice = 0; choice < LENGTH(choice_specs); choice++)
        if (strcmp(choice_specs[choice].name, column) == 0)
            return &choice_specs[choice];
    return metric_find(column) == METRICS ? NULL : &metric_specs[metric_find(column)];
}

static bool check_result(const struct grid *grid, const char *name, struct error *err)
{
    return !name || (result_spec(name) && table_find_column(grid->table, name) != NO_COLUMN) ||
           FAIL_INPUT(err, NO_ORIGIN, "a figure needs the metric '%s', which the table lacks",
                      name);
}

static bool check_dimension(const struct grid *grid, const char *key, struct error *err)
{
    return !key || grid_find(grid, key) ||
           FAIL_INPUT(err, NO_ORIGIN, "a figure needs the parameter '%s', which the table lacks",
                      key);
}

static bool check_columns(const struct grid *grid, const struct figure_spec *spec,
                          struct error *err)
{
    bool ok = check_dimension(grid, spec->x, err) && check_dimension(grid, spec->y, err);
    for (size_t i = 0; ok && i < spec->series.count; i++)
        ok = check_dimension(grid, spec->series.keys[i], err);
    for (size_t i = 0; ok && i < spec->panels.count; i++)
        ok = check_dimension(grid, spec->panels.keys[i], err);
    for (size_t i = 0; ok && i < spec->filter_count; i++)
        ok = check_dimension(grid, spec->filters[i].key, err);
    for (size_t i = 0; ok && i < spec->baseline_count; i++)
        ok = check_dimension(grid, spec->baseline[i].key, err);
    for (size_t i = 0; ok && i < spec->metrics.count; i++)
        ok = check_result(grid, spec->metrics.keys[i], err);
    if (ok && spec->x_column && !grid_find(grid, spec->x_column))
        ok = check_result(grid, spec->x_column, err);
    return ok && check_result(grid, spec->points, err);
}

bool chart_start(struct arena *arena, const struct grid *grid, const struct figure_spec *spec,
                 struct chart *chart, struct error *err)
{
    enum { MOST_PANELS = 36 };
    if (!check_columns(grid, spec, err))
        return false;
    *chart = (struct chart){
        .arena = arena,
        .grid = grid,
        .spec = spec,
        .panels = {.spreads = true, .limit = MOST_PANELS},
        .layers = {.limit = 1},
        .cells = arena_array(arena, table_column_count(grid->table), sizeof(struct cell)),
    };
    if (spec->x)
        chart_place(chart, &chart->across, grid_find(grid, spec->x));
    if (spec->y)
        chart_place(chart, &chart->layers, grid_find(grid, spec->y));
    for (size_t i = 0; i < spec->series.count; i++)
        chart_place(chart, &chart->layers, grid_find(grid, spec->series.keys[i]));
    for (size_t i = 0; i < spec->panels.count; i++)
        chart_place(chart, &chart->panels, grid_find(grid, spec->panels.keys[i]));
    return chart->cells || FAIL_MEMORY(err);
}

static bool facet_has(const struct facet *facet, const struct dimension *dimension)
{
    for (size_t i = 0; i < facet->dimension_count; i++)
        if (facet->dimensions[i] == dimension)
            return true;
    return false;
}

static bool chart_has(const struct chart *chart, const struct dimension *dimension)
{
    return facet_has(&chart->panels, dimension) || facet_has(&chart->layers, dimension) ||
           facet_has(&chart->across, dimension) ||
           (chart->spec->mean == MEAN_ALONE && dimension == chart->grid->workload) ||
           (chart->overlays_engines && dimension == chart->grid->engine);
}

void chart_place(struct chart *chart, struct facet *facet, const struct dimension *dimension)
{
    if (dimension && !chart_has(chart, dimension))
        facet->dimensions[facet->dimension_count++] = dimension;
}

/* How many of its values `where:` keeps, or 0 if it does not name it. */
static size_t values_kept(const struct chart *chart, const struct dimension *dimension)
{
    const struct figure_filter *filter = figure_filter_for(chart->spec, dimension->key);
    return filter ? filter->value_count : 0;
}

void chart_place_designs(struct chart *chart, struct facet *facet)
{
    const struct dimension *designs[] = {chart->grid->design, chart->grid->scheme};
    for (size_t i = 0; i < sizeof designs / sizeof(struct dimension *); i++)
        if (designs[i] && designs[i]->is_axis && values_kept(chart, designs[i]) != 1)
            chart_place(chart, facet, designs[i]);
}

void chart_overlay_engines(struct chart *chart)
{
    const struct dimension *engine = chart->grid->engine;
    chart->overlays_engines =
        engine && engine->is_axis && !chart_has(chart, engine) && values_kept(chart, engine) != 1;
}

static int compare_rows(const void *left, const void *right, void *context)
{
    const struct facet *facet = context;
    for (size_t i = 0; i < facet->dimension_count; i++) {
        uint32_t a = dimension_level(facet->dimensions[i], *(const size_t *)left);
        uint32_t b = dimension_level(facet->dimensions[i], *(const size_t *)right);
        if (a != b)
            return a < b ? -1 : 1;
    }
    return 0;
}

bool facet_includes(const struct facet *facet, size_t entry, size_t row)
{
    for (size_t i = 0; i < facet->dimension_count; i++) {
        const struct dimension *dimension = facet->dimensions[i];
        if (dimension_level(dimension, row) != dimension_level(dimension, facet->rows[entry]) &&
            !(facet->spreads && row_ignores(dimension, row)))
            return false;
    }
    return true;
}

/* The empty level sorts last, so a row that spreads comes after the entries that take it in. */
static bool is_covered(const struct facet *facet, size_t row)
{
    bool spreads = false;
    for (size_t i = 0; facet->spreads && i < facet->dimension_count; i++)
        spreads |= row_ignores(facet->dimensions[i], row);
    for (size_t entry = facet->count; entry-- > 0;) {
        if (facet_includes(facet, entry, row))
            return true;
        if (!spreads)
            break;
    }
    return false;
}

static void thin_out(struct chart *chart, struct facet *facet)
{
    label_add(&chart->cautions, " Only %zu of %zu values of %s are shown.", facet->limit,
              facet->count, facet->dimensions[0]->key);
    for (size_t entry = 1; entry < facet->limit; entry++)
        facet->rows[entry] = facet->rows[entry * (facet->count - 1) / (facet->limit - 1)];
    facet->count = facet->limit;
}

static bool find_entries(struct chart *chart, struct facet *facet, struct selection selection)
{
    facet->rows = arena_array(chart->arena, selection.count + 1, sizeof *facet->rows);
    if (!facet->rows)
        return false;
    qsort_r(selection.rows, selection.count, sizeof *selection.rows, compare_rows, facet);
    for (size_t i = 0; i < selection.count; i++)
        if (!is_covered(facet, selection.rows[i]))
            facet->rows[facet->count++] = selection.rows[i];
    if (facet->count > facet->limit)
        thin_out(chart, facet);
    facet->count = MAX(facet->count, 1); /* Filters that leave nothing give an empty panel. */
    return true;
}

static size_t place_index(const struct chart *chart, size_t panel, size_t layer, size_t place)
{
    return (panel * chart->layers.count + layer) * chart->across.count + place;
}

size_t chart_row(const struct chart *chart, size_t panel, size_t layer, size_t place)
{
    return chart->places[place_index(chart, panel, layer, place)];
}

/* The model's rows follow the others, as if in further panels. */
size_t chart_model_row(const struct chart *chart, size_t panel, size_t layer, size_t place)
{
    return chart_row(chart, chart->panels.count + panel, layer, place);
}

/* Returns whether the row has a place. */
static bool put_row(struct chart *chart, size_t row)
{
    bool is_model = chart->overlays_engines &&
                    cells_equal(dimension_cell(chart->grid->engine, row), text_cell("analytic"));
    size_t first_panel = is_model ? chart->panels.count : 0;
    bool placed = false;
    for (size_t panel = 0; panel < chart->panels.count; panel++) {
        if (!facet_includes(&chart->panels, panel, row))
            continue;
        for (size_t layer = 0; layer < chart->layers.count; layer++) {
            if (!facet_includes(&chart->layers, layer, row))
                continue;
            for (size_t place = 0; place < chart->across.count; place++)
                if (facet_includes(&chart->across, place, row)) {
                    chart->places[place_index(chart, first_panel + panel, layer, place)] = row;
                    placed = true;
                }
        }
    }
    return placed;
}

static bool put_rows(struct chart *chart, struct selection selection)
{
    size_t count = place_index(chart, 2 * chart->panels.count, 0, 0);
    chart->places = arena_array(chart->arena, count, sizeof *chart->places);
    if (!chart->places)
        return false;
    for (size_t i = 0; i < count; i++)
        chart->places[i] = NO_ROW;
    size_t impossible = 0, warned = 0;
    for (size_t i = 0; i < selection.count; i++) {
        size_t row = selection.rows[i];
        bool is_counted = row < chart->grid->first_mean_row || chart->spec->mean == MEAN_ALONE;
        if (put_row(chart, row) && is_counted) {
            impossible += !chart->grid->possible[row];
            warned += chart->grid->warned[row];
        }
    }
    if (impossible)
        label_add(&chart->cautions, " %zu impossible point%s left out.", impossible,
                  impossible == 1 ? " is" : "s are");
    if (warned)
        label_add(&chart->cautions, " %zu point%s a warning in the table.", warned,
                  warned == 1 ? " has" : "s have");
    return true;
}

static bool facet_varies(const struct facet *facet, const struct dimension *dimension)
{
    for (size_t entry = 1; entry < facet->count; entry++)
        if (dimension_level(dimension, facet->rows[entry]) !=
            dimension_level(dimension, facet->rows[0]))
            return true;
    return false;
}

/* What all of a facet's entries share is said once, with what is held. */
static void note_shared(struct chart *chart, const struct facet *facet)
{
    for (size_t i = 0; i < facet->dimension_count; i++) {
        const struct dimension *dimension = facet->dimensions[i];
        struct cell level = dimension_cell(dimension, facet->rows[0]);
        if (!facet_varies(facet, dimension) && level.kind != CELL_EMPTY)
            label_join(&chart->held, ", ", setting_label(dimension, level).text);
    }
}

/* Whether there are several designs, and each has values of the facet to itself. */
static bool designs_take_turns(const struct chart *chart, const struct facet *facet,
                               struct selection selection)
{
    const struct dimension *design = chart->grid->design;
    qsort_r(selection.rows, selection.count, sizeof *selection.rows, compare_rows, (void *)facet);
    bool are_several = false;
    for (size_t i = 1; i < selection.count; i++) {
        const size_t *rows = &selection.rows[i - 1];
        if (dimension_level(design, rows[0]) == dimension_level(design, rows[1]))
            continue;
        if (compare_rows(rows, rows + 1, (void *)facet) == 0 ||
            row_ignores(facet->dimensions[0], rows[1]))
            return false;
        are_several = true;
    }
    return are_several;
}

/* Designs that cover different parts of a heat map, such as small and large pages, share it. */
static void join_design_panels(struct chart *chart, struct selection selection)
{
    struct facet *panels = &chart->panels;
    if (chart->spec->y && panels->dimension_count > chart->spec->panels.count &&
        panels->dimensions[panels->dimension_count - 1] == chart->grid->design &&
        (designs_take_turns(chart, &chart->across, selection) ||
         designs_take_turns(chart, &chart->layers, selection)))
        panels->dimension_count--;
}

bool chart_fill(struct chart *chart)
{
    const struct grid *grid = chart->grid;
    struct selection selection;
    if (!select_all(chart->arena, grid, &selection))
        return false;
    if (chart->spec->mean == MEAN_ALONE) {
        selection.rows += grid->first_mean_row;
        selection.count -= grid->first_mean_row;
    }
    for (size_t i = 0; i < chart->spec->filter_count; i++)
        select_where(grid, &chart->spec->filters[i], &selection);
    for (size_t column = 0; column < grid->dimension_count; column++) {
        const struct dimension *dimension = &grid->dimensions[column];
        size_t kept = values_kept(chart, dimension);
        bool is_held = chart->holds_nothing ? kept == 1 : dimension->is_axis || kept;
        if (is_held && !chart_has(chart, dimension) &&
            !select_default(chart->arena, grid, dimension, &selection, &chart->held))
            return false;
    }
    join_design_panels(chart, selection);
    if (!find_entries(chart, &chart->panels, selection) ||
        !find_entries(chart, &chart->layers, selection) ||
        !find_entries(chart, &chart->across, selection))
        return false;
    if (selection.count) {
        note_shared(chart, &chart->panels);
        note_shared(chart, &chart->layers);
        if (chart->across.dimension_count > 1)
            note_shared(chart, &chart->across);
    }
    chart->selection = selection;
    return put_rows(chart, selection);
}

struct cell cell_named(const struct table *table, const struct cell *cells, const char *name)
{
    size_t column = table_find_column(table, name);
    return column == NO_COLUMN ? EMPTY_CELL : cells[column];
}

double number_named(const struct table *table, const struct cell *cells, const char *name)
{
    struct cell cell = cell_named(table, cells, name);
    return cell.kind == CELL_NUMBER ? cell.number : NAN;
}

struct estimate chart_value(const struct chart *chart, size_t row, const char *column)
{
    if (row == NO_ROW || !chart->grid->possible[row])
        return (struct estimate){NAN, NAN};
    char interval[128];
    snprintf(interval, sizeof interval, "%s_ci95", column);
    table_read_row(chart->grid->table, row, chart->cells);
    return (struct estimate){number_named(chart->grid->table, chart->cells, column),
                             number_named(chart->grid->table, chart->cells, interval)};
}

struct label facet_label(const struct facet *facet, size_t entry, bool named)
{
    struct label label = {""};
    const struct dimension *ignored = NULL;
    for (size_t i = 0; i < facet->dimension_count; i++) {
        const struct dimension *dimension = facet->dimensions[i];
        struct cell level = dimension_cell(dimension, facet->rows[entry]);
        if (!facet_varies(facet, dimension) && (named || facet->dimension_count > 1))
            continue;
        if (level.kind == CELL_EMPTY)
            ignored = dimension;
        else
            label_join(&label, ", ", (named ? entry_label : level_label)(dimension, level).text);
    }
    if (ignored && !*label.text)
        return (named ? setting_label : level_label)(ignored, EMPTY_CELL);
    return label;
}
