#include "src/base/nearest.h"
#include "src/cli/command.h"
#include "src/cli/interrupt.h"

#include <errno.h>
#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>

/* One line a command, in the order of the help. Each names a `struct command NAME_command`. */
#define COMMANDS(X)                                                                                \
    X(init)                                                                                        \
    X(run)                                                                                         \
    X(submit)                                                                                      \
    X(merge) X(eval) X(plot) X(search) X(break_even) X(profile) X(generate) X(dram) X(check) X(list)

#define DECLARE(name) extern const struct command name##_command;
#define ADDRESS(name) &name##_command,
COMMANDS(DECLARE)
const struct command *const commands[] = {COMMANDS(ADDRESS) NULL};

static void print_help(FILE *out)
{
    fputs("Usage: banshee-dse COMMAND [ARGUMENT...]\n\n"
          "Explores the design space of DRAM caches.\n\nCommands:\n",
          out);
    for (const struct command *const *command = commands; *command; command++)
        fprintf(out, "  %-10s %s\n", (*command)->name, (*command)->summary);
    fputs("\nFor example:\n"
          "  banshee-dse run quickstart\n"
          "  banshee-dse eval cache.size=64MiB workload.footprint=256MiB 'cache.ways=[1,2,4]'\n\n"
          "'banshee-dse COMMAND --help' describes a command; '--version' gives the version.\n",
          out);
}

static const struct command *find_command(const char *name, struct error *err)
{
    struct nearest search = {.typed = name};
    for (const struct command *const *command = commands; *command; command++) {
        if (strcmp((*command)->name, name) == 0)
            return *command;
        nearest_offer(&search, (*command)->name);
    }
    const char *before = strstr(name, ".yaml") ? "run" : strchr(name, '=') ? "eval" : NULL;
    if (before)
        error_set(err, ERROR_INPUT, NO_ORIGIN, "a command comes first; did you mean '%s %s'?",
                  before, name);
    else if (search.name)
        error_set(err, ERROR_INPUT, NO_ORIGIN, "unknown command '%.80s'; did you mean '%s'?", name,
                  search.name);
    else
        error_set(err, ERROR_INPUT, NO_ORIGIN, "unknown command '%.80s'; see 'banshee-dse --help'",
                  name);
    return NULL;
}

/* argv[0] is the command's name. */
static bool dispatch(int argc, char **argv, enum exit_status *status, struct error *err)
{
    if (strcmp(argv[0], "--version") == 0) {
        puts("banshee-dse " PROGRAM_VERSION);
        return true;
    }
    if (strcmp(argv[0], "help") == 0 && argc > 1)
        return dispatch(2, (char *[]){argv[1], "--help", NULL}, status, err);
    if (strcmp(argv[0], "--help") == 0 || strcmp(argv[0], "-h") == 0 ||
        strcmp(argv[0], "help") == 0) {
        print_help(stdout);
        return true;
    }
    const struct command *command = find_command(argv[0], err);
    return command && command_run(command, argc, argv, status, err);
}

static bool flush_output(struct error *err)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           FAIL_MACHINE(err, "cannot write to standard output: %s", strerror(errno));
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return STATUS_BAD_INPUT;
    }
    gsl_set_error_handler_off(); /* It aborts; every caller checks the status instead. */
    interrupt_install();
    struct error err;
    enum exit_status status = STATUS_DONE;
    if (dispatch(argc - 1, argv + 1, &status, &err) && flush_output(&err))
        return (int)status;
    fflush(stdout);
    fprintf(stderr, "banshee-dse: %s\n", err.message);
    return err.kind == ERROR_INPUT ? STATUS_BAD_INPUT : STATUS_MACHINE_FAILED;
}
