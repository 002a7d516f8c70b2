#include "src/report/stored_table.h"

#include "src/base/names.h"
#include "src/base/paths.h"
#include "src/formats/csv_records.h"
#include "src/report/grid.h"
#include "src/report/text.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#define REMEDY "restore the file, or run the study again"

/* Files hold 15 digits, and another machine's libm may place a range's values differently. */
static const double parameter_tolerance = 1e-9;

/* Each row is a point's number, then a number for each column after the parameters: NaN for an
 * empty cell, and for a text its place in `texts`. */
struct store {
    struct arena arena;
    const struct study *study;
    size_t *parameters;     /* The study's column behind each of the file's first ones. */
    struct cell *first_row; /* Its parameters. Few vary, and the others need no looking up. */
    bool *is_text, *varies;
    const char **texts;
    double *values;
    size_t parameter_count, column_count, text_count, row_count, row_room;
};

static double *row_values(const struct store *store, size_t row)
{
    return store->values + row * (1 + store->column_count - store->parameter_count);
}

static struct cell parameter_cell(const struct store *store, const struct point *point, size_t i)
{
    size_t column = store->parameters[i];
    return cell_from_value(study_column(store->study, column)->spec,
                           study_value(store->study, point, column));
}

static void store_read(const void *context, size_t row, struct cell *cells)
{
    const struct store *store = context;
    const double *value = row_values(store, row);
    struct point point = study_point(store->study, (size_t)*value++);
    for (size_t i = 0; i < store->parameter_count; i++)
        cells[i] = store->varies[i] ? parameter_cell(store, &point, i) : store->first_row[i];
    for (size_t i = store->parameter_count; i < store->column_count; i++, value++)
        cells[i] = store->is_text[i] && !isnan(*value) ? text_cell(store->texts[(size_t)*value])
                                                       : number_cell(*value);
}

static void store_destroy(void *context)
{
    struct store *store = context;
    arena_free(&store->arena);
    free(store->values);
    free(store);
}

struct reader;

struct table_kind {
    const char *file;
    const char *lead;            /* The first column after the parameters. */
    const char *const *required; /* NULL ends them. */
    bool has_parameters;         /* And metrics. */
    /* Sets the row's point from its lead, or checks for the end of the file if that is NULL. */
    bool (*place)(struct reader *reader, const double *lead);
};

/* Most numbers repeat the one above them, and parsing them is most of the time. */
struct last_number {
    char text[24];
    double number;
};

struct reader {
    const struct table_kind *kind;
    struct store *store;
    const struct store *results; /* For the other tables. */
    struct csv_records records;
    const char **names;
    struct last_number *above;
    size_t named_count, point, next_point, next_replicate;
    struct error *err;
};

#define FAIL_ROW(reader, ...) FAIL_INPUT((reader)->err, (reader)->records.at, __VA_ARGS__)

static bool place_result(struct reader *reader, const double *status)
{
    size_t count = study_point_count(reader->store->study);
    reader->point = reader->next_point++;
    if (!status)
        return reader->point == count ||
               FAIL_ROW(reader,
                        "the table ends after %zu rows, but study.yaml has %zu points; " REMEDY,
                        reader->point, count);
    if (isnan(*status))
        return FAIL_ROW(reader, "status is empty; " REMEDY);
    return reader->point < count ||
           FAIL_ROW(reader, "there are more rows than study.yaml's %zu points; " REMEDY, count);
}

static bool is_possible(const struct store *results, size_t point)
{
    return strcmp(results->texts[(size_t)row_values(results, point)[1]], "ok") == 0;
}

static bool place_replicate(struct reader *reader, const double *number)
{
    size_t count = reader->results->row_count;
    while (reader->next_point < count && !is_possible(reader->results, reader->next_point))
        reader->next_point++;
    if (!number)
        return reader->next_point == count ||
               FAIL_ROW(reader, "the table ends before row %zu of " RESULTS_FILE "; " REMEDY,
                        reader->next_point + 1);
    if (*number == 0 && reader->next_point < count) {
        reader->point = reader->next_point++;
        reader->next_replicate = 0;
    }
    return *number == (double)reader->next_replicate++ ||
           FAIL_ROW(reader,
                    "this replicate is out of order, or has no row in " RESULTS_FILE "; " REMEDY);
}

