#include "src/report/bar_groups.h"

#include "src/report/script.h"

enum { LEAST_GROUPS = 3, GROUP_POINTS = 14, BAR_POINTS = 6, THINNEST_BAR_POINTS = 1 };

bool bar_groups_fill(struct chart *chart)
{
    const struct dimension *workload = chart->grid->workload;
    struct facet *across = &chart->across;
    across->limit = MOST_GROUPS;
    across->spreads = true;
    chart->layers.limit = MOST_BARS_IN_GROUP;
    if (!across->dimension_count && workload->is_axis)
        chart_place(chart, across, workload);
    chart_place_designs(chart, across->dimension_count ? &chart->layers : across);
    chart_place(chart, across->dimension_count ? &chart->panels : across, workload);
    return chart_fill(chart);
}

bool bar_groups_arrange(struct page *page)
{
    const struct chart *chart = page->chart;
    if (!place_scale_ordinal(chart->arena, &chart->across, &page->x))
        return false;
    double groups = (double)chart->across.count;
    if (chart->layers.count == 1 && groups < LEAST_GROUPS) {
        page->x.low -= (LEAST_GROUPS - groups) / 2;
        page->x.high += (LEAST_GROUPS - groups) / 2;
        groups = LEAST_GROUPS;
    }
    double wanted = groups * fmax(GROUP_POINTS, BAR_POINTS / bar_width(chart));
    double least = groups * fmax(FONT_POINTS, THINNEST_BAR_POINTS / bar_width(chart));
    page->least_plot_width = fmax(least, fmin(wanted, page_widest_plot(page)));
    page_arrange(page);
    return true;
}

double bar_width(const struct chart *chart)
{
    return chart->layers.count == 1 ? 0.7 : 0.84 / (double)chart->layers.count;
}

double bar_place(const struct chart *chart, size_t layer, size_t place)
{
    double middle = ((double)chart->layers.count - 1) / 2;
    return (double)place + 1 + ((double)layer - middle) * bar_width(chart);
}

void bar_groups_write_metric(struct page *page, size_t first,
                             struct extent (*write_plot)(struct page *, size_t index, FILE *data),
                             FILE *data)
{
    size_t end = first + page->chart->panels.count;
    struct extent all = NO_EXTENT;
    for (size_t index = first; index < end; index++) {
        struct extent extent = write_plot(page, index, data);
        page->plots[index].scale = value_scale_linear(extent);
        all = extent_with(extent_with(all, extent.least), extent.most);
    }
    for (size_t index = first; page->ranges_shared && index < end; index++)
        page->plots[index].scale = value_scale_linear(all);
}

bool bar_groups_write(const struct page *page, FILE *script)
{
    const struct chart *chart = page->chart;
    const struct facet *across = &chart->across;
    bool ends_in_mean = across->count > 1 && across->dimension_count == 1 &&
                        across->dimensions[0] == chart->grid->workload &&
                        across->rows[across->count - 1] >= chart->grid->first_mean_row;
    if (!page_write(page, script))
        return false;
    fputs("\n# The bars. Groups stand at 1, 2, 3...\n", script);
    script_number(script, "group_count", (double)across->count);
    script_number(script, "series_count", (double)chart->layers.count);
    script_number(script, "bar_width", bar_width(chart));
    script_number(script, "ends_in_mean", ends_in_mean);
    return true;
}

void bar_describe(const struct chart *chart, size_t layer, size_t place, FILE *data)
{
    struct label about = facet_label(&chart->across, place, false);
    if (chart->layers.count > 1)
        label_join(&about, "; ", facet_label(&chart->layers, layer, false).text);
    fprintf(data, "# %s\n", about.text);
}
