/* `search` through the real program, judged against whole sweeps. */
#include "models/base/common.h"
#include "tests/support/json_rows.h"
#include "tests/support/program.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#define SMALL "cache.size=1MiB", "workload.footprint=4MiB", "run.warmup=30k", "run.requests=20k"
#define GRID                                                                                       \
    "cache.ways=[1,2,4]", "cache.page_size=[1KiB,4KiB]", "cache.threshold=[1,4,16]",               \
        "cache.sampling_coeff=[0.01,0.03,0.1,0.3]"
#define JSON "--format", "json"

static json_t *rows_of(struct outcome outcome, int status, size_t count)
{
    assert_status(outcome, status);
    json_t *rows = json_loads(outcome.out, 0, NULL);
    assert_int_equal(json_array_size(rows), count);
    return rows;
}

#define NUMBER(rows, row, column) json_number_value(cell_of(rows, row, column))
#define TEXT(rows, row, column) json_string_value(cell_of(rows, row, column))

static bool is_winner(const json_t *winners, const json_t *rows, size_t row)
{
    static const char *const keys[] = {"cache.ways", "cache.page_size", "cache.threshold",
                                       "cache.sampling_coeff"};
    for (size_t i = 0; i < LENGTH(keys); i++)
        if (!json_equal(cell_of(winners, 0, keys[i]), cell_of(rows, row, keys[i])))
            return false;
    return true;
}

/* Returns the best speedup among the rows with no more than that in the column. */
static double check_near_best(const json_t *rows, struct outcome search, const char *column,
                              double most)
{
    json_t *winners = rows_of(search, 0, 1);
    double best = 0, found = 0;
    for (size_t row = 0; row < json_array_size(rows); row++) {
        double speedup = NUMBER(rows, row, column) <= most ? NUMBER(rows, row, "speedup") : 0;
        best = fmax(best, speedup);
        found = is_winner(winners, rows, row) ? speedup : found;
    }
    assert_true(found >= 0.99 * best);
    json_decref(winners);
    return best;
}

static void test_the_winner_is_near_the_whole_sweeps_best(void **state)
{
    (void)state;
    json_t *rows = rows_of(RUN("eval", SMALL, GRID, JSON), 0, 72);
    struct outcome alone = RUN("search", SMALL, GRID, JSON, "--effort", "0.5", "-j", "1");
    assert_contains(alone.err, "72 screened, 16 raced, 2 run in full, 2 confirmed");
    double best = check_near_best(rows, alone, "miss_rate", 1);
    assert_string_equal(alone.out,
                        RUN("search", SMALL, GRID, JSON, "--effort", "0.5", "-j", "3").out);
    struct outcome limited =
        RUN("search", SMALL, GRID, JSON, "--effort", "0.5", "--limits", "miss_rate<=0.35");
    assert_true(check_near_best(rows, limited, "miss_rate", 0.35) < best);
    json_decref(rows);
}

static void test_the_stored_winners_repeat_the_report(void **state)
{
    (void)state;
    write_text("s.yaml", "workloads: [{name: a, alpha: 0.6}, {name: b, type: stream}]\n"
                         "designs: [{name: Banshee, ways: [2, 4]}, {name: Alloy, scheme: alloy}]\n"
                         "search: {minimize: speedup, baseline: {sampling_coeff: 0.3}}\n");
    json_t *winners =
        rows_of(RUN("search", "s.yaml", SMALL, JSON, "--minimize", "mpki", "-o", "out"), 0, 3);
    json_t *rows = rows_of(RUN("eval", "out/winners.yaml", JSON), 0, 4);
    assert_near(NUMBER(rows, 0, "run.seed"), 2, 0);
    assert_near(NUMBER(rows, 0, "cache.sampling_coeff"), 0.3, 0);
    double usual = NUMBER(rows, 0, "mpki"), won = NUMBER(rows, 1, "mpki");
    assert_near(NUMBER(winners, 0, "value"), won, 1e-9);
    assert_near(NUMBER(winners, 0, "value_ci95"), NUMBER(rows, 1, "mpki_ci95"), 1e-9);
    assert_near(NUMBER(winners, 0, "gain"), 1 - won / usual, 1e-9);
    assert_string_equal(TEXT(winners, 2, "workload"), "geometric mean");
    assert_near(NUMBER(winners, 2, "default_value") / sqrt(usual * NUMBER(rows, 2, "mpki")), 1,
                1e-3);
    assert_contains(read_text("out/finals.csv"), "Alloy");
    json_decref(winners);
    json_decref(rows);
}

