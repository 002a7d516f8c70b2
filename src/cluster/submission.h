/* What `submit` keeps in a result folder. */
#pragma once

#include "models/base/error.h"
#include "src/base/arena.h"

#define SHARDS_FOLDER "shards"
#define SLURM_FOLDER "slurm"
#define LOGS_FOLDER SLURM_FOLDER "/logs"
#define FROZEN_STUDY SLURM_FOLDER "/study.yaml"
#define SHARD_SCRIPT SLURM_FOLDER "/shard.sh"
#define MERGE_SCRIPT SLURM_FOLDER "/merge.sh"
#define MERGED_MARK SLURM_FOLDER "/merged"

struct submission {
    size_t shards;   /* 0 if there is none. */
    const char *tag; /* With which its jobs' names start. */
};

bool submission_read(struct arena *arena, const char *folder, struct submission *submission,
                     struct error *err);

/* Gives it a tag if it has none. */
bool submission_name(struct arena *arena, struct submission *submission, struct error *err);

bool submission_write(struct arena *arena, const char *folder, const struct submission *submission,
                      struct error *err);

/* Keeps out other submissions until *lock is closed. Without `is_first` a folder that has had none
 * is left alone, and *lock is -1; with it, the folder is prepared and must have had none. */
bool submission_lock(struct arena *arena, const char *folder, bool is_first, int *lock,
                     struct error *err);
