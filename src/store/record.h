/* One replicate of one point, as bytes. docs/results.md gives the format. */
#pragma once

#include "src/store/bytes.h"
#include "src/sweep/results.h"

enum { MOST_RECORD_BYTES = 4096 };

struct record_name {
    struct digest key;
    uint32_t replicate;
};

/* Needs MOST_RECORD_BYTES of room. Returns the place after it. */
uint8_t *record_put(uint8_t *at, struct record_name name, const struct point_result *point);

/* The length of the record that starts here; 0 if none does, or it is torn or damaged. */
size_t record_check(const uint8_t *at, size_t bytes_left);

/* The rest take a record that has been checked. */
size_t record_bytes(const uint8_t *record);
struct record_name record_name(const uint8_t *record);

/* Whether it has all that a sweep with or without timelines needs. */
bool record_serves(const uint8_t *record, bool has_timelines);

/* Fills in its replicate of the point, which has room for it. False if it cannot. */
bool record_take(const uint8_t *record, struct results *results, size_t point);
