/* `run`: sweeps a study into a folder. */
#include "src/cli/sweeping.h"

#include "src/base/paths.h"
#include "src/cli/derive.h"
#include "src/cli/interrupt.h"
#include "src/cli/leftovers.h"
#include "src/cli/result_folder.h"
#include "src/report/results_table.h"
#include "src/report/stored_table.h"
#include "src/study/resolved.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct run {
    const struct arguments *arguments;
    struct arena arena;
    struct sweep_options options;
    struct study *study;
    struct derivation derivation;
    const char *folder, *study_path, *results_path, *replicates_path, *timeline_path;
    bool is_in_place; /* The study is the folder's own study.yaml. */
    struct resolved_study resolved;
    struct results *results;
    double seconds;
};

static bool load(struct run *run, struct error *err)
{
    const struct arguments *arguments = run->arguments;
    struct stat status;
    if (!arguments->word_count ||
        (strchr(arguments->words[0], '=') && stat(arguments->words[0], &status) != 0))
        return FAIL_INPUT(err, NO_ORIGIN,
                          "run needs a study first: a YAML file, or a name from 'banshee-dse list "
                          "studies'; eval needs none");
    run->study =
        study_load(arguments->words[0], arguments->words + 1, arguments->word_count - 1, err);
    return run->study &&
           derivation_read(&run->arena, run->study, !option_text(arguments, "no-figures"),
                           &run->derivation, err);
}

static bool is_same_file(const char *first, const char *second)
{
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static bool choose_folder(struct run *run, struct error *err)
{
    run->folder = option_text(run->arguments, "output");
    if (!run->folder && !(run->folder = result_folder_default(&run->arena, study_name(run->study))))
        return FAIL_MEMORY(err);
    run->study_path = path_join(&run->arena, run->folder, STUDY_FILE);
    run->results_path = path_join(&run->arena, run->folder, RESULTS_FILE);
    run->replicates_path = path_join(&run->arena, run->folder, REPLICATES_FILE);
    run->timeline_path = path_join(&run->arena, run->folder, TIMELINE_FILE);
    if (!run->study_path || !run->results_path || !run->replicates_path || !run->timeline_path)
        return FAIL_MEMORY(err);
    run->is_in_place = is_same_file(run->arguments->words[0], run->study_path);
    if (run->is_in_place && run->arguments->word_count > 1)
        return FAIL_INPUT(
            err, ((struct origin){run->study_path, 0}),
            "the changed study would overwrite this file; choose another folder with -o");
    return result_folder_check(run->folder, err);
}

static bool sweep(struct run *run, struct error *err)
{
    if (!study_resolve(run->study, &run->resolved, err))
        return false;
    if (run->resolved.changed_input)
        fprintf(stderr, "warning: %s has changed since the study recorded its checksum\n",
                run->resolved.changed_input);
    run->options.wants_timelines = run->derivation.figures.wants_timelines;
    run->results = sweep_with_progress(run->study, run->options, &run->seconds, err);
    return run->results != NULL;
}

/* Destroys the table, which is NULL if memory ran out. */
static bool save_table(struct table *table, const char *path, struct error *err)
{
    bool ok = table ? table_save_csv(table, path, err) : FAIL_MEMORY(err);
    table_destroy(table);
    return ok;
}

static bool save_tables(const struct run *run, struct error *err)
{
    interrupt_hold();
    bool ok = result_folder_create(run->folder, err) &&
              (run->is_in_place || result_folder_save(run->study_path, run->resolved.text, err)) &&
              save_table(results_table(run->study, run->results), run->results_path, err) &&
              save_table(replicates_table(run->study, run->results), run->replicates_path, err) &&
              (run->results->has_timelines
                   ? save_table(timeline_table(run->results), run->timeline_path, err)
                   : remove_if_marked(run->timeline_path, "row,from_requests,to_requests,", err));
    interrupt_release();
    return ok;
}

/* The table is safe by now, so its place is given even if the rest fails. */
static bool report(struct run *run, struct error *err)
{
    size_t points = run->results->point_count;
    print_warnings(run->results);
    print_gaps(run->results, stdout);
    printf("Swept %zu point%s in %s. The results are in %s\n", points, points == 1 ? "" : "s",
           quantity_approximate(run->seconds, QUANTITY_TIME).text, run->folder);
    printf("  table:    %s\n", run->results_path);
    results_destroy(run->results); /* Makes room for the tables, as they are read back. */
    run->results = NULL;
    return derive(&run->derivation, run->folder, err);
}

static bool run_study(const struct arguments *arguments, struct error *err)
{
    struct run run = {.arguments = arguments};
    bool ok = sweep_options_read(arguments, &run.options, err) && load(&run, err);
    if (option_text(arguments, "dry-run"))
        ok = ok && print_estimate(run.study, &run.options, FORMAT_TABLE, err);
    else
        ok = ok && choose_folder(&run, err) && sweep(&run, err) && save_tables(&run, err) &&
             report(&run, err);
    if (run.results)
        results_destroy(run.results);
    free(run.resolved.text);
    study_destroy(run.study);
    arena_free(&run.arena);
    return ok;
}

const struct command run_command = {
    .name = "run",
    .usage = "STUDY [KEY=VALUE...] [OPTION...]",
    .summary = "sweep a study into a folder of tables, figures and a report",
    .details =
        "STUDY is a YAML file, or a name from 'banshee-dse list studies'. KEY=VALUE overrides\n"
        "it: cache.size=256MiB, 'cache.ways=[1,2,4]'.",
    .options = (const struct command_option[]){{"output", 'o', "DIR",
                                                "the result folder (default: results/NAME)"},
                                               {"no-figures", 0, NULL, "write only the tables"},
                                               SWEEP_OPTIONS,
                                               {0}},
    .run = run_study,
};
