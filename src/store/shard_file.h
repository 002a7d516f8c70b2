/* Says which shard a folder holds and, once that is finished, which records make up its rows. */
#pragma once

#include "src/store/keys.h"
#include "src/store/store.h"

struct shard_file {
    size_t index, count;
    bool is_finished, has_timelines;
    struct study_identity identity;
    size_t entry_count;
    uint8_t *bytes; /* From malloc. */
};

struct shard_entry {
    size_t point; /* In the whole study. */
    struct digest key;
    uint32_t replicates; /* 1 for an impossible point. */
    bool is_too_wide;
};

/* `results` is NULL for a shard that has just begun; `places` gives its points in the study. */
bool shard_file_save(const char *folder, size_t index, size_t count, const struct point_keys *keys,
                     const size_t *places, const struct results *results, struct error *err);
bool shard_file_exists(const char *folder); /* Even a damaged one. */
void shard_file_remove(const char *folder);

/* False if there is none, or it is damaged; then there is nothing to free. */
bool shard_file_read(const char *folder, struct shard_file *file);
struct shard_entry shard_file_entry(const struct shard_file *file, size_t entry);

/* Whether it is finished, and the store has every record that it names. */
bool shard_file_is_served(const struct shard_file *file, const struct store *store,
                          bool has_timelines);

/* Whether the folder holds all of that shard of the keyed study. */
bool shard_is_complete(const char *folder, const struct point_keys *keys, size_t index,
                       size_t count);
