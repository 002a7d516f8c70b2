/* Joins a sweep to a store. */
#pragma once

#include "src/store/keys.h"
#include "src/store/store.h"
#include "src/sweep/keeper.h"

struct store_keeper {
    struct keeper keeper; /* First, so that its functions can find the rest. */
    struct store *store;
    const struct point_keys *keys;
    const size_t *places; /* Of the swept points among the keyed ones; NULL if they are the same. */
};

struct store_keeper store_keeper_make(struct store *store, const struct point_keys *keys,
                                      const size_t *places);

/* After the sweep: adds the points that were impossible from the start and the borrowed records
 * that were used, so that the store alone can give the results. */
bool store_keeper_finish(const struct store_keeper *keeper, const struct results *results,
                         struct error *err);
