#include "src/report/html/table_data.h"

#include "src/report/html/markup.h"
#include "src/report/label.h"
#include "src/report/text.h"
#include "src/sweep/results.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { STORED_DIGITS = 6 };

static const char *const headlines[] = {"speedup",
                                        "speedup_ci95",
                                        "miss_rate",
                                        "in_bytes_per_instruction",
                                        "off_bytes_per_instruction",
                                        "sram_bytes",
                                        "bottleneck",
                                        "warnings"};

/* The rows that the page holds. */
struct excerpt {
    const struct table *table;
    const struct grid *results;
    size_t row_count, column_count;
    struct cell *cells; /* Row by row. */
};

static bool is_results(const struct excerpt *excerpt)
{
    return excerpt->table == excerpt->results->table;
}

struct ranked_row {
    double key;
    size_t row;
};

static int compare_ranked(const void *left, const void *right)
{
    const struct ranked_row *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->row > b->row) - (a->row < b->row);
}

/* Puts first, in the table's order, the HTML_MOST_ROWS that rank highest within their workloads. */
static struct ranked_row *fastest_rows(struct arena *arena, const struct grid *grid,
                                       struct cell *cells)
{
    struct ranked_row *rows = arena_array(arena, grid->row_count, sizeof *rows);
    double *ranks = arena_array(arena, grid->workload->level_count, sizeof *ranks);
    size_t speedup = table_find_column(grid->table, "speedup");
    if (!rows || !ranks)
        return NULL;
    for (size_t row = 0; row < grid->row_count; row++) {
        table_read_row(grid->table, row, cells);
        bool is_known = speedup != NO_COLUMN && cells[speedup].kind == CELL_NUMBER;
        rows[row] = (struct ranked_row){is_known ? -cells[speedup].number : INFINITY, row};
    }
    qsort(rows, grid->row_count, sizeof *rows, compare_ranked);
    for (size_t i = 0; i < grid->row_count; i++)
        rows[i].key = ranks[dimension_level(grid->workload, rows[i].row)]++;
    qsort(rows, grid->row_count, sizeof *rows, compare_ranked);
    for (size_t i = 0; i < HTML_MOST_ROWS; i++)
        rows[i].key = 0;
    qsort(rows, HTML_MOST_ROWS, sizeof *rows, compare_ranked);
    return rows;
}

static bool read_excerpt(struct arena *arena, struct excerpt *excerpt)
{
    size_t all = table_row_count(excerpt->table);
    excerpt->row_count = MIN(all, HTML_MOST_ROWS);
    excerpt->column_count = table_column_count(excerpt->table);
    excerpt->cells =
        arena_array(arena, excerpt->row_count * excerpt->column_count + 1, sizeof(struct cell));
    if (!excerpt->cells)
        return false;
    const struct ranked_row *chosen = NULL;
    if (all > HTML_MOST_ROWS && is_results(excerpt) &&
        !(chosen = fastest_rows(arena, excerpt->results, excerpt->cells)))
        return false;
    for (size_t row = 0; row < excerpt->row_count; row++)
        table_read_row(excerpt->table, chosen ? chosen[row].row : row,
                       excerpt->cells + row * excerpt->column_count);
    return true;
}

static struct cell cell_at(const struct excerpt *excerpt, size_t row, size_t column)
{
    return excerpt->cells[row * excerpt->column_count + column];
}

/* The first row after this one whose cell differs, or the end. */
static size_t run_end(const struct excerpt *excerpt, size_t row, size_t column)
{
    size_t end = row + 1;
    while (end < excerpt->row_count &&
           cells_equal(cell_at(excerpt, row, column), cell_at(excerpt, end, column)))
        end++;
    return end;
}

static bool is_empty(const struct excerpt *excerpt, size_t column)
{
    return !excerpt->row_count || (cell_at(excerpt, 0, column).kind == CELL_EMPTY &&
                                   run_end(excerpt, 0, column) == excerpt->row_count);
}

static void write_cell(struct cell cell, FILE *stream)
{
    if (cell.kind == CELL_NUMBER)
        fputs(number_text(cell.number, STORED_DIGITS).text, stream);
    else if (cell.kind == CELL_TEXT)
        html_write_json_text(cell.text, stream);
    else
        fputs(cell.kind == CELL_EMPTY ? "null" : cell.flag ? "true" : "false", stream);
}

/* [n] stands for n more of the cell before it. */
static void write_runs(const struct excerpt *excerpt, size_t column, FILE *stream)
{
    for (size_t row = 0, end; row < excerpt->row_count; row = end) {
        end = run_end(excerpt, row, column);
        if (row)
            fputc(',', stream);
        write_cell(cell_at(excerpt, row, column), stream);
        if (end > row + 1)
            fprintf(stream, ",[%zu]", end - row - 1);
    }
}

