/* A seeded stream of requests. Its addresses never depend on the cache. */
#pragma once

#include "models/base/request.h"
#include "models/cache/set_sample.h"
#include "src/study/workload_params.h"

/* What is known of a workload before it runs; a function of its parameters and files alone. */
struct workload_traits {
    uint64_t extent_bytes;    /* Every address is below this; 0 if unknown. */
    uint64_t footprint_bytes; /* About how much it touches; 0 if unknown. */
    uint64_t period_requests; /* About how long a lap, iteration or round of phases is; or 0. */
    bool has_writes;          /* False only where there can be none. */
    bool is_finite;           /* A trace ends; a generator does not. */
    bool is_single_use;       /* A pipe can be read only once. */
    bool varies_by_replicate; /* If not, one pass can feed all replicates. */
    bool draws_sample;        /* It makes a set sample's requests without making the rest. */
    /* Estimates, for planning. */
    uint64_t length_requests; /* Of a finite workload. */
    uint64_t memory_bytes;
    double setup_seconds, seconds_per_request, instructions_per_request;
};

/* Also checks what the schema cannot: that files open, and that values fit one another. */
bool workload_describe(const struct workload_params *params, struct workload_traits *traits,
                       struct error *err);

struct workload_seed {
    uint64_t study;     /* `run.seed`. It alone fixes the layout: which pages are hot, the graph. */
    uint64_t replicate; /* With it, fixes the order of requests. */
};

struct request_buffer {
    request *items; /* From malloc; the owner frees it. */
    size_t count, capacity;
};

/* Makes room for `extra` more requests. */
bool request_buffer_reserve(struct request_buffer *buffer, size_t extra, struct error *err);

struct workload;

/* Given a sample (only if `draws_sample`), the workload leaves out requests to other units. The
 * rest keep their addresses and follow the same distribution. Returns NULL on failure. */
struct workload *workload_open(const struct workload_params *params, struct workload_seed seed,
                               const struct set_sample *sample, struct error *err);

/* Moves on by `count` requests, or fewer at the end of a finite workload; appends to `out` those
 * that are not left out, and sets `totals` for them all. Without a sample, the requests do not
 * depend on how the reading is divided into calls. */
bool workload_read(struct workload *workload, size_t count, struct request_buffer *out,
                   struct request_totals *totals, struct error *err);

/* How many iterations or searches a graph algorithm has finished; 0 for other workloads. */
uint64_t workload_iterations(const struct workload *workload);

void workload_close(struct workload *workload);
