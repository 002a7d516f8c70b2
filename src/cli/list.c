/* `list`: what there is, with units and defaults. */
#include "src/cli/command.h"

#include "src/base/embedded.h"
#include "src/check/check.h"
#include "src/cli/shell_help.h"
#include "src/formats/format.h"
#include "src/study/schema.h"
#include "src/sweep/results.h"

#include <string.h>

enum { MAX_COLUMNS = 5, SUMMARY_BYTES = 256 };

#define ADD_TEXTS(table, ...) add_texts(table, (const char *[MAX_COLUMNS]){__VA_ARGS__})

static bool add_texts(struct table *table, const char *const texts[MAX_COLUMNS])
{
    struct cell cells[MAX_COLUMNS];
    for (size_t i = 0; i < MAX_COLUMNS; i++)
        cells[i] = text_cell(texts[i] && *texts[i] ? texts[i] : NULL);
    return table_add_row(table, cells);
}

static const char *shown_default(const struct param_spec *spec)
{
    return spec->default_text || param_is_of_workload(spec) ? spec->default_text : "the preset's";
}

static bool add_parameters(struct table *table)
{
    for (const struct param_spec *spec = param_specs; spec < param_specs + param_count; spec++)
        if (!ADD_TEXTS(table, spec->key, shown_default(spec), param_allowed(spec).text,
                       param_scope(spec).text, spec->help))
            return false;
    return true;
}

static bool add_metric_specs(struct table *table, const struct metric_spec *specs, size_t count)
{
    static const char *const goals[] = {[GOAL_LOW] = "lower", [GOAL_HIGH] = "higher"};
    for (size_t i = 0; i < count; i++)
        if (!ADD_TEXTS(table, specs[i].name, specs[i].unit, goals[specs[i].goal], specs[i].help))
            return false;
    return true;
}

static bool add_metrics(struct table *table)
{
    return add_metric_specs(table, metric_specs, METRICS) &&
           add_metric_specs(table, choice_specs, CHOICES);
}

/* The comment that opens a file: one line, or as far as the first line that ends a sentence. */
static void summarize(const char *text, bool is_one_line, char summary[static SUMMARY_BYTES])
{
    *summary = '\0';
    for (bool goes_on = true; goes_on && strncmp(text, "# ", 2) == 0;) {
        size_t length = strcspn(text + 2, "\n"), used = strlen(summary);
        snprintf(summary + used, SUMMARY_BYTES - used, "%s%.*s", used ? " " : "", (int)length,
                 text + 2);
        text += 2 + length;
        goes_on = !is_one_line && !strchr(".?", text[-1]) && *text++;
    }
}

static bool add_presets_of(struct table *table, const struct embedded_file *files, const char *kind)
{
    char summary[SUMMARY_BYTES];
    for (; files->name; files++) {
        summarize(files->text, true, summary);
        if (!ADD_TEXTS(table, files->name, kind, summary))
            return false;
    }
    return true;
}

static bool add_presets(struct table *table)
{
    return add_presets_of(table, embedded_presets, "system") &&
           add_presets_of(table, embedded_devices, "device");
}

static bool add_studies(struct table *table)
{
    char summary[SUMMARY_BYTES];
    for (const struct embedded_file *study = embedded_studies; study->name; study++) {
        summarize(study->text, false, summary);
        if (!ADD_TEXTS(table, study->name, summary))
            return false;
    }
    return true;
}

static bool add_formats(struct table *table)
{
    for (size_t i = 0; i < trace_format_count; i++) {
        const struct trace_format *format = trace_formats[i];
        struct cell cells[] = {text_cell(format->name), flag_cell(format->decoder),
                               flag_cell(format->encoder), text_cell(format->description)};
        if (!table_add_row(table, cells))
            return false;
    }
    return true;
}

static bool add_rules(struct table *table)
{
    for (const struct rule *rule = check_rules; rule < check_rules + check_rule_count; rule++)
        if (!ADD_TEXTS(table, rule->name, rule->layer, rule->summary, rule->tolerance))
            return false;
    return true;
}

struct topic {
    const char *name;
    const char *columns[MAX_COLUMNS + 1];
    bool (*add_rows)(struct table *table);
};

static const struct topic topics[] = {
    {"parameters", {"key", "default", "values", "applies_to", "description"}, add_parameters},
    {"metrics", {"name", "unit", "better", "description"}, add_metrics},
    {"rules", {"name", "layer", "holds_that", "tolerance"}, add_rules},
    {"presets", {"name", "kind", "description"}, add_presets},
    {"formats", {"name", "readable", "writable", "description"}, add_formats},
    {"studies", {"name", "description"}, add_studies},
};

/* A row of the parameters is too long for a terminal. */
static void print_parameters(void)
{
    for (const struct param_spec *spec = param_specs; spec < param_specs + param_count; spec++) {
        struct hint scope = param_scope(spec);
        printf("%s%s%s\n    %s\n    %s%s%s\n", spec->key, shown_default(spec) ? ": " : "",
               shown_default(spec) ? shown_default(spec) : "", spec->help, param_allowed(spec).text,
               *scope.text ? "; for " : "", scope.text);
    }
}

