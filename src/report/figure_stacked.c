/* Stacked bars, of traffic by cause or of any metrics, drawn by plots/stacked.gp. */
#include "models/cache/traffic.h"
#include "src/report/bar_groups.h"
#include "src/report/mean_rows.h"
#include "src/report/script.h"

#include <string.h>

static const char *const cause_labels[TRAFFIC_CAUSES] = {
    [CAUSE_HIT] = "Hit data",     [CAUSE_MISS] = "Miss data",          [CAUSE_TAG] = "Tags",
    [CAUSE_COUNTER] = "Counters", [CAUSE_REPLACEMENT] = "Replacement",
};

static const struct metric_spec *const totals[MEMORY_SIDES] = {
    &metric_specs[METRIC_IN_BYTES_PER_INSTRUCTION],
    &metric_specs[METRIC_OFF_BYTES_PER_INSTRUCTION]};

/* METRICS where a memory has no such traffic. */
static const enum metric cause_metrics[MEMORY_SIDES][TRAFFIC_CAUSES] = {
    {METRIC_IN_HIT_BYTES, METRIC_IN_MISS_BYTES, METRIC_IN_TAG_BYTES, METRIC_IN_COUNTER_BYTES,
     METRIC_IN_REPLACEMENT_BYTES},
    {METRICS, METRIC_OFF_DEMAND_BYTES, METRICS, METRICS, METRIC_OFF_REPLACEMENT_BYTES},
};

struct stack {
    struct estimate total;
    double parts[MAX_FIGURE_COLUMNS];
};

static size_t part_count(const struct figure_spec *spec)
{
    return spec->type == FIGURE_TRAFFIC ? TRAFFIC_CAUSES : spec->metrics.count;
}

/* Without series or workloads along x, each design's traffic has a labelled bar of its own. */
static bool arrange_chart(struct chart *chart)
{
    const struct figure_spec *spec = chart->spec;
    if (spec->type != FIGURE_TRAFFIC || spec->series.count ||
        (spec->x && strcmp(spec->x, "workload") == 0))
        return bar_groups_fill(chart);
    chart->across.limit = MOST_GROUPS;
    chart_place_designs(chart, &chart->across);
    chart_place(chart, chart->across.dimension_count ? &chart->panels : &chart->across,
                chart->grid->workload);
    return chart_fill(chart);
}

/* As shares of the total, so that the stack ends exactly at the table's mean. */
static void scale_to_total(struct stack *stack)
{
    double sum = 0;
    for (int cause = 0; cause < TRAFFIC_CAUSES; cause++)
        sum += stack->parts[cause];
    for (int cause = 0; cause < TRAFFIC_CAUSES; cause++)
        stack->parts[cause] = stack->total.mean * (sum > 0 ? stack->parts[cause] / sum : 0);
}

static struct stack traffic_of(const struct chart *chart, size_t row, int side)
{
    struct stack stack = {.total = chart_value(chart, row, totals[side]->name)};
    for (int cause = 0; cause < TRAFFIC_CAUSES; cause++)
        if (cause_metrics[side][cause] != METRICS)
            stack.parts[cause] =
                chart_value(chart, row, metric_specs[cause_metrics[side][cause]].name).mean;
    scale_to_total(&stack);
    return stack;
}

/* The mean's own bytes would weigh each workload by its instructions. */
static struct stack mean_traffic_of(const struct chart *chart, size_t mean_row, int side)
{
    struct stack mean = {.total = chart_value(chart, mean_row, totals[side]->name)};
    for (size_t row = 0; row < chart->grid->first_mean_row; row++) {
        if (!mean_includes(chart->grid, mean_row, row))
            continue;
        struct stack stack = traffic_of(chart, row, side);
        for (int cause = 0; cause < TRAFFIC_CAUSES; cause++)
            mean.parts[cause] += stack.parts[cause];
    }
    scale_to_total(&mean);
    return mean;
}

