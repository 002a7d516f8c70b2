/* The analytic engine and `break-even`, through the real program. */
#include "tests/support/json_rows.h"
#include "tests/support/program.h"

#include <jansson.h>
#include <string.h>

#define SMALL "cache.size=2MiB", "workload.footprint=8MiB", "run.warmup=200k", "run.requests=100k"
#define BOTH "run.engine=[analytic,simulate]"

static json_t *rows_of(struct outcome outcome, size_t count)
{
    assert_status(outcome, 0);
    json_t *rows = json_loads(outcome.out, 0, NULL);
    assert_int_equal(json_array_size(rows), count);
    return rows;
}

static void test_both_engines_give_both_rows_and_their_gap(void **state)
{
    (void)state;
    struct outcome outcome = RUN("eval", SMALL, BOTH, "--format", "json");
    json_t *rows = rows_of(outcome, 2);
    assert_string_equal(json_string_value(cell_of(rows, 0, "run.engine")), "analytic");
    assert_true(json_is_null(cell_of(rows, 0, "run.replicates")));
    assert_true(json_is_null(cell_of(rows, 0, "miss_rate_ci95")));
    assert_true(json_number_value(cell_of(rows, 0, "warmup_needed")) > 0);
    assert_true(json_is_null(cell_of(rows, 1, "warmup_needed")));
    double gap = json_number_value(cell_of(rows, 0, "miss_rate")) -
                 json_number_value(cell_of(rows, 1, "miss_rate"));
    assert_near(gap, 0, 0.05);
    for (size_t row = 0; row < 2; row++)
        assert_near(json_number_value(cell_of(rows, row, "miss_rate_gap")), gap, 1e-12);
    assert_contains(outcome.err, "The engines differ by");
    json_decref(rows);
    assert_contains(RUN("eval", SMALL, BOTH).out, "speedup_gap");
    assert_null(strstr(RUN("eval", SMALL, "run.engine=analytic").err, "engines differ"));
}

static void test_both_engines_are_overlaid_and_the_folder_repeats(void **state)
{
    (void)state;
    write_text("both.yaml", "cache: {ways: [1, 4]}\nrun: {engine: [analytic, simulate]}\n");
    struct outcome outcome = RUN("run", "both.yaml", SMALL, "-o", "first");
    assert_status(outcome, 0);
    assert_contains(outcome.out, "over 2 pairs");
    assert_true(file_exists("first/figures/ways.png"));
    assert_contains(read_text("first/figures/ways.gp"), "Lines are analytic");
    assert_contains(read_text("first/figures/ways.dat"), "# plot 3, model 1:");
    assert_status(RUN("run", "first/study.yaml", "-o", "again", "--no-figures", "-j", "1"), 0);
    assert_string_equal(read_text("again/results.csv"), read_text("first/results.csv"));
}

static void test_a_row_says_where_the_model_does_not_reach(void **state)
{
    (void)state;
    struct outcome outcome =
        RUN("eval", "run.engine=analytic", "cache.policy=[fbr,duel]",
            "workload.programs=[{type: zipf, footprint: 8MiB}, {type: stream, footprint: 8MiB}]",
            "workload.phase=1M", "cache.size=2MiB", "--format", "json");
    json_t *rows = rows_of(outcome, 2);
    assert_contains(json_string_value(cell_of(rows, 0, "warnings")),
                    "outside the validated range (");
    assert_contains(json_string_value(cell_of(rows, 1, "status")), "duel");
    assert_true(json_is_null(cell_of(rows, 1, "miss_rate")));
    assert_contains(outcome.err, "warning: outside the validated range (1 of 2 points)");
    json_decref(rows);
}

static void test_a_dry_run_counts_solutions(void **state)
{
    (void)state;
    struct outcome outcome =
        RUN("eval", "run.engine=analytic", "cache.ways=[1,2,4]", "system.cores=[4,8]", "--dry-run");
    assert_status(outcome, 0);
    assert_contains(outcome.out, "Simulations:  0\nSolutions:    3,");
}

static void test_a_pipe_serves_one_engine(void **state)
{
    (void)state;
    assert_status(RUN("generate", SMALL, "--to", "ramulator-cpu", "-o", "made.trace"), 0);
    const char *arguments[] = {"eval",
                               "workload.path=-",
                               "run.engine=analytic",
                               "cache.size=1MiB",
                               "cache.page_size=[1KiB,4KiB]",
                               NULL};
    struct launch launch = {arguments, .input_path = "made.trace"};
    struct outcome piped = program_run(launch);
    assert_status(piped, 0);
    arguments[1] = "workload.path=made.trace";
    assert_string_equal(program_run(launch).out, piped.out);
    arguments[1] = "workload.path=-";
    arguments[2] = BOTH;
    piped = program_run(launch);
    assert_status(piped, 2);
    assert_contains(piped.err, "read only once");
}

static void test_break_even_takes_axes_and_options(void **state)
{
    (void)state;
    json_t *rows =
        rows_of(RUN("break-even", "cache.page_size=[1KiB,4KiB]", "cache.size=8KiB", "--dirty-share",
                    "1", "--fills-per-miss=0.125", "--hit-rate", "0.5", "--format", "json"),
                2);
    assert_near(json_number_value(cell_of(rows, 0, "cache.page_size")), 1024, 0);
    assert_near(json_number_value(cell_of(rows, 0, "repaying_hits")), 32, 0);
    assert_near(json_number_value(cell_of(rows, 0, "break_even_hit_rate")), 0.8, 1e-9);
    assert_near(json_number_value(cell_of(rows, 0, "speedup_bound")), 0.4, 1e-9);
    assert_string_equal(json_string_value(cell_of(rows, 1, "status")),
                        "a page is larger than a way");
    assert_true(json_is_null(cell_of(rows, 1, "repaying_hits")));
    json_decref(rows);
    assert_contains(RUN("break-even").out, "flush_interval_seconds");
    assert_contains(RUN("break-even", "cache.scheme=nocache").out, "not a cache");
    assert_status(RUN("break-even", "--hit-rate", "80"), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_both_engines_give_both_rows_and_their_gap),
        scratch_test(test_both_engines_are_overlaid_and_the_folder_repeats),
        scratch_test(test_a_row_says_where_the_model_does_not_reach),
        scratch_test(test_a_dry_run_counts_solutions),
        scratch_test(test_a_pipe_serves_one_engine),
        scratch_test(test_break_even_takes_axes_and_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
