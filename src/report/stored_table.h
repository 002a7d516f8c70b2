/* The tables of a result folder, read back and held against the study that gave them. */
#pragma once

#include "src/report/table.h"
#include "src/study/study.h"

#define RESULTS_FILE "results.csv"
#define REPLICATES_FILE "replicates.csv"
#define TIMELINE_FILE "timeline.csv"

struct stored_tables {
    struct table *results, *replicates;
    struct table *timeline; /* NULL if the folder has none. */
};

/* Parameters come exactly as the study has them, once the files are seen to agree. The study must
 * outlive the tables. Release them whether or not it succeeds. */
bool stored_tables_read(const struct study *study, const char *folder, struct stored_tables *tables,
                        struct error *err);

void stored_tables_release(struct stored_tables *tables);