static struct stack stack_of(const struct chart *chart, const struct plot *plot, size_t row)
{
    const struct column_list *metrics = &chart->spec->metrics;
    if (chart->spec->type == FIGURE_TRAFFIC) {
        int side = plot->metric == totals[IN_PACKAGE] ? IN_PACKAGE : OFF_PACKAGE;
        bool is_mean = row != NO_ROW && row >= chart->grid->first_mean_row;
        return (is_mean ? mean_traffic_of : traffic_of)(chart, row, side);
    }
    struct stack stack = {.total = {0, NAN}};
    for (size_t part = 0; part < metrics->count; part++) {
        stack.parts[part] = chart_value(chart, row, metrics->keys[part]).mean;
        stack.total.mean += stack.parts[part];
    }
    return stack;
}

/* Returns the extent of the plot's bars. */
static struct extent write_stacks(struct page *page, size_t index, FILE *data)
{
    const struct chart *chart = page->chart;
    const struct plot *plot = &page->plots[index];
    struct extent extent = {0, 0};
    for (size_t layer = 0; layer < chart->layers.count; layer++) {
        page_begin_block(page, index, layer, data);
        for (size_t place = 0; place < chart->across.count; place++) {
            struct stack stack = stack_of(chart, plot, chart_row(chart, plot->panel, layer, place));
            extent = extent_with_estimate(extent, stack.total, 1);
            if (stack.total.ci95 > 0)
                page->note = "Whiskers are 95% intervals of the total.";
            data_number(data, bar_place(chart, layer, place));
            data_number(data, stack.total.mean);
            data_number(data, stack.total.ci95);
            for (size_t part = 0; part < part_count(chart->spec); part++)
                data_number(data, stack.parts[part]);
            bar_describe(chart, layer, place, data);
        }
    }
    return extent;
}

/* `sum` is room for what the axis of a list of metrics shows. */
static bool start_page(const struct chart *chart, struct metric_spec *sum, struct page *page)
{
    const struct figure_spec *spec = chart->spec;
    if (spec->type == FIGURE_TRAFFIC)
        return page_start(chart, totals + (spec->memory == SHOW_OFF_PACKAGE),
                          spec->memory == SHOW_BOTH_MEMORIES ? MEMORY_SIDES : 1, page);
    *sum = *result_spec(spec->metrics.keys[0]);
    sum->label = "Total";
    return page_start(chart, (const struct metric_spec *const[]){sum}, 1, page);
}

/* Puts the parts first in the key, and writes which they are. */
static bool make_key(struct page *page, FILE *script)
{
    const struct figure_spec *spec = page->chart->spec;
    double parts[MAX_FIGURE_COLUMNS];
    size_t count = 0;
    for (size_t part = 0; part < part_count(spec); part++)
        if (spec->memory != SHOW_OFF_PACKAGE || cause_metrics[OFF_PACKAGE][part] != METRICS)
            parts[count++] = (double)part + 1;
    if (!page_key_of_layers(page, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        size_t part = (size_t)parts[i] - 1;
        label_add(&page->key[i], "%s",
                  spec->type == FIGURE_TRAFFIC ? cause_labels[part]
                                               : result_spec(spec->metrics.keys[part])->label);
    }
    script_numbers(script, "part", parts, count);
    return true;
}

bool write_stacked_figure(struct chart *chart, FILE *script, FILE *data)
{
    enum { MARK_STRIP_POINTS = 5 };
    struct page page;
    struct metric_spec sum;
    if (!arrange_chart(chart) || !start_page(chart, &sum, &page) || !make_key(&page, script))
        return false;
    fprintf(
        data, "# x, total, half-width of its 95%% interval, then the parts: %s\n",
        chart->spec->type == FIGURE_TRAFFIC
            ? "hit data, miss data, tags, counters,\n# replacement; all in bytes per instruction"
            : "those of the key");
    for (size_t first = 0; first < page.plot_count; first += chart->panels.count)
        bar_groups_write_metric(&page, first, write_stacks, data);
    page.left = page_value_axis_width(&page);
    if (chart->layers.count > 1)
        label_add(&chart->cautions, " Bars are in the order of their marks in the key.");
    page.strip_height = chart->layers.count > 1 ? MARK_STRIP_POINTS : 0;
    return bar_groups_arrange(&page) && bar_groups_write(&page, script);
}
