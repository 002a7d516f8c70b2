/* The figures that a study asks for under `figures:`. Columns are named as in the results table. */
#pragma once

#include "src/study/study.h"

enum figure_type { FIGURE_LINE, FIGURE_HEATMAP, FIGURE_TRAFFIC, FIGURE_TYPES };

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

struct figure_spec {
    enum figure_type type;
    const char *name;           /* Any text, or NULL for one made from the columns. */
    const char *title;          /* Or NULL. */
    const char *x;              /* NULL only for traffic. */
    const char *y;              /* A heat map's second axis. */
    struct column_list metrics; /* A line's `y`, or a heat map's `z`. */
    struct column_list series, panels;
    const struct figure_filter *filters;
    size_t filter_count;
};

struct figure_list {
    const struct figure_spec *items;
    size_t count;
    bool wants_timelines; /* The sweep must keep the miss rate over time. */
};

/* Reads and checks the study's `figures:`; the list is empty without any. Call it before the sweep,
 * so that a slip costs no time. The list lives in the arena, and needs the study. */
bool figure_list_read(struct arena *arena, const struct study *study, struct figure_list *figures,
                      struct error *err);
