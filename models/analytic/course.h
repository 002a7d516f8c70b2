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

/* The counts since the start. They follow a monotone cubic between the knots, of which there must
 * be two, and the last interval's rates beyond them. */
struct counts course_at(const struct course *course, double requests);

struct counts course_between(const struct course *course, double from_requests, double to_requests);

/* The requests after which the miss rate stays within `distance` of its mean over the second half
 * of the first `final_requests`. At most those. */
double course_settling_requests(const struct course *course, double final_requests,
                                double distance);
