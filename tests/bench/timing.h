/* Times whole programs, in a scratch folder. Any failure ends the benchmark. */
#pragma once

#include <jansson.h>

#define LAST_OUTPUT "stdout" /* The file with what the last program printed. */

struct timing {
    double wall_seconds, cpu_seconds, peak_mib;
};

/* Makes and enters a folder under $TMPDIR, which is removed at exit. */
void enter_scratch_folder(void);

/* Runs `program` with the formatted words, split at spaces, and keeps the quickest of `repeats`. */
__attribute__((format(printf, 3, 4))) struct timing timed(int repeats, const char *program,
                                                          const char *format, ...);

/* The wall time of two copies of the last program at once: what this machine gives two cores. */
double last_in_pair_seconds(int repeats);

/* What the last program printed, as JSON. The caller releases it. */
json_t *last_rows(void);

double row_number(const json_t *rows, size_t row, const char *column);
