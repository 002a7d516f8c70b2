/* A row depends on its own point alone; and lengths, intervals and warnings are what they say. */
#include "tests/support/program.h"
#include "tests/support/sweeps.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define SMALL "cache.size=2MiB workload.footprint=16MiB "
#define SHORT "run.warmup=70001 run.requests=200003 "
#define GRID "cache.ways=[1,3,4] cache.page_size=[1KiB,4KiB] cache.sampling_coeff=[0.05,0.5] "
#define ONE_OF_GRID "cache.ways=3 cache.page_size=1KiB cache.sampling_coeff=0.5 "

static bool same_summary(const struct point_summary *a, const struct point_summary *b)
{
    for (int metric = 0; metric < METRICS; metric++) {
        double x = a->mean.metrics.of[metric], y = b->mean.metrics.of[metric];
        if (x != y && !(isnan(x) && isnan(y)))
            return false;
    }
    return a->mean.warnings == b->mean.warnings;
}

static bool warns(struct point_summary summary, enum warning warning)
{
    return summary.mean.warnings >> warning & 1;
}

static void assert_same_rows(const char *words, struct sweep_options options)
{
    struct swept usual = sweep(words), other = sweep_with(words, options);
    assert_non_null(other.results);
    for (size_t i = 0; i < usual.results->point_count; i++) {
        struct point_summary a = summary_of(&usual, i), b = summary_of(&other, i);
        assert_true(same_summary(&a, &b));
    }
    swept_release(&usual);
    swept_release(&other);
}

static void test_rows_ignore_threads_and_vector_path(void **state)
{
    (void)state;
    assert_same_rows(SMALL SHORT GRID, (struct sweep_options){.threads = 1});
    assert_same_rows(SMALL SHORT GRID "run.replicates=1", (struct sweep_options){.threads = 7});
}

static void test_rows_ignore_the_memory_budget(void **state)
{
    (void)state;
    struct sweep_options tight = {.threads = 2, .memory_budget_bytes = 40 * MIB};
    assert_same_rows("cache.size=256MiB workload.footprint=512MiB cache.ways=[1,2,3,4] "
                     "cache.threshold=[0,1,2,4] "
                     "run.replicates=1 run.set_sampling=1 " SHORT,
                     tight);
}

static void test_a_design_beyond_the_budget_is_refused(void **state)
{
    (void)state;
    struct swept swept = sweep_with("cache.size=64GiB run.set_sampling=1 " SHORT,
                                    (struct sweep_options){.memory_budget_bytes = 64 * MIB});
    assert_null(swept.results);
    assert_int_equal(swept.error.kind, ERROR_MACHINE);
    assert_contains(swept.error.message, "--memory");
    swept_release(&swept);
}

static void assert_alone_as_in_grid(const char *base, const char *grid, const char *one)
{
    char words[1024];
    snprintf(words, sizeof words, "%s %s", base, one);
    struct point_summary alone = evaluate(words);
    snprintf(words, sizeof words, "%s %s", base, grid);
    struct swept all = sweep(words);
    size_t matches = 0;
    for (size_t i = 0; i < all.results->point_count; i++) {
        struct point_summary row = summary_of(&all, i);
        matches += same_summary(&row, &alone);
    }
    assert_int_equal(matches, 1);
    swept_release(&all);
}

static void test_rows_ignore_the_rest_of_the_grid(void **state)
{
    (void)state;
    assert_alone_as_in_grid(SMALL SHORT, GRID, ONE_OF_GRID);
    assert_alone_as_in_grid(SMALL SHORT "run.replicates=1", GRID "run.set_sampling=[1,3,4]",
                            ONE_OF_GRID "run.set_sampling=4");
    assert_alone_as_in_grid(SHORT "cache.size=256KiB workload.type=graph workload.scale=12 "
                                  "workload.vertex_bytes=64 workload.llc=16KiB",
                            "cache.ways=[1,3] run.set_sampling=[1,2,4]",
                            "cache.ways=3 run.set_sampling=2");
    assert_alone_as_in_grid(
        "cache.size=256KiB workload.footprint=2MiB run.replicates=1 run.requests=100001",
        "cache.sampling_coeff=[0.002,0.3]", "cache.sampling_coeff=0.3");
    assert_alone_as_in_grid(SMALL SHORT, "run.replicates=[1,2] system.mlp=[1,4]",
                            "run.replicates=1 system.mlp=1");
}

