/* `search`: the best design of a study for a goal, under limits. */
#include "src/cli/sweeping.h"

#include "src/base/paths.h"
#include "src/cli/interrupt.h"
#include "src/cli/progress.h"
#include "src/cli/result_folder.h"
#include "src/formats/reading_log.h"
#include "src/report/results_table.h"
#include "src/search/winners.h"
#include "src/study/resolved.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

static const struct {
    const char *doing, *file;
} stage_names[STAGES] = {
    [STAGE_SCREEN] = {"Screening", "screen.csv"},
    [STAGE_RACE] = {"Racing", "race.csv"},
    [STAGE_FINALS] = {"Running in full", "finals.csv"},
    [STAGE_CONFIRMATION] = {"Confirming", "confirmation.csv"},
};

struct job {
    const struct arguments *arguments;
    struct arena arena;
    struct sweep_options options;
    enum table_format format;
    const char *folder;
    struct study *study;
    struct resolved_study resolved;
    struct sweep_estimate whole;
    struct search search;
    bool has_told_of_files;
};

static bool load(struct job *job, struct error *err)
{
    const struct arguments *arguments = job->arguments;
    struct goal_options goal = {.maximize = option_text(arguments, "maximize"),
                                .minimize = option_text(arguments, "minimize"),
                                .limits = option_text(arguments, "limits"),
                                .choose = option_text(arguments, "choose")};
    if (!arguments->word_count)
        return FAIL_INPUT(err, NO_ORIGIN,
                          "search needs designs to choose from: a study, or lists such as "
                          "'cache.ways=[1,2,4]'");
    job->folder = option_text(arguments, "output");
    if (!sweep_options_read(arguments, &job->options, err) ||
        !option_format(arguments, &job->format, err) ||
        !option_number(arguments, "effort", QUANTITY_NUMBER, LEAST_EFFORT, MOST_EFFORT,
                       &goal.effort, err) ||
        !(job->study = study_from_words(arguments, err)) ||
        !search_prepare(&job->search, job->study, goal, err))
        return false;
    return search_estimate_sweep(job->study, &job->whole, err) &&
           (!job->folder || (result_folder_check(job->folder, err) &&
                             study_resolve(job->study, &job->resolved, err)));
}

static struct results *sweep_batch(void *context, enum stage stage, struct study *batch,
                                   struct error *err)
{
    struct job *job = context;
    struct reading_log log = {0};
    struct progress progress = progress_start();
    struct sweep_options options = job->options;
    options.progress = progress_update;
    options.progress_context = &progress;
    size_t count = study_point_count(batch);
    if (progress.is_on_terminal)
        fprintf(stderr, "%s: %zu point%s\n", stage_names[stage].doing, count,
                count == 1 ? "" : "s");
    study_set_log(batch, job->has_told_of_files ? NULL : &log);
    job->has_told_of_files = true;
    struct results *results = sweep_run(batch, &options, err);
    progress_finish(&progress);
    print_reading_log(&log);
    study_set_log(batch, NULL);
    reading_log_release(&log);
    return results;
}

static bool save_table(struct job *job, const char *name, struct table *table, struct error *err)
{
    const char *path = path_join(&job->arena, job->folder, name);
    bool ok = table && path ? table_save_csv(table, path, err) : FAIL_MEMORY(err);
    table_destroy(table);
    return ok;
}

static bool save_text(struct job *job, const char *name, const char *text, struct error *err)
{
    const char *path = path_join(&job->arena, job->folder, name);
    return path ? result_folder_save(path, text, err) : FAIL_MEMORY(err);
}

static bool save_stage(struct job *job, enum stage stage, struct error *err)
{
    const struct stage_record *record = &job->search.stages[stage];
    struct study *points = study_with_points(job->study, record->points, record->count);
    bool ok = save_table(job, stage_names[stage].file,
                         points ? results_table(points, record->results) : NULL, err);
    study_destroy(points);
    return ok;
}

static bool save(struct job *job, struct error *err)
{
    char *winners = winners_study(&job->search, job->resolved.text, err);
    interrupt_hold();
    bool ok = winners && result_folder_create(job->folder, err) &&
              save_text(job, "searched.yaml", job->resolved.text, err) &&
              save_text(job, "winners.yaml", winners, err) &&
              save_table(job, "winners.csv", winners_table(&job->search, false), err);
    for (enum stage stage = STAGE_SCREEN; ok && stage < STAGES; stage++)
        ok = save_stage(job, stage, err);
    interrupt_release();
    free(winners);
    return ok;
}

