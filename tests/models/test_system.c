#include "models/system/system.h"
#include "src/base/embedded.h"
#include "src/study/device_file.h"
#include "tests/support/cache_runs.h"
#include "tests/support/testing.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_rng.h>
#include <math.h>

enum { MAX_DEVICES = 64, TRIALS = 1500, WINDOWS = 3 };

static struct dram_device paper_ddr, devices[MAX_DEVICES];
static size_t device_count;

static struct cache_design banshee;

static const struct system_config paper = {
    .cores = 16,
    .frequency_hz = 2.7e9,
    .mlp = 4,
    .base_cpi = 0.5,
    .memory = {[IN_PACKAGE] = {&paper_ddr, 4, 1, 1}, [OFF_PACKAGE] = {&paper_ddr, 1, 1, 1}},
};

static int set_up(void **state)
{
    (void)state;
    banshee = banshee_design(GIB);
    struct error err;
    bool loaded = device_load("paper_ddr", NO_ORIGIN, &paper_ddr, &err);
    for (; loaded && device_count < MAX_DEVICES && embedded_devices[device_count].name;
         device_count++)
        loaded = device_load(embedded_devices[device_count].name, NO_ORIGIN, &devices[device_count],
                             &err);
    return loaded ? 0 : -1;
}

static struct window reading(double instructions, double reads, double miss_rate)
{
    return (struct window){.counts = {{[COUNT_INSTRUCTIONS] = instructions,
                                       [COUNT_READS] = reads,
                                       [COUNT_READ_MISSES] = reads * miss_rate}}};
}

static struct metrics evaluate(const struct system_config *system, struct window window)
{
    return system_evaluate(system, &banshee, &window, 1);
}

static void test_counts_and_bytes_add_up(void **state)
{
    (void)state;
    struct window windows[] = {reading(4000, 100, 0.5), reading(6000, 100, 0.1)};
    windows[1].counts.of[COUNT_FILLS] = 2;
    struct metrics metrics = system_evaluate(&paper, &banshee, windows, 2);
    assert_near(metrics.of[METRIC_READ_HITS], 140, 1e-9);
    assert_near(metrics.of[METRIC_MISS_RATE], 0.3, 1e-12);
    assert_near(metrics.of[METRIC_MPKI], 6, 1e-12);
    assert_near(metrics.of[METRIC_IN_BYTES], 140 * 64 + 2 * (4096 + 32), 1e-6);
    assert_near(metrics.of[METRIC_OFF_DEMAND_BYTES], 60 * 64, 1e-6);
    assert_near(metrics.of[METRIC_OFF_BYTES_PER_INSTRUCTION], (60 * 64 + 2 * 4096) / 1e4, 1e-9);
}

static void test_one_reader_waits_the_idle_latency(void **state)
{
    (void)state;
    struct dram_device device = paper_ddr;
    device.trfc = 0;
    struct system_config system = paper;
    system.cores = 1;
    system.mlp = 1;
    system.memory[OFF_PACKAGE] = (struct memory_config){&device, 1, 1, 2};
    struct metrics metrics = evaluate(&system, reading(1e7, 1e6, 1));
    double latency_ns = 2 * ((1 + 10 + 10 + 2) * 1.5 + 3.7);
    assert_near(metrics.of[METRIC_READ_LATENCY_NS], latency_ns, 1e-4);
    assert_near(metrics.of[METRIC_IPC], 10 / (10 * 0.5 + latency_ns * 2.7), 1e-7);
    assert_int_equal(metrics.bottleneck, BOTTLENECK_LATENCY);
}

static void test_saturation_follows_the_bandwidth_and_littles_law(void **state)
{
    (void)state;
    struct system_config system = paper;
    system.mlp = 64;
    struct metrics misses = evaluate(&system, reading(1e6, 1e6, 1));
    struct metrics hits = evaluate(&system, reading(1e6, 1e6, 0));
    double lines_per_ns = misses.of[METRIC_OFF_UTILIZATION] * device_peak_gbps(&paper_ddr) / 64;
    assert_near(misses.of[METRIC_OFF_UTILIZATION], 0.98, 0.015);
    assert_near(misses.of[METRIC_IPC], lines_per_ns / 2.7, 1e-9);
    assert_near(misses.of[METRIC_READ_LATENCY_NS], 16 * 64 / lines_per_ns - 64 * 0.5 / 2.7, 1e-6);
    assert_int_equal(misses.bottleneck, BOTTLENECK_OFF_BANDWIDTH);
    assert_near(hits.of[METRIC_SPEEDUP], 4, 0.01);
    assert_int_equal(hits.bottleneck, BOTTLENECK_IN_BANDWIDTH);
}

