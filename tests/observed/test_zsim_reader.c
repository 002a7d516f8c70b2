#include "src/observed/libconfig_file.h"
#include "src/study/study.h"
#include "tests/observed/samples.h"

#include <sys/stat.h>

#define FORK SAMPLE("results/zsim-fork")
#define STOCK SAMPLE("results/zsim-stock")
#define FORK_CONFIG SAMPLE("zsim-config/fork")
#define STOCK_CONFIG SAMPLE("zsim-config/stock")

static const struct observed_run *with_config(const char *old, const char *new)
{
    return read_texts(FORK, replaced(FORK_CONFIG, old, new));
}

static void test_fork_counts_and_design(void **state)
{
    (void)state;
    const struct observed_run *run = read_texts(FORK, FORK_CONFIG);
    assert_true(run->simulator == SIMULATOR_ZSIM_FORK && run->end == RUN_FINISHED);
    assert_int_equal(run->remark_count, 0);
    assert_true(run->cores == 2 && run->active_cores == 1 && run->instructions == 3e6);
    assert_true(run->llc_misses == 1000 && !is_known(run->llc_writebacks));
    const double *counts = run->cache.counts.of;
    assert_true(counts[COUNT_READS] == 1000 && counts[COUNT_WRITES] == 50);
    assert_true(counts[COUNT_TAG_PROBES] == 7 && !is_known(counts[COUNT_DIRTY_LINES]));
    const struct observed_channel *in = &run->memory[IN_PACKAGE].total;
    assert_true(in->reads == 947 && in->bytes == 103584);
    assert_true(run->memory[OFF_PACKAGE].total.read_bytes == 47360);
    assert_near(in->peak_gbps, 2 * 16 / 0.75, 1e-9);
    assert_near(in->least_latency_ns, 5 + 11 * 0.75, 1e-9);
    assert_true(run->has_design && run->has_system && run->design.rules == RULES_ZSIM);
    assert_true(run->design.size_bytes == 16 * MIB && run->design.ways == 2);
    assert_true(run->design.sampling_coeff == 0.25);
    assert_near(memory_peak_gbps(&run->system.memory[IN_PACKAGE]), in->peak_gbps, 1e-9);
}

static void test_time_is_neither_the_hosts_nor_contention(void **state)
{
    (void)state;
    assert_near(read_texts(FORK, FORK_CONFIG)->seconds, 1e-3, 1e-15);
    assert_false(is_known(read_texts(FORK, NULL)->seconds));
    const struct observed_run *run =
        read_texts(replaced(FORK, "phase: 200", "phase: 600"), FORK_CONFIG);
    assert_near(run->seconds, 3e-3, 1e-15);
    assert_contains(run->span, "phases");
    assert_true(run->phase_cycles == 10000);
    assert_false(
        is_known(read_texts(replaced(FORK, "phase:", "other:"), FORK_CONFIG)->phase_cycles));
}

static void test_stock_latency_sums_may_exceed_the_cycles(void **state)
{
    (void)state;
    const struct observed_run *run = read_texts(STOCK, STOCK_CONFIG);
    const struct observed_channel *off = &run->memory[OFF_PACKAGE].total;
    assert_true(run->simulator == SIMULATOR_ZSIM && !run->has_cache && !run->has_system);
    assert_true(off->model == MEMORY_MD1 && off->read_latency_cycles > run->cycles);
    assert_near(off->read_latency_ns / off->reads, 1500, 1e-9);
    assert_true(off->bytes == 1200 * 64 && off->clamped_updates == 180);
    assert_near(off->peak_gbps, 6.4, 1e-12);
    assert_near(off->least_latency_ns, 60, 1e-9);
    assert_true(run->llc_misses == 1000 && read_texts(STOCK, NULL)->llc_misses == 1000);
}

static void test_stock_ddr_is_half_as_fast_as_the_forks(void **state)
{
    (void)state;
    const char *start = "# zsim stats\n===\nroot: #\n mem: #\n  mem-0: #\n   rd: 5\n   rdhits: 1\n";
    const char *config = "sys = { mem = { type = \"DDR\"; }; };";
    const char *stock = arena_printf(&observed.arena, "%s===\n", start);
    assert_near(read_texts(stock, config)->memory[OFF_PACKAGE].total.peak_gbps, 10.667, 1e-3);
    const char *fork = replaced(stock, "rd: 5", "rd: 5\n   tot_rd: 320");
    assert_near(read_texts(fork, config)->memory[OFF_PACKAGE].total.peak_gbps, 21.333, 1e-3);
}

