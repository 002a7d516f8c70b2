/* `plot`, and what `run` derives from its tables. */
#include "models/base/common.h"
#include "tests/support/program.h"

#include <stdio.h>
#include <string.h>

static const char study[] =
    "workloads:\n"
    "- {name: '1', type: trace, path: t.trace}\n"
    "- {name: 'true', type: zipf, footprint: 4MiB}\n"
    "- {name: \"'=a, \\\"b\\\" \", type: zipf, footprint: 2MiB}\n"
    "cache: {size: 1MiB, ways: [1, 2],\n"
    "        sampling_coeff: {from: 0.01, to: 0.7, points: 3, scale: log}}\n"
    "run: {requests: 2000, warmup: 1000, replicates: 2}\n"
    "figures:\n"
    "- {type: line, name: first, x: cache.ways,\n"
    "   where: {workload: ['1', 'true'], cache.sampling_coeff: 0.0837}}\n";

static void run_study(const char *option)
{
    write_text("s.yaml", study);
    FILE *trace = fopen("t.trace", "w");
    assert_non_null(trace);
    for (unsigned i = 0; i < 4000; i++)
        fprintf(trace, "0x%x R\n", i * i % 1021 * 4096);
    assert_int_equal(fclose(trace), 0);
    assert_status(RUN("run", "s.yaml", "-o", "out", option), 0);
}

static void test_plot_gives_the_bytes_of_run_without_the_inputs(void **state)
{
    (void)state;
    static const char *const files[] = {"out/report.html",       "out/figures/first.svg",
                                        "out/figures/first.dat", "out/figures/first.gp",
                                        "out/means.csv",         "out/comparisons.csv"};
    const char *before[LENGTH(files)];
    run_study(NULL);
    for (size_t i = 0; i < LENGTH(files); i++) {
        before[i] = read_text(files[i]);
        assert_int_equal(remove(files[i]), 0);
    }
    assert_int_equal(remove("t.trace"), 0);
    struct outcome outcome = RUN("plot", "out");
    assert_status(outcome, 0);
    assert_contains(outcome.out, "\n\nBest");
    for (size_t i = 0; i < LENGTH(files); i++)
        assert_true(strcmp(read_text(files[i]), before[i]) == 0);
    assert_contains(before[0], "\"runs\":[\"1\",[5],\"true\",[5],\"'=a, \\u0022b\\u0022 \",[5]]");
}

static void test_only_our_own_leftovers_go(void **state)
{
    (void)state;
    run_study(NULL);
    write_text("out/figures/copy.gp", read_text("out/figures/first.gp"));
    write_text("out/figures/mine.svg", "mine");
    struct outcome outcome = program_run(
        (struct launch){.arguments = ARGUMENTS("plot", "out", "figures=[{type: traffic, name: b}]"),
                        .environment = "PATH=/nowhere"});
    assert_status(outcome, 3);
    assert_contains(read_text("out/report.html"), "No figure was drawn");
    assert_true(file_exists("out/figures/b.gp"));
    assert_false(file_exists("out/figures/first.gp") || file_exists("out/figures/first.png"));

    write_text("one.yaml", "cache.size: 1MiB\nworkload.footprint: 4MiB\nrun.requests: 100\n"
                           "run.replicates: 1\nsystem.base_cpi: {from: 0.5, to: 1, points: 257}\n");
    assert_true(file_exists("out/timeline.csv"));
    assert_status(RUN("run", "one.yaml", "-o", "out", "--no-figures"), 0);
    assert_false(file_exists("out/figures/b.gp") || file_exists("out/report.html"));
    assert_false(file_exists("out/means.csv") || file_exists("out/timeline.csv"));
    write_text("out/means.csv", "mine");
    assert_status(RUN("run", "one.yaml", "system.base_cpi=1", "-o", "out", "--no-figures"), 0);
    assert_true(file_exists("out/means.csv") && file_exists("out/figures/copy.gp") &&
                file_exists("out/figures/mine.svg"));
}

