#include "src/library/banshee_dse.h"

#include "models/base/random.h"
#include "tests/support/program.h"
#include "tests/support/sweeps.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { REQUESTS = 40000, PAGES = 2048, PAGE_BYTES = 4096 };

#define BASE (UINT64_C(0x7f) << 40)

static struct banshee_dse_cache *create(const char *design)
{
    char message[256];
    struct banshee_dse_cache *cache = banshee_dse_create(design, message, sizeof message);
    if (!cache)
        fail_msg("%s", message);
    return cache;
}

/* Low pages are the popular ones. */
static uint64_t address_at(uint64_t i)
{
    uint64_t bits = random_subkey(1, i);
    return BASE + (bits >> 40) % (1 + (bits >> 20) % PAGES) * PAGE_BYTES + bits % PAGE_BYTES;
}

static int kind_at(uint64_t i)
{
    return random_subkey(2, i) % 4 == 0 ? BANSHEE_DSE_WRITE : BANSHEE_DSE_READ;
}

static const char *const designs[] = {
    "cache.size=1MiB",
    ("cache.size=1MiB cache.sampling_coeff=50% cache.threshold=2 cache.controllers=4 run.seed=7 "
     "cache.tag_buffer_entries=16"),
    "cache.size=256KiB cache.rules=zsim cache.page_size=1KiB cache.adaptive_sampling=false",
    "cache.size=768KiB cache.policy=lru cache.ways=3",
    "cache.size=1MiB cache.policy=duel cache.footprint_fills=true run.seed=0",
};

static void test_counts_are_those_of_a_sweep(void **state)
{
    (void)state;
    FILE *trace = fopen("requests.trace", "w");
    assert_non_null(trace);
    for (uint64_t i = 0; i < REQUESTS; i++)
        fprintf(trace, "0x%" PRIx64 " %c\n", address_at(i), "RW"[kind_at(i)]);
    assert_int_equal(fclose(trace), 0);
    for (size_t d = 0; d < LENGTH(designs); d++) {
        struct banshee_dse_cache *cache = create(designs[d]);
        for (uint64_t i = 0; i < REQUESTS; i++)
            assert_true(banshee_dse_access(cache, address_at(i), kind_at(i), NULL) >= 0);
        char words[512];
        snprintf(words, sizeof words,
                 "%s workload.path=requests.trace run.replicates=1 run.set_sampling=1", designs[d]);
        struct metrics swept = evaluate(words).mean.metrics;
        size_t known = 0;
        for (size_t m = 0; m < METRICS; m++) {
            int64_t count = banshee_dse_count(cache, metric_specs[m].name);
            known += count >= 0;
            if (count >= 0)
                assert_near((double)count, swept.of[m], 1e-6);
        }
        assert_int_equal(known, 20);
        assert_int_equal(banshee_dse_count(cache, "no_such_count"), -1);
        banshee_dse_destroy(cache);
    }
}

/* From the answers alone, a caller can tell which pages are cached and which are dirty. */
static void test_answers_tell_the_contents(void **state)
{
    (void)state;
    for (size_t d = 0; d < LENGTH(designs); d++) {
        uint64_t page_bytes = strstr(designs[d], "page_size=1KiB") ? 1024 : PAGE_BYTES, victim = 0;
        bool is_cached[4 * PAGES] = {0}, is_written[4 * PAGES] = {0}, is_clean[4 * PAGES] = {0};
        int64_t fills = 0, dirty_evictions = 0;
        struct banshee_dse_cache *cache = create(designs[d]);
        for (uint64_t i = 0; i < REQUESTS; i++) {
            int did = banshee_dse_access(cache, address_at(i), kind_at(i), &victim);
            uint64_t page = (address_at(i) - BASE) / page_bytes;
            assert_int_equal(!!(did & BANSHEE_DSE_HIT), is_cached[page]);
            if (did & BANSHEE_DSE_EVICTION) {
                uint64_t gone = (victim - BASE) / page_bytes;
                assert_true(did & BANSHEE_DSE_FILL && victim % page_bytes == 0);
                assert_true(gone < LENGTH(is_cached) && is_cached[gone]);
                assert_false(did & BANSHEE_DSE_DIRTY_EVICTION ? is_clean[gone] : is_written[gone]);
                is_cached[gone] = is_written[gone] = false;
            }
            if (did & BANSHEE_DSE_FILL)
                is_cached[page] = is_clean[page] = true;
            /* Whether the write that fills a page makes it dirty depends on the policy. */
            is_clean[page] &= kind_at(i) == BANSHEE_DSE_READ;
            is_written[page] |= did & BANSHEE_DSE_HIT && kind_at(i) == BANSHEE_DSE_WRITE;
            fills += !!(did & BANSHEE_DSE_FILL);
            dirty_evictions += !!(did & BANSHEE_DSE_DIRTY_EVICTION);
        }
        assert_true(dirty_evictions > 0);
        assert_int_equal(fills, banshee_dse_count(cache, "fills"));
        assert_int_equal(dirty_evictions, banshee_dse_count(cache, "dirty_evictions"));
        banshee_dse_destroy(cache);
    }
}

static void test_bad_designs_are_refused_with_the_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"cache.wasy=2", "did you mean 'cache.ways'"},
        {"workload.alpha=1", "not 'workload.alpha'"},
        {"cache.size=4 MiB", "cache.size is '4'"},
        {"banshee", "not KEY=VALUE"},
        {"cache.ways=0", "1 to 1024"},
        {"cache.ways=2 cache.ways=4", "twice"},
        {"cache.page_size=3KiB", "power of two"},
        {"cache.tag_buffer_entries=12", "multiple of 8"},
        {"cache.tag_buffer_entries=1k", "write it out"},
        {"cache.sampling_coeff=0,1", "comma"},
        {"cache.policy=mru", "fbr, lru or duel"},
        {"cache.policy=lru cache.threshold=1", "applies only"},
        {"cache.scheme=alloy", "only cache.scheme=banshee"},
        {"cache.balance=true", "without cache.balance"},
        {"cache.large_ways=auto", "cache.large_ways"},
        {"cache.size=4KiB", "larger than a way"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        char message[256];
        assert_null(banshee_dse_create(cases[i][0], message, sizeof message));
        assert_contains(message, cases[i][1]);
        assert_null(banshee_dse_create(cases[i][0], NULL, 0));
    }
}

static void test_the_default_design_takes_any_address_but_no_other_kind(void **state)
{
    (void)state;
    struct banshee_dse_cache *cache = create(NULL);
    assert_int_equal(banshee_dse_access(cache, 0, 2, NULL), -1);
    assert_int_equal(banshee_dse_count(cache, "requests"), 0);
    static const uint64_t addresses[] = {0, UINT64_MAX};
    for (size_t i = 0; i < 2 * LENGTH(addresses); i++)
        assert_int_equal(banshee_dse_access(cache, addresses[i % 2], BANSHEE_DSE_READ, NULL),
                         i < 2 ? BANSHEE_DSE_FILL : BANSHEE_DSE_HIT);
    banshee_dse_destroy(cache);
    banshee_dse_destroy(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_counts_are_those_of_a_sweep),
        cmocka_unit_test(test_answers_tell_the_contents),
        cmocka_unit_test(test_bad_designs_are_refused_with_the_cause),
        cmocka_unit_test(test_the_default_design_takes_any_address_but_no_other_kind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
