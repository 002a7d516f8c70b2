/* Sobol's indices of the goal, for each workload, design and engine that has an axis. */
#pragma once

#include "src/answers/sobol.h"
#include "src/answers/space.h"

struct sensitivity {
    const struct space *space;
    size_t row;          /* Any of its rows. */
    const char *refusal; /* Why there are no indices, or NULL. */
    bool is_within_noise;
    struct keys inputs;
    struct sobol_indices *indices; /* For each input. */
};

struct sensitivities {
    struct sensitivity *of;
    size_t count;
};

/* Adds those of the space. False when out of memory. */
bool sensitivities_add(struct arena *arena, const struct space *space, struct sensitivities *all);

/* NULL when out of memory. */
struct table *sensitivity_table(const struct sensitivities *all);
