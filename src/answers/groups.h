/* The rows of a grid that agree on some of its dimensions. */
#pragma once

#include "src/report/grid.h"

struct keys {
    const struct dimension **of;
    size_t count;
};

struct group {
    size_t *rows;
    size_t count;
    size_t example; /* A row with the group's own value of every key. */
};

struct groups {
    struct group *of;
    size_t count;
};

/* Each yields false when out of memory. A NULL dimension is not added. */
bool keys_add(struct arena *arena, struct keys *keys, const struct dimension *dimension);
bool keys_have(struct keys keys, const struct dimension *dimension);

/* Groups come in the order of their levels, and their rows in the table's. Rows for which
 * `left_out` (which may be NULL) is set are in none. */
bool groups_find(struct arena *arena, const struct grid *grid, struct keys keys,
                 const bool *left_out, struct groups *groups);

/* A row that ignores a key stands for each of its values, so it joins every group that it fits:
 * `nocache` is a rival on each in-package memory. */
bool groups_share(struct arena *arena, struct keys keys, struct groups *groups);
