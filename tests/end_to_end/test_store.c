/* Resuming and merging, with real kills and real failures to write. */
#include "src/store/shard_file.h"
#include "tests/support/program.h"
#include "tests/support/sweeps.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define SMALL "cache.size: 1MiB\nrun.warmup: 2000\nrun.requests: 4000\n"
#define ZIPF SMALL "workload.footprint: 4MiB\n"
/* Both engines, replicates that grow, points that share a simulation and impossible ones. */
#define MIXED                                                                                      \
    ZIPF "run.engine: [simulate, analytic]\ncache.page_size: [4KiB, 8KiB, 2MiB]\n"                 \
         "system.cores: [4, 16]\nrun.precision: 0.00001\nrun.max_replicates: 12\n"
#define TABLES(...) RUN(__VA_ARGS__, "--no-figures")
#define FIRST_FILE "/store/1.points"

static void assert_says(struct outcome outcome, int status, const char *part)
{
    assert_status(outcome, status);
    assert_contains(status ? outcome.err : outcome.out, part);
}

static void assert_reuses_nothing(struct outcome outcome)
{
    assert_status(outcome, 0);
    assert_null(strstr(outcome.out, "Reused"));
}

static void assert_same_file(const char *first, const char *second, const char *name)
{
    char a[256], b[256];
    snprintf(a, sizeof a, "%s/%s", first, name);
    snprintf(b, sizeof b, "%s/%s", second, name);
    if (strcmp(read_text(a), read_text(b)) != 0)
        fail_msg("%s and %s differ", a, b);
}

static void assert_same_tables(const char *first, const char *second)
{
    static const char *const names[] = {"results.csv", "replicates.csv", "timeline.csv",
                                        "study.yaml"};
    for (size_t i = 0; i < LENGTH(names); i++)
        assert_same_file(first, second, names[i]);
}

static off_t bytes_of(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : 0;
}

static void write_trace(const char *path, unsigned stride)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    for (unsigned i = 0; i < 7000; i++)
        fprintf(file, "0x%x R\n", i * stride % 1000 * 4096);
    assert_int_equal(fclose(file), 0);
}

/* On a busy machine the run can end before the signal is sent; it is then started afresh. */
static struct outcome signal_in_mid_run(int signal_number)
{
    for (;; assert_int_equal(remove("out" FIRST_FILE), 0)) {
        pid_t process = program_start((struct launch){
            .arguments = ARGUMENTS("run", "s.yaml", "-o", "out", "-j", "1", "--no-figures")});
        while (bytes_of("out" FIRST_FILE) < 4000)
            usleep(200);
        kill(process, signal_number);
        struct outcome outcome = program_wait(process);
        if (outcome.status != 0)
            return outcome;
    }
}

static void test_a_killed_run_goes_on(void **state)
{
    (void)state;
    write_text("s.yaml", ZIPF "run.replicates: 1\nrun.seed: {from: 1, to: 40}\n");
    assert_reuses_nothing(TABLES("run", "s.yaml", "-o", "whole"));
    alarm(120);
    assert_says(signal_in_mid_run(SIGINT), 130, "give the same command again");
    assert_says(TABLES("run", "s.yaml", "-o", "out"), 0, "Reused ");
    assert_same_tables("whole", "out");
    assert_int_equal(rename("out", "interrupted"), 0);
    assert_status(signal_in_mid_run(SIGKILL), -SIGKILL);
    alarm(0);
    assert_says(TABLES("run", "s.yaml", "-o", "out"), 0, "Reused ");
    assert_same_tables("whole", "out");
}

static void test_a_run_goes_on_after_failed_writes(void **state)
{
    (void)state;
    write_text("s.yaml", MIXED);
    assert_reuses_nothing(TABLES("run", "s.yaml", "-o", "whole"));
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &before), 0);
    /* The first ends among the analytic points, and the last in the round that grows. */
    const off_t limits[] = {1000, bytes_of("whole" FIRST_FILE) / 2,
                            bytes_of("whole" FIRST_FILE) / 3};
    for (size_t i = 0; i < LENGTH(limits); i++) {
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){(rlim_t)limits[i], before.rlim_max});
        pid_t process = program_start(
            (struct launch){.arguments = ARGUMENTS("run", "s.yaml", "-o", "out", "--no-figures")});
        setrlimit(RLIMIT_FSIZE, &before);
        assert_says(program_wait(process), 3, "File too large; what was stored is safe");
    }
    assert_says(TABLES("run", "s.yaml", "-o", "out"), 0, "Reused ");
    assert_same_tables("whole", "out");
    assert_says(RUN("run", "s.yaml", "-o", "out", "--dry-run"), 0, "8 points\nSimulations:  0\n");
    assert_says(TABLES("run", "s.yaml", "-o", "out"), 0, "Reused 8 of 12 points");
    assert_same_tables("whole", "out");
    assert_false(file_exists("out/store/5.points"));
}

