/* `eval`: a sweep that writes no files. */
#include "src/cli/sweeping.h"

#include "src/cli/derive.h"
#include "src/report/results_table.h"

/* On standard error, so that a pipe gets only the rows. */
static bool print_answers(const struct answer_settings *settings, const struct table *table,
                          const struct study *study, const struct results *results,
                          struct error *err)
{
    struct table *replicates = replicates_table(study, results);
    if (!replicates)
        return FAIL_MEMORY(err);
    struct answers *answers = answers_create(settings, table, replicates, err);
    if (answers) {
        print_findings(answers, false, stderr);
        answers_destroy(answers);
    }
    table_destroy(replicates);
    return answers != NULL;
}

static bool sweep_and_print(struct study *study, const struct sweep_options *options,
                            enum table_format format, struct error *err)
{
    bool has_findings = format == FORMAT_TABLE && study_point_count(study) > 1;
    struct answer_settings settings;
    if (has_findings && !answer_settings_read(study, &settings, err))
        return false;
    double seconds;
    struct results *results = sweep_with_progress(study, *options, &seconds, err);
    if (!results)
        return false;
    struct table *table = results_table(study, results);
    bool ok = table ? print_results(table, format, err) : FAIL_MEMORY(err);
    if (ok) {
        print_warnings(results);
        print_gaps(results, stderr);
    }
    ok = ok && (!has_findings || print_answers(&settings, table, study, results, err));
    table_destroy(table);
    results_destroy(results);
    return ok;
}

static bool eval(const struct arguments *arguments, struct error *err)
{
    struct sweep_options options;
    enum table_format format;
    if (!sweep_options_read(arguments, &options, err) || !option_format(arguments, &format, err))
        return false;
    struct study *study = study_from_words(arguments, err);
    bool ok = study &&
              (option_text(arguments, "dry-run") ? print_estimate(study, &options, format, err)
                                                 : sweep_and_print(study, &options, format, err));
    study_destroy(study);
    return ok;
}

const struct command eval_command = {
    .name = "eval",
    .usage = "[STUDY] [KEY=VALUE...] [OPTION...]",
    .summary = "sweep, and print the rows without writing files",
    .details =
        "A KEY is one of 'banshee-dse list parameters'. A VALUE that is a list or a range\n"
        "makes an axis:\n"
        "  banshee-dse eval 'cache.ways=[1,2,4]' 'cache.threshold={from: 0, to: 8, step: 2}'\n"
        "The table has the headline metrics; csv and json have every column.",
    .options = (const struct command_option[]){FORMAT_OPTION, SWEEP_OPTIONS, {0}},
    .run = eval,
};
