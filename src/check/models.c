/* The models: times at the observed traffic, and the counts of the user's workload. */
#include "src/check/layers.h"

#include "models/system/memory.h"

#include <gsl/gsl_cdf.h>

/* The worst errors against the authors' simulator (docs/validation.md and docs/check.md). */
static const double latency_error = 0.23, ipc_error = 0.109;
static const double close_error = 0.02, loose_error = 0.05;

/* Totals show neither phases nor crowded channels, which can double a run's time. */
static const double unseen_slowdown = 2;

static const double confidence = 0.99;

enum { FEWEST_READS = 1000, DEEPEST_MLP = 16 };

static bool can_be_timed(struct trial *trial)
{
    if (!trial_is_of(trial, OF_ANY) || !is_known(counts_misses(trial->counts)))
        return false;
    if (!trial->run->has_system)
        trial_skip(trial, "the memories' timings are unknown; give a preset");
    return trial->run->has_system;
}

static struct window window_of(const struct trial *trial)
{
    struct window window = {.counts = *trial->counts};
    double *of = window.counts.of;
    of[COUNT_INSTRUCTIONS] = trial->run->instructions;
    of[COUNT_COUNTER_WRITES] = known_or(of[COUNT_COUNTER_WRITES], of[COUNT_COUNTER_ACCESSES]);
    for (int kind = 0; kind < COUNT_KINDS; kind++)
        of[kind] = known_or(of[kind], 0);
    return window;
}

void rule_loaded_latency(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!trial_applies(trial, run->simulator != SIMULATOR_OWN) || !can_be_timed(trial))
        return;
    struct window window = window_of(trial);
    struct traffic traffic = extreme_traffic(run, &run->design, MOST);
    double mlp = subject_states(trial->subject, "system.mlp") ? run->system.mlp : DEEPEST_MLP;
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        const struct observed_channel *total = &run->memory[side].total;
        struct loaded_memory memory;
        memory_load(&memory, &run->system.memory[side], side, &traffic, &window);
        if (!(total->reads >= FEWEST_READS) || memory.channel.reads <= 0 || !(run->seconds > 0))
            continue;
        double readers = (double)run->system.cores * mlp;
        double load = fmin(memory.busy_ns * 1e-9 / run->seconds, 1);
        double mean_ns = per(total->read_latency_ns, total->reads);
        double idle_ns = memory_latency_ns(&memory, 0, readers);
        /* In a burst, every reader may wait at one channel behind the longest transfers. */
        double longest_bytes = 0;
        for (size_t i = 0; i < traffic.transfer_count; i++)
            if (traffic.transfers[i].side == side)
                longest_bytes = fmax(longest_bytes, traffic.transfers[i].bytes);
        double burst_ns =
            memory_latency_ns(&memory, 1, readers) +
            readers * longest_bytes / device_peak_gbps(run->system.memory[side].device);
        const char *name = subject_side_name(trial->subject, side);
        HOLD(trial, trial_text(trial, "%s read latency", name), "ns", mean_ns,
             BETWEEN(idle_ns, burst_ns),
             .tolerance = latency_error * (mean_ns < idle_ns ? idle_ns : burst_ns),
             .basis = trial_text(
                 trial, "idle to saturated; %.3g at a steady load of %.2f",
                 memory_latency_ns(&memory, load, (double)run->system.cores * run->system.mlp),
                 load),
             .below = "the memory is faster than configured, or reads never wait",
             .above = "the memory is slower than configured, or its queues grow without bound",
             .at_worst = LEVEL_WARN);
    }
}

static bool knows_cores(const struct subject *subject)
{
    return subject_states(subject, "system.mlp") && subject_states(subject, "system.base_cpi");
}

void rule_ipc(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!can_be_timed(trial) || !(run->instructions > 0))
        return;
    struct system_config system = run->system;
    if (run->active_cores >= 1)
        system.cores = (int64_t)run->active_cores;
    struct window window = window_of(trial);
    double steady = system_evaluate(&system, &run->design, &window, 1).of[METRIC_IPC];
    trial_figure(trial, "model_ipc", "IPC of the model, at this traffic", "", steady);
    if (!knows_cores(trial->subject)) {
        trial_skip(trial, "the cores are unknown; give system.mlp and system.base_cpi");
        return;
    }
    /* Our own rows may have more than their columns show: stalls, and runs within a DRAM row. */
    if (!trial_applies(trial, run->simulator != SIMULATOR_OWN))
        return;
    double ipc = run_ipc(run), slowest = steady / unseen_slowdown;
    HOLD(trial, "IPC of all cores", "instructions/cycle", ipc, BETWEEN(slowest, steady),
         .tolerance = ipc_error * (ipc < slowest ? slowest : steady),
         .basis = "the model at this traffic, in bursts or steady",
         .below = "cores or memories are slower than given, or time passes with cores idle",
         .above = "cores or memories are faster than given, or cores do not wait for their reads",
         .at_worst = LEVEL_WARN);
}

struct compared {
    enum metric metric;
    const char *what, *unit;
    double observed, model_error;
    const char *cause;
};

