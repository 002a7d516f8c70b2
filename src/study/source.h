/* The two places that a study comes from, each as a YAML map. For src/study only. */
#pragma once

#include "src/study/yaml_tree.h"

struct source {
    const struct yaml_node *root;
    const char *folder; /* What its paths are relative to. */
};

/* From a file; or a shipped study, if there is no such file; or empty, if `path` is NULL. */
bool source_read_file(struct arena *arena, const char *path, struct source *source,
                      struct error *err);

bool source_read_words(struct arena *arena, const char *const *words, size_t word_count,
                       struct source *source, struct error *err);

/* Gathers the map `name` from its nested and dotted keys in both sources; the words' entries win.
 * A scalar stands for the entry `short_key`, if that is not NULL. *map is NULL if there is none. */
bool source_merge_map(struct arena *arena, const struct source *file, const struct source *words,
                      const char *name, const char *short_key, const struct yaml_node **map,
                      struct error *err);
