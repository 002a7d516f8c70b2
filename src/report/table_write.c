/* The formats of a table. Each writes a row at a time, and stops at the first failed write. */
#include "src/report/table.h"

#include "models/base/common.h"
#include "src/report/json.h"
#include "src/report/output_file.h"
#include "src/report/text.h"

#include <stdlib.h>
#include <string.h>

const char *const table_format_names[] = {"table", "csv", "json", NULL};

enum { TERMINAL_DIGITS = 4, COLUMN_GAP = 2 };

static const char *cell_text(struct cell cell, int digits, struct short_text *room)
{
    switch (cell.kind) {
    case CELL_NUMBER:
        *room = number_text(cell.number, digits);
        return room->text;
    case CELL_TEXT:
        return cell.text;
    case CELL_FLAG:
        return cell.flag ? "true" : "false";
    default:
        return "";
    }
}

static void read_names(const struct table *table, struct cell *cells)
{
    for (size_t column = 0; column < table_column_count(table); column++)
        cells[column] = text_cell(table_column_name(table, column));
}

struct column_layout {
    size_t width;
    bool has_numbers;
};

static void widen_columns(struct column_layout *layouts, const struct cell *cells, size_t count)
{
    for (size_t column = 0; column < count; column++) {
        struct short_text room;
        size_t width = text_length(cell_text(cells[column], TERMINAL_DIGITS, &room));
        layouts[column].width = MAX(layouts[column].width, width);
    }
}

static void write_aligned_row(const struct column_layout *layouts, const struct cell *cells,
                              size_t count, FILE *stream)
{
    size_t spaces = 0; /* Owed, so that no line ends in them. */
    for (size_t column = 0; column < count; column++) {
        struct short_text room;
        const char *text = cell_text(cells[column], TERMINAL_DIGITS, &room);
        size_t padding = layouts[column].width - text_length(text);
        size_t before = layouts[column].has_numbers ? padding : 0;
        spaces += before;
        if (*text) {
            fprintf(stream, "%*s", (int)spaces, "");
            write_printable(text, stream);
            spaces = 0;
        }
        spaces += padding - before + COLUMN_GAP;
    }
    fputc('\n', stream);
}

static bool write_aligned(const struct table *table, struct cell *cells, FILE *stream)
{
    size_t count = table_column_count(table);
    struct column_layout *layouts = calloc(count, sizeof *layouts);
    if (!layouts)
        return false;
    for (size_t row = 0; row < table_row_count(table); row++) {
        table_read_row(table, row, cells);
        widen_columns(layouts, cells, count);
        for (size_t column = 0; column < count; column++)
            layouts[column].has_numbers |= cells[column].kind == CELL_NUMBER;
    }
    read_names(table, cells);
    widen_columns(layouts, cells, count);
    write_aligned_row(layouts, cells, count, stream);
    for (size_t row = 0; row < table_row_count(table) && !ferror(stream); row++) {
        table_read_row(table, row, cells);
        write_aligned_row(layouts, cells, count, stream);
    }
    free(layouts);
    return true;
}

/* RFC 4180. An apostrophe keeps a spreadsheet from reading text as a formula; text that starts
 * with one gets another, so that a reader can always take the first away. A lone "-" is safe. */
static void write_csv_text(const char *text, FILE *stream)
{
    bool guarded = *text && strchr("=+-@\t\r'", *text) && strcmp(text, "-") != 0;
    bool quoted = strpbrk(text, ",;\"\t\r\n") != NULL;
    if (quoted)
        putc_unlocked('"', stream);
    if (guarded)
        putc_unlocked('\'', stream);
    for (; *text; text++) {
        if (*text == '"')
            putc_unlocked('"', stream);
        putc_unlocked(*text, stream);
    }
    if (quoted)
        putc_unlocked('"', stream);
}

/* Most numbers repeat the one above them, and printing them is most of the time. */
struct last_number {
    uint64_t bits;
    struct short_text text; /* Empty before the first. */
};

