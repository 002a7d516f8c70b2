/* The folders of a merge: whether they are all the shards of one study, and their results. */
#pragma once

#include "src/store/shard_file.h"

#define SHARDS_FOLDER "shards"

/* Start with {0}. */
struct shard_set {
    struct arena arena;
    struct shard_folder {
        const char *path;
        struct shard_file file; /* Its bytes are NULL if the folder holds no shard. */
    } * folders;
    size_t count;
    const struct shard_folder *first; /* Shard 0, once the set has been checked. */
};

/* A folder with a `shards` folder, and no shard of its own, stands for each folder in that. */
bool shard_set_add(struct shard_set *set, const char *folder, struct error *err);
void shard_set_release(struct shard_set *set);

/* Lends their records to the store. Fails with the names of the shards that are missing,
 * incomplete, repeated or foreign to most of the others. */
bool shard_set_check(struct shard_set *set, struct store *store, struct error *err);

/* Also copies their records into the store. NULL on failure. */
struct results *shard_set_results(const struct shard_set *set, const struct study *study,
                                  bool has_timelines, struct store *store, struct error *err);
