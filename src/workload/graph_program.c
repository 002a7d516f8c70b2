/* Of an array that is scanned in order, only the first access to each line is listed: the others
 * would hit. */
#include "src/workload/graph_program.h"

#include <stdlib.h>
#include <string.h>

enum {
    OFFSET_BYTES = 8,
    LABEL_BYTES = 4,
    WORD_BYTES = 8,
    /* No step of a loop below lists more accesses than this. */
    STEP_ACCESSES = MAX_VERTEX_BYTES / LINE_BYTES + 8,
    LOOK_AHEAD_VERTICES = 8,
};

/* Instructions of each loop's body, counted for scalar code on a load-store machine. */
enum {
    ROW_INSTRUCTIONS = 6,    /* Two offsets, the empty test, step, compare, branch. */
    EDGE_INSTRUCTIONS = 5,   /* Load the neighbour, its address, step, compare, branch. */
    WORD_INSTRUCTIONS = 2,   /* For each word of a vertex: load or store, and arithmetic. */
    TEST_INSTRUCTIONS = 2,   /* BFS: load the parent, branch. */
    QUEUE_INSTRUCTIONS = 2,  /* BFS: load or store, step. */
    RANDOM_INSTRUCTIONS = 12 /* A walk: one SplitMix64 draw, scaled to a range. */
};

/* A walk jumps to any vertex with this chance, as in PageRank (Brin and Page, 1998). */
#define JUMP_CHANCE 0.15

static uint64_t take_room(uint64_t *next_byte, uint64_t bytes)
{
    uint64_t start = *next_byte;
    *next_byte += (divide_up(bytes, BASE_PAGE_BYTES) | 1) * BASE_PAGE_BYTES; /* Odd: no aliasing. */
    return start;
}

struct graph_arrays graph_arrays_place(enum graph_algorithm algorithm, uint64_t vertices,
                                       uint64_t edges, uint64_t vertex_bytes, uint64_t base_byte)
{
    struct graph_arrays arrays = {.end = base_byte};
    arrays.offsets = take_room(&arrays.end, (vertices + 1) * OFFSET_BYTES);
    arrays.values[0] = take_room(&arrays.end, vertices * vertex_bytes);
    if (algorithm == ALGORITHM_BFS)
        arrays.queue = take_room(&arrays.end, vertices * LABEL_BYTES);
    if (algorithm == ALGORITHM_PAGERANK)
        arrays.values[1] = take_room(&arrays.end, vertices * vertex_bytes);
    arrays.neighbours = take_room(&arrays.end, edges * LABEL_BYTES);
    return arrays;
}

static uint64_t vertex_instructions(uint64_t vertex_bytes)
{
    return WORD_INSTRUCTIONS * divide_up(vertex_bytes, WORD_BYTES);
}

double graph_edge_instructions(enum graph_algorithm algorithm, uint64_t vertex_bytes)
{
    if (algorithm == ALGORITHM_BFS)
        return EDGE_INSTRUCTIONS + TEST_INSTRUCTIONS;
    uint64_t walk = algorithm == ALGORITHM_RANDOM_WALK ? ROW_INSTRUCTIONS + RANDOM_INSTRUCTIONS : 0;
    return (double)(walk + EDGE_INSTRUCTIONS + vertex_instructions(vertex_bytes));
}

/* The batch being filled. It is kept apart from the program so that it can stay in registers. */
struct log {
    struct request_batch *batch;
    size_t count;
    uint64_t clock, vertex_bytes;
};

static inline bool has_room(const struct log *log)
{
    return log->count + STEP_ACCESSES <= BATCH_CAPACITY;
}

/* Lists the access only if `is_new`. */
static inline void touch(struct log *log, uint64_t byte, bool is_write, bool is_new)
{
    log->batch->requests[log->count] = request_make(byte / LINE_BYTES, is_write);
    log->batch->clock[log->count] = log->clock;
    log->count += is_new;
}

static inline void scan(struct log *log, uint64_t byte, bool is_write)
{
    touch(log, byte, is_write, byte % LINE_BYTES == 0);
}

static inline void touch_vertex(struct log *log, uint64_t array, uint32_t vertex, bool is_write)
{
    uint64_t start = array + vertex * log->vertex_bytes;
    log->clock += vertex_instructions(log->vertex_bytes);
    for (uint64_t byte = start - start % LINE_BYTES; byte < start + log->vertex_bytes;
         byte += LINE_BYTES)
        touch(log, byte, is_write, true);
}

