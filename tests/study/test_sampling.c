#include "src/study/resolved.h"
#include "tests/support/program.h"
#include "tests/support/sweeps.h"

#include <gsl/gsl_qrng.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct param_value value_at(const struct study *study, size_t index, const char *key)
{
    struct point point = study_point(study, index);
    for (size_t column = 0; column < study_column_count(study); column++)
        if (strcmp(study_column(study, column)->key, key) == 0)
            return study_value(study, &point, column);
    fail_msg("no column %s", key);
    return (struct param_value){0};
}

static double number_at(const struct study *study, size_t index, const char *key)
{
    return value_at(study, index, key).number;
}

static bool values_equal(struct param_value a, struct param_value b)
{
    return a.kind == b.kind && a.number == b.number && (!a.word || strcmp(a.word, b.word) == 0);
}

static void assert_same_point(const struct study *a, size_t in_a, const struct study *b,
                              size_t in_b)
{
    struct point first = study_point(a, in_a), second = study_point(b, in_b);
    assert_int_equal(study_column_count(a), study_column_count(b));
    for (size_t column = 0; column < study_column_count(a); column++)
        assert_true(values_equal(study_value(a, &first, column), study_value(b, &second, column)));
}

static struct study *load_text(const char *text)
{
    struct error err;
    write_text("s.yaml", text);
    struct study *study = study_load("s.yaml", NULL, 0, &err);
    if (!study)
        fail_msg("%s", err.message);
    return study;
}

/* Sobol's points put one in each 1/count of a dimension, so their shares are right to within that.
 */
static void test_each_distribution_has_its_known_shares(void **state)
{
    (void)state;
    static const struct {
        const char *key, *text;
        double bound, share_up_to;
    } cases[] = {
        {"cache.sampling_coeff", "{uniform:\t[0.2,0.6]}", 0.3, 0.25},
        {"cache.sampling_coeff", "{log_uniform:\t[0.001,1]}", 0.01, 1.0 / 3},
        {"workload.alpha", "{normal:\t[1,0.1]}", 1.1, 0.8413},
        {"workload.alpha", "{normal:\t{mean:\t1,sd:\t0.1,from:\t1}}", 1.1, 0.6827},
        {"cache.sampling_coeff", "{normal:\t[1,0.1]}", 0.9, 0.3173},
        {"cache.ways", "{uniform:\t[1,4]}", 1, 0.25},
        {"cache.ways", "{uniform:\t[1,4]}", 3, 0.75},
        {"cache.ways", "{log_uniform:\t[1,13]}", 1, 1.0 / 3}, /* Of 0.5 to 13.5. */
        {"cache.ways", "{normal:\t[8,0.5]}", 8, 0.8413},
        {"cache.page_size", "{uniform:\t[1KiB,8KiB]}", 1024, 0.25},
        {"cache.page_size", "{log_uniform:\t[1KiB,8KiB]}", 4096, 0.75},
        {"cache.size", "{uniform:\t[1GiB,2GiB]}", 1.5 * GIB, 0.5},
        {"cache.ways", "{choice:\t[1,2,8],weights:\t[1,6,1]}", 2, 0.875},
        {"cache.ways", "{choice:\t[1,2,8]}", 1, 1.0 / 3},
        {"cache.ways", "{from:\t1,to:\t5}", 2, 0.4},
    };
    const double count = 512;
    for (size_t i = 0; i < LENGTH(cases); i++) {
        char words[256];
        snprintf(words, sizeof words, "samples=512 %s=%s", cases[i].key, cases[i].text);
        struct study *study = study_of(words);
        double below = 0;
        for (size_t row = 0; row < study_point_count(study); row++)
            below += number_at(study, row, cases[i].key) <= cases[i].bound;
        assert_near(below / count, cases[i].share_up_to, 1.5 / count);
        study_destroy(study);
    }
}