static bool place_interval(struct reader *reader, const double *row)
{
    if (!row)
        return true;
    if (!(*row >= (double)reader->point && *row < (double)reader->results->row_count) ||
        *row != rint(*row))
        return FAIL_ROW(reader, "row is out of order, or not one of " RESULTS_FILE "; " REMEDY);
    reader->point = (size_t)*row;
    return true;
}

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define CORE_COLUMNS "workload", "design", "instructions", "miss_rate", "speedup"

static const struct table_kind results_kind = {
    RESULTS_FILE, "status", NAMES(CORE_COLUMNS, "speedup_ci95", "bottleneck", "warnings"), true,
    place_result};
static const struct table_kind replicates_kind = {REPLICATES_FILE, "replicate", NAMES(CORE_COLUMNS),
                                                  true, place_replicate};
static const struct table_kind timeline_kind = {
    TIMELINE_FILE, "row",
    NAMES("from_requests", "to_requests", "phase", "miss_rate", "miss_rate_ci95", "replicates"),
    false, place_interval};

static bool require(const struct reader *reader, const char *name)
{
    return is_among(name, reader->names) ||
           FAIL_ROW(
               reader,
               "the first line has no column '%s', so this is not the %s of study.yaml; " REMEDY,
               name, reader->kind->file);
}

/* A table from an earlier version lacks the parameters added since; they cannot be axes. */
static bool require_columns(const struct reader *reader)
{
    const struct study *study = reader->store->study;
    bool ok = require(reader, reader->kind->lead);
    for (const char *const *name = reader->kind->required; ok && *name; name++)
        ok = require(reader, *name);
    if (!reader->kind->has_parameters)
        return ok;
    for (size_t i = 0; ok && i < study_column_count(study); i++)
        ok = !study_column(study, i)->is_axis || require(reader, study_column(study, i)->key);
    return ok;
}

/* Metrics that an earlier version did not have become empty columns. */
static bool add_later_metrics(struct reader *reader)
{
    struct store *store = reader->store;
    for (int metric = 0; reader->kind->has_parameters && metric < METRICS; metric++) {
        const char *name = metric_specs[metric].name;
        if (is_among(name, reader->names))
            continue;
        reader->names[store->column_count++] = name;
        if (reader->kind == &results_kind &&
            !(reader->names[store->column_count++] = arena_printf(&store->arena, "%s_ci95", name)))
            return FAIL_MEMORY(reader->err);
    }
    return true;
}

static bool find_parameters(struct reader *reader)
{
    struct store *store = reader->store;
    size_t count = reader->kind->has_parameters ? study_column_count(store->study) : 0;
    for (const char **name = reader->names; strcmp(*name, reader->kind->lead) != 0; name++) {
        size_t column = 0;
        while (column < count && strcmp(study_column(store->study, column)->key, *name) != 0)
            column++;
        if (column == count)
            return FAIL_ROW(reader,
                            "'%.80s' stands before %s, but is no parameter of study.yaml; " REMEDY,
                            *name, reader->kind->lead);
        store->parameters[store->parameter_count++] = column;
    }
    return true;
}

