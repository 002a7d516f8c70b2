/* Divides a study's points among shards of even estimated cost. The division depends on the study,
 * its inputs and the number of shards, and on nothing of the machine.
 *
 * A simulation, with all its points and replicates, and a pack are never divided. A pass, or the
 * designs that are solved for one workload, are divided only if they exceed a shard's share. */
#pragma once

#include "src/study/study.h"

enum { MAX_SHARDS = 1000000 };

struct shard {
    size_t points;         /* May be 0. The impossible ones are all in shard 0. */
    double seconds;        /* On one thread, before any growth of replicates. */
    double serial_seconds; /* Of its longest pack or source, which more threads do not shorten. */
    double result_bytes;   /* Its plan and its results. */
    double pack_bytes;     /* What its largest pack needs in a pass of its own. */
    double pass_bytes;     /* What its largest pass needs, if it is not divided to fit. */
    double all_bytes;      /* What all its passes need at once. */
};

struct shards {
    struct shard *items;
    size_t count;
    uint32_t *of_point;    /* The shard of each point of the study. */
    double planning_bytes; /* What shards_plan itself needs. */
    double most_growth;    /* The factor by which `run.precision` can multiply the replicates. */
    bool reads_pipe;
};

/* `count` is 1 to MAX_SHARDS. Release the shards after a failure too. */
bool shards_plan(struct shards *shards, const struct study *study, size_t count, struct error *err);
void shards_release(struct shards *shards);
