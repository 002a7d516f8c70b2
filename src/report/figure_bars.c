/* Bars side by side, perhaps with a second metric as points, drawn by plots/bars.gp. */
#include "src/report/bar_groups.h"
#include "src/report/script.h"

static bool baseline_names(const struct chart *chart, const struct dimension *dimension)
{
    for (size_t i = 0; i < chart->spec->baseline_count; i++)
        if (grid_find(chart->grid, chart->spec->baseline[i].key) == dimension)
            return true;
    return false;
}

/* Whether the other row has the entry's values, but for those that the baseline sets. */
static bool agrees(const struct chart *chart, const struct facet *facet, size_t entry, size_t other)
{
    for (size_t i = 0; i < facet->dimension_count; i++) {
        const struct dimension *dimension = facet->dimensions[i];
        size_t row = facet->rows[entry];
        if (!baseline_names(chart, dimension) && !row_ignores(dimension, other) &&
            dimension_level(dimension, other) != dimension_level(dimension, row))
            return false;
    }
    return true;
}

static size_t baseline_row(const struct chart *chart, size_t panel, size_t layer, size_t place)
{
    const struct figure_spec *spec = chart->spec;
    size_t best = NO_ROW, fewest_ignored = SIZE_MAX;
    for (size_t bar = 0; bar < chart->layers.count * chart->across.count; bar++) {
        size_t row = chart_row(chart, panel, bar / chart->across.count, bar % chart->across.count);
        bool fits = row != NO_ROW && agrees(chart, &chart->layers, layer, row) &&
                    agrees(chart, &chart->across, place, row);
        size_t ignored = 0;
        for (size_t i = 0; fits && i < spec->baseline_count; i++) {
            fits = row_passes(chart->grid, &spec->baseline[i], row);
            ignored += row_ignores(grid_find(chart->grid, spec->baseline[i].key), row);
        }
        if (fits && ignored < fewest_ignored) {
            best = row;
            fewest_ignored = ignored;
        }
    }
    return best;
}

static struct estimate bar_value(const struct chart *chart, const struct plot *plot, size_t layer,
                                 size_t place)
{
    size_t row = chart_row(chart, plot->panel, layer, place);
    struct estimate value = chart_value(chart, row, plot->metric->name);
    if (!chart->spec->baseline_count)
        return value;
    size_t base_row = baseline_row(chart, plot->panel, layer, place);
    struct estimate base = chart_value(chart, base_row, plot->metric->name);
    if (!(base.mean > 0))
        return (struct estimate){NAN, NAN};
    double ratio = value.mean / base.mean;
    /* The delta method, for independent means. */
    return (struct estimate){
        ratio, row == base_row ? NAN : hypot(value.ci95, ratio * base.ci95) / base.mean};
}

/* Returns the extent of the plot's bars. */
static struct extent write_bars(struct page *page, size_t index, FILE *data)
{
    const struct chart *chart = page->chart;
    const struct plot *plot = &page->plots[index];
    struct extent extent = {0, 0};
    for (size_t layer = 0; layer < chart->layers.count; layer++) {
        page_begin_block(page, index, layer, data);
        for (size_t place = 0; place < chart->across.count; place++) {
            struct estimate value = bar_value(chart, plot, layer, place);
            size_t row = chart_row(chart, plot->panel, layer, place);
            extent = extent_with_estimate(extent, value, 1);
            if (value.ci95 > 0)
                page->note = "Whiskers are 95% intervals.";
            data_number(data, bar_place(chart, layer, place));
            data_number(data, value.mean);
            data_number(data, value.ci95);
            data_number(data, chart->spec->points
                                  ? chart_value(chart, row, chart->spec->points).mean
                                  : NAN);
            bar_describe(chart, layer, place, data);
        }
    }
    return extent;
}

/* "Miss rate, relative to Banshee" */
static bool rename_as_relative(struct page *page)
{
    enum { LONGEST_BASELINE_POINTS = 100 };
    const struct chart *chart = page->chart;
    struct label base = {""};
    for (size_t i = 0; i < chart->spec->baseline_count; i++) {
        const struct figure_filter *filter = &chart->spec->baseline[i];
        const struct dimension *dimension = grid_find(chart->grid, filter->key);
        label_join(
            &base, ", ",
            entry_label(dimension, cell_from_value(dimension->spec, filter->values[0])).text);
    }
    for (struct plot *plot = page->plots; plot < page->plots + page->plot_count; plot++) {
        struct metric_spec *relative = arena_array(chart->arena, 1, sizeof *relative);
        const char *label = arena_printf(
            chart->arena, "%s relative to %s",
            plot->metric == &metric_specs[METRIC_SPEEDUP] ? "Speedup" : plot->metric->label,
            label_shorten(base.text, LONGEST_BASELINE_POINTS).text);
        if (!relative || !label)
            return false;
        *relative = (struct metric_spec){.name = plot->metric->name, .label = label, .unit = ""};
        plot->metric = relative;
    }
    return true;
}

/* All plots share the second axis. */
static struct plot second_axis(const struct page *page)
{
    struct page all = *page;
    all.ranges_shared = true;
    struct plot plot = {.metric = result_spec(page->chart->spec->points)};
    struct extent extent = extent_with(page_extent(&all, &plot, 0), 0);
    plot.scale = value_scale_linear(extent_with(extent, 1.03 * extent.most));
    return plot;
}

bool write_bars_figure(struct chart *chart, FILE *script, FILE *data)
{
    const struct figure_spec *spec = chart->spec;
    struct page page;
    if (!bar_groups_fill(chart) || !page_start_as_asked(chart, &page) ||
        !page_key_of_layers(&page, 0) || (spec->baseline_count && !rename_as_relative(&page)))
        return false;
    double *baselines = arena_array(chart->arena, page.plot_count, sizeof *baselines);
    if (!baselines)
        return false;
    for (size_t i = 0; i < page.plot_count; i++)
        baselines[i] =
            spec->baseline_count || page.plots[i].metric == &metric_specs[METRIC_SPEEDUP];

    fputs("# x, mean, half-width of its 95% interval, point on the second axis\n", data);
    for (size_t first = 0; first < page.plot_count; first += chart->panels.count)
        bar_groups_write_metric(&page, first, write_bars, data);
    page.left = page_value_axis_width(&page);
    struct plot second = {0};
    if (spec->points) {
        second = second_axis(&page);
        page.right = page_axis_width(&page, &second);
        page_add_key(&page,
                     second.metric == &metric_specs[METRIC_MPKI] ? "MPKI" : second.metric->label);
    }
    if (!bar_groups_arrange(&page) || !bar_groups_write(&page, script))
        return false;
    script_numbers(script, "baseline", baselines, page.plot_count);
    script_text(script, "second_label", spec->points ? page_value_label(&page, &second).text : "");
    script_number(script, "second_low", second.scale.low);
    script_number(script, "second_high", second.scale.high);
    script_number(script, "second_step", second.scale.step);
    script_number(script, "second_unit", spec->points ? second.scale.unit : 1);
    return true;
}
