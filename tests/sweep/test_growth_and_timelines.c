#include "src/report/results_table.h"
#include "tests/support/program.h"
#include "tests/support/sweeps.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define TINY "cache.size=256KiB workload.footprint=2MiB run.warmup=2k run.requests=2k "

static bool is_too_wide(const struct swept *swept, size_t point)
{
    return summary_of(swept, point).mean.warnings >> WARNING_TOO_WIDE & 1;
}

static void assert_same_replicate(const struct point_result *a, const struct point_result *b,
                                  size_t replicate)
{
    for (enum metric metric = 0; metric < METRICS; metric++) {
        double first = a->replicates[replicate].metrics.of[metric];
        double second = b->replicates[replicate].metrics.of[metric];
        assert_true(first == second || (isnan(first) && isnan(second)));
    }
}

/* All of these points share one simulation. */
static void test_growth_stops_at_the_first_narrow_round_and_moves_no_replicate(void **state)
{
    (void)state;
    struct swept fixed = sweep(TINY "run.replicates=[20,50]");
    char words[256];
    snprintf(words, sizeof words,
             TINY "run.precision_metric=miss_rate run.max_replicates=50 "
                  "run.precision_absolute=[0,1,%.17g,1e-9]",
             summary_of(&fixed, 0).ci95[METRIC_MISS_RATE]);
    struct swept grown = sweep(words);
    static const size_t expected[] = {3, 10, 20, 50};
    for (size_t i = 0; i < LENGTH(expected); i++) {
        assert_int_equal(summary_of(&grown, i).mean.choices[CHOICE_REPLICATES], expected[i]);
        assert_int_equal(is_too_wide(&grown, i), i == 3);
        for (size_t replicate = 0; replicate < expected[i]; replicate++)
            assert_same_replicate(&grown.results->points[i], &fixed.results->points[1], replicate);
    }
    swept_release(&grown);
    swept_release(&fixed);
}

static void test_a_grown_row_ignores_threads_and_other_points(void **state)
{
    (void)state;
    struct swept among =
        sweep(TINY "run.precision=1% run.max_replicates=40 run.replicates=[3,12] cache.ways=[1,4]");
    size_t last = study_point_count(among.study) - 1;
    struct study *subset = study_subset(among.study, &last, 1);
    struct error err;
    struct results *alone = sweep_run(subset, &(struct sweep_options){.threads = 1}, &err);
    assert_non_null(alone);
    assert_true(alone->points->replicate_count > 12);
    assert_int_equal(alone->points->replicate_count, among.results->points[last].replicate_count);
    for (size_t i = 0; i < alone->points->replicate_count; i++)
        assert_same_replicate(alone->points, &among.results->points[last], i);
    results_destroy(alone);
    study_destroy(subset);
    swept_release(&among);
}

static void test_samples_that_coincide_are_simulated_once(void **state)
{
    (void)state;
    struct study *study = study_of(TINY "samples=64 cache.ways=[1,2] workload.alpha=[0.5,1]");
    struct sweep_estimate estimate;
    struct error err;
    assert_true(sweep_estimate(study, &(struct sweep_options){0}, &estimate, &err));
    assert_int_equal(estimate.simulations, 4 * 3);
    study_destroy(study);
}

static void test_a_timeline_adds_up_to_its_row(void **state)
{
    (void)state;
    struct swept swept =
        sweep("cache.size=1MiB workload.footprint=8MiB run.warmup=50001 run.requests=30k "
              "run.replicates=2 "
              "cache.scheme=[banshee,alloy,static,nocache] run.engine=[simulate,analytic]");
    for (size_t index = 0; index < swept.results->point_count; index++) {
        const struct point_result *point = &swept.results->points[index];
        uint64_t position =
            study_point(swept.study, index).cache.scheme == SCHEME_STATIC ? 50001 : 0;
        double misses = 0;
        for (size_t i = 0; i + 1 < point->histories->count; i++) {
            struct history_interval interval =
                history_summarize(point->histories, point->replicate_count, i);
            assert_int_equal(interval.from_requests, position);
            assert_int_equal(interval.is_measured, position >= 50001);
            misses += interval.is_measured * interval.miss_rate *
                      (double)(interval.to_requests - position);
            position = interval.to_requests;
        }
        assert_int_equal(position, 80001);
        assert_near(misses / 30000, summary_of(&swept, index).mean.metrics.of[METRIC_MISS_RATE],
                    1e-9);
    }
    swept_release(&swept);
}

