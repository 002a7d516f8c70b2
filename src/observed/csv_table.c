/* A table of runs as CSV, which results.csv is too. */
#include "src/formats/csv_records.h"
#include "src/observed/table_row.h"

#include <ctype.h>

static bool read_heading(struct reading *reading, const struct csv_records *records,
                         struct table_cell *cells)
{
    bool knows_any = false;
    for (size_t i = 0; i < records->cell_count; i++) {
        char *key = text_trim(records->cells[i]);
        for (char *at = key; *at; at++)
            *at = (char)(*at == ' ' ? '_' : tolower((unsigned char)*at));
        cells[i].key = reading_text(reading, "%s", key);
        if (!run_table_knows_key(key))
            continue;
        knows_any = true;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (is_same(cells[earlier].key, key))
                return FAIL_INPUT(reading->err, records->at, "two columns are named %s; remove one",
                                  key);
    }
    return knows_any || FAIL_INPUT(reading->err, records->at,
                                   "this is not a zsim.out, a gem5 stats.txt, or a table whose "
                                   "first line names columns such as instructions and off_bytes; "
                                   "docs/check-inputs.md describes them");
}

static bool read_rows(struct reading *reading, struct csv_records *records)
{
    if (!csv_records_next(records, reading->err))
        return false;
    struct table_cell *cells = arena_array(reading->arena, records->cell_count + 1, sizeof *cells);
    if (!cells)
        return FAIL_MEMORY(reading->err);
    if (!records->cell_count)
        return run_table_finish(reading, 0);
    if (!read_heading(reading, records, cells))
        return false;
    size_t skipped = 0;
    while (csv_records_next(records, reading->err)) {
        if (!records->cell_count)
            return run_table_finish(reading, skipped);
        struct table_row row = {cells, records->cell_count, reading_at(reading, records->at.line)};
        for (size_t i = 0; i < row.count; i++)
            cells[i] = (struct table_cell){cells[i].key, text_trim(records->cells[i]), row.at};
        size_t runs = reading->observed->run_count;
        if (!run_table_add_row(reading, &row, &skipped))
            return false;
        if (!reading->lines.has_newline && reading->observed->run_count > runs)
            run_remark(reading, &reading->observed->runs[runs], REMARK_READING, row.at, NULL,
                       "the last line has no end: if the file is cut, so is its last value");
    }
    return false;
}

bool csv_table_read(struct reading *reading)
{
    struct csv_records records = {.lines = &reading->lines};
    bool ok = read_rows(reading, &records);
    csv_records_release(&records);
    return ok;
}
