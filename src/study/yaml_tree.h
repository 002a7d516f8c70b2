/* A YAML document as a tree that knows its line numbers. Aliases and `<<` are already expanded, and
 * no map repeats a key. */
#pragma once

#include "models/base/error.h"
#include "src/base/arena.h"

enum {
    YAML_MAX_FILE_BYTES = 4 << 20,
    YAML_MAX_DEPTH = 32,
    YAML_MAX_NODES = 500000,         /* With every alias expanded. */
    YAML_MAX_TEXT_BYTES = 256 << 20, /* Likewise. */
};

/* It comes with text pasted from a page, and looks like a space, but YAML takes it for a letter. */
#define NO_BREAK_SPACE "\u00a0"

enum node_kind { NODE_SCALAR, NODE_LIST, NODE_MAP };

struct yaml_node {
    enum node_kind kind;
    struct origin at; /* In a map, the line of its key. */
    const char *key;  /* NULL unless it is in a map. */
    const char *text; /* Of a scalar, else NULL; "" where the value was left out. */
    const struct yaml_node *items;
    size_t count;
    bool follows_bare_comma; /* In a list, with no space on either side. */
};

/* Each returns the root, or NULL and fills *err. An empty document is an empty map. The tree and
 * its copy of the name live in the arena. */
const struct yaml_node *yaml_read_file(struct arena *arena, const char *path, struct error *err);
const struct yaml_node *yaml_read_text(struct arena *arena, const char *text, const char *name,
                                       struct error *err);
/* The same for a value from the command line, whose nodes have no line numbers. */
const struct yaml_node *yaml_read_word(struct arena *arena, const char *text, const char *name,
                                       struct error *err);

/* The entry with that key, or NULL (also if `map` is NULL or no map). */
const struct yaml_node *yaml_find(const struct yaml_node *map, const char *key);

/* Fails unless the node is of that kind; `what` names it in the message. */
bool yaml_expect(const struct yaml_node *node, enum node_kind kind, const char *what,
                 struct error *err);

/* Fails on a key outside `known`, which NULL ends, and suggests the nearest. */
bool yaml_check_keys(const struct yaml_node *map, const char *const *known, struct error *err);

/* Fails unless a file's `format_version` is from 1 to `newest`. A NULL node passes. */
bool yaml_check_version(const struct yaml_node *node, int newest, struct error *err);

/* YAML reads [0,5, 1,5] as four numbers. This fails on a list that is spaced like that, if its
 * numbers may have fractions, and on any list with a number such as the 000 of [10,000]. */
bool yaml_check_commas(const struct yaml_node *list, bool has_fractions, const char *what,
                       struct error *err);

/* After a failure to read `node`: adds to the message if a list in it may hold a decimal comma.
 * Returns false. */
bool yaml_blame_commas(const struct yaml_node *node, struct error *err);

/* Both return false. `key` is the entry's key as the message should spell it. */
bool yaml_fail_unknown(const struct yaml_node *entry, const char *key, const char *hint,
                       struct error *err);
bool yaml_fail_repeated(const char *key, struct origin first, struct origin second,
                        struct error *err);

/* Adds an item to a list or map that only this function has filled. False when out of memory. */
bool yaml_append(struct arena *arena, struct yaml_node *parent, struct yaml_node item);