static void test_marks_stay_few_and_keep_their_spacing(void **state)
{
    (void)state;
    for (int is_even = 0; is_even < 2; is_even++) {
        const uint64_t warmup = 1000001, end = UINT64_C(1) << 45;
        struct history history;
        history_start(&history, is_even);
        for (uint64_t position = 0; position < end;) {
            position = MIN(history_next_position(&history), position < warmup ? warmup : end);
            history_add(&history, (struct mark){position, (double)position / 4}, warmup);
        }
        assert_in_range(history.count, HISTORY_INTERVALS / 2, HISTORY_INTERVALS + 1);
        size_t warmup_ends = 0;
        for (size_t i = 0; i + 1 < history.count; i++) {
            struct history_interval interval = history_summarize(&history, 1, i);
            uint64_t length = interval.to_requests - interval.from_requests;
            assert_true(interval.miss_rate == 0.25);
            assert_true(length <= (is_even ? end / 64 : MAX(interval.from_requests, 4096)));
            warmup_ends += interval.to_requests == warmup;
        }
        assert_int_equal(warmup_ends, 1);
    }
}

static void test_a_large_study_keeps_timelines_only_if_asked(void **state)
{
    (void)state;
    for (int wants = 0; wants < 2; wants++) {
        struct swept swept =
            sweep_with(TINY "run.replicates=1 samples=257 system.mlp={uniform:\t[1,8]}",
                       (struct sweep_options){.wants_timelines = wants});
        assert_int_equal(swept.results->points->histories != NULL, wants);
        swept_release(&swept);
    }
}

static struct cell cell_at(const struct table *table, size_t row, const char *name)
{
    struct cell cells[2 * METRICS + CHOICES + 2 * MAX_PARAMS];
    table_read_row(table, row, cells);
    return cells[table_find_column(table, name)];
}

static void test_the_timeline_table_names_rows_and_passes_over_impossible_ones(void **state)
{
    (void)state;
    struct swept swept = sweep(TINY "cache.page_size=[4KiB,2MiB,1KiB]");
    struct table *table = timeline_table(swept.results);
    assert_int_equal(table_row_count(table), 4);
    assert_int_equal(cell_at(table, 1, "row").number, 0);
    assert_string_equal(cell_at(table, 2, "phase").text, "warmup");
    assert_int_equal(cell_at(table, 3, "row").number, 2);
    assert_int_equal(cell_at(table, 3, "to_requests").number, 4000);
    assert_near(cell_at(table, 3, "miss_rate_ci95").number,
                summary_of(&swept, 2).ci95[METRIC_MISS_RATE], 1e-12);
    table_destroy(table);
    swept_release(&swept);
}

static void test_warnings_about_all_replicates_reach_the_table(void **state)
{
    (void)state;
    struct swept swept = sweep(TINY "run.set_sampling=4 run.precision=1e-9 run.max_replicates=3");
    struct table *table = results_table(swept.study, swept.results);
    assert_contains(cell_at(table, 0, "warnings").text, "set sample noisy");
    assert_contains(cell_at(table, 0, "warnings").text, "precision not reached");
    table_destroy(table);
    swept_release(&swept);
}

static void test_a_sampled_run_repeats_from_its_folder(void **state)
{
    (void)state;
    write_text("s.yaml", "figures: []\ncache.size: 256KiB\nworkload.footprint: 2MiB\n"
                         "run: {warmup: 5k, requests: 2k, precision: 1e-9, max_replicates: 11}\n");
    struct outcome first = RUN("run", "s.yaml", "samples=3",
                               "cache.sampling_coeff={log_uniform: [0.01, 1]}", "-o", "a");
    assert_status(first, 0);
    assert_status(RUN("run", "a/study.yaml", "-o", "b"), 0);
    assert_contains(read_text("a/results.csv"), "workload,design,sample,preset");
    assert_contains(read_text("a/results.csv"), "precision not reached");
    assert_string_equal(read_text("a/results.csv"), read_text("b/results.csv"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_growth_stops_at_the_first_narrow_round_and_moves_no_replicate),
        cmocka_unit_test(test_a_grown_row_ignores_threads_and_other_points),
        cmocka_unit_test(test_samples_that_coincide_are_simulated_once),
        cmocka_unit_test(test_a_timeline_adds_up_to_its_row),
        cmocka_unit_test(test_marks_stay_few_and_keep_their_spacing),
        cmocka_unit_test(test_a_large_study_keeps_timelines_only_if_asked),
        cmocka_unit_test(test_the_timeline_table_names_rows_and_passes_over_impossible_ones),
        cmocka_unit_test(test_warnings_about_all_replicates_reach_the_table),
        scratch_test(test_a_sampled_run_repeats_from_its_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
