/* A run as it is judged: what its files say, completed by the user's KEY=VALUE words. */
#pragma once

#include "src/observed/observed.h"
#include "src/study/study.h"
#include "src/sweep/results.h"

struct subject {
    const struct observed_run *file; /* As it was read. */
    struct observed_run run;         /* With the words applied. */
    const char *const *words;
    size_t word_count;
    struct cache_facts facts; /* With `run.has_design`. */
    bool lumps_requests;      /* Every request was counted as a read hit, whatever it was. */
    /* The user's workload on this design, which the caller may simulate; or NULL. */
    const struct point_result *simulated;
    struct study *study; /* Owns the devices. */
    struct arena arena;
};

/* The run and the words must outlive the subject. Close it after a failure too. */
bool subject_open(struct subject *subject, const struct observed_run *run, const char *const *words,
                  size_t word_count, struct error *err);
void subject_close(struct subject *subject);

/* Whether the files or the words give this study key, and it is not just a default. */
bool subject_states(const struct subject *subject, const char *key);

/* The value that a word, or else the files, give the key; or NULL. */
const char *subject_value(const struct subject *subject, const char *key);

/* Whether the words describe a workload, and the run has a design and counts to hold against it. */
bool subject_can_be_simulated(const struct subject *subject);

/* The study of one point that repeats the run. NULL on failure. */
struct study *subject_simulation(struct subject *subject, struct error *err);

/* Whether that memory's device and channels are known. */
bool subject_knows_memory(const struct subject *subject, enum memory_side side);

/* The blocks that were filled without an eviction. */
static inline double subject_held(const struct subject *subject)
{
    const struct counts *counts = &subject->run.cache.counts;
    return counts->of[COUNT_FILLS] - counts_evictions(counts);
}

/* The blocks that the cache has room for, or UNKNOWN. */
double subject_blocks(const struct subject *subject);

/* Of `count` transfers, how many may have been asked for but not yet served at the dump. */
double subject_in_flight(const struct subject *subject, double count);

/* Whether a burst in zsim's last phase could leave that many transfers unserved, however unlikely.
 */
bool subject_may_end_in_burst(const struct subject *subject, double missing);

static inline bool is_zsim(const struct observed_run *run)
{
    return run->simulator == SIMULATOR_ZSIM || run->simulator == SIMULATOR_ZSIM_FORK;
}

/* UNKNOWN unless the divisor is positive. */
static inline double per(double dividend, double divisor)
{
    return divisor > 0 ? dividend / divisor : UNKNOWN;
}

static inline double known_or(double figure, double otherwise)
{
    return is_known(figure) ? figure : otherwise;
}

/* "in-package" and "off-package"; but "memory" where the run has only one. */
const char *subject_side_name(const struct subject *subject, enum memory_side side);
