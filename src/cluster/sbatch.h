/* The command lines for sbatch. A user's text reaches it only as whole arguments. */
#pragma once

#include "models/base/error.h"
#include "src/base/arena.h"

struct sbatch_settings {
    const char *folder; /* The result folder's full path. */
    const char *tag;
    const char *partition, *account, *time; /* Each may be NULL. */
    const char *const *options;             /* Further ones, each a single word. */
    size_t option_count;
};

/* Refuses a further option that would undo one of ours, or that sbatch would take for a script. */
bool sbatch_check_options(const struct sbatch_settings *settings, struct error *err);

bool sbatch_check_folder(const char *folder, struct error *err);

/* Whether a further option says how much memory the jobs get. */
bool sbatch_has_memory(const struct sbatch_settings *settings);

/* NULL ends the words. Each function gives NULL when out of memory. `indices` count from shard
 * `first`; `arrays` are the ids to wait for, each after a colon. */
const char *const *sbatch_array(struct arena *arena, const struct sbatch_settings *settings,
                                size_t first, const char *indices);
const char *const *sbatch_merge(struct arena *arena, const struct sbatch_settings *settings,
                                const char *arrays);
