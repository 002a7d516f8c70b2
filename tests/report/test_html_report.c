/* report.html, as text and in headless Chromium. */
#include "models/base/common.h"
#include "src/report/html/report.h"
#include "tests/support/program.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HOSTILE "</script><!--<script><img src=x> \"'&amp;\\{{data}}"

/* Speedups are a shuffle of 0.001, 0.002 and so on, but for one impossible point in place of 0. */
static struct table *made_up_results(size_t rows)
{
    static const char *const names[] = {"workload", "design", "cache.size", "cache.page_size",
                                        "status",   "mpki",   "speedup",    "bottleneck"};
    struct table *table = table_create(names, LENGTH(names));
    for (size_t row = 0; row < rows; row++) {
        struct cell cells[] = {text_cell(row < rows / 2 ? "plain" : HOSTILE),
                               EMPTY_CELL,
                               number_cell(1 << 30),
                               number_cell(1024 << row % 4),
                               text_cell(row ? "ok" : "impossible"),
                               number_cell((double)row),
                               number_cell(row ? (double)(row * 7919 % rows) / 1000 : NAN),
                               EMPTY_CELL};
        assert_true(table_add_row(table, cells));
    }
    return table;
}

static const char *save_report(size_t rows)
{
    static const char svg[] = "<?xml version='1.0'?>\n<svg\n width=\"90\" height=\"40\">"
                              "<title>Gnuplot</title><defs><circle id='dot' r='1'/></defs>"
                              "<use xlink:href='#dot'/><text>a id='b'</text></svg>\n";
    struct table *table = made_up_results(rows);
    struct html_report report = {
        .name = HOSTILE,
        .study_text = HOSTILE,
        .findings = &(struct finding){.label = "Best", .text = HOSTILE},
        .figures = (struct html_figure[]){{"a", "", svg}, {"b", "", NULL}, {HOSTILE, HOSTILE, svg}},
        .tables = &(struct html_table){"results.csv", table},
        .finding_count = 1,
        .figure_count = 3,
        .table_count = 1};
    struct error err;
    assert_true(html_report_save(&report, "report.html", &err));
    table_destroy(table);
    return read_text("report.html");
}

static void test_a_long_table_keeps_its_best_rows_and_says_so(void **state)
{
    (void)state;
    const char *page = save_report(30000);
    assert_contains(page, "cut to 20000 of its 30000 rows");
    assert_contains(page, "[\"plain\",[9999],");
    assert_contains(page, ",29.999,");
    assert_null(strstr(page, ",0.001,"));
    assert_contains(page, "content=\"default-src 'none';");
    assert_null(strstr(page, "<img"));
}

/* Skips the test where there is no browser. */
static const char *dump_page(void)
{
    static const char *const browsers[] = {"chromium", "chromium-browser", "google-chrome"};
    for (size_t i = 0; i < LENGTH(browsers); i++) {
        struct outcome outcome = program_run((struct launch){
            .program = browsers[i],
            .arguments =
                ARGUMENTS("--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                          "--disable-background-networking", "--disable-component-update",
                          "--disable-sync", "--user-data-dir=profile", "--dump-dom", "report.html",
                          geteuid() == 0 ? "--no-sandbox" : NULL)});
        if (outcome.status == NOT_STARTED)
            continue;
        assert_status(outcome, 0);
        return outcome.out;
    }
    print_message("SKIPPED: no chromium on PATH\n");
    skip();
    return "";
}

static void test_ten_thousand_rows_sort_and_filter_in_a_browser(void **state)
{
    (void)state;
    static const char *const expected[] = {
        "headings: workload,cache.page_size,speedup,status;",
        "count: 10,000 rows;",
        "windowed: true;",
        "size: 1 KiB;",
        "falling: 9.999,9.998;",
        "last: 0.001000,;",
        "last in view: true;",
        "rising: 0.001000,0.002000;",
        "speedup gt1.5: 8,499 of 10,000 rows;",
        "speedup gt=1 lt2: 1,000 of",
        "speedup 0.001..0.01: 10 of",
        "speedup !gt1.5: 1,501 of",
        "speedup gtfast: invalid;",
        "page_size 4KiB: 2,500 of",
        "page_size lt=2k: 5,000 of",
        "page_size 1 KiB, 8192: 5,000 of",
        "workload =plain: 5,000 of",
        "search: 5,000 of",
        "name: %3C%2Fscript%3E%3C!--%3Cscript%3E%3Cimg%20src%3Dx%3E%20%22'%26amp%3B%5C%7B%7Bdata",
        "text everywhere: true;",
        "injected: 0;",
        "chosen: mpki;",
        "printed: The first 100 of 5,000 of",
        "repeated ids: 0;",
        "own symbols: true,true;",
        "label: a id='b';",
        "outside: 0;",
    };
    save_report(10000);
    FILE *page = fopen("report.html", "a");
    assert_non_null(page);
    fprintf(page, "<script>%s</script>", read_text(SOURCE_DIR "/tests/report/drive_report.js"));
    assert_int_equal(fclose(page), 0);
    const char *seen = dump_page();
    for (size_t i = 0; i < LENGTH(expected); i++)
        assert_contains(seen, expected[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_a_long_table_keeps_its_best_rows_and_says_so),
        scratch_test(test_ten_thousand_rows_sort_and_filter_in_a_browser),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