static unsigned found_replicates(struct digest key)
{
    struct error err;
    struct store *store = store_open("out", &err);
    assert_non_null(store);
    unsigned found = 0;
    for (uint32_t i = 0; i < 3; i++)
        found |= (store_find(store, (struct record_name){key, i}, true).bytes ? 1U : 0) << i;
    store_close(store);
    return found;
}

static void test_damage_at_any_byte_costs_one_record(void **state)
{
    (void)state;
    write_text("s.yaml", ZIPF);
    assert_status(TABLES("run", "s.yaml", "-o", "out", "-j", "1"), 0);
    size_t size = (size_t)bytes_of("out" FIRST_FILE);
    const uint8_t *bytes = (const uint8_t *)read_text("out" FIRST_FILE);
    const uint8_t *first = bytes + strlen("banshee-dse points 1\n");
    const uint8_t *second = first + record_bytes(first), *last = second + record_bytes(second);
    struct digest key = record_name(first).key;
    assert_int_equal(found_replicates(key), 7);
    int file = open("out" FIRST_FILE, O_WRONLY);
    for (const uint8_t *at = second; at < last; at++) {
        assert_int_equal(pwrite(file, &(uint8_t){*at ^ 0x10}, 1, at - bytes), 1);
        assert_int_equal(found_replicates(key), 7 ^ 1U << record_name(second).replicate);
        assert_int_equal(pwrite(file, at, 1, at - bytes), 1);
    }
    for (const uint8_t *end = bytes + size - 1; end >= last; end--) {
        assert_int_equal(ftruncate(file, end - bytes), 0);
        assert_int_equal(found_replicates(key), 7 ^ 1U << record_name(last).replicate);
    }
    assert_int_equal(pwrite(file, "9", 1, first - bytes - 2), 1); /* A later format. */
    assert_int_equal(found_replicates(key), 0);
    close(file);
}

static void test_a_wider_study_reuses_the_points(void **state)
{
    (void)state;
    write_text("s.yaml", ZIPF "run.engine: [simulate, analytic]\ncache.page_size: 8KiB\n");
    assert_reuses_nothing(TABLES("run", "s.yaml", "-o", "out"));
#define WIDER                                                                                      \
    "run", "s.yaml", "cache.page_size=[4KiB,8KiB]", "system.cores=[4,16]", "run.replicates=4"
    assert_says(TABLES(WIDER, "-o", "out"), 0,
                "Reused 1 of 8 points from earlier runs, and some replicates of 1 more.");
    assert_reuses_nothing(TABLES(WIDER, "-o", "whole"));
    assert_same_tables("whole", "out");
}

static void test_changed_inputs_and_pipes_are_not_reused(void **state)
{
    (void)state;
    write_text("s.yaml", SMALL "workload.path: t.trace\n");
    write_trace("t.trace", 1);
    assert_reuses_nothing(TABLES("run", "s.yaml", "-o", "out"));
    write_trace("t.trace", 3);
    assert_reuses_nothing(TABLES("run", "s.yaml", "-o", "out"));
    write_text("moved/t.trace", read_text("t.trace"));
    assert_says(TABLES("run", "s.yaml", "workload.path=moved/t.trace", "-o", "out"), 0, "Reused 1");
    for (int i = 0; i < 2; i++)
        assert_reuses_nothing(program_run((struct launch){
            ARGUMENTS("run", "s.yaml", "workload.path=-", "-o", "out", "--no-figures"),
            "t.trace"}));
}

static struct digest key_of(const char *words)
{
    struct error err;
    struct study *study = study_of(words);
    struct point_keys *keys = point_keys_create(study, &err);
    assert_non_null(keys);
    struct digest key = *point_key(keys, 0);
    point_keys_destroy(keys);
    study_destroy(study);
    return key;
}

