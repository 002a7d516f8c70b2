#include "tests/observed/samples.h"

#define OLD SAMPLE("results/gem5-old")
#define NEW SAMPLE("results/gem5-new")
#define MANAGER SAMPLE("results/gem5-policy-manager")

static void test_every_generation_of_names_gives_one_answer(void **state)
{
    (void)state;
    const char *middle =
        replaced(replaced(NEW, "dramBytesRead", "bytesRead"), "dramBytesWritten", "bytesWritten");
    const char *texts[] = {OLD, middle, NEW}, *dialects[] = {"before 21.0", "to 23.0", "23.1"};
    for (size_t i = 0; i < LENGTH(texts); i++) {
        const struct observed_run *run = read_texts(texts[i], NULL);
        const struct observed_channel *off = &run->memory[OFF_PACKAGE].total;
        assert_contains(run->dialect, dialects[i]);
        assert_true(off->read_bytes == 64000 && off->requested_read_bytes == 8080);
        assert_true(off->reads == 1000 && off->write_bytes == 0 && off->requested_write_bytes == 0);
        assert_near(off->read_latency_ns / off->reads, 30, 1e-9);
        assert_near(off->peak_gbps, 12.8, 1e-12);
        assert_true(run->frequency_hz == 2e9 && run->instructions == 1.5e6 && run->starts_cold);
    }
}

static void test_idle_tail_is_told_from_the_span(void **state)
{
    (void)state;
    const struct observed_run *run = read_texts(NEW, NULL);
    assert_near(run->seconds, 1e-3, 1e-15);
    assert_near(run->busy_seconds, 0.25e-3, 1e-15);
    assert_contains(run->span, "idle time included");
}

static void test_policy_manager_with_resets(void **state)
{
    (void)state;
    const struct observed_run *run = read_texts(MANAGER, NULL);
    assert_true(observed.run_count == 2 && run->simulator == SIMULATOR_GEM5_CACHE);
    assert_true(!is_known(run[0].instructions) && run[1].instructions == 400000);
    assert_true(!run[1].is_cumulative && !run[1].starts_cold && !is_known(run->busy_seconds));
    assert_true(run->cache.counts.of[COUNT_READ_MISSES] == 300 && run->cache.dirty_misses == 50);
    assert_false(is_known(run->cache.counts.of[COUNT_FILLS]));
    assert_true(run->memory[IN_PACKAGE].total.read_bytes == 64000);
    assert_true(run->memory[OFF_PACKAGE].total.read_bytes == 19200);
}

static void test_cumulative_dumps(void **state)
{
    (void)state;
    const char *later =
        replaced(replaced(NEW, " 1000000000 ", " 3000000000 "), " 1000000000 ", " 3000000000 ");
    const struct observed_run *run = read_texts(
        arena_printf(&observed.arena, "%s%s", NEW, replaced(later, "1500000", "4000000")), NULL);
    assert_true(run[1].is_cumulative && run[1].starts_cold && run[1].instructions == 4e6);
    assert_string_equal(run[1].name, "stats, dump 2");
}

static void test_configuration_gives_the_limits(void **state)
{
    (void)state;
    const char *simple = "--- Begin Simulation Statistics ---\nsimTicks 1000000\n"
                         "simFreq 1000000000000\nsystem.mem.bytesRead::total 640\n"
                         "--- End Simulation Statistics ---\n";
    const char *configs[] = {SAMPLE("gem5-config/ini"), SAMPLE("gem5-config/json")};
    assert_false(is_known(read_texts(simple, NULL)->memory[OFF_PACKAGE].total.peak_gbps));
    for (size_t i = 0; i < LENGTH(configs); i++) {
        write_text(i ? "config.ini" : "config.json", "");
        write_text(i ? "config.json" : "config.ini", configs[i]);
        const struct observed_channel *off = &read_texts(simple, NULL)->memory[OFF_PACKAGE].total;
        assert_true(off->model == MEMORY_SIMPLE && off->bytes == 640);
        assert_near(off->peak_gbps, 20, 1e-9);
        assert_near(read_texts(NEW, NULL)->memory[OFF_PACKAGE].total.least_latency_ns, 18.75, 1e-9);
    }
    assert_contains(refusal(NEW, "sys = {};\n"), "config:1:");
    write_text("config.json", "{\"cut\": ");
    assert_contains(remarks(read_texts(NEW, NULL), REMARK_READING), "not used: config.json:");
}

static void test_damaged_dumps(void **state)
{
    (void)state;
    const char *whole = NEW;
    for (int length = 50; length < strstr(whole, "End Sim") - whole; length += 7)
        assert_contains(refusal(arena_printf(&observed.arena, "%.*s", length, whole), NULL),
                        "cut short");
    assert_contains(refusal(replaced(NEW, "64000", "64,000"), NULL), "dramBytesRead has no number");
    assert_contains(refusal(replaced(NEW, "64000", "64 000"), NULL), "dramBytesRead has no number");
    assert_contains(refusal(replaced(NEW, "simInsts", "simTicks"), NULL), "twice");
    assert_contains(refusal(replaced(NEW, "simTicks", "other"), NULL), "lacks simTicks");
    assert_false(
        is_known(read_texts(replaced(NEW, "64000", "nan"), NULL)->memory[OFF_PACKAGE].total.bytes));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        observed_test(test_every_generation_of_names_gives_one_answer),
        observed_test(test_idle_tail_is_told_from_the_span),
        observed_test(test_policy_manager_with_resets),
        observed_test(test_cumulative_dumps),
        observed_test(test_configuration_gives_the_limits),
        observed_test(test_damaged_dumps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
