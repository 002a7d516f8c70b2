/* Whether another simulator's results can be right, and if not, what is probably broken. */
#pragma once

#include "src/check/subject.h"

enum level { LEVEL_PASS, LEVEL_NOTE, LEVEL_WARN, LEVEL_FAIL, LEVELS };

extern const char *const level_names[LEVELS];

/* A value against what a rule expects of it. Numbers are UNKNOWN where a finding has none. */
struct finding {
    enum level level;
    const char *rule;
    const char *message; /* In full, with the numbers. */
    const char *cause;   /* NULL for a pass. */
    const char *unit;
    double observed;
    double least, most; /* The expected range; either end may be infinite. */
    double expected;    /* The end of it that is nearer to the observed value. */
    double tolerance;   /* How far outside the range a value still passes. */
};

struct unchecked {
    const char *rule, *reason;
};

struct derived_figure {
    const char *name; /* For scripts. */
    const char *label, *unit;
    double value;
};

struct judgement {
    const char *name, *dialect, *config_path, *workload;
    const char *design;       /* In a few words; NULL if it is unknown. */
    const char *span;         /* What the time behind every rate covers; NULL if there is none. */
    enum level verdict;       /* Never LEVEL_NOTE. */
    struct finding *findings; /* The gravest first, and the passes last. */
    struct unchecked *unchecked;
    struct derived_figure *figures;
    size_t finding_count, unchecked_count, figure_count;
};

/* Start with `struct check check = {0}`. Its texts last as long as it and the observed runs do. */
struct check {
    struct judgement *runs;
    size_t run_count;
    struct judgement comparison; /* Findings about several runs together. */
    enum level verdict;          /* The worst of all. */
    struct arena arena;
};

/* Judges one more run. */
bool check_add(struct check *check, const struct subject *subject, struct error *err);

/* Once all are added, in the order of `runs`: compares them, and gives each its speedup. */
bool check_compare(struct check *check, const struct observed_run *runs, struct error *err);

void check_free(struct check *check);

/* UNKNOWN if it could not be derived. */
double judgement_figure(const struct judgement *judgement, const char *name);

struct trial;

struct rule {
    const char *name, *layer;
    const char *summary, *tolerance;
    const char *needs; /* Why it is unchecked if it finds nothing to hold; NULL to say nothing. */
    void (*apply)(struct trial *trial); /* NULL for a rule on several runs. */
};

/* In the order in which causes come before their effects. */
extern const struct rule check_rules[];
extern const size_t check_rule_count;
