/* Judges when a design has warmed up, at checkpoints that are the same for every design. */
#pragma once

#include "models/cache/cache.h"

/* No warm-up is longer than the paper's runs: in instructions, or in requests for a cache's size.
 */
#define MOST_WARMUP_INSTRUCTIONS 100e9
uint64_t most_warmup_requests(const struct cache_design *design);
uint64_t affordable_warmup_requests(double instructions_per_request);

/* The lesser of those. A design that waits for its epochs may warm up for longer. */
uint64_t longest_auto_warmup(const struct cache_design *design, double instructions_per_request);

/* Totals since the start of the run, at the last two checkpoints. */
struct steadiness {
    struct counts earlier, last;
    bool is_steady; /* At the last one. */
};

/* Each is twice as far as the one before. */
bool is_checkpoint(uint64_t position);
uint64_t checkpoint_after(uint64_t position);

void steadiness_check(struct steadiness *steadiness, const struct cache_design *design,
                      const struct counts *since_start, uint64_t period_requests);

/* Whether a measurement shows by itself that a warm-up of given length was too short. */
bool was_still_adapting(const struct counts *first_half, const struct counts *second_half,
                        double one_in);

/* A guess at the warm-up, for planning. */
double likely_warmup_requests(const struct cache_design *design, uint64_t period_requests);
