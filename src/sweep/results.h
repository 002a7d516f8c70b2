/* What a sweep found: for each point of its study, in order, each replicate and their summary. */
#pragma once

#include "models/base/error.h"
#include "models/system/metrics.h"
#include "src/base/arena.h"
#include "src/sweep/history.h"

#include <stddef.h>
#include <stdint.h>

/* Set sampling aims to keep the miss rate this close: two standard errors. */
#define SAMPLING_TOLERANCE 0.005

/* A cache that holds less than this share of its capacity has not filled. */
#define FILLED_SHARE 0.9

/* What `auto` came to, and what else has no interval. NaN where the design has no such thing. */
enum choice {
    CHOICE_THRESHOLD,
    CHOICE_COUNTER_BITS,
    CHOICE_CANDIDATES,
    CHOICE_FOOTPRINT_LINES,
    CHOICE_SET_SAMPLING,
    CHOICE_WARMUP,
    CHOICE_SETS_OFF,
    CHOICE_METADATA_SHARE,
    CHOICE_SRAM_BYTES,
    CHOICE_PAGE_TABLE_BITS,
    CHOICE_REPLICATES, /* A replicate by itself has 1. */
    CHOICES,
};

extern const struct metric_spec choice_specs[CHOICES];

enum replicate_state { REPLICATE_MISSING, REPLICATE_COMPUTED, REPLICATE_RECALLED };

struct replicate_result {
    struct metrics metrics;
    double choices[CHOICES];
    uint32_t warnings; /* A bit for each enum warning. */
    enum replicate_state state;
};

struct point_result {
    const char *impossible; /* Why the point cannot be built, or NULL. Then it has no numbers. */
    size_t replicate_count;
    struct replicate_result *replicates;
    const char *not_validated; /* The reason behind WARNING_NOT_VALIDATED, or NULL. */
    struct history *histories; /* For each replicate, or NULL. */
    bool is_too_wide;          /* Its interval, for `run.precision`. */
};

static inline bool point_result_lacks(const struct point_result *point, size_t replicate)
{
    return replicate < point->replicate_count &&
           point->replicates[replicate].state == REPLICATE_MISSING;
}

/* Grows it to that many replicates, and keeps those that it has. False when out of memory. */
bool point_result_reserve(struct point_result *point, size_t replicates, bool has_histories);

/* Of the gaps between the two engines, without their signs. */
struct engine_gaps {
    size_t pairs;
    struct gap_sizes {
        double mean, worst;
    } miss_rate, speedup;
};

struct results {
    size_t point_count;
    struct point_result *points;
    struct engine_gaps gaps;
    bool has_timelines;  /* Then each possible point has histories. */
    double budget_bytes; /* For the whole sweep; 0 for any. */
    struct arena arena;  /* Holds the reasons of recalled points. */
    const char **reasons;
    size_t reason_count;
};

/* With no replicates yet. NULL when out of memory. */
struct results *results_create(size_t point_count, bool has_timelines);

/* For each replicate of a point. */
size_t replicate_bytes(bool has_timelines);

/* Fails if results of that size leave no room in the budget. */
bool results_fit(double bytes, double budget_bytes, struct error *err);

/* The results' one copy of that text. NULL when out of memory. */
const char *results_reason(struct results *results, const char *text, size_t length);

struct reuse {
    size_t points;       /* All of whose replicates were recalled. */
    size_t other_points; /* Only some of whose were. */
};

struct reuse results_reuse(const struct results *results);

struct point_summary {
    struct replicate_result mean; /* With the commonest bottleneck, and every warning. */
    double ci95[METRICS];         /* Half-widths by Student's t; NaN from one replicate. */
};

/* The point must not be impossible. Its warnings are its replicates', and those about them all. */
uint32_t point_warnings(const struct point_result *point);
struct point_summary point_summarize(const struct point_result *point);

enum warning {
    WARNING_NEVER_FILLED,
    WARNING_FOOTPRINT_FITS,
    WARNING_NOT_STEADY,
    WARNING_NO_REPLACEMENT,
    WARNING_TRACE_SHORT,
    WARNING_SAMPLE_NOISY,
    WARNING_SAMPLE_COARSE,
    WARNING_FEW_EPOCHS,
    WARNING_NOT_VALIDATED,
    WARNING_TOO_WIDE,
    WARNINGS,
};

/* A few words for the `warnings` column, and a sentence on what to do. */
struct warning_spec {
    const char *words, *advice;
};

extern const struct warning_spec warning_specs[WARNINGS];

void results_destroy(struct results *results);
