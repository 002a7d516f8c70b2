/* The columns that describe a study's points. For src/study only. */
#pragma once

#include "src/study/point_grid.h"
#include "src/study/sequence.h"
#include "src/study/study.h"

/* A program's place in its mix, and that mix's place if it is a program too. */
struct program_place {
    const struct program_place *outer;
    size_t index;
};

struct column {
    struct study_column described;
    const struct program_place *program; /* NULL for a parameter of the point itself. */
};

struct column_set {
    struct column *items;
    size_t count;
};

bool columns_build(struct loader *loader, const struct layers *layers,
                   const struct point_grid *grid, const struct sequence *sequence,
                   struct column_set *columns);

struct param_value column_value(const struct column *column, const struct point *point);
