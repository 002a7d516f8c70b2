#include "src/report/page.h"

#include "src/report/script.h"
#include "src/report/text.h"

/* The columns of a two-column ACM or IEEE paper: 3.33 and 7 inches. */
enum { ONE_COLUMN_POINTS = 240, TWO_COLUMN_POINTS = 504, MOST_COLUMNS = 4 };
enum { EDGE_POINTS = 4, KEY_SAMPLE_POINTS = 24, KEY_GAP_POINTS = 10, LONGEST_KEY_POINTS = 200 };

bool page_start(const struct chart *chart, const enum metric *metrics, size_t metric_count,
                struct page *page)
{
    *page = (struct page){
        .chart = chart,
        .plot_count = metric_count * chart->panels.count,

        .right = 8,
        .least_plot_width = 76,
        .plot_height = 108,
        .note = "",
        .ranges_shared = true,
    };
    /* Workloads differ too widely for one range to show how each responds. */
    for (size_t i = 0; i < chart->panels.dimension_count; i++)
        page->ranges_shared &= chart->panels.dimensions[i] != chart->grid->workload;
    page->plots = arena_array(chart->arena, page->plot_count, sizeof *page->plots);
    for (size_t i = 0; page->plots && i < page->plot_count; i++)
        page->plots[i] = (struct plot){.metric = metrics[i / chart->panels.count],
                                       .panel = i % chart->panels.count};
    return page->plots != NULL;
}

bool page_start_as_asked(const struct chart *chart, struct page *page)
{
    const struct column_list *names = &chart->spec->metrics;
    enum metric metrics[MAX_FIGURE_COLUMNS] = {0};
    for (size_t i = 0; i < names->count; i++)
        metrics[i] = metric_find(names->keys[i]);
    return page_start(chart, metrics, names->count, page);
}

static struct extent extent_with_estimate(struct extent extent, struct estimate value,
                                          double intervals)
{
    if (isnan(value.mean))
        return extent;
    double reach = fmax(intervals * value.ci95, 0);
    /* Only a gap is ever negative, though any interval may reach below 0. */
    double low = value.mean < 0 ? value.mean - reach : fmax(value.mean - reach, 0);
    return extent_with(extent_with(extent, low), value.mean + reach);
}

struct extent page_extent(const struct page *page, const struct plot *plot, double intervals)
{
    const struct chart *chart = page->chart;
    struct extent extent = NO_EXTENT;
    for (size_t panel = 0; panel < chart->panels.count; panel++) {
        if (panel != plot->panel && !page->ranges_shared)
            continue;
        for (size_t layer = 0; layer < chart->layers.count; layer++)
            for (size_t place = 0; place < chart->across.count; place++) {
                size_t rows[] = {chart_row(chart, panel, layer, place),
                                 chart_model_row(chart, panel, layer, place)};
                for (size_t i = 0; i < LENGTH(rows); i++)
                    extent = extent_with_estimate(extent, chart_value(chart, rows[i], plot->metric),
                                                  intervals);
            }
    }
    return extent;
}

static double text_height(const char *text)
{
    return LINE_POINTS * (double)label_lines(text);
}

static struct label value_label(const struct page *page, const struct plot *plot)
{
    return label_wrap(metric_label(plot->metric, plot->scale.unit_name).text,
                      page->plot_height + LINE_POINTS);
}

double page_value_axis_width(const struct page *page)
{
    enum { TIC_DIGITS = 6, GAP_POINTS = 11 };
    double widest = 0;
    for (const struct plot *plot = page->plots; plot < page->plots + page->plot_count; plot++) {
        const struct value_scale *scale = &plot->scale;
        double tics[] = {scale->low, scale->low + scale->step, scale->high - scale->step,
                         scale->high};
        if (scale->step == 0 && scale->low >= 1) /* Such tics read 100k, 1M, 10M. */
            tics[0] = tics[1] = tics[2] = tics[3] = 1000;
        for (size_t i = 0; i < LENGTH(tics); i++)
            widest = fmax(widest, label_width(number_text(tics[i], TIC_DIGITS).text) +
                                      text_height(value_label(page, plot).text));
    }
    return ceil(widest) + GAP_POINTS;
}

