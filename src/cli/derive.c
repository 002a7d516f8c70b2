#include "src/cli/derive.h"

#include "src/base/paths.h"
#include "src/cli/interrupt.h"
#include "src/cli/leftovers.h"
#include "src/formats/line_reader.h"
#include "src/report/figures.h"
#include "src/report/html/report.h"
#include "src/report/stored_table.h"

#include <unistd.h>

enum { MOST_TEXT_BYTES = 256 << 20, LINE_COLUMNS = 100 };

struct work {
    const struct derivation *plan;
    struct arena arena;
    const char *folder, *study_path, *figures_path, *report_path;
    struct stored_tables stored;
    struct answers *answers;
    struct html_table tables[1 + ANSWER_TABLES];
    size_t table_count;
    struct drawn_figures drawn;
    struct error *err;
};

bool derivation_read(struct arena *arena, const struct study *study, bool has_figures,
                     struct derivation *derivation, struct error *err)
{
    *derivation = (struct derivation){.study = study, .has_figures = has_figures};
    return answer_settings_read(study, &derivation->answers, err) &&
           (!has_figures || figure_list_read(arena, study, &derivation->figures, err));
}

static bool find_answers(struct work *work)
{
    work->study_path = path_join(&work->arena, work->folder, STUDY_FILE);
    work->figures_path = path_join(&work->arena, work->folder, "figures");
    work->report_path = path_join(&work->arena, work->folder, "report.html");
    if (!work->study_path || !work->figures_path || !work->report_path)
        return FAIL_MEMORY(work->err);
    if (!stored_tables_read(work->plan->study, work->folder, &work->stored, work->err))
        return false;
    work->answers = answers_create(&work->plan->answers, work->stored.results,
                                   work->stored.replicates, work->err);
    return work->answers != NULL;
}

static bool save_answers(struct work *work)
{
    const char *files[ANSWER_TABLES];
    size_t count = 0;
    work->tables[work->table_count++] = (struct html_table){RESULTS_FILE, work->stored.results};
    for (int i = 0; i < ANSWER_TABLES; i++) {
        struct html_table table = {answer_file_names[i], work->answers->tables[i]};
        if (!table.table)
            continue;
        const char *path = path_join(&work->arena, work->folder, table.file);
        if (!(path ? table_save_csv(table.table, path, work->err) : FAIL_MEMORY(work->err)))
            return false;
        work->tables[work->table_count++] = table;
        files[count++] = table.file;
    }
    return remove_other_tables(work->folder, files, count, work->err);
}

static bool draw(struct work *work, struct error *err)
{
    struct figure_sources sources = {work->stored.results, work->stored.timeline, work->answers};
    return figures_draw(&work->arena, &sources, &work->plan->figures, work->figures_path,
                        &work->drawn, err);
}

static const char *read_file(struct work *work, const char *path)
{
    struct line_reader lines;
    if (!line_reader_open(&lines, path, work->err))
        return NULL;
    const char *text =
        line_reader_rest(&lines, &work->arena, MOST_TEXT_BYTES, "a part of the report", work->err);
    line_reader_close(&lines);
    return text;
}

/* A picture that gnuplot left unfinished counts as not drawn. */
static bool read_figure(struct work *work, const struct drawn_figure *drawn,
                        struct html_figure *figure)
{
    const char *path = arena_printf(&work->arena, "%s/%s.svg", work->figures_path, drawn->name);
    *figure = (struct html_figure){.name = drawn->name, .caption = drawn->caption};
    if (!path)
        return FAIL_MEMORY(work->err);
    if (access(path, F_OK) != 0)
        return true;
    const char *svg = read_file(work, path);
    figure->svg = svg && strstr(svg, "</svg>") ? svg : NULL;
    return svg != NULL;
}

static bool save_report(struct work *work)
{
    struct html_figure *figures = arena_array(&work->arena, work->drawn.count + 1, sizeof *figures);
    if (!figures)
        return FAIL_MEMORY(work->err);
    for (size_t i = 0; i < work->drawn.count; i++)
        if (!read_figure(work, &work->drawn.items[i], &figures[i]))
            return false;
    struct html_report report = {.name = study_name(work->plan->study),
                                 .study_text = read_file(work, work->study_path),
                                 .findings = work->answers->findings,
                                 .finding_count = work->answers->finding_count,
                                 .figures = figures,
                                 .figure_count = work->drawn.count,
                                 .tables = work->tables,
                                 .table_count = work->table_count};
    return report.study_text && html_report_save(&report, work->report_path, work->err);
}

static void print_places(const struct work *work, bool is_drawn)
{
    for (size_t i = 1; i < work->table_count; i++)
        printf("%s%s%s", i == 1 ? "  answers:  " : ", ", work->tables[i].file,
               i + 1 == work->table_count ? "\n" : "");
    if (is_drawn && work->drawn.count)
        printf("  figures:  %s (%zu, each as SVG, PDF and PNG)\n", work->figures_path,
               work->drawn.count);
    if (work->plan->has_figures)
        printf("  report:   %s\n", work->report_path);
}

/* Breaks at spaces, with later lines indented. */
static void print_finding(const struct finding *finding, FILE *stream)
{
    size_t column = (size_t)fprintf(stream, "%s:", finding->label);
    for (const char *word = finding->text; *word; word += strspn(word, " ")) {
        size_t bytes = strcspn(word, " ");
        if (column + 1 + bytes > LINE_COLUMNS)
            column = (size_t)fprintf(stream, "\n ") - 1;
        column += (size_t)fprintf(stream, " %.*s", (int)bytes, word);
        word += bytes;
    }
    fputc('\n', stream);
}

void print_findings(const struct answers *answers, bool with_warnings, FILE *stream)
{
    for (size_t i = 0, printed = 0; i < answers->finding_count; i++) {
        if (answers->findings[i].is_detail || (answers->findings[i].is_warning && !with_warnings))
            continue;
        if (!printed++)
            fputc('\n', stream);
        print_finding(&answers->findings[i], stream);
    }
}

/* Pictures and a report of other data must not stand beside these tables. */
static bool write_files(struct work *work)
{
    if (!save_answers(work) || !remove_figures(work->figures_path, work->err) ||
        !remove_if_marked(work->report_path, HTML_REPORT_MARK, work->err))
        return false;
    struct error drawing;
    bool is_drawn = !work->plan->has_figures || draw(work, &drawing);
    bool is_saved = !work->plan->has_figures || save_report(work);
    if (is_saved) {
        print_places(work, is_drawn);
        print_findings(work->answers, true, stdout);
    }
    if (!is_drawn)
        *work->err = drawing;
    return is_drawn && is_saved;
}

bool derive(const struct derivation *derivation, const char *folder, struct error *err)
{
    struct work work = {.plan = derivation, .folder = folder, .err = err};
    bool ok = find_answers(&work);
    interrupt_hold();
    ok = ok && write_files(&work);
    interrupt_release();
    if (work.answers)
        answers_destroy(work.answers);
    stored_tables_release(&work.stored);
    arena_free(&work.arena);
    return ok;
}
