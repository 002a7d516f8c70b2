#include "src/analysis/survey.h"
#include "tests/workload/reading.h"

#include <string.h>

#define STORED SOURCE_DIR "/tests/workload/profiles/version-1.yaml"
#define HEAD "format_version: 1\n"
#define OLDEST "[0,0,0,0,0,0,0,0,0,0,0,0,1]"
#define NEWEST "[0,0,1,0,0,0,0,0,0,0,0,0,0]"

static const char hot_and_loop[] =
    HEAD "mpki: 10\ngroups:\n"
         "  - {footprint: 1MiB, share: 3, run_lines: 4, write_fraction: 0.4}\n"
         "  - {footprint: 3MiB, share: 1, order: loop}\n";

static struct workload_params profile_at(const char *path, double scale)
{
    return (struct workload_params){
        .type = WORKLOAD_PROFILE, .path = path, .footprint_scale = scale};
}

static struct workload_params typed(const char *text)
{
    write_text("p.yaml", text);
    return profile_at("p.yaml", 1);
}

static void take(const struct workload_params *params, uint64_t requests, uint64_t capacity,
                 struct survey *survey)
{
    struct error err;
    struct workload *workload = workload_open(params, (struct workload_seed){1, 0}, NULL, &err);
    struct survey_options options = {0, requests, BASE_PAGE_BYTES, GIB, 1, 1, &capacity, 1};
    assert_non_null(workload);
    assert_true(survey_take(workload, &options, survey, &err));
    workload_close(workload);
}

static void test_a_loop_sweeps_its_lines_in_order(void **state)
{
    (void)state;
    struct workload_params params = typed(HEAD "groups: [{footprint: 2800KiB, order: loop}]");
    enum { LINES = 700 * BASE_PAGE_LINES };
    assert_int_equal(traits_of(&params).period_requests, LINES);
    assert_false(traits_of(&params).has_writes);
    struct reading reading = READ(&params, (size_t)3 * LINES);
    for (size_t i = 0; i < reading.count; i++)
        assert_int_equal(reading.items[i], R(i % LINES));
    free(reading.items);
}

/* LRU hits in proportion to the part of the pages that it holds, at any scale. */
static void test_random_pages_miss_as_theory_says(void **state)
{
    (void)state;
    enum { REQUESTS = 100000 };
    struct workload_params params = typed(HEAD "groups: [{footprint: 1MiB, lines_per_page: 8}]");
    for (uint64_t scale = 1; scale <= 4; scale *= 4) {
        struct survey survey;
        params.footprint_scale = (double)scale;
        take(&params, REQUESTS, 64 * scale, &survey);
        assert_int_equal(survey.pages, 256 * scale);
        assert_int_equal(survey.lines, 8 * survey.pages);
        assert_near(survey.asked[0].lru_misses / REQUESTS, 0.75, 0.01);
        survey_release(&survey);
    }
}

static void test_shares_writes_and_instructions_are_as_typed(void **state)
{
    (void)state;
    enum { COUNT = 400000 };
    struct workload_params params = typed(hot_and_loop);
    struct reading reading = READ(&params, COUNT);
    double hot = 0;
    for (size_t i = 0; i < reading.count; i++) {
        assert_in_range(page_of(reading.items[i]), 0, 1023);
        hot += page_of(reading.items[i]) < 256;
    }
    assert_near(hot / COUNT, 0.75, 0.02);
    assert_near((double)reading.totals.writes / COUNT, 0.3, 0.015);
    assert_near(reading.totals.instructions, 100 * (double)reading.totals.reads, 1e-3);
    free(reading.items);
}

static void test_phases_take_turns_and_scale(void **state)
{
    (void)state;
    struct workload_params params =
        typed(HEAD "groups: [{footprint: 40KiB}, {footprint: 40KiB}]\n"
                   "phases: [{requests: 100, shares: [1, 0]}, {requests: 50, shares: [0, 1]}]");
    params.footprint_scale = 2;
    assert_int_equal(traits_of(&params).period_requests, 300);
    struct reading reading = READ(&params, 1000);
    for (size_t i = 0; i < reading.count; i++)
        assert_int_equal(page_of(reading.items[i]) / 20, i % 300 >= 200);
    free(reading.items);
}

