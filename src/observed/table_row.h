/* One run of the table that any simulator can write, whether it came as CSV or as YAML. */
#pragma once

#include "src/observed/reading.h"

enum { TABLE_FORMAT_VERSION = 1 };

struct table_cell {
    const char *key, *text; /* An empty text is a figure that is not known. */
    struct origin at;
};

struct table_row {
    const struct table_cell *cells;
    size_t count;
    struct origin at;
};

/* Whether the format has this key. */
bool run_table_knows_key(const char *key);

/* Appends the row's run, unless its `status` says that it has none: *skipped counts those. */
bool run_table_add_row(struct reading *reading, const struct table_row *row, size_t *skipped);

/* After the last row. Fails if there was no run. */
bool run_table_finish(struct reading *reading, size_t skipped);
