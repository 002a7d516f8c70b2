/* A libconfig file as a flat list of settings, each with its place. */
#pragma once

#include "src/observed/reading.h"

enum {
    CONFIG_MAX_BYTES = MIB,      /* With everything that it includes. */
    CONFIG_MAX_SETTINGS = 20000, /* libconfig takes quadratic time over a group. */
    CONFIG_MAX_INCLUDES = 64,
    CONFIG_MAX_DEPTH = 16,
};

enum entry_type { ENTRY_GROUP, ENTRY_WHOLE, ENTRY_REAL, ENTRY_FLAG, ENTRY_TEXT, ENTRY_LIST };

struct config_entry {
    const char *key;          /* Dotted: "sys.mem.type". */
    const char *group, *name; /* Its two parts: "sys.mem" and "type". */
    enum entry_type type;
    double number; /* Also a flag. */
    const char *text;
    struct origin at;
    bool is_used; /* For the caller. */
};

struct config_file {
    struct config_entry *entries; /* A group comes before what it holds. */
    size_t count;
};

/* An @include is looked for from the folder of the file that names it, and must be a regular
 * file. */
bool config_file_read(struct reading *reading, const char *path, struct config_file *file);

/* NULL if there is no such key. */
struct config_entry *config_file_find(const struct config_file *file, const char *key);
