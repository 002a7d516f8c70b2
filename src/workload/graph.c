/* The misses and writebacks of a graph algorithm behind the on-chip cache. */
#include "src/formats/input.h"
#include "src/workload/batch_feed.h"
#include "src/workload/graph_load.h"
#include "src/workload/graph_program.h"

#include <math.h>

enum {
    USE_GRAPH,
    USE_PROGRAM,
    /* A program that keeps hitting on chip would never yield its requests. */
    WATCH_ACCESSES = 1 << 22,
    MAX_ACCESSES_PER_REQUEST = 1000,
};

struct graph {
    struct origin origin;
    struct csr_graph csr;
    struct graph_program program;
    uint64_t watched_accesses, earlier_requests;
    struct batch_feed feed;
};

static bool fail_fitting(struct origin at, struct error *err)
{
    return FAIL_INPUT(err, at,
                      "the graph's arrays fit in the on-chip cache, so almost nothing reaches "
                      "memory; take a larger graph (`workload.scale`), raise "
                      "`workload.vertex_bytes`, or lower `workload.llc`");
}

/* Rough figures: they take vertices to be equally popular. */
static void estimate(const struct workload_params *params, double vertices, double edges,
                     double llc_bytes, struct workload_traits *traits)
{
    double vertex_lines = (double)params->vertex_bytes / LINE_BYTES;
    double miss_rate = fmax(0, 1 - llc_bytes / (vertices * (double)params->vertex_bytes));
    double edge_lines = params->algorithm == ALGORITHM_BFS ? 1 : ceil(vertex_lines);
    double requests = edges * edge_lines * miss_rate;
    if (params->algorithm == ALGORITHM_RANDOM_WALK)
        requests = 2 * requests + edges;
    else
        requests += (double)traits->footprint_bytes / LINE_BYTES + vertices * vertex_lines;
    traits->period_requests = params->algorithm == ALGORITHM_RANDOM_WALK ? 0 : (uint64_t)requests;
    traits->instructions_per_request =
        edges * graph_edge_instructions(params->algorithm, (uint64_t)params->vertex_bytes) /
        requests;
    traits->seconds_per_request = 2e-9 + 7e-9 * edges * edge_lines / requests;
    traits->setup_seconds = (params->path ? 150e-9 : 20e-9) * edges;
    traits->memory_bytes +=
        (uint64_t)(params->path ? 80 * vertices + 16 * edges : 12 * vertices + 4 * edges);
}

/* Has room for the most edges that can be drawn: ten standard deviations above their mean. */
static uint64_t extent_bytes(const struct workload_params *params)
{
    uint64_t vertices = UINT64_C(1) << params->scale, edges = vertices * (uint64_t)params->degree;
    edges += 10 * (uint64_t)sqrt((double)edges);
    return graph_arrays_place(params->algorithm, vertices, edges, (uint64_t)params->vertex_bytes, 0)
        .end;
}

/* A file's extent is known only once it is read, and a pipe is taken to be of the default size. */
static bool describe_size(const struct workload_params *params, double *vertices, double *edges,
                          struct workload_traits *traits, struct error *err)
{
    *vertices = ldexp(1, (int)params->scale);
    *edges = *vertices * (double)params->degree;
    if (!params->path) {
        traits->extent_bytes = traits->footprint_bytes = extent_bytes(params);
        return true;
    }
    if (!input_is_pipe(params->path, &traits->is_single_use, err))
        return false;
    if (traits->is_single_use)
        return true;
    if (!graph_file_estimate(params, vertices, edges, err))
        return false;
    traits->footprint_bytes =
        graph_arrays_place(params->algorithm, (uint64_t)*vertices, (uint64_t)*edges,
                           (uint64_t)params->vertex_bytes, 0)
            .end;
    return true;
}

static bool describe(const struct workload_params *params, struct workload_traits *traits,
                     struct error *err)
{
    if (params->scale < 1 || params->scale > GRAPH_MAX_SCALE)
        return FAIL_INPUT(err, params->origin, "`workload.scale` must be from 1 to %d",
                          GRAPH_MAX_SCALE);
    if (params->vertex_bytes < 1 || params->vertex_bytes > MAX_VERTEX_BYTES)
        return FAIL_INPUT(err, params->origin, "`workload.vertex_bytes` must be from 1 to %d",
                          MAX_VERTEX_BYTES);
    uint64_t llc_bytes;
    double vertices, edges;
    if (!onchip_cache_bytes(params, true, &llc_bytes, err) ||
        !describe_size(params, &vertices, &edges, traits, err))
        return false;
    if (!params->path && traits->footprint_bytes <= llc_bytes)
        return fail_fitting(params->origin, err);
    traits->has_writes = true;
    traits->memory_bytes += onchip_cache_memory(llc_bytes);
    estimate(params, vertices, edges, (double)llc_bytes, traits);
    return true;
}

static bool produce(void *context, struct request_batch *batch, struct error *err)
{
    struct graph *graph = context;
    graph_program_run(&graph->program, batch);
    graph->watched_accesses += batch->count;
    if (graph->watched_accesses < WATCH_ACCESSES || !graph->feed.cache.sets)
        return true;
    uint64_t requests = graph->feed.made_requests - graph->earlier_requests;
    graph->earlier_requests = graph->feed.made_requests;
    graph->watched_accesses = 0;
    return requests >= WATCH_ACCESSES / MAX_ACCESSES_PER_REQUEST ||
           fail_fitting(graph->origin, err);
}

static bool open_graph(void *state, const struct workload_params *params,
                       const struct source_setting *setting, struct error *err)
{
    struct graph *graph = state;
    uint64_t key = setting->seed.study, llc_bytes;
    graph->origin = params->path ? (struct origin){params->path, 0} : params->origin;
    graph->feed.produce = produce;
    graph->feed.context = graph;
    return onchip_cache_bytes(params, true, &llc_bytes, err) &&
           (params->path ? csr_graph_load(&graph->csr, params, err)
                         : csr_graph_generate(&graph->csr, params->graph, (unsigned)params->scale,
                                              (uint64_t)params->degree,
                                              random_subkey(key, USE_GRAPH), err)) &&
           graph_program_open(&graph->program, &graph->csr, params->algorithm,
                              (uint64_t)params->vertex_bytes, setting->base_line * LINE_BYTES,
                              random_subkey(key, USE_PROGRAM), err) &&
           onchip_cache_open(&graph->feed.cache, llc_bytes, graph->program.arrays.end / LINE_BYTES,
                             err);
}

static bool read_graph(void *state, size_t count, struct request_buffer *out,
                       struct request_totals *totals, struct error *err)
{
    return batch_feed_read(&((struct graph *)state)->feed, count, out, totals, err);
}

static void close_graph(void *state)
{
    struct graph *graph = state;
    onchip_cache_close(&graph->feed.cache);
    graph_program_close(&graph->program);
    csr_graph_release(&graph->csr);
}

static uint64_t count_iterations(const void *state)
{
    return ((const struct graph *)state)->program.iterations;
}

const struct source_type graph_source = {sizeof(struct graph), describe,    open_graph,
                                         read_graph,           close_graph, count_iterations};
