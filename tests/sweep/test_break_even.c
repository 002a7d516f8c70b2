/* The rules for paper and pencil: known answers, and each rule against the simulator. */
#include "models/analytic/break_even.h"
#include "tests/support/sweeps.h"
#include "tests/support/testing.h"

#include <math.h>
#include <stdio.h>

#define SMALL "run.replicates=1 run.set_sampling=1 run.warmup=300k run.requests=300k "
/* Uniform single reads, so the hit rate is the cache's share of the footprint. */
#define UNIFORM                                                                                    \
    SMALL "workload.alpha=0 workload.run_lines=1 "                                                 \
          "workload.write_fraction=0 workload.mpki=200 system.mlp=32 "

struct trial {
    struct break_even_case given;
    double of[METRICS];
    double seconds;
};

static struct trial simulate(const char *base, const char *more)
{
    char words[1024];
    snprintf(words, sizeof words, "%s%s", base, more);
    struct swept swept = sweep(words);
    struct point point = study_point(swept.study, 0);
    struct metrics metrics = summary_of(&swept, 0).mean.metrics;
    struct trial trial = {.given = {point.cache, .fills_per_miss = AUTO}};
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++)
        trial.given.peak_gbps[side] = memory_peak_gbps(&point.system.memory[side]);
    for (enum metric metric = 0; metric < METRICS; metric++)
        trial.of[metric] = metrics.of[metric];
    trial.seconds =
        trial.of[METRIC_INSTRUCTIONS] / trial.of[METRIC_IPC] / point.system.frequency_hz;
    swept_release(&swept);
    return trial;
}

static struct break_even_case case_of(const char *words)
{
    return simulate("run.warmup=0 run.requests=1 run.replicates=1 workload.type=stream ", words)
        .given;
}

static void test_known_answers(void **state)
{
    (void)state;
    struct break_even_case banshee = case_of("cache.size=4MiB");
    assert_near(break_even_repaying_hits(&banshee), 64, 0);
    assert_near(break_even_fills_per_flush(&banshee), 359, 0);
    /* A miss rate of m samples 0.1 m of the misses, and 4 samples make a fill. */
    double miss_rate = (sqrt(1 + 4 * 1.6) - 1) / (2 * 1.6);
    assert_near(break_even_hit_rate(&banshee), 1 - miss_rate, 1e-9);
    banshee.dirty_share = 0.5;
    assert_near(break_even_repaying_hits(&banshee), 96, 0);

    struct break_even_case tdc = case_of("cache.size=4MiB cache.scheme=tdc");
    assert_near(break_even_hit_rate(&tdc), 64.0 / 65, 1e-9);
    assert_true(isnan(break_even_fills_per_flush(&tdc)));

    struct break_even_case ideal = case_of("cache.size=4MiB cache.scheme=static");
    assert_near(break_even_hit_rate(&ideal), 0, 0);
    assert_near(break_even_balanced_hit_rate(&ideal), 0.8, 1e-9);
    assert_near(break_even_speedup(&ideal, 0.8), 5, 1e-9);

    /* A hit moves 96 bytes, so on an equal memory Alloy never wins. */
    struct break_even_case alloy =
        case_of("cache.size=4MiB cache.scheme=alloy in_package.channels=1");
    assert_true(isnan(break_even_hit_rate(&alloy)));
}

static void test_hits_beyond_the_repaying_ones_are_the_bytes_saved(void **state)
{
    (void)state;
    static const char *const designs[] = {"cache.page_size=1KiB", "cache.policy=lru",
                                          "cache.scheme=hma cache.epoch=50k"};
    for (size_t i = 0; i < LENGTH(designs); i++) {
        struct trial trial = simulate(SMALL "cache.size=1MiB workload.footprint=8MiB ", designs[i]);
        const double *of = trial.of;
        trial.given.dirty_share = of[METRIC_DIRTY_EVICTIONS] / of[METRIC_FILLS];
        double spare_hits = of[METRIC_READ_HITS] + of[METRIC_WRITE_HITS] -
                            break_even_repaying_hits(&trial.given) * of[METRIC_FILLS];
        assert_true(trial.given.dirty_share > 0);
        assert_near(of[METRIC_REQUESTS] - of[METRIC_OFF_BYTES] / LINE_BYTES, spare_hits, 1e-3);
    }
}

