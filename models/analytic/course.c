#include "models/analytic/course.h"

#include "models/base/common.h"

#include <math.h>

static double width_of(const struct course *course, size_t interval)
{
    return course->requests[interval + 1] - course->requests[interval];
}

static double mean_rate(const struct course *course, size_t interval, int kind)
{
    const struct counts *ends = &course->since_start[interval];
    return (ends[1].of[kind] - ends[0].of[kind]) / width_of(course, interval);
}

/* The slope of the parabola through three knots, limited so that no count falls (Steffen, Astronomy
 * and Astrophysics 239, 1990). GSL's version would need a table for each count of each design. */
static double rate_at_knot(const struct course *course, size_t knot, int kind)
{
    if (knot == 0 || knot + 1 == course->knot_count)
        return mean_rate(course, knot ? knot - 1 : 0, kind);
    double before = mean_rate(course, knot - 1, kind), after = mean_rate(course, knot, kind);
    if (before <= 0 || after <= 0)
        return 0;
    double left = width_of(course, knot - 1), right = width_of(course, knot);
    double parabola = (before * right + after * left) / (left + right);
    return MIN(parabola, 2 * MIN(before, after));
}

/* The last that starts at or before the position. */
static size_t interval_at(const struct course *course, double requests)
{
    size_t low = 0, high = course->knot_count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(course->requests[middle] <= requests ? &low : &high) = middle;
    }
    return low;
}

struct counts course_at(const struct course *course, double requests)
{
    size_t interval = interval_at(course, requests);
    double along = requests - course->requests[interval];
    double share = along / width_of(course, interval);
    struct counts counts = course->since_start[interval];
    for (int kind = 0; kind < COUNT_KINDS; kind++) {
        double rate = mean_rate(course, interval, kind);
        if (rate > 0 && share < 1)
            rate += (1 - share) * ((1 - share) * (rate_at_knot(course, interval, kind) - rate) -
                                   share * (rate_at_knot(course, interval + 1, kind) - rate));
        counts.of[kind] += along * rate;
    }
    return counts;
}

struct counts course_between(const struct course *course, double from_requests, double to_requests)
{
    struct counts counts = course_at(course, to_requests), start = course_at(course, from_requests);
    counts_add(&counts, &start, -1);
    for (int kind = 0; kind < COUNT_KINDS; kind++)
        counts.of[kind] = MAX(counts.of[kind], 0); /* Against rounding. */
    return counts;
}

static double miss_rate_at_knot(const struct course *course, size_t knot)
{
    return rate_at_knot(course, knot, COUNT_READ_MISSES) +
           rate_at_knot(course, knot, COUNT_WRITE_MISSES);
}

/* Where the miss rate, a parabola within an interval, comes within the distance of the final one.
 */
static double arrival_in(const struct course *course, size_t interval, double final_rate,
                         double distance)
{
    enum { HALVINGS = 20 };
    double first = miss_rate_at_knot(course, interval),
           last = miss_rate_at_knot(course, interval + 1);
    double mean = mean_rate(course, interval, COUNT_READ_MISSES) +
                  mean_rate(course, interval, COUNT_WRITE_MISSES);
    double outside = 0, inside = 1;
    for (int halving = 0; halving < HALVINGS; halving++) {
        double share = (outside + inside) / 2;
        double rate = mean + (first - mean) * (1 - share) * (1 - 3 * share) +
                      (last - mean) * share * (3 * share - 2);
        *(fabs(rate - final_rate) > distance ? &outside : &inside) = share;
    }
    return course->requests[interval] + inside * width_of(course, interval);
}

double course_settling_requests(const struct course *course, double final_requests, double distance)
{
    struct counts last_half = course_between(course, final_requests / 2, final_requests);
    double final_rate = counts_misses(&last_half) / (final_requests / 2);
    for (size_t knot = interval_at(course, final_requests / 2) + 1; knot-- > 0;)
        if (fabs(miss_rate_at_knot(course, knot) - final_rate) > distance)
            return fmin(arrival_in(course, knot, final_rate, distance), final_requests);
    return 0;
}
