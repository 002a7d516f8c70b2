/* What `run` and `merge` do with their results. */
#pragma once

#include "src/cli/derive.h"
#include "src/sweep/results.h"

bool is_same_file(const char *first, const char *second);

/* The tables, and study.yaml unless its text is NULL. */
bool save_results(const char *folder, const char *study_text, const struct study *study,
                  const struct results *results, struct error *err);

/* The warnings, then "VERB 12 points in 3 s" and the table's place. */
void print_summary(const char *verb, double seconds, const char *folder,
                   const struct results *results);
