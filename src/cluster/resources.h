/* What to ask of a cluster for a study's shards and their merge. */
#pragma once

#include "src/sweep/shards.h"

struct resources {
    size_t threads;
    double budget_bytes;    /* For `run --memory`. */
    double memory_bytes;    /* For the whole job. */
    double likely_seconds;  /* Of the longest shard, or 0 for a merge. */
    double allowed_seconds; /* The time limit. */
};

/* How many shards keep that many threads busy for some minutes each. `whole` has one shard. Here
 * and below, 0 leaves the choice open. */
size_t resources_shard_count(const struct shards *whole, size_t threads);

/* Enough for any of the shards, since the tasks of an array are alike. */
struct resources resources_of_shards(const struct shards *shards, size_t threads,
                                     double budget_bytes);

struct resources resources_of_merge(const struct shards *shards);
