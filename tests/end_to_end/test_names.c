/* Names that would be code or a path stay text, in every file that run, plot and search write. */
#include "tests/support/program.h"

#include <fnmatch.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>

/* It follows a few letters: first as YAML takes it in double quotes, then as CSV holds it. */
#define TAIL "<i>a_b@c`>made`'\\\"/../../..\\nsystem '>made'"
#define CSV_TAIL "<i>a_b@c`>made`'\"\"/../../..\nsystem '>made'\""
#define FOLDER "results/s-i-a_b-c-made-..-..-..-system-made"

static const char study[] =
    "name: \"../=s" TAIL "\"\n"
    "workloads: [{name: \"=w" TAIL "\"}, {name: \"@w" TAIL "\", alpha: 0.5}]\n"
    "designs: [{name: \"=d" TAIL "\"}, {name: \"@d" TAIL "\", policy: lru}]\n"
    "workload.footprint: 1MiB\n"
    "cache: {size: 256KiB, ways: [1, 2]}\n"
    "run: {requests: 1000, warmup: 0, replicates: 2}\n"
    "figures:\n"
    "- {type: line, name: \"../../../=f" TAIL "\", title: \"=t" TAIL "\", x: cache.ways,\n"
    "   series: design, panels: workload}\n"
    "- {type: bars, name: '|>made', where: {cache.ways: 1}}\n";

static size_t tables_with_names;

static void check_table(const char *path, const char *text)
{
    bool has_names = false;
    for (const char *tag = text; (tag = strstr(tag, "<i>")); tag++) {
        if (strncmp(tag - 4, "\"'", 2) != 0 || strncmp(tag, CSV_TAIL, strlen(CSV_TAIL)) != 0)
            fail_msg("%s holds %.60s", path, tag - 4);
        has_names = true;
    }
    tables_with_names += has_names;
}

static bool matches(const char *pattern, const char *path)
{
    return fnmatch(pattern, path, 0) == 0;
}

static int check_file(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status;
    if (type != FTW_F)
        return 0;
    bool is_inside = matches("./" FOLDER "/*", path) || matches("./found/*", path);
    if ((!is_inside && place->level > 1) || matches("*/made", path) ||
        matches("*[!A-Za-z0-9_./-]*", path) || (!is_inside && matches("*-made*", path)))
        fail_msg("%s was written", path);
    if (matches("*.csv", path))
        check_table(path, read_text(path));
    if ((matches("*.html", path) || matches("*.svg", path)) && strstr(read_text(path), "<i>a"))
        fail_msg("%s holds a name as markup", path);
    return 0;
}

static void check_files(size_t least_tables)
{
    tables_with_names = 0;
    assert_int_equal(nftw(".", check_file, 8, FTW_PHYS), 0);
    assert_true(tables_with_names >= least_tables);
}

static void test_names_stay_text_and_inside_the_folder(void **state)
{
    (void)state;
    static const char figure[] = FOLDER "/figures/f-i-a_b-c-made-system-made.svg";
    write_text("s.yaml", study);
    assert_status(RUN("run", "s.yaml"), 0);
    check_files(5);
    const char *drawn = read_text(figure);
    assert_contains(drawn, "=t&lt;i>a_b@c`>made`'\"/../../..");
    assert_contains(read_text(FOLDER "/report.html"), "=s&#60;i&#62;a_b@c`");

    assert_int_equal(remove(figure), 0);
    assert_status(RUN("plot", FOLDER), 0);
    assert_string_equal(read_text(figure), drawn);
    assert_status(RUN("search", "s.yaml", "-o", "found"), 0);
    assert_status(RUN("run", "found/winners.yaml", "-o", "found/again", "--no-figures"), 0);
    check_files(10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(test_names_stay_text_and_inside_the_folder)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