/* Whatever is drawn could have been typed. */
static void test_every_numeric_key_draws_values_that_it_allows(void **state)
{
    (void)state;
    size_t checked = 0;
    for (const struct param_spec *spec = param_specs; spec < param_specs + param_count; spec++) {
        if (!param_is_numeric(spec->kind) || spec->when.workload_types > 1 ||
            !param_applies(spec, &(struct point){0}) || spec->options & IN_MIX_ONLY)
            continue;
        enum quantity_kind kind = (enum quantity_kind)spec->kind;
        struct quantity_text low = quantity_format(spec->min, kind),
                             high = quantity_format(spec->max, kind);
        char text[256];
        snprintf(text, sizeof text, "samples: 16\n%s: {%s: [%s, %s]}\n", spec->key,
                 spec->min > 0 && checked % 2 ? "log_uniform" : "uniform", low.text, high.text);
        struct study *study = load_text(text);
        for (size_t row = 0; row < study_point_count(study); row++) {
            double value = number_at(study, row, spec->key);
            assert_true(value >= spec->min && value <= spec->max);
            assert_true(!(spec->options & POWER_OF_TWO) || is_power_of_two((uint64_t)value));
            assert_true(!spec->multiple_of || fmod(value, (double)spec->multiple_of) == 0);
        }
        study_destroy(study);
        checked++;
    }
    assert_true(checked > 20);
}

static void test_sobol_points_are_those_of_gsl_shifted(void **state)
{
    (void)state;
    static const char *const keys[] = {"workload.alpha", "cache.sampling_coeff"};
    struct study *study = study_of(
        "samples=100 workload.alpha={uniform:\t[0,1]} cache.sampling_coeff={uniform:\t[0,1]}");
    gsl_qrng *generator = gsl_qrng_alloc(gsl_qrng_sobol, 2);
    for (size_t row = 1; row < 100; row++) {
        double point[2];
        assert_int_equal(gsl_qrng_get(generator, point), 0);
        for (size_t i = 0; i < 2; i++)
            assert_int_equal((int)(128 * number_at(study, row, keys[i])) ^
                                 (int)(128 * number_at(study, 0, keys[i])),
                             (int)(128 * point[i]));
    }
    gsl_qrng_free(generator);
    study_destroy(study);
}

static void test_more_samples_keep_the_first_and_a_seed_moves_them(void **state)
{
    (void)state;
    static const char *const methods[] = {"sobol", "random", "saltelli"};
    static const char *const variants[] = {"samples=5", "samples=33", "samples=5 samples.seed=2"};
    for (size_t method = 0; method < LENGTH(methods); method++) {
        struct study *studies[LENGTH(variants)];
        for (size_t i = 0; i < LENGTH(variants); i++) {
            char words[256];
            snprintf(words, sizeof words,
                     "%s samples.method=%s cache.ways=[1,2,4] workload.alpha={uniform:\t[0,1]}",
                     variants[i], methods[method]);
            studies[i] = study_of(words);
        }
        for (size_t row = 0; row < study_point_count(studies[0]); row++) {
            assert_same_point(studies[0], row, studies[1], row);
            assert_true(number_at(studies[0], row, "workload.alpha") !=
                        number_at(studies[2], row, "workload.alpha"));
        }
        for (size_t i = 0; i < LENGTH(variants); i++)
            study_destroy(studies[i]);
    }
}

static void test_random_keys_are_uniform_and_independent(void **state)
{
    (void)state;
    struct study *study =
        study_of("samples=2000 samples.method=random cache.ways=[1,2] cache.page_size=[1KiB,2KiB]");
    double quarters[4] = {0};
    for (size_t row = 0; row < 2000; row++) {
        struct point point = study_point(study, row);
        quarters[2 * (point.cache.ways == 2) + (point.cache.page_bytes == 2048)]++;
    }
    for (size_t i = 0; i < 4; i++)
        assert_near(quarters[i], 500, 4 * sqrt(2000 * 0.25 * 0.75));
    study_destroy(study);
}

