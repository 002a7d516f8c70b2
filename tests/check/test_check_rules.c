/* The rules, on runs that are known to be sound and on the same runs spoilt. */
#include "models/base/random.h"
#include "src/check/check.h"
#include "src/report/results_table.h"
#include "tests/check/fork_run.h"
#include "tests/support/sweeps.h"

/* The first of the gravest findings, in a text that lasts until the next call. */
static enum level judge(const struct observed_run *run, const char **message)
{
    static char text[1024];
    struct subject subject;
    struct check check = {0};
    struct error err;
    assert_true(subject_open(&subject, run, NULL, 0, &err) && check_add(&check, &subject, &err));
    enum level verdict = check.verdict;
    snprintf(text, sizeof text, "%s",
             check.runs && check.runs->finding_count ? check.runs->findings->message : "");
    *message = text;
    subject_close(&subject);
    check_free(&check);
    return verdict;
}

static struct observed read_runs(const char *path)
{
    struct observed observed = {0};
    struct error err;
    if (!observed_read(&observed, path, NULL, &err))
        fail_msg("%s", err.message);
    return observed;
}

static struct observed own_rows(const char *words)
{
    struct swept swept = sweep(words);
    struct table *table = results_table(swept.study, swept.results);
    struct error err;
    assert_true(table && table_save_csv(table, "results.csv", &err));
    table_destroy(table);
    swept_release(&swept);
    return read_runs("results.csv");
}

static const char *pick(uint64_t round, uint64_t draw, const char *const *choices)
{
    size_t count = 0;
    while (choices[count])
        count++;
    return choices[random_at(7, round, draw).first % count];
}

#define PICK(draw, ...) pick(round, draw, ARGUMENTS(__VA_ARGS__))

#define EVERY_SCHEME "cache.scheme=[banshee,alloy,unison,tdc,hma,static,nocache,cacheonly]"

static void test_the_simulators_own_results_never_fail(void **state)
{
    (void)state;
    enum { ROUNDS = 32 };
    for (uint64_t round = 0; round < ROUNDS; round++) {
        char words[1024];
        snprintf(words, sizeof words,
                 EVERY_SCHEME " cache.rules=[paper,zsim] cache.epoch=10000 run.requests=40000 "
                              "run.seed=%d %s %s %s %s %s %s %s %s %s",
                 (int)round, PICK(0, "cache.size=512KiB", "cache.size=1MiB", "cache.size=2MiB"),
                 PICK(1, "workload.footprint=1MiB", "workload.footprint=2200KiB",
                      "workload.footprint=16MiB"),
                 PICK(2, "workload.alpha=0.3", "workload.alpha=1.2", "workload.run_lines=1",
                      "workload.write_fraction=0.9", "workload.type=stream",
                      "workload.type=stream workload.stride=128B"),
                 PICK(3, "run.warmup=0", "run.warmup=0", "run.warmup=30000"),
                 PICK(4, "run.set_sampling=1 run.replicates=1",
                      "run.set_sampling=1 run.replicates=2", "run.set_sampling=4 run.replicates=1",
                      "run.engine=analytic"),
                 PICK(5, "cache.sampling_coeff=0.02", "cache.sampling_coeff=0.1",
                      "cache.sampling_coeff=1"),
                 PICK(6, "cache.policy=[fbr,lru]", "cache.policy=[fbr,duel]", "cache.balance=true",
                      "cache.footprint_fills=true", "cache.adaptive_sampling=false",
                      "cache.threshold=0"),
                 PICK(7, "cache.ways=1", "cache.ways=8", "cache.controllers=2",
                      "cache.page_size=1KiB", "cache.tag_buffer_entries=32"),
                 PICK(8, "preset=zsim cache.fill_probability=0.1", "preset=xeon_max",
                      "cache.footprint_lines=8", "in_package.latency_scale=0.5"));
        if (getenv("V"))
            fprintf(stderr, "%s\n", words);
        struct observed observed = own_rows(words);
        assert_true(observed.run_count >= 4);
        for (size_t i = 0; i < observed.run_count; i++) {
            const char *message;
            if (judge(&observed.runs[i], &message) == LEVEL_FAIL)
                fail_msg("%s of %s: %s", observed.runs[i].name, words, message);
        }
        observed_free(&observed);
    }
}

/* A count of 0 is spoilt by becoming a large one. */
static double spoilt(double count, double factor)
{
    return count > 0 ? rint(count * factor) : 20000;
}

