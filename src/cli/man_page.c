#include "src/cli/command.h"
#include "src/cli/shell_help.h"

#include "src/study/schema.h"

#include <ctype.h>
#include <string.h>

/* Keeps text from being read as requests, and options and quotes fit to be pasted. */
static void print_escaped(const char *text, size_t length)
{
    static const char special[] = "\\-'`~^";
    static const char *const escapes[] = {"\\e", "\\-", "\\(aq", "\\(ga", "\\(ti", "\\(ha"};
    if (*text == '.')
        fputs("\\&", stdout);
    for (size_t i = 0; i < length; i++) {
        const char *found = strchr(special, text[i]);
        if (found)
            fputs(escapes[found - special], stdout);
        else
            putchar(text[i]);
    }
}

/* Markup as it stands, then text. */
static void print(const char *markup, const char *text)
{
    fputs(markup, stdout);
    print_escaped(text, strlen(text));
}

static void print_sentence(const char *phrase)
{
    putchar(toupper((unsigned char)*phrase));
    print("", phrase + 1);
    puts(".");
}

/* Indented lines are examples, which keep their shape. */
static void print_details(const char *text)
{
    while (text && *text) {
        size_t length = strcspn(text, "\n");
        bool is_example = *text == ' ';
        fputs(is_example ? ".nf\n" : "", stdout);
        print_escaped(text, length);
        fputs(is_example ? "\n.fi\n" : "\n", stdout);
        text += length + (text[length] == '\n');
    }
}

static void print_command(const struct command *command)
{
    print(".SS ", command->name);
    print("\n\\fBbanshee\\-dse ", command->name);
    fputs("\\fR ", stdout);
    for (const char *usage = command->usage; *usage; usage++) {
        print_escaped(usage, 1);
        fputs(*usage == '|' ? "\\:" : "", stdout); /* A line may break here. */
    }
    puts("\n.PP");
    print_sentence(command->summary);
    print_details(command->details);
    for (const struct command_option *option = command->options; option && option->name; option++) {
        fputs(".TP\n", stdout);
        if (option->letter)
            printf("\\fB\\-%c\\fR, ", option->letter);
        print("\\fB\\-\\-", option->name);
        if (option->argument)
            print(" \\fI", option->argument);
        print("\\fR\n", option->help);
        putchar('\n');
    }
}

static void print_key(const struct param_spec *spec)
{
    struct hint scope = param_scope(spec);
    print(".TP\n\\fB", spec->key);
    if (spec->default_text)
        print("\\fR=", spec->default_text);
    print("\\fR\n", spec->help);
    print("\n.br\nValues: ", param_allowed(spec).text);
    if (*scope.text)
        print("; for ", scope.text);
    putchar('\n');
}

static void print_names(const char *heading, const struct embedded_file *files)
{
    printf(".TP\n%s\n", heading);
    for (; files->name; files++) {
        print("", files->name);
        puts(files[1].name ? "," : "");
    }
}

void print_man_page(void)
{
    puts(".TH BANSHEE\\-DSE 1 \"\" \"banshee\\-dse " PROGRAM_VERSION "\" \"User Commands\"");
    fputs(embedded_text(embedded_cli, "man_start"), stdout);
    for (const struct command *const *command = commands; *command; command++)
        print_command(*command);
    puts(".SH KEYS\nEach is shown with its default, which a preset may change.");
    for (size_t i = 0; i < param_count; i++)
        print_key(&param_specs[i]);
    puts(".SH NAMES");
    print_names("Shipped studies", embedded_studies);
    print_names("Presets", embedded_presets);
    print_names("Devices", embedded_devices);
    fputs(embedded_text(embedded_cli, "man_end"), stdout);
}
