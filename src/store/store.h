/* The finished replicates of a result folder. Each run appends to a file of its own and changes no
 * other, so neither a crash nor a second writer can harm what is there. */
#pragma once

#include "models/base/error.h"
#include "src/store/record.h"

#define STORE_FOLDER "store"

struct store;

/* Reads what the result folder holds, if anything, and writes nothing. NULL on failure. */
struct store *store_open(const char *folder, struct error *err);
void store_close(struct store *store);

bool store_is_empty(const struct store *store);

/* Makes another folder's records available too. */
bool store_borrow(struct store *store, const char *folder, struct error *err);

struct found_record {
    const uint8_t *bytes; /* NULL if there is none. Lasts as long as the store. */
    bool is_borrowed;
};

/* Among the records that were read; not those appended since. Safe from any thread. */
struct found_record store_find(const struct store *store, struct record_name name,
                               bool has_timelines);

/* Whole records, which outlive the process once this returns. Safe from any thread. */
bool store_append(struct store *store, const uint8_t *records, size_t bytes, struct error *err);

/* Makes them outlive the machine too: now, or else if that was last done seconds ago. */
bool store_sync(struct store *store, bool is_urgent, struct error *err);

/* Gathers records, to append them in few writes. */
struct record_batch {
    struct store *store;
    size_t count;
    uint8_t bytes[16 * MOST_RECORD_BYTES];
};

void batch_start(struct record_batch *batch, struct store *store);
bool batch_add(struct record_batch *batch, struct record_name name,
               const struct point_result *point, struct error *err);
bool batch_copy(struct record_batch *batch, const uint8_t *record, struct error *err);
bool batch_flush(struct record_batch *batch, struct error *err);
