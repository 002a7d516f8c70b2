/* What a table of results answers: further tables, and findings in words. docs/answers.md gives
 * the columns. It needs the tables alone, so it works on a stored result folder too. */
#pragma once

#include "src/answers/settings.h"

enum answer_table {
    ANSWER_COMPARISONS,
    ANSWER_MEANS,
    ANSWER_PARETO,
    ANSWER_SENSITIVITY,
    ANSWER_TABLES
};

/* "comparisons.csv", "means.csv", "pareto.csv" and "sensitivity.csv". */
extern const char *const answer_file_names[ANSWER_TABLES];

/* In the `workload` column of a row about the mean over workloads. */
#define MEAN_WORKLOAD "(mean)"

/* Printable plain text, which may hold a user's names. */
struct finding {
    const char *label; /* "Best design" */
    const char *text;  /* Whole sentences. */
    bool is_warning;
    bool is_detail; /* Left out of a short summary, such as the terminal's. */
};

struct answers {
    struct table *tables[ANSWER_TABLES]; /* NULL where the study gives no such answer. */
    struct finding *findings;
    size_t finding_count;
    struct arena arena;
};

/* `replicates` may be NULL; then there are no paired intervals. Both tables must outlive the
 * answers. Returns NULL and fills *err on failure. */
struct answers *answers_create(const struct answer_settings *settings, const struct table *results,
                               const struct table *replicates, struct error *err);
void answers_destroy(struct answers *answers);
