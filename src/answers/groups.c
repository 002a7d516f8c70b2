#include "src/answers/groups.h"

#include <stdlib.h>
#include <string.h>

bool keys_add(struct arena *arena, struct keys *keys, const struct dimension *dimension)
{
    if (!dimension)
        return true;
    keys->of = arena_grow(arena, keys->of, keys->count, sizeof(struct dimension *));
    if (keys->of)
        keys->of[keys->count++] = dimension;
    return keys->of;
}

bool keys_have(struct keys keys, const struct dimension *dimension)
{
    for (size_t i = 0; i < keys.count; i++)
        if (keys.of[i] == dimension)
            return true;
    return false;
}

static int compare_levels(const struct keys *keys, size_t a, size_t b)
{
    for (size_t i = 0; i < keys->count; i++)
        RETURN_IF_ORDERED(dimension_level(keys->of[i], a), dimension_level(keys->of[i], b));
    return 0;
}

static int compare_rows(const void *left, const void *right, void *keys)
{
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    int order = compare_levels(keys, a, b);
    return order ? order : (a > b) - (a < b);
}

bool groups_find(struct arena *arena, const struct grid *grid, struct keys keys,
                 const bool *left_out, struct groups *groups)
{
    size_t *rows = arena_array(arena, grid->row_count, sizeof *rows), count = 0;
    *groups = (struct groups){0};
    if (!rows)
        return false;
    for (size_t row = 0; row < grid->row_count; row++)
        if (!left_out || !left_out[row])
            rows[count++] = row;
    qsort_r(rows, count, sizeof *rows, compare_rows, &keys);
    for (size_t from = 0, to = 0; from < count; from = to) {
        while (to < count && compare_levels(&keys, rows[from], rows[to]) == 0)
            to++;
        groups->of = arena_grow(arena, groups->of, groups->count, sizeof *groups->of);
        if (!groups->of)
            return false;
        groups->of[groups->count++] = (struct group){rows + from, to - from, rows[from]};
    }
    return true;
}

static bool ignore_alike(struct keys keys, size_t a, size_t b)
{
    for (size_t i = 0; i < keys.count; i++)
        if (row_ignores(keys.of[i], a) != row_ignores(keys.of[i], b))
            return false;
    return true;
}

/* A row's levels, but for the keys that the pattern's row ignores. */
struct blanked {
    struct keys keys;
    size_t row, pattern;
};

static int compare_blanked(const void *wanted, const void *group)
{
    const struct blanked *blanked = wanted;
    for (size_t i = 0; i < blanked->keys.count; i++) {
        const struct dimension *key = blanked->keys.of[i];
        size_t row = row_ignores(key, blanked->pattern) ? blanked->pattern : blanked->row;
        RETURN_IF_ORDERED(dimension_level(key, row),
                          dimension_level(key, ((const struct group *)group)->example));
    }
    return 0;
}

static bool append_rows(struct arena *arena, struct group *group, const struct group *more)
{
    size_t *rows = arena_array(arena, group->count + more->count, sizeof *rows);
    if (!rows)
        return false;
    memcpy(rows, group->rows, group->count * sizeof *rows);
    memcpy(rows + group->count, more->rows, more->count * sizeof *rows);
    group->rows = rows;
    group->count += more->count;
    return true;
}

bool groups_share(struct arena *arena, struct keys keys, struct groups *groups)
{
    size_t *patterns = arena_array(arena, groups->count, sizeof *patterns), pattern_count = 0;
    struct group *joined = arena_array(arena, groups->count, sizeof *joined);
    bool *has_moved = arena_array(arena, groups->count, sizeof *has_moved);
    if (!patterns || !joined || !has_moved)
        return false;
    for (size_t g = 0; g < groups->count; g++) {
        size_t known = 0;
        while (known < pattern_count && !ignore_alike(keys, patterns[known], groups->of[g].example))
            known++;
        if (known == pattern_count)
            patterns[pattern_count++] = groups->of[g].example;
    }
    for (size_t g = 0; g < groups->count; g++) {
        joined[g] = groups->of[g];
        for (size_t p = 0; p < pattern_count; p++) {
            struct blanked wanted = {keys, joined[g].example, patterns[p]};
            const struct group *fitting =
                bsearch(&wanted, groups->of, groups->count, sizeof *groups->of, compare_blanked);
            if (!fitting || fitting == &groups->of[g] ||
                !ignore_alike(keys, fitting->example, patterns[p]))
                continue;
            has_moved[fitting - groups->of] = true;
            if (!append_rows(arena, &joined[g], fitting))
                return false;
        }
    }
    size_t kept = 0;
    for (size_t g = 0; g < groups->count; g++)
        if (!has_moved[g])
            joined[kept++] = joined[g];
    *groups = (struct groups){joined, kept};
    return true;
}