static void test_a_spoilt_count_of_our_own_results_fails(void **state)
{
    (void)state;
    struct observed observed =
        own_rows("preset=zsim cache.scheme=[banshee,alloy,unison,tdc,nocache,cacheonly] "
                 "cache.size=1MiB cache.footprint_lines=8 cache.tag_buffer_entries=64 "
                 "workload.footprint=8MiB run.warmup=0 run.requests=200000 run.set_sampling=1 "
                 "run.replicates=1");
    for (const struct observed_run *sound = observed.runs;
         sound < observed.runs + observed.run_count; sound++) {
        struct observed_run run = *sound;
        double *of = run.cache.counts.of;
        double *counts[] = {&of[COUNT_READS],
                            &of[COUNT_WRITES],
                            &of[COUNT_READ_MISSES],
                            &of[COUNT_WRITE_MISSES],
                            &of[COUNT_FILLS],
                            &of[COUNT_CLEAN_EVICTIONS],
                            &of[COUNT_DIRTY_EVICTIONS],
                            &of[COUNT_COUNTER_ACCESSES],
                            &of[COUNT_TAG_PROBES],
                            &of[COUNT_TAG_BUFFER_FLUSHES],
                            &run.cache.requests,
                            &run.cache.read_hits,
                            &run.cache.write_hits,
                            &run.read_latency_ns,
                            &run.memory[IN_PACKAGE].total.bytes,
                            &run.memory[OFF_PACKAGE].total.bytes};
        const char *message;
        assert_int_not_equal(judge(&run, &message), LEVEL_FAIL);
        for (size_t i = 0; i < LENGTH(counts); i++) {
            *counts[i] = spoilt(*counts[i], 4);
            if (judge(&run, &message) != LEVEL_FAIL)
                fail_msg("count %zu of %s was not caught", i,
                         cache_scheme_names[run.design.scheme]);
            run = *sound;
        }
    }
    observed_free(&observed);
}

static enum level judge_fork(struct fork_run run, const char **message)
{
    fork_save("run", run);
    struct observed observed = read_runs("run/zsim.out");
    enum level verdict = judge(observed.runs, message);
    observed_free(&observed);
    return verdict;
}

static void test_a_counter_of_the_fork_that_is_a_tenth_out_fails(void **state)
{
    (void)state;
    const struct fork_run sound[] = {banshee_run(), alloy_run(), unison_run()};
    for (size_t scheme = 0; scheme < LENGTH(sound); scheme++) {
        struct fork_run run = sound[scheme];
        const char *message;
        if (judge_fork(run, &message) != LEVEL_PASS)
            fail_msg("%s: %s", run.scheme, message);
        double *counters[] = {&run.llc_misses, &run.placement, &run.dirty,      &run.load_hit,
                              &run.load_miss,  &run.store_hit, &run.store_miss, &run.counter,
                              &run.tag_load,   &run.tag_store, &run.buffer_hit, &run.buffer_miss,
                              &run.off.rd,     &run.off.wr,    &run.off.tot_rd, &run.off.tot_wr,
                              &run.in.rd,      &run.in.wr,     &run.in.tot_rd,  &run.in.tot_wr};
        for (size_t i = 0; i < 2 * LENGTH(counters); i++) {
            *counters[i / 2] = spoilt(*counters[i / 2], i % 2 ? 0.9 : 1.1);
            if (judge_fork(run, &message) != LEVEL_FAIL)
                fail_msg("counter %zu of %s was not caught", i / 2, run.scheme);
            run = sound[scheme];
        }
    }
}

static void test_transfers_in_flight_at_the_end_pass(void **state)
{
    (void)state;
    struct fork_run run = banshee_run();
    fork_read(&run.off, -500, 64);
    fork_read(&run.off, -40, 4096);
    fork_write(&run.in, -40, 4096);
    const char *message;
    assert_int_equal(judge_fork(run, &message), LEVEL_PASS);
}

static void test_a_burst_in_zsims_last_phase_only_warns(void **state)
{
    (void)state;
    struct fork_run run = banshee_run();
    run.phases = run.cycles / 10000;
    fork_write(&run.off, -5000, 64);
    const char *message;
    assert_int_equal(judge_fork(run, &message), LEVEL_WARN);
    fork_write(&run.off, 4990, 64);
    fork_write(&run.off, -run.dirty, 4096);
    assert_int_equal(judge_fork(run, &message), LEVEL_FAIL);
}

/* Pages that move twice put each flush off, and the first may not have come at all. */
static void test_flushes_that_lag_their_bound_pass_at_any_length(void **state)
{
    (void)state;
    for (int replacements = 80; replacements < 4000; replacements += 80) {
        struct fork_run run = banshee_run();
        run.clean = run.dirty = 0.5 * replacements;
        run.placement = 2048 + replacements;
        run.flush = floor(0.6 * replacements / 359);
        banshee_moves(&run);
        const char *message;
        if (judge_fork(run, &message) != LEVEL_PASS)
            fail_msg("%s", message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_the_simulators_own_results_never_fail),
        scratch_test(test_a_spoilt_count_of_our_own_results_fails),
        scratch_test(test_a_counter_of_the_fork_that_is_a_tenth_out_fails),
        scratch_test(test_transfers_in_flight_at_the_end_pass),
        scratch_test(test_flushes_that_lag_their_bound_pass_at_any_length),
        scratch_test(test_a_burst_in_zsims_last_phase_only_warns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
