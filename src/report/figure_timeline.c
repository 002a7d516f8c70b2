/* The miss rate over time, drawn by plots/line.gp. */
#include "src/report/page.h"
#include "src/report/script.h"

enum { MOST_SERIES = 16, MOST_WORKLOADS_AS_SERIES = 6, LEAST_PLOT_POINTS = 110 };

struct interval {
    size_t row;
    double middle_requests;
    struct estimate miss_rate;
    bool is_measured;
};

struct intervals {
    struct interval *items;
    size_t count;
};

static bool arrange_chart(struct chart *chart)
{
    const struct grid *grid = chart->grid;
    chart->across.limit = 1;
    chart->layers.limit = MOST_SERIES;
    chart_place_designs(chart, &chart->layers);
    if (grid->engine && grid->engine->is_axis)
        chart_place(chart, &chart->layers, grid->engine);
    bool as_series =
        !chart->layers.dimension_count && grid->workload->level_count <= MOST_WORKLOADS_AS_SERIES;
    chart_place(chart, as_series ? &chart->layers : &chart->panels, grid->workload);
    return chart_fill(chart);
}

/* Keeps those of the rows that the chart selected. */
static bool read_intervals(const struct chart *chart, struct intervals *intervals)
{
    const struct table *table = chart->sources->timeline;
    if (!table)
        return true;
    struct cell *cells = arena_array(chart->arena, table_column_count(table), sizeof *cells);
    bool *is_shown = arena_array(chart->arena, chart->grid->row_count, sizeof *is_shown);
    if (!cells || !is_shown)
        return false;
    for (size_t i = 0; i < chart->selection.count; i++)
        is_shown[chart->selection.rows[i]] = true;
    for (size_t line = 0; line < table_row_count(table); line++) {
        table_read_row(table, line, cells);
        double row = number_named(table, cells, "row");
        if (!(row >= 0 && row < (double)chart->grid->row_count) || !is_shown[(size_t)row])
            continue;
        intervals->items =
            arena_grow(chart->arena, intervals->items, intervals->count, sizeof *intervals->items);
        if (!intervals->items)
            return false;
        intervals->items[intervals->count++] = (struct interval){
            (size_t)row,
            (number_named(table, cells, "from_requests") +
             number_named(table, cells, "to_requests")) /
                2,
            {number_named(table, cells, "miss_rate"), number_named(table, cells, "miss_rate_ci95")},
            cells_equal(cell_named(table, cells, "phase"), text_cell("measured")),
        };
    }
    return true;
}

/* Returns the extent of the miss rate. */
static struct extent write_course(struct intervals intervals, size_t row, FILE *data)
{
    struct extent extent = NO_EXTENT;
    bool was_measured = false;
    fputs("NaN NaN NaN 0\n", data); /* gnuplot needs a line in each block. */
    for (size_t i = 0; i < intervals.count; i++) {
        const struct interval *interval = &intervals.items[i];
        if (interval->row != row)
            continue;
        data_number(data, interval->middle_requests);
        data_number(data, interval->miss_rate.mean);
        data_number(data, interval->miss_rate.ci95);
        fprintf(data, "%d\n", interval->is_measured && !was_measured);
        was_measured = interval->is_measured;
        extent = extent_with_estimate(extent, interval->miss_rate, 1);
    }
    return extent;
}

bool write_timeline_figure(struct chart *chart, FILE *script, FILE *data)
{
    static const struct param_spec count = {.kind = PARAM_COUNT};
    static const struct dimension requests = {.spec = &count};
    const struct metric_spec *miss_rate = &metric_specs[METRIC_MISS_RATE];
    struct page page;
    struct intervals intervals = {0};
    if (!arrange_chart(chart) || !read_intervals(chart, &intervals) ||
        !page_start(chart, &miss_rate, 1, &page) || !page_key_of_layers(&page, 0))
        return false;
    struct extent x = NO_EXTENT, all = {0, 0};
    for (size_t i = 0; i < intervals.count; i++)
        x = extent_with(x, intervals.items[i].middle_requests);
    double *baselines = arena_array(chart->arena, page.plot_count, sizeof *baselines);
    if (!baselines || !place_scale_continuous(chart->arena, &requests, x, &page.x))
        return false;

    fputs("# requests at the middle of an interval, miss rate, half-width of its 95% interval, 1 "
          "where\n# measuring starts\n",
          data);
    for (size_t plot = 0; plot < page.plot_count; plot++) {
        double most = NAN;
        for (size_t layer = 0; layer < chart->layers.count; layer++) {
            page_begin_block(&page, plot, layer, data);
            most = fmax(most, write_course(intervals, chart_row(chart, plot, layer, 0), data).most);
        }
        page.plots[plot].is_blank = isnan(most);
        all = extent_with(all, fmin(fmax(most, 0), 1));
    }
    for (size_t plot = 0; plot < page.plot_count; plot++)
        page.plots[plot].scale = value_scale_linear(all);
    page.x_title = "Requests since the start";
    page.note = "Points mark the end of the warm-up. Bands are 95% intervals.";
    if (!chart->sources->timeline)
        page.blank_text = "no timeline.csv: run again";
    page.left = page_value_axis_width(&page);
    page.least_plot_width = LEAST_PLOT_POINTS;
    page_arrange(&page);
    if (!page_write(&page, script))
        return false;
    script_numbers(script, "baseline", baselines, page.plot_count);
    script_number(script, "overlays_model", false);
    script_number(script, "series_count", (double)chart->layers.count);
    return true;
}
