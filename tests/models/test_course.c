#include "models/analytic/course.h"
#include "models/base/random.h"
#include "tests/support/testing.h"

#include <math.h>

#define DECAY_REQUESTS 1e6

/* The miss rate falls from 1 to 0.2, exponentially. */
static double misses_by(double requests)
{
    return 0.2 * requests - 0.8 * DECAY_REQUESTS * expm1(-requests / DECAY_REQUESTS);
}

static struct course decaying_course(void)
{
    struct course course = {.knot_count = 64};
    for (size_t knot = 1; knot < course.knot_count; knot++) {
        double requests = course.requests[knot] = 1e3 * pow(1.25, (double)knot);
        course.since_start[knot].of[COUNT_READS] = requests;
        course.since_start[knot].of[COUNT_READ_MISSES] = misses_by(requests);
    }
    return course;
}

static void test_follows_a_smooth_curve_between_and_beyond_its_knots(void **state)
{
    (void)state;
    struct course course = decaying_course();
    for (int step = 0; step < 200; step++) {
        double from = 2e3 * pow(1.08, step), length = from / 20;
        struct counts counts = course_between(&course, from, from + length);
        assert_near(counts.of[COUNT_READS] / length, 1, 1e-9);
        assert_near(counts.of[COUNT_READ_MISSES] / length,
                    (misses_by(from + length) - misses_by(from)) / length, 0.003);
    }
}

static void test_passes_through_its_knots_and_never_falls(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 50; seed++) {
        struct course course = {.knot_count = 2 + seed % 20};
        for (size_t knot = 1; knot < course.knot_count; knot++) {
            struct random_bits bits = random_at(seed, 0, knot);
            double rise = fmax(0, pow(100, random_unit(bits.second)) - 3);
            course.requests[knot] = course.requests[knot - 1] + pow(100, random_unit(bits.first));
            course.since_start[knot].of[COUNT_FILLS] =
                course.since_start[knot - 1].of[COUNT_FILLS] + rise;
        }
        for (size_t knot = 0; knot < course.knot_count; knot++)
            assert_near(course_at(&course, course.requests[knot]).of[COUNT_FILLS],
                        course.since_start[knot].of[COUNT_FILLS], 1e-9);
        double before = 0, end = course.requests[course.knot_count - 1];
        for (int step = 0; step <= 1100; step++) {
            double fills = course_at(&course, end * step / 1000).of[COUNT_FILLS];
            assert_true(fills >= before - 1e-9);
            before = fills;
        }
    }
}

static void test_settles_where_the_curve_does(void **state)
{
    (void)state;
    struct course course = decaying_course();
    assert_near(course_settling_requests(&course, 1e9, 0.01) / DECAY_REQUESTS, log(80), 0.15);
    assert_near(course_settling_requests(&course, 1e9, 0.1) / DECAY_REQUESTS, log(8), 0.05);
    assert_near(course_settling_requests(&course, 1e9, 0.9), 0, 0);
    assert_true(course_settling_requests(&course, 1e6, 1e-6) <= 1e6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_follows_a_smooth_curve_between_and_beyond_its_knots),
        cmocka_unit_test(test_passes_through_its_knots_and_never_falls),
        cmocka_unit_test(test_settles_where_the_curve_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