static const char *csv_cell_text(struct cell cell, struct last_number *last)
{
    if (cell.kind != CELL_NUMBER)
        return cell_text(cell, FULL_DIGITS, NULL);
    uint64_t bits;
    memcpy(&bits, &cell.number, sizeof bits);
    if (bits != last->bits || !*last->text.text)
        *last = (struct last_number){bits, number_text(cell.number, FULL_DIGITS)};
    return last->text.text;
}

static void write_csv_row(const struct cell *cells, struct last_number *above, size_t count,
                          FILE *stream)
{
    for (size_t column = 0; column < count; column++) {
        if (cells[column].kind == CELL_TEXT)
            write_csv_text(cells[column].text, stream);
        else
            for (const char *at = csv_cell_text(cells[column], &above[column]); *at; at++)
                putc_unlocked(*at, stream);
        putc_unlocked(column + 1 < count ? ',' : '\n', stream);
    }
}

static bool write_csv(const struct table *table, struct cell *cells, FILE *stream)
{
    struct last_number *above = calloc(table_column_count(table), sizeof *above);
    if (!above)
        return false;
    read_names(table, cells);
    write_csv_row(cells, above, table_column_count(table), stream);
    for (size_t row = 0; row < table_row_count(table) && !ferror(stream); row++) {
        table_read_row(table, row, cells);
        write_csv_row(cells, above, table_column_count(table), stream);
    }
    free(above);
    return true;
}

/* JSON holds only UTF-8, and a file's name need not be that. */
static json_t *json_from_text(const char *text)
{
    char *valid = strdup(text);
    if (!valid)
        return NULL;
    for (char *at = valid; *at; at += utf8_bytes(at))
        if (!utf8_bytes(at))
            *at = '?';
    json_t *string = json_string(valid);
    free(valid);
    return string;
}

json_t *json_from_cell(struct cell cell)
{
    switch (cell.kind) {
    case CELL_NUMBER:
        if (cell.number == rint(cell.number) && fabs(cell.number) < 0x1p63)
            return json_integer((json_int_t)cell.number);
        return json_real(cell.number);
    case CELL_TEXT:
        return json_from_text(cell.text);
    case CELL_FLAG:
        return json_boolean(cell.flag);
    default:
        return json_null();
    }
}

static bool write_json_row(const struct table *table, const struct cell *cells, FILE *stream)
{
    json_t *object = json_object();
    bool built = object != NULL;
    for (size_t column = 0; built && column < table_column_count(table); column++)
        built = json_object_set_new(object, table_column_name(table, column),
                                    json_from_cell(cells[column])) == 0;
    built = built && json_dumpf(object, stream, JSON_REAL_PRECISION(FULL_DIGITS)) == 0;
    json_decref(object);
    return built;
}

static bool write_json(const struct table *table, struct cell *cells, FILE *stream)
{
    fputc('[', stream);
    for (size_t row = 0; row < table_row_count(table); row++) {
        table_read_row(table, row, cells);
        fputs(row ? ",\n  " : "\n  ", stream);
        if (!write_json_row(table, cells, stream))
            return false;
    }
    fputs("\n]\n", stream);
    return true;
}

bool table_write(const struct table *table, enum table_format format, FILE *stream,
                 const char *destination, struct error *err)
{
    static bool (*const writers[])(const struct table *, struct cell *, FILE *) = {
        [FORMAT_TABLE] = write_aligned, [FORMAT_CSV] = write_csv, [FORMAT_JSON] = write_json};
    struct cell *cells = calloc(table_column_count(table), sizeof *cells);
    bool finished = cells && writers[format](table, cells, stream);
    free(cells);
    if (fflush(stream) != 0 || ferror(stream))
        return output_failed(destination, err);
    return finished || FAIL_MEMORY(err);
}

bool table_save_csv(const struct table *table, const char *path, struct error *err)
{
    struct output_file file;
    if (!output_open(&file, path, err))
        return false;
    if (table_write(table, FORMAT_CSV, file.stream, path, err))
        return output_commit(&file, err);
    output_discard(&file);
    return false;
}
