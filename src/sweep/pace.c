#include "src/sweep/pace.h"

#include <math.h>

/* Often enough to follow phases, and seldom enough that solving the system costs little. */
enum { READING_REQUESTS = 1 << 16 };

struct pace pace_start(const struct point *point)
{
    return (struct pace){.system = point->system, .design = point->cache};
}

double pace_of_window(const struct pace *pace, struct window window)
{
    double *count = window.counts.of;
    count[COUNT_FILLS] = count[COUNT_DIRTY_EVICTIONS] = count[COUNT_EPOCHS] = 0;
    return system_window_seconds(&pace->system, &pace->design, &window) /
           counts_requests(&window.counts);
}

double pace_when_cold(const struct pace *pace, const struct span *span)
{
    struct window window = {.locality = span->locality};
    double *count = window.counts.of;
    count[COUNT_INSTRUCTIONS] = span->whole.instructions;
    count[COUNT_READS] = count[COUNT_READ_MISSES] = (double)span->whole.reads;
    count[COUNT_WRITES] = count[COUNT_WRITE_MISSES] = (double)span->whole.writes;
    return pace_of_window(pace, window);
}

bool pace_update(struct pace *pace, const struct span *span, const struct counts *counts,
                 double *seconds_per_request)
{
    counts_add(&pace->recent.counts, counts, 1);
    locality_add(&pace->recent.locality, &span->locality);
    double requests = counts_requests(&pace->recent.counts);
    if (requests < fmin(pace->requests_before, READING_REQUESTS))
        return false;
    *seconds_per_request = pace_of_window(pace, pace->recent);
    pace->requests_before += requests;
    pace->recent = (struct window){0};
    return true;
}
