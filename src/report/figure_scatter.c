/* Every point of a study, perhaps with its Pareto front, drawn by plots/scatter.gp. */
#include "src/answers/pareto.h"
#include "src/report/page.h"
#include "src/report/script.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SERIES = 13, MOST_DOTS = 12000, LEAST_PLOT_POINTS = 110 };

struct dot {
    double x, y;
    size_t row;
    bool is_on_front;
};

struct cloud {
    struct dot *dots; /* From left to right. */
    size_t count;
    struct extent y;
};

static bool arrange_chart(struct chart *chart)
{
    const struct grid *grid = chart->grid;
    chart->holds_nothing = true;
    chart->across.limit = 1;
    chart->layers.limit = MOST_SERIES;
    chart_place_designs(chart, &chart->layers);
    chart_place(chart, &chart->panels, grid->workload);
    if (grid->engine && grid->engine->is_axis)
        chart_place(chart, &chart->panels, grid->engine);
    return chart_fill(chart);
}

static int compare_dots(const void *left, const void *right)
{
    const struct dot *a = left, *b = right;
    RETURN_IF_ORDERED(a->x, b->x);
    RETURN_IF_ORDERED(a->row, b->row);
    return 0;
}

static bool find_front(const struct chart *chart, const struct plot *plot, struct cloud *cloud)
{
    double *costs = arena_array(chart->arena, 2 * cloud->count + 1, sizeof *costs);
    bool *on_front = arena_array(chart->arena, cloud->count + 1, sizeof *on_front);
    if (!costs || !on_front)
        return false;
    double x_sign = result_spec(chart->spec->x_column)->goal == GOAL_HIGH ? -1 : 1;
    double y_sign = plot->metric->goal == GOAL_HIGH ? -1 : 1;
    for (size_t i = 0; i < cloud->count; i++) {
        costs[2 * i] = x_sign * cloud->dots[i].x;
        costs[2 * i + 1] = y_sign * cloud->dots[i].y;
    }
    if (!pareto_front(costs, cloud->count, 2, on_front))
        return false;
    for (size_t i = 0; i < cloud->count; i++)
        cloud->dots[i].is_on_front = on_front[i];
    return true;
}

static bool gather(const struct chart *chart, const struct plot *plot, struct cloud *cloud)
{
    *cloud = (struct cloud){.y = NO_EXTENT};
    for (size_t i = 0; i < chart->selection.count; i++) {
        size_t row = chart->selection.rows[i];
        if (!facet_includes(&chart->panels, plot->panel, row))
            continue;
        struct dot dot = {chart_value(chart, row, chart->spec->x_column).mean,
                          chart_value(chart, row, plot->metric->name).mean, row, false};
        if (isnan(dot.x) || isnan(dot.y))
            continue;
        cloud->dots = arena_grow(chart->arena, cloud->dots, cloud->count, sizeof dot);
        if (!cloud->dots)
            return false;
        cloud->dots[cloud->count++] = dot;
        cloud->y = extent_with(cloud->y, dot.y);
    }
    if (!cloud->count)
        return true;
    qsort(cloud->dots, cloud->count, sizeof *cloud->dots, compare_dots);
    return chart->spec->type != FIGURE_PARETO || find_front(chart, plot, cloud);
}

/* As in a heat map, the range is at least a twentieth of the value. */
static struct value_scale choose_scale(const struct page *page, const struct cloud *clouds,
                                       size_t index)
{
    const double log_ratio = 100;
    struct extent extent = clouds[index].y;
    for (size_t other = 0; page->ranges_shared && other < page->plot_count; other++)
        if (page->plots[other].metric == page->plots[index].metric)
            extent = extent_with(extent_with(extent, clouds[other].y.least), clouds[other].y.most);
    if (extent.least > 0 && extent.most > log_ratio * extent.least)
        return value_scale_log(extent);
    double middle = (extent.least + extent.most) / 2;
    return value_scale_linear(extent_with(extent_with(extent, 0.975 * middle), 1.025 * middle));
}

static void write_dot(const struct dot *dot, FILE *data)
{
    data_number(data, dot->x);
    data_number(data, dot->y);
    fprintf(data, "%zu\n", dot->row);
}

/* gnuplot needs a line in each block, so each starts with one that it cannot draw. Returns whether
 * there is a default. */
