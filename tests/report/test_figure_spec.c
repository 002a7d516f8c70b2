#include "src/study/figure_spec.h"
#include "tests/report/made_up.h"

static const char axes[] = "workloads: [{name: skewed}, {name: flat, alpha: 0}]\n"
                           "cache:\n"
                           "  {ways: [1, 4], page_size: [1KiB, 4KiB], threshold: [2, auto],\n"
                           "   sampling_coeff: {from: 0.01, to: 1, points: 5, scale: log}}\n"
                           "figures:\n";

static bool read_figure(struct made_up *made, const char *figure, struct figure_list *list,
                        struct error *err)
{
    char yaml[1024];
    snprintf(yaml, sizeof yaml, "%s  - %s\n", axes, figure);
    made_up_start(made, yaml);
    return figure_list_read(&made->arena, made->study, list, err);
}

static void reads_every_key(void **state)
{
    (void)state;
    struct made_up made;
    struct figure_list list;
    struct error err;
    assert_true(read_figure(&made,
                            "{type: line, name: n, title: t, x: cache.ways, y: [mpki, ipc], "
                            "series: workload, panels: cache.page_size, "
                            "where: {cache.sampling_coeff: 0.0316, cache.threshold: [auto, 2]}}",
                            &list, &err));
    const struct figure_spec *spec = list.items;
    assert_int_equal(list.count, 1);
    assert_string_equal(spec->name, "n");
    assert_string_equal(spec->title, "t");
    assert_string_equal(spec->x, "cache.ways");
    assert_string_equal(spec->metrics.keys[1], "ipc");
    assert_string_equal(spec->series.keys[0], "workload");
    assert_string_equal(spec->panels.keys[0], "cache.page_size");
    assert_near(spec->filters[0].values[0].number, sqrt(0.001), 1e-5);
    assert_int_equal(spec->filters[1].values[0].kind, VALUE_AUTO);
    assert_near(spec->filters[1].values[1].number, 2, 0);
    made_up_end(&made);
}

static void each_slip_gets_its_line_and_a_fix(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"{type: heatmp}", "did you mean 'heatmap'?"},
        {"{x: cache.ways}", "needs a 'type'"},
        {"line", "a figure"},
        {"{type: line}", "needs 'x'"},
        {"{type: line, x: cache.ways, serie: workload}", "'series'"},
        {"{type: line, x: cache.wais}", "did you mean 'cache.ways'?"},
        {"{type: line, x: ways}", "did you mean 'cache.ways'?"},
        {"{type: line, x: cache.size}", "cache.size is not an axis"},
        {"{type: line, x: workload.alpha}", "workload.alpha is not an axis"},
        {"{type: line, x: cache.ways, y: speedp}", "did you mean 'speedup'?"},
        {"{type: line, x: cache.ways, y: []}", "empty list"},
        {"{type: line, x: cache.ways, y: [ipc, ipc, ipc, ipc, ipc, ipc, ipc]}", "room for 6"},
        {"{type: line, x: cache.ways, panels: cache.ways}", "uses cache.ways twice"},
        {"{type: heatmap, x: cache.ways, y: speedup}", "unknown parameter 'speedup'"},
        {"{type: bars, size: wide}", "one_column"},
        {"{type: bars, x: workload, mean: only}", "use 'mean: true'"},
        {"{type: bars, baseline: {cache.ways: 4}}", "make it the 'x' or the 'series'"},
        {"{type: stacked, y: [in_bytes, mpki]}", "different units"},
        {"{type: pareto, x: requests}", "no Pareto front"},
        {"{type: pareto, x: sram_byte}", "did you mean 'sram_bytes'?"},
        {"{type: scatter, x: workload}", "not a number"},
        {"{type: sensitivity, panels: cache.ways}", "covers every value"},
        {"{type: traffic, z: speedup}", "'z'"},
        {"{type: traffic, where: {cache.page_size: 8KiB}}", "the nearest is 4KiB"},
        {"{type: traffic, where: {workload: skewd}}", "the nearest is skewed"},
        {"{type: traffic, where: {cache.ways: many}}", "many"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct made_up made;
        struct figure_list list;
        struct error err;
        assert_false(read_figure(&made, cases[i][0], &list, &err));
        assert_int_equal(err.kind, ERROR_INPUT);
        assert_contains(err.message, "study.yaml:6: ");
        assert_contains(err.message, cases[i][1]);
        made_up_end(&made);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(reads_every_key),
        scratch_test(each_slip_gets_its_line_and_a_fix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
