/* Checks the columns that a figure names against its study. */
#pragma once

#include "src/study/study.h"

struct figure_reader {
    struct arena *arena;
    const struct study *study;
    const char **columns, **axes; /* NULL ends each list of names. */
    const char *metrics[METRICS + 1];
    struct error *err;
};

size_t figure_find_name(const char *const *names, const char *name);
bool figure_has_name(const char *const *names, const char *name);
bool figure_list_names(struct figure_reader *reader);
bool figure_check_column(const struct figure_reader *reader, const char *key, struct origin at);
bool figure_check_metric(const struct figure_reader *reader, const char *name, struct origin at);
bool figure_check_result(const struct figure_reader *reader, const char *name, struct origin at);
bool figure_check_objective(const struct figure_reader *reader, const char *name, struct origin at);
bool figure_check_number(const struct figure_reader *reader, const char *key, struct origin at);
bool figure_check_crossed(const struct figure_reader *reader, const char *key, struct origin at);
