/* Runs: consecutive lines of one 4 KiB page, all read or all written. */
#pragma once

#include "models/base/request.h"
#include "src/workload/draws.h"

enum { RUN_LENGTH_BITS = 6 };
_Static_assert(1 << RUN_LENGTH_BITS == BASE_PAGE_LINES, "a run can fill a page");

struct run_shape {
    uint64_t lengths[BASE_PAGE_LINES]; /* An alias table of the length less one. */
    uint32_t write_below;
    bool is_single_line;
};

/* Lengths are geometric, cut off at a page, with exactly this mean (from 1 to BASE_PAGE_LINES). */
void run_shape_weigh(double mean_lines, double weights[BASE_PAGE_LINES]);
void run_shape_build(struct run_shape *shape, double mean_lines, double write_fraction);

/* Makes a run in each page from a random word, which it replaces by the run's first request. */
void run_shape_draw(const struct run_shape *shape, const uint32_t *pages, uint64_t base_line,
                    size_t count, uint64_t *words, uint32_t *lengths);
