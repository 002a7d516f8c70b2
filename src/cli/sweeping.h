/* What the commands that sweep a study share. */
#pragma once

#include "src/cli/command.h"
#include "src/sweep/sweep.h"

#define MACHINE_OPTIONS                                                                            \
    {"jobs", 'j', "N", "threads (default: one for each processor)"},                               \
        {"memory", 0, "SIZE", "memory to stay within (default: half of the machine's)"},           \
    {                                                                                              \
        "vector", 0, "UNIT", "portable, avx2 or avx512 (default: the best here)"                   \
    }

#define SWEEP_OPTIONS                                                                              \
    MACHINE_OPTIONS,                                                                               \
    {                                                                                              \
        "dry-run", 0, NULL, "give the points and the likely time and memory, and stop"             \
    }

/* Loads "[STUDY] [KEY=VALUE...]". NULL on failure. */
struct study *study_from_words(const struct arguments *arguments, struct error *err);

bool sweep_options_read(const struct arguments *arguments, struct sweep_options *options,
                        struct error *err);

bool print_estimate(const struct study *study, const struct sweep_options *options,
                    enum table_format format, struct error *err);

/* Shows progress meanwhile, then says how files were read, and sets *seconds. NULL on failure. */
struct results *sweep_with_progress(struct study *study, struct sweep_options options,
                                    double *seconds, struct error *err);

/* Says once, on standard error, how many points are impossible or carry each warning. */
void print_warnings(const struct results *results);

/* A line on how far apart the engines are, if the study has both. */
void print_gaps(const struct results *results, FILE *stream);

/* The whole table as CSV or JSON, or what fits a terminal. */
bool print_results(const struct table *results, enum table_format format, struct error *err);
