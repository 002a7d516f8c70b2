/* The analytic engine within a sweep. Its models have their own tests. */
#include "tests/support/sweeps.h"
#include "tests/support/testing.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define SMALL "cache.size=2MiB workload.footprint=8MiB "
#define ANALYTIC SMALL "run.engine=analytic "
#define TRACE "workload.path=" SOURCE_DIR "/studies/traces/sqlite.trace.xz cache.size=1MiB "

static void assert_same_result(const struct swept *a, size_t a_point, const struct swept *b,
                               size_t b_point)
{
    const struct replicate_result *left = a->results->points[a_point].replicates;
    const struct replicate_result *right = b->results->points[b_point].replicates;
    assert_memory_equal(left->metrics.of, right->metrics.of, sizeof left->metrics.of);
    assert_memory_equal(left->choices, right->choices, sizeof left->choices);
    assert_int_equal(left->warnings, right->warnings);
}

static void test_a_row_ignores_the_threads_and_the_other_points(void **state)
{
    (void)state;
    /* More workloads than a batch, and then more systems than a share. */
    const char *words =
        ANALYTIC "workload.alpha={'from':0.01,'to':0.7,'step':0.01} cache.ways=[1,4] "
                 "cache.page_size=[1KiB,4KiB]";
    struct swept one = sweep_with(words, (struct sweep_options){.threads = 1});
    struct swept three = sweep_with(words, (struct sweep_options){.threads = 3});
    for (size_t i = 0; i < one.results->point_count; i++)
        assert_same_result(&one, i, &three, i);
    struct swept systems =
        sweep(ANALYTIC "workload.alpha=0.7 system.cores={'from':1,'to':600,'step':1}");
    assert_same_result(&one, one.results->point_count - 1, &systems, 15);
    for (size_t i = 0; i < systems.results->point_count; i++)
        assert_true(summary_of(&systems, i).mean.metrics.of[METRIC_IPC] > 0);
    swept_release(&one);
    swept_release(&three);
    swept_release(&systems);
}

static void test_ignored_parameters_make_no_rows_and_there_is_no_interval(void **state)
{
    (void)state;
    struct point_summary only = evaluate(
        ANALYTIC "run.replicates=[2,5] run.kernel=[tuned,reference] run.set_sampling=[1,65536]");
    for (enum metric metric = 0; metric < METRICS; metric++) {
        bool is_gap = metric == METRIC_MISS_RATE_GAP || metric == METRIC_SPEEDUP_GAP;
        assert_int_equal(isnan(only.mean.metrics.of[metric]) != 0, is_gap);
        assert_true(isnan(only.ci95[metric]));
    }
}

/* The first half of the points is analytic, and the second simulated. */
static void assert_same_lengths(const char *words)
{
    struct swept swept = sweep(words);
    size_t pairs = swept.results->point_count / 2;
    for (size_t i = 0; i < pairs; i++) {
        struct replicate_result model = summary_of(&swept, i).mean;
        struct replicate_result run = summary_of(&swept, pairs + i).mean;
        assert_near(model.choices[CHOICE_WARMUP], run.choices[CHOICE_WARMUP], 0);
        assert_near(model.metrics.of[METRIC_REQUESTS], run.metrics.of[METRIC_REQUESTS], 0);
        assert_int_equal(model.warnings & ~(1U << WARNING_NOT_VALIDATED), run.warnings);
    }
    swept_release(&swept);
}

#define BOTH "run.engine=[analytic,simulate] run.replicates=1 "

static void test_run_lengths_and_warnings_mean_what_they_do_in_simulation(void **state)
{
    (void)state;
    assert_same_lengths(BOTH SMALL "cache.scheme=tdc run.warmup=[100k,524288,900001] "
                                   "run.requests=[3,100001]");
    assert_same_lengths(BOTH "cache.scheme=cacheonly workload.type=stream workload.footprint=8MiB");
    /* The paper's 100 billion instructions end these warm-ups. */
    assert_same_lengths(BOTH SMALL "workload.mpki=[0.001,0.013] cache.sampling_coeff=0.001");
    assert_same_lengths(BOTH "cache.size=64MiB workload.footprint=[8MiB,1GiB] run.warmup=0 "
                             "run.requests=5000");
    assert_same_lengths(BOTH SMALL "cache.scheme=static run.warmup=0 run.requests=[1000,20000]");
    assert_same_lengths(BOTH TRACE "cache.scheme=nocache run.warmup=1000 run.requests=[auto,1G]");
}

