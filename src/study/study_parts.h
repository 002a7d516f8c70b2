/* The inside of a study. For src/study only. */
#pragma once

#include "src/study/sampler.h"

struct study {
    struct arena arena; /* Holds all the rest. */
    const char *name;
    const struct yaml_node *figures, *search, *answers;
    const struct yaml_node *recorded_inputs; /* `inputs:` of a resolved study, or NULL. */
    struct layer defaults;
    struct layers layers;
    struct point_grid grid;
    struct sampler sampler; /* Has the points, if it has groups. */
    struct column_set columns;
    struct reading_log *log;
    struct subset {
        const struct study *whole; /* NULL unless this is a subset. */
        size_t count;
        const size_t *indices;
        const struct point *points; /* In place of the indices. */
    } subset;
};
