/* Prints the tables that templates/completion.bash reads, and then that script. In a table, @files
 * and @folders stand for what is on disk, and @keys for the keys. No name needs quoting. */
#include "src/cli/command.h"
#include "src/cli/shell_help.h"

#include "src/formats/format.h"
#include "src/study/schema.h"

#include "models/system/metrics.h"

#include <string.h>

static void print_words(const char *const *words, size_t most)
{
    for (size_t i = 0; i < most && words[i]; i++)
        printf(" %s", words[i]);
}

static void print_names(const struct embedded_file *files)
{
    for (; files->name; files++)
        printf(" %s", files->name);
}

static void print_metrics(void)
{
    for (size_t i = 0; i < METRICS; i++)
        printf(" %s", metric_specs[i].name);
}

static void print_formats(bool are_written)
{
    for (size_t i = 0; i < trace_format_count; i++)
        if (are_written ? trace_formats[i]->encoder != NULL : trace_formats[i]->decoder != NULL)
            printf(" %s", trace_formats[i]->name);
}

/* What the names in a usage line, or that of an option's argument, stand for. */
static void print_arguments(const char *usage)
{
    if (strstr(usage, "STUDY"))
        print_names(embedded_studies);
    if (strstr(usage, "DEVICE"))
        print_names(embedded_devices);
    if (strstr(usage, "COLUMN"))
        print_metrics();
    if (strstr(usage, "FORMAT"))
        print_words(table_format_names, SIZE_MAX);
    if (strstr(usage, "UNIT"))
        print_words(vector_path_names, VECTOR_PATHS);
    if (strstr(usage, "KEY=VALUE"))
        fputs(" @keys", stdout);
    static const char *const files[] = {"STUDY", "DEVICE", "FILE", "TRACE", "STATS"};
    bool takes_files = false;
    for (size_t i = 0; i < LENGTH(files); i++)
        takes_files |= strstr(usage, files[i]) != NULL;
    fputs(takes_files ? " @files" : strstr(usage, "DIR") ? " @folders" : "", stdout);
}

static void print_option_values(const struct command *command, const struct command_option *option,
                                const char *dashes, const char *name)
{
    printf("    ['%s %s%s']='", command->name, dashes, name);
    if (strcmp(option->name, "to") == 0)
        print_formats(true);
    else
        print_arguments(option->argument);
    puts("'");
}

static void print_command(const struct command *command)
{
    printf("    ['%s']='", command->name);
    print_arguments(command->usage);
    /* A usage may start with a choice of words: "parameters|metrics". */
    size_t length = strcspn(command->usage, " ");
    for (size_t i = 0; memchr(command->usage, '|', length) && i < length; i++)
        printf("%s%c", i ? "" : " ", command->usage[i] == '|' ? ' ' : command->usage[i]);
    printf("'\n    ['%s -']='--help", command->name);
    for (const struct command_option *option = command->options; option && option->name; option++)
        printf(" --%s", option->name);
    puts("'");
    for (const struct command_option *option = command->options; option && option->name; option++) {
        if (option->argument)
            print_option_values(command, option, "--", option->name);
        if (option->argument && option->letter)
            print_option_values(command, option, "-", (char[]){option->letter, '\0'});
    }
}

static void print_key(const struct param_spec *spec)
{
    printf("    ['%s=']='", spec->key);
    if (spec->kind == PARAM_CHOICE)
        print_words(spec->choices, SIZE_MAX);
    if (spec->kind == PARAM_PRESET || spec->kind == PARAM_DEVICE)
        print_names(spec->kind == PARAM_PRESET ? embedded_presets : embedded_devices);
    if (spec->kind == PARAM_PRESET || spec->kind == PARAM_DEVICE || spec->kind == PARAM_PATH)
        fputs(" @files", stdout);
    if (spec->options & NAMES_METRIC)
        print_metrics();
    if (strcmp(spec->key, "workload.format") == 0)
        print_formats(false);
    printf("%s%s%s'\n", spec->kind == PARAM_FLAG ? " true false" : "",
           spec->options & ALLOW_AUTO ? " auto" : "", spec->options & ALLOW_NONE ? " none" : "");
}

void print_completion(void)
{
    fputs("# Bash completion, from `banshee-dse list completion`.\n"
          "declare -gA _banshee_dse_words=(\n    ['help']='",
          stdout);
    for (const struct command *const *command = commands; *command; command++)
        printf(" %s", (*command)->name);
    fputs("'\n    ['@keys']='", stdout);
    for (size_t i = 0; i < param_count; i++)
        printf(" %s=", param_specs[i].key);
    fputs("'\n    ['list studies']='", stdout);
    print_names(embedded_studies);
    fputs("'\n    ['list presets']='", stdout);
    print_names(embedded_presets);
    print_names(embedded_devices);
    puts("'");
    for (const struct command *const *command = commands; *command; command++)
        print_command(*command);
    for (size_t i = 0; i < param_count; i++)
        print_key(&param_specs[i]);
    printf(")\n\n%s", embedded_text(embedded_cli, "completion"));
}
