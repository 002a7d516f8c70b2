/* The state of as many typical sets as there are lanes. */
#pragma once

#include "models/analytic/banshee/lanes.h"
#include "models/analytic/banshee/problem.h"

struct group {
    lanes pages, page_rate, real_pages, weight; /* As in struct set_group. */
    lanes write_share, first_request;
    lanes visit_requests, visit_variation, gap_variation, writing_share;

    /* Shares of the pages, when a visit starts. Those that are neither resident nor contending are
     * outsiders, whose counts keep being lost. */
    lanes resident, dirty;
    lanes contending; /* Among the candidates, with all the count that it has earned. */
    lanes untracked;  /* In no slot at all. */
    lanes occupancy;  /* Resident, at any time. */
    /* At the last step, that the count was too low to enter, and too high to leave. */
    lanes was_below, was_above;
};

struct bundle {
    struct group *groups;
    size_t group_count;
    lanes pages;
    lanes first_fills, full_requests; /* Of the empty ways, and when they run out. */
    lanes memory;                     /* The sampled requests that the counts still stand for. */
    lanes bar;                        /* The cube root of the coldest way's count. */
    lanes admission;                  /* That a sample wins the slot that it tries for. */
    lanes replacements;               /* So far. */
};