static inline void scan_vertex(struct log *log, uint64_t array, uint32_t vertex)
{
    uint64_t start = array + vertex * log->vertex_bytes;
    log->clock += vertex_instructions(log->vertex_bytes);
    for (uint64_t byte = round_up(start, LINE_BYTES); byte < start + log->vertex_bytes;
         byte += LINE_BYTES)
        touch(log, byte, true, true);
}

/* Looks up a row out of order. */
static inline void touch_offsets(struct log *log, const struct graph_arrays *arrays,
                                 uint32_t vertex)
{
    uint64_t byte = arrays->offsets + (uint64_t)vertex * OFFSET_BYTES;
    log->clock += ROW_INSTRUCTIONS;
    touch(log, byte, false, true);
    scan(log, byte + OFFSET_BYTES, false);
}

/* Each vertex sums its neighbours' values into its own new one; then the two arrays swap. */
static struct log run_pagerank(struct graph_program *program, struct log log)
{
    const struct csr_graph *graph = program->graph;
    const struct graph_arrays arrays = program->arrays;
    while (has_room(&log)) {
        uint32_t vertex = program->vertex;
        uint64_t edge = program->edge, end = graph->offsets[vertex + 1];
        uint64_t values = arrays.values[program->source];
        for (; edge < end && has_room(&log); edge++) {
            log.clock += EDGE_INSTRUCTIONS;
            scan(&log, arrays.neighbours + edge * LABEL_BYTES, false);
            touch_vertex(&log, values, graph->neighbours[edge], false);
        }
        program->edge = edge;
        if (!has_room(&log))
            break;
        log.clock += ROW_INSTRUCTIONS;
        scan(&log, arrays.offsets + (uint64_t)vertex * OFFSET_BYTES, false);
        scan_vertex(&log, arrays.values[!program->source], vertex);
        if (++program->vertex == graph->vertices) {
            program->edge = program->vertex = 0;
            program->source = !program->source;
            program->iterations++;
        }
    }
    return log;
}

static inline void discover(struct graph_program *program, struct log *log, uint32_t vertex)
{
    program->visited[vertex / 64] |= UINT64_C(1) << vertex % 64;
    touch_vertex(log, program->arrays.values[0], vertex, true);
    log->clock += QUEUE_INSTRUCTIONS;
    scan(log, program->arrays.queue + (uint64_t)program->tail * LABEL_BYTES, true);
    program->queue[program->tail++] = vertex;
}

/* The root is any vertex with an edge, as in Graph500. */
static uint32_t start_search(struct graph_program *program)
{
    const struct csr_graph *graph = program->graph;
    memset(program->visited, 0, divide_up(graph->vertices, 64) * sizeof *program->visited);
    program->iterations += program->tail > 0;
    program->head = program->tail = program->vertex = 0;
    uint32_t root;
    do
        root = (uint32_t)random_below(draw_next(&program->draws), graph->vertices);
    while (graph->offsets[root] == graph->offsets[root + 1] && graph->offsets[graph->vertices]);
    return root;
}

static inline void take_from_queue(struct graph_program *program, struct log *log)
{
    const struct csr_graph *graph = program->graph;
    const uint32_t *next = program->queue + program->head;
    if (program->head + 2 * LOOK_AHEAD_VERTICES < program->tail) {
        __builtin_prefetch(&graph->offsets[next[(size_t)2 * LOOK_AHEAD_VERTICES]]);
        __builtin_prefetch(&graph->neighbours[graph->offsets[next[LOOK_AHEAD_VERTICES]]]);
    }
    log->clock += QUEUE_INSTRUCTIONS;
    scan(log, program->arrays.queue + (uint64_t)program->head++ * LABEL_BYTES, false);
    touch_offsets(log, &program->arrays, *next);
    program->edge = graph->offsets[*next];
    program->edge_end = graph->offsets[*next + 1];
    uint64_t byte = program->arrays.neighbours + program->edge * LABEL_BYTES;
    touch(log, byte, false, program->edge < program->edge_end && byte % LINE_BYTES);
}

