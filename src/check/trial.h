/* What a rule works with: one run, and the means to hold its values against what they should be. */
#pragma once

#include "src/check/check.h"

struct trial {
    const struct subject *subject;
    const struct observed_run *run; /* The subject's. */
    const struct counts *counts;    /* The run's. */
    const char *rule;
    struct judgement *judgement;
    struct arena *arena;
    bool is_settled;         /* The rule held something, gave its reason, or does not apply. */
    bool is_of_other_design; /* So the rules of the stated one would only add noise. */
    bool is_out_of_memory;
};

/* A value passes within `tolerance` of its range, draws a warning within twice that, and fails
 * beyond. */
struct claim {
    const char *what, *unit;
    double observed, least, most, tolerance;
    const char *basis;         /* What the range comes from, in a few words. */
    const char *below, *above; /* The likely cause on each side; one stands in for the other. */
    enum level at_worst;       /* Left at 0, the claim can fail. */
};

#define BETWEEN(low, high) .least = (low), .most = (high)
#define EXACTLY(value) BETWEEN(value, value)
#define AT_MOST(value) BETWEEN(-INFINITY, value)
#define AT_LEAST(value) BETWEEN(value, INFINITY)

/* Records the outcome. A claim with an unknown number is left out, and passes. */
enum level trial_hold(struct trial *trial, struct claim claim);
#define HOLD(trial, ...) trial_hold(trial, (struct claim){__VA_ARGS__})

/* A finding that has no numbers. */
void trial_remark(struct trial *trial, enum level level, const char *message, const char *cause);

void trial_skip(struct trial *trial, const char *reason);

/* Returns the condition. If it is false, the rule is about another kind of run. */
bool trial_applies(struct trial *trial, bool condition);

/* Whether the design is known and its scheme is among the bits, 1 << SCHEME_... */
bool trial_is_of(struct trial *trial, unsigned schemes);

/* Whether the study key is given; if not, the rule is skipped for that reason. */
bool trial_needs(struct trial *trial, const char *key);

void trial_figure(struct trial *trial, const char *name, const char *label, const char *unit,
                  double value);

/* Never NULL: if memory runs out, the trial remembers it. */
__attribute__((format(printf, 2, 3))) const char *trial_text(struct trial *trial,
                                                             const char *format, ...);

/* What a count may be off by because the run's counts are estimates; 0 if they are exact. */
double trial_estimate_error(const struct trial *trial, double count);

/* A sound count is this many standard deviations out less than once in a million. */
#define NOISE_SIGMAS 5.0

/* The last term covers the Poisson tail of a small count. */
static inline double counting_noise(double variance)
{
    return variance > 0 ? NOISE_SIGMAS * (sqrt(variance) + 1) : 0;
}

struct figure_text {
    char text[48];
};

/* Whole numbers in full with commas; others to about four digits. */
struct figure_text figure_text(double value);
