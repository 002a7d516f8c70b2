/* With mocks of Slurm's programs, and nothing else on PATH. tests/slurm/run has the real ones. */
#include "src/cluster/resources.h"
#include "src/cluster/slurm.h"
#include "tests/support/program.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define SUBMIT(...)                                                                                \
    program_run((struct launch){.arguments = ARGUMENTS("submit", "s.yaml", __VA_ARGS__),           \
                                .environment = "PATH=bin"})

/* Numbers its jobs from 101, and notes each call's arguments on a line. */
#define SBATCH                                                                                     \
    "read id <id; id=$((id + 1)); echo $id >id\n"                                                  \
    "printf '<%s>' \"$@\" >>calls; echo >>calls; echo \"$id;cluster\"\n"

static void stand_in(const char *path, const char *body)
{
    char text[512];
    snprintf(text, sizeof text, "#!/bin/sh\n%s\n", body);
    write_text(path, text);
    assert_int_equal(chmod(path, 0755), 0);
}

static void set_up(void)
{
    write_text("s.yaml", "name: $(touch hit) `x`\n"
                         "workloads: [{footprint: 4MiB, alpha: [0.6, 0.7, 0.8]}]\n"
                         "cache: {size: 1MiB}\n"
                         "run: {warmup: 10k, requests: 10k, replicates: 2}\n");
    write_text("id", "100\n");
    write_text("calls", "");
    stand_in("bin/sbatch", SBATCH);
    stand_in("bin/squeue", "");
    stand_in("bin/scancel", "echo scancel \"$@\" >>calls");
}

/* Since it was last asked. */
static const char *calls(void)
{
    const char *text = read_text("calls");
    write_text("calls", "");
    return text;
}

/* The lines are squeue's, with $tag for the start of the jobs' names. */
static void queue_holds(const char *lines)
{
    char body[400];
    snprintf(body, sizeof body, "tag=%.16s; echo \"%s\"",
             strstr(read_text("out/slurm/submission.yaml"), "banshee-"), lines);
    stand_in("bin/squeue", body);
}

static struct outcome run_job(const char *folder, const char *script, const char *first, int task)
{
    char path[256], variable[64];
    snprintf(path, sizeof path, "%s/slurm/%s.sh", folder, script);
    snprintf(variable, sizeof variable, "SLURM_ARRAY_TASK_ID=%d", task);
    return program_run((struct launch){
        .program = "/bin/sh", .arguments = ARGUMENTS(path, first), .environment = variable});
}

static void test_the_jobs_give_a_plain_run_s_table_whatever_the_names(void **state)
{
    (void)state;
#define ODD "it's %j `touch hit` $(touch hit) \"a\"\n#SBATCH --hold"
    set_up();
    stand_in("bin/scontrol", "echo 'MaxArraySize            = 2'");
    assert_status(SUBMIT("-o", ODD, "--shards", "3", "--no-figures", "-p", "a b", "-A", "$x'", "-t",
                         "1:00:00", "--", "--comment=`a`\n\"b\""),
                  0);
    const char *sent = calls();
    assert_contains(sent, "<--array=0-1><--partition=a b><--account=$x'><--time=1:00:00>"
                          "<--comment=`a`\n\"b\">");
    assert_contains(sent, "/slurm/logs/shard-2+%a.log><--array=0>");
    assert_contains(sent, "/it's %%j `");
    assert_contains(sent, "/" ODD "/slurm/shard.sh><2>\n");
    assert_contains(sent, "<--dependency=afterany:101:102><--partition=a b>");
    assert_status(RUN("run", "s.yaml", "-o", "plain", "--no-figures"), 0);
    write_text("s.yaml", "edited: meanwhile");
    assert_status(run_job(ODD, "shard", "0", 0), 0);
    assert_status(run_job(ODD, "shard", "0", 1), 0);
    assert_status(run_job(ODD, "shard", "2", 0), 0);
    assert_status(run_job(ODD, "merge", NULL, 0), 0);
    assert_string_equal(read_text(ODD "/results.csv"), read_text("plain/results.csv"));
    assert_false(file_exists("hit"));
}