static void test_damage_is_named_with_its_place(void **state)
{
    (void)state;
    /* Without a replacement, the file is cut there. */
    static const struct {
        const char *file, *part, *replacement, *message;
    } cases[] = {
        {"out/results.csv", "workload,", NULL, "results.csv: it is empty"},
        {"out/results.csv", ",speedup,", ",gain,", "results.csv:1: the first line has no column"},
        {"out/results.csv", ",mpki,", ",ipc,", "results.csv:1: two columns are named 'ipc'"},
        {"out/results.csv", ",preset,", ",notes,", "results.csv:1: 'notes' stands before status"},
        {"out/results.csv", ",ok,", ",ok,x", "results.csv:2: requests is 'x"},
        {"out/results.csv", ",ok,", ",,", "results.csv:2: status is empty"},
        {"out/results.csv", ",ok,", NULL, "results.csv:2: the row has"},
        {"out/results.csv", "\ntrue,", NULL, "results.csv:7: the last line has no end"},
        {"out/results.csv", "\"''=a", NULL, "results.csv:13: the table ends after 12 rows"},
        {"out/replicates.csv", "\"''=a", NULL, "the table ends before row 13"},
        {"out/replicates.csv", "\n1,", "\n2,", "replicates.csv:2: workload is '2'"},
        {"out/timeline.csv", "\n0,", "\n99,", "timeline.csv:2: row is out of order"},
        {"out/study.yaml", "size: 1MiB", "size: 2MiB", "results.csv:2: cache.size is '1048576'"},
    };
    run_study("--no-figures");
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const char *sound = read_text(cases[i].file), *at = strstr(sound, cases[i].part);
        FILE *file = fopen(cases[i].file, "w");
        assert_true(at && file);
        fprintf(file, "%.*s", (int)(at - sound), sound);
        if (cases[i].replacement)
            fprintf(file, "%s%s", cases[i].replacement, at + strlen(cases[i].part));
        assert_int_equal(fclose(file), 0);
        struct outcome outcome = RUN("plot", "out");
        assert_status(outcome, 2);
        assert_contains(outcome.err, cases[i].message);
        assert_false(file_exists("out/report.html"));
        write_text(cases[i].file, sound);
    }
    assert_contains(RUN("plot", "out", "cache.ways=4").err, "plot simulates nothing");
    assert_contains(RUN("plot", "absent").err, "not a folder with a study.yaml");
}

static void test_a_folder_from_before_a_metric_was_added(void **state)
{
    (void)state;
    static const char *const files[] = {"out/results.csv", "out/replicates.csv"};
    run_study("--no-figures");
    for (size_t i = 0; i < LENGTH(files); i++) {
        char *text = (char *)read_text(files[i]);
        for (char *name = text; (name = strstr(name, ",warmup_needed"));)
            *++name = 'x';
        write_text(files[i], text);
    }
    assert_int_equal(remove("out/timeline.csv"), 0);
    assert_status(RUN("plot", "out"), 0);
    assert_contains(read_text("out/report.html"), "\"name\":\"warmup_needed\"");
}

static void test_eval_keeps_its_findings_apart_from_the_rows(void **state)
{
    (void)state;
    write_text("s.yaml", "cache: {size: 1MiB, ways: [1, 4]}\nworkload.footprint: 4MiB\n"
                         "run.requests: 2000\n");
    struct outcome outcome = RUN("eval", "s.yaml");
    assert_contains(outcome.err, "\nBest");
    assert_null(strstr(outcome.out, "Best"));
    assert_null(strstr(RUN("eval", "s.yaml", "--format", "csv").err, "Best"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_plot_gives_the_bytes_of_run_without_the_inputs),
        scratch_test(test_only_our_own_leftovers_go),
        scratch_test(test_damage_is_named_with_its_place),
        scratch_test(test_a_folder_from_before_a_metric_was_added),
        scratch_test(test_eval_keeps_its_findings_apart_from_the_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
