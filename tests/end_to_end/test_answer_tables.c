#include "tests/support/program.h"

static void test_run_stores_each_answer(void **state)
{
    (void)state;
    write_text("study.yaml", "workloads: [{name: a, alpha: 0.6}, {name: b, alpha: 1.1}]\n"
                             "workload: {footprint: 8MiB}\n"
                             "cache: {size: 1MiB}\n"
                             "run: {requests: 5000}\n"
                             "designs:\n"
                             "  - {name: Banshee, ways: [2, 4], run.warmup: 5000}\n"
                             "  - {name: Alloy, scheme: alloy, run.warmup: 9000}\n"
                             "answers: {baseline: Alloy, pareto: [miss_rate, sram_bytes]}\n"
                             "figures: [{type: line, x: cache.ways}]\n");
    struct outcome run = RUN("run", "study.yaml", "-o", "out");
    assert_status(run, 0);
    assert_contains(read_text("out/comparisons.csv"), ",3,warm-ups differ\n");
    assert_contains(read_text("out/means.csv"), "\n(mean),Alloy,");
    assert_contains(read_text("out/pareto.csv"),
                    "row,workload,design,cache.ways,miss_rate,sram_bytes\n");
    assert_contains(read_text("out/sensitivity.csv"), "\na,Banshee,simulate,speedup,cache.ways,1");
    assert_contains(read_text("out/report.html"), "geometric mean over 2 workloads");
}

static void test_bad_settings_stop_the_run_before_it_writes(void **state)
{
    (void)state;
    write_text("study.yaml", "name: x\nanswers:\n  goal: speedop\n");
    struct outcome run = RUN("run", "study.yaml", "-o", "out");
    assert_status(run, 2);
    assert_contains(run.err, "study.yaml:3");
    assert_false(file_exists("out"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_run_stores_each_answer),
        scratch_test(test_bad_settings_stop_the_run_before_it_writes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