static void test_again_it_submits_only_what_is_missing(void **state)
{
    (void)state;
    set_up();
    assert_status(SUBMIT("-o", "out", "--shards", "4"), 0);
    assert_contains(calls(), "<--array=0-3>");
    assert_status(run_job("out", "shard", "0", 1), 0);
    struct outcome early = run_job("out", "merge", NULL, 0);
    assert_int_not_equal(early.status, 0);
    assert_contains(early.err, "submit again");

    queue_holds("101 2 $tag-0\n102 N/A $tag-merge\n7 0 banshee-another-0");
    assert_contains(SUBMIT("-o", "out").out, "1 complete, 1 queued or running, 2 missing");
    const char *sent = calls();
    assert_contains(sent, "scancel --quiet 102\n");
    assert_contains(sent, "<--array=0,3>");
    assert_contains(sent, "<--dependency=afterany:101:103>");

    queue_holds("101 2 $tag-0\n103 0 $tag-0\n103 3 $tag-0\n104 N/A $tag-merge");
    assert_contains(SUBMIT("-o", "out").out, "Nothing to submit: the merge is job 104");
    assert_contains(SUBMIT("-o", "out", "--shards", "5").err, "another number of shards");
    assert_contains(SUBMIT("-o", "out", "cache.ways=2").err, "another study");
    stand_in("bin/squeue", "echo 'Unable to contact slurm controller' >&2; exit 1");
    assert_contains(SUBMIT("-o", "out").err, "Unable to contact");
    assert_string_equal(calls(), "");

    queue_holds("");
    for (int task = 0; task < 4; task++)
        if (task != 1)
            assert_status(run_job("out", "shard", "0", task), 0);
    assert_status(SUBMIT("-o", "out", "--no-figures"), 0);
    sent = calls();
    assert_contains(sent, "merge.sh>");
    assert_false(strstr(sent, "--array") || strstr(sent, "--dependency"));
    assert_status(run_job("out", "merge", NULL, 0), 0);
    assert_contains(SUBMIT("-o", "out").out, "Nothing to submit: the results are in out");
    assert_status(SUBMIT("-o", "out", "--shards", "4", "cache.ways=[2,4]"), 0);
    assert_contains(calls(), "<--array=0-3>");
}

static void test_a_dry_run_changes_nothing(void **state)
{
    (void)state;
    set_up();
    struct outcome dry = SUBMIT("--dry-run", "-j", "3", "--memory", "1GiB", "-A", "it's");
    assert_status(dry, 0);
    assert_contains(dry.out,
                    "#SBATCH --cpus-per-task=3\n#SBATCH --mem=1793M\n#SBATCH --time=0:11:00\n");
    assert_contains(dry.out, "-j 3 --memory 1024MiB");
    assert_contains(dry.out, " --array=0 '--account=it'\\''s' ");
    assert_null(strstr(SUBMIT("--dry-run", "--", "--mem-per-cpu=1G").out, "--mem="));
    assert_false(file_exists("results"));
    assert_string_equal(calls(), "");
}

static void test_failures_say_why(void **state)
{
    (void)state;
    set_up();
    assert_contains(SUBMIT("--", "--qos", "long").err, "--qos=long");
    assert_contains(SUBMIT("--", "--array=1").err, "sbatch's --array");
    assert_contains(SUBMIT("-o", "a\\b").err, "backslash");
    assert_contains(SUBMIT("-o", "bin").err, "not a result folder");
    assert_int_equal(remove("bin/sbatch"), 0);
    struct outcome absent = SUBMIT("-o", "out");
    assert_status(absent, 3);
    assert_contains(absent.err, "sbatch was not found");
    assert_false(file_exists("out") || file_exists("results"));

    stand_in("bin/sbatch", "echo 'invalid partition' >&2; exit 1");
    struct outcome refused = SUBMIT("-o", "out");
    assert_status(refused, 3);
    assert_contains(refused.err, "sbatch refused: invalid partition");
    stand_in("bin/sbatch", "echo welcome");
    assert_contains(SUBMIT("-o", "out").err, "no job id");
    write_text("out/slurm/submission.yaml", "format_version: 2\nshards: 1\ntag: a\n");
    assert_contains(SUBMIT("-o", "out").err, "later version");
}

static void test_index_lists(void **state)
{
    (void)state;
    struct arena arena = {0};
    const bool wanted[] = {false, true, true, true, false, true, false, true, true};
    assert_string_equal(slurm_index_list(&arena, wanted, 9), "1-3,5,7-8");
    assert_string_equal(slurm_index_list(&arena, wanted, 1), "");
    arena_free(&arena);
}

static void test_resources_follow_the_longest_and_largest_shard(void **state)
{
    (void)state;
    struct shard items[] = {
        {.seconds = 48000, .serial_seconds = 100, .pack_bytes = 1e8},
        {.seconds = 100, .serial_seconds = 100, .pack_bytes = 5e9, .all_bytes = 1e11}};
    struct shards shards = {.items = items, .count = 2, .most_growth = 1};
    assert_int_equal(resources_shard_count(&shards, 0), 10);
    assert_int_equal(resources_shard_count(&shards, 1), 80);
    struct resources each = resources_of_shards(&shards, 0, 0);
    assert_int_equal(each.threads, 8);
    assert_near(each.likely_seconds, 6000, 0);
    assert_true(each.allowed_seconds > 2 * each.likely_seconds);
    assert_true(each.budget_bytes >= 8 * 5e9 && each.memory_bytes > each.budget_bytes);
    items[1].all_bytes = 5e9;
    assert_true(resources_of_shards(&shards, 0, 0).budget_bytes < 2 * 5e9);
    items[0].serial_seconds = 24000;
    assert_int_equal(resources_of_shards(&shards, 0, 0).threads, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_the_jobs_give_a_plain_run_s_table_whatever_the_names),
        scratch_test(test_again_it_submits_only_what_is_missing),
        scratch_test(test_a_dry_run_changes_nothing),
        scratch_test(test_failures_say_why),
        cmocka_unit_test(test_index_lists),
        cmocka_unit_test(test_resources_follow_the_longest_and_largest_shard),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
