/* The closed forms of the designs without counters, and of the tag buffer. */
#include "models/analytic/analytic.h"
#include "models/analytic/rivals/numerics.h"
#include "tests/support/demands.h"
#include "tests/support/sweeps.h"
#include "tests/support/testing.h"

#include <gsl/gsl_cdf.h>
#include <stdio.h>
#include <stdlib.h>

#define TRACE "workload.path=" SOURCE_DIR "/studies/traces/sqlite.trace.xz"

static void test_tails_are_exact_for_the_laws_that_they_cover(void **state)
{
    (void)state;
    for (unsigned least = 1; least < 200; least += 1 + least / 3) {
        double mean = 0.9 * least;
        assert_near(chance_of_at_least(least, mean, mean), gsl_cdf_poisson_Q(least - 1, mean),
                    1e-9);
        assert_near(chance_of_at_least(least, mean, 0.7 * mean),
                    gsl_cdf_binomial_Q(least - 1, 0.3, 3 * least), 1e-6);
        assert_near(chance_of_at_least(least, least - 0.75, 0.25 * 0.75), 0.25, 1e-6);
    }
}

#define UNIFORM "workload.footprint=64MiB workload.alpha=0 workload.run_lines=1 cache.size=16MiB "

static void test_uniform_pages_hit_by_the_share_that_is_held(void **state)
{
    (void)state;
    assert_near(late_miss_rate(UNIFORM "cache.scheme=alloy"), 0.75, 0.003);
    assert_near(late_miss_rate(UNIFORM "cache.scheme=alloy cache.fill_probability=0.1"), 0.75,
                0.003);
    assert_near(late_miss_rate(UNIFORM "cache.scheme=unison"), 0.75, 0.003);
    assert_near(late_miss_rate(UNIFORM "cache.scheme=unison cache.ways=1024"), 0.75, 0.003);
    assert_near(late_miss_rate(UNIFORM "cache.scheme=tdc"), 0.75, 1e-5);
    assert_near(late_miss_rate(UNIFORM "cache.scheme=hma cache.epoch=1M"), 0.75, 1e-5);
    assert_near(late_miss_rate(UNIFORM "cache.scheme=static"), 0.75, 0.001);
    assert_near(late_miss_rate(UNIFORM "cache.policy=lru"), 0.75, 0.003);
    assert_near(late_miss_rate(UNIFORM "cache.scheme=nocache"), 1, 1e-12);
    assert_near(late_miss_rate(UNIFORM "cache.scheme=cacheonly"), 0, 0);
}

/* libCacheSim gives 0.2285 and 0.2641 for 15 million requests, after 5 million. */
static void test_fully_associative_caches_match_another_simulator(void **state)
{
    (void)state;
#define ZIPF "workload.footprint=4000000KiB workload.run_lines=1 cache.size=1GiB "
    assert_near(late_miss_rate(ZIPF "cache.scheme=unison cache.ways=1024"), 0.2285, 0.001);
    assert_near(late_miss_rate(ZIPF "cache.scheme=tdc"), 0.2641, 0.001);
}

#define LOOP                                                                                       \
    "workload.type=stream workload.arrays=1 workload.written_arrays=1 workload.footprint=20MiB "

static void test_loops_are_exact(void **state)
{
    (void)state;
    /* A page is read and written line by line, and lost only where its set has one too many. */
    assert_near(late_miss_rate(LOOP "cache.scheme=tdc cache.size=19MiB"), 1.0 / 128, 1e-9);
    assert_near(late_miss_rate(LOOP "cache.scheme=tdc cache.size=20MiB"), 0, 1e-9);
    assert_near(late_miss_rate(LOOP "cache.scheme=alloy cache.size=16MiB"), 0.4 / 2, 1e-6);
    assert_near(late_miss_rate(LOOP "cache.scheme=unison cache.ways=2 cache.size=16MiB"), 0.6 / 128,
                1e-6);
    assert_near(late_miss_rate(LOOP "cache.scheme=alloy cache.size=16MiB workload.stride=20KiB"), 0,
                1e-9);
    struct counts counts = late_counts(LOOP "cache.scheme=unison cache.size=4MiB", 1e8);
    assert_near(counts.of[COUNT_DIRTY_EVICTIONS] / counts.of[COUNT_FILLS], 1, 1e-6);
    assert_near(counts.of[COUNT_DIRTY_LINES] / counts.of[COUNT_FILLS], 64, 1e-4);
    assert_near(counts.of[COUNT_WRITE_MISSES], 0, 0);
}

static void check_course(const struct cache_design *design, const struct course *course,
                         double horizon)
{
    assert_in_range(course->knot_count, 2, COURSE_MAX_KNOTS);
    assert_true(course->requests[course->knot_count - 1] >= horizon * (1 - 1e-9) ||
                design->scheme == SCHEME_STATIC);
    for (size_t knot = 1; knot < course->knot_count; knot++) {
        const struct counts *now = &course->since_start[knot];
        double requests = course->requests[knot], slack = 1e-9 * requests;
        assert_true(requests > course->requests[knot - 1]);
        for (int kind = 0; kind < COUNT_KINDS; kind++)
            assert_true(isfinite(now->of[kind]) && now->of[kind] >= now[-1].of[kind] - slack);
        assert_near(counts_requests(now), requests, slack);
        assert_true(counts_read_hits(now) >= -slack && counts_write_hits(now) >= -slack);
        assert_true(now->of[COUNT_TAG_PROBES] <= now->of[COUNT_WRITES] * 1.001);
        double held = now->of[COUNT_FILLS] - counts_evictions(now);
        assert_true(held >= -slack && held <= (double)cache_facts(design).blocks + slack);
    }
}

