/* A design's expected counts as a run goes on, from an empty cache. */
#pragma once

#include "models/cache/counts.h"

#include <stddef.h>

enum { COURSE_MAX_KNOTS = 96 };

struct course {
    size_t knot_count;
    double requests[COURSE_MAX_KNOTS]; /* Rising, from 0. */
    struct counts since_start[COURSE_MAX_KNOTS];
};
