/* The fuzzers' seeds as samples to read, whole or with one change. */
#pragma once

#include "src/observed/observed.h"
#include "tests/support/program.h"

#include <stdio.h>
#include <string.h>

#define SAMPLE(name) read_text(SOURCE_DIR "/tests/fuzz/seeds/" name)
#define observed_test(test) cmocka_unit_test_setup_teardown(test, scratch_enter, forget_runs)

static struct observed observed;

static inline int forget_runs(void **state)
{
    observed_free(&observed);
    return scratch_leave(state);
}

static inline const char *replaced(const char *text, const char *old, const char *new)
{
    const char *at = strstr(text, old);
    assert_non_null(at);
    return arena_printf(&observed.arena, "%.*s%s%s", (int)(at - text), text, new, at + strlen(old));
}

static inline bool try_texts(const char *statistics, const char *config, struct error *err)
{
    write_text("stats", statistics);
    if (config)
        write_text("config", config);
    observed.run_count = 0;
    return observed_read(&observed, "stats", config ? "config" : NULL, err);
}

/* The first run. It lasts until the next reading. */
static inline const struct observed_run *read_texts(const char *statistics, const char *config)
{
    struct error err;
    if (!try_texts(statistics, config, &err))
        fail_msg("%s", err.message);
    return observed.runs;
}

static inline const char *refusal(const char *statistics, const char *config)
{
    struct error err;
    assert_false(try_texts(statistics, config, &err));
    assert_int_equal(err.kind, ERROR_INPUT);
    assert_int_equal(observed.run_count, 0);
    return arena_printf(&observed.arena, "%s", err.message);
}

/* Those of one kind, each as "LINE: text". */
static inline const char *remarks(const struct observed_run *run, enum remark_kind kind)
{
    const char *text = "";
    for (size_t i = 0; i < run->remark_count; i++)
        if (run->remarks[i].kind == kind)
            text = arena_printf(&observed.arena, "%s%zu: %s\n", text, run->remarks[i].at.line,
                                run->remarks[i].text);
    return text;
}
