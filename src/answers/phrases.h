/* The parts of a finding that describe a row. */
#pragma once

#include "src/answers/space.h"
#include "src/report/label.h"

struct label short_name(const struct dimension *dimension, size_t row);

/* "Wide, cache.ways=8" */
struct label design_words(const struct space *space, size_t row);

/* "on zipf", and "on zipf at system.mlp=4" */
struct label workload_words(const struct space *space, size_t row);
struct label place_words(const struct space *space, size_t row);

/* "1.52 ± 0.01" */
struct label value_words(const struct space *space, size_t row);

/* Sentences on the best against the baseline, and on its equals (empty if it has none). */
struct label gain_words(const struct space *space, const struct group *contest, size_t best);
struct label tie_words(const struct space *space, const struct group *contest, size_t best);