static void test_phases_cost_more_than_their_average(void **state)
{
    (void)state;
    struct window phases[] = {reading(1e6, 1e6, 1), reading(1e8, 0, 0)};
    double phased = system_evaluate(&paper, &banshee, phases, 2).of[METRIC_IPC];
    assert_true(phased < 0.8 * evaluate(&paper, reading(1.01e8, 1e6, 1)).of[METRIC_IPC]);
}

/* The paper's mean slowdowns, with its 14 ms between flushes. */
static void test_flushes_cost_what_the_paper_measured(void **state)
{
    (void)state;
    static const double costs[] = {10e-6, 20e-6, 40e-6}, slowdowns[] = {0.0011, 0.0018, 0.0031};
    struct window window = reading(14e-3 * 2.7e9 * 32, 0, 0);
    window.counts.of[COUNT_TAG_BUFFER_FLUSHES] = 1;
    struct cache_design design = banshee;
    for (size_t i = 0; i < LENGTH(costs); i++) {
        design.flush_cost_seconds = costs[i];
        struct metrics metrics = system_evaluate(&paper, &design, &window, 1);
        assert_near(metrics.of[METRIC_FLUSH_OVERHEAD], slowdowns[i], 0.00015);
        assert_near(metrics.of[METRIC_SPEEDUP], 1 - metrics.of[METRIC_FLUSH_OVERHEAD], 1e-12);
    }
    window.counts.of[COUNT_TAG_BUFFER_FLUSHES] = 1000;
    assert_int_equal(evaluate(&paper, window).bottleneck, BOTTLENECK_SOFTWARE);
    design.rules = RULES_ZSIM;
    assert_near(system_evaluate(&paper, &design, &window, 1).of[METRIC_FLUSH_OVERHEAD], 0, 0);
}

static void test_a_window_without_requests_runs_at_the_cores_speed(void **state)
{
    (void)state;
    struct metrics metrics = evaluate(&paper, reading(1e6, 0, 0));
    assert_near(metrics.of[METRIC_IPC], 32, 1e-9);
    assert_near(metrics.of[METRIC_OFF_UTILIZATION], 0, 0);
    assert_true(isnan(metrics.of[METRIC_MISS_RATE]) && isnan(metrics.of[METRIC_READ_LATENCY_NS]));
    assert_int_equal(metrics.bottleneck, BOTTLENECK_CORES);
    assert_true(isnan(system_evaluate(&paper, &banshee, NULL, 0).of[METRIC_IPC]));
}

static void test_writes_alone_stall_only_at_saturation(void **state)
{
    (void)state;
    struct window window = reading(1e9, 0, 0);
    window.counts.of[COUNT_WRITES] = window.counts.of[COUNT_WRITE_MISSES] = 1e6;
    assert_near(evaluate(&paper, window).of[METRIC_IPC], 32, 1e-9);
    window.counts.of[COUNT_INSTRUCTIONS] = 0;
    struct metrics metrics = evaluate(&paper, window);
    assert_near(metrics.of[METRIC_OFF_UTILIZATION], 0.97, 0.03);
    assert_near(metrics.of[METRIC_IPC], 0, 0);
    assert_true(isnan(metrics.of[METRIC_MPKI]));
}

static void test_negative_estimates_count_but_take_no_time(void **state)
{
    (void)state;
    struct metrics estimated = evaluate(&paper, reading(1e7, 1e5, 1.01));
    struct metrics clamped = evaluate(&paper, reading(1e7, 1.01e5, 1));
    assert_near(estimated.of[METRIC_READ_HITS], -1000, 1e-6);
    assert_near(estimated.of[METRIC_IPC], clamped.of[METRIC_IPC], 1e-9);
}

static void test_a_large_fill_costs_as_much_as_its_base_pages(void **state)
{
    (void)state;
    struct window small = reading(1e8, 1e6, 0.1), large = small;
    small.counts.of[COUNT_FILLS] = 5 * 512;
    large.counts.of[COUNT_FILLS] = 5;
    struct cache_design design = banshee;
    design.page_bytes = LARGE_PAGE_BYTES;
    assert_near(system_evaluate(&paper, &design, &large, 1).of[METRIC_READ_LATENCY_NS] /
                    evaluate(&paper, small).of[METRIC_READ_LATENCY_NS],
                1, 0.01);
}