static void test_runs_that_did_not_finish(void **state)
{
    (void)state;
    const struct observed_run *run =
        read_texts("# zsim stats\n===\n", replaced(FORK_CONFIG, "sampleRate", "samplRate"));
    assert_true(run->end == RUN_NO_DUMP && !is_known(run->instructions));
    assert_contains(remarks(run, REMARK_MISSPELT), "samplRate");
    const char *periodic = replaced(FORK, "20000 #", "10000 #");
    assert_int_equal(read_texts(periodic, NULL)->end, RUN_UNFINISHED);
    assert_true(read_texts(replaced(FORK, "instrs: 3000000", "instrs: 0"), NULL)->instructions ==
                0);
    run = read_texts(arena_printf(&observed.arena, "%s%s", periodic, strstr(FORK, "root")), NULL);
    assert_true(run->dump_count == 2 && run[1].is_cumulative && run[1].end == RUN_FINISHED);
}

static void test_no_cut_passes_for_a_whole_dump(void **state)
{
    (void)state;
    const char *whole = STOCK;
    for (int length = (int)strlen("# zsim stats\n===\nr"); length < (int)strlen(whole) - 1;
         length += 3)
        assert_contains(refusal(arena_printf(&observed.arena, "%.*s", length, whole), NULL),
                        "cut short");
}

static void test_damaged_statistics(void **state)
{
    (void)state;
    static const char *const values[] = {"rd: -5", "rd: 1,100", "rd: 1.5",
                                         "rd: 99999999999999999999", "rd 110"};
    for (size_t i = 0; i < LENGTH(values); i++)
        assert_contains(refusal(replaced(FORK, "rd: 110", values[i]), NULL), "stats:50:");
    assert_contains(refusal(replaced(FORK, "  big-1", "     big-1"), NULL), "indentation");
    assert_contains(refusal(arena_printf(&observed.arena, "%s%s", FORK, FORK), NULL), "second run");
    assert_contains(refusal("", NULL), "empty");
    assert_contains(refusal("\x89HDF\r\n\x1a\n", NULL), "HDF5");
    assert_contains(refusal(FORK_CONFIG, NULL), "--config");
}

static void test_settings_that_did_nothing(void **state)
{
    (void)state;
    assert_contains(remarks(with_config("size = 16", "sise = 16"), REMARK_MISSPELT),
                    "14: zsim does not read sys.mem.mcdram.sise; did you mean 'size'?");
    assert_true(observed.runs->design.size_bytes == 128 * MIB);
    assert_contains(remarks(with_config("ext_dram", "num_ways = 8; ext_dram"), REMARK_MISSPELT),
                    "belongs in sys.mem.mcdram");
    assert_contains(remarks(with_config("HybridCache", "Tagless"), REMARK_NO_EFFECT),
                    "18: sys.mem.mcdram.sampleRate had no effect");
    const char *unused =
        remarks(read_texts(STOCK, replaced(STOCK_CONFIG, "controllers = 2;",
                                           "mapGranu = 64; ext_dram = { type = \"DDR\"; };")),
                REMARK_NO_EFFECT);
    assert_contains(unused, "5: sys.mem.mapGranu had no effect");
    assert_contains(unused, "5: sys.mem.ext_dram had no effect: sys.mem.type is \"MD1\"");
}

static void test_settings_that_mislead(void **state)
{
    (void)state;
    assert_contains(remarks(with_config("size = 16", "size = 4096"), REMARK_DOUBT), "acts as 0");
    assert_false(observed.runs->has_design);
    assert_true(with_config("size = 16", "size = 4100")->design.size_bytes == 4 * MIB);
    assert_contains(remarks(with_config("PerMC = 2", "PerMC = 4"), REMARK_MISMATCH),
                    "2 in-package");
    assert_false(with_config("PerMC = 2;", "PerMC = 2; closedPage = false;")->has_system);
    assert_near(with_config("ext_dram", "dram_timing_scale = 2.0; ext_dram")
                    ->memory[IN_PACKAGE]
                    .total.least_latency_ns,
                5 + 6 * 0.75, 1e-9);
    assert_contains(refusal(FORK, replaced(FORK_CONFIG, "= 16", "= \"16\"")), "config:14:");
    assert_contains(refusal(FORK, replaced(FORK_CONFIG, "= 16", "16")), "config:14: syntax error");
}