static void test_kernels_give_the_same_row(void **state)
{
    (void)state;
    struct point_summary tuned = evaluate(SMALL SHORT),
                         plain = evaluate(SMALL SHORT "run.kernel=reference");
    assert_true(same_summary(&tuned, &plain));
    assert_true(tuned.mean.metrics.of[METRIC_DIRTY_EVICTIONS] > 0);
}

static void test_probes_left_out_of_a_warmup_do_not_show_afterwards(void **state)
{
    (void)state;
#define LONG_WARMUP SMALL "run.replicates=1 run.warmup=600001 run.requests=5000 cache.threshold=0 "
    struct point_summary tuned = evaluate(LONG_WARMUP),
                         plain = evaluate(LONG_WARMUP "run.kernel=reference");
    assert_true(same_summary(&tuned, &plain));
    assert_true(tuned.mean.metrics.of[METRIC_TAG_PROBES] > 0);
}

static void test_auto_warmup_is_limited_in_a_small_cache(void **state)
{
    (void)state;
    struct point_summary row =
        evaluate(SMALL "workload.type=stream workload.mpki=1000 cache.sampling_coeff=0.0001 "
                       "cache.threshold=20 run.replicates=1");
    assert_near(row.mean.choices[CHOICE_WARMUP], 1 << 25, 1 << 18);
    assert_true(warns(row, WARNING_NOT_STEADY));
}

static void test_system_axes_share_one_simulation(void **state)
{
    (void)state;
    struct swept swept = sweep(
        SMALL SHORT "cache.policy=lru off_package.channels=[1,2,4] cache.flush_cost=[10us,40us]");
    struct sweep_estimate estimate;
    assert_true(sweep_estimate(swept.study, &(struct sweep_options){0}, &estimate, &swept.error));
    assert_int_equal(estimate.points, 6);
    assert_int_equal(estimate.simulations, 3);
    struct metrics first = summary_of(&swept, 0).mean.metrics;
    for (size_t i = 1; i < 6; i++) {
        assert_true(summary_of(&swept, i).mean.metrics.of[METRIC_FILLS] == first.of[METRIC_FILLS]);
        assert_true(summary_of(&swept, i).mean.metrics.of[METRIC_IPC] != first.of[METRIC_IPC]);
    }
    swept_release(&swept);
}

static void test_warmup_and_measurement_add_up_to_the_whole_run(void **state)
{
    (void)state;
    struct metrics head =
        evaluate(SMALL "run.replicates=1 run.warmup=0 run.requests=70001").mean.metrics;
    struct metrics tail = evaluate(SMALL "run.replicates=1 " SHORT).mean.metrics;
    struct metrics whole =
        evaluate(SMALL "run.replicates=1 run.warmup=0 run.requests=270004").mean.metrics;
    assert_near(tail.of[METRIC_REQUESTS], 200003, 0);
    for (enum metric metric = METRIC_READ_HITS; metric <= METRIC_TAG_BUFFER_FLUSHES; metric++)
        assert_near(head.of[metric] + tail.of[metric], whole.of[metric], 0);
}

/* Under uniform requests no placement is better than another. */
static void test_uniform_requests_hit_by_the_share_cached(void **state)
{
    (void)state;
    struct point_summary row = evaluate(SMALL "workload.alpha=0 workload.run_lines=1 " SHORT);
    assert_near(row.mean.metrics.of[METRIC_MISS_RATE], 1 - 2.0 / 16, 0.002);
    assert_near(row.mean.metrics.of[METRIC_COUNTER_ACCESSES] / 200003, 0.1 * (1 - 2.0 / 16), 0.002);
    assert_int_equal(row.mean.warnings, 0);
}