static void test_a_key_follows_what_each_kind_of_file_holds(void **state)
{
    (void)state;
    static const struct {
        const char *words, *before, *after;
    } cases[] = {
        {"workload.type=trace workload.core_files=f.*", "a", "b"},
        {"workload.programs=[{type:\ttrace,path:\tf.yaml},{type:\tzipf}]", "a", "b"},
        {"preset=./f.yaml", "system.cores: 4\n", "system.cores: 8\n"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        write_text("f.yaml", cases[i].before);
        struct digest before = key_of(cases[i].words);
        assert_true(digests_equal(before, key_of(cases[i].words)));
        write_text("f.yaml", cases[i].after);
        assert_false(digests_equal(before, key_of(cases[i].words)));
    }
}

static void test_a_key_follows_a_device_s_numbers(void **state)
{
    (void)state;
    const char *words = "off_package.device=./d.yaml";
    write_text("d.yaml", read_text(SOURCE_DIR "/models/presets/devices/ddr4_2400.yaml"));
    struct digest before = key_of(words);
    assert_true(digests_equal(before, key_of("off_package.device=ddr4_2400")));
    char *text = strdup(read_text("d.yaml"));
    assert_non_null(text);
    strstr(text, "\ntras: ")[strlen("\ntras: ") + 1] ^= 1; /* Its second digit. */
    write_text("d.yaml", text);
    free(text);
    assert_false(digests_equal(before, key_of(words)));
}

static void test_a_trace_that_changes_in_mid_run_is_noticed(void **state)
{
    (void)state;
    struct error err;
    write_trace("t.trace", 1);
    struct study *study = study_of("workload.path=t.trace");
    struct point_keys *keys = point_keys_create(study, &err);
    assert_true(point_keys_check_files(keys, 0, &err));
    write_text("t.trace", "0x40 R\n");
    assert_false(point_keys_check_files(keys, 0, &err));
    point_keys_destroy(keys);
    study_destroy(study);
}

static void test_a_second_run_on_a_folder_is_refused(void **state)
{
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    write_text("held.yaml", "workload.path: pipe\n");
    write_text("s.yaml", ZIPF);
    pid_t holder =
        program_start((struct launch){.arguments = ARGUMENTS("run", "held.yaml", "-o", "out")});
    alarm(60);
    int writer = open("pipe", O_WRONLY); /* Returns once the sweep has opened its trace. */
    alarm(0);
    struct outcome second = TABLES("run", "s.yaml", "-o", "out");
    kill(holder, SIGKILL);
    program_wait(holder);
    close(writer);
    assert_says(second, 3, "another run is writing in out");
    assert_status(TABLES("run", "s.yaml", "-o", "out"), 0);
}

static void test_merged_shards_are_a_plain_run(void **state)
{
    (void)state;
    write_trace("t.trace", 7);
    write_text("s.yaml", MIXED "workloads: [{type: zipf}, {path: t.trace}]\n");
    assert_status(TABLES("run", "s.yaml", "-o", "whole"), 0);
    assert_status(RUN("run", "s.yaml", "--shard", "0/3"), 0);
    assert_status(RUN("run", "s.yaml", "--shard", "1/3", "-o", "parts/shards/1"), 0);
    assert_status(RUN("run", "s.yaml", "--shard", "2/3", "-o", "parts/shards/2"), 0);
    assert_int_equal(rename("t.trace", "away"), 0);
    assert_says(TABLES("merge", "parts", "results/s-shard-0-of-3", "-o", "out"), 0, "Merged 24");
    assert_same_tables("whole", "out");
    assert_int_equal(rename("away", "t.trace"), 0);
    assert_says(TABLES("run", "s.yaml", "-o", "out"), 0, "Reused 16 of 24");
    assert_says(RUN("run", "s.yaml", "--shard", "0/1", "-o", "out/shards/0"), 0, "Reused 16 of 24");
    assert_int_equal(mkdir("again", 0777) || rename("out/shards", "again/shards"), 0);
    assert_status(TABLES("merge", "again", "-o", "again"), 0);
    assert_same_tables("whole", "again");
}

static void test_merge_names_the_shards_at_fault(void **state)
{
    (void)state;
    write_text("s.yaml", ZIPF "run.seed: {from: 1, to: 6}\n");
    assert_status(RUN("run", "s.yaml", "--shard", "0/6", "-o", "a"), 0);
    assert_status(RUN("run", "s.yaml", "--shard", "4/6", "-o", "b"), 0);
    assert_status(RUN("run", "s.yaml", "cache.ways=2", "--shard", "1/6", "-o", "c"), 0);
    assert_status(RUN("run", "s.yaml", "--shard", "99/100", "-o", "empty"), 0);
    assert_int_equal(truncate("b" FIRST_FILE, bytes_of("b" FIRST_FILE) - 1), 0);
    assert_says(
        RUN("merge", "c", "a", "b", "a", "empty", "none", "-o", "out"), 2,
        "\n  missing: 1 to 3, 5\n  incomplete: 4 (b)\n  repeated: 0 (a and a)\n  foreign: c "
        "(of another study), empty (from another number of shards), none (no such folder)");
    assert_false(file_exists("out"));
    assert_says(RUN("run", "s.yaml", "--shard", "1/6", "-o", "a"), 2, "it holds shard 0/6");
    assert_says(RUN("run", "s.yaml", "--shard", "6/6"), 2, "from 0 to N - 1");

    struct error err;
    struct study *study = study_load("s.yaml", NULL, 0, &err);
    struct point_keys *keys = point_keys_create(study, &err);
    assert_true(shard_is_complete("a", keys, 0, 6) && shard_is_complete("empty", keys, 99, 100));
    assert_false(shard_is_complete("b", keys, 4, 6) || shard_is_complete("c", keys, 1, 6));
    point_keys_destroy(keys);
    study_destroy(study);
}

/* The last bits differ between mathematics libraries, so five digits count. */
static uint64_t fingerprint(uint64_t hash, const struct replicate_result *result)
{
    for (int i = 0; i < METRICS + CHOICES; i++) {
        double value = i < METRICS ? result->metrics.of[i] : result->choices[i - METRICS];
        char text[32];
        snprintf(text, sizeof text, "%.4e", fabs(value) > 1e-9 ? value * (1 + 1e-7) : 0);
        hash = XXH3_64bits_withSeed(text, strlen(text), hash + result->warnings);
    }
    return hash;
}

static void test_changed_results_have_a_new_model_version(void **state)
{
    (void)state;
    /* One for each model version. Add to them; never change one. */
    static const uint64_t fingerprints[] = {[1] = 0xaa5a4602c1cbc4ab};
    static const char *const workloads[] = {
        "workload.footprint=4MiB run.engine=[simulate,analytic]",
        "workload.type=stream workload.footprint=6MiB run.set_sampling=2",
        "workload.type=graph workload.scale=10 workload.llc=none",
    };
    uint64_t hash = 0;
    for (size_t i = 0; i < LENGTH(workloads); i++) {
        char words[512];
        snprintf(words, sizeof words,
                 "%s cache.scheme=[banshee,alloy,unison,tdc,hma,nocache] cache.size=1MiB "
                 "run.warmup=20000 run.requests=20000 run.replicates=1",
                 workloads[i]);
        struct swept swept = sweep(words);
        for (size_t point = 0; point < swept.results->point_count; point++)
            if (!swept.results->points[point].impossible)
                hash = fingerprint(hash, swept.results->points[point].replicates);
        swept_release(&swept);
    }
    if (MODEL_VERSION != LENGTH(fingerprints) - 1 || hash != fingerprints[LENGTH(fingerprints) - 1])
        fail_msg("results have changed: raise MODEL_VERSION, and add 0x%016llx as its fingerprint",
                 (unsigned long long)hash);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_a_killed_run_goes_on),
        scratch_test(test_a_run_goes_on_after_failed_writes),
        scratch_test(test_damage_at_any_byte_costs_one_record),
        scratch_test(test_a_wider_study_reuses_the_points),
        scratch_test(test_changed_inputs_and_pipes_are_not_reused),
        scratch_test(test_a_key_follows_what_each_kind_of_file_holds),
        scratch_test(test_a_key_follows_a_device_s_numbers),
        scratch_test(test_a_trace_that_changes_in_mid_run_is_noticed),
        scratch_test(test_a_second_run_on_a_folder_is_refused),
        scratch_test(test_merged_shards_are_a_plain_run),
        scratch_test(test_merge_names_the_shards_at_fault),
        scratch_test(test_changed_results_have_a_new_model_version),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
