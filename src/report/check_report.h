/* What `check` found, for a terminal or a script. */
#pragma once

#include "src/check/check.h"
#include "src/report/table.h"

/* The verdict and the likely cause first. `in_full` adds the checks that passed, and every run's
 * figures. */
bool check_write_text(const struct check *check, bool in_full, FILE *stream, struct error *err);

/* A row for each verdict, finding, passed check, unchecked rule and figure. NULL when out of
 * memory. */
struct table *check_table(const struct check *check);

bool check_write_json(const struct check *check, FILE *stream, struct error *err);