static void test_auto_warmup_waits_out_a_slow_design(void **state)
{
    (void)state;
#define SLOW                                                                                       \
    "cache.size=1MiB workload.footprint=16MiB cache.sampling_coeff=0.02 cache.threshold=2 "        \
    "run.replicates=1 "
    struct point_summary steady = evaluate(SLOW), late = evaluate(SLOW "run.warmup=30M");
    struct point_summary early = evaluate(SLOW "run.warmup=0 run.requests=1M");
    double final = late.mean.metrics.of[METRIC_MISS_RATE];
    assert_true(early.mean.metrics.of[METRIC_MISS_RATE] > final + 0.03);
    assert_near(steady.mean.metrics.of[METRIC_MISS_RATE], final, 0.01);
    assert_true(warns(early, WARNING_NOT_STEADY));
    assert_false(warns(steady, WARNING_NOT_STEADY));
}

static void test_auto_warmup_stops_at_100_billion_instructions(void **state)
{
    (void)state;
    struct point_summary row = evaluate(
        SMALL "workload.mpki=0.01 cache.sampling_coeff=0.001 cache.threshold=8 run.replicates=1");
    double per_request =
        row.mean.metrics.of[METRIC_INSTRUCTIONS] / row.mean.metrics.of[METRIC_REQUESTS];
    assert_near(row.mean.choices[CHOICE_WARMUP] * per_request, 85e9, 15e9);
    assert_true(warns(row, WARNING_NOT_STEADY));
}

static void test_warnings(void **state)
{
    (void)state;
    assert_true(warns(evaluate("cache.size=32MiB workload.footprint=16MiB " SHORT),
                      WARNING_FOOTPRINT_FITS));
    assert_true(warns(evaluate(SHORT "run.set_sampling=1"), WARNING_NEVER_FILLED));
    assert_true(warns(evaluate(SMALL SHORT "cache.sampling_coeff=1 cache.counter_bits=5"),
                      WARNING_NO_REPLACEMENT));
    struct point_summary sparse =
        evaluate(SMALL SHORT "cache.tag_buffer_entries=64 run.set_sampling=128 run.replicates=5");
    assert_true(warns(sparse, WARNING_SAMPLE_COARSE));
    assert_true(warns(sparse, WARNING_SAMPLE_NOISY));
}

static void test_impossible_points_say_why(void **state)
{
    (void)state;
    struct swept swept = sweep(SMALL SHORT "cache.page_size=[256KiB,2MiB] run.set_sampling=[1,8]");
    size_t too_large = 0, too_sparse = 0;
    for (size_t i = 0; i < 4; i++) {
        const char *why = swept.results->points[i].impossible;
        too_large += why && strstr(why, "larger than a way");
        too_sparse += why && strstr(why, "run.set_sampling");
    }
    assert_int_equal(too_large, 2);
    assert_int_equal(too_sparse, 1);
    swept_release(&swept);
}

static void test_a_trace_is_read_once_and_never_repeated(void **state)
{
    (void)state;
    write_text("three.trace", "9 4096\n9 8192 4096\n9 4160\n");
    struct point_summary row = evaluate("workload.path=three.trace");
    assert_near(row.mean.metrics.of[METRIC_REQUESTS], 4, 0);
    assert_near(row.mean.metrics.of[METRIC_INSTRUCTIONS], 30, 0);
    assert_near(row.mean.metrics.of[METRIC_MISS_RATE], 0.5, 0);
    assert_int_equal(row.mean.warnings, 1 << WARNING_FOOTPRINT_FITS);
    assert_true(warns(evaluate("workload.path=three.trace run.requests=5"), WARNING_TRACE_SHORT));
    assert_false(warns(evaluate("workload.path=three.trace run.requests=4"), WARNING_TRACE_SHORT));
    struct swept swept =
        sweep_with("workload.path=three.trace run.warmup=4", (struct sweep_options){0});
    assert_null(swept.results);
    assert_contains(swept.error.message, "ends after 4 requests");
    swept_release(&swept);
}

