/* Numbers in stored files: little-endian, and doubles as their IEEE 754 bits. */
#pragma once

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <xxhash.h>

/* Each `put` returns the place after what it wrote, and each `take` moves *at on. */
static inline uint8_t *put_bytes(uint8_t *at, const void *bytes, size_t count)
{
    memcpy(at, bytes, count);
    return at + count;
}

static inline uint8_t *put_u32(uint8_t *at, uint32_t value)
{
    value = htole32(value);
    return put_bytes(at, &value, sizeof value);
}

static inline uint8_t *put_u64(uint8_t *at, uint64_t value)
{
    value = htole64(value);
    return put_bytes(at, &value, sizeof value);
}

static inline uint8_t *put_double(uint8_t *at, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return put_u64(at, bits);
}

static inline uint32_t take_u32(const uint8_t **at)
{
    uint32_t value;
    memcpy(&value, *at, sizeof value);
    *at += sizeof value;
    return le32toh(value);
}

static inline uint64_t take_u64(const uint8_t **at)
{
    uint64_t value;
    memcpy(&value, *at, sizeof value);
    *at += sizeof value;
    return le64toh(value);
}

static inline double take_double(const uint8_t **at)
{
    uint64_t bits = take_u64(at);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* XXH3's 128 bits, in the order in which xxhsum prints them. */
struct digest {
    uint8_t bytes[16];
};

static inline struct digest digest_of(const void *bytes, size_t count)
{
    XXH128_canonical_t canonical;
    struct digest digest;
    XXH128_canonicalFromHash(&canonical, XXH3_128bits(bytes, count));
    memcpy(digest.bytes, canonical.digest, sizeof digest);
    return digest;
}

static inline bool digests_equal(struct digest a, struct digest b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}

static inline struct digest take_digest(const uint8_t **at)
{
    struct digest digest;
    memcpy(&digest, *at, sizeof digest);
    *at += sizeof digest;
    return digest;
}

enum { SEAL_BYTES = 8 };

/* Appends the checksum of what lies between the two. */
static inline uint8_t *put_seal(const uint8_t *start, uint8_t *end)
{
    return put_u64(end, XXH3_64bits(start, (size_t)(end - start)));
}

/* `count` includes the seal. */
static inline bool is_sealed(const uint8_t *start, size_t count)
{
    const uint8_t *seal = start + count - SEAL_BYTES;
    return take_u64(&seal) == XXH3_64bits(start, count - SEAL_BYTES);
}
