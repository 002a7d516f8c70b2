/* The reference Banshee DRAM cache of banshee-dse, one request at a time, for C99 and C++.
 * Later versions may add functions, keys, counts and bits, and will change none of these. */
#ifndef BANSHEE_DSE_H
#define BANSHEE_DSE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Caches share nothing, so each may have its own thread. */
struct banshee_dse_cache;

/* Makes an empty cache. `design` has KEY=VALUE words as for `banshee-dse eval`, with white space
 * between them: "cache.size=64MiB cache.ways=8 run.seed=7". What it leaves out has its default.
 * On failure, returns NULL and writes the cause to `message`, which may be NULL. */
struct banshee_dse_cache *banshee_dse_create(const char *design, char *message,
                                             size_t message_size);

/* A request is a miss of the last on-chip cache, or a dirty line that it evicts. */
enum { BANSHEE_DSE_READ = 0, BANSHEE_DSE_WRITE = 1 };

/* What a request did. Test these bits one by one. */
enum {
    BANSHEE_DSE_HIT = 1,            /* Its page was in the cache when it came. */
    BANSHEE_DSE_FILL = 2,           /* It brought its page in... */
    BANSHEE_DSE_EVICTION = 4,       /* ...in place of another... */
    BANSHEE_DSE_DIRTY_EVICTION = 8, /* ...which had to be written back. */
};

/* Serves the 64-byte line at a byte address, and returns the bits above. After an eviction,
 * `*evicted_address`, if given, is the address of that page's first byte. Returns -1, and serves
 * nothing, if memory runs out or `kind` is neither a read nor a write. */
int banshee_dse_access(struct banshee_dse_cache *cache, uint64_t address, int kind,
                       uint64_t *evicted_address);

/* A total over all requests so far, by its column's name in `banshee-dse eval`: "read_misses",
 * "fills", "in_bytes", "off_replacement_bytes" and so on. Returns -1 for a name it does not have.
 */
int64_t banshee_dse_count(const struct banshee_dse_cache *cache, const char *name);

/* Takes NULL too. */
void banshee_dse_destroy(struct banshee_dse_cache *cache);

#ifdef __cplusplus
}
#endif

#endif
