#include "src/formats/csv_records.h"
#include "tests/observed/samples.h"

#include <zlib.h>

#define CSV SAMPLE("results/table-csv")
#define YAML SAMPLE("results/table-yaml")

static void check_two_runs(const struct observed_run *run)
{
    assert_int_equal(observed.run_count, 2);
    assert_contains(run->name, "small, slow");
    assert_true(run->has_design && !run->has_system && run->remark_count == 0);
    assert_true(run[0].design.size_bytes == 8 * MIB && run[1].design.size_bytes == 16 * MIB);
    assert_near(run[0].seconds, 2e-3, 1e-15);
    assert_near(run[1].cycles, 3e6, 1e-6);
    assert_true(run->cache.counts.of[COUNT_READS] == 10000 && run[1].instructions == 5e6);
    assert_true(run->memory[OFF_PACKAGE].total.read_latency_ns == 52500);
    assert_false(is_known(run->cache.counts.of[COUNT_WRITES]));
    assert_false(is_known(run[1].memory[OFF_PACKAGE].total.bytes));
}

static void test_csv_and_yaml_agree(void **state)
{
    (void)state;
    check_two_runs(read_texts(CSV, NULL));
    check_two_runs(read_texts(YAML, NULL));
    check_two_runs(read_texts(replaced(CSV, "format", "\xef\xbb\xbf# note\r\n\r\nFormat"), NULL));
    assert_true(read_texts("cycles;ipc\r\n;\r\n100;1.5\r\n", NULL)->ipc == 1.5);
    assert_true(read_texts("{\"cycles\": 100, \"ipc\": null}", NULL)->cycles == 100);
}

static void test_compressed_table(void **state)
{
    (void)state;
    struct error err;
    gzFile file = gzopen("packed", "wb");
    assert_true(gzputs(file, CSV) > 0 && gzclose(file) == Z_OK);
    assert_true(observed_read(&observed, "packed", NULL, &err));
    check_two_runs(observed.runs);
}

static void test_faulty_tables(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"cycles,ipc\n100\n", "stats:2: the row has 1 cells"},
        {"cycles,ipc\n1,000,2\n", "stats:2: the row has 3 cells"},
        {"cycles;ipc\n100;1,5\n", "stats:2:"},
        {"cycles,ipc\n-1,2\n", "expected 0"},
        {"cycles,name\n1,\"open\n", "quote is not closed"},
        {"cycles,cycles\n1,2\n", "two columns"},
        {"cycles,ipc\n", "no run"},
        {"cycles,status\n,too small\n", "status"},
        {"format_version,cycles\n2,5\n", "reads version 1"},
        {"some words\nand more\n", "not a zsim.out"},
        {"cache.ways: 4\n", "no figure"},
        {"cycles: [1, 2]\n", "one value"},
        {"cycles: 1\ncache.ways: 2\ncache: {ways: 4}\n", "stats:3:"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_contains(refusal(cases[i][0], NULL), cases[i][1]);
    assert_contains(
        remarks(read_texts(replaced(CSV, "read_hits", "read_hit"), NULL), REMARK_MISSPELT),
        "did you mean 'read_hits'?");
    assert_contains(remarks(read_texts("cycles\n1.234\n", NULL), REMARK_DOUBT), "thousands");
    const char *own = "run.engine,in_hit_bytes,counter_accesses\nanalytic,0,-0.14\n";
    assert_true(read_texts(own, NULL)->cache.counts.of[COUNT_COUNTER_ACCESSES] == -0.14);
}

static void test_records_undo_quotes_and_guards(void **state)
{
    (void)state;
    static const char *const texts[] = {"=1+1", "'a", "say \"b\",\nthen c", "-"};
    struct line_reader lines;
    struct csv_records records = {.lines = &lines};
    struct error err;
    write_text("a.csv", "a,b,c,d\n'=1+1,''a,\"say \"\"b\"\",\nthen c\",-\n");
    assert_true(line_reader_open(&lines, "a.csv", &err));
    assert_true(csv_records_next(&records, &err));
    assert_true(csv_records_next(&records, &err));
    for (size_t i = 0; i < LENGTH(texts); i++)
        assert_string_equal(records.cells[i], texts[i]);
    assert_true(csv_records_next(&records, &err) && records.cell_count == 0);
    csv_records_release(&records);
    line_reader_close(&lines);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        observed_test(test_csv_and_yaml_agree),
        observed_test(test_compressed_table),
        observed_test(test_faulty_tables),
        observed_test(test_records_undo_quotes_and_guards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