static void test_regions_place_the_pages(void **state)
{
    (void)state;
    struct workload_params params =
        typed(HEAD "groups: [{footprint: 64KiB}]\n"
                   "regions: [{skip: 1MiB, size: 1MiB, stride: 16KiB, shares: [1]}]");
    params.footprint_scale = 2;
    struct reading reading = READ(&params, 1000);
    for (size_t i = 0; i < reading.count; i++) {
        assert_in_range(page_of(reading.items[i]), 512, 1023);
        assert_int_equal(page_of(reading.items[i]) % 4, 0);
    }
    free(reading.items);
}

static void test_an_update_is_written_back_after_the_lag(void **state)
{
    (void)state;
    struct workload_params params =
        typed(HEAD "writeback_lag: 10\ngroups: [{footprint: 1MiB, bursts: [{count: 1, gap: [1, 1], "
                   "requests: 3, next: [1], reads: " OLDEST ", updates: " OLDEST "}]}]");
    params.footprint_scale = 3;
    struct reading reading = READ(&params, 30000);
    for (size_t i = 30; i < reading.count; i++)
        if (request_is_write(reading.items[i]))
            assert_int_equal(reading.items[i - 30], R(request_line(reading.items[i])));
    assert_near((double)reading.totals.writes, 10000, 300);
    free(reading.items);
}

static void test_requests_depend_on_the_seed_alone(void **state)
{
    (void)state;
    enum { COUNT = 200000 };
    struct workload_params params = profile_at(STORED, 0.1);
    struct reading whole = READ(&params, COUNT), other = READ(&params, COUNT, .seed.replicate = 1);
    assert_requests(READ(&params, COUNT, 777), whole.items, COUNT);
    assert_memory_not_equal(whole.items, other.items, COUNT * sizeof(request));
    free(whole.items);
    free(other.items);
}

static void test_a_sample_holds_its_part_of_the_requests(void **state)
{
    (void)state;
    enum { COUNT = 400000 };
    struct workload_params params = typed(hot_and_loop);
    const struct set_sample samples[] = {
        {8, 4 * KIB, 64, 3, 1}, {4, 32 * KIB, 8, 1, 1}, {8, KIB, 64, 5, 3}};
    for (const struct set_sample *sample = samples; sample < samples + LENGTH(samples); sample++) {
        struct reading drawn = READ(&params, COUNT, 1000, sample);
        size_t count = drawn.count;
        assert_int_equal(keep_sample(drawn, sample).count, count);
        assert_near((double)(count * sample->one_in) / COUNT, 1, 0.03);
        assert_int_equal(drawn.totals.reads + drawn.totals.writes, COUNT);
        assert_near((double)drawn.totals.writes / COUNT, 0.3, 0.015);
        free(drawn.items);
    }
}

/* The trace had 8,208 pages, 3,000,000 reads, 1,175,485 writes and 46,906 misses in 2,048 pages. */
static void test_a_stored_profile_keeps_its_meaning(void **state)
{
    (void)state;
    struct workload_params params = profile_at(STORED, 1);
    assert_int_equal(traits_of(&params).footprint_bytes, (uint64_t)8208 * BASE_PAGE_BYTES);
    struct survey survey;
    params.footprint_scale = 1.0 / 8;
    take(&params, 4175485 / 8, 2048 / 8, &survey);
    assert_near((double)survey.pages, 8208 / 8.0, 5);
    assert_near((double)survey.totals.writes, 1175485 / 8.0, 8000);
    assert_near(survey.totals.instructions / (double)survey.totals.reads, 1000 / 113.55, 0.01);
    assert_near(survey.asked[0].lru_misses, 46906 / 8.0, 150);
    survey_release(&survey);
}

