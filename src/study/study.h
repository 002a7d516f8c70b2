/* A study: the points that a YAML file and KEY=VALUE words describe. */
#pragma once

#include "src/study/point.h"
#include "src/study/schema.h"
#include "src/study/yaml_tree.h"

enum { STUDY_FORMAT_VERSION = 1, STUDY_MAX_POINTS = 10000000 };

struct study;

/* `path` may be NULL, or the name of a shipped study. The words win over the file. Returns NULL and
 * fills *err on failure. */
struct study *study_load(const char *path, const char *const *words, size_t word_count,
                         struct error *err);
/* The same for a result folder's study, whose points are described but never run: a device or
 * preset file that is gone keeps its name, and has the default's values. */
struct study *study_load_stored(const char *path, const char *const *words, size_t word_count,
                                struct error *err);
void study_destroy(struct study *study);

/* `name:`, or else the file's name without its ending. Any text. */
const char *study_name(const struct study *study);

/* The value of `figures:`, or NULL. */
const struct yaml_node *study_figures(const struct study *study);

/* The maps `search:` and `answers:`, or NULL. A dotted key (`search.goal`), in the file or on the
 * command line, is an entry of its map; the command line's entries replace the file's. */
const struct yaml_node *study_search(const struct study *study);
const struct yaml_node *study_answers(const struct study *study);

/* A study whose point i is point `points[i]` of `whole`, with the same columns and no analytic
 * twins. `whole` and `points` must outlive it. Free it with study_destroy. NULL when out of memory.
 */
struct study *study_subset(const struct study *whole, const size_t *points, size_t count);

/* The same for points that came from `whole` and were changed in anything but their workload. */
struct study *study_with_points(const struct study *whole, const struct point *points,
                                size_t count);

/* From now on, its workloads report there on the files that they read. */
void study_set_log(struct study *study, struct reading_log *log);

size_t study_point_count(const struct study *study);

/* Safe from any thread. What the point refers to lives as long as the study. */
struct point study_point(const struct study *study, size_t index);

/* Where `run.engine` lists both, finds the point that solves what this one simulates. */
bool study_analytic_twin(const struct study *study, size_t index, size_t *twin);

/* What describes a point in a table: "workload" and "design" (their names), with `samples:`
 * "sample" and for Saltelli's design "sample_block", every parameter but those that describe a
 * mix's programs, and of those the axes ("workload.programs.2.alpha"). */
struct study_column {
    const char *key;
    const char *label;
    const struct param_spec *spec; /* Never NULL: the two names have specs of kind PARAM_TEXT. */
    bool is_used;                  /* By at least one point. */
    bool varies;                   /* The points that use it do not all have the same value. */
    bool is_axis;    /* It varies by itself, not only along with the workload, design or preset. */
    bool is_log;     /* It was given as a range with `scale: log`, or as `log_uniform`. */
    bool is_sampled; /* An axis that `samples:` draws from, and does not cross with the others. */
};

size_t study_column_count(const struct study *study);
const struct study_column *study_column(const struct study *study, size_t column);

/* `point` came from study_point. Safe from any thread. */
struct param_value study_value(const struct study *study, const struct point *point, size_t column);
