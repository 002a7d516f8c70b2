/* The points of a sampled study. Each is drawn again when it is asked for; only the distinct
 * workloads are stored. For src/study only. */
#pragma once

#include "src/study/columns.h"
#include "src/study/sequence.h"

/* One workload, design and engine, which has a point for each row of the sequence. */
struct sample_group {
    const struct layer *workload, *design;
    size_t engine_index;          /* In the list of `run.engine`. */
    ptrdiff_t analytic_offset;    /* To the group that solves what this one simulates, or 0. */
    const uint32_t *workload_ids; /* For each row. */
};

struct sampler {
    struct sequence sequence;
    const struct layer *defaults;
    const struct layers *layers;
    size_t step_params[STEPS];
    bool is_of_workload[MAX_PARAMS];
    bool is_plain[MAX_PARAMS]; /* Neither a step nor a workload's. */
    struct column *dimensions;
    struct sample_group *groups;
    size_t group_count, rows;
    struct workload_params *workloads; /* By id. */
    size_t workload_count;
};

/* The sequence has been read. The layers must outlive the sampler. */
bool sampler_build(struct loader *loader, struct sampler *sampler, const struct layer *defaults,
                   const struct layers *layers, const struct column_set *columns);

struct point sampler_point(const struct sampler *sampler, size_t index);
bool sampler_analytic_twin(const struct sampler *sampler, size_t index, size_t *twin);
