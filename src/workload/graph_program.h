/* A graph algorithm that runs for ever, and lists its loads and stores. */
#pragma once

#include "src/formats/request_batch.h"
#include "src/workload/csr_graph.h"
#include "src/workload/draws.h"

enum { MAX_VERTEX_BYTES = 4096, WALKERS = 64 };

/* Where the program's arrays start, in bytes. */
struct graph_arrays {
    uint64_t offsets, neighbours, queue, values[2], end;
};

struct graph_program {
    enum graph_algorithm algorithm;
    const struct csr_graph *graph;
    struct graph_arrays arrays;
    uint64_t vertex_bytes, clock, iterations;
    struct draws draws;

    uint32_t vertex;         /* The next to be taken up. */
    uint64_t edge, edge_end; /* What is left of the row in hand. */
    unsigned source;         /* PageRank: which array of values it reads. */

    uint32_t *queue; /* BFS. `vertex` counts those reset for the coming search. */
    uint64_t *visited;
    uint32_t head, tail;

    uint32_t walkers[WALKERS];
};

struct graph_arrays graph_arrays_place(enum graph_algorithm algorithm, uint64_t vertices,
                                       uint64_t edges, uint64_t vertex_bytes, uint64_t base_byte);

/* Close it even after a failure. */
bool graph_program_open(struct graph_program *program, const struct csr_graph *graph,
                        enum graph_algorithm algorithm, uint64_t vertex_bytes, uint64_t base_byte,
                        uint64_t key, struct error *err);
void graph_program_close(struct graph_program *program);

/* Replaces the batch by the next accesses: at least one. */
void graph_program_run(struct graph_program *program, struct request_batch *accesses);

/* About how many instructions it runs for each edge that it follows. */
double graph_edge_instructions(enum graph_algorithm algorithm, uint64_t vertex_bytes);
