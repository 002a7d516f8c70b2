#include "src/base/arena.h"

#include "models/base/common.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 16 };

struct arena_block {
    struct arena_block *older;
    size_t used, capacity;
    max_align_t bytes[];
};

void *arena_array(struct arena *arena, size_t count, size_t item_bytes)
{
    size_t size;
    if (__builtin_mul_overflow(count, item_bytes, &size) || size > SIZE_MAX / 2)
        return NULL;
    size = round_up(size, _Alignof(max_align_t));
    struct arena_block *block = arena->newest;
    if (!block || size > block->capacity - block->used) {
        size_t capacity = MAX(size, BLOCK_BYTES);
        block = calloc(1, sizeof *block + capacity);
        if (!block)
            return NULL;
        block->older = arena->newest;
        block->capacity = capacity;
        arena->newest = block;
    }
    block->used += size;
    return (char *)block->bytes + block->used - size;
}

char *arena_text(struct arena *arena, const char *text, size_t length)
{
    char *copy = arena_array(arena, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : arena_array(arena, (size_t)length + 1, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

void *arena_grow(struct arena *arena, void *items, size_t count, size_t item_bytes)
{
    /* The capacity doubles, so the array is full exactly when its count is a power of two. */
    if (count && !is_power_of_two(count))
        return items;
    void *larger = arena_array(arena, MAX(2 * count, 1), item_bytes);
    return larger && count ? memcpy(larger, items, count * item_bytes) : larger;
}

void arena_clear(struct arena *arena)
{
    struct arena_block *kept = arena->newest;
    if (!kept)
        return;
    arena_free(&(struct arena){kept->older});
    memset(kept->bytes, 0, kept->used);
    kept->older = NULL;
    kept->used = 0;
}

void arena_free(struct arena *arena)
{
    while (arena->newest) {
        struct arena_block *block = arena->newest;
        arena->newest = block->older;
        free(block);
    }
}
