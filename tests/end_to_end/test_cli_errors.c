#include "tests/support/program.h"

#include "models/base/common.h"

static void assert_refused(struct outcome outcome, const char *message)
{
    assert_status(outcome, 2);
    assert_contains(outcome.err, message);
    assert_string_equal(outcome.out, "");
    assert_false(file_exists("results"));
}

static void test_a_bad_study_gets_its_line_cause_and_fix(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"cache:\n  sampling_coef: 1\n",
         "s.yaml:2: unknown key 'cache.sampling_coef'; did you mean 'cache.sampling_coeff'?"},
        {"cache:\n  sampling: 1\n", "did you mean 'cache.sampling_coeff'?"},
        {"cache:\nways: 4\n", "s.yaml:2: unknown key 'ways'; did you mean 'cache.ways'?"},
        {"cahce: {ways: 4}\n", "did you mean 'cache'?"},
        {"figure: []\n", "did you mean 'figures'?"},
        {"cache:\n  ways: 1\n  ways: 2\n", "s.yaml:3: ways is given twice, first on line 2"},
        {"cache: {ways: 1}\ncache.ways: 2\n", "s.yaml:2: cache.ways is given twice"},
        {"\ncache.size: 4 gigs\n", "s.yaml:2: cache.size is '4 gigs'; expected a size in B, KiB"},
        {"cache.ways:\n - 1\n - 0\n", "s.yaml:3: cache.ways is 0; expected 1 to 1024"},
        {"cache.page_size: 3KiB\n", "expected a power of two from 256B to 2MiB"},
        {"cache.threshold: -1\n", "cache.threshold is -1; expected 0 to"},
        {"cache.tag_buffer_entries: 1K\n", "1,000s or 1,024s"},
        {"cache.policy: mru\n", "expected fbr, lru or duel"},
        {"cache.ways:\n", "s.yaml:1: cache.ways has no value"},
        {"cache.ways: []\n", "an empty list"},
        {"cache.page_size: [4KiB, 4096]\n", "lists 4KiB twice"},
        {"cache:\n\tways: 1\n", "s.yaml:2: YAML allows no tab"},
        {"workload.alpha: 0,9\n", "write a decimal point"},
        {"workload: {alpha: 0,9}\n", "write a decimal point"},
        {"workload.alpha: [0,5, 1,2]\n", "s.yaml:1: workload.alpha lists 0,5, which may be one"},
        {"workload.alpha: [0,05]\n", "a decimal point for a decimal comma"},
        {"run.warmup: [10,000]\n", "no thousands separator"},
        {"cache.sampling_coeff: [0,5]\n", "if 0,5 has a decimal comma"},
        {"cache.sampling_coeff: [0,5; 0,1]\n", "if 0,5 has a decimal comma"},
        {"system.frequency: [2,5GHz, 3GHz]\n", "if 2,5 has a decimal comma"},
        {"workload.alpha: {uniform: [0,5, 0,9]}\n", "if 0,5 has a decimal comma"},
        {"workload.alpha: {choice: [1, 2], weights: [0,5, 1]}\n", "if 0,5 has a decimal comma"},
        {"cache:\n  ways:\u00a04\n", "no-break space"},
        {"cache: {ways:4}\n", "space after the colon"},
        {"cache.flush_at: {from: 0, to: 1}\n", "needs 'points' or 'step'"},
        {"cache.flush_at: {from: 0, to: 1, step: 0}\n", "expected more than 0"},
        {"cache.flush_at: {from: 0, to: 1, step: 1e-9}\n", "use a larger step"},
        {"cache.flush_at: {from: 0, to: 1, points: 3, scale: log}\n", "cannot reach 0"},
        {"cache.flush_at: {from: 0, to: 2, points: 3}\n", "is 2; expected 0 to 1"},
        {"cache.flush_at: {from: 0, points: 3}\n", "'to' of cache.flush_at is missing"},
        {"cache.ways: {from: 1, to: 1000}\nsystem.cores: {from: 1, to: 20000}\n",
         "s.yaml:2: with system.cores the study has more than 10000000 points"},
        {"workloads:\n- type: stream\n  alpha: 1\n- type: zipf\n",
         "s.yaml:3: workload.alpha applies to zipf, not to stream"},
        {"workload.programs: [{scale: 5}]\n", "applies to graph, not to zipf"},
        {"workload.programs: [&p {alpha: {from: 0, to: 1, points: 100}}, *p, *p, *p]\n",
         "combinations of its mixes"},
        {"workload.type: trace\n", "s.yaml:1: a trace workload needs workload.path"},
        {"workload.path: lost.trace\n", "lost.trace"},
        {"workload.copies: 2\n", "move it to a program of a mix"},
        {"workload: [{type: zipf}]\n", "did you mean 'workloads'?"},
        {"workloads:\n- name: a\n- name: a\n", "s.yaml:3: the name 'a' is used twice"},
        {"designs: [{workload.alpha: 1}]\n", "a design cannot set workload.alpha"},
        {"preset: papr\n", "did you mean 'paper'?"},
        {"preset: s.yaml\n", "a preset cannot set preset"},
        {"in_package.device: my.yaml\n", "there is no file"},
        {"figures:\n- {type: line, x: cache.wayz, y: speedup}\n", "s.yaml:2: "},
        {"format_version: 2\nnew_key: 1\n", "this program reads version 1"},
        {"", "s.yaml: the study is empty"},
        {"cache:\n\u00a0\u00a0ways: 1\n", "no-break space"},
        {"cache:\u00a0\n  ways: 1\n", "no-break space"},
        {"just words\n", "expected a map"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        write_text("s.yaml", cases[i][0]);
        assert_refused(RUN("run", "s.yaml"), cases[i][1]);
    }
}

static void test_a_bad_command_line_gets_a_fix(void **state)
{
    (void)state;
    assert_refused(RUN(NULL), "Usage:");
    assert_refused(RUN("evl"), "did you mean 'eval'?");
    assert_refused(RUN("s.yaml"), "did you mean 'run s.yaml'?");
    assert_refused(RUN("run"), "needs a study");
    assert_refused(RUN("run", "lost.yaml"), "lost.yaml: no such file");
    assert_refused(RUN("eval", "cache.ways=[1,", "2]"), "(in 'cache.ways=[1,')");
    assert_refused(RUN("eval", "cache.ways", "4"), "not KEY=VALUE");
    assert_refused(RUN("eval", "cache.ways=1", "cache.ways=2"), "given twice");
    assert_refused(RUN("eval", "workload.scale=10"), "command line: workload.scale applies to");
    assert_refused(RUN("eval", "--cache.ways=4"), "set as cache.ways=VALUE");
    assert_refused(RUN("eval", "--frmat", "csv"), "did you mean --format?");
    assert_refused(RUN("eval", "--format", "xml"), "expected table, csv or json");
    assert_refused(RUN("eval", "-j"), "-j needs a value");
    assert_refused(RUN("eval", "-j0"), "expected 1 to");
    assert_refused(RUN("eval", "--vector", "sse"), "portable, avx2 or avx512");
    assert_refused(RUN("list", "params"), "parameters");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_a_bad_study_gets_its_line_cause_and_fix),
        scratch_test(test_a_bad_command_line_gets_a_fix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
