/* Sampled sets against every set. */
#include "src/sweep/page_numbers.h"
#include "tests/support/sweeps.h"
#include "tests/support/testing.h"

#include <stdio.h>

static void assert_sample_matches(const char *workload)
{
    static const struct {
        enum metric metric;
        double share;
    } limits[] = {
        {METRIC_REQUESTS, 0},
        {METRIC_INSTRUCTIONS, 0.01},
        {METRIC_FILLS, 0.06},
        {METRIC_DIRTY_EVICTIONS, 0.1},
        {METRIC_COUNTER_ACCESSES, 0.04},
        {METRIC_TAG_PROBES, 0.04},
        {METRIC_TAG_BUFFER_FLUSHES, 0.1},
        {METRIC_SPEEDUP, 0.05},
    };
    char words[512];
    snprintf(words, sizeof words,
             "%s cache.size=16MiB cache.threshold=0 cache.sampling_coeff=0.5 run.warmup=1M "
             "run.requests=2M "
             "run.set_sampling=[1,8]",
             workload);
    struct swept swept = sweep(words);
    struct point_summary all = summary_of(&swept, 0), some = summary_of(&swept, 1);
    assert_near(some.mean.choices[CHOICE_SET_SAMPLING], 8, 0);
    assert_near(some.mean.metrics.of[METRIC_MISS_RATE], all.mean.metrics.of[METRIC_MISS_RATE],
                0.01);
    for (size_t i = 0; i < LENGTH(limits); i++) {
        double expected = all.mean.metrics.of[limits[i].metric];
        assert_true(expected > 0);
        assert_near(some.mean.metrics.of[limits[i].metric], expected, limits[i].share * expected);
    }
    swept_release(&swept);
}

static void test_very_hot_pages_do_not_swing_a_sample(void **state)
{
    (void)state;
    assert_sample_matches(
        "workload.footprint=256MiB workload.alpha=1.1 cache.tag_buffer_entries=256");
}

static void test_a_sample_stands_for_several_controllers(void **state)
{
    (void)state;
    assert_sample_matches(
        "workload.footprint=64MiB cache.controllers=4 cache.tag_buffer_entries=256 cache.ways=3");
    assert_sample_matches(
        "workload.footprint=64MiB cache.controllers=2 cache.rules=zsim cache.page_size=1KiB");
}

static void test_auto_samples_only_where_many_pages_remain(void **state)
{
    (void)state;
    struct swept swept =
        sweep("cache.page_size=[4KiB,64KiB,2MiB] run.warmup=0 run.requests=16M run.replicates=1");
    assert_near(summary_of(&swept, 0).mean.choices[CHOICE_SET_SAMPLING], 32, 0);
    assert_near(summary_of(&swept, 1).mean.choices[CHOICE_SET_SAMPLING], 4, 0);
    assert_near(summary_of(&swept, 2).mean.choices[CHOICE_SET_SAMPLING], 1, 0);
    swept_release(&swept);
}

static void test_low_pages_keep_their_ids_after_a_high_one(void **state)
{
    (void)state;
    struct page_numbers numbers = page_numbers_start(&EVERY_SET, 0, 4 * KIB);
    const uint64_t pages[] = {5, 70000, 5, UINT64_C(1) << 40, 70000, 2000000, 6, UINT64_C(1) << 40};
    uint32_t ids[LENGTH(pages)];
    for (size_t i = 0; i < LENGTH(pages); i++) {
        struct error err;
        request read = request_make(pages[i] * BASE_PAGE_LINES, false);
        assert_true(page_numbers_assign(&numbers, &read, 1, &ids[i], &err));
        assert_true(ids[i] < numbers.limit);
        for (size_t earlier = 0; earlier < i; earlier++)
            assert_int_equal(ids[i] == ids[earlier], pages[i] == pages[earlier]);
    }
    assert_int_equal(ids[1], 70001);
    assert_int_equal(numbers.pages_seen, 5);
    page_numbers_release(&numbers);
}

static void test_page_ids_are_dense_and_distinct(void **state)
{
    (void)state;
    enum { PAGES = 20000 };
    static request requests[PAGES];
    static uint32_t ids[PAGES];
    for (uint64_t i = 0; i < PAGES; i++) /* Some differ only above bit 32. */
        requests[i] = request_make((i / 4 + (i % 4 << 40)) * BASE_PAGE_LINES + i % 64, i % 3 == 0);
    struct page_numbers numbers = page_numbers_start(&EVERY_SET, 0, 4 * KIB);
    struct error err;
    for (int round = 0; round < 2; round++) {
        for (size_t first = 0; first < PAGES; first += 1000)
            assert_true(page_numbers_assign(&numbers, requests + first, 1000, ids + first, &err));
        for (uint32_t i = 0; i < PAGES; i++)
            assert_int_equal(ids[i], i + 1);
    }
    assert_int_equal(numbers.limit, PAGES + 1);
    page_numbers_release(&numbers);
}

static void test_no_estimate_is_negative_where_next_to_nothing_happens(void **state)
{
    (void)state;
    struct swept swept =
        sweep("workload.footprint=32MiB cache.size=128MiB run.set_sampling=8 run.warmup=4M "
              "run.requests=200k run.replicates=1 run.seed=[1,2,3,4]");
    for (size_t point = 0; point < swept.results->point_count; point++)
        for (enum metric metric = 0; metric < METRICS; metric++)
            assert_false(summary_of(&swept, point).mean.metrics.of[metric] < 0);
    swept_release(&swept);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_very_hot_pages_do_not_swing_a_sample),
        cmocka_unit_test(test_a_sample_stands_for_several_controllers),
        cmocka_unit_test(test_auto_samples_only_where_many_pages_remain),
        cmocka_unit_test(test_low_pages_keep_their_ids_after_a_high_one),
        cmocka_unit_test(test_page_ids_are_dense_and_distinct),
        cmocka_unit_test(test_no_estimate_is_negative_where_next_to_nothing_happens),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
