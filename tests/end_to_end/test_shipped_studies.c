/* Every shipped study is valid at full size, and when cut short runs and draws its figures. */
#include "src/base/embedded.h"
#include "tests/support/program.h"

#include <glob.h>
#include <stdio.h>
#include <string.h>

enum { COMMON_WORDS = 7, MAX_CUTS = 6, MAX_WORDS = 24 };

/* Fewer values and smaller tables for the costly studies. Each keeps the axes of its figures. */
static const struct {
    const char *study, *words[MAX_CUTS];
} cuts[] = {
    {"analytic-errors",
     {"cache.size=1MiB", "cache.page_size=2KiB", "cache.threshold=auto",
      "cache.sampling_coeff=[0.02,0.2]"}},
    {"beat-the-defaults",
     {"cache.size=1MiB", "cache.ways=4", "cache.page_size=4KiB", "cache.threshold=auto",
      "cache.adaptive_sampling=true"}},
    {"design-space", {"cache.size=16MiB", "cache.ways=[1,4]", "cache.threshold=[0,auto]"}},
    {"quickstart", {"cache.ways=[1,4]", "cache.threshold=[0,auto]", "cache.page_size=[1KiB,4KiB]"}},
    {"sensitivity", {"samples.count=8"}},
    {"paper", {"cache.size=1MiB"}},
    {"paper-balancing", {"cache.size=1MiB"}},
    {"paper-banshee", {"cache.size=1MiB"}},
    {"paper-memories", {"cache.size=1MiB"}},
};

static bool has_graphs(const char *text)
{
    return strstr(text, "type: graph") || strstr(text, "workloads: paper") ||
           strstr(text, "from: paper");
}

static void run_cut_short(const struct embedded_file *study, const char *path)
{
    const char *words[MAX_WORDS] = {
        "run", path, "-o", study->name, "run.warmup=0", "run.requests=5000", "run.replicates=1"};
    size_t count = COMMON_WORDS;
    /* Building a full-size graph takes seconds; these keys are errors where there is none. */
    if (has_graphs(study->text)) {
        words[count++] = "workload.scale=12";
        words[count++] = "system.llc=64KiB";
    }
    for (size_t i = 0; i < sizeof cuts / sizeof *cuts; i++)
        if (strcmp(cuts[i].study, study->name) == 0)
            memcpy(words + count, cuts[i].words, sizeof cuts[i].words);
    assert_status(program_run((struct launch){.arguments = words}), 0);
}

static void test_each_study_gives_a_table_and_figures(void **state)
{
    (void)state;
    size_t studies = 0;
    for (const struct embedded_file *study = embedded_studies; study->name; study++, studies++) {
        char path[4096];
        snprintf(path, sizeof path, SOURCE_DIR "/studies/%s.yaml", study->name);
        assert_status(RUN("run", path, "--dry-run"), 0);
        run_cut_short(study, path);
        snprintf(path, sizeof path, "%s/results.csv", study->name);
        assert_contains(read_text(path), ",ok,");
        snprintf(path, sizeof path, "%s/figures/*.png", study->name);
        glob_t figures;
        assert_int_equal(glob(path, 0, NULL, &figures), 0);
        globfree(&figures);
    }
    assert_true(studies >= 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(test_each_study_gives_a_table_and_figures)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
