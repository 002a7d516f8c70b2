/* Our results.csv is a table of runs, and gives back the study that made it. */
#include "tests/observed/samples.h"

static void test_a_row_repeats_through_its_study(void **state)
{
    (void)state;
    struct outcome made = RUN("eval", "--format", "csv", "cache.size=1MiB", "run.requests=20k",
                              "run.warmup=0", "run.replicates=1", "workload.footprint=8MiB",
                              "cache.scheme=[banshee, alloy, unison, tdc, hma, nocache]");
    assert_status(made, 0);
    read_texts(made.out, NULL);
    assert_int_equal(observed.run_count, 6);
    for (size_t i = 0; i < 6; i++) {
        struct observed_run run = read_texts(made.out, NULL)[i];
        struct error err;
        assert_true(run.simulator == SIMULATOR_OWN && run.has_design && run.has_system);
        assert_true(run.starts_cold && !run.is_estimate && run.remark_count == 0);
        const struct observed_memory *off = &run.memory[OFF_PACKAGE];
        assert_near(off->total.bytes / run.seconds / 1e9 / off->total.peak_gbps, off->utilization,
                    1e-9);
        write_text("again.yaml", observed_study_text(&observed.arena, &run, NULL, 0, &err));
        struct outcome again = RUN("eval", "again.yaml", "--format", "csv");
        assert_status(again, 0);
        assert_true(read_texts(again.out, NULL)->ipc == run.ipc);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        observed_test(test_a_row_repeats_through_its_study),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