static void test_hma_stalls_for_its_moves_at_the_slower_memorys_bandwidth(void **state)
{
    (void)state;
    struct cache_design design = banshee;
    design.scheme = SCHEME_HMA;
    struct window window = reading(1e6, 1e3, 0);
    double running_seconds = system_window_seconds(&paper, &design, &window);
    window.counts.of[COUNT_FILLS] = 1e4;
    double seconds = system_window_seconds(&paper, &design, &window);
    double at_peak_seconds = 1e4 * BASE_PAGE_BYTES / device_peak_gbps(&paper_ddr) * 1e-9;
    assert_near((seconds - running_seconds) / at_peak_seconds, 1.03, 0.03);
    struct metrics metrics = system_evaluate(&paper, &design, &window, 1);
    assert_near(metrics.of[METRIC_FLUSH_OVERHEAD], 1 - running_seconds / seconds, 1e-9);
    assert_int_equal(metrics.bottleneck, BOTTLENECK_MIGRATION);
}

static void test_a_serial_miss_waits_for_both_memories(void **state)
{
    (void)state;
    struct system_config system = paper;
    system.cores = 1;
    system.mlp = 1;
    struct cache_design alloy = banshee;
    alloy.scheme = SCHEME_ALLOY;
    struct window hits = reading(1e9, 1e3, 0), misses = reading(1e9, 1e3, 1);
    assert_near(system_evaluate(&system, &alloy, &misses, 1).of[METRIC_READ_LATENCY_NS],
                system_evaluate(&system, &alloy, &hits, 1).of[METRIC_READ_LATENCY_NS] +
                    evaluate(&system, misses).of[METRIC_READ_LATENCY_NS],
                0.01);
}

static void test_every_metric_is_found_by_its_name(void **state)
{
    (void)state;
    for (enum metric metric = 0; metric < METRICS; metric++)
        assert_int_equal(metric_find(metric_specs[metric].name), metric);
    assert_int_equal(metric_find("ipcs"), METRICS);
}

struct trial {
    struct system_config system;
    struct cache_design design;
    struct window windows[WINDOWS];
};

static double log_uniform(gsl_rng *rng, double low, double high)
{
    return low * pow(high / low, gsl_rng_uniform(rng));
}

static struct window random_window(gsl_rng *rng)
{
    double reads = log_uniform(rng, 1, 1e9), miss_rate = log_uniform(rng, 1e-4, 1);
    struct window window = reading(reads * log_uniform(rng, 0.1, 1e4), reads, miss_rate);
    double *of = window.counts.of;
    of[COUNT_WRITES] = reads * log_uniform(rng, 1e-3, 3);
    of[COUNT_WRITE_MISSES] = of[COUNT_WRITES] * miss_rate;
    of[COUNT_FILLS] = of[COUNT_READ_MISSES] * log_uniform(rng, 1e-5, 1);
    of[COUNT_DIRTY_EVICTIONS] = of[COUNT_FILLS] * gsl_rng_uniform(rng);
    of[COUNT_COUNTER_ACCESSES] = of[COUNT_COUNTER_WRITES] = of[COUNT_READ_MISSES] / 10;
    of[COUNT_TAG_PROBES] = of[COUNT_WRITES] * gsl_rng_uniform(rng);
    of[COUNT_TAG_BUFFER_FLUSHES] = of[COUNT_FILLS] / 350;
    request requests[256];
    uint64_t run_lines = (uint64_t)log_uniform(rng, 1, 128), line = 0;
    for (size_t i = 0; i < LENGTH(requests); i++) {
        line = i % run_lines ? line + 1 : gsl_rng_get(rng);
        requests[i] = request_make(line, false);
    }
    window.locality = locality_of(requests, LENGTH(requests));
    return window;
}

static struct trial random_trial(gsl_rng *rng)
{
    struct trial trial = {paper, banshee};
    trial.system.cores = (int64_t)log_uniform(rng, 1, 256);
    trial.system.mlp = floor(log_uniform(rng, 1, 32));
    trial.system.base_cpi = log_uniform(rng, 0.1, 4);
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++)
        trial.system.memory[side] = (struct memory_config){
            .device = &devices[gsl_rng_uniform_int(rng, device_count)],
            .channels = (int64_t)log_uniform(rng, 1, 32),
            .bandwidth_scale = log_uniform(rng, 0.1, 10),
            .latency_scale = log_uniform(rng, 0.1, 10),
            .interleave = gsl_rng_uniform(rng) < 0.8 ? INTERLEAVE_PAGE : INTERLEAVE_LINE,
        };
    trial.design.page_bytes = INT64_C(256) << gsl_rng_uniform_int(rng, 14);
    for (size_t i = 0; i < WINDOWS; i++)
        trial.windows[i] = random_window(rng);
    return trial;
}

static struct metrics metrics_of(const struct trial *trial)
{
    return system_evaluate(&trial->system, &trial->design, trial->windows, WINDOWS);
}