static void test_a_system_axis_has_a_winner_for_each_value_unless_chosen(void **state)
{
    (void)state;
    const char *axis = "off_package.channels=[1,2,4]";
    json_t *rows = rows_of(RUN("search", SMALL, JSON, axis), 0, 3);
    assert_near(NUMBER(rows, 1, "gain"), 0, 0); /* A single design, and that the default. */
    json_decref(rows);
    rows = rows_of(RUN("search", SMALL, JSON, axis, "--choose", "off_package.channels",
                       "--maximize", "ipc", "--limits", "off_package.channels<=2"),
                   0, 1);
    assert_near(NUMBER(rows, 0, "off_package.channels"), 2, 0);
    json_decref(rows);
}

static void test_designs_without_a_model_are_raced(void **state)
{
    (void)state;
    struct outcome outcome = RUN("search", SMALL, "cache.policy=[fbr,duel]",
                                 "cache.sampling_coeff=[0.01,0.1,0.2,0.3,1]", "--effort", "0.25");
    assert_status(outcome, 0);
    assert_contains(outcome.out, "(5 for want of a model)");
}

static void test_a_trace_with_few_designs_is_swept_whole(void **state)
{
    (void)state;
    const char *trace = "workload.path=" SOURCE_DIR "/studies/traces/sqlite.trace.xz";
    struct outcome outcome = RUN("search", trace, "cache.size=1MiB", "run.requests=100k",
                                 "cache.threshold=[1,2,3]", "--effort", "0.25");
    assert_status(outcome, 0);
    assert_contains(outcome.out, "0 screened, 0 raced, 3 run in full");
}

static void test_limits_that_nothing_meets(void **state)
{
    (void)state;
    json_t *rows = rows_of(RUN("search", SMALL, JSON, "--limits", "sram_bytes<=1KiB"), 1, 1);
    assert_string_equal(TEXT(rows, 0, "status"), "no feasible design");
    json_decref(rows);
    rows = rows_of(RUN("search", SMALL, JSON, "--limits", "speedup>=100"), 1, 1);
    assert_string_equal(TEXT(rows, 0, "status"), "nearest to the limits");
    json_decref(rows);
}

static void test_bad_requests_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"--maximize", "speedpu", "did you mean 'speedup'"},
        {"--limits", "sram_bytes<5KiB", "needs <= or >="},
        {"--limits", "miss_rate<=0,5", "write a decimal point"},
        {"--limits", "cache.policy<=2", "not a number"},
        {"--choose", "workload.alpha", "cannot choose"},
        {"search.maximize=ipc", "search.minimize=mpki", "one goal"},
        {"search.limit=1", "run.seed=1", "did you mean 'limits'"},
        {"run.engine=analytic", "run.seed=1", "run.engine=simulate"},
        {"samples=4", "cache.flush_at={uniform: [0.5, 1]}", "few designs share",
         "workload.alpha={uniform: [0.5, 1]}"},
        {"-o", "mine", "not a result folder"},
    };
    write_text("mine/thesis.tex", "");
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct outcome outcome = RUN("search", SMALL, cases[i][0], cases[i][1], cases[i][3]);
        assert_status(outcome, 2);
        assert_contains(outcome.err, cases[i][2]);
    }
}

static void test_the_shipped_study_keeps_to_the_defaults_storage(void **state)
{
    (void)state;
    json_t *rows = rows_of(RUN("search", "beat-the-defaults", "workload.type=zipf", SMALL, JSON,
                               "run.set_sampling=1", "cache.threshold=auto",
                               "cache.sampling_coeff=0.1", "--effort", "0.25"),
                           0, 1);
    assert_true(NUMBER(rows, 0, "cache.ways") <= 4);
    assert_true(NUMBER(rows, 0, "metadata_share") <= 32.0 / (4 * 4096));
    json_decref(rows);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_the_winner_is_near_the_whole_sweeps_best),
        scratch_test(test_the_stored_winners_repeat_the_report),
        scratch_test(test_a_system_axis_has_a_winner_for_each_value_unless_chosen),
        scratch_test(test_designs_without_a_model_are_raced),
        scratch_test(test_a_trace_with_few_designs_is_swept_whole),
        scratch_test(test_limits_that_nothing_meets),
        scratch_test(test_bad_requests_are_refused),
        scratch_test(test_the_shipped_study_keeps_to_the_defaults_storage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
