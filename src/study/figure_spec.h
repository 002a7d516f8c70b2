/* The figures that a study asks for under `figures:`. Columns are named as in the results table. */
#pragma once

#include "src/study/study.h"

enum figure_type {
    FIGURE_LINE,
    FIGURE_HEATMAP,
    FIGURE_TRAFFIC,
    FIGURE_BARS,
    FIGURE_STACKED,
    FIGURE_SCATTER,
    FIGURE_PARETO,
    FIGURE_SENSITIVITY,
    FIGURE_TIMELINE,
    FIGURE_TYPES
};

/* Indexed by enum figure_type, and ended by NULL. */
extern const char *const figure_type_names[];

enum { MAX_FIGURE_COLUMNS = 6 };

struct column_list {
    const char *keys[MAX_FIGURE_COLUMNS];
    size_t count;
};

/* One entry of `where:`: the figure shows only these values of the axis. */
struct figure_filter {
    const char *key;
    const struct param_value *values;
    size_t value_count;
};

/* The first of each is what a figure gets without the key. */
enum figure_mean { MEAN_IF_USUAL, MEAN_LEFT_OUT, MEAN_ADDED, MEAN_ALONE };
enum figure_size { SIZE_TO_FIT, SIZE_ONE_COLUMN, SIZE_TWO_COLUMNS };
enum figure_memory { SHOW_BOTH_MEMORIES, SHOW_IN_PACKAGE, SHOW_OFF_PACKAGE };

struct figure_spec {
    enum figure_type type;
    const char *name;           /* Any text, or NULL for one made from the columns. */
    const char *title;          /* Or NULL. */
    const char *x;              /* An axis, or NULL. */
    const char *x_column;       /* A scatter's `x`, which may be a result. */
    const char *y;              /* A heat map's second axis. */
    struct column_list metrics; /* A line's `y`, or a heat map's `z`. */
    struct column_list series, panels;
    const struct figure_filter *filters;
    size_t filter_count;
    const struct figure_filter *baseline; /* What bars are divided by, with one value each. */
    size_t baseline_count;
    const char *points; /* A metric on the second axis of bars, or NULL. */
    enum figure_mean mean;
    enum figure_size size;
    enum figure_memory memory;
};

bool column_list_has(const struct column_list *list, const char *key);

/* The entry of `where:` for that key, or NULL. */
const struct figure_filter *figure_filter_for(const struct figure_spec *spec, const char *key);

struct figure_list {
    const struct figure_spec *items;
    size_t count;
    bool wants_timelines; /* The sweep must keep the miss rate over time. */
};

/* Reads and checks the study's `figures:`; the list is empty without any. Call it before the sweep,
 * so that a slip costs no time. The list lives in the arena, and needs the study. */
bool figure_list_read(struct arena *arena, const struct study *study, struct figure_list *figures,
                      struct error *err);
