#include "models/base/random.h"
#include "src/answers/answers.h"
#include "src/answers/pareto.h"
#include "src/answers/sobol.h"
#include "src/answers/statistics.h"
#include "src/report/results_table.h"
#include "tests/support/program.h"
#include "tests/support/sweeps.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>
#include <string.h>

static double uniform(uint64_t stream, uint64_t position)
{
    return random_unit(random_at(8, stream, position).first);
}

static void test_a_paired_comparison_has_its_known_answer(void **state)
{
    (void)state;
    /* Differences of 1, 2 and 3 have a standard error of 1/sqrt(3), and t is 4.3027. */
    struct paired paired = paired_compare((double[]){11, 22, 33}, (double[]){10, 20, 30}, 3);
    assert_near(paired.difference, 2, 1e-12);
    assert_near(paired.difference_ci95, 4.3027 / sqrt(3), 1e-4);
    assert_near(paired.ratio, 1.1, 1e-12);
    assert_near(paired.ratio_ci95, 0, 1e-12);
    assert_near(paired.p_value, 1 - sqrt(12.0 / 14), 1e-9);
    paired = paired_compare((double[]){1}, (double[]){0}, 1);
    assert_true(isnan(paired.ratio) && isnan(paired.difference_ci95) && isnan(paired.p_value));
}

static void test_paired_intervals_cover_however_much_is_shared(void **state)
{
    (void)state;
    enum { TRIALS = 2000, PAIRS = 4 };
    for (int shared = 0; shared < 2; shared++) {
        double differences = 0, ratios = 0, paired_width = 0, unpaired_width = 0;
        for (uint64_t trial = 0; trial < TRIALS; trial++) {
            double a[PAIRS], b[PAIRS];
            for (uint64_t k = 0; k < PAIRS; k++) {
                double common = shared * 0.1 * gsl_cdf_ugaussian_Pinv(uniform(trial, 3 * k));
                a[k] = 2.2 + common + 0.02 * gsl_cdf_ugaussian_Pinv(uniform(trial, 3 * k + 1));
                b[k] = 2.0 + common + 0.02 * gsl_cdf_ugaussian_Pinv(uniform(trial, 3 * k + 2));
            }
            struct paired paired = paired_compare(a, b, PAIRS);
            differences += fabs(paired.difference - 0.2) <= paired.difference_ci95;
            ratios += fabs(paired.ratio - 1.1) <= paired.ratio_ci95;
            paired_width += paired.difference_ci95;
            unpaired_width += hypot(mean_ci95(a, PAIRS), mean_ci95(b, PAIRS));
        }
        assert_near(differences / TRIALS, 0.95, 0.015);
        assert_near(ratios / TRIALS, 0.95, 0.015);
        assert_true(!shared || paired_width < unpaired_width / 4);
    }
}

static void test_the_front_is_what_nothing_dominates(void **state)
{
    (void)state;
    enum { POINTS = 200, WIDEST = 5 };
    for (size_t round = 0; round < 20; round++) {
        size_t width = 2 + round % (WIDEST - 1);
        double costs[POINTS * WIDEST];
        bool on_front[POINTS];
        for (size_t i = 0; i < POINTS * width; i++) /* Few levels make ties. */
            costs[i] = i % 97 == 0 ? NAN : floor(uniform(round, i) * (double)(3 + 4 * round));
        assert_true(pareto_front(costs, POINTS, width, on_front));
        for (size_t a = 0; a < POINTS; a++) {
            bool is_off = false;
            for (size_t b = 0; b < POINTS; b++) {
                size_t no_worse = 0, better = 0;
                for (size_t i = 0; i < width; i++) {
                    no_worse += costs[b * width + i] <= costs[a * width + i];
                    better += costs[b * width + i] < costs[a * width + i];
                }
                is_off |= no_worse == width ? better > 0 : a == b;
            }
            assert_int_equal(on_front[a], !is_off);
        }
    }
}

static double ishigami(const double *unit)
{
    double x = M_PI * (2 * unit[0] - 1), y = M_PI * (2 * unit[1] - 1), z = M_PI * (2 * unit[2] - 1);
    return sin(x) + 7 * pow(sin(y), 2) + 0.1 * pow(z, 4) * sin(x);
}

