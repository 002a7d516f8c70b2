#include "src/report/scale.h"
#include "tests/support/testing.h"

#include <gsl/gsl_rng.h>

enum { MOST_LEVELS = 60 };

struct axis {
    struct arena arena;
    struct cell levels[MOST_LEVELS];
    uint32_t row_levels[MOST_LEVELS];
    size_t rows[MOST_LEVELS];
    struct dimension dimension;
    struct facet facet;
    struct place_scale scale;
};

static void lay_out(struct axis *axis, const char *key, const double *numbers, size_t count,
                    double length)
{
    *axis = (struct axis){
        .dimension = {key, param_find(key), axis->levels, count, .row_levels = axis->row_levels},
        .facet = {.dimensions = {&axis->dimension},
                  .dimension_count = 1,
                  .rows = axis->rows,
                  .count = count},
    };
    for (uint32_t i = 0; i < count; i++) {
        axis->levels[i] = number_cell(numbers[i]);
        axis->rows[i] = axis->row_levels[i] = i;
    }
    assert_true(place_scale_natural(&axis->arena, &axis->facet, &axis->scale));
    place_scale_label(&axis->facet, HORIZONTAL, length, &axis->scale);
}

static void the_spacing_of_values_chooses_the_scale(void **state)
{
    (void)state;
    struct axis axis;
    lay_out(&axis, "cache.page_size", (double[]){256, 4096, 2097152}, 3, 200);
    assert_true(axis.scale.is_log);
    assert_string_equal(axis.scale.tic_labels[0].text, "256 B");
    assert_string_equal(axis.scale.tic_labels[1].text, "4 KiB");
    assert_string_equal(axis.scale.tic_labels[2].text, "2 MiB");
    arena_free(&axis.arena);

    lay_out(&axis, "cache.flush_cost", (double[]){10e-6, 20e-6, 30e-6}, 3, 200);
    assert_false(axis.scale.is_log || axis.scale.is_ordinal);
    assert_string_equal(axis.scale.tic_labels[1].text, "20 µs");
    arena_free(&axis.arena);

    lay_out(&axis, "cache.threshold", (double[]){0, 1, 10, 100}, 4, 200);
    assert_true(axis.scale.is_ordinal);
    arena_free(&axis.arena);

    lay_out(&axis, "workload.alpha", (double[]){1, 1.0001, 1.0002}, 3, 200);
    assert_string_equal(axis.scale.tic_labels[1].text, "1.0001");
    arena_free(&axis.arena);
}

static void tic_labels_never_touch(void **state)
{
    (void)state;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    for (int trial = 0; trial < 300; trial++) {
        double numbers[MOST_LEVELS] = {pow(10, 8 * gsl_rng_uniform(random) - 4)};
        size_t count = 2 + gsl_rng_uniform_int(random, MOST_LEVELS - 1);
        for (size_t i = 1; i < count; i++)
            numbers[i] =
                numbers[i - 1] + (0.01 + gsl_rng_uniform(random)) * numbers[trial % 2 ? i - 1 : 0];
        double length = 76 + 120 * gsl_rng_uniform(random);
        struct axis axis;
        lay_out(&axis, "system.mlp", numbers, count, length);
        const struct place_scale *scale = &axis.scale;
        assert_true(scale->tic_count >= 2);
        for (size_t tic = 1; tic < scale->tic_count; tic++) {
            double a = scale->tics[tic - 1], b = scale->tics[tic];
            double share = scale->is_log ? log(b / a) / log(scale->high / scale->low)
                                         : (b - a) / (scale->high - scale->low);
            assert_true(2 * share * length > label_width(scale->tic_labels[tic - 1].text) +
                                                 label_width(scale->tic_labels[tic].text));
            assert_string_not_equal(scale->tic_labels[tic - 1].text, scale->tic_labels[tic].text);
        }
        arena_free(&axis.arena);
    }
    gsl_rng_free(random);
}

static void a_value_axis_has_round_ends(void **state)
{
    (void)state;
    struct value_scale scale = value_scale_linear((struct extent){0, 27e6});
    assert_string_equal(scale.unit_name, "millions");
    assert_near(scale.high, 30, 0);
    assert_near(scale.step, 5, 0);
    assert_near(value_scale_linear(NO_EXTENT).high, 1, 0);
    assert_near(value_scale_log((struct extent){0.03, 40}).low, 0.01, 1e-15);
}

static void long_text_is_wrapped_or_keeps_its_ends(void **state)
{
    (void)state;
    assert_string_equal(label_wrap("one two  three", label_width("one two")).text,
                        "one two\nthree");
    assert_string_equal(label_shorten("0123456789", label_width("012…789") + 1).text, "012…789");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_spacing_of_values_chooses_the_scale),
        cmocka_unit_test(tic_labels_never_touch),
        cmocka_unit_test(a_value_axis_has_round_ends),
        cmocka_unit_test(long_text_is_wrapped_or_keeps_its_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