static bool read_heading(struct reader *reader)
{
    struct store *store = reader->store;
    if (!csv_records_next(&reader->records, reader->err))
        return false;
    size_t count = reader->records.cell_count;
    while (count && !*reader->records.cells[count - 1]) /* A spreadsheet may add empty columns. */
        count--;
    store->column_count = reader->named_count = count;
    size_t room = count + 2 * (size_t)METRICS + 1;
    reader->names = arena_array(&store->arena, room, sizeof *reader->names);
    store->parameters = arena_array(&store->arena, count + 1, sizeof *store->parameters);
    store->is_text = arena_array(&store->arena, room, sizeof *store->is_text);
    store->first_row = arena_array(&store->arena, count + 1, sizeof *store->first_row);
    store->varies = arena_array(&store->arena, count + 1, sizeof *store->varies);
    reader->above = arena_array(&store->arena, room, sizeof *reader->above);
    if (!store->first_row || !store->varies || !reader->names || !reader->above ||
        !store->parameters || !store->is_text)
        return FAIL_MEMORY(reader->err);
    for (size_t i = 0; i < count; i++) {
        const char *name = text_trim(reader->records.cells[i]);
        if (*name && is_among(name, reader->names))
            return FAIL_ROW(reader, "two columns are named '%.80s'; " REMEDY, name);
        if (!(reader->names[i] = arena_printf(&store->arena, "%s", name)))
            return FAIL_MEMORY(reader->err);
        store->is_text[i] = is_among(name, NAMES("status", "bottleneck", "warnings", "phase"));
    }
    return require_columns(reader) && find_parameters(reader) && add_later_metrics(reader);
}

/* For a message: a control character could command the terminal. */
static const char *printable_cell(const struct reader *reader, size_t column)
{
    char *text = reader->records.cells[column];
    for (char *at = text; *at; at += printable_bytes(at))
        if (!printable_bytes(at))
            *at = '?';
    return text;
}

static bool parse_number(const char *text, struct last_number *last, double *number)
{
    if (*text && strcmp(text, last->text) == 0) {
        *number = last->number;
        return true;
    }
    char *end;
    *number = strtod(text, &end);
    if (end == text || end[strspn(end, " \t")] || !isfinite(*number))
        return false;
    size_t bytes = strlen(text) + 1;
    if (bytes <= sizeof last->text) {
        memcpy(last->text, text, bytes);
        last->number = *number;
    }
    return true;
}

/* The latest few are searched, which is nearly all of them: the same texts recur. */
static bool store_text(struct store *store, const char *text, double *value)
{
    enum { SEARCHED_TEXTS = 64 };
    for (size_t back = 1; back <= MIN(store->text_count, SEARCHED_TEXTS); back++) {
        *value = (double)(store->text_count - back);
        if (strcmp(store->texts[store->text_count - back], text) == 0)
            return true;
    }
    *value = (double)store->text_count;
    store->texts = arena_grow(&store->arena, store->texts, store->text_count, sizeof *store->texts);
    return store->texts &&
           (store->texts[store->text_count++] = arena_printf(&store->arena, "%s", text));
}

static bool read_value(struct reader *reader, size_t column, double *value)
{
    *value = NAN;
    if (column >= reader->named_count)
        return true;
    char *text = reader->records.cells[column];
    if (reader->store->is_text[column] || isblank((unsigned char)*text))
        text = text_trim(text);
    if (!*text)
        return true;
    if (reader->store->is_text[column])
        return store_text(reader->store, text, value) || FAIL_MEMORY(reader->err);
    return parse_number(text, &reader->above[column], value) ||
           FAIL_ROW(reader, "%.80s is '%.80s'; expected a number such as 1234.5",
                    reader->names[column], printable_cell(reader, column));
}

