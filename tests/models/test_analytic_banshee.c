/* The mean-field model of Banshee's counters. */
#include "models/analytic/analytic.h"
#include "models/analytic/banshee/count_law.h"
#include "models/analytic/banshee/problem.h"
#include "models/base/random.h"
#include "tests/support/demands.h"
#include "tests/support/sweeps.h"
#include "tests/support/testing.h"

#include <gsl/gsl_cdf.h>
#include <stdio.h>
#include <stdlib.h>

static void test_lane_functions_agree_with_the_c_library(void **state)
{
    (void)state;
    for (int i = -400; i <= 400; i++) {
        float power = (float)i / 10, value = expf(power);
        assert_near(exponential(all(power))[0] / exp((double)power), 1, 1e-5);
        assert_near(logarithm(all(value))[LANES - 1], log((double)value), 1e-5);
        assert_near(cube_root(all(value))[0] / cbrt((double)value), 1, 1e-5);
        assert_near(relative_exponential(all(power / 1000))[0], i ? expm1(i / 1e4) / (i / 1e4) : 1,
                    1e-4);
    }
}

static void test_a_count_follows_the_gamma_law(void **state)
{
    (void)state;
    const float shapes[] = {0.02F, 0.1F, 0.5F, 1, 4, 30}, scale = 3;
    for (size_t i = 0; i < LENGTH(shapes); i++) {
        struct count_law law = count_law_of(all(shapes[i] * scale), all(shapes[i] * scale * scale));
        for (int count = 1; count < 150; count++) {
            struct count_odds odds = count_odds_at(&law, all(cbrtf((float)count)));
            assert_near(odds.above[0], gsl_cdf_gamma_Q(count, shapes[i], scale), 0.015);
            assert_near(odds.above[0] + odds.below[0], 1, 1e-6);
        }
    }
}

#define LONE_READS "workload.run_lines=1 workload.write_fraction=0 "
#define UNIFORM LONE_READS "workload.alpha=0 workload.footprint=64MiB "

static void test_uniform_pages_hit_by_the_share_that_is_held(void **state)
{
    (void)state;
    assert_near(late_miss_rate(UNIFORM "cache.size=16MiB"), 0.75, 0.002);
    assert_near(late_miss_rate(UNIFORM "cache.size=32MiB cache.ways=1 cache.threshold=0"), 0.5,
                0.002);
    assert_near(late_miss_rate(UNIFORM "cache.size=1MiB cache.ways=64"), 63.0 / 64, 0.002);
    assert_near(late_miss_rate(UNIFORM "cache.size=64MiB"), 0, 1e-9);
}

static void test_counters_are_read_at_the_coefficient_times_the_miss_rate(void **state)
{
    (void)state;
    struct counts counts = late_counts(UNIFORM "cache.size=16MiB cache.sampling_coeff=0.2", 1e10);
    assert_near(counts.of[COUNT_COUNTER_ACCESSES] / counts_requests(&counts), 0.15, 0.001);
    counts = late_counts(UNIFORM "cache.size=16MiB cache.adaptive_sampling=false", 1e10);
    assert_near(counts.of[COUNT_COUNTER_ACCESSES] / counts_requests(&counts), 0.1, 1e-6);
}

/* The lead of one of two equal pages is a simple random walk. After n samples it has been at 0
 * about sqrt(2 n / pi) times, and every second time the other page then takes the way. */
static void test_two_equal_pages_swap_as_a_random_walk_changes_sign(void **state)
{
    (void)state;
    const double sets = 8192, samples = 16384, coeff = 0.25, requests = sets * samples / coeff;
    struct counts counts =
        late_counts(UNIFORM "cache.size=32MiB cache.ways=1 cache.threshold=0 cache.counter_bits=16 "
                            "cache.adaptive_sampling=false cache.sampling_coeff=0.25",
                    requests);
    double swaps = (sqrt(2 * samples / M_PI) - sqrt(samples / M_PI)) / 2;
    /* A step takes the rates at its end, which here are a sixth below its mean. */
    assert_near(counts.of[COUNT_FILLS] / sets / swaps, 1, 0.2);
}

