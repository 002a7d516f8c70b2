/* Runs the fuzz targets on each seed: whole, cut short, and with a byte changed. */
#include "src/workload/draws.h"
#include "tests/fuzz/observed_targets.h"
#include "tests/fuzz/study_targets.h"
#include "tests/support/program.h"

#include <glob.h>

enum { CHANGES = 12 };

static void replay(const char *pattern, bool (*target)(const uint8_t *bytes, size_t count))
{
    glob_t paths;
    assert_int_equal(glob(pattern, 0, NULL, &paths), 0);
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        uint8_t *bytes = (uint8_t *)strdup(read_text(paths.gl_pathv[i]));
        size_t count = strlen((char *)bytes);
        assert_true(target(bytes, count));
        for (uint64_t change = 0; change < CHANGES; change++) {
            uint64_t draw = draw_at(i, change);
            target(bytes, draw % count);
            bytes[draw % count] ^= (uint8_t)(draw >> 56);
            target(bytes, count);
            bytes[draw % count] ^= (uint8_t)(draw >> 56);
        }
        free(bytes);
    }
    globfree(&paths);
}

static void test_seeds(void **state)
{
    (void)state;
    replay(SOURCE_DIR "/tests/fuzz/seeds/trace/*", fuzz_trace);
    replay(SOURCE_DIR "/tests/fuzz/seeds/graph/*", fuzz_graph);
    replay(SOURCE_DIR "/tests/fuzz/seeds/results/*", fuzz_results);
    replay(SOURCE_DIR "/tests/fuzz/seeds/zsim-config/*", fuzz_zsim_config);
    replay(SOURCE_DIR "/tests/fuzz/seeds/gem5-config/*", fuzz_gem5_config);
    replay(SOURCE_DIR "/tests/fuzz/seeds/study/*", fuzz_study);
    replay(SOURCE_DIR "/tests/fuzz/seeds/profile/*", fuzz_profile);
    replay(SOURCE_DIR "/tests/fuzz/seeds/device/*", fuzz_device);
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(test_seeds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
