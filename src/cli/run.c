/* `run`: sweeps a study into a folder. */
#include "src/cli/sweeping.h"

#include "src/base/paths.h"
#include "src/cli/interrupt.h"
#include "src/cli/result_folder.h"
#include "src/report/figures.h"
#include "src/report/results_table.h"
#include "src/study/resolved.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct run {
    const struct arguments *arguments;
    struct arena arena;
    struct sweep_options options;
    struct study *study;
    struct figure_list figures;
    const char *folder, *study_path, *results_path, *replicates_path, *figures_path;
    bool is_in_place; /* The study is the folder's own study.yaml. */
    struct resolved_study resolved;
    struct results *results;
    struct table *table;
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
    return run->study && (option_text(arguments, "no-figures") ||
                          figure_list_read(&run->arena, run->study, &run->figures, err));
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
    run->study_path = path_join(&run->arena, run->folder, "study.yaml");
    run->results_path = path_join(&run->arena, run->folder, "results.csv");
    run->replicates_path = path_join(&run->arena, run->folder, "replicates.csv");
    run->figures_path = path_join(&run->arena, run->folder, "figures");
    if (!run->study_path || !run->results_path || !run->replicates_path || !run->figures_path)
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
    run->results = sweep_with_progress(run->study, run->options, &run->seconds, err);
    if (!run->results)
        return false;
    run->table = results_table(run->study, run->results);
    return run->table || FAIL_MEMORY(err);
}

static bool save_tables(const struct run *run, struct error *err)
{
    struct table *replicates = replicates_table(run->study, run->results);
    if (!replicates)
        return FAIL_MEMORY(err);
    interrupt_hold();
    bool ok = result_folder_create(run->folder, err) &&
              (run->is_in_place || result_folder_save(run->study_path, run->resolved.text, err)) &&
              table_save_csv(run->table, run->results_path, err) &&
              table_save_csv(replicates, run->replicates_path, err);
    interrupt_release();
    table_destroy(replicates);
    return ok;
}

/* The table is safe by now, so its place is given even if the figures fail. */
static bool draw_and_report(struct run *run, struct error *err)
{
    size_t points = run->results->point_count;
    struct drawn_figures drawn = {0};
    interrupt_hold();
    bool ok = option_text(run->arguments, "no-figures") ||
              figures_draw(&run->arena, &(struct figure_sources){.results = run->table},
                           &run->figures, run->figures_path, &drawn, err);
    interrupt_release();
    print_warnings(run->results);
    print_gaps(run->results, stdout);
    printf("Swept %zu point%s in %s. The results are in %s\n", points, points == 1 ? "" : "s",
           quantity_approximate(run->seconds, QUANTITY_TIME).text, run->folder);
    printf("  table:    %s\n", run->results_path);
    if (ok && drawn.count)
        printf("  figures:  %s (%zu, each as SVG, PDF and PNG)\n", run->figures_path, drawn.count);
    return ok;
}

static bool run_study(const struct arguments *arguments, struct error *err)
{
    struct run run = {.arguments = arguments};
    bool ok = sweep_options_read(arguments, &run.options, err) && load(&run, err);
    if (option_text(arguments, "dry-run"))
        ok = ok && print_estimate(run.study, &run.options, FORMAT_TABLE, err);
    else
        ok = ok && choose_folder(&run, err) && sweep(&run, err) && save_tables(&run, err) &&
             draw_and_report(&run, err);
    table_destroy(run.table);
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
    .summary = "sweep a study into a folder of tables and figures",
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
