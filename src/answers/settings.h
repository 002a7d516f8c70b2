/* A study's `answers:` map. */
#pragma once

#include "models/system/metrics.h"
#include "src/report/table.h"
#include "src/study/study.h"

enum { MAX_PARETO_METRICS = 6, MAX_BASELINE_KEYS = 32 };

/* A column of results, and which way is better. */
struct objective {
    const char *name;
    bool is_maximized;
};

struct answer_settings {
    struct objective goal;
    struct objective pareto[MAX_PARETO_METRICS];
    size_t pareto_count;
    /* How the baseline differs from the default design. */
    struct baseline_value {
        const char *key;
        struct cell value;
    } baseline[MAX_BASELINE_KEYS];
    size_t baseline_count;
};

/* Call it before the sweep, to refuse bad settings early. Texts last as long as the study. */
bool answer_settings_read(const struct study *study, struct answer_settings *settings,
                          struct error *err);

/* How tables hold a value that a user wrote. False if it is no value of that kind. */
bool cell_parse(const struct param_spec *spec, const char *text, struct origin at,
                struct cell *cell, struct error *err);

/* NULL if results have no such column of numbers. */
const struct metric_spec *result_column_find(const char *name);