static void print_markdown(const struct table *table)
{
    size_t columns = table_column_count(table);
    for (size_t i = 0; i < columns; i++)
        printf("| %s ", table_column_name(table, i));
    printf("|\n%.*s|\n", (int)(columns * strlen("|---")), "|---|---|---|---|---");
    for (size_t row = 0; row < table_row_count(table); row++) {
        struct cell cells[MAX_COLUMNS];
        table_read_row(table, row, cells);
        for (size_t i = 0; i < columns; i++)
            printf(i ? "| %s " : "| `%s` ", cells[i].kind == CELL_TEXT ? cells[i].text : "");
        puts("|");
    }
}

/* NULL when out of memory. */
static struct table *topic_table(const struct topic *topic)
{
    size_t columns = 0;
    while (topic->columns[columns])
        columns++;
    struct table *table = table_create(topic->columns, columns);
    if (table && topic->add_rows(table))
        return table;
    table_destroy(table);
    return NULL;
}

static bool print_reference(struct error *err)
{
    static const char *const headings[] = {
        ("# Reference\n\nThis page is the output of `banshee-dse list reference`.\n\n"
         "## Parameters\n\n[Studies](studies.md) says how to write values, lists and ranges.\n"),
        "\n## Metrics\n",
        "\n## Rules of `check`\n\n[Checking a simulator](check.md) derives the tolerances.\n"};
    for (size_t i = 0; i < LENGTH(headings); i++) {
        struct table *table = topic_table(&topics[i]);
        if (!table)
            return FAIL_MEMORY(err);
        puts(headings[i]);
        print_markdown(table);
        table_destroy(table);
    }
    return true;
}

/* Prints a file that is compiled in, for the user to copy. */
static bool print_file(const char *topic, const char *name, enum table_format format,
                       struct error *err)
{
    bool is_study = strcmp(topic, "studies") == 0;
    if (!is_study && strcmp(topic, "presets") != 0)
        return FAIL_INPUT(err, NO_ORIGIN, "only 'list presets' and 'list studies' take a name");
    if (format != FORMAT_TABLE)
        return FAIL_INPUT(err, NO_ORIGIN, "'list %s NAME' prints YAML; leave --format out", topic);
    const struct embedded_file *const presets[] = {embedded_presets, embedded_devices, NULL};
    const struct embedded_file *const studies[] = {embedded_studies, NULL};
    struct nearest search = {.typed = name};
    for (const struct embedded_file *const *files = is_study ? studies : presets; *files; files++)
        for (const struct embedded_file *file = *files; file->name; file++) {
            if (strcmp(file->name, name) == 0) {
                fputs(file->text, stdout);
                return true;
            }
            nearest_offer(&search, file->name);
        }
    if (search.name)
        return FAIL_INPUT(err, NO_ORIGIN, "'%.80s' is not among the %s; did you mean '%s'?", name,
                          topic, search.name);
    return FAIL_INPUT(err, NO_ORIGIN, "'%.80s' is not among the %s; 'banshee-dse list %s' has them",
                      name, topic, topic);
}

static bool list(const struct arguments *arguments, struct error *err)
{
    const char *names[LENGTH(topics) + 4] = {[LENGTH(topics)] = "reference", "man", "completion"};
    for (size_t i = 0; i < LENGTH(topics); i++)
        names[i] = topics[i].name;
    enum table_format format;
    if (!option_format(arguments, &format, err))
        return false;
    if (arguments->word_count == 2)
        return print_file(arguments->words[0], arguments->words[1], format, err);
    if (arguments->word_count != 1)
        return FAIL_INPUT(err, NO_ORIGIN, "list takes one of %s", names_in_words(names).text);
    const char *name = arguments->words[0];
    if (strcmp(name, "reference") == 0)
        return print_reference(err);
    if (strcmp(name, "man") == 0 || strcmp(name, "completion") == 0) {
        (strcmp(name, "man") == 0 ? print_man_page : print_completion)();
        return true;
    }
    if (strcmp(name, "parameters") == 0 && format == FORMAT_TABLE) {
        print_parameters();
        return true;
    }
    for (size_t i = 0; i < LENGTH(topics); i++)
        if (strcmp(name, topics[i].name) == 0) {
            struct table *table = topic_table(&topics[i]);
            return print_table(table, table, format, err);
        }
    return FAIL_INPUT(err, NO_ORIGIN, "cannot list '%.80s'; %s", name,
                      nearest_hint(name, names).text);
}

const struct command list_command = {
    .name = "list",
    .usage = "parameters|metrics|presets|formats|studies|rules|reference|man|completion [NAME] "
             "[OPTION...]",
    .summary = "the parameters, metrics, presets, trace formats, shipped studies or check's rules",
    .details = "'presets NAME' and 'studies NAME' print that YAML file, to copy and change.\n"
               "'reference' gives the parameters, metrics and rules as a Markdown page,\n"
               "'man' the man page, and 'completion' a script for bash.",
    .options = (const struct command_option[]){FORMAT_OPTION, {0}},
    .run = list,
};
