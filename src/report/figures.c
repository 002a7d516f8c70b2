#include "src/report/figures.h"

#include "src/base/embedded.h"
#include "src/report/default_figures.h"
#include "src/report/gnuplot.h"
#include "src/report/mean_rows.h"
#include "src/report/output_file.h"
#include "src/report/page.h"
#include "src/report/script.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const struct {
    bool (*write)(struct chart *, FILE *script, FILE *data);
    const char *template; /* In plots/. */
    const char *subject;  /* For a caption; NULL where that is the metrics. */
} types[FIGURE_TYPES] = {
    [FIGURE_LINE] = {write_line_figure, "line", NULL},
    [FIGURE_HEATMAP] = {write_heatmap_figure, "heatmap", NULL},
    [FIGURE_TRAFFIC] = {write_stacked_figure, "stacked", "Traffic and its causes"},
    [FIGURE_BARS] = {write_bars_figure, "bars", NULL},
    [FIGURE_STACKED] = {write_stacked_figure, "stacked", NULL},
    [FIGURE_SCATTER] = {write_scatter_figure, "scatter", NULL},
    [FIGURE_PARETO] = {write_scatter_figure, "scatter", NULL},
    [FIGURE_SENSITIVITY] = {write_sensitivity_figure, "sensitivity", "Which parameters matter"},
    [FIGURE_TIMELINE] = {write_timeline_figure, "line", "Miss rate over time"},
};

static const char *without_section(const char *key)
{
    static const char section[] = "cache.";
    return strncmp(key, section, strlen(section)) == 0 ? key + strlen(section) : key;
}

/* "speedup-by-ways", "ways" for several metrics, "traffic-by-ways". */
static struct label name_from_columns(const struct figure_spec *spec)
{
    struct label name = {""};
    if (spec->type == FIGURE_PARETO)
        label_add(&name, "pareto-");
    if (spec->metrics.count <= 1)
        label_add(&name, "%s",
                  spec->metrics.count ? spec->metrics.keys[0] : figure_type_names[spec->type]);
    if (spec->x || spec->x_column)
        label_join(&name, "-by-", without_section(spec->x ? spec->x : spec->x_column));
    if (spec->y)
        label_join(&name, "-and-", without_section(spec->y));
    if (!*name.text)
        label_add(&name, "%s", figure_type_names[spec->type]);
    return name;
}

static void caption_add(struct label *caption, const char *separator, const struct grid *grid,
                        const char *column)
{
    if (!column)
        return;
    const struct dimension *dimension = grid_find(grid, column);
    struct label words = {""};
    label_add(&words, "%s",
              dimension ? dimension_label(dimension).text : result_spec(column)->label);
    if (*caption->text && islower((unsigned char)words.text[1]))
        words.text[0] = (char)tolower((unsigned char)words.text[0]);
    label_join(caption, separator, words.text);
}

/* "Miss rate, speedup over no cache by ways" */
static struct label caption_of(const struct grid *grid, const struct figure_spec *spec)
{
    struct label caption = {""};
    const char *subject = spec->title ? spec->title : types[spec->type].subject;
    label_add(&caption, "%s", subject ? subject : "");
    if (spec->title)
        return caption;
    for (size_t i = 0; i < spec->metrics.count; i++)
        caption_add(&caption, i + 1 < spec->metrics.count ? ", " : " and ", grid,
                    spec->metrics.keys[i]);
    caption_add(&caption, ", with ", grid, spec->points);
    caption_add(&caption, " by ", grid, spec->x);
    caption_add(&caption, " against ", grid, spec->x_column);
    caption_add(&caption, " and ", grid, spec->y);
    if (spec->type == FIGURE_PARETO)
        label_add(&caption, ", with the Pareto front");
    return caption;
}

/* Keeps letters, digits and '_', and makes one '-' of each run of anything else between them. That
 * is safe as a file's name anywhere, LaTeX included. */
static struct label plain_name(const char *text)
{
    enum { LONGEST_NAME = 100 };
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    struct label name = {""};
    for (text += strcspn(text, plain); *text; text += strcspn(text, plain)) {
        size_t length = strspn(text, plain);
        label_add(&name, "%s%.*s", *name.text ? "-" : "", (int)length, text);
        text += length;
    }
    name.text[LONGEST_NAME] = '\0';
    return name;
}

/* Some file systems ignore case. */
static bool is_taken(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(names[i], name) == 0)
            return true;
    return false;
}

static const char *choose_name(struct arena *arena, const struct figure_spec *spec,
                               const char *const *taken, size_t taken_count)
{
    struct label stem = plain_name(spec->name ? spec->name : "");
    if (!*stem.text)
        stem = plain_name(name_from_columns(spec).text);
    const char *name = arena_printf(arena, "%s", stem.text);
    for (size_t number = 2; name && is_taken(name, taken, taken_count); number++)
        name = arena_printf(arena, "%s-%zu", stem.text, number);
    return name;
}