static void for_random_trials(void (*check)(struct trial))
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    assert_non_null(rng);
    for (int i = 0; i < TRIALS; i++)
        check(random_trial(rng));
    gsl_rng_free(rng);
}

static void check_limits(struct trial trial)
{
    struct metrics metrics = metrics_of(&trial);
    for (enum metric metric = 0; metric < SYSTEM_METRICS; metric++)
        assert_true(isfinite(metrics.of[metric]) && metrics.of[metric] >= 0);
    assert_true(metrics.of[METRIC_IPC] < (double)trial.system.cores / trial.system.base_cpi);
    assert_true(metrics.of[METRIC_IN_UTILIZATION] <= 1 && metrics.of[METRIC_OFF_UTILIZATION] <= 1);

    /* The loop's own equation: a core computes, waits for reads, or flushes. */
    double cycles_per_ns = trial.system.frequency_hz / 1e9,
           instructions = metrics.of[METRIC_INSTRUCTIONS];
    double reads = metrics.of[METRIC_READ_HITS] + metrics.of[METRIC_READ_MISSES];
    double core_cycles =
        instructions * trial.system.base_cpi +
        reads * metrics.of[METRIC_READ_LATENCY_NS] * cycles_per_ns / trial.system.mlp;
    double run_cycles = instructions / metrics.of[METRIC_IPC];
    assert_near(core_cycles / (double)trial.system.cores / run_cycles,
                1 - metrics.of[METRIC_FLUSH_OVERHEAD], 1e-9);
}

static void check_better_hardware(struct trial trial)
{
    /* The solver's tolerance. */
    double least_ipc = metrics_of(&trial).of[METRIC_IPC] * (1 - 1e-6);
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        struct trial wider = trial, quicker = trial;
        wider.system.memory[side].bandwidth_scale *= 1.2;
        quicker.system.memory[side].latency_scale /= 1.2;
        assert_true(metrics_of(&wider).of[METRIC_IPC] >= least_ipc);
        assert_true(metrics_of(&quicker).of[METRIC_IPC] >= least_ipc);
    }
    trial.system.mlp += 1;
    assert_true(metrics_of(&trial).of[METRIC_IPC] >= least_ipc);
}

static void check_no_cache(struct trial trial)
{
    struct metrics cached = metrics_of(&trial);
    trial.design.scheme = SCHEME_NOCACHE;
    for (size_t i = 0; i < WINDOWS; i++) {
        double *of = trial.windows[i].counts.of;
        of[COUNT_READ_MISSES] = of[COUNT_READS];
        of[COUNT_WRITE_MISSES] = of[COUNT_WRITES];
    }
    struct metrics uncached = metrics_of(&trial);
    assert_near(uncached.of[METRIC_SPEEDUP], 1, 0);
    assert_near(cached.of[METRIC_IPC] / uncached.of[METRIC_IPC] / cached.of[METRIC_SPEEDUP], 1,
                1e-12);
}

static void test_no_run_passes_the_cores_or_the_buses_limit(void **state)
{
    (void)state;
    for_random_trials(check_limits);
}

static void test_better_hardware_never_slows(void **state)
{
    (void)state;
    for_random_trials(check_better_hardware);
}

static void test_speedup_is_over_no_cache(void **state)
{
    (void)state;
    for_random_trials(check_no_cache);
}

int main(void)
{
    gsl_set_error_handler_off();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_counts_and_bytes_add_up),
        cmocka_unit_test(test_one_reader_waits_the_idle_latency),
        cmocka_unit_test(test_saturation_follows_the_bandwidth_and_littles_law),
        cmocka_unit_test(test_phases_cost_more_than_their_average),
        cmocka_unit_test(test_flushes_cost_what_the_paper_measured),
        cmocka_unit_test(test_a_window_without_requests_runs_at_the_cores_speed),
        cmocka_unit_test(test_writes_alone_stall_only_at_saturation),
        cmocka_unit_test(test_negative_estimates_count_but_take_no_time),
        cmocka_unit_test(test_a_large_fill_costs_as_much_as_its_base_pages),
        cmocka_unit_test(test_hma_stalls_for_its_moves_at_the_slower_memorys_bandwidth),
        cmocka_unit_test(test_a_serial_miss_waits_for_both_memories),
        cmocka_unit_test(test_every_metric_is_found_by_its_name),
        cmocka_unit_test(test_no_run_passes_the_cores_or_the_buses_limit),
        cmocka_unit_test(test_better_hardware_never_slows),
        cmocka_unit_test(test_speedup_is_over_no_cache),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
