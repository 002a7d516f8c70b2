/* Requests from a user's files or pipe. */
#include "src/workload/batch_feed.h"
#include "src/workload/trace_cores.h"
#include "src/workload/trace_threads.h"

#include <stdlib.h>

enum { SURVEY_REQUESTS = 1 << 17 }; /* Read to estimate the rest. */

/* For planning. */
#define UNPACK_SECONDS 140e-9 /* xz, the slowest */
#define FILTER_SECONDS 10e-9

struct trace {
    struct trace_reader reader;
    struct trace_threads threads;
    struct trace_cores cores;
    struct batch_feed feed;
};

/* Sums over the files, scaled from their starts to their whole lengths. */
struct survey {
    double requests, instructions, seconds;
    uint64_t memory_bytes;
    bool has_writes, is_before_caches;
};

static bool survey_start(struct trace_reader *reader, struct request_batch *batch,
                         struct survey *survey, struct error *err)
{
    uint64_t clock = 0;
    do {
        if (!trace_reader_read(reader, batch, err))
            return false;
        clock = batch->count ? batch->clock[batch->count - 1] : clock;
    } while (batch->count && reader->requests < SURVEY_REQUESTS);
    double progress = batch->count ? input_progress(&reader->input) : 1;
    progress = progress > 0 ? progress : 1;
    double requests = (double)reader->requests / progress;
    bool is_packed = byte_stream_is_packed(reader->input.stream);
    survey->requests += requests;
    survey->instructions += reader->counts_instructions ? (double)clock / progress
                                                        : requests * 1000 / reader->params.mpki;
    survey->seconds +=
        requests * (reader->format->seconds_per_request + (is_packed ? UNPACK_SECONDS : 0));
    survey->memory_bytes += is_packed ? 64 * MIB : MIB; /* The dictionary of `xz -9`. */
    survey->has_writes |= reader->format->has_writes;
    survey->is_before_caches |= reader->is_before_caches;
    return true;
}

static bool survey_file(const char *path, const struct workload_params *params,
                        struct survey *survey, struct error *err)
{
    struct trace_reader reader;
    if (!trace_reader_open(&reader, path, params, err))
        return false;
    struct request_batch *batch = calloc(1, sizeof *batch);
    bool ok = batch ? survey_start(&reader, batch, survey, err) : FAIL_MEMORY(err);
    free(batch);
    trace_reader_close(&reader);
    return ok;
}

static bool survey_path(const char *path, const struct workload_params *params,
                        struct survey *survey, struct workload_traits *traits, struct error *err)
{
    bool is_pipe;
    if (!input_is_pipe(path, &is_pipe, err))
        return false;
    traits->is_single_use |= is_pipe;
    return is_pipe || survey_file(path, params, survey, err);
}

static bool survey_all(const struct workload_params *params, struct survey *survey,
                       struct workload_traits *traits, struct error *err)
{
    if (!params->core_files)
        return survey_path(params->path, params, survey, traits, err);
    glob_t paths = {0};
    bool ok = trace_cores_find(params, &paths, err);
    for (size_t i = 0; ok && i < paths.gl_pathc; i++)
        ok = survey_path(paths.gl_pathv[i], params, survey, traits, err);
    globfree(&paths);
    return ok;
}

static bool check_keys(const struct workload_params *params, struct error *err)
{
    if (!params->core_files && (!params->path || !params->path[0]))
        return FAIL_INPUT(err, params->origin, "a trace needs `workload.path`: a file, or -");
    return !params->core_files || (!params->path && params->threads <= 1) ||
           FAIL_INPUT(err, params->origin,
                      "`workload.core_files` takes the place of `workload.path` and "
                      "`workload.threads`; remove it or them");
}

static bool describe(const struct workload_params *params, struct workload_traits *traits,
                     struct error *err)
{
    const struct trace_format *format;
    struct survey survey = {0};
    uint64_t llc_bytes;
    if (!check_keys(params, err) || !trace_format_named(params, &format, err) ||
        !survey_all(params, &survey, traits, err) ||
        !onchip_cache_bytes(params, survey.is_before_caches, &llc_bytes, err))
        return false;
    bool is_known = !traits->is_single_use;
    traits->is_finite = true;
    traits->length_requests = is_known ? (uint64_t)(survey.requests + 0.5) : 0;
    traits->has_writes = is_known ? survey.has_writes : !format || format->has_writes;
    traits->instructions_per_request =
        is_known ? survey.instructions / survey.requests : 1000 / params->mpki;
    traits->seconds_per_request = (is_known ? survey.seconds / survey.requests : UNPACK_SECONDS) +
                                  (llc_bytes ? FILTER_SECONDS : 0);
    traits->memory_bytes += survey.memory_bytes + onchip_cache_memory(llc_bytes);
    if (params->threads > 1)
        traits->memory_bytes += traits->length_requests * sizeof(struct held_request);
    return true;
}

static bool read_directly(void *reader, struct request_batch *batch, struct error *err)
{
    return trace_reader_read(reader, batch, err);
}

/* Returns a reader that stands for all of them, or NULL on failure. */
static struct trace_reader *open_producer(struct trace *trace, const struct workload_params *params,
                                          struct error *err)
{
    struct batch_feed *feed = &trace->feed;
    if (params->core_files) {
        feed->produce = trace_cores_read;
        feed->context = &trace->cores;
        return trace_cores_open(&trace->cores, params, err) ? &trace->cores.cores[0].reader : NULL;
    }
    bool is_cut = params->threads > 1;
    feed->produce = is_cut ? trace_threads_read : read_directly;
    feed->context = is_cut ? (void *)&trace->threads : &trace->reader;
    bool ok = trace_reader_open(&trace->reader, params->path, params, err) &&
              (!is_cut ||
               trace_threads_load(&trace->threads, &trace->reader, (size_t)params->threads, err));
    return ok ? &trace->reader : NULL;
}

static bool open_trace(void *state, const struct workload_params *params,
                       const struct source_setting *setting, struct error *err)
{
    (void)setting;
    struct trace *trace = state;
    uint64_t llc_bytes;
    struct trace_reader *reader = open_producer(trace, params, err);
    if (!reader || !onchip_cache_bytes(params, reader->is_before_caches, &llc_bytes, err))
        return false;
    trace->feed.mpki = reader->counts_instructions ? 0 : params->mpki;
    if (reader->is_before_caches && params->llc_bytes == AUTO)
        file_report_remark(&reader->report, REMARK_NOTE,
                           "it was taken before the caches, so it passes an on-chip cache of "
                           "`system.llc` first");
    return onchip_cache_open(&trace->feed.cache, llc_bytes, UINT64_MAX, err);
}

static bool read_trace(void *state, size_t count, struct request_buffer *out,
                       struct request_totals *totals, struct error *err)
{
    return batch_feed_read(&((struct trace *)state)->feed, count, out, totals, err);
}

static void close_trace(void *state)
{
    struct trace *trace = state;
    trace_reader_close(&trace->reader);
    trace_threads_release(&trace->threads);
    trace_cores_close(&trace->cores);
    onchip_cache_close(&trace->feed.cache);
}

const struct source_type trace_source = {sizeof(struct trace), describe,    open_trace,
                                         read_trace,           close_trace, NULL};
