#include "tests/support/program.h"

#include "models/base/common.h"

#include <fcntl.h>
#include <jansson.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char study[] = "name: ../a `b`/@c\n"
                            "workloads:\n"
                            "  - {footprint: 4MiB}\n"
                            "  - {path: tiny.trace}\n"
                            "cache: {size: 256KiB, ways: [1, 2]}\n"
                            "run: {requests: 2000, warmup: 0, replicates: 2}\n"
                            "figures: [{name: ways, type: line, x: cache.ways, y: miss_rate}]\n";

static void write_study(void)
{
    write_text("in/s.yaml", study);
    write_text("in/tiny.trace", "3 4096\n5 8192 4096\n2 4160\n");
}

static json_t *parse_rows(struct outcome outcome)
{
    assert_status(outcome, 0);
    json_t *rows = json_loads(outcome.out, 0, NULL);
    assert_true(json_array_size(rows) > 0);
    return rows;
}

static double number_at(const json_t *rows, size_t row, const char *key)
{
    const json_t *value = json_object_get(json_array_get(rows, row), key);
    assert_true(json_is_number(value));
    return json_number_value(value);
}

static void test_eval_prints_rows_and_sums_up_warnings_once(void **state)
{
    (void)state;
    struct outcome outcome = RUN(
        "eval", "cache.size=4 MiB", "--format", "json", "workload.footprint=1mb", "-j", "1",
        "cache.page_size=[1KiB,4KiB,2MiB]", "run={requests: 1e4, warmup: 0}", "--vector=portable");
    json_t *rows = parse_rows(outcome);
    assert_int_equal(json_array_size(rows), 3);
    assert_near(number_at(rows, 1, "cache.page_size"), 4096, 0);
    assert_near(number_at(rows, 1, "requests"), 1e4, 0);
    json_decref(rows);
    assert_contains(outcome.err, "warning: impossible (1 of 3 points): ");
    assert_contains(outcome.err, " (2 of 3 points): ");
    assert_null(strchr(outcome.err, '\r'));
    assert_false(file_exists("results"));
}

static void test_run_writes_a_folder_that_repeats_from_anywhere(void **state)
{
    (void)state;
    write_study();
    struct outcome outcome = RUN("run", "in/s.yaml", "run.seed=5");
    assert_status(outcome, 0);
    assert_contains(outcome.out, "The results are in results/a-b-c\n");
    assert_true(file_exists("results/a-b-c/figures/ways.pdf"));
    const char *results = read_text("results/a-b-c/results.csv");
    const char *replicates = read_text("results/a-b-c/replicates.csv");

    write_text("far/copy.yaml", read_text("results/a-b-c/study.yaml"));
    assert_int_equal(chdir("far"), 0);
    assert_status(RUN("run", "-o", "again", "copy.yaml", "--no-figures"), 0);
    assert_string_equal(read_text("again/results.csv"), results);
    assert_string_equal(read_text("again/replicates.csv"), replicates);
    assert_false(file_exists("again/figures"));

    write_text("../in/tiny.trace", "3 4096\n");
    outcome = RUN("run", "-o", "again", "copy.yaml", "--no-figures");
    assert_status(outcome, 0);
    assert_contains(outcome.err, "tiny.trace has changed");
}

static void test_run_overwrites_nothing_of_the_users(void **state)
{
    (void)state;
    write_study();
    struct outcome outcome = RUN("run", "in/s.yaml", "-o", "in");
    assert_status(outcome, 2);
    assert_contains(outcome.err, "not a result folder");
    assert_false(file_exists("in/results.csv"));
    assert_status(RUN("run", "in/s.yaml", "-o", "in/s.yaml"), 2);
    assert_string_equal(read_text("in/s.yaml"), study);

    assert_status(RUN("run", "in/s.yaml", "-o", "out", "--no-figures"), 0);
    const char *edited = "cache.scheme: nocache # mine\nrun: {requests: 100, warmup: 0}\n";
    write_text("out/study.yaml", edited);
    assert_status(RUN("run", "out/study.yaml", "-o", "out", "run.seed=2"), 2);
    assert_status(RUN("run", "out/study.yaml", "-o", "out", "--no-figures"), 0);
    assert_string_equal(read_text("out/study.yaml"), edited);
    assert_contains(read_text("out/results.csv"), "nocache");
}

