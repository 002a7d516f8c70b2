#include "src/study/yaml_tree.h"

#include "tests/support/program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void assert_file_refused(const char *message)
{
    struct arena arena = {0};
    struct error err;
    assert_null(yaml_read_file(&arena, "f", &err));
    assert_int_equal(err.kind, ERROR_INPUT);
    assert_contains(err.message, message);
    arena_free(&arena);
}

static void assert_refused(const char *text, const char *message)
{
    write_text("f", text);
    assert_file_refused(message);
}

static void test_aliases_and_merges_are_expanded(void **state)
{
    (void)state;
    struct arena arena = {0};
    struct error err;
    const struct yaml_node *root = yaml_read_text(
        &arena, "a: &base {x: 1, y: [2, 3]}\nb:\n  <<: *base\n  x: 4\nc: ~\n---\n", "f", &err);
    const struct yaml_node *b = yaml_find(root, "b");
    assert_non_null(b);
    assert_int_equal(b->count, 2);
    assert_string_equal(yaml_find(b, "x")->text, "4");
    assert_int_equal(yaml_find(b, "x")->at.line, 4);
    assert_string_equal(yaml_find(b, "y")->items[1].text, "3");
    assert_string_equal(yaml_find(root, "c")->text, "");
    arena_free(&arena);
}

static void assert_reads_sample(const void *bytes, size_t count)
{
    struct arena arena = {0};
    struct error err;
    write_bytes("f", bytes, count);
    const struct yaml_node *b = yaml_find(yaml_read_file(&arena, "f", &err), "b");
    assert_non_null(b);
    assert_string_equal(b->text, "2");
    assert_int_equal(b->at.line, 2);
    arena_free(&arena);
}

static void test_every_encoding_gives_the_same_tree(void **state)
{
    (void)state;
    static const char marked[] = "\ufeffa: 1\r\nb: 2\r\n";
    assert_reads_sample(marked, strlen(marked));
    const char *text = strchr(marked, 'a');
    for (size_t is_big = 0; is_big < 2; is_big++) {
        unsigned char wide[64] = {0};
        wide[is_big] = 0xff;
        wide[1 - is_big] = 0xfe;
        for (size_t i = 0; text[i]; i++)
            wide[2 + 2 * i + is_big] = (unsigned char)text[i];
        assert_reads_sample(wide, 2 + 2 * strlen(text));
        assert_reads_sample(wide + 2, 2 * strlen(text));
    }
}

static void test_faults_are_named_with_their_line(void **state)
{
    (void)state;
    assert_refused("a: 1\nb: 2\na: 3\n", "f:3: a is given twice, first on line 1");
    assert_refused("a:\n\tb: 1\n", "f:2: YAML allows no tab");
    assert_refused("a: [1, 2\nb: 3\n", "from line 1");
    assert_refused("a: 1\n# caf\xe9 au lait\n", "f:2: not text in UTF-8");
    assert_refused("a: 1\n---\nb: 2\n", "f:3: a second YAML document");
    assert_refused("a: !include b.yaml\n", "f:1: the tag '!include'");
    assert_refused("a: &loop [*loop]\n", "f:1: *loop refers to no earlier");
    assert_refused("a: \"x\\0y\"\n", "NUL");
    assert_refused("a: {b: 0,5, c: 0,5}\n", "f:1: a comma ends the value of b before '5'");
    assert_refused("```yaml\na: 1\n```\n", "f:1: ``` is Markdown");
    assert_refused("[a]: 1\n", "a key must be a name");
}

static void test_limits_stop_huge_documents(void **state)
{
    (void)state;
    char text[4096] = "";
    memset(text, '[', sizeof text - 1);
    assert_refused(text, "nested more than");

    int length = sprintf(text, "a0: &a0 x\n");
    for (int i = 1; i < 25; i++)
        length += sprintf(text + length, "a%d: &a%d [*a%d, *a%d]\n", i, i, i - 1, i - 1);
    assert_refused(text, "counting what aliases repeat");

    length = sprintf(text, "a0: &a0 x\n");
    for (int i = 1; i <= YAML_MAX_DEPTH; i++)
        length += sprintf(text + length, "a%d: &a%d [*a%d]\n", i, i, i - 1);
    assert_refused(text, "nested more than");

    length = sprintf(text, "a0: &a0 %03000d\n", 0);
    for (int i = 1; i < 25; i++)
        length += sprintf(text + length, "a%d: &a%d [*a%d, *a%d]\n", i, i, i - 1, i - 1);
    assert_refused(text, "MiB of text");

    void *zeros = calloc(YAML_MAX_FILE_BYTES + 1, 1);
    write_bytes("f", zeros, YAML_MAX_FILE_BYTES + 1);
    free(zeros);
    assert_file_refused("larger than");
}

static void test_commas_that_part_values_pass(void **state)
{
    (void)state;
    static const struct {
        const char *list;
        bool has_fractions, passes;
    } cases[] = {{"[1,2]", true, true},       {"[1,2,4, 8]", true, true},
                 {"[0,1, 0.5]", true, true},  {"[1, 2, 05]", true, true},
                 {"[1,2, 4,8]", false, true}, {"[1,2, 4,8]", true, false},
                 {"[1, 2,5]", true, false},   {"[1,\n 2,5]", true, false}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct arena memory = {0};
        struct error failure;
        const struct yaml_node *list = yaml_read_text(&memory, cases[i].list, "f", &failure);
        assert_int_equal(yaml_check_commas(list, cases[i].has_fractions, "x", &failure),
                         cases[i].passes);
        arena_free(&memory);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_aliases_and_merges_are_expanded),
        scratch_test(test_every_encoding_gives_the_same_tree),
        scratch_test(test_faults_are_named_with_their_line),
        scratch_test(test_limits_stop_huge_documents),
        scratch_test(test_commas_that_part_values_pass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
