#include "src/formats/csv_records.h"

#include <stdlib.h>

/* Where the scan of a record stands. */
struct cursor {
    const char *from;
    char *to;
};

static bool put(struct csv_records *records, struct cursor *cursor, char byte, struct error *err)
{
    if (cursor->to == records->text + CSV_MAX_RECORD_BYTES)
        return FAIL_INPUT(err, records->at,
                          "the row is longer than %d KiB; check for a quote that is not closed",
                          CSV_MAX_RECORD_BYTES / (int)KIB);
    *cursor->to++ = byte;
    return true;
}

static void skip_blanks(const struct csv_records *records, struct cursor *cursor)
{
    while (*cursor->from == ' ' || (*cursor->from == '\t' && records->separator != '\t'))
        cursor->from++;
}

static bool read_quoted(struct csv_records *records, struct cursor *cursor, struct error *err)
{
    for (cursor->from++; cursor->from[0] != '"' || cursor->from[1] == '"';) {
        char byte = *cursor->from;
        if (byte) {
            cursor->from += byte == '"' ? 2 : 1;
        } else {
            if (!line_reader_next(records->lines, err))
                return false;
            if (!(cursor->from = records->lines->text))
                return FAIL_INPUT(err, records->at,
                                  "a quote is not closed; check whether the file is cut short");
            byte = '\n';
        }
        if (!put(records, cursor, byte, err))
            return false;
    }
    cursor->from++;
    skip_blanks(records, cursor);
    return !*cursor->from || *cursor->from == records->separator ||
           FAIL_INPUT(err, records->at,
                      "text follows a closing quote; write a quote inside a cell as two");
}

static bool read_cell(struct csv_records *records, struct cursor *cursor, struct error *err)
{
    if (records->cell_count == CSV_MAX_COLUMNS)
        return FAIL_INPUT(err, records->at, "the row has more than %d cells; leave some out",
                          CSV_MAX_COLUMNS);
    char *cell = cursor->to;
    skip_blanks(records, cursor);
    bool is_quoted = *cursor->from == '"';
    if (is_quoted && !read_quoted(records, cursor, err))
        return false;
    while (*cursor->from && *cursor->from != records->separator)
        if (!put(records, cursor, *cursor->from++, err))
            return false;
    if (!put(records, cursor, '\0', err))
        return false;
    for (char *end = cursor->to - 1;
         !is_quoted && end > cell && (end[-1] == ' ' || end[-1] == '\t');)
        *--end = '\0';
    records->cells[records->cell_count++] = cell + (*cell == '\'');
    return true;
}

static bool read_record(struct csv_records *records, struct error *err)
{
    struct cursor cursor = {records->lines->text, records->text};
    records->at = line_reader_origin(records->lines);
    do {
        if (!read_cell(records, &cursor, err))
            return false;
    } while (*cursor.from++);
    if (!records->column_count)
        records->column_count = records->cell_count;
    return records->cell_count == records->column_count ||
           FAIL_INPUT(err, records->at, "the row has %zu cells, but the heading has %zu; %s",
                      records->cell_count, records->column_count,
                      records->cell_count < records->column_count
                          ? "check whether the file is cut short"
                          : "quote a text with a separator in it, and write numbers as 1234.5");
}

bool csv_records_next(struct csv_records *records, struct error *err)
{
    if (!records->text)
        records->text = malloc(CSV_MAX_RECORD_BYTES);
    if (!records->cells)
        records->cells = calloc(CSV_MAX_COLUMNS, sizeof *records->cells);
    if (!records->text || !records->cells)
        return FAIL_MEMORY(err);
    records->cell_count = 0;
    while (line_reader_next(records->lines, err)) {
        const char *line = records->lines->text;
        if (!line)
            return true;
        if (!line[strspn(line, " \t,;")] || (*line == '#' && !records->separator))
            continue;
        if (!records->separator) {
            const char *first = strpbrk(line, ",;");
            records->separator = *(first ? first : "\t");
        }
        return read_record(records, err);
    }
    return false;
}

void csv_records_release(struct csv_records *records)
{
    free(records->text);
    free(records->cells);
    *records = (struct csv_records){0};
}
