/* The scripts that Slurm runs. A user's text stands in them only inside the shell's single quotes,
 * and never on an #SBATCH line, which has other rules. */
#pragma once

#include "src/base/arena.h"
#include "src/cluster/resources.h"

struct script_settings {
    const char *program, *folder; /* Full paths. */
    size_t shards;
    bool has_figures;
    bool asks_time, asks_memory; /* False where sbatch is told otherwise. */
};

/* Each text is NULL when out of memory. The first script takes the shard of its array's task 0. */
const char *shard_script(struct arena *arena, const struct script_settings *settings,
                         const struct resources *resources);
const char *merge_script(struct arena *arena, const struct script_settings *settings,
                         const struct resources *resources);

/* The text as one word of the shell. */
const char *shell_word(struct arena *arena, const char *text);