static void test_a_warm_up_that_outlasts_the_trace_is_an_error(void **state)
{
    (void)state;
    struct swept swept =
        sweep_with(TRACE "run.engine=analytic run.warmup=1G", (struct sweep_options){0});
    assert_null(swept.results);
    assert_non_null(strstr(swept.error.message, "within the warm-up"));
    swept_release(&swept);
}

static void test_the_warm_up_needed_is_where_the_miss_rate_is_a_point_from_final(void **state)
{
    (void)state;
    struct metrics final =
        evaluate(ANALYTIC "run.warmup=16777216 run.requests=16777216").mean.metrics;
    double needed = final.of[METRIC_WARMUP_NEEDED];
    char words[256];
    snprintf(words, sizeof words, ANALYTIC "run.warmup=%.0f run.requests=1000", needed);
    assert_near(evaluate(words).mean.metrics.of[METRIC_MISS_RATE],
                final.of[METRIC_MISS_RATE] + 0.01, 0.002);
    snprintf(words, sizeof words, ANALYTIC "run.warmup=0 run.requests=%.0f", needed);
    struct metrics cold = evaluate(words).mean.metrics;
    double seconds = cold.of[METRIC_INSTRUCTIONS] / cold.of[METRIC_IPC] / 2.7e9;
    assert_near(final.of[METRIC_WARMUP_NEEDED_SECONDS] / seconds, 1, 0.03);
    assert_near(evaluate(ANALYTIC "cache.scheme=nocache").mean.metrics.of[METRIC_WARMUP_NEEDED], 0,
                0);
}

static void test_each_simulated_point_is_held_against_its_own_twin(void **state)
{
    (void)state;
    struct swept swept = sweep(SMALL "run.engine=[simulate,analytic] run.warmup=100k "
                                     "run.requests=50k cache.ways=[1,4,1024] run.seed=[1,2] "
                                     "run.replicates=[2,3] cache.scheme=[banshee,unison]");
    size_t pairs = 0;
    for (size_t i = 0, twin; i < swept.results->point_count; i++) {
        struct point point = study_point(swept.study, i);
        assert_int_equal(study_analytic_twin(swept.study, i, &twin),
                         point.run.engine == ENGINE_SIMULATE);
        if (point.run.engine == ENGINE_ANALYTIC || swept.results->points[i].impossible)
            continue;
        struct point other = study_point(swept.study, twin);
        assert_true(other.run.engine == ENGINE_ANALYTIC && other.run.seed == point.run.seed);
        assert_int_equal(cache_design_compare(&other.cache, &point.cache), 0);
        struct point_summary run = summary_of(&swept, i);
        struct metrics model = summary_of(&swept, twin).mean.metrics;
        const double *of = run.mean.metrics.of;
        assert_near(of[METRIC_MISS_RATE_GAP], model.of[METRIC_MISS_RATE] - of[METRIC_MISS_RATE],
                    1e-12);
        assert_near(of[METRIC_SPEEDUP_GAP], model.of[METRIC_SPEEDUP] / of[METRIC_SPEEDUP] - 1,
                    1e-12);
        assert_near(run.ci95[METRIC_MISS_RATE_GAP], run.ci95[METRIC_MISS_RATE], 1e-12);
        if (point.run.replicates == 2)
            assert_near(model.of[METRIC_SPEEDUP_GAP], of[METRIC_SPEEDUP_GAP], 0);
        pairs++;
    }
    assert_int_equal(pairs, 16);
    assert_int_equal(swept.results->gaps.pairs, pairs);
    swept_release(&swept);
}

static bool stop_halfway(void *context, double share_done)
{
    *(double *)context = share_done;
    return share_done < 0.5;
}

static void test_progress_is_reported_and_can_stop_it(void **state)
{
    (void)state;
    double share = 0;
    struct swept swept = sweep_with(
        ANALYTIC "cache.threshold={'from':0,'to':39,'step':1}",
        (struct sweep_options){.threads = 1, .progress = stop_halfway, .progress_context = &share});
    assert_null(swept.results);
    assert_near(share, 0.5, 0.05);
    swept_release(&swept);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_row_ignores_the_threads_and_the_other_points),
        cmocka_unit_test(test_ignored_parameters_make_no_rows_and_there_is_no_interval),
        cmocka_unit_test(test_run_lengths_and_warnings_mean_what_they_do_in_simulation),
        cmocka_unit_test(test_a_warm_up_that_outlasts_the_trace_is_an_error),
        cmocka_unit_test(test_the_warm_up_needed_is_where_the_miss_rate_is_a_point_from_final),
        cmocka_unit_test(test_each_simulated_point_is_held_against_its_own_twin),
        cmocka_unit_test(test_progress_is_reported_and_can_stop_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