static void test_a_pipe_cannot_feed_two_passes(void **state)
{
    (void)state;
    struct swept swept = sweep_with("workload.path=- run.seed=[1,2]", (struct sweep_options){0});
    assert_null(swept.results);
    assert_contains(swept.error.message, "only once");
    swept_release(&swept);
}

static void test_intervals_are_students(void **state)
{
    (void)state;
    struct replicate_result replicates[3] = {0};
    for (int i = 0; i < 3; i++) {
        replicates[i].metrics.of[METRIC_IPC] = 1 + i;
        replicates[i].metrics.of[METRIC_MPKI] = 0.1;
    }
    struct point_summary summary =
        point_summarize(&(struct point_result){NULL, 3, replicates, NULL});
    assert_near(summary.mean.metrics.of[METRIC_IPC], 2, 0);
    assert_near(summary.ci95[METRIC_IPC], 4.302653 / sqrt(3), 1e-6);
    assert_near(summary.ci95[METRIC_MPKI], 0, 0);
    assert_true(
        isnan(point_summarize(&(struct point_result){NULL, 1, replicates, NULL}).ci95[METRIC_IPC]));
}

struct progress_log {
    double last, stop_at;
    bool fell;
};

static bool log_progress(void *context, double share_done)
{
    struct progress_log *log = context;
    log->fell |= share_done < log->last;
    log->last = share_done;
    return share_done < log->stop_at;
}

static void test_progress_rises_to_1_and_can_stop_the_sweep(void **state)
{
    (void)state;
    struct progress_log log = {.stop_at = 2};
    struct sweep_options options = {
        .threads = 2, .progress = log_progress, .progress_context = &log};
    struct swept swept = sweep_with(SMALL "run.warmup=0 run.requests=1M", options);
    assert_non_null(swept.results);
    assert_near(log.last, 1, 1e-9);
    assert_false(log.fell);
    swept_release(&swept);
    log = (struct progress_log){.stop_at = 1e-6};
    swept = sweep_with(SMALL "run.warmup=0 run.requests=1e11", options);
    assert_null(swept.results);
    swept_release(&swept);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_rows_ignore_threads_and_vector_path),
        cmocka_unit_test(test_rows_ignore_the_memory_budget),
        cmocka_unit_test(test_a_design_beyond_the_budget_is_refused),
        cmocka_unit_test(test_rows_ignore_the_rest_of_the_grid),
        cmocka_unit_test(test_kernels_give_the_same_row),
        cmocka_unit_test(test_probes_left_out_of_a_warmup_do_not_show_afterwards),
        cmocka_unit_test(test_auto_warmup_is_limited_in_a_small_cache),
        cmocka_unit_test(test_system_axes_share_one_simulation),
        cmocka_unit_test(test_warmup_and_measurement_add_up_to_the_whole_run),
        cmocka_unit_test(test_uniform_requests_hit_by_the_share_cached),
        cmocka_unit_test(test_auto_warmup_waits_out_a_slow_design),
        cmocka_unit_test(test_auto_warmup_stops_at_100_billion_instructions),
        cmocka_unit_test(test_warnings),
        cmocka_unit_test(test_impossible_points_say_why),
        scratch_test(test_a_trace_is_read_once_and_never_repeated),
        cmocka_unit_test(test_a_pipe_cannot_feed_two_passes),
        cmocka_unit_test(test_intervals_are_students),
        cmocka_unit_test(test_progress_rises_to_1_and_can_stop_the_sweep),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