static const double g_weights[] = {0, 1, 9};

/* Far from 0, as a speedup is. */
static double g_function(const double *unit)
{
    double product = 1;
    for (size_t i = 0; i < 3; i++)
        product *= (fabs(4 * unit[i] - 2) + g_weights[i]) / (1 + g_weights[i]);
    return 100 + product;
}

static void check_estimate(struct sobol_index index, double expected)
{
    assert_true(index.low < index.value && index.value < index.high);
    assert_true(index.high - index.low < 0.2);
    assert_near(index.value, expected, 0.8 * (index.high - index.low));
}

static void check_indices(double (*function)(const double *), const double *first_order,
                          const double *total)
{
    enum { SAMPLES = 2048, LEVELS = 40, CELLS = LEVELS * LEVELS * LEVELS };
    static double values[CELLS];
    struct sobol_indices sampled[3], exact[3];
    for (size_t i = 0; i < (size_t)SAMPLES * 5; i++) {
        double unit[3];
        for (size_t input = 0; input < 3; input++)
            unit[input] = uniform(i / 5, input + (i % 5 == 1 || i % 5 == input + 2 ? 3 : 0));
        values[i] = function(unit);
    }
    assert_true(sobol_from_saltelli(values, SAMPLES, 3, sampled));
    for (size_t i = 0; i < CELLS; i++) {
        double unit[3];
        for (size_t input = 0, rest = i; input < 3; input++, rest /= LEVELS)
            unit[input] = ((double)(rest % LEVELS) + 0.5) / LEVELS;
        values[i] = function(unit);
    }
    sobol_from_grid(values, (size_t[]){LEVELS, LEVELS, LEVELS}, 3, exact);
    for (size_t input = 0; input < 3; input++) {
        check_estimate(sampled[input].first_order, first_order[input]);
        check_estimate(sampled[input].total, total[input]);
        assert_near(exact[input].first_order.value, first_order[input], 0.004);
        assert_near(exact[input].total.value, total[input], 0.004);
    }
}

static void test_sobol_indices_of_known_functions(void **state)
{
    (void)state;
    double x = pow(1 + 0.1 * pow(M_PI, 4) / 5, 2) / 2, y = 49.0 / 8;
    double xz = 0.01 * pow(M_PI, 8) * 8 / 225, all = x + y + xz;
    check_indices(ishigami, (double[]){x / all, y / all, 0},
                  (double[]){(x + xz) / all, y / all, xz / all});
    double parts[3], first_order[3], total[3], product = 1;
    for (size_t i = 0; i < 3; i++) {
        parts[i] = 1 / (3 * pow(1 + g_weights[i], 2));
        product *= 1 + parts[i];
    }
    for (size_t i = 0; i < 3; i++) {
        first_order[i] = parts[i] / (product - 1);
        total[i] = first_order[i] * product / (1 + parts[i]);
    }
    check_indices(g_function, first_order, total);
}

struct answered {
    struct swept swept;
    struct table *results, *replicates;
    struct answers *answers;
    char words[8192];
};

static void find_answers(struct answered *answered)
{
    struct answer_settings settings;
    struct error err;
    assert_true(answer_settings_read(answered->swept.study, &settings, &err));
    answered->answers = answers_create(&settings, answered->results, answered->replicates, &err);
    assert_non_null(answered->answers);
    char *end = answered->words;
    for (size_t i = 0; i < answered->answers->finding_count; i++)
        end += sprintf(end, "%s: %s\n", answered->answers->findings[i].label,
                       answered->answers->findings[i].text);
    assert_null(strstr(answered->words, "nan"));
}

static struct answered answer(const char *words)
{
    char all[1024];
    snprintf(all, sizeof all,
             "cache.size=1MiB workload.footprint=8MiB run.warmup=5000 run.requests=5000 %s", words);
    struct answered answered = {.swept = sweep(all)};
    answered.results = results_table(answered.swept.study, answered.swept.results);
    answered.replicates = replicates_table(answered.swept.study, answered.swept.results);
    find_answers(&answered);
    return answered;
}

