/* Tells a design that keeps time how fast its point's system is running. */
#pragma once

#include "src/study/point.h"
#include "src/sweep/block.h"

struct pace {
    struct system_config system;
    struct cache_design design;
    struct window recent; /* Since the last reading. */
    double requests_before;
};

struct pace pace_start(const struct point *point);

/* The seconds for each of its requests, without stalls. */
double pace_of_window(const struct pace *pace, struct window window);

/* The seconds for each request of a span, were they all to miss: the speed of an empty cache. */
double pace_when_cold(const struct pace *pace, const struct span *span);

/* Takes in what a span did. Returns whether there is a new reading, which leaves out stalls. */
bool pace_update(struct pace *pace, const struct span *span, const struct counts *counts,
                 double *seconds_per_request);
