#include "models/system/system.h"

#include "models/system/closed_loop.h"

#include <limits.h>
#include <math.h>

static double ratio(double dividend, double divisor)
{
    return divisor > 0 ? dividend / divisor : NAN;
}

static void set_count_metrics(double *of, const struct counts *counts)
{
    of[METRIC_REQUESTS] = counts_requests(counts);
    of[METRIC_INSTRUCTIONS] = counts->of[COUNT_INSTRUCTIONS];
    of[METRIC_READ_HITS] = counts_read_hits(counts);
    of[METRIC_READ_MISSES] = counts->of[COUNT_READ_MISSES];
    of[METRIC_WRITE_HITS] = counts_write_hits(counts);
    of[METRIC_WRITE_MISSES] = counts->of[COUNT_WRITE_MISSES];
    of[METRIC_FILLS] = counts->of[COUNT_FILLS];
    of[METRIC_CLEAN_EVICTIONS] = counts->of[COUNT_CLEAN_EVICTIONS];
    of[METRIC_DIRTY_EVICTIONS] = counts->of[COUNT_DIRTY_EVICTIONS];
    of[METRIC_COUNTER_ACCESSES] = counts->of[COUNT_COUNTER_ACCESSES];
    of[METRIC_TAG_PROBES] = counts->of[COUNT_TAG_PROBES];
    of[METRIC_TAG_BUFFER_FLUSHES] = counts->of[COUNT_TAG_BUFFER_FLUSHES];
    of[METRIC_MISS_RATE] = ratio(counts_misses(counts), of[METRIC_REQUESTS]);
    of[METRIC_MPKI] = ratio(1000 * counts_misses(counts), of[METRIC_INSTRUCTIONS]);
}

static void set_traffic_metrics(double *of, const struct traffic *traffic)
{
    of[METRIC_IN_BYTES] = traffic_bytes(traffic, IN_PACKAGE);
    of[METRIC_OFF_BYTES] = traffic_bytes(traffic, OFF_PACKAGE);
    of[METRIC_IN_HIT_BYTES] = traffic_bytes_by_cause(traffic, IN_PACKAGE, CAUSE_HIT);
    of[METRIC_IN_MISS_BYTES] = traffic_bytes_by_cause(traffic, IN_PACKAGE, CAUSE_MISS);
    of[METRIC_IN_TAG_BYTES] = traffic_bytes_by_cause(traffic, IN_PACKAGE, CAUSE_TAG);
    of[METRIC_IN_COUNTER_BYTES] = traffic_bytes_by_cause(traffic, IN_PACKAGE, CAUSE_COUNTER);
    of[METRIC_IN_REPLACEMENT_BYTES] =
        traffic_bytes_by_cause(traffic, IN_PACKAGE, CAUSE_REPLACEMENT);
    of[METRIC_OFF_DEMAND_BYTES] = traffic_bytes_by_cause(traffic, OFF_PACKAGE, CAUSE_MISS);
    of[METRIC_OFF_REPLACEMENT_BYTES] =
        traffic_bytes_by_cause(traffic, OFF_PACKAGE, CAUSE_REPLACEMENT);
    of[METRIC_IN_BYTES_PER_INSTRUCTION] = ratio(of[METRIC_IN_BYTES], of[METRIC_INSTRUCTIONS]);
    of[METRIC_OFF_BYTES_PER_INSTRUCTION] = ratio(of[METRIC_OFF_BYTES], of[METRIC_INSTRUCTIONS]);
}

/* NaN for a measured device with no figure: it need not be DRAM at all. */
static double energy_pj_per_bit(const struct memory_config *memory, enum memory_side side)
{
    /* HBM2 (O'Connor et al., MICRO 2017) and DDR (Horowitz, ISSCC 2014). */
    static const double typical[MEMORY_SIDES] = {[IN_PACKAGE] = 3.97, [OFF_PACKAGE] = 20};
    if (memory->energy_pj_per_bit != AUTO)
        return memory->energy_pj_per_bit;
    if (memory->device->energy_pj_per_bit > 0)
        return memory->device->energy_pj_per_bit;
    return memory->device->is_measured ? NAN : typical[side];
}

static double energy_pj(const struct system_config *system, enum memory_side side, double bytes)
{
    return bytes == 0 ? 0 : CHAR_BIT * bytes * energy_pj_per_bit(&system->memory[side], side);
}

