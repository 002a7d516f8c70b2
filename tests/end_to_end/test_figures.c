#include "tests/support/program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char study[] = "workloads: [{name: skewed, type: zipf, footprint: 4MiB}]\n"
                            "cache: {size: 256KiB, ways: [1, 4]}\n"
                            "run: {requests: 20000, warmup: 20000}\n"
                            "figures:\n"
                            "  - {type: line, name: misses, x: cache.ways, y: miss_rate}\n";

static struct outcome run_with(const char *environment)
{
    write_text("study.yaml", study);
    return program_run((struct launch){.arguments = ARGUMENTS("run", "study.yaml", "-o", "out"),
                                       .environment = environment});
}

static void a_script_redraws_its_figure_from_any_folder(void **state)
{
    (void)state;
    assert_status(run_with(NULL), 0);
    const char *picture = read_text("out/figures/misses.svg");
    assert_contains(picture, ">Miss rate<");
    assert_contains(read_text("out/figures/misses.pdf"), "%PDF");
    assert_contains(read_text("out/figures/misses.png"), "PNG");
    assert_int_equal(remove("out/figures/misses.svg"), 0);
    assert_int_equal(system("gnuplot -d out/figures/misses.gp 2> messages"), 0);
    assert_string_equal(read_text("messages"), "");
    assert_string_equal(read_text("out/figures/misses.svg"), picture);
}

/* Every request hits, and the one axis explains all the variance. */
static void timelines_indices_and_held_axes_are_those_of_the_model(void **state)
{
    (void)state;
    write_text("study.yaml", "workload: {footprint: 1MiB}\n"
                             "cache: {scheme: cacheonly}\n"
                             "in_package: {channels: [2, 4, 8]}\n"
                             "run: {requests: 8192, warmup: 0, replicates: 1}\n"
                             "figures:\n"
                             "  - {type: timeline, name: time}\n"
                             "  - {type: sensitivity, name: knobs}\n");
    assert_status(RUN("run", "study.yaml", "-o", "out"), 0);
    assert_contains(read_text("out/figures/time.dat"), "\n2048 0 NaN");
    assert_contains(read_text("out/figures/time.gp"), "In-package channels = 4");
    assert_contains(read_text("out/figures/knobs.dat"),
                    "\n1 1 NaN NaN 1 NaN NaN # in_package.channels");
}

static void without_gnuplot_the_table_and_scripts_are_written(void **state)
{
    (void)state;
    assert_status(run_with(NULL), 0);
    assert_int_equal(remove("out/results.csv") | remove("out/figures/misses.gp") |
                         remove("out/figures/misses.dat"),
                     0);
    struct outcome outcome = run_with("PATH=nowhere");
    assert_status(outcome, 3);
    assert_contains(outcome.err, "apt install gnuplot-nox");
    assert_contains(read_text("out/results.csv"), "\nskewed,");
    assert_contains(read_text("out/figures/misses.gp"), "Miss rate");
    assert_contains(read_text("out/figures/misses.dat"), "miss_rate");
    assert_false(file_exists("out/figures/misses.png")); /* It would show the earlier run. */
}

static void a_failing_gnuplot_gives_its_reason(void **state)
{
    (void)state;
    write_text("tools/gnuplot",
               "#!/bin/sh\necho first\necho '  no such terminal' >&2\necho\nexit 1\n");
    assert_int_equal(chmod("tools/gnuplot", 0700), 0);
    struct outcome outcome = run_with("PATH=../../tools"); /* From the figures' folder. */
    assert_status(outcome, 3);
    assert_contains(outcome.err, "misses.gp: no such terminal;");
}

static void a_bad_figure_stops_the_run_before_anything_is_written(void **state)
{
    (void)state;
    write_text("study.yaml", study);
    struct outcome outcome = RUN("run", "study.yaml", "cache.ways=4", "-o", "out");
    assert_status(outcome, 2);
    assert_contains(outcome.err, "study.yaml:5: cache.ways is not an axis");
    assert_false(file_exists("out"));
    assert_status(RUN("run", "study.yaml", "cache.ways=4", "figures=[]", "-o", "out"), 0);
    assert_true(file_exists("out/figures/traffic.svg"));
}

static void designs_share_a_heat_map_unless_they_overlap(void **state)
{
    (void)state;
    write_text("study.yaml",
               "workload: {footprint: 4MiB}\n"
               "cache: {size: 256KiB, ways: [1, 4]}\n"
               "run: {requests: 2000, warmup: 0}\n"
               "figures: [{type: heatmap, name: map, x: cache.page_size, y: cache.ways}]\n");
    assert_status(RUN("run", "study.yaml", "-o", "out",
                      "designs=[{name: a, page_size: [1KiB, 2KiB]}, {name: b, page_size: 4KiB}]"),
                  0);
    assert_null(strstr(read_text("out/figures/map.dat"), "# plot 2"));
    assert_null(strstr(read_text("out/figures/map.dat"), "n/a"));
    assert_status(RUN("run", "study.yaml", "-o", "out",
                      "designs=[{name: a, page_size: [1KiB, 2KiB]}, {name: b, page_size: 2KiB}]"),
                  0);
    assert_contains(read_text("out/figures/map.dat"), "# plot 2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(designs_share_a_heat_map_unless_they_overlap),
        scratch_test(a_script_redraws_its_figure_from_any_folder),
        scratch_test(timelines_indices_and_held_axes_are_those_of_the_model),
        scratch_test(without_gnuplot_the_table_and_scripts_are_written),
        scratch_test(a_failing_gnuplot_gives_its_reason),
        scratch_test(a_bad_figure_stops_the_run_before_anything_is_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
