#include "src/store/store_keeper.h"

static size_t place_of(const struct store_keeper *keeper, size_t point)
{
    return keeper->places ? keeper->places[point] : point;
}

/* False for a point that is never stored. */
static bool name_record(const struct store_keeper *keeper, size_t point, size_t replicate,
                        struct record_name *name)
{
    const struct digest *key = point_key(keeper->keys, place_of(keeper, point));
    if (key)
        *name = (struct record_name){*key, (uint32_t)replicate};
    return key;
}

static void recall(struct keeper *base, struct results *results, size_t point, size_t replicate)
{
    const struct store_keeper *keeper = (struct store_keeper *)base;
    struct record_name name;
    if (!name_record(keeper, point, replicate, &name))
        return;
    struct found_record found = store_find(keeper->store, name, results->has_timelines);
    if (found.bytes)
        record_take(found.bytes, results, point);
}

static bool keep(struct keeper *base, const struct results *results, const size_t *points,
                 size_t count, size_t replicate, struct error *err)
{
    const struct store_keeper *keeper = (struct store_keeper *)base;
    struct record_batch batch;
    batch_start(&batch, keeper->store);
    bool ok = point_keys_check_files(keeper->keys, place_of(keeper, *points), err);
    for (size_t i = 0; ok && i < count; i++) {
        const struct point_result *point = &results->points[points[i]];
        struct record_name name;
        if (replicate < point->replicate_count &&
            point->replicates[replicate].state == REPLICATE_COMPUTED &&
            name_record(keeper, points[i], replicate, &name))
            ok = batch_add(&batch, name, point, err);
    }
    return ok && batch_flush(&batch, err);
}

static bool tick(struct keeper *base, struct error *err)
{
    return store_sync(((struct store_keeper *)base)->store, false, err);
}

struct store_keeper store_keeper_make(struct store *store, const struct point_keys *keys,
                                      const size_t *places)
{
    return (struct store_keeper){{recall, keep, tick}, store, keys, places};
}

static bool complete_point(const struct store_keeper *keeper, const struct results *results,
                           size_t index, struct record_batch *batch, struct error *err)
{
    const struct point_result *point = &results->points[index];
    struct record_name name;
    if (!name_record(keeper, index, 0, &name))
        return true;
    if (point->replicate_count == 0) {
        struct found_record found = store_find(keeper->store, name, false);
        return (found.bytes && !found.is_borrowed) || batch_add(batch, name, point, err);
    }
    for (; name.replicate < point->replicate_count; name.replicate++) {
        if (point->replicates[name.replicate].state != REPLICATE_RECALLED)
            continue;
        struct found_record found = store_find(keeper->store, name, false);
        if (found.is_borrowed && !batch_copy(batch, found.bytes, err))
            return false;
    }
    return true;
}

bool store_keeper_finish(const struct store_keeper *keeper, const struct results *results,
                         struct error *err)
{
    struct record_batch batch;
    batch_start(&batch, keeper->store);
    for (size_t i = 0; i < results->point_count; i++)
        if (!complete_point(keeper, results, i, &batch, err))
            return false;
    return batch_flush(&batch, err) && store_sync(keeper->store, true, err);
}
