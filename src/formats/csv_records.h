/* The records of a CSV file (RFC 4180) with a heading. It undoes what src/report/table_write.c does
 * to a text, and also takes semicolons or tabs between the cells, blank rows and `#` lines above
 * the heading. */
#pragma once

#include "src/formats/line_reader.h"

enum { CSV_MAX_COLUMNS = 4096, CSV_MAX_RECORD_BYTES = MAX_LINE_BYTES };

/* Set `lines` and leave the rest zero. The first record is the heading. */
struct csv_records {
    struct line_reader *lines;
    char **cells;      /* They last until the next record. */
    size_t cell_count; /* The heading's, in every record; 0 after the last. */
    struct origin at;
    size_t column_count;
    char separator;
    char *text;
};

bool csv_records_next(struct csv_records *records, struct error *err);
void csv_records_release(struct csv_records *records);
