/* Runs the real program, without a shell, in a scratch folder. Any failure here fails the test. */
#pragma once

#include "tests/support/testing.h"

#include <stdbool.h>
#include <sys/types.h>

/* A cmocka setup and teardown: make an empty folder and enter it; leave it and remove it, and free
 * every text that the functions below returned. */
int scratch_enter(void **state);
int scratch_leave(void **state);
#define scratch_test(test) cmocka_unit_test_setup_teardown(test, scratch_enter, scratch_leave)

/* Writing makes the folders on the way. */
void write_text(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t count);
const char *read_text(const char *path);
bool file_exists(const char *path);

enum { NOT_STARTED = 127 }; /* The status of a program that is not there. */

struct outcome {
    int status; /* The exit status, or minus the signal that ended it. */
    const char *out, *err;
};

struct launch {
    const char *const *arguments; /* After the program's name; NULL ends them. */
    const char *input_path;       /* Standard input; NULL for none. */
    const char *environment;      /* One NAME=VALUE to set, or NULL. */
    const char *program;          /* One on PATH; NULL for ours. */
};

#define ARGUMENTS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define RUN(...) program_run((struct launch){.arguments = ARGUMENTS(__VA_ARGS__)})

struct outcome program_run(struct launch launch);

/* The two halves of program_run, for a test that sends a signal in between. */
pid_t program_start(struct launch launch);
struct outcome program_wait(pid_t process);

/* On failure these show the text, or what the program said. */
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
#define assert_status(outcome, expected) check_status(outcome, expected, __FILE__, __LINE__)

void check_contains(const char *text, const char *part, const char *file, int line);
void check_status(struct outcome outcome, int expected, const char *file, int line);
