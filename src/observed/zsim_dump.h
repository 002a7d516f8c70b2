/* One dump of a zsim.out as a tree. */
#pragma once

#include "src/observed/reading.h"

enum { ZSIM_MAX_STATS = 4000000, ZSIM_MAX_DEPTH = 16 };

struct zsim_stat {
    const char *name;
    double value; /* UNKNOWN for a group. */
    size_t line;
    struct zsim_stat *first, *next; /* Its first part, and the next part of its group. */
};

/* Reads up to the next dump's closing line. *root is NULL at the end of the file. */
bool zsim_dump_read(struct reading *reading, struct arena *arena, const struct zsim_stat **root);

/* NULL and UNKNOWN if the group has no such part. */
const struct zsim_stat *zsim_part(const struct zsim_stat *group, const char *name);
double zsim_value(const struct zsim_stat *group, const char *name);
