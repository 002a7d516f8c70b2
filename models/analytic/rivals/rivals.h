/* The designs without counters. Each function follows one from cold, and sets the misses, fills,
 * evictions and the lines of footprints. Those that return bool give false when out of memory. */
#pragma once

#include "models/analytic/course.h"
#include "models/analytic/demand.h"

/* A cache that takes a missing page into an empty way, or else in place of another. */
struct replacement {
    uint64_t sets, ways;
    bool is_fifo;       /* With one set. Otherwise the least recently used page goes. */
    double fill_chance; /* Of each miss in a full set... */
    double open_share;  /* ...for that share of the visits. The others are refused throughout. */
};

bool replacement_course(const struct replacement *cache, const struct demand *demand,
                        double horizon_requests, struct course *course);

/* Its two methods. The second is for a measured demand and a fill on every miss; it also sets the
 * reads, writes and instructions, which change with time. */
bool course_from_classes(const struct replacement *cache, const struct demand *demand,
                         double horizon_requests, struct course *course);
void course_from_reuse(const struct replacement *cache, const struct demand *demand,
                       struct course *course);

bool static_course(double frames, const struct demand *demand, double measured_requests,
                   struct course *course);

/* Counts the epochs too. */
bool hma_course(double frames, double epoch_requests, const struct demand *demand,
                double horizon_requests, struct course *course);

static inline void course_start(struct course *course)
{
    course->knot_count = 1;
    course->requests[0] = 0;
    course->since_start[0] = (struct counts){0};
}

/* Adds what happens from the last knot to a later one. */
static inline void course_extend(struct course *course, double requests, const struct counts *more)
{
    size_t knot = course->knot_count++;
    course->requests[knot] = requests;
    course->since_start[knot] = course->since_start[knot - 1];
    counts_add(&course->since_start[knot], more, 1);
}