/* Resets every vertex, searches top-down from a new root, and starts again. */
static struct log run_bfs(struct graph_program *program, struct log log)
{
    const struct csr_graph *graph = program->graph;
    const struct graph_arrays arrays = program->arrays;
    while (has_room(&log)) {
        if (program->edge < program->edge_end) {
            uint64_t edge = program->edge++;
            uint32_t neighbour = graph->neighbours[edge];
            log.clock += EDGE_INSTRUCTIONS + TEST_INSTRUCTIONS;
            scan(&log, arrays.neighbours + edge * LABEL_BYTES, false);
            touch(&log, arrays.values[0] + neighbour * log.vertex_bytes, false, true);
            if (!(program->visited[neighbour / 64] >> neighbour % 64 & 1))
                discover(program, &log, neighbour);
        } else if (program->head < program->tail) {
            take_from_queue(program, &log);
        } else if (program->vertex < graph->vertices) {
            scan_vertex(&log, arrays.values[0], program->vertex++);
        } else {
            discover(program, &log, start_search(program));
        }
    }
    return log;
}

/* Walkers take a step in turn, and update the vertex that they reach. All choose their edges
 * first, so that this machine fetches them side by side. */
static struct log run_walk(struct graph_program *program, struct log log)
{
    const struct csr_graph *graph = program->graph;
    size_t most_a_step = log.vertex_bytes / LINE_BYTES + 6;
    size_t walkers = MIN(WALKERS, (BATCH_CAPACITY - 1) / most_a_step);
    uint64_t words[WALKERS], edges[WALKERS];
    bool jumps[WALKERS];
    draw_many(&program->draws, words, walkers);
    for (size_t i = 0; i < walkers; i++) {
        const uint64_t *row = &graph->offsets[program->walkers[i]];
        jumps[i] = (row[0] == row[1]) | ((uint16_t)words[i] < (uint16_t)(JUMP_CHANCE * UINT16_MAX));
        edges[i] = (row[0] + random_below(words[i], row[1] - row[0])) * !jumps[i];
        __builtin_prefetch(&graph->neighbours[edges[i]]);
    }
    for (size_t i = 0; i < walkers; i++) {
        uint32_t *walker = &program->walkers[i];
        touch_offsets(&log, &program->arrays, *walker);
        log.clock += RANDOM_INSTRUCTIONS + EDGE_INSTRUCTIONS;
        touch(&log, program->arrays.neighbours + edges[i] * LABEL_BYTES, false, !jumps[i]);
        uint32_t choices[] = {graph->neighbours[edges[i]],
                              (uint32_t)random_below(words[i], graph->vertices)};
        *walker = choices[jumps[i]];
        __builtin_prefetch(&graph->offsets[*walker]);
        touch_vertex(&log, program->arrays.values[0], *walker, true);
    }
    return log;
}

void graph_program_run(struct graph_program *program, struct request_batch *accesses)
{
    static struct log (*const runners[])(struct graph_program *, struct log) = {
        [ALGORITHM_PAGERANK] = run_pagerank,
        [ALGORITHM_BFS] = run_bfs,
        [ALGORITHM_RANDOM_WALK] = run_walk,
    };
    struct log log = {accesses, 0, program->clock, program->vertex_bytes};
    log = runners[program->algorithm](program, log);
    accesses->count = log.count;
    program->clock = log.clock;
}

bool graph_program_open(struct graph_program *program, const struct csr_graph *graph,
                        enum graph_algorithm algorithm, uint64_t vertex_bytes, uint64_t base_byte,
                        uint64_t key, struct error *err)
{
    *program = (struct graph_program){
        .algorithm = algorithm,
        .graph = graph,
        .arrays = graph_arrays_place(algorithm, graph->vertices, graph->offsets[graph->vertices],
                                     vertex_bytes, base_byte),
        .vertex_bytes = vertex_bytes,
        .draws.key = key,
    };
    for (size_t i = 0; i < WALKERS; i++)
        program->walkers[i] = (uint32_t)random_below(draw_next(&program->draws), graph->vertices);
    if (algorithm != ALGORITHM_BFS)
        return true;
    program->queue = calloc(graph->vertices, sizeof *program->queue);
    program->visited = calloc(divide_up(graph->vertices, 64), sizeof *program->visited);
    return (program->queue && program->visited) || FAIL_MEMORY(err);
}

void graph_program_close(struct graph_program *program)
{
    free(program->queue);
    free(program->visited);
}