#define SKEWED LONE_READS "workload.alpha=0.8 workload.footprint=64MiB cache.size=16MiB "

static void test_longer_counts_and_more_candidates_approach_the_best_placement(void **state)
{
    (void)state;
    double best = late_miss_rate(SKEWED "cache.scheme=static");
    double ideal =
        late_miss_rate(SKEWED "cache.ways=64 cache.candidates=256 cache.counter_bits=16");
    double usual = late_miss_rate(SKEWED "cache.ways=8");
    /* One slot is slow, rather than bad in the end. */
    struct counts early = late_counts(SKEWED "cache.ways=8 cache.candidates=1", 2e8);
    double one_slot = counts_misses(&early) / counts_requests(&early);
    double first_come = late_miss_rate(SKEWED "cache.ways=8 cache.sampling_coeff=0");
    assert_near(ideal, best + 0.002, 0.003);
    assert_true(ideal + 0.005 < usual && usual + 0.005 < one_slot && one_slot + 0.02 < first_come);
}

static void test_every_page_of_a_short_trace_misses_once(void **state)
{
    (void)state;
    const char *words =
        "workload.path=" SOURCE_DIR "/studies/traces/sqlite.trace.xz run.replicates=1 "
        "cache.size=[64MiB,64GiB] run.engine=[analytic,simulate]";
    struct swept swept = sweep(words);
    for (size_t i = 0; i < 4; i++)
        assert_near(summary_of(&swept, i).mean.metrics.of[METRIC_MISS_RATE_GAP], 0, 0.003);
    swept_release(&swept);
}

static const char *const workloads[] = {
    "workload.footprint=256MiB", "workload.footprint=1TiB workload.alpha=2",
    "workload.footprint=8KiB workload.write_fraction=1", "workload.alpha=0 workload.run_lines=64",
    "workload.type=stream workload.footprint=96MiB"};

static struct cache_design random_design(struct cache_design design, uint64_t trial)
{
    uint64_t bits = random_at(7, 0, trial).first;
    design.rules = bits & 1 ? RULES_ZSIM : RULES_PAPER;
    design.adaptive_sampling = bits & 6;
    design.ways = (int64_t[]){1, 2, 3, 4, 8, 16, 100, 1024}[bits >> 4 & 7];
    design.size_bytes = design.ways * design.page_bytes << (bits >> 8 & 15);
    design.sampling_coeff = (double[]){0, 1e-6, 0.001, 0.03, 0.1, 0.4, 0.9, 1}[bits >> 12 & 7];
    design.threshold = (double[]){AUTO, AUTO, 0, 0.5, 3, 16, 40, 30000}[bits >> 16 & 7];
    design.counter_bits = (int64_t[]){AUTO, AUTO, 2, 16}[bits >> 20 & 3];
    design.candidates = (int64_t[]){AUTO, AUTO, 1, 1024}[bits >> 24 & 3];
    return design;
}

static void assert_possible(const struct course *course, double blocks)
{
    for (size_t knot = 1; knot < course->knot_count; knot++) {
        const struct counts *counts = &course->since_start[knot];
        for (int kind = 0; kind < COUNT_KINDS; kind++)
            assert_true(isfinite(counts->of[kind]) && counts->of[kind] >= counts[-1].of[kind]);
        assert_true(counts->of[COUNT_FILLS] - counts_evictions(counts) <= 1.02 * blocks);
        assert_true(counts->of[COUNT_COUNTER_WRITES] <= counts->of[COUNT_COUNTER_ACCESSES]);
    }
}