static void test_saltellis_blocks_take_one_key_from_b(void **state)
{
    (void)state;
    static const char *const blocks[] = {"A", "B", "cache.sampling_coeff",
                                         "workload.programs.2.alpha"};
    struct study *study =
        load_text("samples: {method: saltelli, count: 8}\n"
                  "cache.sampling_coeff: {uniform: [0, 1]}\n"
                  "workload.programs: [{type: stream}, {alpha: {uniform: [0, 1]}}]\n");
    assert_int_equal(study_point_count(study), 8 * 4);
    for (size_t row = 0; row < study_point_count(study); row++) {
        size_t block = row % 4, a = row - block;
        assert_int_equal(number_at(study, row, "sample"), row / 4);
        assert_string_equal(value_at(study, row, "sample_block").word, blocks[block]);
        for (size_t key = 2; key < 4; key++) {
            assert_true(number_at(study, a, blocks[key]) != number_at(study, a + 1, blocks[key]));
            assert_true(number_at(study, row, blocks[key]) ==
                        number_at(study, a + (block == 1 || block == key), blocks[key]));
        }
        assert_int_equal(study_point(study, row).workload_id, 2 * (row / 4) + block % 2);
    }
    study_destroy(study);
}

static const char rich_study[] =
    "samples: 16\n"
    "workloads: [{name: a, alpha: [0.5, 1]}, {name: b, type: [zipf, stream]}]\n"
    "designs: [{name: x, scheme: [banshee, nocache]}, {name: y, ways: {uniform: [1, 8]}}]\n"
    "preset: [paper, zsim]\n"
    "off_package.device: {choice: [ddr4_2400, hbm2], weights: [7, 1]}\n"
    "system.mlp: {log_uniform: [1, 8]}\n"
    "run.engine: [simulate, analytic]\n";

static void test_workloads_designs_and_engines_see_the_same_samples(void **state)
{
    (void)state;
    struct study *study = load_text(rich_study);
    assert_int_equal(study_point_count(study), 2 * 2 * 2 * 16);
    for (size_t row = 0, twin; row < study_point_count(study); row++) {
        struct point point = study_point(study, row);
        assert_string_equal(point.workload_name, row < 64 ? "a" : "b");
        assert_string_equal(point.design_name, row / 32 % 2 ? "y" : "x");
        assert_int_equal(point.run.engine, row / 16 % 2);
        assert_true(number_at(study, row, "system.mlp") ==
                    number_at(study, row % 16, "system.mlp"));
        assert_int_equal(study_analytic_twin(study, row, &twin),
                         point.run.engine == ENGINE_SIMULATE);
        assert_true(point.run.engine == ENGINE_ANALYTIC || twin == row + 16);
        assert_true(point.workload_id < 4);
        assert_int_equal(value_at(study, row, "cache.ways").kind == VALUE_UNUSED,
                         point.cache.scheme == SCHEME_NOCACHE);
    }
    study_destroy(study);
}

static void test_the_resolved_study_has_the_same_points(void **state)
{
    (void)state;
    struct study *study = load_text(rich_study);
    struct resolved_study resolved;
    struct error err;
    assert_true(study_resolve(study, &resolved, &err));
    struct study *again = load_text(resolved.text);
    assert_int_equal(study_point_count(again), study_point_count(study));
    for (size_t row = 0; row < study_point_count(study); row++)
        assert_same_point(study, row, again, row);
    free(resolved.text);
    study_destroy(again);
    study_destroy(study);
}

static void assert_refused(const char *text, const char *part)
{
    struct error err;
    write_text("s.yaml", text);
    assert_null(study_load("s.yaml", NULL, 0, &err));
    assert_contains(err.message, "s.yaml:");
    assert_contains(err.message, part);
}