static void release(struct answered *answered)
{
    answers_destroy(answered->answers);
    table_destroy(answered->results);
    table_destroy(answered->replicates);
    swept_release(&answered->swept);
}

static struct cell cell_at(const struct table *table, size_t row, const char *name)
{
    struct cell cells[table_column_count(table)];
    assert_true(row < table_row_count(table) && table_find_column(table, name) != NO_COLUMN);
    table_read_row(table, row, cells);
    return cells[table_find_column(table, name)];
}

static double number_at(const struct table *table, size_t row, const char *name)
{
    assert_int_equal(cell_at(table, row, name).kind, CELL_NUMBER);
    return cell_at(table, row, name).number;
}

#define TWO_WORKLOADS "workloads=[{name:\ta,alpha:\t0.6},{name:\tb,alpha:\t1.1}] "

static void test_means_and_comparisons_follow_the_results(void **state)
{
    (void)state;
    struct answered a = answer(TWO_WORKLOADS "cache.ways=[2,4,1024]");
    const struct table *means = a.answers->tables[ANSWER_MEANS];
    assert_near(number_at(means, 1, "speedup"),
                sqrt(number_at(a.results, 1, "speedup") * number_at(a.results, 4, "speedup")),
                1e-12);
    assert_near(number_at(means, 1, "mpki"),
                (number_at(a.results, 1, "mpki") + number_at(a.results, 4, "mpki")) / 2, 1e-12);
    double own[3];
    for (size_t k = 0; k < 3; k++)
        own[k] = sqrt(number_at(a.replicates, 3 + k, "speedup") *
                      number_at(a.replicates, 9 + k, "speedup"));
    assert_near(number_at(means, 1, "speedup_ci95"), mean_ci95(own, 3), 1e-12);
    assert_string_equal(cell_at(means, 2, "status").text, "impossible on some workload");

    const struct table *compared = a.answers->tables[ANSWER_COMPARISONS];
    assert_int_equal(table_row_count(compared), 6);
    assert_near(number_at(compared, 2, "baseline_row"), 4, 0);
    assert_near(number_at(compared, 2, "ratio"),
                number_at(a.results, 3, "speedup") / number_at(a.results, 4, "speedup"), 1e-12);
    assert_string_equal(cell_at(compared, 2, "pairing").text, "same requests");
    assert_string_equal(cell_at(compared, 4, "workload").text, MEAN_WORKLOAD);
    release(&a);
}

static void test_a_design_that_ignores_an_axis_stands_for_all_its_values(void **state)
{
    (void)state;
    struct answered a = answer("cache.scheme=[cacheonly,nocache] in_package.channels=[1,4] "
                               "answers.baseline={scheme:\tnocache}");
    const struct table *compared = a.answers->tables[ANSWER_COMPARISONS];
    assert_int_equal(table_row_count(compared), 4);
    for (size_t row = 0; row < 4; row++)
        assert_near(number_at(compared, row, "baseline_value"), 1, 1e-12);
    /* The grid is x, y, 1, 1, and only the first two differ by channels. */
    double x = number_at(a.results, 0, "speedup") - 1, y = number_at(a.results, 1, "speedup") - 1;
    assert_near(number_at(a.answers->tables[ANSWER_SENSITIVITY], 1, "total"),
                (x - y) * (x - y) / 2 / (x * x + y * y - (x + y) * (x + y) / 4), 1e-9);
    release(&a);
}

