/* First-order and total Sobol indices, drawn by plots/sensitivity.gp. */
#include "src/answers/answers.h"
#include "src/report/page.h"
#include "src/report/script.h"

#include <stdlib.h>

enum { MOST_PARAMETERS = 64, PARAMETER_POINTS = 16, LONGEST_NAME_POINTS = 120 };

enum { FIRST_ORDER, FIRST_LOW, FIRST_HIGH, TOTAL, TOTAL_LOW, TOTAL_HIGH, FIELDS };
static const char *const field_names[FIELDS] = {
    "first_order", "first_order_low", "first_order_high", "total", "total_low", "total_high"};

struct parameter {
    const struct dimension *dimension;
    double total;              /* Summed over the panels. */
    double (*indices)[FIELDS]; /* For each panel; NaN where it has none. */
};

struct sensitivity {
    struct parameter parameters[MOST_PARAMETERS];
    size_t count;
    const struct metric_spec *metric;
    struct extent extent;
    bool has_intervals;
};

static bool arrange_chart(struct chart *chart)
{
    const struct grid *grid = chart->grid;
    chart->holds_nothing = true;
    chart->across.limit = 1;
    chart_place(chart, &chart->panels, grid->workload);
    chart_place(chart, &chart->panels, grid->design);
    if (grid->engine && grid->engine->is_axis)
        chart_place(chart, &chart->panels, grid->engine);
    return chart_fill(chart);
}

static bool is_about(const struct grid *grid, size_t row, const struct table *table,
                     const struct cell *cells)
{
    const struct dimension *names[] = {grid->workload, grid->design, grid->engine};
    for (size_t i = 0; i < sizeof names / sizeof(struct dimension *); i++)
        if (names[i] && names[i]->level_count > 1 &&
            !cells_equal(dimension_cell(names[i], row), cell_named(table, cells, names[i]->key)))
            return false;
    return true;
}

/* Adds the table's row to the panel, unless it is about another metric than the first. Returns
 * whether it did. */
static bool take_row(const struct chart *chart, const struct table *table, const struct cell *cells,
                     size_t panel, struct sensitivity *found)
{
    struct cell key = cell_named(table, cells, "parameter"),
                name = cell_named(table, cells, "metric");
    if (key.kind != CELL_TEXT || name.kind != CELL_TEXT ||
        isnan(number_named(table, cells, "total")))
        return false;
    const struct dimension *dimension = grid_find(chart->grid, key.text);
    if (!found->metric)
        found->metric = result_spec(name.text);
    size_t place = 0;
    while (place < found->count && found->parameters[place].dimension != dimension)
        place++;
    if (!dimension || place == MOST_PARAMETERS || found->metric != result_spec(name.text))
        return false;
    found->count = MAX(found->count, place + 1);
    struct parameter *parameter = &found->parameters[place];
    parameter->dimension = dimension;
    for (int field = 0; field < FIELDS; field++) {
        parameter->indices[panel][field] = number_named(table, cells, field_names[field]);
        found->extent = extent_with(found->extent, parameter->indices[panel][field]);
    }
    found->has_intervals |=
        parameter->indices[panel][TOTAL_HIGH] > parameter->indices[panel][TOTAL_LOW];
    parameter->total += parameter->indices[panel][TOTAL];
    return true;
}

/* Also drops the panels that have no indices, such as a design without axes. */
static bool read_indices(struct chart *chart, struct sensitivity *found)
{
    const struct answers *answers = chart->sources->answers;
    const struct table *table = answers ? answers->tables[ANSWER_SENSITIVITY] : NULL;
    struct facet *panels = &chart->panels;
    for (size_t i = 0; i < MOST_PARAMETERS; i++) {
        double(*indices)[FIELDS] = arena_array(chart->arena, panels->count, sizeof *indices);
        if (!indices)
            return false;
        for (size_t value = 0; value < panels->count * FIELDS; value++)
            indices[value / FIELDS][value % FIELDS] = NAN;
        found->parameters[i].indices = indices;
    }
    struct cell *cells =
        arena_array(chart->arena, table ? table_column_count(table) : 1, sizeof *cells);
    size_t kept = 0;
    for (size_t panel = 0; table && cells && panel < panels->count; panel++) {
        bool has_any = false;
        for (size_t line = 0; line < table_row_count(table); line++) {
            table_read_row(table, line, cells);
            if (is_about(chart->grid, panels->rows[panel], table, cells))
                has_any |= take_row(chart, table, cells, kept, found);
        }
        if (has_any)
            panels->rows[kept++] = panels->rows[panel];
    }
    panels->count = MAX(kept, 1);
    return cells != NULL;
}

static int compare_totals(const void *left, const void *right)
{
    const struct parameter *a = left, *b = right;
    RETURN_IF_ORDERED(b->total, a->total);
    RETURN_IF_ORDERED(a->dimension, b->dimension);
    return 0;
}

static void write_indices(const struct sensitivity *found, size_t panel, FILE *data)
{
    for (size_t i = 0; i < MAX(found->count, 1); i++) {
        const struct parameter *parameter = &found->parameters[i];
        fprintf(data, "%zu ", i + 1);
        for (int field = 0; field < FIELDS; field++)
            data_number(data, parameter->indices[panel][field]);
        fprintf(data, "# %s\n", parameter->dimension ? parameter->dimension->key : "none");
    }
}

bool write_sensitivity_figure(struct chart *chart, FILE *script, FILE *data)
{
    static const struct dimension shares = {0};
    struct sensitivity found = {.extent = {0, 0}};
    struct page page;
    if (!arrange_chart(chart) || !read_indices(chart, &found))
        return false;
    qsort(found.parameters, found.count, sizeof *found.parameters, compare_totals);
    const struct metric_spec *metric = found.metric ? found.metric : &metric_specs[METRIC_SPEEDUP];
    size_t rows = MAX(found.count, 1);
    struct label *names = arena_array(chart->arena, rows, sizeof *names);
    if (!names || !page_start(chart, &metric, 1, &page) || !page_key_of_layers(&page, 0) ||
        !place_scale_continuous(chart->arena, &shares, found.extent, &page.x))
        return false;
    page.x.low = found.extent.least;
    for (size_t i = 0; i < found.count; i++) {
        names[i] =
            label_shorten(dimension_label(found.parameters[i].dimension).text, LONGEST_NAME_POINTS);
        page.left = fmax(page.left, ceil(label_width(names[i].text)));
    }
    fputs("# place from the top; the first-order index and the ends of its 95% interval; the same "
          "of the total\n",
          data);
    for (size_t panel = 0; panel < page.plot_count; panel++) {
        page.plots[panel].scale = value_scale_linear(NO_EXTENT);
        page.plots[panel].is_blank = !found.count;
        page_begin_block(&page, panel, 0, data);
        write_indices(&found, panel, data);
    }
    page_add_key(&page, "Alone (first-order)");
    page_add_key(&page, "With others (total)");
    page.left += LINE_POINTS;
    page.least_plot_width = 100;
    page.plot_height = PARAMETER_POINTS * (double)MAX(rows, 3);
    page.note = found.has_intervals ? "Whiskers are 95% intervals." : "";
    page.blank_text = "no Sobol indices";
    page.x_title = arena_printf(chart->arena, "Share of the variance in %s", metric->name);
    page_arrange(&page);
    if (!page.x_title || !page_write(&page, script))
        return false;
    script_labels(script, "y_tic_label", names, rows);
    return true;
}
