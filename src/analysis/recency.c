#include "src/analysis/recency.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_PAGES = 256, SPARE_WORDS = 64 };

struct recency recency_start(uint64_t page_bytes, uint64_t block_bytes)
{
    return (struct recency){.page_shift = request_page_shift(page_bytes),
                            .block_bits = floor_log2(page_bytes / block_bytes)};
}

static void tree_add(struct recency *recency, size_t word, uint32_t change)
{
    for (size_t node = word + 1; node <= recency->word_count; node += node & -node)
        recency->tree[node] += change;
}

static uint32_t held_in_word_up_to(const struct recency *recency, uint32_t tick)
{
    return (uint32_t)__builtin_popcountll(recency->held[tick / 64] << (63 - tick % 64));
}

static uint32_t held_up_to(const struct recency *recency, uint32_t tick)
{
    uint32_t count = held_in_word_up_to(recency, tick);
    for (size_t node = tick / 64; node; node &= node - 1)
        count += recency->tree[node];
    return count;
}

static void hold_next_tick(struct recency *recency)
{
    uint32_t tick = ++recency->now;
    if (tick % 64 == 0)
        tree_add(recency, tick / 64 - 1, held_in_word_up_to(recency, tick - 1));
    recency->held[tick / 64] |= UINT64_C(1) << tick % 64;
}

static void free_tick(struct recency *recency, uint32_t tick)
{
    recency->held[tick / 64] &= ~(UINT64_C(1) << tick % 64);
    if (tick / 64 < recency->now / 64)
        tree_add(recency, tick / 64, UINT32_MAX);
}

/* Gives the blocks the ticks from 1 up, in their order, and leaves more than as many free. */
static bool renumber(struct recency *recency)
{
    size_t slots = recency->page_count << recency->block_bits;
    for (size_t word = 0, count = 0; word < recency->word_count; word++) {
        recency->tree[word] = (uint32_t)count;
        count += (size_t)__builtin_popcountll(recency->held[word]);
    }
    for (size_t i = 0; recency->word_count && i < slots; i++) {
        uint32_t tick = recency->ticks[i];
        if (tick)
            recency->ticks[i] = recency->tree[tick / 64] + held_in_word_up_to(recency, tick);
    }
    free(recency->held);
    free(recency->tree);
    recency->word_count = (2 * recency->block_count + slots / 2) / 64 + SPARE_WORDS;
    recency->held = calloc(recency->word_count, sizeof *recency->held);
    recency->tree = calloc(recency->word_count + 1, sizeof *recency->tree);
    if (!recency->held || !recency->tree)
        return false;
    for (recency->now = 0; recency->now < recency->block_count;)
        hold_next_tick(recency);
    return true;
}

static bool grow_pages(struct recency *recency)
{
    size_t capacity = MAX(2 * recency->page_capacity, FIRST_PAGES);
    struct page_use *pages = reallocarray(recency->pages, capacity, sizeof *pages);
    if (!pages)
        return false;
    recency->pages = pages;
    uint32_t *ticks = reallocarray(recency->ticks, capacity << recency->block_bits, sizeof *ticks);
    if (!ticks)
        return false;
    recency->ticks = ticks;
    recency->page_capacity = capacity;
    return true;
}

static bool find_page(struct recency *recency, uint64_t page)
{
    if (recency->page_count && recency->pages[recency->last_page].page == page)
        return true;
    uint64_t *number = id_map_slot(&recency->numbers, page);
    if (!number)
        return false;
    if (!*number) {
        if (recency->page_count == recency->page_capacity && !grow_pages(recency))
            return false;
        recency->pages[recency->page_count] = (struct page_use){.page = page};
        memset(recency->ticks + (recency->page_count << recency->block_bits), 0,
               sizeof *recency->ticks << recency->block_bits);
        *number = ++recency->page_count;
    }
    recency->last_page = *number - 1;
    return true;
}

bool recency_use(struct recency *recency, request r, uint64_t *distance)
{
    if (recency->now + 1 >= 64 * recency->word_count && !renumber(recency))
        return false;
    if (!find_page(recency, r >> recency->page_shift))
        return false;
    unsigned bits = recency->block_bits;
    uint64_t block = r >> (recency->page_shift - bits) & ((UINT64_C(1) << bits) - 1);
    uint32_t *tick = &recency->ticks[recency->last_page << bits | block];
    recency->pages[recency->last_page].requests++;
    if (!*tick) {
        *distance = FIRST_USE;
        recency->block_count++;
    } else if (*tick == recency->now) {
        *distance = 0;
        return true;
    } else {
        *distance = recency->block_count - held_up_to(recency, *tick);
        free_tick(recency, *tick);
    }
    hold_next_tick(recency);
    *tick = recency->now;
    return true;
}

uint64_t recency_depth(const struct recency *recency, size_t place)
{
    return recency->block_count - held_up_to(recency, recency->ticks[place]);
}

bool recency_thin(struct recency *recency, const struct page_sample *sample)
{
    size_t kept = 0, blocks = (size_t)1 << recency->block_bits;
    id_map_release(&recency->numbers);
    for (size_t i = 0; i < recency->page_count; i++) {
        const uint32_t *ticks = recency->ticks + i * blocks;
        if (page_sample_keeps(sample, recency->pages[i].page << recency->page_shift)) {
            uint64_t *number = id_map_slot(&recency->numbers, recency->pages[i].page);
            if (!number)
                return false;
            memmove(recency->ticks + kept * blocks, ticks, blocks * sizeof *ticks);
            recency->pages[kept] = recency->pages[i];
            *number = ++kept;
            continue;
        }
        for (size_t block = 0; block < blocks; block++)
            if (ticks[block]) {
                free_tick(recency, ticks[block]);
                recency->block_count--;
            }
    }
    recency->page_count = kept;
    recency->last_page = 0;
    return renumber(recency);
}

void recency_release(struct recency *recency)
{
    id_map_release(&recency->numbers);
    free(recency->pages);
    free(recency->ticks);
    free(recency->held);
    free(recency->tree);
    *recency = (struct recency){0};
}
