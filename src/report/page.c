#include "src/report/page.h"

#include "src/report/script.h"
#include "src/report/text.h"

#include <string.h>

/* The columns of a two-column ACM or IEEE paper: 3.33 and 7 inches. */
enum { ONE_COLUMN_POINTS = 240, TWO_COLUMN_POINTS = 504, MOST_COLUMNS = 4 };
enum { EDGE_POINTS = 4, KEY_SAMPLE_POINTS = 24, KEY_GAP_POINTS = 10, LONGEST_KEY_POINTS = 200 };

bool page_start(const struct chart *chart, const struct metric_spec *const *metrics,
                size_t metric_count, struct page *page)
{
    *page = (struct page){
        .chart = chart,
        .plot_count = metric_count * chart->panels.count,

        .right = 8,
        .least_plot_width = 76,
        .plot_height = 108,
        .note = "",
        .blank_text = "no possible point",
        .ranges_shared = true,
    };
    /* Workloads differ too widely for one range to show how each responds. */
    for (size_t i = 0; i < chart->panels.dimension_count; i++)
        page->ranges_shared &= chart->panels.dimensions[i] != chart->grid->workload;
    page->plots = arena_array(chart->arena, page->plot_count, sizeof *page->plots);
    struct page alone = *page;
    alone.ranges_shared = false;
    struct plot *plot = page->plots;
    for (size_t metric = 0; plot && metric < metric_count; metric++)
        for (size_t panel = 0; panel < chart->panels.count; panel++, plot++) {
            *plot = (struct plot){.metric = metrics[metric], .panel = panel};
            plot->is_blank = isnan(page_extent(&alone, plot, 0).most);
        }
    return page->plots != NULL;
}

bool page_start_as_asked(const struct chart *chart, struct page *page)
{
    const struct column_list *names = &chart->spec->metrics;
    const struct metric_spec *metrics[MAX_FIGURE_COLUMNS] = {0};
    for (size_t i = 0; i < names->count; i++)
        metrics[i] = result_spec(names->keys[i]);
    return page_start(chart, metrics, names->count, page);
}

struct extent extent_with_estimate(struct extent extent, struct estimate value, double intervals)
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
                    extent = extent_with_estimate(
                        extent, chart_value(chart, rows[i], plot->metric->name), intervals);
            }
    }
    return extent;
}

static double text_height(const char *text)
{
    return LINE_POINTS * (double)label_lines(text);
}

struct label page_value_label(const struct page *page, const struct plot *plot)
{
    return label_wrap(metric_label(plot->metric, plot->scale.unit_name).text,
                      page->plot_height + LINE_POINTS);
}

double page_axis_width(const struct page *page, const struct plot *plot)
{
    enum { TIC_DIGITS = 6, GAP_POINTS = 11 };
    const struct value_scale *scale = &plot->scale;
    double tics[] = {scale->low, scale->low + scale->step, scale->high - scale->step, scale->high};
    if (scale->step == 0 && scale->low >= 1) /* Such tics read 100k, 1M, 10M. */
        tics[0] = tics[1] = tics[2] = tics[3] = 1000;
    double widest = 0;
    for (size_t i = 0; i < LENGTH(tics); i++)
        widest = fmax(widest, label_width(number_text(tics[i], TIC_DIGITS).text));
    return ceil(widest) + text_height(page_value_label(page, plot).text) + GAP_POINTS;
}

double page_value_axis_width(const struct page *page)
{
    double widest = 0;
    for (size_t i = 0; i < page->plot_count; i++)
        widest = fmax(widest, page_axis_width(page, &page->plots[i]));
    return widest;
}

struct label *page_key_of_layers(struct page *page, size_t before)
{
    const struct facet *layers = &page->chart->layers;
    page->key = arena_array(page->chart->arena, before + layers->count + 2, sizeof *page->key);
    page->key_count = before;
    for (size_t layer = 0; page->key && layers->count > 1 && layer < layers->count; layer++)
        page_add_key(page, facet_label(layers, layer, true).text);
    return page->key;
}

void page_add_key(struct page *page, const char *text)
{
    label_add(&page->key[page->key_count++], "%s", text);
}

double page_widest_plot(const struct page *page)
{
    return TWO_COLUMN_POINTS - page->left - page->right;
}