/* But for blanks and line ends, which a CSV file need not keep as they were. */
static bool texts_agree(const char *a, const char *b)
{
    if (strcmp(a, b) == 0)
        return true;
    for (;; a++, b++) {
        a += strspn(a, " \t\r\n");
        b += strspn(b, " \t\r\n");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

static bool check_parameter(struct reader *reader, const struct point *point, size_t column)
{
    struct store *store = reader->store;
    struct cell cell = parameter_cell(store, point, column);
    if (store->row_count == 1)
        store->first_row[column] = cell;
    store->varies[column] = store->varies[column] || !cells_equal(cell, store->first_row[column]);
    const char *text = reader->records.cells[column];
    const char *word = cell.kind == CELL_TEXT ? cell.text : "";
    if (cell.kind == CELL_FLAG)
        word = cell.flag ? "true" : "false";
    double number;
    if (cell.kind == CELL_NUMBER
            ? parse_number(text, &reader->above[column], &number) &&
                  fabs(number - cell.number) <= parameter_tolerance * fabs(cell.number)
            : texts_agree(text, word) || (cell.kind == CELL_FLAG && strcasecmp(text, word) == 0))
        return true;
    struct short_text digits = number_text(cell.kind == CELL_NUMBER ? cell.number : 0, FULL_DIGITS);
    return FAIL_ROW(reader,
                    "%s is '%.80s', but study.yaml gives '%.80s' here; undo any change to the "
                    "study's values or the rows' order, or run the study again",
                    reader->names[column], printable_cell(reader, column),
                    cell.kind == CELL_NUMBER ? digits.text : word);
}

static bool make_room(struct store *store)
{
    if (store->row_count < store->row_room)
        return true;
    store->row_room = 2 * store->row_room + 1;
    double *values =
        reallocarray(store->values, store->row_room,
                     (1 + store->column_count - store->parameter_count) * sizeof *values);
    if (values)
        store->values = values;
    return values != NULL;
}

static bool read_row(struct reader *reader)
{
    struct store *store = reader->store;
    if (!reader->records.lines->has_newline)
        return FAIL_ROW(reader, "the last line has no end, so the file may be cut short; " REMEDY);
    if (!make_room(store))
        return FAIL_MEMORY(reader->err);
    double *values = row_values(store, store->row_count++);
    for (size_t i = store->parameter_count; i < store->column_count; i++)
        if (!read_value(reader, i, &values[1 + i - store->parameter_count]))
            return false;
    if (!reader->kind->place(reader, &values[1]))
        return false;
    values[0] = (double)reader->point;
    struct point point = study_point(store->study, reader->point);
    for (size_t i = 0; i < store->parameter_count; i++)
        if (!check_parameter(reader, &point, i))
            return false;
    return true;
}

static bool read_rows(struct reader *reader)
{
    while (csv_records_next(&reader->records, reader->err)) {
        if (!reader->records.cell_count)
            return reader->kind->place(reader, NULL);
        if (!read_row(reader))
            return false;
    }
    return false;
}

static bool read_file(struct reader *reader, const char *folder)
{
    struct line_reader lines;
    const char *path = path_join(&reader->store->arena, folder, reader->kind->file);
    if (!path)
        return FAIL_MEMORY(reader->err);
    if (!line_reader_open(&lines, path, reader->err))
        return false;
    reader->records = (struct csv_records){.lines = &lines, .at = {path, 1}};
    bool ok = read_heading(reader) && read_rows(reader);
    csv_records_release(&reader->records);
    line_reader_close(&lines);
    return ok;
}

/* Returns the store behind *table, or NULL. */
static const struct store *read_table(const struct table_kind *kind, const struct study *study,
                                      const char *folder, const struct store *results,
                                      struct table **table, struct error *err)
{
    struct store *store = calloc(1, sizeof *store);
    if (!store) {
        (void)FAIL_MEMORY(err);
        return NULL;
    }
    store->study = study;
    struct reader reader = {.kind = kind, .store = store, .results = results, .err = err};
    if (!read_file(&reader, folder)) {
        store_destroy(store);
        return NULL;
    }
    *table = table_create_view(reader.names, store->column_count, store->row_count,
                               (struct row_source){store_read, store_destroy, store});
    return *table || FAIL_MEMORY(err) ? store : NULL;
}

bool stored_tables_read(const struct study *study, const char *folder, struct stored_tables *tables,
                        struct error *err)
{
    char timeline[PATH_MAX];
    snprintf(timeline, sizeof timeline, "%s/" TIMELINE_FILE, folder);
    *tables = (struct stored_tables){0};
    const struct store *results =
        read_table(&results_kind, study, folder, NULL, &tables->results, err);
    return results &&
           read_table(&replicates_kind, study, folder, results, &tables->replicates, err) &&
           (access(timeline, F_OK) != 0 ||
            read_table(&timeline_kind, study, folder, results, &tables->timeline, err));
}

void stored_tables_release(struct stored_tables *tables)
{
    table_destroy(tables->results);
    table_destroy(tables->replicates);
    table_destroy(tables->timeline);
    *tables = (struct stored_tables){0};
}
