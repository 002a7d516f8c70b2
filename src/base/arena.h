/* Memory that is handed out in pieces and freed all at once. Start with `struct arena a = {0}`. */
#pragma once

#include <stddef.h>

struct arena {
    struct arena_block *newest;
};

/* Each returns NULL when memory runs out. New memory is zeroed. */
void *arena_array(struct arena *arena, size_t count, size_t item_bytes);
char *arena_text(struct arena *arena, const char *text, size_t length);
__attribute__((format(printf, 2, 3))) char *arena_printf(struct arena *arena, const char *format,
                                                         ...);

/* Returns an array with the same `count` items and room for one more. `items` is NULL or came
 * from this function. */
void *arena_grow(struct arena *arena, void *items, size_t count, size_t item_bytes);

/* Frees every piece, but keeps some room for the next ones. */
void arena_clear(struct arena *arena);
void arena_free(struct arena *arena);

/* A destructor, as tdestroy wants one, for what lives in an arena. */
static inline void leave_to_arena(void *piece)
{
    (void)piece;
}
