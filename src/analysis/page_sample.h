/* A sample of pages, chosen by a hash of the address: SHARDS (Waldspurger et al., FAST 2015).
 * Doubling `one_in` keeps a part of what was kept before. */
#pragma once

#include "models/base/request.h"
#include "src/workload/draws.h"

struct page_sample {
    uint64_t one_in, highest_hash;
    unsigned shift; /* From a request to its page. */
    uint64_t key;
    uint64_t ignored_bits; /* Pages that differ only in these are kept or left out together. */
};

static inline struct page_sample page_sample_make(uint64_t one_in, uint64_t page_bytes,
                                                  uint64_t seed)
{
    return (struct page_sample){one_in, UINT64_MAX / one_in,
                                request_page_shift(MAX(page_bytes, BASE_PAGE_BYTES)),
                                random_subkey(seed, 0), 0};
}

static inline void page_sample_halve(struct page_sample *sample)
{
    sample->one_in *= 2;
    sample->highest_hash /= 2;
}

static inline bool page_sample_keeps(const struct page_sample *sample, request r)
{
    return sample->one_in == 1 ||
           draw_at(sample->key, r >> sample->shift & ~sample->ignored_bits) <= sample->highest_hash;
}
