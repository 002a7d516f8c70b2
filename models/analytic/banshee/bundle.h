/* The state of as many typical sets as there are lanes. Shares are of a group's pages. */
#pragma once

#include "models/analytic/banshee/lanes.h"
#include "models/analytic/banshee/problem.h"

struct group {
    lanes pages, page_rate, weight; /* As in struct set_group. */
    lanes write_share, first_request;
    lanes visit_requests, visit_variation, gap_variation, writing_share, opening_write_share;

    /* When a visit starts. */
    lanes resident, dirty;
    lanes contending; /* Among the candidates, with all the count that it has earned. */
    lanes untracked;  /* In no slot at all. */
    /* At the last step, that the count was below the level to enter, and above that to leave. */
    lanes was_below, was_above;
};

struct bundle {
    struct group *groups;
    size_t group_count;
    lanes pages;
    lanes first_fills, full_requests; /* Of the empty ways, and when the last of them is filled. */
    lanes memory;                     /* The sampled requests that the counts still stand for. */
    lanes bar;                        /* The cube root of the count of the coldest way. */
    lanes admission;                  /* That an untracked page wins the slot that it tries. */
    lanes replacements;               /* So far. */
};