static size_t choose_columns(const struct page *page)
{
    double pitch = page->left + page->least_plot_width + page->right;
    size_t most = (size_t)fmax(1, fmin(MOST_COLUMNS, TWO_COLUMN_POINTS / pitch));
    size_t panels = page->chart->panels.count;
    size_t run = panels > 1 ? panels : page->plot_count; /* Plots that belong side by side. */
    return divide_up(run, divide_up(run, most));
}

void page_arrange(struct page *page)
{
    page->columns = choose_columns(page);
    double pitch = page->left + page->least_plot_width + page->right;
    bool narrow = page->columns == 1 && pitch <= ONE_COLUMN_POINTS;
    page->width = narrow ? ONE_COLUMN_POINTS : fmax(TWO_COLUMN_POINTS, ceil(pitch));
    page->plot_width = page->width / (double)page->columns - page->left - page->right;
    place_scale_label(&page->chart->across, HORIZONTAL, page->plot_width, &page->x);
    if (!page->x.slanted)
        return;
    /* A slanted label hangs to the left of its tic. */
    double overhang = fmax(0, M_SQRT1_2 * page->x.widest_label + EDGE_POINTS - page->left);
    page->left += ceil(overhang);
    page->width += ceil(overhang) * (double)page->columns;
}

static struct label page_notes(const struct page *page)
{
    const struct chart *chart = page->chart;
    struct label notes = {""};
    if (*chart->held.text)
        label_add(&notes, "%s.", chart->held.text);
    label_add(&notes, " %s%s", page->note, chart->cautions.text);
    /* They are set one point smaller. */
    return label_wrap(notes.text,
                      (page->width - 2 * EDGE_POINTS) * FONT_POINTS / (FONT_POINTS - 1));
}

static bool write_key(const struct page *page, FILE *script)
{
    script_number(script, "key_count", (double)page->key_count);
    struct label *labels = arena_array(page->chart->arena, page->key_count + 1, sizeof *labels);
    if (!labels)
        return false;
    double widest = 0;
    for (size_t i = 0; i < page->key_count; i++) {
        labels[i] = label_shorten(page->key[i].text, LONGEST_KEY_POINTS);
        widest = fmax(widest, label_width(labels[i].text));
    }
    double pitch = ceil(KEY_SAMPLE_POINTS + widest + KEY_GAP_POINTS);
    size_t count = MAX(page->key_count, 1);
    size_t rows = divide_up(count, (size_t)fmax(1, (page->width - EDGE_POINTS) / pitch));
    script_labels(script, "key_label", labels, count);
    script_number(script, "key_columns", (double)divide_up(count, rows));
    script_number(script, "key_pitch", pitch);
    return true;
}

static void write_x_axis(const struct page *page, FILE *script)
{
    const struct facet *across = &page->chart->across;
    const struct grid *grid = page->chart->grid;
    struct label title = {""};
    for (size_t i = 0; i < across->dimension_count; i++) {
        const struct dimension *dimension = across->dimensions[i];
        if (dimension != grid->workload && dimension != grid->design && dimension != grid->scheme)
            label_join(&title, ", ", dimension_label(dimension).text);
    }
    title = label_wrap(title.text, page->plot_width + 2 * fmin(page->left, page->right));
    double tics =
        page->x.slanted ? ceil(M_SQRT1_2 * page->x.widest_label) + LINE_POINTS : LINE_POINTS + 4;
    fputs("\n# The x axis.\n", script);
    script_text(script, "x_label", title.text);
    script_number(script, "x_low", page->x.low);
    script_number(script, "x_high", page->x.high);
    script_number(script, "x_is_log", page->x.is_log);
    script_numbers(script, "x_tic", page->x.tics, page->x.tic_count);
    script_labels(script, "x_tic_label", page->x.tic_labels, page->x.tic_count);
    script_number(script, "x_tics_slanted", page->x.slanted);
    script_number(script, "x_tics_height", tics);
    script_number(script, "margin_bottom", tics + text_height(title.text) + 6);
}

