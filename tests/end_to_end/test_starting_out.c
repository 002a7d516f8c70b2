/* The starter study, the man page and the completion. */
#include "src/study/schema.h"
#include "tests/support/program.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void test_the_starter_runs_and_so_does_its_figure(void **state)
{
    (void)state;
    assert_status(RUN("init"), 0);
    const char *study = read_text("my-study.yaml");
    assert_contains(study, param_find("cache.ways")->help);
    assert_string_equal(RUN("init", "-").out, study);
    assert_status(RUN("run", "my-study.yaml", "--no-figures", "run.warmup=0", "run.requests=10k"),
                  0);
    assert_contains(read_text("results/my-study/results.csv"), "cache.sampling_coeff");

    char *uncommented = strdup(study);
    assert_non_null(uncommented);
    for (char *line = strstr(uncommented, "\n# figures:"); line[1]; line = strchr(line + 1, '\n'))
        memmove(line + 1, line + 3, strlen(line + 3) + 1);
    write_text("figure.yaml", uncommented);
    free(uncommented);
    assert_status(RUN("run", "figure.yaml", "--dry-run"), 0);
}

static void test_init_replaces_nothing(void **state)
{
    (void)state;
    write_text("mine.yaml", "mine");
    assert_int_equal(symlink("absent.yaml", "link.yaml"), 0);
    static const char *const paths[] = {"mine.yaml", "link.yaml", ".", "no/folder.yaml", "a.b=1"};
    for (size_t i = 0; i < LENGTH(paths); i++)
        assert_status(RUN("init", paths[i]), 2);
    assert_string_equal(read_text("mine.yaml"), "mine");
    assert_false(file_exists("absent.yaml"));
}

static void test_the_man_page_has_every_key(void **state)
{
    (void)state;
    const char *page = RUN("list", "man").out;
    for (size_t i = 0; i < param_count; i++)
        assert_contains(page, param_specs[i].key);
    assert_contains(page, "\\fB\\-j\\fR, \\fB\\-\\-jobs \\fIN\\fR\n");
}

static void test_completion_in_bash(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"bre", "break-even"},
        {"help ev", "eval"},
        {"run quick", "quickstart"},
        {"run my", "my file.yaml"},
        {"run my\\ f", "my file.yaml"},
        {"run quickstart --no-f", "--no-figures"},
        {"run quickstart -o ", "folder"},
        {"run quickstart -j ", ""},
        {"run --no-figures quick", "quickstart"},
        {"eval cache.wa", "cache.ways="},
        {"eval cache.policy=", "fbr,lru,duel"},
        {"eval 'cache.policy=l", "cache.policy=lru"},
        {"eval cache.balance=t", "true"},
        {"eval cache.threshold=", "auto"},
        {"eval preset=xe", "xeon_max"},
        {"eval in_package.device=hbm3", "hbm3"},
        {"eval workload.path=m", "my file.yaml"},
        {"eval --format ", "table,csv,json"},
        {"eval --vector=avx5", "avx512"},
        {"generate --to dramsim", "dramsim3"},
        {"search --minimize miss_rate_", "miss_rate_gap"},
        {"dram optan", "optane"},
        {"plot fo", "folder"},
        {"list pa", "parameters"},
        {"list studies riv", "rivals"},
        {"nonsense ", ""},
        {"eval a]$(b)=", ""},
    };
    write_text("folder/completion", RUN("list", "completion").out);
    write_text("my file.yaml", "");
    /* bash-completion loads it from within a function. */
    static const char script[] = "load() { source folder/completion; }; load; "
                                 "COMP_WORDBREAKS=' =' COMP_LINE=\"banshee-dse $0\"; "
                                 "COMP_POINT=${#COMP_LINE}; COMP_LINE+=' later words'; "
                                 "_banshee_dse; IFS=,; printf %s \"${COMPREPLY[*]}\"";
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct outcome outcome = program_run(
            (struct launch){.program = "bash", .arguments = ARGUMENTS("-c", script, cases[i][0])});
        assert_string_equal(outcome.err, "");
        assert_string_equal(outcome.out, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_the_starter_runs_and_so_does_its_figure),
        scratch_test(test_init_replaces_nothing),
        scratch_test(test_the_man_page_has_every_key),
        scratch_test(test_completion_in_bash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
