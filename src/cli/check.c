/* `check`: whether a full simulator's results can be right. */
#include "src/cli/sweeping.h"

#include "src/report/check_report.h"
#include "src/report/output_file.h"

#include <string.h>
#include <sys/stat.h>

struct request_to_check {
    const char **words; /* The KEY=VALUE ones. */
    size_t word_count;
    struct observed observed;
    struct sweep_options options;
};

/* A sweep's folders often have names such as ways=4. */
static bool names_a_file(const char *word)
{
    struct stat status;
    const char *equals = strchr(word, '=');
    return stat(word, &status) == 0 ||
           (equals ? memchr(word, '/', (size_t)(equals - word)) != NULL : !param_find(word));
}

/* A folder stands for the statistics in it. */
static const char *statistics_path(struct arena *arena, const char *word)
{
    static const char *const names[] = {"zsim.out", "stats.txt", "results.csv"};
    const char *slash = *word && word[strlen(word) - 1] != '/' ? "/" : "";
    for (size_t i = 0; *word && i < LENGTH(names); i++) {
        const char *path = arena_printf(arena, "%s%s%s", word, slash, names[i]);
        struct stat status;
        if (path && stat(path, &status) == 0)
            return path;
    }
    return word;
}

static bool read_runs(struct request_to_check *asked, const struct arguments *arguments,
                      struct error *err)
{
    asked->words = arena_array(&asked->observed.arena, arguments->word_count + 1, sizeof(char *));
    if (!asked->words)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < arguments->word_count; i++) {
        const char *word = arguments->words[i];
        if (!names_a_file(word))
            asked->words[asked->word_count++] = word;
        else if (!observed_read(&asked->observed, statistics_path(&asked->observed.arena, word),
                                option_text(arguments, "config"), err))
            return false;
    }
    return asked->observed.run_count ||
           FAIL_INPUT(err, NO_ORIGIN,
                      "check needs a simulator's statistics, as in 'banshee-dse check zsim.out'");
}

static bool judge(struct check *check, const struct request_to_check *asked,
                  const struct observed_run *run, struct error *err)
{
    struct subject subject;
    struct study *study = NULL;
    struct results *results = NULL;
    double seconds;
    bool ok = subject_open(&subject, run, asked->words, asked->word_count, err);
    if (ok && subject_can_be_simulated(&subject))
        ok = (study = subject_simulation(&subject, err)) &&
             (results = sweep_with_progress(study, asked->options, &seconds, err));
    subject.simulated = results ? results->points : NULL;
    ok = ok && check_add(check, &subject, err);
    results_destroy(results);
    study_destroy(study);
    subject_close(&subject);
    return ok;
}

static bool is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return other && stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static bool write_study(struct request_to_check *asked, const char *path, struct error *err)
{
    const struct observed *observed = &asked->observed;
    const struct observed_run *run = &observed->runs[observed->run_count - 1];
    if (observed->run_count > MAX(run->dump_count, 1))
        return FAIL_INPUT(err, NO_ORIGIN, "--to-study describes one run, and there are %zu",
                          observed->run_count);
    if (is_same_file(path, run->at.file) || is_same_file(path, run->config_path))
        return FAIL_INPUT(err, NO_ORIGIN,
                          "--to-study would replace the input %s; name another file", path);
    const char *text =
        observed_study_text(&asked->observed.arena, run, asked->words, asked->word_count, err);
    struct output_file file;
    if (!text || !output_open(&file, path, err))
        return false;
    fputs(text, file.stream);
    if (!output_commit(&file, err))
        return false;
    fprintf(stderr, "Wrote %s; 'banshee-dse run %s' sweeps it.\n", path, path);
    return true;
}

static bool print_check(const struct check *check, bool in_full, enum table_format format,
                        struct error *err)
{
    if (format == FORMAT_TABLE)
        return check_write_text(check, in_full, stdout, err);
    if (format == FORMAT_JSON)
        return check_write_json(check, stdout, err);
    struct table *table = check_table(check);
    return print_table(table, table, format, err);
}

static bool run_check(const struct arguments *arguments, struct error *err)
{
    struct request_to_check asked = {0};
    struct check check = {0};
    enum table_format format;
    const char *study_path = option_text(arguments, "to-study");
    bool ok = option_format(arguments, &format, err) &&
              sweep_options_read(arguments, &asked.options, err) &&
              read_runs(&asked, arguments, err);
    for (size_t i = 0; ok && i < asked.observed.run_count; i++)
        ok = judge(&check, &asked, &asked.observed.runs[i], err);
    ok = ok && check_compare(&check, asked.observed.runs, err) &&
         (!study_path || write_study(&asked, study_path, err)) &&
         print_check(&check, option_text(arguments, "all"), format, err);
    if (check.verdict == LEVEL_FAIL)
        *arguments->status = STATUS_FOUND_FAULT;
    check_free(&check);
    observed_free(&asked.observed);
    return ok;
}

const struct command check_command = {
    .name = "check",
    .usage = "STATS... [KEY=VALUE...] [OPTION...]",
    .summary = "tell whether a full simulator's results can be right",
    .details =
        "STATS is zsim's zsim.out, gem5's stats.txt, a CSV or YAML table, or a folder that has\n"
        "one of the first two or our results.csv. Several are compared.\n"
        "KEY=VALUE gives or overrides what the files say of the design and the system. With\n"
        "workload keys, that workload is simulated and compared too:\n"
        "  banshee-dse check zsim.out workload.type=trace workload.path=mcf.trace.xz\n"
        "The exit status is 1 if a run fails. 'banshee-dse list rules' has the rules.",
    .options =
        (const struct command_option[]){
            {"config", 0, "FILE", "zsim's configuration (default: out.cfg beside STATS)"},
            {"to-study", 0, "FILE", "also write a study of this configuration"},
            {"all", 0, NULL, "show the checks that passed too"},
            FORMAT_OPTION,
            MACHINE_OPTIONS,
            {0}},
    .run = run_check,
};
