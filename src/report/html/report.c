#include "src/report/html/report.h"

#include "src/base/embedded.h"
#include "src/report/html/markup.h"
#include "src/report/html/table_data.h"
#include "src/report/output_file.h"

#include <stdlib.h>
#include <string.h>

static void write_scope(const struct grid *grid, FILE *stream)
{
    fprintf(stream, "%zu point%s", grid->row_count, grid->row_count == 1 ? "" : "s");
    const char *separator = ", over ";
    for (size_t i = 0; i < grid->dimension_count; i++) {
        if (!grid->dimensions[i].is_axis)
            continue;
        fputs(separator, stream);
        html_write_text(grid->dimensions[i].key, stream);
        separator = ", ";
    }
    fputs(". Written by banshee-dse " PROGRAM_VERSION ".", stream);
}

static bool is_folded(const struct finding *finding)
{
    return finding->is_detail && !finding->is_warning;
}

static void write_list(const struct html_report *report, bool folded, FILE *stream)
{
    fputs("<dl>\n", stream);
    for (size_t i = 0; i < report->finding_count; i++) {
        const struct finding *finding = &report->findings[i];
        if (is_folded(finding) != folded)
            continue;
        fprintf(stream, "<div%s><dt>", finding->is_warning ? " class=\"warning\"" : "");
        html_write_text(finding->label, stream);
        fputs("</dt><dd>", stream);
        html_write_text(finding->text, stream);
        fputs("</dd></div>\n", stream);
    }
    fputs("</dl>\n", stream);
}

static void write_findings(const struct html_report *report, FILE *stream)
{
    size_t folded = 0;
    for (size_t i = 0; i < report->finding_count; i++)
        folded += is_folded(&report->findings[i]);
    write_list(report, false, stream);
    if (!folded)
        return;
    fprintf(stream, "<details><summary>%zu more, in detail</summary>\n", folded);
    write_list(report, true, stream);
    fputs("</details>\n", stream);
}

static void write_figure(const struct html_figure *figure, size_t number, FILE *stream)
{
    static const char width_key[] = " width=\"";
    const char *width = strstr(figure->svg, width_key);
    fprintf(stream,
            "<figure><div class=\"picture\" style=\"--width: %ldpx\" tabindex=\"0\" role=\"img\" "
            "aria-labelledby=\"caption%zu\">",
            width ? strtol(width + strlen(width_key), NULL, 10) : 0, number);
    html_write_svg(figure->svg, number, stream);
    fprintf(stream, "</div><figcaption id=\"caption%zu\"><b>Figure %zu.</b> ", number, number);
    html_write_text(figure->caption, stream);
    fputs(" <code>figures/", stream);
    html_write_text(figure->name, stream);
    fputs(".pdf</code></figcaption></figure>\n", stream);
}

static void write_figures(const struct html_report *report, FILE *stream)
{
    size_t drawn = 0;
    for (size_t i = 0; i < report->figure_count; i++)
        if (report->figures[i].svg)
            write_figure(&report->figures[i], ++drawn, stream);
    if (!drawn)
        fputs("<p class=\"notice\">No figure was drawn. With gnuplot installed, "
              "<code>banshee-dse plot</code> on this folder adds them.</p>\n",
              stream);
}

static bool write_tables(const struct html_report *report, const struct grid *grid, FILE *stream)
{
    bool ok = true;
    for (size_t i = 0; ok && i < report->table_count; i++) {
        fputc(i ? ',' : '[', stream);
        ok = html_write_table(&report->tables[i], grid, stream);
    }
    fputc(']', stream);
    return ok;
}

/* `part` is the rest of the template after "{{". False when out of memory. */
static bool write_part(const char *part, const struct html_report *report, const struct grid *grid,
                       FILE *stream)
{
    char name[16];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(part, "}"), part);
    if (strcmp(name, "data") == 0)
        return write_tables(report, grid, stream);
    if (strcmp(name, "name") == 0)
        html_write_text(report->name, stream);
    else if (strcmp(name, "study") == 0)
        html_write_text(report->study_text, stream);
    else if (strcmp(name, "scope") == 0)
        write_scope(grid, stream);
    else if (strcmp(name, "findings") == 0)
        write_findings(report, stream);
    else if (strcmp(name, "figures") == 0)
        write_figures(report, stream);
    else
        fputs(embedded_text(embedded_html, name), stream);
    return true;
}

static bool write_page(const struct html_report *report, const struct grid *grid, FILE *stream)
{
    const char *rest = embedded_text(embedded_html, "page");
    for (const char *mark; (mark = strstr(rest, "{{")); rest = strstr(mark, "}}") + 2) {
        fwrite(rest, 1, (size_t)(mark - rest), stream);
        if (!write_part(mark + 2, report, grid, stream))
            return false;
    }
    fputs(rest, stream);
    return true;
}

bool html_report_save(const struct html_report *report, const char *path, struct error *err)
{
    struct arena arena = {0};
    struct grid grid;
    struct output_file file;
    bool ok =
        grid_read(&arena, report->tables[0].table, &grid, err) && output_open(&file, path, err);
    if (ok && !write_page(report, &grid, file.stream)) {
        output_discard(&file);
        ok = FAIL_MEMORY(err);
    }
    arena_free(&arena);
    return ok && output_commit(&file, err);
}