struct description {
    struct label label;
    const char *unit, *help, *group;
    bool is_high_best;
};

static const struct metric_spec *find_outcome(const char *name)
{
    for (int choice = 0; choice < CHOICES; choice++)
        if (strcmp(choice_specs[choice].name, name) == 0)
            return &choice_specs[choice];
    return metric_find(name) == METRICS ? NULL : &metric_specs[metric_find(name)];
}

static struct description describe(const struct grid *results, const char *name)
{
    const struct dimension *dimension = grid_find(results, name);
    if (dimension)
        return (struct description){
            dimension_label(dimension), dimension->spec ? param_unit(dimension->spec) : "",
            dimension->spec ? dimension->spec->help : "", "Parameters", false};
    struct label stem = {""};
    label_add(&stem, "%s", name);
    char *interval = strstr(stem.text, "_ci95");
    if (interval)
        *interval = '\0';
    const struct metric_spec *spec = find_outcome(stem.text);
    struct description about = {{""},
                                spec ? spec->unit : "",
                                spec ? spec->help : "",
                                interval ? "Intervals" : "Results",
                                spec && !interval && spec->goal == GOAL_HIGH};
    for (char *at = stem.text; *at; at++)
        *at = (char)(*at == '_' ? ' ' : at == stem.text ? toupper((unsigned char)*at) : *at);
    label_add(&about.label, "%s%s", spec ? spec->label : stem.text, interval ? " \u00b1" : "");
    return about;
}

static void write_field(const char *key, const char *text, FILE *stream)
{
    fprintf(stream, "\"%s\":", key);
    html_write_json_text(text, stream);
    fputc(',', stream);
}

static void write_column(const struct excerpt *excerpt, size_t column, FILE *stream)
{
    const char *name = table_column_name(excerpt->table, column);
    struct description about = describe(excerpt->results, name);
    fputs(column ? ",\n{" : "\n{", stream);
    write_field("name", name, stream);
    write_field("label", about.label.text, stream);
    write_field("unit", about.unit, stream);
    write_field("help", about.help, stream);
    write_field("group", about.group, stream);
    fprintf(stream, "\"highIsBest\":%s,\"isEmpty\":%s,\"runs\":[",
            about.is_high_best ? "true" : "false", is_empty(excerpt, column) ? "true" : "false");
    write_runs(excerpt, column, stream);
    fputs("]}", stream);
}

static void show(const struct excerpt *excerpt, size_t column, size_t *count, FILE *stream)
{
    if (column != NO_COLUMN && !is_empty(excerpt, column))
        fprintf(stream, "%s%zu", (*count)++ ? "," : "", column);
}

/* The axes, then the headline metrics; or all but the fixed parameters of a narrower table. */
static void write_shown(const struct excerpt *excerpt, FILE *stream)
{
    const struct grid *results = excerpt->results;
    size_t count = 0;
    bool has_every_metric = table_find_column(excerpt->table, "bottleneck") != NO_COLUMN;
    for (size_t column = 0; column < excerpt->column_count; column++) {
        const struct dimension *dimension =
            grid_find(results, table_column_name(excerpt->table, column));
        if (dimension ? dimension->is_axis || dimension == results->workload : !has_every_metric)
            show(excerpt, column, &count, stream);
    }
    if (!has_every_metric)
        return;
    for (size_t i = 0; i < LENGTH(headlines); i++)
        show(excerpt, table_find_column(excerpt->table, headlines[i]), &count, stream);
    if (is_results(excerpt) && memchr(results->possible, false, results->row_count))
        show(excerpt, results->dimension_count, &count, stream);
}

static struct label describe_cut(const struct excerpt *excerpt, const char *file)
{
    struct label cut = {""};
    size_t all = table_row_count(excerpt->table);
    if (excerpt->row_count < all)
        label_add(&cut,
                  "This table is cut to %zu of its %zu rows: %s. %s has them all, and the findings "
                  "and figures rest on them all.",
                  excerpt->row_count, all,
                  is_results(excerpt) ? "those with the most speedup, equally many of each workload"
                                      : "the first ones",
                  file);
    return cut;
}

bool html_write_table(const struct html_table *table, const struct grid *results, FILE *stream)
{
    struct arena arena = {0};
    struct excerpt excerpt = {.table = table->table, .results = results};
    bool ok = read_excerpt(&arena, &excerpt);
    if (ok) {
        fputc('{', stream);
        write_field("file", table->file, stream);
        write_field("cut", describe_cut(&excerpt, table->file).text, stream);
        fprintf(stream, "\"rows\":%zu,\"shown\":[", excerpt.row_count);
        write_shown(&excerpt, stream);
        fputs("],\"columns\":[", stream);
        for (size_t column = 0; column < excerpt.column_count; column++)
            write_column(&excerpt, column, stream);
        fputs("]}", stream);
    }
    arena_free(&arena);
    return ok;
}
