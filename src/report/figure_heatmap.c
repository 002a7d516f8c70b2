/* A metric over two axes, drawn by plots/heatmap.gp. */
#include "src/report/page.h"
#include "src/report/script.h"

enum { MOST_PLACES = 64, CELL_WIDTH_POINTS = 24, CELL_HEIGHT_POINTS = 12, CELL_DIGITS = 3 };

static bool arrange_chart(struct chart *chart)
{
    chart->across.spreads = chart->layers.spreads = true;
    chart->across.limit = chart->layers.limit = MOST_PLACES;
    chart_place(chart, &chart->panels, chart->grid->workload);
    chart_place_designs(chart, &chart->panels);
    return chart_fill(chart);
}

/* The colours span at least a twentieth of the value, so that noise does not look like a trend. */
static struct value_scale choose_scale(const struct page *page, const struct plot *plot)
{
    struct extent extent = page_extent(page, plot, 0);
    double middle = (extent.least + extent.most) / 2;
    return value_scale_linear(extent_with(extent_with(extent, 0.975 * middle), 1.025 * middle));
}

/* The data's sixth column adds these up. */
enum { MARK_BEST = 1, MARK_DEFAULT = 2 };

static double cell_mean(const struct chart *chart, const struct plot *plot, size_t layer,
                        size_t place)
{
    return chart_value(chart, chart_row(chart, plot->panel, layer, place), plot->metric->name).mean;
}

/* Workloads do not compete, so each has a best cell of its own. Returns the cell's contest. */
static size_t contest_of(const struct chart *chart, size_t layer, size_t place)
{
    if (chart->layers.dimensions[0] == chart->grid->workload)
        return layer;
    return chart->across.dimensions[0] == chart->grid->workload ? place : 0;
}

static bool is_default_along(const struct grid *grid, const struct facet *facet, size_t row)
{
    const struct dimension *dimension = facet->dimensions[0];
    if (dimension == grid->design)
        return row_is_default(grid, row);
    return dimension == grid->workload || row_has_default(dimension, row);
}

static int mark_of(const struct chart *chart, const struct plot *plot, size_t layer, size_t place,
                   struct extent rivals)
{
    size_t row = chart_row(chart, plot->panel, layer, place);
    double mean = cell_mean(chart, plot, layer, place);
    if (isnan(mean))
        return 0;
    bool is_best = plot->metric->goal != GOAL_NONE && rivals.least < rivals.most &&
                   mean == (plot->metric->goal == GOAL_HIGH ? rivals.most : rivals.least);
    bool is_default = is_default_along(chart->grid, &chart->across, row) &&
                      is_default_along(chart->grid, &chart->layers, row);
    return is_best * MARK_BEST + is_default * MARK_DEFAULT;
}

/* Returns the marks that it used. All cells of a plot get the decimals that give its largest three
 * digits. */
static int write_cells(const struct page *page, size_t index, FILE *data)
{
    const struct chart *chart = page->chart;
    const struct plot *plot = &page->plots[index];
    int decimals = CELL_DIGITS - 1 - (int)floor(log10(plot->scale.high * (1 - 1e-9)));
    struct extent contests[MOST_PLACES];
    for (size_t i = 0; i < MOST_PLACES; i++)
        contests[i] = NO_EXTENT;
    for (size_t layer = 0; layer < chart->layers.count; layer++)
        for (size_t place = 0; place < chart->across.count; place++) {
            struct extent *contest = &contests[contest_of(chart, layer, place)];
            *contest = extent_with(*contest, cell_mean(chart, plot, layer, place));
        }
    int marks = 0;
    fprintf(data, "\n\n# plot %zu: %s %s\n", index + 1, plot->metric->name,
            facet_label(&chart->panels, plot->panel, true).text);
    for (size_t layer = 0; layer < chart->layers.count; layer++)
        for (size_t place = 0; place < chart->across.count; place++) {
            struct estimate value =
                chart_value(chart, chart_row(chart, plot->panel, layer, place), plot->metric->name);
            fprintf(data, "%zu %zu ", place + 1, layer + 1);
            data_number(data, value.mean);
            data_number(data, value.ci95);
            if (isnan(value.mean))
                fputs("\"n/a\"", data);
            else
                fprintf(data, "\"%.*f\"", MIN(MAX(decimals, 0), 4), value.mean / plot->scale.unit);
            int mark =
                mark_of(chart, plot, layer, place, contests[contest_of(chart, layer, place)]);
            marks |= mark;
            fprintf(data, " %d # %s, %s\n", mark, facet_label(&chart->across, place, false).text,
                    facet_label(&chart->layers, layer, false).text);
        }
    return marks;
}

bool write_heatmap_figure(struct chart *chart, FILE *script, FILE *data)
{
    enum { COLOUR_BAR_POINTS = 12, MOST_LABELLED_PLACES = 16, MOST_LABELLED_ROWS = 24 };
    struct page page;
    struct place_scale y;
    if (!arrange_chart(chart) || !page_start_as_asked(chart, &page) ||
        !place_scale_ordinal(chart->arena, &chart->across, &page.x) ||
        !place_scale_ordinal(chart->arena, &chart->layers, &y))
        return false;
    bool labelled =
        chart->across.count <= MOST_LABELLED_PLACES && chart->layers.count <= MOST_LABELLED_ROWS;
    page.least_plot_width =
        labelled ? fmax(96, CELL_WIDTH_POINTS * (double)chart->across.count) : 140;
    if (labelled || !entry_is_number(&chart->layers, 0))
        page.plot_height = fmax(page.plot_height, CELL_HEIGHT_POINTS * (double)chart->layers.count);
    place_scale_label(&chart->layers, VERTICAL, page.plot_height, &y);
    struct label y_label =
        label_wrap(dimension_label(chart->layers.dimensions[0]).text, page.plot_height);
    page.left = ceil(y.widest_label) + LINE_POINTS * (double)label_lines(y_label.text) + 12;

    fputs("# column, row, mean, half-width of its 95% interval, text in the cell, mark (1 best, 2 "
          "default, 3 both)\n",
          data);
    int marks = 0;
    for (size_t plot = 0; plot < page.plot_count; plot++) {
        page.plots[plot].scale = choose_scale(&page, &page.plots[plot]);
        marks |= write_cells(&page, plot, data);
    }
    struct label key[2] = {{""}, {""}};
    page.key = key;
    if (marks & MARK_BEST)
        page_add_key(&page, "Best");
    if (marks & MARK_DEFAULT)
        page_add_key(&page, "Default");
    page.right = COLOUR_BAR_POINTS + page_value_axis_width(&page);
    if (!entry_is_number(&chart->across, 0))
        page.least_plot_width =
            fmax(page.least_plot_width, LINE_POINTS * (double)chart->across.count);
    page_arrange(&page);
    labelled &= page.plot_width >= (CELL_WIDTH_POINTS - 4) * (double)chart->across.count;
    if (!page_write(&page, script))
        return false;
    fputs("\n# The y axis, and whether cells show their values.\n", script);
    script_text(script, "y_label", y_label.text);
    script_number(script, "y_high", y.high);
    script_numbers(script, "y_tic", y.tics, y.tic_count);
    script_labels(script, "y_tic_label", y.tic_labels, y.tic_count);
    script_number(script, "cells_labelled", labelled);
    script_number(script, "marks_best", marks & MARK_BEST);
    return true;
}