static bool is_blank(const struct page *page, const struct plot *plot)
{
    struct page alone = *page;
    alone.ranges_shared = false;
    return isnan(page_extent(&alone, plot, 0).most);
}

static bool write_plots(const struct page *page, FILE *script)
{
    enum { LOW, HIGH, STEP, UNIT, BLANK, FIELDS };
    static const char *const names[] = {"value_low", "value_high", "value_step", "value_unit",
                                        "is_blank"};
    const struct chart *chart = page->chart;
    size_t count = page->plot_count;
    struct label *titles = arena_array(chart->arena, count, sizeof *titles);
    struct label *labels = arena_array(chart->arena, count, sizeof *labels);
    double *fields = arena_array(chart->arena, FIELDS * count, sizeof *fields);
    if (!titles || !labels || !fields)
        return false;
    double title_height = 0;
    for (size_t i = 0; i < count; i++) {
        const struct plot *plot = &page->plots[i];
        titles[i] = label_wrap(facet_label(&chart->panels, plot->panel, true).text,
                               page->plot_width + 2 * EDGE_POINTS);
        title_height = fmax(title_height, text_height(titles[i].text));
        labels[i] = value_label(page, plot);
        double values[] = {plot->scale.low, plot->scale.high, plot->scale.step, plot->scale.unit,
                           is_blank(page, plot)};
        for (size_t field = 0; field < FIELDS; field++)
            fields[field * count + i] = values[field];
    }
    fputs(
        "\n# Each plot. Values are divided by value_unit; a step of 0 makes a logarithmic axis.\n",
        script);
    script_labels(script, "plot_title", titles, count);
    script_labels(script, "value_label", labels, count);
    for (size_t field = 0; field < FIELDS; field++)
        script_numbers(script, names[field], fields + field * count, count);
    script_number(script, "margin_top", title_height + 6);
    return true;
}

bool page_write(const struct page *page, FILE *script)
{
    const double bold_width = 1.25; /* A title's, over that of plain text. */
    const struct chart *chart = page->chart;
    struct label title = {""};
    label_add(&title, "%s", chart->spec->title ? chart->spec->title : "");
    fputs("\n# Above the plots. An empty text takes no room.\n", script);
    script_text(script, "heading",
                label_wrap(title.text, (page->width - 2 * EDGE_POINTS) / bold_width).text);
    script_text(script, "notes", page_notes(page).text);
    if (!write_key(page, script))
        return false;
    fputs("\n# The layout, in points. Each run of plots starts a new row.\n", script);
    script_number(script, "page_width", page->width);
    script_number(script, "columns", (double)page->columns);
    script_number(script, "run_length",
                  (double)(chart->panels.count > 1 ? chart->panels.count : page->plot_count));
    script_number(script, "plot_height", page->plot_height);
    script_number(script, "margin_left", page->left);
    script_number(script, "margin_right", page->right);
    write_x_axis(page, script);
    return write_plots(page, script);
}

void page_begin_block(const struct page *page, size_t plot, size_t layer, FILE *data)
{
    const struct chart *chart = page->chart;
    struct label about = {""};
    struct label parts[] = {facet_label(&chart->panels, page->plots[plot].panel, true),
                            facet_label(&chart->layers, layer, true)};
    label_add(&about, "%s", metric_specs[page->plots[plot].metric].name);
    for (size_t i = 0; i < LENGTH(parts); i++)
        if (*parts[i].text)
            label_join(&about, "; ", parts[i].text);
    fprintf(data, "\n\n# plot %zu, layer %zu: %s\n", plot + 1, layer + 1, about.text);
}
