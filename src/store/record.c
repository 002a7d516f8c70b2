#include "src/store/record.h"

#include "models/base/common.h"

#define RECORD_MARK "\xB5REC"

enum { IS_IMPOSSIBLE = 1, HAS_HISTORY = 2 };

enum {
    MARK_BYTES = 4,
    NAME_OFFSET = MARK_BYTES + 4,
    FLAGS_OFFSET = NAME_OFFSET + sizeof(struct digest) + 4,
    HEAD_BYTES = FLAGS_OFFSET + 4 + 4,
    MOST_REASON_BYTES = 1024,
    NUMBERS_BYTES = 4 + 4 + 8 * (METRICS + CHOICES),
    HISTORY_HEAD_BYTES = 8 + 4,
    MARK_PAIR_BYTES = 16,
};

_Static_assert(HEAD_BYTES + MOST_REASON_BYTES + NUMBERS_BYTES + HISTORY_HEAD_BYTES +
                       MARK_PAIR_BYTES * (HISTORY_INTERVALS + 1) + SEAL_BYTES <=
                   MOST_RECORD_BYTES,
               "raise MOST_RECORD_BYTES");

static uint8_t *put_numbers(uint8_t *at, const struct replicate_result *result)
{
    at = put_u32(at, result->warnings);
    at = put_u32(at, result->metrics.bottleneck);
    for (int i = 0; i < METRICS; i++)
        at = put_double(at, result->metrics.of[i]);
    for (int i = 0; i < CHOICES; i++)
        at = put_double(at, result->choices[i]);
    return at;
}

static uint8_t *put_history(uint8_t *at, const struct history *history)
{
    at = put_u64(at, history->warmup);
    at = put_u32(at, (uint32_t)history->count);
    for (size_t i = 0; i < history->count; i++)
        at = put_double(put_u64(at, history->marks[i].requests), history->marks[i].misses);
    return at;
}

uint8_t *record_put(uint8_t *at, struct record_name name, const struct point_result *point)
{
    uint8_t *start = at;
    uint32_t flags = point->impossible ? IS_IMPOSSIBLE : point->histories ? HAS_HISTORY : 0;
    const char *reason = point->impossible      ? point->impossible
                         : point->not_validated ? point->not_validated
                                                : "";
    size_t reason_bytes = strnlen(reason, MOST_REASON_BYTES);
    at = put_bytes(start + NAME_OFFSET, &name.key, sizeof name.key);
    at = put_u32(put_u32(at, name.replicate), flags);
    at = put_bytes(put_u32(at, (uint32_t)reason_bytes), reason, reason_bytes);
    if (!point->impossible)
        at = put_numbers(at, &point->replicates[name.replicate]);
    if (flags & HAS_HISTORY)
        at = put_history(at, &point->histories[name.replicate]);
    put_u32(put_bytes(start, RECORD_MARK, MARK_BYTES), (uint32_t)(at - start) + SEAL_BYTES);
    return put_seal(start, at);
}

size_t record_bytes(const uint8_t *record)
{
    record += MARK_BYTES;
    return take_u32(&record);
}

size_t record_check(const uint8_t *at, size_t bytes_left)
{
    if (bytes_left < HEAD_BYTES || memcmp(at, RECORD_MARK, MARK_BYTES) != 0)
        return 0;
    size_t bytes = record_bytes(at);
    return bytes >= HEAD_BYTES + SEAL_BYTES && bytes <= MIN(bytes_left, MOST_RECORD_BYTES) &&
                   is_sealed(at, bytes)
               ? bytes
               : 0;
}

struct record_name record_name(const uint8_t *record)
{
    record += NAME_OFFSET;
    struct record_name name = {.key = take_digest(&record)};
    name.replicate = take_u32(&record);
    return name;
}

bool record_serves(const uint8_t *record, bool has_timelines)
{
    record += FLAGS_OFFSET;
    return !has_timelines || take_u32(&record) & (IS_IMPOSSIBLE | HAS_HISTORY);
}

static bool take_numbers(const uint8_t **at, const uint8_t *end, struct replicate_result *result)
{
    if (end - *at < NUMBERS_BYTES)
        return false;
    result->warnings = take_u32(at);
    result->metrics.bottleneck = (enum bottleneck)take_u32(at);
    for (int i = 0; i < METRICS; i++)
        result->metrics.of[i] = take_double(at);
    for (int i = 0; i < CHOICES; i++)
        result->choices[i] = take_double(at);
    return result->metrics.bottleneck < BOTTLENECKS;
}

static bool take_history(const uint8_t *at, const uint8_t *end, struct history *history)
{
    if (end - at < HISTORY_HEAD_BYTES)
        return false;
    *history = (struct history){.warmup = take_u64(&at)};
    history->count = take_u32(&at);
    if (history->count < 1 || history->count > LENGTH(history->marks) ||
        (size_t)(end - at) != history->count * MARK_PAIR_BYTES)
        return false;
    for (size_t i = 0; i < history->count; i++) {
        history->marks[i].requests = take_u64(&at);
        history->marks[i].misses = take_double(&at);
    }
    return true;
}

bool record_take(const uint8_t *record, struct results *results, size_t point)
{
    struct point_result *result = &results->points[point];
    const uint8_t *at = record + FLAGS_OFFSET, *end = record + record_bytes(record) - SEAL_BYTES;
    uint32_t replicate = record_name(record).replicate;
    uint32_t flags = take_u32(&at), reason_bytes = take_u32(&at);
    const char *reason = NULL;
    if (reason_bytes > end - at ||
        (reason_bytes && !(reason = results_reason(results, (const char *)at, reason_bytes))))
        return false;
    at += reason_bytes;
    bool ok = flags & IS_IMPOSSIBLE ? reason != NULL
                                    : take_numbers(&at, end, &result->replicates[replicate]) &&
                                          (!result->histories ||
                                           take_history(at, end, &result->histories[replicate]));
    if (ok) {
        *(flags & IS_IMPOSSIBLE ? &result->impossible : &result->not_validated) = reason;
        result->replicates[replicate].state = REPLICATE_RECALLED;
    }
    return ok;
}
