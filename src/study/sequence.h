/* `samples:`, and the points of the unit cube that it stands for. For src/study only. */
#pragma once

#include "src/study/yaml_tree.h"

#include <stdint.h>

enum sample_method { METHOD_SOBOL, METHOD_RANDOM, METHOD_SALTELLI };

enum { SOBOL_DIMENSIONS = 40, SOBOL_BITS = 30 }; /* Of GSL's sequence. */

struct sequence {
    enum sample_method method;
    size_t count; /* 0 for a grid. */
    uint64_t seed;
    struct origin at;

    size_t dimensions;
    uint32_t directions[SOBOL_DIMENSIONS][SOBOL_BITS];
};

/* `map` may be NULL. */
bool sequence_read(const struct yaml_node *map, struct sequence *sequence, struct error *err);

/* The map with every default filled in. False when out of memory. */
bool sequence_write(struct arena *arena, const struct sequence *sequence, struct yaml_node *map);

bool sequence_prepare(struct sequence *sequence, size_t dimensions, struct error *err);

/* Rows for each sample: one, or with Saltelli's design A, B, and then A with each dimension in turn
 * from B. */
enum { BLOCK_A, BLOCK_B, FIRST_MIXED_BLOCK };
size_t sequence_blocks(const struct sequence *sequence);

/* Strictly between 0 and 1. Random points go by the dimension's name, so that adding one moves no
 * other. */
double sequence_share(const struct sequence *sequence, size_t row, size_t dimension,
                      const char *name);