static void test_an_unusable_folder_is_found_before_the_sweep(void **state)
{
    (void)state;
    write_text("s.yaml", "workload.path: lost.trace\n");
    struct outcome outcome = RUN("run", "s.yaml", "-o", "/proc/self/results");
    assert_status(outcome, 3);
    assert_contains(outcome.err, "cannot write in /proc/self/results");
}

static void test_without_gnuplot_the_table_and_scripts_remain(void **state)
{
    (void)state;
    write_study();
    struct outcome outcome = program_run((struct launch){
        .arguments = ARGUMENTS("run", "in/s.yaml", "-o", "out"), .environment = "PATH=in"});
    assert_status(outcome, 3);
    assert_contains(outcome.err, "install");
    assert_contains(outcome.out, "out/results.csv");
    assert_true(file_exists("out/results.csv") && file_exists("out/figures/ways.gp"));
}

static void test_a_dry_run_only_estimates(void **state)
{
    (void)state;
    write_study();
    struct outcome outcome = RUN("run", "in/s.yaml", "--dry-run");
    assert_status(outcome, 0);
    assert_contains(outcome.out, "Points:       4\n");
    assert_false(file_exists("results"));
    json_t *rows = parse_rows(RUN("eval", "in/s.yaml", "--dry-run", "--format", "json"));
    assert_near(number_at(rows, 0, "points"), 4, 0);
    assert_true(number_at(rows, 0, "memory_bytes") > 0 && number_at(rows, 0, "most_seconds") > 0);
    json_decref(rows);
}

static void test_ctrl_c_exits_130_with_no_table_written(void **state)
{
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    write_text("s.yaml", "workload.path: pipe\n");
    pid_t process = program_start((struct launch){.arguments = ARGUMENTS("run", "s.yaml")});
    alarm(60);
    int writer = open("pipe", O_WRONLY); /* Returns once the sweep has opened its trace. */
    kill(process, SIGINT);
    assert_status(program_wait(process), 130);
    alarm(0);
    close(writer);
    assert_false(file_exists("results/s/results.csv"));
}

static void test_help_version_and_lists(void **state)
{
    (void)state;
    assert_string_equal(RUN("--version").out, "banshee-dse " PROGRAM_VERSION "\n");
    assert_contains(RUN("--help").out, "\n  eval ");
    assert_contains(RUN("run", "--help").out, "-o, --output DIR");
    assert_contains(RUN("help", "list").out, "--format");
    assert_contains(RUN("list", "parameters").out, "cache.ways: 4\n");
    static const char *const topics[][2] = {{"parameters", "run.seed"},
                                            {"metrics", "speedup"},
                                            {"presets", "hbm2"},
                                            {"formats", "ramulator-cpu"},
                                            {"studies", "quickstart"}};
    for (size_t i = 0; i < LENGTH(topics); i++) {
        struct outcome outcome = RUN("list", topics[i][0], "--format", "json");
        json_decref(parse_rows(outcome));
        assert_contains(outcome.out, topics[i][1]);
    }
}

static void test_a_shipped_study_runs_by_name_unless_a_file_has_it(void **state)
{
    (void)state;
    struct outcome outcome = RUN("run", "quickstart", "--dry-run", "workload.type=zipf");
    assert_status(outcome, 0);
    assert_contains(outcome.out, "cache.sampling_coeff");
    write_text("quickstart", "cache.ways: 2\n");
    assert_contains(RUN("run", "quickstart", "--dry-run").out, "Points:       1\n");
}

static void test_the_reference_page_is_current(void **state)
{
    (void)state;
    if (strcmp(RUN("list", "reference").out, read_text(SOURCE_DIR "/docs/reference.md")) != 0)
        fail_msg("run: banshee-dse list reference > docs/reference.md");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_eval_prints_rows_and_sums_up_warnings_once),
        scratch_test(test_run_writes_a_folder_that_repeats_from_anywhere),
        scratch_test(test_run_overwrites_nothing_of_the_users),
        scratch_test(test_an_unusable_folder_is_found_before_the_sweep),
        scratch_test(test_without_gnuplot_the_table_and_scripts_remain),
        scratch_test(test_a_dry_run_only_estimates),
        scratch_test(test_ctrl_c_exits_130_with_no_table_written),
        scratch_test(test_help_version_and_lists),
        scratch_test(test_a_shipped_study_runs_by_name_unless_a_file_has_it),
        scratch_test(test_the_reference_page_is_current),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