static void print_goal(const struct goal *goal)
{
    printf("The %s %s", goal->criteria->sign > 0 ? "highest" : "lowest",
           goal->criteria->measure.name);
    for (size_t i = 1; i < goal->count; i++) {
        const struct criterion *limit = &goal->criteria[i];
        printf("%s %s %s %s", i > 1 ? "," : " with", limit->measure.name,
               limit->sign > 0 ? ">=" : "<=",
               isnan(limit->bound) ? "the default's"
                                   : quantity_format(limit->bound, limit->measure.kind).text);
    }
    puts(", and the gain over the default design:\n");
}

static void print_work(const struct job *job, FILE *stream)
{
    const struct search *search = &job->search;
    const struct stage_record *stages = search->stages;
    double seconds = (double)clock() / CLOCKS_PER_SEC;
    if (stages[STAGE_CONFIRMATION].count)
        fprintf(stream,
                "Values are from %lld replicates of the fresh run.seed %lld, with 95%% "
                "intervals.\n",
                (long long)search->fresh_replicates, (long long)search->fresh_seed);
    fprintf(stream, "Points: %zu", search->space.point_count);
    if (search->closed_points)
        fprintf(stream, ", %zu impossible or outside a limit", search->closed_points);
    fprintf(stream, ", %zu screened, %zu raced", stages[STAGE_SCREEN].count,
            stages[STAGE_RACE].count);
    if (search->unmodelled_points)
        fprintf(stream, " (%zu for want of a model)", search->unmodelled_points);
    fprintf(stream, ", %zu run in full, %zu confirmed.\n", stages[STAGE_FINALS].count,
            stages[STAGE_CONFIRMATION].count);
    fprintf(stream, "That took %s of CPU time; a whole sweep would take about %s to %s.\n",
            quantity_approximate(seconds, QUANTITY_TIME).text,
            quantity_approximate(job->whole.least_seconds, QUANTITY_TIME).text,
            quantity_approximate(job->whole.most_seconds, QUANTITY_TIME).text);
}

static bool report(struct job *job, struct error *err)
{
    const struct search *search = &job->search;
    bool is_for_terminal = job->format == FORMAT_TABLE;
    FILE *remarks = is_for_terminal ? stdout : stderr;
    print_warnings(search->stages[STAGE_CONFIRMATION].results);
    if (is_for_terminal)
        print_goal(&search->goal);
    struct table *table = winners_table(search, is_for_terminal);
    if (!print_table(table, table, job->format, err))
        return false;
    if (is_for_terminal)
        putchar('\n');
    size_t unmet = 0;
    for (size_t i = 0; i < search->space.contest_count; i++)
        unmet += !has_feasible_winner(search, i);
    if (unmet) {
        fprintf(remarks,
                "For %zu of %zu rows no possible design was found within the limits; loosen them, "
                "widen the axes or raise --effort.\n",
                unmet, search->space.contest_count);
        *job->arguments->status = STATUS_FOUND_FAULT;
    }
    print_work(job, remarks);
    if (!job->folder)
        return true;
    if (!save(job, err))
        return false;
    fprintf(remarks, "The stages' tables and winners.yaml are in %s\n", job->folder);
    return true;
}

static bool run_search(const struct arguments *arguments, struct error *err)
{
    struct job job = {.arguments = arguments};
    bool ok = load(&job, err) &&
              search_run(&job.search, (struct search_sweeper){sweep_batch, &job}, err) &&
              report(&job, err);
    search_release(&job.search);
    free(job.resolved.text);
    study_destroy(job.study);
    arena_free(&job.arena);
    return ok;
}

const struct command search_command = {
    .name = "search",
    .usage = "STUDY [KEY=VALUE...] [OPTION...]",
    .summary = "find a study's best design for a goal, under limits",
    .details = "It screens with the analytic engine, races on sampled sets, runs the finalists in\n"
               "full, and reports the winners from a fresh seed. The options override the study's\n"
               "'search:'. The exit status is 1 where no design meets the limits.",
    .options =
        (const struct command_option[]){
            {"maximize", 0, "COLUMN", "the goal (default: speedup)"},
            {"minimize", 0, "COLUMN", "the goal, where less is better"},
            {"limits", 0, "LIST", "such as 'sram_bytes<=5KiB,miss_rate<=default'"},
            {"choose", 0, "KEYS", "system axes to search too, in place of a winner for each value"},
            {"effort", 0, "FACTOR", "scales how many designs are simulated (default: 1)"},
            {"output", 'o', "DIR", "store the stages' tables and a study of the winners"},
            FORMAT_OPTION,
            MACHINE_OPTIONS,
            {0}},
    .run = run_search,
};
