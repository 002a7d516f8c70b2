/* What the commands share. A command is one file that defines a `struct command`, and one line in
 * the table in main.c. */
#pragma once

#include "src/base/embedded.h"
#include "src/report/table.h"
#include "src/study/quantity.h"

enum exit_status {
    STATUS_DONE = 0,
    STATUS_FOUND_FAULT = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_MACHINE_FAILED = 3,
    STATUS_INTERRUPTED = 130,
};

struct command_option {
    const char *name;     /* Without the dashes. NULL ends an array. */
    char letter;          /* 0 for none. */
    const char *argument; /* Its name in the help, or NULL for a switch. */
    const char *help;
};

enum { MAX_OPTIONS = 16 };

/* A command line, taken apart. Options may stand anywhere among the words. */
struct arguments {
    const struct command *command;
    const char *values[MAX_OPTIONS]; /* Read these through option_text. */
    const char *const *words;        /* All that is not an option, in order. */
    size_t word_count;
    enum exit_status *status; /* For a command that succeeds; it starts as STATUS_DONE. */
};

struct command {
    const char *name;
    const char *usage;                    /* What follows the name: "STUDY [KEY=VALUE...]". */
    const char *summary;                  /* A phrase in lower case, for the program's help. */
    const char *details;                  /* More lines for the command's own help, or NULL. */
    const struct command_option *options; /* `--help` is added. */
    /* On failure main prints the error, and its kind decides the exit status. */
    bool (*run)(const struct arguments *arguments, struct error *err);
};

extern const struct command *const commands[]; /* NULL ends them. */

extern const struct embedded_file embedded_cli[]; /* The files in templates/. */

/* The option's argument, "" for a switch, or NULL if it was not given. */
const char *option_text(const struct arguments *arguments, const char *name);

/* These two leave *value alone if the option was not given. NULL ends `choices`. */
bool option_number(const struct arguments *arguments, const char *name, enum quantity_kind kind,
                   double min, double max, double *value, struct error *err);
bool option_choice(const struct arguments *arguments, const char *name, const char *const *choices,
                   int *value, struct error *err);

#define FORMAT_OPTION                                                                              \
    {                                                                                              \
        "format", 0, "FORMAT", "table (the default), csv or json"                                  \
    }

bool option_format(const struct arguments *arguments, enum table_format *format, struct error *err);

/* Prints and destroys a table. One that is not complete is reported as a lack of memory. */
bool print_table(struct table *table, bool is_complete, enum table_format format,
                 struct error *err);

/* Runs the command on argv[1...], or prints its help. */
bool command_run(const struct command *command, int argc, char **argv, enum exit_status *status,
                 struct error *err);

struct reading_log;

/* Says on standard error which format each file had, what was skipped and what looks wrong. */
void print_reading_log(const struct reading_log *log);