static void test_any_design_gives_possible_counts_on_every_vector_path(void **state)
{
    (void)state;
    struct counters_problem *problem = malloc(sizeof *problem);
    struct study *study = study_of("cache.ways=4");
    uint64_t trial = 0;
    for (size_t i = 0; i < 3 * LENGTH(workloads); i++) {
        struct cache_design base = study_point(study, 0).cache;
        base.page_bytes = (int64_t[]){256, 4 * KIB, 2 * MIB}[i % 3];
        struct demand *demand = demand_for(workloads[i / 3], (uint64_t)base.page_bytes);
        for (int tries = 0; tries < 12; tries++) {
            struct cache_design design = random_design(base, trial++);
            struct cache_facts facts = cache_facts(&design);
            if (facts.impossible)
                continue;
            struct course plain, course;
            assert_true(counters_problem_pose(problem, &design, demand, 1e13));
            counters_solve_portable(problem, &plain);
            assert_possible(&plain, (double)facts.blocks);
            for (enum vector_path path = VECTOR_AVX2; path < VECTOR_PATHS; path++) {
                if (!vector_path_is_supported(path))
                    continue;
                VECTOR_SELECT(path, counters_solve)(problem, &course);
                assert_memory_equal(course.since_start, plain.since_start,
                                    plain.knot_count * sizeof *plain.since_start);
            }
        }
        free(demand);
    }
    study_destroy(study);
    free(problem);
}

#define BOTH                                                                                       \
    " cache.size=4MiB run.warmup=3M run.requests=1M run.replicates=1 run.set_sampling=1 "          \
    "run.engine=[analytic,simulate]"

static void assert_engines_agree(const char *words, double miss_rate, double speedup)
{
    struct swept swept = sweep(words);
    for (size_t i = 0; i < swept.results->point_count; i++) {
        struct metrics metrics = summary_of(&swept, i).mean.metrics;
        assert_near(metrics.of[METRIC_MISS_RATE_GAP], 0, miss_rate);
        assert_near(metrics.of[METRIC_SPEEDUP_GAP], 0, speedup);
    }
    swept_release(&swept);
}

static void test_it_agrees_with_the_simulator(void **state)
{
    (void)state;
    assert_engines_agree("workload.footprint=32MiB workload.alpha=0.7 cache.ways=[1,4] "
                         "cache.rules=[paper,zsim] cache.threshold=[0,4]" BOTH,
                         0.02, 0.08);
    assert_engines_agree("workload.type=stream workload.footprint=6MiB cache.threshold=[0,4]" BOTH,
                         0.02, 0.08);
}

static void test_visits_that_overflow_a_counter_are_out_of_range(void **state)
{
    (void)state;
    struct study *study = study_of("cache.sampling_coeff=[0.1,0.5]");
    struct demand *demand = demand_for("workload.type=stream", 4 * KIB);
    struct point sparse = study_point(study, 0), dense = study_point(study, 1);
    assert_null(analytic_scope_of(&sparse.cache, demand).not_validated);
    assert_string_equal(analytic_scope_of(&dense.cache, demand).not_validated, "long visits");
    free(demand);
    study_destroy(study);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_lane_functions_agree_with_the_c_library),
        cmocka_unit_test(test_a_count_follows_the_gamma_law),
        cmocka_unit_test(test_uniform_pages_hit_by_the_share_that_is_held),
        cmocka_unit_test(test_counters_are_read_at_the_coefficient_times_the_miss_rate),
        cmocka_unit_test(test_two_equal_pages_swap_as_a_random_walk_changes_sign),
        cmocka_unit_test(test_longer_counts_and_more_candidates_approach_the_best_placement),
        cmocka_unit_test(test_every_page_of_a_short_trace_misses_once),
        cmocka_unit_test(test_any_design_gives_possible_counts_on_every_vector_path),
        cmocka_unit_test(test_it_agrees_with_the_simulator),
        cmocka_unit_test(test_visits_that_overflow_a_counter_are_out_of_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
