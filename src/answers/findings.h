/* The answers in words. */
#pragma once

#include "src/answers/answers.h"
#include "src/answers/sensitivity.h"

struct evidence {
    const struct space *points;
    const struct space *means; /* NULL with one workload. */
    bool lost_replicates;      /* A table of them was given, but does not match. */
    struct sensitivities sensitivities;
};

/* Adds them to the answers. False when out of memory. */
bool findings_write(const struct evidence *evidence, struct answers *answers);