static void test_a_file_cut_short_is_refused(void **state)
{
    (void)state;
    const char *text = read_text(STORED);
    struct workload_params params = profile_at("cut.yaml", 1);
    for (size_t length = strlen(text) - 2; length > 200; length -= 131) {
        write_bytes("cut.yaml", text, length);
        assert_refused(&params, "cut.yaml");
    }
}

/* The counts promise a mean gap that the chain does not keep. */
static void test_chains_that_stall_or_race_still_make_requests(void **state)
{
    (void)state;
    const char *const texts[] = {
        HEAD "groups: [{footprint: 64KiB, bursts: [{count: 1, gap: 1, requests: 1, next: [0, 1], "
             "reads: " NEWEST "}, {count: 1, gap: 0, requests: 1, next: [0, 1], reads: " NEWEST
             "}]}]",
        HEAD
        "groups: [{footprint: 64KiB, bursts: [{count: 1, gap: 1e-9, requests: 1, next: [0, 1], "
        "reads: " NEWEST "}, {count: 0, gap: 1e12, requests: 1, next: [0, 1], reads: " NEWEST
        "}]}]"};
    for (size_t i = 0; i < LENGTH(texts); i++) {
        struct workload_params params = typed(texts[i]);
        struct reading reading = READ(&params, 20000);
        assert_int_equal(reading.count, 20000);
        free(reading.items);
    }
}

static void test_mistakes_are_named_with_their_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"groups: [{footprint: 1MiB}]", "p.yaml: a profile starts with `format_version: 1`"},
        {"format_version: 2\nnovel: 1", "p.yaml:1: format_version is 2"},
        {HEAD, "needs `groups`"},
        {HEAD "groups: []", "p.yaml:2: `groups` has 0 entries"},
        {HEAD "groups:\n- {footprnt: 1MiB}", "did you mean 'footprint'"},
        {HEAD "groups:\n- {footprint: 64}", "p.yaml:3: footprint is 64; expected 4KiB to 1TiB"},
        {HEAD "groups:\n- {footprint: 1MiB, order: lop}", "p.yaml:3: order is 'lop'; did you"},
        {HEAD "groups:\n- {footprint: 1MiB, write_fraction: 20}", "p.yaml:3: write_fraction is 20"},
        {HEAD "groups:\n- {footprint: 1MiB, share: 0}", "shares add up to 0"},
        {HEAD "groups:\n- {footprint: 1MiB, share: 1}\n- {footprint: 1MiB}",
         "p.yaml:4: a group needs `share`"},
        {HEAD "groups: [{footprint: 1MiB}]\nphases:\n- {requests: 1M, shares: [1, 2]}",
         "p.yaml:4: `shares` has 2 numbers; expected 1"},
        {HEAD "groups: [{footprint: 1MiB, share: 1}]\nphases: [{requests: 1M, shares: [1]}]",
         "p.yaml:2: `phases` gives the shares"},
        {HEAD "groups: [{footprint: 1MiB}]\nregions: [{size: 1MiB, shares: [0]}]",
         "p.yaml:3: no region has a share of group 1"},
        {HEAD "groups: [{footprint: 1MiB, order: loop, bursts: []}]", "remove one"},
        {HEAD "groups: [{footprint: 1TiB, share: 1}, {footprint: 1TiB, share: 1}]", "limits"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct workload_params params = typed(cases[i][0]);
        assert_refused(&params, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_a_loop_sweeps_its_lines_in_order),
        scratch_test(test_random_pages_miss_as_theory_says),
        scratch_test(test_shares_writes_and_instructions_are_as_typed),
        scratch_test(test_phases_take_turns_and_scale),
        scratch_test(test_regions_place_the_pages),
        scratch_test(test_an_update_is_written_back_after_the_lag),
        scratch_test(test_requests_depend_on_the_seed_alone),
        scratch_test(test_a_sample_holds_its_part_of_the_requests),
        scratch_test(test_a_stored_profile_keeps_its_meaning),
        scratch_test(test_a_file_cut_short_is_refused),
        scratch_test(test_chains_that_stall_or_race_still_make_requests),
        scratch_test(test_mistakes_are_named_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
