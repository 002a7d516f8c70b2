#include "src/check/check.h"
#include "tests/check/fork_run.h"

#include <jansson.h>

#define CHECK(...) answer_of(RUN("check", __VA_ARGS__, "--format", "json"))

/* The last answer. Each rule that it warned or failed by is remembered. */
static json_t *answer;
static bool has_fired[64];

static const char *text_in(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static const char *answer_of(struct outcome outcome)
{
    json_decref(answer);
    answer = json_loads(outcome.out, 0, NULL);
    const char *verdict = text_in(answer, "verdict");
    assert_status(outcome, strcmp(verdict, "fail") == 0);
    return verdict;
}

/* The last answer has such a finding, with these words in its message or cause. */
static const json_t *found(const char *level, const char *rule, const char *words)
{
    const json_t *findings = json_object_get(answer, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        if (strcmp(text_in(finding, "level"), level) != 0 ||
            strcmp(text_in(finding, "rule"), rule) != 0 ||
            (!strstr(text_in(finding, "message"), words) &&
             !strstr(text_in(finding, "cause"), words)))
            continue;
        for (size_t r = 0; r < check_rule_count; r++)
            has_fired[r] |= strcmp(check_rules[r].name, rule) == 0;
        return finding;
    }
    fail_msg("no %s [%s] with '%s' in %s", level, rule, words,
             json_dumps(findings, JSON_INDENT(1)));
    return NULL;
}

static const json_t *figures_of(size_t run)
{
    return json_object_get(json_array_get(json_object_get(answer, "runs"), run), "figures");
}

static double number_in(const json_t *object, const char *key)
{
    return json_is_number(json_object_get(object, key))
               ? json_number_value(json_object_get(object, key))
               : NAN;
}

static const char *check_fork(struct fork_run run)
{
    fork_save("a", run);
    return CHECK("a/zsim.out");
}

/* Changes a sound Banshee run's events, and moves the bytes that they then call for. */
#define BANSHEE_WITH(...)                                                                          \
    do {                                                                                           \
        struct fork_run run = banshee_run();                                                       \
        __VA_ARGS__;                                                                               \
        banshee_moves(&run);                                                                       \
        check_fork(run);                                                                           \
    } while (0)

/* Changes anything, and leaves the rest. */
#define SPOILT(sound, ...)                                                                         \
    do {                                                                                           \
        struct fork_run run = sound();                                                             \
        __VA_ARGS__;                                                                               \
        check_fork(run);                                                                           \
    } while (0)

static void test_a_lost_write_back_is_named_in_each_format(void **state)
{
    (void)state;
    SPOILT(banshee_run, fork_write(&run.off, -run.dirty, 4096));
    const json_t *finding = found("fail", "bytes", "3,200 dirty evictions");
    assert_near(number_in(finding, "observed"), 4e5 * 64, 0);
    assert_near(number_in(finding, "expected"), 4e5 * 64 + 3200 * 4096, 0);
    assert_near(number_in(finding, "tolerance"), 0, 0);
    assert_string_equal(text_in(finding, "unit"), "B");
    struct outcome text = RUN("check", "a/zsim.out");
    assert_status(text, 1);
    assert_ptr_equal(text.out,
                     strstr(text.out, "FAIL  a/zsim.out: 4,096 B are not written off-package"));
    assert_contains(text.out, "Not checked");
    assert_contains(RUN("check", "a/zsim.out", "--format", "csv").out, ",25600000,38707200,B,");
    assert_contains(RUN("check", "a/zsim.out", "--all").out, "pass  [capacity]");
}

static void test_broken_conservation_fails(void **state)
{
    (void)state;
    SPOILT(banshee_run, run.llc_misses *= 1.01);
    found("fail", "llc", "lost");
    BANSHEE_WITH(run.placement -= 1024);
    found("fail", "capacity", "50% of its size");
    BANSHEE_WITH(run.placement += 2048);
    found("fail", "capacity", "16 MiB");
    SPOILT(alloy_run, run.tag_load = 0);
    found("fail", "tags", "not read");
    SPOILT(alloy_run, run.in.tot_rd = 64 * run.in.rd);
    found("fail", "bytes", "32 B are not read in-package");
    SPOILT(unison_run, run.scheme = "HybridCache", run.settings = banshee_run().settings);
    found("fail", "scheme", "made with unison");
    write_text("t.csv",
               "requests,read_hits,read_misses,write_hits,write_misses\n9000,4000,1000,0,0\n");
    CHECK("t.csv");
    found("fail", "requests", "lost");
}

static void test_broken_physics_fails(void **state)
{
    (void)state;
    SPOILT(banshee_run, run.cycles /= 3);
    found("fail", "bandwidth", "off-package");
    SPOILT(banshee_run, run.in.latency_cycles = 50);
    found("fail", "latency", "in-package");
    SPOILT(banshee_run, run.used_channels = 2);
    found("fail", "channels", "never picks");
    SPOILT(banshee_run, run.instrs *= 20);
    found("fail", "issue-width", "fast-forward");
    SPOILT(alloy_run, run.off.latency_cycles = 2e5);
    found("warn", "little", "do not wait");
    found("warn", "loaded-latency", "slower than configured");
}

static void test_broken_statistics_fail(void **state)
{
    (void)state;
    BANSHEE_WITH(run.counter = 28e5);
    found("fail", "sampling", "ignores the miss rate");
    BANSHEE_WITH(run.counter = 1e5);
    found("fail", "sampling", "lower sampling coefficient");
    BANSHEE_WITH(run.placement += 2e5, run.clean += 2e5, run.flush += 557, run.cycles *= 4);
    found("fail", "threshold", "ignored");
    BANSHEE_WITH(run.flush = 80);
    found("fail", "flushes", "about 257 entries");
    BANSHEE_WITH(run.flush = 4);
    found("fail", "flushes", "larger tag buffer");
    BANSHEE_WITH(run.store_hit = 1000);
    found("fail", "dirty", "clean blocks");
    BANSHEE_WITH(run.clean += run.dirty, run.dirty = 0);
    found("warn", "dirty", "dirty bit");
    SPOILT(alloy_run, run.settings = "cache_granularity = 64; num_ways = 1; sampleRate = 0.1;");
    found("fail", "fills", "probability 1, not 0.1");
    SPOILT(unison_run, run.touched *= 5);
    found("fail", "footprints", "counted twice");
}

static void test_words_give_and_override_what_the_files_say(void **state)
{
    (void)state;
    assert_string_equal(check_fork(banshee_run()), "pass");
    CHECK("a/zsim.out", "cache.size=4MiB");
    found("fail", "capacity", "8 MiB");
    CHECK("a/zsim.out", "system.mlp=1", "system.base_cpi=2");
    found("warn", "ipc", "faster than given");
    assert_int_equal(remove("a/out.cfg"), 0);
    CHECK("a/zsim.out");
    assert_true(isnan(number_in(figures_of(0), "seconds")));
    assert_string_equal(CHECK("a/zsim.out", "preset=zsim", "cache.scheme=banshee",
                              "cache.size=8MiB", "system.frequency=2GHz"),
                        "pass");
    assert_near(number_in(figures_of(0), "seconds"), 0.04, 1e-12);
    assert_near(number_in(figures_of(0), "off_read_latency_ns"), 75, 1e-9);
    struct fork_run run = unison_run();
    run.touched /= 2;
    fork_save("a", run);
    assert_int_equal(remove("a/out.cfg"), 0);
    assert_string_equal(CHECK("a/zsim.out", "cache.scheme=unison"), "pass");
}

#define WORKLOAD "workload.footprint=4MiB", "workload.alpha=0.7"

static void test_a_given_workload_is_simulated(void **state)
{
    (void)state;
    write_text("t.csv",
               RUN("eval", WORKLOAD, "cache.size=1MiB", "run.warmup=0", "run.requests=200000",
                   "run.replicates=1", "run.seed=99", "run.set_sampling=1", "--format", "csv")
                   .out);
    assert_string_not_equal(CHECK("t.csv", WORKLOAD), "fail");
    assert_string_not_equal(CHECK("t.csv", "cache.threshold=0"), "fail");
    CHECK("t.csv", WORKLOAD, "cache.threshold=0");
    found("fail", "simulation", "fills");
}

static void test_a_misspelt_setting_and_a_dead_run_are_named(void **state)
{
    (void)state;
    SPOILT(banshee_run, run.settings = BANSHEE_SETTINGS "sampleRate = 0.1; tag_bufer_size = 256;");
    found("warn", "settings", "tag_bufer_size");
    SPOILT(banshee_run, run.settings = BANSHEE_SETTINGS "sampleRate = 0.1; footprint_size = 8;");
    found("note", "settings", "footprint_size");
    write_text("a/zsim.out", "# zsim stats\n===\n");
    CHECK("a/zsim.out");
    found("fail", "finished", "did not finish");
}

static void test_a_run_of_no_instructions_has_no_ratios(void **state)
{
    (void)state;
    check_fork((struct fork_run){"HybridCache", banshee_run().settings, .used_channels = 4});
    found("fail", "finished", "fast-forward");
    assert_int_equal(json_object_size(figures_of(0)), 0);
    const char *text = RUN("check", "a/zsim.out").out;
    assert_true(!strstr(text, "nan") && !strstr(text, "IPC") && !strstr(text, "GB/s"));
}

/* The file also has host time and contention cycles, which are no part of it. */
static void test_time_is_from_cycles_and_latency_is_for_each_read(void **state)
{
    (void)state;
    struct fork_run run = banshee_run();
    assert_true(run.off.rd * run.off.latency_cycles > run.cycles);
    assert_string_equal(check_fork(run), "pass");
    double seconds = 8e7 / 2.7e9, gbps = (run.off.tot_rd + run.off.tot_wr) / seconds / 1e9;
    assert_near(number_in(figures_of(0), "seconds"), seconds, 1e-12);
    assert_near(number_in(figures_of(0), "off_read_latency_ns"), 150 / 2.7, 1e-9);
    assert_near(number_in(figures_of(0), "off_gbps"), gbps, 1e-9);
    assert_near(number_in(figures_of(0), "off_utilization"), gbps / (16 / 0.75), 1e-9);
}

static void test_unequal_runs_are_warned_of_before_the_speedup(void **state)
{
    (void)state;
    struct fork_run other = alloy_run();
    fork_save("a", banshee_run());
    other.cycles *= 2;
    fork_save("ways=1", other);
    assert_string_equal(CHECK("a/", "ways=1"), "pass");
    assert_near(number_in(figures_of(1), "speedup"), 0.5, 1e-12);
    other.instrs *= 1.2;
    fork_save("b", other);
    CHECK("a/zsim.out", "b/zsim.out");
    found("warn", "lengths", "different work");
    const char *text = RUN("check", "a/zsim.out", "b/zsim.out").out;
    assert_true(strstr(text, "[lengths]") && strstr(text, "[lengths]") < strstr(text, "speedup"));
    other = banshee_run();
    other.settings = BANSHEE_SETTINGS "sampleRate = 0.09;";
    fork_save("b", other);
    CHECK("a/zsim.out", "b/zsim.out");
    found("warn", "no-effect", "cache.sampling_coeff");
}

static void test_rows_are_compared_only_within_their_workload(void **state)
{
    (void)state;
    write_text("t.csv",
               RUN("eval", "workload.footprint=4MiB", "workload.alpha=[0.5,1.2]", "cache.size=1MiB",
                   "run.warmup=0", "run.requests=20000", "--format", "csv")
                   .out);
    CHECK("t.csv");
    assert_near(number_in(figures_of(1), "speedup"), 1, 0);
    assert_contains(RUN("check", "t.csv").out, "2 runs: 0 fail");
}

static void test_a_cold_cache_and_a_saturated_queue_warn(void **state)
{
    (void)state;
    BANSHEE_WITH(run.placement = 700, run.clean = run.dirty = run.flush = 0, run.load_miss = 700,
                 run.store_miss = 0, run.counter = 2000);
    found("warn", "warm", "never filled");
    write_text(
        "zsim.out",
        "# zsim stats\n===\nroot: # Stats\n c: # Core stats\n  c-0: # Core stats\n"
        "   cycles: 9000 # a\n   instrs: 9000 # a\n mem: # Memory controller stats\n"
        "  mem-0: # Memory controller stats\n   rd: 50 # a\n   wr: 0 # a\n   rdlat: 9000 # a\n"
        "   wrlat: 0 # a\n   load: 950 # a\n   ups: 10 # a\n   clampedLoads: 9 # a\n===\n");
    CHECK("zsim.out");
    found("warn", "saturation", "saturated");
}

/* One second, in which 640 MB were moved for 80 MB that were asked for. */
static void write_gem5(const char *moved_name, const char *busy_ticks)
{
    char text[2048];
    snprintf(text, sizeof text,
             "\n---------- Begin Simulation Statistics ----------\n"
             "simTicks 1000000000000 # a\nfinalTick 1000000000000 # a\nsimFreq 1000000000000 # a\n"
             "simInsts 1000000 # a\nsystem.mem_ctrl.readReqs 10000000 # a\n"
             "system.mem_ctrl.totGap %s # a\nsystem.mem_ctrl.dram.bytesRead::total 80000000 # a\n"
             "system.mem_ctrl.dram.readBursts 10000000 # a\nsystem.mem_ctrl.dram.%s 640000000 # a\n"
             "system.mem_ctrl.dram.bytesWritten 0 # a\nsystem.mem_ctrl.dram.peakBW 12800 # a\n"
             "\n---------- End Simulation Statistics   ----------\n",
             busy_ticks, moved_name);
    write_text("stats.txt", text);
}

static void test_gem5s_moved_and_requested_bytes_stay_apart(void **state)
{
    (void)state;
    const char *const names[] = {"bytesRead", "dramBytesRead"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        write_gem5(names[i], "999000000000");
        assert_string_equal(CHECK("stats.txt"), "pass");
        assert_near(number_in(figures_of(0), "off_bytes"), 64e7, 0);
        assert_near(number_in(figures_of(0), "off_requested_bytes"), 8e7, 0);
    }
}

static void test_an_idle_tail_is_named_with_the_span(void **state)
{
    (void)state;
    write_gem5("dramBytesRead", "250000000000");
    CHECK("stats.txt");
    found("warn", "span", "4 times as high");
    assert_near(number_in(figures_of(0), "off_gbps"), 0.64, 1e-12);
    assert_contains(RUN("check", "stats.txt").out, "1 s simulated; every rate is over");
}

static void test_the_study_runs_and_never_replaces_an_input(void **state)
{
    (void)state;
    fork_save("a", alloy_run());
    assert_status(RUN("check", "a/zsim.out", "--to-study", "s.yaml"), 0);
    assert_contains(read_text("s.yaml"), "alloy");
    assert_status(RUN("eval", "s.yaml", "--dry-run"), 0);
    assert_status(RUN("check", "a/zsim.out", "--to-study", "a/out.cfg"), 2);
    assert_status(RUN("check", "a/zsim.out", "--to-study", "./a/zsim.out"), 2);
    assert_status(RUN("check", "a/zsim.out", "a/zsim.out", "--to-study", "s.yaml"), 2);
}

static void test_bad_input_is_status_2(void **state)
{
    (void)state;
    fork_save("a", banshee_run());
    write_bytes("cut.out", read_text("a/zsim.out"), 2000);
    assert_status(RUN("check"), 2);
    assert_status(RUN("check", "absent.out"), 2);
    assert_status(RUN("check", "cut.out"), 2);
    assert_status(RUN("check", "a/zsim.out", "cache.ways=[1,2]"), 2);
    assert_contains(RUN("check", "a/zsim.out", "cache.wasy=2").err, "cache.ways");
}

/* After all the others. */
static void test_every_rule_has_fired_and_is_in_the_manual(void **state)
{
    (void)state;
    json_decref(answer);
    const char *manual = read_text(SOURCE_DIR "/docs/check.md");
    assert_true(check_rule_count <= LENGTH(has_fired));
    for (size_t i = 0; i < check_rule_count; i++) {
        const struct rule *rule = &check_rules[i];
        if (!has_fired[i])
            fail_msg("no test makes %s fire", rule->name);
        char row[512];
        snprintf(row, sizeof row, "| `%s` | %s | %s | %s |", rule->name, rule->layer, rule->summary,
                 rule->tolerance);
        assert_contains(manual, row);
    }
    assert_contains(RUN("list", "rules").out, "issue-width");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_a_lost_write_back_is_named_in_each_format),
        scratch_test(test_broken_conservation_fails),
        scratch_test(test_broken_physics_fails),
        scratch_test(test_broken_statistics_fail),
        scratch_test(test_words_give_and_override_what_the_files_say),
        scratch_test(test_a_given_workload_is_simulated),
        scratch_test(test_a_misspelt_setting_and_a_dead_run_are_named),
        scratch_test(test_a_run_of_no_instructions_has_no_ratios),
        scratch_test(test_time_is_from_cycles_and_latency_is_for_each_read),
        scratch_test(test_unequal_runs_are_warned_of_before_the_speedup),
        scratch_test(test_rows_are_compared_only_within_their_workload),
        scratch_test(test_a_cold_cache_and_a_saturated_queue_warn),
        scratch_test(test_gem5s_moved_and_requested_bytes_stay_apart),
        scratch_test(test_an_idle_tail_is_named_with_the_span),
        scratch_test(test_the_study_runs_and_never_replaces_an_input),
        scratch_test(test_bad_input_is_status_2),
        scratch_test(test_every_rule_has_fired_and_is_in_the_manual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
