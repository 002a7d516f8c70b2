#include "src/sweep/plan.h"
#include "src/sweep/shards.h"
#include "tests/support/sweeps.h"
#include "tests/support/testing.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#define SMALL "cache.size=16MiB workload.footprint=64MiB run.warmup=1M run.replicates=2 "
#define MANY_DESIGNS "cache.ways=[1,2,4,8] cache.threshold={\"from\":0,\"to\":639,\"step\":1} "
#define MANY_PASSES                                                                                \
    "workload.alpha={\"from\":0.5,\"to\":1.1,\"step\":0.01} run.requests=[1M,5M,40M] "

static struct shards shards_of(const struct study *study, size_t count)
{
    struct shards shards;
    struct error err;
    if (!shards_plan(&shards, study, count, &err))
        fail_msg("%s", err.message);
    size_t *points = calloc(count, sizeof *points);
    assert_non_null(points);
    for (size_t i = 0; i < study_point_count(study); i++) {
        assert_in_range(shards.of_point[i], 0, count - 1);
        points[shards.of_point[i]]++;
    }
    for (size_t i = 0; i < count; i++)
        assert_int_equal(points[i], shards.items[i].points);
    free(points);
    return shards;
}

/* As the sweep's own planner prices the shard's points. */
static double seconds_to_run(const struct study *study, const struct shards *shards, size_t index)
{
    size_t count = 0, *points = calloc(study_point_count(study), sizeof *points);
    assert_non_null(points);
    for (size_t i = 0; i < study_point_count(study); i++)
        if (shards->of_point[i] == index)
            points[count++] = i;
    struct study *part = study_subset(study, points, count);
    struct sweep_estimate estimate;
    struct error err;
    struct sweep_options options = {.threads = 1, .memory_budget_bytes = 64 * GIB};
    assert_true(sweep_estimate(part, &options, &estimate, &err));
    study_destroy(part);
    free(points);
    return sqrt(estimate.least_seconds * estimate.most_seconds);
}

static void test_shards_cost_alike_and_as_estimated(void **state)
{
    (void)state;
    static const char *const studies[] = {
        SMALL MANY_PASSES "cache.ways=[1,4]",
        SMALL MANY_DESIGNS "run.requests=[2M,30M]",
        SMALL MANY_DESIGNS "workload.alpha=[0.6,0.7,0.9] run.engine=analytic",
        SMALL MANY_PASSES "cache.scheme=[banshee,alloy] run.engine=[simulate,analytic]",
    };
    for (size_t s = 0; s < LENGTH(studies); s++) {
        struct study *study = study_of(studies[s]);
        for (size_t count = 4; count <= 7; count += 3) {
            struct shards shards = shards_of(study, count);
            double longest = 0, total = 0, longest_pack = 0;
            for (size_t i = 0; i < count; i++) {
                double seconds = seconds_to_run(study, &shards, i);
                assert_near(shards.items[i].seconds / seconds, 1, 0.05);
                longest = fmax(longest, seconds);
                total += seconds;
                longest_pack = fmax(longest_pack, 2 * shards.items[i].serial_seconds);
            }
            /* Whole packs allow no better. */
            assert_true(longest_pack < 0.2 * longest);
            assert_near(longest, total / (double)count, longest_pack);
            shards_release(&shards);
        }
        study_destroy(study);
    }
}

/* Checks that they have one shard, which it returns. */
static size_t shard_of_jobs(const struct shards *shards, const struct pack_plan *pack)
{
    size_t shard = shards->of_point[pack->jobs->simulation->points[0]];
    for (const struct job *job = pack->jobs; job < pack->jobs + pack->job_count; job++)
        for (size_t i = 0; i < job->simulation->point_count; i++)
            assert_int_equal(shards->of_point[job->simulation->points[i]], shard);
    return shard;
}

static size_t divided_passes(const char *words, size_t count)
{
    struct study *study = study_of(words);
    struct shards shards = shards_of(study, count);
    struct simulation_list list;
    struct plan plan;
    struct error err;
    assert_true(simulation_list_build(&list, study, NULL, &err));
    assert_true(plan_build(&plan, &list, 1, INFINITY, &err));
    size_t divided = 0;
    for (const struct pass_plan *pass = plan.passes; pass < plan.passes + plan.pass_count; pass++) {
        bool is_divided = false;
        for (size_t i = 0; i < pass->pack_count; i++)
            is_divided |=
                shard_of_jobs(&shards, &pass->packs[i]) != shard_of_jobs(&shards, pass->packs);
        divided += is_divided;
    }
    plan_release(&plan);
    simulation_list_release(&list);
    shards_release(&shards);
    study_destroy(study);
    return divided;
}

static void test_only_a_pass_above_the_share_is_divided(void **state)
{
    (void)state;
    const char *words =
        SMALL "cache.threshold={\"from\":0,\"to\":299,\"step\":1} system.cores=[8,16] "
              "run.requests=[1M,2M,90M] run.set_sampling=1";
    assert_int_equal(divided_passes(words, 1), 0);
    assert_int_equal(divided_passes(words, 4), 2); /* One for each replicate. */
    assert_int_equal(
        divided_passes(SMALL MANY_DESIGNS "run.requests=[1M,2M,3M] run.set_sampling=1", 1000), 6);
    assert_int_equal(divided_passes(SMALL MANY_PASSES "cache.scheme=[banshee,alloy,tdc] "
                                                      "run.set_sampling=1",
                                    16),
                     0);
}

static void test_analytic_points_stay_with_their_demand(void **state)
{
    (void)state;
    struct study *study = study_of(SMALL MANY_PASSES "cache.ways=[1,2,4] run.engine=analytic");
    struct shards shards = shards_of(study, 9);
    for (size_t a = 0; a < study_point_count(study); a += 7) {
        size_t workload = study_point(study, a).workload_id;
        for (size_t b = 0; b < a; b++)
            if (study_point(study, b).workload_id == workload)
                assert_int_equal(shards.of_point[a], shards.of_point[b]);
    }
    shards_release(&shards);
    study_destroy(study);
}

static void test_more_shards_than_work(void **state)
{
    (void)state;
    static const char *const studies[] = {SMALL "cache.page_size=2MiB cache.ways=[4,16]",
                                          SMALL "cache.page_size=2MiB cache.ways=16"};
    for (size_t s = 0; s < LENGTH(studies); s++) {
        struct study *study = study_of(studies[s]);
        struct shards shards = shards_of(study, 50);
        assert_int_equal(shards.items[0].points, study_point_count(study));
        assert_near(shards.items[49].seconds, 0, 0);
        shards_release(&shards);
        study_destroy(study);
    }
}

static void test_threads_change_nothing(void **state)
{
    (void)state;
    struct study *study = study_of(SMALL MANY_DESIGNS "run.engine=[simulate,analytic]");
    omp_set_num_threads(1);
    struct shards one = shards_of(study, 5);
    omp_set_num_threads(48);
    struct shards many = shards_of(study, 5);
    assert_memory_equal(one.of_point, many.of_point,
                        study_point_count(study) * sizeof *one.of_point);
    shards_release(&one);
    shards_release(&many);
    study_destroy(study);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_shards_cost_alike_and_as_estimated),
        cmocka_unit_test(test_only_a_pass_above_the_share_is_divided),
        cmocka_unit_test(test_analytic_points_stay_with_their_demand),
        cmocka_unit_test(test_more_shards_than_work),
        cmocka_unit_test(test_threads_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
