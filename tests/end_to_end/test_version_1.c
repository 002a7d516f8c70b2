/* version-1/ is a result folder as the first release wrote it, without its figures. Never write it
 * again: users have folders like it. tests/workload/profiles has a profile of the same age. */
#include "models/base/common.h"
#include "src/formats/csv_records.h"
#include "tests/support/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define STORED SOURCE_DIR "/tests/end_to_end/version-1/"
#define FIGURE "old/figures/miss_rate-by-ways.svg"

enum { MAX_ROWS = 16 };

struct sheet {
    const char **rows[MAX_ROWS]; /* The heading first. */
    size_t row_count, column_count;
};

static struct sheet read_sheet(struct arena *arena, const char *path)
{
    struct sheet sheet = {0};
    struct line_reader lines;
    struct csv_records records = {.lines = &lines};
    struct error err;
    assert_true(line_reader_open(&lines, path, &err));
    while (sheet.row_count < MAX_ROWS && csv_records_next(&records, &err) && records.cell_count) {
        const char **cells = arena_array(arena, records.cell_count, sizeof *cells);
        for (size_t i = 0; i < records.cell_count; i++)
            cells[i] = arena_printf(arena, "%s", records.cells[i]);
        sheet.rows[sheet.row_count++] = cells;
        sheet.column_count = records.cell_count;
    }
    csv_records_release(&records);
    line_reader_close(&lines);
    assert_in_range(sheet.row_count, 2, MAX_ROWS - 1);
    return sheet;
}

/* Another machine's libm may round the last digits otherwise. */
static bool is_same_cell(const char *stored, const char *today)
{
    char *stored_end, *today_end;
    double a = strtod(stored, &stored_end), b = strtod(today, &today_end);
    return strcmp(stored, today) == 0 ||
           (*stored && *today && !*stored_end && !*today_end && fabs(a - b) <= 1e-9 * fabs(a));
}

static void assert_same_columns(const char *stored_path, const char *today_path)
{
    struct arena arena = {0};
    struct sheet stored = read_sheet(&arena, stored_path), today = read_sheet(&arena, today_path);
    assert_int_equal(stored.row_count, today.row_count);
    for (size_t column = 0; column < stored.column_count; column++) {
        const char *name = stored.rows[0][column];
        size_t twin = 0;
        while (twin + 1 < today.column_count && strcmp(today.rows[0][twin], name) != 0)
            twin++;
        for (size_t row = 0; row < MIN(stored.row_count, today.row_count); row++)
            if (!is_same_cell(stored.rows[row][column], today.rows[row][twin]))
                fail_msg("%s:%zu: %s was '%s', and is '%s'", today_path, row + 1, name,
                         stored.rows[row][column], today.rows[row][twin]);
    }
    arena_free(&arena);
}

static void copy_stored_folder(void)
{
    write_text("old/.banshee-dse", read_text(STORED ".banshee-dse"));
    write_text("old/study.yaml", read_text(STORED "study.yaml"));
    write_text("old/results.csv", read_text(STORED "results.csv"));
    write_text("old/replicates.csv", read_text(STORED "replicates.csv"));
}

static void test_the_stored_study_runs_into_its_folder_with_the_same_values(void **state)
{
    (void)state;
    copy_stored_folder();
    write_text("old/results.csv", "stale");
    write_text("old/replicates.csv", "stale");
    assert_status(RUN("run", "old/study.yaml", "-o", "old", "--no-figures"), 0);
    assert_same_columns(STORED "results.csv", "old/results.csv");
    assert_same_columns(STORED "replicates.csv", "old/replicates.csv");
}

static void test_the_stored_folder_is_drawn_and_takes_another_study(void **state)
{
    (void)state;
    copy_stored_folder();
    assert_status(RUN("plot", "old"), 0);
    assert_contains(read_text(FIGURE), "skewed");
    assert_contains(read_text("old/report.html"), "Alloy");
    assert_string_equal(read_text("old/results.csv"), read_text(STORED "results.csv"));

    write_text("s.yaml", read_text(STORED "study.yaml"));
    assert_status(RUN("run", "s.yaml", "designs=[{name: Other}]", "-o", "old", "--no-figures"), 0);
    assert_contains(read_text("old/results.csv"), "skewed,Other,");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_the_stored_study_runs_into_its_folder_with_the_same_values),
        scratch_test(test_the_stored_folder_is_drawn_and_takes_another_study),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