/* Holds the value against the prediction interval of one more replicate. */
static enum level hold_simulated(struct trial *trial, const struct point_summary *summary,
                                 const struct compared *compared, enum level at_worst)
{
    double replicates = (double)trial->subject->simulated->replicate_count;
    double scale = counts_requests(trial->counts) / summary->mean.metrics.of[METRIC_REQUESTS];
    scale = compared->metric == METRIC_IPC ? 1 : scale;
    double mean = scale * summary->mean.metrics.of[compared->metric], interval = 0;
    if (replicates > 1) {
        double deviation = scale * summary->ci95[compared->metric] * sqrt(replicates) /
                           gsl_cdf_tdist_Pinv(0.975, replicates - 1);
        interval = gsl_cdf_tdist_Pinv((1 + confidence) / 2, replicates - 1) * deviation *
                   sqrt(1 + 1 / replicates);
    }
    double noise = 0;
    if (compared->metric == METRIC_TAG_BUFFER_FLUSHES)
        noise = (double)trial->run->design.controllers;
    else if (compared->metric != METRIC_IPC)
        noise = gsl_cdf_ugaussian_Pinv((1 + confidence) / 2) * (sqrt(fmax(mean, 1)) + 1);
    return HOLD(trial, compared->what, compared->unit, compared->observed, EXACTLY(mean),
                .tolerance = fmax(interval, noise) + compared->model_error * mean,
                .basis = "simulated", .below = compared->cause, .at_worst = at_worst);
}

void rule_simulation(struct trial *trial)
{
    const struct subject *subject = trial->subject;
    const struct observed_run *run = trial->run;
    if (!trial_is_of(trial, OF_ANY) || !subject->simulated || subject->simulated->impossible)
        return;
    struct point_summary summary = point_summarize(subject->simulated);
    const double *of = trial->counts->of, *simulated = summary.mean.metrics.of;
    double requests = counts_requests(trial->counts);
    const char *engine = subject_value(subject, "run.engine");
    /* Only like can be failed against like, and only with a spread to go by. */
    bool is_like = run->starts_cold == (summary.mean.choices[CHOICE_WARMUP] == 0) &&
                   subject->simulated->replicate_count > 2 && !(engine && *engine == 'a') &&
                   !run->design.balance && run->design.scheme != SCHEME_HMA;
    is_like &=
        !HOLD(trial, "requests", "requests", requests, EXACTLY(simulated[METRIC_REQUESTS]),
              .tolerance = close_error * requests, .basis = "simulated",
              .below = "the workload has another length, so counts are compared in proportion",
              .at_worst = LEVEL_WARN);
    enum level at_worst = is_like ? 0 : LEVEL_WARN;

    double writes = simulated[METRIC_WRITE_HITS] + simulated[METRIC_WRITE_MISSES];
    writes *= requests / simulated[METRIC_REQUESTS];
    double spread =
        known_or(summary.ci95[METRIC_WRITE_HITS] + summary.ci95[METRIC_WRITE_MISSES], 0);
    enum level mix = HOLD(
        trial, "writes", "requests", of[COUNT_WRITES], EXACTLY(writes),
        .tolerance = close_error * writes + fmax(counting_noise(writes + 1), NOISE_SIGMAS * spread),
        .basis = "simulated",
        .below = "the workload given is not the run's, or the run loses or invents requests",
        .at_worst = at_worst);
    if (mix == (is_like ? LEVEL_FAIL : LEVEL_WARN))
        return;

    const char *placement = "placement or replacement differs from the configuration's, or the "
                            "workload given is not the run's";
    const char *replacement = run->design.scheme == SCHEME_BANSHEE
                                  ? "the threshold or the sampling coefficient is not as configured"
                                  : placement;
    const struct compared counts[] = {
        {METRIC_FILLS, "fills", "fills", of[COUNT_FILLS], close_error, replacement},
        {METRIC_COUNTER_ACCESSES, "counter accesses", "accesses",
         run->tags_in_sram ? UNKNOWN : of[COUNT_COUNTER_ACCESSES], close_error,
         "the sampling coefficient, the threshold or the miss rate is not as configured"},
        {METRIC_READ_MISSES, "read misses", "requests", of[COUNT_READ_MISSES], close_error,
         placement},
        {METRIC_WRITE_MISSES, "write misses", "requests", of[COUNT_WRITE_MISSES], loose_error,
         placement},
        {METRIC_DIRTY_EVICTIONS, "dirty evictions", "evictions", of[COUNT_DIRTY_EVICTIONS],
         loose_error, "other pages are evicted than should be, or dirty bits are wrong"},
        {METRIC_TAG_BUFFER_FLUSHES, "tag-buffer flushes", "flushes", of[COUNT_TAG_BUFFER_FLUSHES],
         loose_error, "the replacements or the tag buffer are not as configured"},
    };
    for (size_t i = 0; i < LENGTH(counts); i++)
        hold_simulated(trial, &summary, &counts[i], at_worst);
    /* Probes vary severalfold from seed to seed, with which sets of the buffer jam. */
    hold_simulated(
        trial, &summary,
        &(struct compared){METRIC_TAG_PROBES, "tag probes", "probes", of[COUNT_TAG_PROBES], 3,
                           "the tag buffer is smaller than configured, or forgets reads"},
        LEVEL_WARN);
    if (run->has_system && knows_cores(subject))
        hold_simulated(trial, &summary,
                       &(struct compared){METRIC_IPC, "IPC of all cores", "instructions/cycle",
                                          run_ipc(run), ipc_error,
                                          "cores or memories are not as fast as given"},
                       LEVEL_WARN);
}