static void test_mistakes_are_explained(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"cache.ways: {uniform: [4, 1]}", "lower end first"},
        {"cache.ways: {uniform: [1, 4000]}", "expected 1 to"},
        {"cache.ways: {uniform:[1,4]}", "a space after each colon"},
        {"cache.ways: {uniform: 4}", "{uniform: [LOW, HIGH]}"},
        {"cache.ways: {log-uniform: [1, 4]}", "did you mean 'log_uniform'"},
        {"cache.ways: {uniform: [1, 4], normal: [2, 1]}", "two distributions"},
        {"cache.ways: {weights: [1, 4]}", "need a choice"},
        {"cache.ways: {choice: [1, 2], weights: [1]}", "list of 2 weights"},
        {"cache.ways: {choice: [1, 2], weights: [1, -1]}", "above 0"},
        {"cache.ways: {choice: []}", "empty list"},
        {"cache.ways: [{uniform: [1, 4]}]", "without the brackets"},
        {"cache.ways: {normal: [4, 0]}", "'sd' of cache.ways must be above 0"},
        {"cache.ways: {normal: [4000, 1]}", "must lie between"},
        {"cache.page_size: {uniform: [1000, 4096]}", "a power of two"},
        {"cache.sampling_coeff: {log_uniform: [0, 1]}", "cannot reach 0"},
        {"cache.epoch: {uniform: [1ms, 1M]}", "mixes a time and a count"},
        {"cache.policy: {uniform: [1, 2]}", "not a number"},
        {"run.engine: {choice: [simulate, analytic]}", "cannot be drawn"},
        {"run.precision_metric: speedupp", "did you mean 'speedup'"},
        {"samples.method: sobel", "did you mean 'sobol'"},
        {"samples.count: 4", "twice"},
        {"name: fixed", "nothing to sample"},
        {"workloads: nowhere", "no shipped study"},
        {"workloads: {from: quickstart, only: nothing}", "no workload named"},
        {"workloads: s.yaml", "of its own"},
    };
    char text[2048];
    for (size_t i = 0; i < LENGTH(cases); i++) {
        snprintf(text, sizeof text, "samples: 4\n%s\n", cases[i][0]);
        assert_refused(text, cases[i][1]);
    }
    assert_refused("cache.ways: {uniform: [1, 4]}", "add samples: 256");
    assert_refused("samples: 0", "expected 1 to");
    assert_refused("samples: 10M\ncache.ways: [1, 2]\nrun.engine: [analytic, simulate]",
                   "lower samples.count");
    int length =
        snprintf(text, sizeof text, "samples: {method: saltelli, count: 4}\nworkload.programs:\n");
    for (int program = 0; program < 21; program++)
        length += snprintf(text + length, sizeof text - (size_t)length, "- alpha: [0, 1]\n");
    assert_refused(text, "stops at 40 dimensions, which is 20 keys");
}

static void test_workloads_are_borrowed_and_maps_merged(void **state)
{
    (void)state;
    write_text("sub/suite.yaml", "workload: {alpha: 0.7}\ncache.ways: 8\n"
                                 "workloads: [{name: a}, {name: b, path: b.trace}, {name: c}]\n");
    write_text("s.yaml", "workloads: {from: sub/suite.yaml, only: [c, b]}\nsearch: {a: 1, b: 2}\n");
    struct error err;
    struct study *study = study_load("s.yaml", ARGUMENTS("search.b=3"), 1, &err);
    assert_non_null(study);
    assert_int_equal(study_point_count(study), 2);
    assert_string_equal(study_point(study, 0).workload_name, "c");
    assert_true(number_at(study, 0, "workload.alpha") == 0.7);
    assert_int_equal(study_point(study, 0).cache.ways, 4);
    assert_contains(study_point(study, 1).workload.path, "/sub/b.trace");
    assert_string_equal(yaml_find(study_search(study), "a")->text, "1");
    assert_string_equal(yaml_find(study_search(study), "b")->text, "3");
    assert_null(study_answers(study));
    study_destroy(study);
}

static void test_a_stored_study_loads_without_its_files(void **state)
{
    (void)state;
    write_text("s.yaml", "preset: /gone/p.yaml\noff_package.device: /gone/d.yaml\n");
    struct error err;
    assert_null(study_load("s.yaml", NULL, 0, &err));
    struct study *study = study_load_stored("s.yaml", NULL, 0, &err);
    assert_non_null(study);
    assert_string_equal(value_at(study, 0, "off_package.device").word, "/gone/d.yaml");
    study_destroy(study);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_each_distribution_has_its_known_shares),
        scratch_test(test_every_numeric_key_draws_values_that_it_allows),
        scratch_test(test_sobol_points_are_those_of_gsl_shifted),
        scratch_test(test_more_samples_keep_the_first_and_a_seed_moves_them),
        scratch_test(test_random_keys_are_uniform_and_independent),
        scratch_test(test_saltellis_blocks_take_one_key_from_b),
        scratch_test(test_workloads_designs_and_engines_see_the_same_samples),
        scratch_test(test_the_resolved_study_has_the_same_points),
        scratch_test(test_mistakes_are_explained),
        scratch_test(test_workloads_are_borrowed_and_maps_merged),
        scratch_test(test_a_stored_study_loads_without_its_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
