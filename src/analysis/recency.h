/* Exact reuse distances: how many other blocks were used since a block was last used.
 *
 * Each block holds the tick of its last use, and a Fenwick tree counts the ticks still held
 * (Bennett and Kruskal, IBM J. Res. Dev. 19(4), 1975). Ticks are renumbered when they run out, so a
 * request takes O(log m) time for m blocks, and memory does not grow with the trace. */
#pragma once

#include "src/analysis/page_sample.h"
#include "src/formats/id_map.h"

#define FIRST_USE UINT64_MAX
enum { RECENCY_MAX_BLOCKS = 1 << 30 };

struct page_use {
    uint64_t page, requests;
    uint64_t lines; /* The caller's to count. */
};

struct recency {
    unsigned page_shift, block_bits; /* A page has 2^block_bits blocks. */
    struct id_map numbers;           /* A page's place in `pages`, plus 1. */
    struct page_use *pages;
    size_t page_count, page_capacity;
    size_t last_page; /* The place of the last request's. */
    uint64_t block_count;

    uint32_t *ticks; /* Of each page's blocks; 0 if unused. */
    uint64_t *held;  /* A bit for each tick. */
    uint32_t *tree;  /* Over the words of `held` before that of `now`. */
    size_t word_count;
    uint32_t now;
};

struct recency recency_start(uint64_t page_bytes, uint64_t block_bytes);

/* Sets the distance, or FIRST_USE. This and the next return false when out of memory. */
bool recency_use(struct recency *recency, request r, uint64_t *distance);

/* How many blocks have been used since this one, which is a whole page, at that place. */
uint64_t recency_depth(const struct recency *recency, size_t place);

/* Forgets the pages that the sample leaves out. */
bool recency_thin(struct recency *recency, const struct page_sample *sample);

void recency_release(struct recency *recency);