/* The style, then the page with the type's template in place of its marker, equally indented. */
static void write_templates(enum figure_type type, FILE *script)
{
    static const char marker[] = "# PLOT\n";
    const char *page = embedded_text(embedded_plots, "page");
    const char *place = strstr(page, marker);
    int indent = 0;
    while (place[-1 - indent] == ' ')
        indent++;
    fprintf(script, "\n%s\n%.*s", embedded_text(embedded_plots, "style"),
            (int)(place - page) - indent, page);
    for (const char *line = embedded_text(embedded_plots, types[type].template); *line;) {
        int length = (int)strcspn(line, "\n");
        fprintf(script, "%*s%.*s\n", length ? indent : 0, "", length, line);
        line += length + (line[length] == '\n');
    }
    fputs(place + strlen(marker), script);
}

static bool write_contents(struct chart *chart, const char *name, FILE *script, FILE *data)
{
    fprintf(script,
            "# Written by banshee-dse %s. `gnuplot %s.gp` draws it again from %s.dat.\n"
            "# First comes what this figure shows, then the style, then the drawing.\n"
            "set encoding utf8\n",
            PROGRAM_VERSION, name, name);
    script_text(script, "name", name);
    fprintf(data, "# Written by banshee-dse %s, for %s.gp.\n", PROGRAM_VERSION, name);
    if (!types[chart->spec->type].write(chart, script, data))
        return false;
    write_templates(chart->spec->type, script);
    return true;
}

/* A picture from an earlier run must not stand beside new data. */
static bool remove_pictures(struct arena *arena, const char *folder, const char *name,
                            struct error *err)
{
    static const char *const endings[] = {"svg", "pdf", "png"};
    for (size_t i = 0; i < LENGTH(endings); i++) {
        const char *path = arena_printf(arena, "%s/%s.%s", folder, name, endings[i]);
        if (!path)
            return FAIL_MEMORY(err);
        if (remove(path) != 0 && errno != ENOENT)
            return output_failed(path, err);
    }
    return true;
}

static bool write_files(struct chart *chart, const char *folder, const char *name,
                        struct error *err)
{
    const char *script_path = arena_printf(chart->arena, "%s/%s.gp", folder, name);
    const char *data_path = arena_printf(chart->arena, "%s/%s.dat", folder, name);
    if (!script_path || !data_path)
        return FAIL_MEMORY(err);
    struct output_file script, data;
    if (!remove_pictures(chart->arena, folder, name, err) ||
        !output_open(&script, script_path, err))
        return false;
    if (output_open(&data, data_path, err)) {
        if (!write_contents(chart, name, script.stream, data.stream)) {
            output_discard(&data);
            error_set(err, ERROR_MACHINE, NO_ORIGIN, "out of memory");
        } else if (output_commit(&data, err)) {
            return output_commit(&script, err);
        }
    }
    output_discard(&script);
    return false;
}

struct drawing {
    const struct figure_sources *sources;
    const char *folder;
    struct grid grid;
    struct mean_rows means;
};

static bool write_figure(struct drawing *drawing, struct figure_spec spec, const char *name,
                         struct error *err)
{
    struct arena arena = {0};
    struct chart chart;
    struct label note = {""};
    const struct grid *grid = mean_rows_choose(&drawing->means, &drawing->grid, &spec, &note);
    bool ok = chart_start(&arena, grid, &spec, &chart, err);
    if (ok) {
        chart.sources = drawing->sources;
        chart.cautions = note;
        ok = write_files(&chart, drawing->folder, name, err);
    }
    arena_free(&arena);
    return ok;
}

static bool draw_all(struct arena *arena, struct drawing *drawing, struct figure_list figures,
                     struct drawn_figures *drawn, struct error *err)
{
    if (!figures.count && !default_figures(arena, &drawing->grid, drawing->sources, &figures))
        return FAIL_MEMORY(err);
    const char **names = arena_array(arena, figures.count, sizeof *names);
    drawn->items = arena_array(arena, figures.count, sizeof *drawn->items);
    if (!names || !drawn->items)
        return FAIL_MEMORY(err);
    if (mkdir(drawing->folder, 0777) != 0 && errno != EEXIST)
        return output_failed(drawing->folder, err);
    for (size_t i = 0; i < figures.count; i++) {
        const struct figure_spec *spec = &figures.items[i];
        names[i] = choose_name(arena, spec, names, i);
        if (!names[i])
            return FAIL_MEMORY(err);
        if (!write_figure(drawing, *spec, names[i], err))
            return false;
        const char *caption = arena_printf(arena, "%s", caption_of(&drawing->grid, spec).text);
        if (!caption)
            return FAIL_MEMORY(err);
        drawn->items[drawn->count++] = (struct drawn_figure){names[i], caption};
    }
    return gnuplot_run(drawing->folder, names, figures.count, err);
}

bool figures_draw(struct arena *arena, const struct figure_sources *sources,
                  const struct figure_list *asked, const char *folder, struct drawn_figures *drawn,
                  struct error *err)
{
    struct drawing drawing = {.sources = sources, .folder = folder};
    *drawn = (struct drawn_figures){0};
    bool ok = grid_read(arena, sources->results, &drawing.grid, err) &&
              mean_rows_read(arena, sources, &drawing.means, err) &&
              draw_all(arena, &drawing, *asked, drawn, err);
    table_destroy(drawing.means.table);
    return ok;
}