static void test_configuration_beside_the_file(void **state)
{
    (void)state;
    struct error err;
    write_text("run/zsim.out", FORK);
    write_text("run/a_zsim.out", FORK);
    write_text("run/out.cfg", FORK_CONFIG);
    write_text("run/a_out.cfg", replaced(FORK_CONFIG, "2000", "3000"));
    assert_true(observed_read(&observed, "run/zsim.out", NULL, &err));
    assert_true(observed_read(&observed, "run/a_zsim.out", NULL, &err));
    assert_true(observed.runs[0].frequency_hz == 2e9 && observed.runs[1].frequency_hz == 3e9);
}

static void test_includes_are_bounded(void **state)
{
    (void)state;
    write_text("parts/a.cfg", "@include \"b.cfg\"\n");
    write_text("parts/b.cfg", "size = 32;\n\nsampelRate = 0.5;\n");
    const struct observed_run *run = with_config("size = 16;", "@include \"parts/a.cfg\"");
    assert_true(run->design.size_bytes == 32 * MIB);
    assert_true(is_same(run->remarks->at.file, "parts/b.cfg") && run->remarks->at.line == 3);
    assert_int_equal(mkfifo("pipe", 0600), 0);
    assert_contains(refusal(FORK, "@include \"pipe\"\n"), "config:1: the included 'pipe'");
    assert_contains(refusal(FORK, "@include \"parts\"\n"), "regular file");
    assert_contains(refusal(FORK, "@include \"config\"\n"), "includes itself");
    assert_contains(refusal(FORK, "@include \"parts/b.cfg\" @include \"pipe\"\n"), "syntax error");
    assert_true(with_config("sim", "/*\n@include \"pipe\"\n*/ sim")->has_design);
    static char many[CONFIG_MAX_SETTINGS + 2];
    assert_contains(refusal(FORK, memset(many, '=', CONFIG_MAX_SETTINGS + 1)), "at most");
}

static void test_study_of_every_scheme_loads(void **state)
{
    (void)state;
    static const char *const schemes[] = {"HybridCache", "AlloyCache", "UnisonCache", "Tagless",
                                          "HMA",         "NoCache",    "CacheOnly"};
    static const char *const words[] = {"workload.type=trace", "workload.path=a #1.trace",
                                        "system.cores=[4, 8]"};
    const char *config = replaced(FORK_CONFIG, "size = 16;", "size = 16; footprint_size = 8;");
    write_text("a #1.trace", "0x40 R\n");
    for (size_t i = 0; i < LENGTH(schemes); i++) {
        struct observed_run run = *read_texts(FORK, replaced(config, schemes[0], schemes[i]));
        struct error err;
        run.name = "odd\ncache.ways: 7";
        const char *text = observed_study_text(&observed.arena, &run, words, LENGTH(words), &err);
        assert_non_null(text);
        write_text("elsewhere/study.yaml", text);
        struct study *study = study_load("elsewhere/study.yaml", NULL, 0, &err);
        assert_non_null(study);
        struct point point = study_point(study, 1);
        assert_true(point.cache.scheme == run.design.scheme && point.cache.ways == run.design.ways);
        assert_true(point.cache.size_bytes == run.design.size_bytes && point.system.cores == 8);
        assert_true(file_exists(point.workload.path));
        study_destroy(study);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        observed_test(test_fork_counts_and_design),
        observed_test(test_time_is_neither_the_hosts_nor_contention),
        observed_test(test_stock_latency_sums_may_exceed_the_cycles),
        observed_test(test_stock_ddr_is_half_as_fast_as_the_forks),
        observed_test(test_runs_that_did_not_finish),
        observed_test(test_no_cut_passes_for_a_whole_dump),
        observed_test(test_damaged_statistics),
        observed_test(test_settings_that_did_nothing),
        observed_test(test_settings_that_mislead),
        observed_test(test_configuration_beside_the_file),
        observed_test(test_includes_are_bounded),
        observed_test(test_study_of_every_scheme_loads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