static void test_every_course_is_a_possible_one(void **state)
{
    (void)state;
    static const char *const workloads[] = {
        "workload.alpha=0",
        "workload.alpha=100",
        "workload.footprint=4KiB",
        "workload.footprint=1TiB workload.write_fraction=1 workload.run_lines=64",
        "workload.type=stream workload.footprint=50MiB workload.stride=12KiB",
        "workload.type=stream workload.arrays=1000 workload.footprint=1GiB",
        (TRACE)};
    struct study *study = study_of(
        "cache.scheme=[alloy,unison,tdc,hma,static,banshee] cache.policy=lru cache.ways=[1,3,256] "
        "cache.size=[4KiB,3MiB,64GiB] cache.sampling_coeff=[0,0.001,1] cache.rules=[paper,zsim] "
        "cache.fill_probability=[0,0.001,1] cache.epoch=[1000,1s]");
    for (size_t w = 0; w < LENGTH(workloads); w++) {
        struct demand *lines = demand_for(workloads[w], LINE_BYTES),
                      *pages = demand_for(workloads[w], BASE_PAGE_BYTES);
        for (size_t i = 0; i < study_point_count(study); i++) {
            struct cache_design design = study_point(study, i).cache;
            double horizon = pages->length_requests > 0 ? pages->length_requests
                             : i % 2                    ? 1e3
                                                        : 1e11;
            struct course course;
            if (cache_facts(&design).impossible)
                continue;
            assert_true(analytic_course(&design, design.scheme == SCHEME_ALLOY ? lines : pages,
                                        &(struct analytic_run){horizon, horizon, 1e-9}, &course));
            check_course(&design, &course, horizon);
        }
        free(lines);
        free(pages);
    }
    study_destroy(study);
}

static void test_a_setting_without_a_model_is_refused(void **state)
{
    (void)state;
    static const char *const refused[] = {
        "cache.policy=duel",  "cache.balance=true",         "cache.scheme=alloy cache.balance=true",
        "cache.large_ways=1", "cache.footprint_fills=true", "cache.flush_at=1"};
    struct demand *demand = demand_for("workload.type=zipf", BASE_PAGE_BYTES);
    for (size_t i = 0; i <= LENGTH(refused); i++) {
        struct study *study = study_of(i < LENGTH(refused) ? refused[i] : "cache.scheme=banshee");
        struct cache_design design = study_point(study, 0).cache;
        assert_int_equal(analytic_scope_of(&design, demand).not_covered != NULL,
                         i < LENGTH(refused));
        study_destroy(study);
    }
    demand->drifts = true;
    assert_non_null(
        analytic_scope_of(&(struct cache_design){.scheme = SCHEME_STATIC}, demand).not_covered);
    assert_null(
        analytic_scope_of(&(struct cache_design){.scheme = SCHEME_TDC}, demand).not_covered);
    free(demand);
}

/* Misses are held to so many points, and other counts to a share of the simulated ones. */
static void compare_engines(const char *words, double points, double share)
{
    static const enum metric counted[] = {METRIC_FILLS, METRIC_DIRTY_EVICTIONS, METRIC_TAG_PROBES,
                                          METRIC_TAG_BUFFER_FLUSHES, METRIC_SPEEDUP};
    char text[512];
    (void)snprintf(text, sizeof text, "%s run.engine=analytic", words);
    struct swept analytic = sweep(text);
    (void)snprintf(text, sizeof text, "%s run.set_sampling=1 run.replicates=1", words);
    struct swept simulated = sweep(text);
    for (size_t i = 0; i < simulated.results->point_count; i++) {
        struct metrics ours = summary_of(&analytic, i).mean.metrics,
                       theirs = summary_of(&simulated, i).mean.metrics;
        assert_near(ours.of[METRIC_MISS_RATE], theirs.of[METRIC_MISS_RATE], points / 100);
        for (size_t m = 0; m < LENGTH(counted); m++)
            if (!isnan(theirs.of[counted[m]]))
                assert_near(ours.of[counted[m]], theirs.of[counted[m]],
                            share * theirs.of[counted[m]] + 1e-9);
    }
    swept_release(&analytic);
    swept_release(&simulated);
}

static void test_generators_agree_with_the_simulator(void **state)
{
    (void)state;
    compare_engines(
        "workload.footprint=128MiB workload.alpha=0.7 cache.size=16MiB run.warmup=0 "
        "run.requests=2M "
        "cache.scheme=[alloy,unison,tdc,hma,static,banshee] cache.policy=lru cache.epoch=300k "
        "cache.fill_probability=[0.2,1] cache.rules=[paper,zsim]",
        1, 0.15);
}

static void test_a_trace_agrees_with_the_simulator(void **state)
{
    (void)state;
    compare_engines(TRACE " cache.size=1MiB cache.scheme=[alloy,unison,tdc,static]", 2, 0.15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_tails_are_exact_for_the_laws_that_they_cover),
        cmocka_unit_test(test_uniform_pages_hit_by_the_share_that_is_held),
        cmocka_unit_test(test_fully_associative_caches_match_another_simulator),
        cmocka_unit_test(test_loops_are_exact),
        cmocka_unit_test(test_every_course_is_a_possible_one),
        cmocka_unit_test(test_a_setting_without_a_model_is_refused),
        cmocka_unit_test(test_generators_agree_with_the_simulator),
        cmocka_unit_test(test_a_trace_agrees_with_the_simulator),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