static bool write_cloud(const struct page *page, size_t index, const struct cloud *cloud,
                        size_t stride, FILE *data)
{
    const struct chart *chart = page->chart;
    for (size_t layer = 0; layer < chart->layers.count; layer++) {
        page_begin_block(page, index, layer, data);
        fputs("NaN NaN NaN\n", data);
        for (size_t i = 0, seen = 0; i < cloud->count; i++)
            if (facet_includes(&chart->layers, layer, cloud->dots[i].row) &&
                (seen++ % stride == 0 || cloud->dots[i].is_on_front))
                write_dot(&cloud->dots[i], data);
    }
    fprintf(data, "\n\n# plot %zu, front:\nNaN NaN NaN\n", index + 1);
    for (size_t i = 0; i < cloud->count; i++)
        if (cloud->dots[i].is_on_front)
            write_dot(&cloud->dots[i], data);
    fprintf(data, "\n\n# plot %zu, default:\nNaN NaN NaN\n", index + 1);
    bool has_default = false;
    for (size_t i = 0; i < cloud->count; i++)
        if (row_is_default(chart->grid, cloud->dots[i].row)) {
            write_dot(&cloud->dots[i], data);
            has_default = true;
        }
    return has_default;
}

/* A result is labelled as a parameter of the same unit would be. */
static bool set_x_axis(struct page *page, struct extent extent)
{
    static const struct param_spec size = {.kind = PARAM_SIZE}, count = {.kind = PARAM_COUNT};
    static const struct dimension sizes = {.spec = &size}, counts = {.spec = &count};
    const struct chart *chart = page->chart;
    const struct dimension *numbers = grid_find(chart->grid, chart->spec->x_column);
    struct label title;
    if (numbers) {
        title = dimension_label(numbers);
    } else {
        struct metric_spec result = *result_spec(chart->spec->x_column);
        numbers = strcmp(result.unit, "B") == 0 ? &sizes : &counts;
        result.unit = numbers == &sizes ? "" : result.unit;
        title = metric_label(&result, "");
    }
    page->x_title = arena_printf(chart->arena, "%s", title.text);
    return page->x_title && place_scale_continuous(chart->arena, numbers, extent, &page->x);
}

bool write_scatter_figure(struct chart *chart, FILE *script, FILE *data)
{
    struct page page;
    if (!arrange_chart(chart) || !page_start_as_asked(chart, &page) ||
        !page_key_of_layers(&page, 0))
        return false;
    struct cloud *clouds = arena_array(chart->arena, page.plot_count, sizeof *clouds);
    if (!clouds)
        return false;
    struct extent x = NO_EXTENT;
    size_t total = 0, most = 0;
    for (size_t i = 0; i < page.plot_count; i++) {
        if (!gather(chart, &page.plots[i], &clouds[i]))
            return false;
        for (size_t dot = 0; dot < clouds[i].count; dot++)
            x = extent_with(x, clouds[i].dots[dot].x);
        page.plots[i].is_blank = !clouds[i].count;
        total += clouds[i].count;
        most = MAX(most, clouds[i].count);
    }
    size_t stride = MAX(divide_up(total, MOST_DOTS), 1);
    if (stride > 1)
        label_add(&chart->cautions, " One point in %zu is drawn%s.", stride,
                  chart->spec->type == FIGURE_PARETO ? ", and all of the front" : "");
    fputs("# x, y, row of results.csv from 0 (those of means.csv follow on)\n", data);
    bool has_default = false;
    for (size_t i = 0; i < page.plot_count; i++) {
        page.plots[i].scale = choose_scale(&page, clouds, i);
        has_default |= write_cloud(&page, i, &clouds[i], stride, data);
    }
    if (chart->spec->type == FIGURE_PARETO)
        page_add_key(&page, "Pareto front");
    if (has_default)
        page_add_key(&page, "Default");
    page.left = page_value_axis_width(&page);
    page.least_plot_width = LEAST_PLOT_POINTS;
    if (!set_x_axis(&page, x))
        return false;
    page_arrange(&page);
    if (!page_write(&page, script))
        return false;
    script_number(script, "series_count", (double)chart->layers.count);
    script_number(script, "has_front", chart->spec->type == FIGURE_PARETO);
    script_number(script, "has_default", has_default);
    script_number(script, "dot_count", (double)divide_up(most, stride));
    return true;
}
