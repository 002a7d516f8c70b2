/* What each type of workload provides. A new type is a file that defines a `struct source_type`,
 * and one line in the table in workload.c. */
#pragma once

#include "src/workload/workload.h"

/* The largest page of any design. Programs of a mix start on these. */
#define REGION_BYTES ((uint64_t)(2 * MIB))

struct source_setting {
    struct workload_seed seed;
    const struct set_sample *sample; /* NULL keeps everything. A source copies it. */
    uint64_t base_line;              /* Added to every address; 0 where the extent is unknown. */
};

/* `state` is `state_bytes` of zeros when `open` gets it. `close` follows even a failed `open`. */
struct source_type {
    size_t state_bytes;
    bool (*describe)(const struct workload_params *params, struct workload_traits *traits,
                     struct error *err);
    bool (*open)(void *state, const struct workload_params *params,
                 const struct source_setting *setting, struct error *err);
    /* `totals` starts at zero. */
    bool (*read)(void *state, size_t count, struct request_buffer *out,
                 struct request_totals *totals, struct error *err);
    void (*close)(void *state);
    uint64_t (*iterations)(const void *state); /* May be NULL. */
};

extern const struct source_type zipf_source, stream_source, graph_source, trace_source, mix_source,
    profile_source;

/* workload_open for parameters that workload_describe has passed. */
struct workload *workload_open_with(const struct workload_params *params,
                                    const struct source_setting *setting, struct error *err);

/* Counts requests of a source that has no instruction counts of its own. */
static inline void add_requests(struct request_totals *totals, uint64_t count, uint64_t writes,
                                double mpki)
{
    totals->reads += count - writes;
    totals->writes += writes;
    totals->instructions += (double)(count - writes) * 1000 / mpki;
}

/* Room for `bytes` that ends on a region. It is an odd number of regions, so that neighbours start
 * in different sets of a cache whose size is a power of two. */
static inline uint64_t staggered_bytes(uint64_t bytes)
{
    return (divide_up(bytes, REGION_BYTES) | 1) * REGION_BYTES;
}

/* The first unit at or after `unit` that the sample keeps; `limit` or more if none is below it. */
uint64_t next_kept_unit(const struct set_sample *sample, uint64_t unit, uint64_t limit);

uint64_t count_writes(const request *requests, size_t count);
