/* What is asked of Slurm. The jobs of one submission are known by their names: TAG-merge, and
 * TAG-FIRST for an array whose task I runs shard FIRST + I. So the queue itself says what is under
 * way, and no list of job ids can go stale. */
#pragma once

#include "models/base/error.h"
#include "src/base/arena.h"

#define MERGE_JOB "merge"

struct queue {
    bool *has_shard;    /* For each shard: whether it is waiting or running. */
    const char *arrays; /* The ids of their jobs, each after a colon. */
    const char *merge;  /* The id of a merge that is waiting or running, or NULL. */
};

/* Adds what squeue lists to the queue. */
bool slurm_read_queue(struct arena *arena, const char *tag, size_t shards, struct queue *queue,
                      struct error *err);

/* How many tasks one array may have: Slurm's default if scontrol does not say. */
size_t slurm_array_limit(struct arena *arena);

/* `words` start with "sbatch" and "--parsable". */
bool slurm_submit(struct arena *arena, const char *const *words, const char **id,
                  struct error *err);

bool slurm_cancel(struct arena *arena, const char *id, struct error *err);

/* The indices that are wanted, as "0-3,7"; "" for none. NULL when out of memory. */
const char *slurm_index_list(struct arena *arena, const bool *is_wanted, size_t count);
