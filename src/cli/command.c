#include "src/cli/command.h"

#include "src/formats/reading_log.h"

#include "models/base/common.h"
#include "src/base/nearest.h"

#include <ctype.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* What getopt_long returns for a word, and for the first option that has no letter. */
enum { WORD_CODE = 1, FIRST_CODE = 256 };

static const struct command_option help_option = {"help", 'h', NULL, "show this help"};

static size_t option_count(const struct command *command)
{
    size_t count = 0;
    while (command->options && command->options[count].name && count < MAX_OPTIONS - 1)
        count++;
    return count + 1;
}

/* The command's options, then --help. */
static const struct command_option *option_at(const struct command *command, size_t index)
{
    return index + 1 < option_count(command) ? &command->options[index] : &help_option;
}

static int option_code(const struct command *command, size_t index)
{
    char letter = option_at(command, index)->letter;
    return letter ? letter : FIRST_CODE + (int)index;
}

const char *option_text(const struct arguments *arguments, const char *name)
{
    for (size_t i = 0; i < option_count(arguments->command); i++)
        if (strcmp(option_at(arguments->command, i)->name, name) == 0)
            return arguments->values[i];
    return NULL;
}

bool option_number(const struct arguments *arguments, const char *name, enum quantity_kind kind,
                   double min, double max, double *value, struct error *err)
{
    const char *text = option_text(arguments, name);
    char what[64];
    snprintf(what, sizeof what, "--%s", name);
    if (!text)
        return true;
    if (!quantity_parse(text, kind, what, NO_ORIGIN, value, err))
        return false;
    return (*value >= min && *value <= max) ||
           FAIL_INPUT(err, NO_ORIGIN, "%s is %s; expected %s to %s", what, text,
                      quantity_format(min, kind).text, quantity_format(max, kind).text);
}

bool option_choice(const struct arguments *arguments, const char *name, const char *const *choices,
                   int *value, struct error *err)
{
    const char *text = option_text(arguments, name);
    if (!text)
        return true;
    for (int i = 0; choices[i]; i++)
        if (strcmp(choices[i], text) == 0) {
            *value = i;
            return true;
        }
    return FAIL_INPUT(err, NO_ORIGIN, "--%s is '%.80s'; expected %s", name, text,
                      names_in_words(choices).text);
}

bool option_format(const struct arguments *arguments, enum table_format *format, struct error *err)
{
    int choice = FORMAT_TABLE;
    bool ok = option_choice(arguments, "format", table_format_names, &choice, err);
    *format = (enum table_format)choice;
    return ok;
}

bool print_table(struct table *table, bool is_complete, enum table_format format, struct error *err)
{
    bool ok =
        is_complete ? table_write(table, format, stdout, "standard output", err) : FAIL_MEMORY(err);
    table_destroy(table);
    return ok;
}

static void print_help(const struct command *command)
{
    printf("Usage: banshee-dse %s %s\n\n%c%s.\n", command->name, command->usage,
           toupper((unsigned char)command->summary[0]), command->summary + 1);
    if (command->details)
        printf("\n%s\n", command->details);
    printf("\nOptions:\n");
    for (size_t i = 0; i < option_count(command); i++) {
        const struct command_option *option = option_at(command, i);
        char letter[] = {'-', option->letter, ',', '\0'}, form[64];
        snprintf(form, sizeof form, "--%s %s", option->name,
                 option->argument ? option->argument : "");
        printf("  %-3s %-20s %s\n", option->letter ? letter : "", form, option->help);
    }
}

static bool fail_option(const struct command *command, int code, const char *word,
                        struct error *err)
{
    char typed[64];
    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(word, "="), word);
    struct nearest search = {.typed = typed + strspn(typed, "-")};
    for (size_t i = 0; i < option_count(command); i++) {
        if (optopt == option_code(command, i))
            return FAIL_INPUT(err, NO_ORIGIN, "%s %s value", typed,
                              code == ':' ? "needs a" : "takes no");
        nearest_offer(&search, option_at(command, i)->name);
    }
    if (strchr(typed, '.'))
        return FAIL_INPUT(err, NO_ORIGIN, "unknown option %s; a parameter is set as %s=VALUE",
                          typed, search.typed);
    if (search.name)
        return FAIL_INPUT(err, NO_ORIGIN, "unknown option %s; did you mean --%s?", typed,
                          search.name);
    return FAIL_INPUT(err, NO_ORIGIN, "unknown option %s; see 'banshee-dse %s --help'", typed,
                      command->name);
}

/* Gathers the words at the front of argv, over the entries that getopt_long has passed. */
static bool parse(struct arguments *arguments, int argc, char **argv, struct error *err)
{
    const struct command *command = arguments->command;
    struct option options[MAX_OPTIONS + 1] = {0};
    char letters[2 * MAX_OPTIONS + 3] = "-:", *end = letters + 2;
    for (size_t i = 0; i < option_count(command); i++) {
        const struct command_option *option = option_at(command, i);
        options[i] =
            (struct option){option->name, option->argument ? required_argument : no_argument, NULL,
                            option_code(command, i)};
        if (option->letter)
            *end++ = option->letter;
        if (option->letter && option->argument)
            *end++ = ':';
    }
    char **words = argv + 1;
    arguments->words = (const char *const *)words;
    for (int next = 1, code; (code = getopt_long(argc, argv, letters, options, NULL)) != -1;
         next = optind) {
        if (code == '?' || code == ':')
            return fail_option(command, code, argv[next], err);
        if (code == WORD_CODE)
            words[arguments->word_count++] = optarg;
        for (size_t i = 0; i < option_count(command); i++)
            if (code == options[i].val)
                arguments->values[i] = optarg ? optarg : "";
    }
    while (optind < argc)
        words[arguments->word_count++] = argv[optind++];
    return true;
}

bool command_run(const struct command *command, int argc, char **argv, enum exit_status *status,
                 struct error *err)
{
    struct arguments arguments = {.command = command};
    arguments.status = status;
    if (!parse(&arguments, argc, argv, err))
        return false;
    if (!option_text(&arguments, "help"))
        return command->run(&arguments, err);
    print_help(command);
    return true;
}

static void print_file_report(const struct file_report *report)
{
    fprintf(stderr, "%s: read as %s (%s)\n  %" PRIu64 " records%s", report->name, report->format,
            report->description, report->records, report->is_whole ? "" : " from its start");
    if (report->reads || report->writes || report->fetches)
        fprintf(stderr, ": %" PRIu64 " reads, %" PRIu64 " writes", report->reads, report->writes);
    if (report->fetches)
        fprintf(stderr, ", %" PRIu64 " instruction fetches", report->fetches);
    if (report->skipped_lines)
        fprintf(stderr, "; %" PRIu64 " skipped", report->skipped_lines);
    fputc('\n', stderr);
    for (size_t i = 0; i < report->remark_count; i++)
        fprintf(stderr, "  %s: %s\n",
                report->remarks[i].level == REMARK_WARNING ? "warning" : "note",
                report->remarks[i].text);
}

void print_reading_log(const struct reading_log *log)
{
    for (size_t i = 0; i < log->count; i++)
        print_file_report(&log->reports[i]);
}
