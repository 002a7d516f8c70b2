/* What the readers of each format share. For src/observed only. */
#pragma once

#include "src/base/names.h"
#include "src/formats/line_reader.h"
#include "src/observed/observed.h"

enum { MAX_RUNS_IN_FILE = 100000, MAX_REMARKS = 200 };

struct reading {
    struct observed *observed;
    struct arena *arena; /* The runs'. */
    struct error *err;
    struct line_reader lines;
    const char *name;        /* Of the file, for messages. */
    const char *path;        /* As the user gave it. */
    const char *config_path; /* Likewise; may be NULL. */
    size_t first_run;        /* This file's, in `observed`. */
    /* The functions below that return nothing set this, and observed_read then fails. */
    bool is_out_of_memory;
};

bool zsim_read(struct reading *reading);
bool gem5_read(struct reading *reading);
bool csv_table_read(struct reading *reading);
bool yaml_table_read(struct reading *reading);

static inline struct origin reading_at(const struct reading *reading, size_t line)
{
    return (struct origin){reading->name, line};
}

/* Each has every figure unknown. */
struct observed_run blank_run(enum simulator simulator, const char *dialect, struct origin at);
struct observed_channel blank_channel(const char *name);
struct observed_cache blank_cache(const char *name);

/* Sums its channels and controllers, if it has any, and appends it. */
bool reading_add_run(struct reading *reading, struct observed_run *run);

/* Names and numbers this file's runs as the dumps of one simulation. */
void reading_number_dumps(struct reading *reading);

void run_add_channel(struct reading *reading, struct observed_run *run, enum memory_side side,
                     struct observed_channel channel);
void run_add_controller(struct reading *reading, struct observed_run *run,
                        struct observed_cache controller);
__attribute__((format(printf, 6, 7))) void run_remark(struct reading *reading,
                                                      struct observed_run *run,
                                                      enum remark_kind kind, struct origin at,
                                                      const char *key, const char *format, ...);
void run_add_setting(struct reading *reading, struct observed_run *run,
                     struct observed_setting setting);

/* Fills `design` and `system` from the settings. Clears `has_design` or `has_system`, with a
 * remark, if a study cannot hold them. */
void run_resolve_settings(struct reading *reading, struct observed_run *run);

/* A text in the runs' arena; "" when memory runs out. */
__attribute__((format(printf, 2, 3))) const char *reading_text(struct reading *reading,
                                                               const char *format, ...);

/* The regular file of this name in the folder of the one being read, or NULL. */
const char *reading_file_beside(struct reading *reading, const char *leaf);

/* And not empty, which rules out the kernel's files that wait for data. */
bool is_regular_file(const char *path);

static inline bool is_same(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

static inline double known_or(double figure, double fallback)
{
    return is_known(figure) ? figure : fallback;
}

/* The double at this offset of a struct. */
static inline double *figure_at(void *record, size_t offset)
{
    return (double *)((char *)record + offset);
}