static void test_findings_suit_every_kind_of_study(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "Result: The speedup of banshee is"},
        {"system.mlp=[1,8]", "Highest: "},
        {"cache.scheme=[alloy,cacheonly]", "above the nearest here to the paper's default design"},
        {"cache.scheme=[banshee,cacheonly]", "above the paper's default design (cache.scheme=ban"},
        {"cache.scheme=[banshee,cacheonly] answers.goal=miss_rate", "below the paper's default"},
        {"cache.scheme=[banshee,cacheonly] run.replicates=1", "There is no interval"},
        {"cache.ways=[2,4] run.engine=[analytic,simulate]", "at run.engine=simulate"},
        {"cache.counter_bits=[15,16] cache.threshold=30000", "cannot be told from the best"},
        {"cache.scheme=[banshee,alloy,cacheonly]", "Bound: A cache without limit"},
        {"cache.ways=[512,1024]", "No point has a value of speedup"},
        {"cache.ways=[2,1024] system.mlp=[2,4]", "some points are impossible"},
        {"samples=4 cache.ways=[2,4] system.mlp=[1,2,4,8]", "no design is named the best"},
        {"samples=4 cache.ways=[2,4] cache.flush_at=[0.5,0.7]", "neither a full grid nor"},
        {TWO_WORKLOADS "cache.ways=[2,4]", "in the geometric mean over 2 workloads"},
        {TWO_WORKLOADS "samples.method=saltelli samples.count=16 run.replicates=1 "
                       "cache.scheme=nocache system.mlp=[1,8] system.base_cpi=[0.5,0.51] "
                       "answers.goal=ipc",
         "Matters most: system.mlp has"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct answered a = answer(cases[i][0]);
        assert_contains(a.words, cases[i][1]);
        release(&a);
    }
}

static void test_equal_designs_seldom_have_a_significant_winner(void **state)
{
    (void)state;
    enum { TRIALS = 100, DESIGNS = 30, REPLICATES = 5 };
    static const char *const names[][5] = {
        {"workload", "design", "cache.ways", "status", "speedup"},
        {"workload", "design", "cache.ways", "replicate", "speedup"}};
    struct answered a = {.swept.study = study_of("")};
    size_t claims = 0, doubts = 0;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        a.results = table_create(names[0], 5);
        a.replicates = table_create(names[1], 5);
        for (size_t design = 0; design < DESIGNS; design++) {
            struct cell cells[5] = {text_cell("w"), EMPTY_CELL, number_cell((double)design + 1)};
            double sum = 0;
            for (size_t k = 0; k < REPLICATES; k++) {
                cells[3] = number_cell((double)k);
                cells[4] = number_cell(20 + gsl_cdf_ugaussian_Pinv(uniform(trial, design * 8 + k)));
                sum += cells[4].number;
                assert_true(table_add_row(a.replicates, cells));
            }
            cells[3] = text_cell("ok");
            cells[4] = number_cell(sum / REPLICATES);
            assert_true(table_add_row(a.results, cells));
        }
        find_answers(&a);
        claims += strstr(a.words, "is significant") != NULL;
        doubts += strstr(a.words, "luck") != NULL;
        answers_destroy(a.answers);
        table_destroy(a.results);
        table_destroy(a.replicates);
    }
    assert_true(claims <= TRIALS / 20);
    assert_true(doubts > TRIALS / 20);
    study_destroy(a.swept.study);
}

static void test_bad_settings_say_what_to_do(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"answers.goal=speedop", "did you mean 'speedup'"},
        {"answers.gaol=ipc", "'goal'"},
        {"answers.goal=in_utilization", "answers.direction"},
        {"answers.direction=up", "max or min"},
        {"answers.pareto=[ipc]", "2 to 6"},
        {"answers.pareto=[ipc,ipc]", "twice"},
        {"answers.baseline=Wide", "no point has the design 'Wide'"},
        {"answers.baseline={way:\t2}", "did you mean 'ways'"},
        {"answers.baseline={scheme:\talloy}", "no point has the cache.scheme 'alloy'"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct study *study = study_of(cases[i][0]);
        struct answer_settings settings;
        struct error err;
        assert_false(answer_settings_read(study, &settings, &err));
        assert_contains(err.message, cases[i][1]);
        study_destroy(study);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_paired_comparison_has_its_known_answer),
        cmocka_unit_test(test_paired_intervals_cover_however_much_is_shared),
        cmocka_unit_test(test_the_front_is_what_nothing_dominates),
        cmocka_unit_test(test_sobol_indices_of_known_functions),
        cmocka_unit_test(test_means_and_comparisons_follow_the_results),
        cmocka_unit_test(test_a_design_that_ignores_an_axis_stands_for_all_its_values),
        cmocka_unit_test(test_findings_suit_every_kind_of_study),
        cmocka_unit_test(test_equal_designs_seldom_have_a_significant_winner),
        cmocka_unit_test(test_bad_settings_say_what_to_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