static void test_a_cache_loses_below_its_break_even_hit_rate(void **state)
{
    (void)state;
    const char *tdc = UNIFORM "workload.footprint=10MiB cache.scheme=tdc cache.footprint_lines=4 ";
    struct trial even = simulate(tdc, "cache.size=8MiB");
    assert_near(break_even_hit_rate(&even.given), 1 - even.of[METRIC_MISS_RATE], 0.005);
    assert_near(even.of[METRIC_OFF_BYTES] / even.of[METRIC_REQUESTS], LINE_BYTES, 1.5);
    assert_true(simulate(tdc, "cache.size=7MiB").of[METRIC_SPEEDUP] < 1);
    assert_true(simulate(tdc, "cache.size=9MiB").of[METRIC_SPEEDUP] > 1);
}

static void test_both_memories_are_equally_busy_at_the_balanced_hit_rate(void **state)
{
    (void)state;
    static const char *const designs[] = {"cache.scheme=alloy cache.fill_probability=0.5 ",
                                          "cache.sampling_coeff=0 "};
    for (size_t i = 0; i < LENGTH(designs); i++) {
        struct break_even_case given = case_of(designs[i]);
        char more[256];
        snprintf(more, sizeof more, "%s cache.ways=1 cache.size=%.0fKiB workload.footprint=1MiB",
                 designs[i], 4 * round(256 * break_even_balanced_hit_rate(&given)));
        struct trial trial = simulate(UNIFORM, more);
        double miss_rate = trial.of[METRIC_MISS_RATE];
        double ratio = trial.of[METRIC_IN_UTILIZATION] / trial.of[METRIC_OFF_UTILIZATION];
        assert_near(1 - miss_rate, break_even_balanced_hit_rate(&given), 0.01);
        assert_near(ratio, 1, 0.05);
    }
}

static void test_flushes_come_as_the_rule_says(void **state)
{
    (void)state;
    static const char *const designs[] = {"cache.controllers=1", "cache.controllers=4",
                                          "cache.controllers=4 cache.rules=zsim"};
    for (size_t i = 0; i < LENGTH(designs); i++) {
        struct trial trial = simulate(SMALL "workload.footprint=256MiB workload.alpha=0 "
                                            "workload.run_lines=1 workload.write_fraction=0 "
                                            "cache.size=16MiB cache.policy=lru "
                                            "cache.sampling_coeff=0.3 cache.flush_at=0.4 ",
                                      designs[i]);
        const double *of = trial.of;
        double flushes = of[METRIC_TAG_BUFFER_FLUSHES];
        assert_near(of[METRIC_FILLS] / flushes / break_even_fills_per_flush(&trial.given), 1, 0.06);
        /* The rule's memory runs at its peak. */
        double busy_seconds = trial.seconds * of[METRIC_OFF_UTILIZATION];
        double interval = break_even_flush_seconds(&trial.given, 1 - of[METRIC_MISS_RATE]);
        assert_near(busy_seconds / flushes / interval, 1, 0.06);
    }
}

static void test_no_run_fills_more_than_the_most(void **state)
{
    (void)state;
    static const char *const designs[] = {"cache.threshold=0", "cache.threshold=4",
                                          "cache.sampling_coeff=1 cache.threshold=1"};
    for (size_t i = 0; i < LENGTH(designs); i++) {
        struct trial trial = simulate(
            SMALL "cache.size=1MiB workload.type=stream workload.footprint=64MiB ", designs[i]);
        double miss_rate = trial.of[METRIC_MISS_RATE];
        double fills_per_miss = trial.of[METRIC_FILLS] / trial.of[METRIC_REQUESTS] / miss_rate;
        assert_true(fills_per_miss > 0);
        assert_true(fills_per_miss <= break_even_fills_per_miss(&trial.given, 1 - miss_rate));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_known_answers),
        cmocka_unit_test(test_hits_beyond_the_repaying_ones_are_the_bytes_saved),
        cmocka_unit_test(test_a_cache_loses_below_its_break_even_hit_rate),
        cmocka_unit_test(test_both_memories_are_equally_busy_at_the_balanced_hit_rate),
        cmocka_unit_test(test_flushes_come_as_the_rule_says),
        cmocka_unit_test(test_no_run_fills_more_than_the_most),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
