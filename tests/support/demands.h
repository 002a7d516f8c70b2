/* Workloads as the analytic engine sees them. */
#pragma once

#include "models/analytic/course.h"
#include "models/analytic/demand.h"

/* `words` are KEY=VALUE, between spaces. The caller frees the result. */
struct demand *demand_for(const char *words, uint64_t page_bytes);

/* The course of the only point that the words describe, over its last half. */
struct counts late_counts(const char *words, double horizon);
double late_miss_rate(const char *words);
