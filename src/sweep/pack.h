/* The last stage of a pass: a pack of designs, from its first block to its points' results. */
#pragma once

#include "src/sweep/keeper.h"
#include "src/sweep/measurement.h"
#include "src/sweep/pace.h"
#include "src/sweep/plan.h"

/* What all packs of a sweep work for. Each writes only its own replicates. */
struct pack_context {
    const struct study *study;
    struct results *results;
    enum vector_path vector_path;
    struct keeper *keeper; /* May be NULL. */
};

struct pack {
    const struct pack_plan *plan;
    const struct pack_context *context;

    struct cache *cache;
    struct measurement *measurements;
    struct history *histories; /* NULL unless the results keep them. */
    struct pace *pace;         /* NULL unless the design needs one. */
    size_t running;            /* Designs that are not done. */
    uint64_t pages_seen;
};

struct pack pack_make(const struct pack_plan *plan, const struct pack_context *context);

/* Takes its view's blocks in order, while any design is running. Memory is held only that long. */
bool pack_consume(struct pack *pack, const struct block *block, struct error *err);

void pack_release(struct pack *pack);