static void set_energy_metrics(double *of, const struct system_config *system)
{
    of[METRIC_IN_ENERGY] = energy_pj(system, IN_PACKAGE, of[METRIC_IN_BYTES_PER_INSTRUCTION]);
    of[METRIC_OFF_ENERGY] = energy_pj(system, OFF_PACKAGE, of[METRIC_OFF_BYTES_PER_INSTRUCTION]);
    of[METRIC_ENERGY] = of[METRIC_IN_ENERGY] + of[METRIC_OFF_ENERGY];
}

/* The same requests as `nocache` counts them. */
static struct counts all_missing(const struct counts *counts)
{
    const double *of = counts->of;
    return (struct counts){{
        [COUNT_INSTRUCTIONS] = of[COUNT_INSTRUCTIONS],
        [COUNT_READS] = of[COUNT_READS],
        [COUNT_WRITES] = of[COUNT_WRITES],
        [COUNT_READ_MISSES] = of[COUNT_READS],
        [COUNT_WRITE_MISSES] = of[COUNT_WRITES],
    }};
}

/* Every time is NaN if the solver fails. */
static struct loop_times time_run(const struct system_config *system,
                                  const struct cache_design *design, const struct window *windows,
                                  size_t window_count)
{
    struct loop_times times = {0};
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    bool solved = solver != NULL;
    for (size_t i = 0; solved && i < window_count; i++) {
        struct window window = windows[i];
        if (design->scheme == SCHEME_NOCACHE)
            window.counts = all_missing(&window.counts);
        solved = closed_loop_add(system, design, &window, solver, &times);
    }
    gsl_root_fsolver_free(solver);
    return solved ? times : (struct loop_times){.total_ns = NAN, .read_latency_ns = NAN};
}

double system_window_seconds(const struct system_config *system, const struct cache_design *design,
                             const struct window *window)
{
    return time_run(system, design, window, 1).total_ns * 1e-9;
}

static double utilization(const struct memory_config *memory, double bytes, double time_ns)
{
    return ratio(bytes, memory_peak_gbps(memory) * time_ns);
}

static enum bottleneck most_blamed(const struct loop_times *times)
{
    enum bottleneck most = 0;
    for (enum bottleneck cause = 0; cause < BOTTLENECKS; cause++)
        if (times->blamed_ns[cause] > times->blamed_ns[most])
            most = cause;
    return most;
}

struct metrics system_evaluate(const struct system_config *system,
                               const struct cache_design *design, const struct window *windows,
                               size_t window_count)
{
    struct counts counts = {0};
    for (size_t i = 0; i < window_count; i++)
        counts_add(&counts, &windows[i].counts, 1);
    /* A set sample's correction for its hot pages can take these just below 0. */
    for (int kind = COUNT_COUNTER_ACCESSES; kind <= COUNT_COUNTER_WRITES; kind++)
        counts.of[kind] = fmax(0, counts.of[kind]);
    struct traffic traffic = cache_traffic(design, &counts);

    struct cache_design no_cache = *design;
    no_cache.scheme = SCHEME_NOCACHE;
    struct loop_times times = time_run(system, design, windows, window_count);
    struct loop_times baseline = time_run(system, &no_cache, windows, window_count);

    struct metrics metrics = {.bottleneck = most_blamed(&times)};
    double *of = metrics.of, time_ns = times.total_ns;
    for (enum metric metric = SYSTEM_METRICS; metric < METRICS; metric++)
        of[metric] = NAN;
    set_count_metrics(of, &counts);
    set_traffic_metrics(of, &traffic);
    set_energy_metrics(of, system);
    of[METRIC_IN_UTILIZATION] =
        utilization(&system->memory[IN_PACKAGE], of[METRIC_IN_BYTES], time_ns);
    of[METRIC_OFF_UTILIZATION] =
        utilization(&system->memory[OFF_PACKAGE], of[METRIC_OFF_BYTES], time_ns);
    of[METRIC_READ_LATENCY_NS] = ratio(times.read_latency_ns, counts.of[COUNT_READS]);
    of[METRIC_IPC] = ratio(of[METRIC_INSTRUCTIONS], time_ns * 1e-9 * system->frequency_hz);
    of[METRIC_SPEEDUP] = ratio(baseline.total_ns, time_ns);
    of[METRIC_FLUSH_OVERHEAD] = ratio(
        times.blamed_ns[BOTTLENECK_SOFTWARE] + times.blamed_ns[BOTTLENECK_MIGRATION], time_ns);
    return metrics;
}
