/* Figures of made-up results, through the real gnuplot. */
#include "src/answers/answers.h"
#include "src/report/figures.h"
#include "src/report/label.h"
#include "tests/report/made_up.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

static size_t draw(const char *yaml)
{
    struct made_up made;
    struct figure_list list;
    struct error err;
    struct drawn_figures drawn = {0};
    made_up_start(&made, yaml);
    struct answer_settings settings;
    assert_true(answer_settings_read(made.study, &settings, &err));
    struct answers *answers = answers_create(&settings, made.table, NULL, &err);
    assert_non_null(answers);
    if (!figure_list_read(&made.arena, made.study, &list, &err) ||
        !figures_draw(&made.arena, &(struct figure_sources){made.table, NULL, answers}, &list,
                      "figures", &drawn, &err))
        fail_msg("%s", err.message);
    answers_destroy(answers);
    made_up_end(&made);
    return drawn.count;
}

static size_t count_files(const char *pattern)
{
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static void hidden_axes_are_held_at_the_default_or_the_nearest(void **state)
{
    (void)state;
    draw("cache: {page_size: [512KiB, 1MiB], ways: [1, 3, 16], threshold: [0, auto]}\n"
         "figures:\n"
         "  - {type: line, name: held, x: cache.page_size}\n"
         "  - {type: line, name: fixed, x: cache.page_size, where: {cache.ways: 16}}\n");
    assert_contains(read_text("figures/held.dat"),
                    "\n524288 3.5 0.0248413771 1 # 512 KiB\n1048576 4 ");
    assert_contains(read_text("figures/held.svg"), "Ways = 3, Replacement threshold = auto");
    assert_contains(read_text("figures/fixed.dat"), "\n524288 16.5 ");
    assert_contains(read_text("figures/fixed.svg"), "Ways = 16");
}

static void each_workload_holds_its_own_axis(void **state)
{
    (void)state;
    draw("workloads: [{name: a, alpha: [0.2, 0.8]}, {name: b, alpha: 0.5}]\n"
         "cache: {page_size: 1MiB, ways: [1, 4]}\n"
         "figures: [{type: line, name: f, x: cache.ways}]\n");
    const char *data = read_text("figures/f.dat");
    assert_contains(data, "speedup; a\n1 102 ");
    assert_contains(data, "speedup; b\n1 202 ");
    assert_contains(read_text("figures/f.svg"), "alpha = 0.8.");
}

static void impossible_points_are_gaps_and_nocache_is_level(void **state)
{
    (void)state;
    draw("cache: {scheme: [banshee, nocache], page_size: [1MiB, 2MiB], ways: [1, 2, 4, 8]}\n"
         "figures:\n"
         "  - {type: line, name: line, x: cache.ways}\n"
         "  - {type: heatmap, name: map, x: cache.ways, y: cache.page_size}\n"
         "  - {type: traffic, name: bars, x: cache.ways}\n"
         "  - {type: line, name: none, x: cache.page_size, where: {cache.ways: 2, cache.scheme: "
         "banshee}}\n");
    const char *line = read_text("figures/line.dat");
    assert_contains(line, "1 2 0.0248413771 2 # 1\nNaN NaN NaN 0 # a break in the line\n4 5 ");
    assert_contains(line, " 1 0.0248413771 0 # the same at any x\n");
    assert_contains(read_text("figures/line.gp"), "\nx_is_log = 1\n");
    assert_contains(read_text("figures/line.gp"), "impossible point is left out.");
    assert_contains(read_text("figures/map.dat"), "\n2 1 NaN NaN \"n/a\"");
    assert_contains(read_text("figures/map.svg"), ">n/a<");
    assert_contains(read_text("figures/bars.dat"), "\n3 5 0.0248413771 1 1 1 1 1 # 4, banshee\n");
    assert_contains(read_text("figures/bars.dat"),
                    "\n3 5 0.0248413771 0 2.5 0 0 2.5 # 4, banshee\n");
    assert_contains(read_text("figures/bars.svg"), ">n/a<");
    assert_contains(read_text("figures/none.svg"), ">no possible point<");
}

static void auto_stands_apart_from_the_numbers(void **state)
{
    (void)state;
    draw("cache: {page_size: 1MiB, threshold: [auto, 8, 0]}\n"
         "figures: [{type: line, name: f, x: cache.threshold}]\n");
    assert_contains(read_text("figures/f.gp"), "x_tic_label[3] = [\"0\", \"8\", \"auto\"]");
    assert_contains(read_text("figures/f.dat"),
                    "# a break in the line\n3 5 0.0248413771 2 # auto\n");
}

static void names_stay_text_and_stay_in_the_folder(void **state)
{
    (void)state;
    static const char *const names[][2] = {
        /* In YAML, and as the SVG must show it. */
        {"`touch made`", ">`touch made`<"},     {"a\\\"1 'b' #2", ">a\"1 'b' #2<"},
        {"@name $1 a_b^c", ">@name $1 a_b^c<"}, {"%s%n 5%", ">%s%n 5%<"},
        {"x\\ny\\\\n\\\\", ">x y\\n\\<"},       {"../up {ü}", ">../up {ü}<"},
        {"<b>&#x", ">&lt;b>&amp;\u2060#x<"},
    };
    char yaml[2048] = "workloads:\n";
    for (size_t i = 0; i < LENGTH(names); i++)
        sprintf(yaml + strlen(yaml), "  - {name: \"%s\"}\n", names[i][0]);
    sprintf(yaml + strlen(yaml),
            "cache: {ways: [1, 4]}\n"
            "figures:\n"
            "  - {type: line, name: ../key, x: cache.ways, series: workload}\n"
            "  - {type: line, name: '|touch made', x: cache.ways, title: '`touch made`'}\n"
            "  - {type: traffic, name: /KEY}\n"
            "  - {type: heatmap, name: '..', x: cache.ways, y: workload}\n");
    assert_int_equal(draw(yaml), 4);
    static const char *const pictures[] = {"figures/key.svg", "figures/touch-made.svg",
                                           "figures/KEY-2.svg",
                                           "figures/speedup-by-ways-and-workload.svg"};
    for (size_t picture = 0; picture < LENGTH(pictures); picture++)
        for (size_t i = 0; i < LENGTH(names); i++)
            assert_contains(read_text(pictures[picture]), names[i][1]);
    assert_int_equal(count_files("*"), 2);
    assert_int_equal(count_files("figures/*"), 4 * 5);
}

static void figures_are_chosen_from_the_axes(void **state)
{
    (void)state;
    assert_int_equal(draw("name: one point"), 1);
    assert_contains(read_text("figures/traffic.png"), "PNG");
    assert_contains(read_text("figures/traffic.pdf"), "%PDF");
    assert_int_equal(draw("cache: {ways: [1, 4], page_size: [1KiB, 2KiB, 4KiB]}"), 5);
    assert_contains(read_text("figures/sensitivity.dat"), "# cache.ways\n2 ");
    assert_true(file_exists("figures/ways.svg") && file_exists("figures/page_size.svg"));
    assert_true(file_exists("figures/speedup-by-page_size-and-ways.svg"));
    assert_true(file_exists("figures/traffic-by-page_size.svg"));
}

static void too_many_series_are_thinned_and_that_is_said(void **state)
{
    (void)state;
    draw("cache: {ways: {from: 3, to: 42, points: 40}, page_size: [1KiB, 4KiB]}\n"
         "figures: [{type: line, name: f, x: cache.page_size, series: cache.ways}]\n");
    const char *script = read_text("figures/f.gp");
    assert_contains(script, "Only 16 of 40");
    assert_contains(script, "[\"Ways = 3\"");
    assert_contains(script, "\"Ways = 42\"]");
}

static void bars_have_means_and_baselines(void **state)
{
    (void)state;
    draw("workloads: [{name: a}, {name: b, alpha: 0.5}]\n"
         "cache: {page_size: 1MiB, ways: [1, 4]}\n"
         "figures:\n"
         "  - {type: bars, name: f, series: cache.ways, points: mpki}\n"
         "  - {type: bars, name: g, y: mpki, series: cache.ways, baseline: {cache.ways: 1}, mean: "
         "only}\n"
         "  - {type: stacked, name: h, y: [in_bytes, off_bytes], series: cache.ways}\n");
    /* Of 2 and 102: the geometric mean for speedup, and the arithmetic one for mpki. */
    assert_contains(read_text("figures/f.dat"), "\n2.79 14.2828569 ");
    assert_contains(read_text("figures/f.dat"), " 52 # Geo. mean; 1\n");
    assert_contains(read_text("figures/g.dat"), " 1.05769231 "); /* 55 / 52 */
    assert_contains(read_text("figures/h.dat"), "\n3.21 110 NaN 55 55 # Mean; 4\n");
}

static void the_best_and_the_default_are_marked(void **state)
{
    (void)state;
    draw("cache: {page_size: [4KiB, 1MiB], ways: [1, 4, 16]}\n"
         "figures:\n"
         "  - {type: heatmap, name: f, x: cache.ways, y: cache.page_size, z: [speedup, mpki]}\n"
         "  - {type: pareto, name: g, x: mpki, y: miss_rate}\n");
    const char *cells = read_text("figures/f.dat");
    assert_contains(cells, "\"17.0\" 1 # 16, 1 MiB");
    assert_contains(cells, "\"4.0\" 2 # 4, 4 KiB");
    assert_contains(strstr(cells, "plot 2"), "\"1.0\" 1 # 1, 4 KiB");
    assert_contains(read_text("figures/g.dat"), "front:\nNaN NaN NaN\n1.00390625 1.00390625 0\n\n");
    assert_contains(read_text("figures/g.dat"), "default:\nNaN NaN NaN\n4.00390625 4.00390625 ");
}

static double setting(const char *script, const char *name)
{
    const char *place = strstr(script, name);
    assert_non_null(place);
    return place ? strtod(place + strlen(name) + strlen(" = "), NULL) : NAN;
}

static void long_names_fit_the_size_and_stay_apart(void **state)
{
    (void)state;
    enum { WORKLOADS = 20 };
    char yaml[4096] = "figures: [{type: bars, name: f, size: two_columns}]\nworkloads:\n";
    for (int i = 0; i < WORKLOADS; i++)
        sprintf(yaml + strlen(yaml),
                "- {name: a-rather-long-name-for-workload-%02d-from-the-benchmark-suite}\n", i);
    draw(yaml);
    const char *script = read_text("figures/f.gp");
    double left = setting(script, "\nmargin_left");
    double pitch = (504 - left - setting(script, "\nmargin_right")) / (WORKLOADS + 1);
    assert_near(setting(script, "\npage_width"), 504, 0);
    assert_near(setting(script, "\nx_tics_angle"), 45, 0);
    assert_true(pitch * M_SQRT1_2 > FONT_POINTS);
    const char *next = strstr(script, "x_tic_label[21]");
    for (int i = 0; i < WORKLOADS; i++) {
        char label[128] = "", number[16];
        assert_non_null(next);
        assert_int_equal(sscanf(strchr(next, '"'), "\"%127[^\"]", label), 1);
        next = strchr(next, '"') + strlen(label) + 2;
        sprintf(number, "-%02d-", i);
        assert_contains(label, number);
        assert_true(M_SQRT1_2 * label_width(label) < left + (i + 0.5) * pitch);
        assert_true(M_SQRT1_2 * label_width(label) < setting(script, "\nx_tics_height"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(hidden_axes_are_held_at_the_default_or_the_nearest),
        scratch_test(each_workload_holds_its_own_axis),
        scratch_test(impossible_points_are_gaps_and_nocache_is_level),
        scratch_test(auto_stands_apart_from_the_numbers),
        scratch_test(names_stay_text_and_stay_in_the_folder),
        scratch_test(figures_are_chosen_from_the_axes),
        scratch_test(bars_have_means_and_baselines),
        scratch_test(the_best_and_the_default_are_marked),
        scratch_test(long_names_fit_the_size_and_stay_apart),
        scratch_test(too_many_series_are_thinned_and_that_is_said),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
