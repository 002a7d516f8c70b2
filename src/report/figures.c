#include "src/report/figures.h"

#include "src/base/embedded.h"
#include "src/report/default_figures.h"
#include "src/report/gnuplot.h"
#include "src/report/output_file.h"
#include "src/report/page.h"
#include "src/report/script.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* A type's template is plots/TYPE.gp. */
static bool (*const writers[FIGURE_TYPES])(struct chart *, FILE *, FILE *) = {
    [FIGURE_LINE] = write_line_figure,
    [FIGURE_HEATMAP] = write_heatmap_figure,
    [FIGURE_TRAFFIC] = write_traffic_figure,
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
    if (spec->metrics.count <= 1)
        label_add(&name, "%s",
                  spec->metrics.count ? spec->metrics.keys[0] : figure_type_names[spec->type]);
    if (spec->x)
        label_join(&name, "-by-", without_section(spec->x));
    if (spec->y)
        label_join(&name, "-and-", without_section(spec->y));
    return name;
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
    for (const char *line = embedded_text(embedded_plots, figure_type_names[type]); *line;) {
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
    if (!writers[chart->spec->type](chart, script, data))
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

static bool write_figure(const struct grid *grid, const struct figure_spec *spec,
                         const char *folder, const char *name, struct error *err)
{
    struct arena arena = {0};
    struct chart chart;
    bool ok =
        chart_start(&arena, grid, spec, &chart, err) && write_files(&chart, folder, name, err);
    arena_free(&arena);
    return ok;
}

bool figures_draw(struct arena *arena, const struct figure_sources *sources,
                  const struct figure_list *asked, const char *folder, struct drawn_figures *drawn,
                  struct error *err)
{
    struct grid grid;
    struct figure_list figures = *asked;
    *drawn = (struct drawn_figures){0};
    if (!grid_read(arena, sources->results, &grid, err))
        return false;
    if (!figures.count && !default_figures(arena, &grid, &figures))
        return FAIL_MEMORY(err);
    const char **names = arena_array(arena, figures.count, sizeof *names);
    drawn->items = arena_array(arena, figures.count, sizeof *drawn->items);
    if (!names || !drawn->items)
        return FAIL_MEMORY(err);
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return output_failed(folder, err);
    for (size_t i = 0; i < figures.count; i++) {
        const struct figure_spec *spec = &figures.items[i];
        names[i] = choose_name(arena, spec, names, i);
        if (!names[i])
            return FAIL_MEMORY(err);
        if (!write_figure(&grid, spec, folder, names[i], err))
            return false;
        drawn->items[drawn->count++] =
            (struct drawn_figure){names[i], spec->title ? spec->title : names[i]};
    }
    return gnuplot_run(folder, names, figures.count, err);
}