static void choose_widths(struct page *page)
{
    enum figure_size size = page->chart->spec->size;
    double pitch = page->left + page->least_plot_width + page->right;
    double room = size == SIZE_ONE_COLUMN ? ONE_COLUMN_POINTS : TWO_COLUMN_POINTS;
    size_t most = (size_t)fmax(1, fmin(MOST_COLUMNS, room / pitch));
    size_t panels = page->chart->panels.count;
    size_t run = panels > 1 ? panels : page->plot_count; /* Plots that belong side by side. */
    page->columns = divide_up(run, divide_up(run, most));
    page->width = room;
    if (size == SIZE_TO_FIT)
        page->width = page->columns == 1 && pitch <= ONE_COLUMN_POINTS ? ONE_COLUMN_POINTS
                                                                       : fmax(room, ceil(pitch));
    page->plot_width = page->width / (double)page->columns - page->left - page->right;
}

/* Widens the margins to hold the labels along x. Returns whether they did already. */
static bool margins_hold_labels(struct page *page)
{
    const struct place_scale *x = &page->x;
    double left = page->left, right = page->right;
    for (size_t tic = 0; tic < x->tic_count && !x->upright; tic++) {
        double width = label_width(x->tic_labels[tic].text);
        double place = page->plot_width * share_of_axis(x, x->tics[tic]);
        /* A slanted label hangs to the left of its tic. */
        left = fmax(left, ceil((x->slanted ? M_SQRT1_2 * width + EDGE_POINTS : width / 2) - place));
        if (!x->slanted)
            right = fmax(right, ceil(place + width / 2 - page->plot_width));
    }
    bool held = left == page->left && right == page->right;
    /* The page is not to outgrow two columns for the sake of a margin. */
    if (page->least_plot_width <= page_widest_plot(page))
        page->least_plot_width = fmin(page->least_plot_width, TWO_COLUMN_POINTS - left - right);
    page->left = left;
    page->right = right;
    return held;
}

void page_arrange(struct page *page)
{
    page->axis_width = page->left;
    do {
        choose_widths(page);
        place_scale_label(&page->chart->across, HORIZONTAL, page->plot_width, &page->x);
    } while (!margins_hold_labels(page));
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
        labels[i] = label_shorten_among(page->key, page->key_count, i, LONGEST_KEY_POINTS);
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
    if (page->x_title)
        label_add(&title, "%s", page->x_title);
    title = label_wrap(title.text, page->plot_width + 2 * fmin(page->left, page->right));
    double hang = page->x.upright ? page->x.widest_label - 4 : M_SQRT1_2 * page->x.widest_label;
    double tics = page->strip_height + LINE_POINTS + (page->x.slanted ? ceil(hang) : 4);
    fputs("\n# The x axis.\n", script);
    script_text(script, "x_label", title.text);
    script_number(script, "x_low", page->x.low);
    script_number(script, "x_high", page->x.high);
    script_number(script, "x_is_log", page->x.is_log);
    script_numbers(script, "x_tic", page->x.tics, page->x.tic_count);
    script_labels(script, "x_tic_label", page->x.tic_labels, page->x.tic_count);
    script_number(script, "x_tics_angle", page->x.upright ? 90 : page->x.slanted ? 45 : 0);
    script_number(script, "x_strip_height", page->strip_height);
    script_number(script, "x_tics_height", tics);
    script_number(script, "margin_bottom", tics + text_height(title.text) + 6);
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
    struct label *names_in_full =
        arena_array(chart->arena, chart->panels.count, sizeof *names_in_full);
    if (!titles || !labels || !fields || !names_in_full)
        return false;
    for (size_t panel = 0; panel < chart->panels.count; panel++)
        names_in_full[panel] = facet_label(&chart->panels, panel, true);
    double room = page->plot_width + 2 * EDGE_POINTS;
    double title_height = 0;
    for (size_t i = 0; i < count; i++) {
        const struct plot *plot = &page->plots[i];
        const char *name = names_in_full[plot->panel].text;
        titles[i] = strchr(name, ' ') ? label_wrap(name, room)
                                      : label_shorten_among(names_in_full, chart->panels.count,
                                                            plot->panel, room);
        title_height = fmax(title_height, text_height(titles[i].text));
        labels[i] = page_value_label(page, plot);
        double values[] = {plot->scale.low, plot->scale.high, plot->scale.step, plot->scale.unit,
                           plot->is_blank};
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
    script_text(script, "blank_text", page->blank_text);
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
    script_number(script, "axis_width", page->axis_width);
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
    label_add(&about, "%s", page->plots[plot].metric->name);
    for (size_t i = 0; i < LENGTH(parts); i++)
        if (*parts[i].text)
            label_join(&about, "; ", parts[i].text);
    fprintf(data, "\n\n# plot %zu, layer %zu: %s\n", plot + 1, layer + 1, about.text);
}
