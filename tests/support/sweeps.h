/* Sweeps in the test's own process. */
#pragma once

#include "src/sweep/sweep.h"

struct swept {
    struct study *study;
    struct results *results; /* NULL if the sweep failed. */
    struct error error;
};

/* `words` are KEY=VALUE, between spaces. The study must load. */
struct study *study_of(const char *words);
struct swept sweep_with(const char *words, struct sweep_options options);

/* On two threads; it must succeed. */
struct swept sweep(const char *words);

struct point_summary summary_of(const struct swept *swept, size_t point);
void swept_release(struct swept *swept);

/* Of a study's only point. */
struct point_summary evaluate(const char *words);
