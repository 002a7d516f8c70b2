/* Lines with their 95% bands, drawn by plots/line.gp. */
#include "src/report/page.h"
#include "src/report/script.h"

enum { MOST_SERIES = 16, MOST_PLACES = 256, MOST_WORKLOADS_AS_SERIES = 6, MOST_MARKED_PLACES = 24 };

/* The data's fourth column. */
enum mark { MARK_NONE, MARK_POINT, MARK_POINT_AND_BAR, MARK_DASH };

static bool arrange_chart(struct chart *chart)
{
    const struct dimension *workload = chart->grid->workload;
    chart->across.spreads = true;
    chart->across.limit = MOST_PLACES;
    chart->layers.limit = MOST_SERIES;
    chart_place_designs(chart, &chart->layers);
    bool as_series =
        !chart->layers.dimension_count && workload->level_count <= MOST_WORKLOADS_AS_SERIES;
    chart_place(chart, as_series ? &chart->layers : &chart->panels, workload);
    chart_overlay_engines(chart);
    return chart_fill(chart);
}

/* A speedup is judged against 1, and all else against 0, so that small changes look small. */
static double baseline(const struct metric_spec *metric)
{
    return metric == &metric_specs[METRIC_SPEEDUP] ? 1 : 0;
}

static struct value_scale choose_scale(const struct page *page, const struct plot *plot)
{
    const double log_ratio = 100, least_span = 0.05;
    struct extent means = page_extent(page, plot, 0);
    if (means.least > 0 && means.most > log_ratio * means.least)
        return value_scale_log(means);
    double base = baseline(plot->metric);
    struct extent extent = extent_with(page_extent(page, plot, 1), base);
    return value_scale_linear(extent_with(extent, base * (1 + least_span)));
}

static void write_point(double x, struct estimate value, enum mark mark, const char *about,
                        FILE *data)
{
    data_number(data, x);
    data_number(data, value.mean);
    data_number(data, value.ci95);
    fprintf(data, "%d # %s\n", mark, about);
}

/* Only neighbouring numbers that both have a value are joined. */
static bool is_joined(const struct facet *across, const struct estimate *values, size_t left)
{
    return left + 1 < across->count && entry_is_number(across, left + 1) &&
           !isnan(values[left].mean) && !isnan(values[left + 1].mean);
}

/* Series stand side by side at a word, as no line tells them apart there. */
static double sidestep(const struct chart *chart, size_t layer, size_t place)
{
    double count = (double)chart->layers.count;
    if (entry_is_number(&chart->across, place))
        return 0;
    return ((double)layer - (count - 1) / 2) * fmin(0.15, 0.6 / count);
}

/* Where engines are overlaid, the simulation has the points and the model has the lines. */
enum trace { TRACE_WHOLE, TRACE_SIMULATED, TRACE_MODEL };

static enum mark mark_of(enum trace trace, const struct facet *across, size_t place, bool is_alone)
{
    if (trace == TRACE_MODEL)
        return is_alone ? MARK_DASH : MARK_NONE;
    if (trace == TRACE_SIMULATED || is_alone)
        return MARK_POINT_AND_BAR;
    size_t mark_every = across->count > MOST_MARKED_PLACES ? across->count / 8 : 1;
    return place % mark_every ? MARK_NONE : MARK_POINT;
}

/* Returns whether it has an interval. */
static bool write_series(const struct page *page, const struct plot *plot, size_t layer,
                         enum trace trace, FILE *data)
{
    size_t (*row_at)(const struct chart *, size_t, size_t, size_t) =
        trace == TRACE_MODEL ? chart_model_row : chart_row;
    const struct chart *chart = page->chart;
    const struct facet *across = &chart->across;
    struct estimate values[MOST_PLACES] = {0};
    bool has_interval = false, has_value = false;
    for (size_t place = 0; place < across->count; place++) {
        values[place] =
            chart_value(chart, row_at(chart, plot->panel, layer, place), plot->metric->name);
        has_interval |= values[place].ci95 > 0;
        has_value |= !isnan(values[place].mean);
    }
    if (!has_value) {
        write_point(page->x.low, values[0], MARK_NONE, "no possible point", data);
        return false;
    }
    size_t first_row = row_at(chart, plot->panel, layer, 0);
    if (first_row != NO_ROW && row_ignores(across->dimensions[0], first_row)) {
        if (trace == TRACE_SIMULATED) {
            write_point(page->x.places[0], values[0], MARK_POINT_AND_BAR, "the same at any x",
                        data);
            return has_interval;
        }
        write_point(page->x.low, values[0], MARK_NONE, "the same at any x", data);
        write_point(page->x.high, values[0], MARK_NONE, "the same at any x", data);
        return has_interval;
    }
    for (size_t place = 0; place < across->count; place++) {
        if (isnan(values[place].mean))
            continue;
        bool goes_on = is_joined(across, values, place);
        bool is_alone = !goes_on && !(place && is_joined(across, values, place - 1));
        enum mark mark = mark_of(trace, across, place, is_alone);
        write_point(page->x.places[place] + sidestep(chart, layer, place), values[place], mark,
                    facet_label(across, place, false).text, data);
        if (!goes_on && place + 1 < across->count)
            fputs("NaN NaN NaN 0 # a break in the line\n", data);
    }
    return has_interval;
}

static void write_layer(struct page *page, size_t index, size_t layer, FILE *data)
{
    const struct plot *plot = &page->plots[index];
    page_begin_block(page, index, layer, data);
    if (!page->chart->overlays_engines) {
        if (write_series(page, plot, layer, TRACE_WHOLE, data))
            page->note = "Bands and bars are 95% intervals.";
        return;
    }
    write_series(page, plot, layer, TRACE_SIMULATED, data);
    fprintf(data, "\n\n# plot %zu, model %zu: the same, by the analytic engine\n", index + 1,
            layer + 1);
    write_series(page, plot, layer, TRACE_MODEL, data);
    page->note = "Lines are analytic; points are simulated, with 95% intervals.";
}

bool write_line_figure(struct chart *chart, FILE *script, FILE *data)
{
    struct page page;
    if (!arrange_chart(chart) || !page_start_as_asked(chart, &page) ||
        !place_scale_natural(chart->arena, &chart->across, &page.x))
        return false;
    if (!page_key_of_layers(&page, 0))
        return false;
    if (!entry_is_number(&chart->across, 0))
        page.least_plot_width = fmax(page.least_plot_width, 14 * (double)chart->across.count);
    double *baselines = arena_array(chart->arena, page.plot_count, sizeof *baselines);
    if (!baselines)
        return false;

    fputs("# x, mean, half-width of its 95% interval, mark (0 none, 1 point, 2 point and bar, 3 "
          "dash)\n",
          data);
    for (size_t plot = 0; plot < page.plot_count; plot++) {
        page.plots[plot].scale = choose_scale(&page, &page.plots[plot]);
        baselines[plot] = baseline(page.plots[plot].metric);
        for (size_t layer = 0; layer < chart->layers.count; layer++)
            write_layer(&page, plot, layer, data);
    }
    page.left = page_value_axis_width(&page);
    page_arrange(&page);
    if (!page_write(&page, script))
        return false;
    script_numbers(script, "baseline", baselines, page.plot_count);
    script_number(script, "overlays_model", chart->overlays_engines);
    script_number(script, "series_count", (double)chart->layers.count);
    return true;
}
