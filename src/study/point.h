/* One point of a study: a value for every parameter. */
#pragma once

#include "models/cache/cache.h"
#include "models/system/system.h"
#include "src/study/workload_params.h"

enum engine { ENGINE_SIMULATE, ENGINE_ANALYTIC };

struct run_params {
    enum engine engine;
    enum kernel kernel;
    int64_t requests; /* or AUTO */
    int64_t warmup;   /* or AUTO */
    int64_t replicates;
    double precision, precision_absolute; /* Replicates grow unless both are 0. */
    const char *precision_metric;
    int64_t max_replicates;
    int64_t seed;
    int64_t set_sampling; /* or AUTO */
};

struct point {
    const char *workload_name;
    const char *design_name;  /* "" without `designs:`. */
    int64_t sample;           /* 0 without `samples:`. */
    const char *sample_block; /* NULL but in Saltelli's design. */
    const char *preset;
    /* Equal for two points of a study exactly when all of `workload`, and its name, are. */
    size_t workload_id;
    struct workload_params workload;
    struct cache_design cache; /* A parameter that the scheme ignores holds its default. */
    struct system_config system;
    struct run_params run;
};
