/* `run`: sweeps a study, or one shard of it, into a folder. */
#include "src/cli/sweeping.h"

#include "src/base/paths.h"
#include "src/cli/interrupt.h"
#include "src/cli/result_folder.h"
#include "src/cli/saving.h"
#include "src/report/stored_table.h"
#include "src/store/shard_file.h"
#include "src/store/store_keeper.h"
#include "src/study/resolved.h"
#include "src/sweep/shards.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct run {
    const struct arguments *arguments;
    struct arena arena;
    struct sweep_options options;
    struct study *study;
    struct derivation derivation;

    size_t shard_index, shard_count; /* The count is 0 for the whole study. */
    struct study *shard;
    size_t *places; /* Of the shard's points in the study. */

    const char *folder;
    bool is_in_place; /* The study is the folder's own study.yaml. */
    struct folder_claim claim;
    struct point_keys *keys;
    struct store *store;
    struct store_keeper keeper;

    struct resolved_study resolved;
    struct results *results;
    double seconds;
};

static struct study *swept_study(const struct run *run)
{
    return run->shard ? run->shard : run->study;
}

static bool read_shard_option(struct run *run, struct error *err)
{
    const char *text = option_text(run->arguments, "shard"), *digits = "0123456789";
    if (!text)
        return true;
    const char *slash = text + strspn(text, digits);
    if (slash > text && *slash == '/' && !slash[1 + strspn(slash + 1, digits)]) {
        run->shard_index = strtoull(text, NULL, 10);
        run->shard_count = strtoull(slash + 1, NULL, 10);
    }
    return (run->shard_index < run->shard_count && run->shard_count <= MAX_SHARDS) ||
           FAIL_INPUT(err, NO_ORIGIN,
                      "--shard is '%.80s'; give I/N, with I from 0 to N - 1 and N up to %d, as in "
                      "0/8",
                      text, MAX_SHARDS);
}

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
    /* A shard draws nothing, but keeps the timelines that the merged figures will need. */
    bool reads_figures = run->shard_count || !option_text(arguments, "no-figures");
    if (!run->study ||
        !derivation_read(&run->arena, run->study, reads_figures, &run->derivation, err))
        return false;
    run->options.wants_timelines = run->derivation.figures.wants_timelines;
    run->options.wants_timelines = sweep_keeps_timelines(run->study, &run->options);
    return true;
}

static bool take_shard(struct run *run, const struct shards *shards, struct error *err)
{
    if (shards->reads_pipe)
        return FAIL_INPUT(err, NO_ORIGIN, "shards cannot share a pipe; save the trace to a file");
    size_t count = 0;
    run->places =
        arena_array(&run->arena, shards->items[run->shard_index].points + 1, sizeof(size_t));
    if (!run->places)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < study_point_count(run->study); i++)
        if (shards->of_point[i] == run->shard_index)
            run->places[count++] = i;
    run->options.is_shard = true;
    run->shard = study_subset(run->study, run->places, count);
    return run->shard || FAIL_MEMORY(err);
}

static bool choose_points(struct run *run, struct error *err)
{
    if (!run->shard_count)
        return true;
    struct shards shards;
    bool ok =
        shards_plan(&shards, run->study, run->shard_count, err) && take_shard(run, &shards, err);
    shards_release(&shards);
    return ok;
}

static bool name_folder(struct run *run, struct error *err)
{
    if ((run->folder = option_text(run->arguments, "output")))
        return true;
    run->folder = result_folder_default(&run->arena, study_name(run->study));
    if (run->folder && run->shard)
        run->folder = arena_printf(&run->arena, "%s-shard-%zu-of-%zu", run->folder,
                                   run->shard_index, run->shard_count);
    return run->folder || FAIL_MEMORY(err);
}

/* A shard's rows must replace neither another shard's nor a whole study's. */
static bool check_shard_folder(struct run *run, struct error *err)
{
    struct shard_file held;
    struct origin at = {run->folder, 0};
    if (shard_file_read(run->folder, &held)) {
        free(held.bytes);
        return held.count != run->shard_count || held.index == run->shard_index ||
               FAIL_INPUT(err, at, "it holds shard %zu/%zu; give each shard its own folder with -o",
                          held.index, held.count);
    }
    const char *table = path_join(&run->arena, run->folder, RESULTS_FILE);
    struct stat status;
    if (!table)
        return FAIL_MEMORY(err);
    return stat(table, &status) != 0 || shard_file_exists(run->folder) ||
           FAIL_INPUT(err, at,
                      "it holds a whole study's results; give the shard its own folder with -o, "
                      "such as %s/shards/%zu",
                      run->folder, run->shard_index);
}

static bool claim_folder(struct run *run, struct error *err)
{
    const char *study_path = path_join(&run->arena, run->folder, STUDY_FILE);
    if (!study_path)
        return FAIL_MEMORY(err);
    run->is_in_place = is_same_file(run->arguments->words[0], study_path);
    if (run->is_in_place && run->arguments->word_count > 1)
        return FAIL_INPUT(
            err, ((struct origin){study_path, 0}),
            "the changed study would overwrite this file; choose another folder with -o");
    return result_folder_claim(&run->claim, run->folder, err) &&
           (!run->shard || check_shard_folder(run, err));
}

/* A shard also draws on the result folder that it lies in. */
static bool open_store(struct run *run, struct error *err)
{
    const char *above = run->shard ? result_folder_above(&run->arena, run->folder) : NULL;
    if (!(run->store = store_open(run->folder, err)) ||
        (above && !store_borrow(run->store, above, err)))
        return false;
    if (!run->claim.folder && store_is_empty(run->store))
        return true; /* A dry run then need not read the inputs. */
    if (!(run->keys = point_keys_create(run->study, err)))
        return false;
    run->keeper = store_keeper_make(run->store, run->keys, run->places);
    run->options.keeper = &run->keeper.keeper;
    return true;
}

static bool mark_shard(const struct run *run, struct error *err)
{
    if (!run->shard) {
        if (run->results)
            shard_file_remove(run->folder);
        return true;
    }
    if (!point_keys_are_complete(run->keys))
        return FAIL_INPUT(err, NO_ORIGIN, "shards need each input to be a file that can be read");
    return shard_file_save(run->folder, run->shard_index, run->shard_count, run->keys, run->places,
                           run->results, err);
}

static bool sweep(struct run *run, struct error *err)
{
    if (!study_resolve(run->study, &run->resolved, err) || !mark_shard(run, err))
        return false;
    if (run->resolved.changed_input)
        fprintf(stderr, "warning: %s has changed since the study recorded its checksum\n",
                run->resolved.changed_input);
    if (point_keys_are_complete(run->keys))
        interrupt_advises(
            "The finished points are stored. To go on, give the same command again.\n");
    run->results = sweep_with_progress(swept_study(run), run->options, &run->seconds, err);
    bool ok = run->results && store_keeper_finish(&run->keeper, run->results, err);
    store_close(run->store);
    run->store = NULL;
    return ok;
}

static void print_reuse(const struct results *results)
{
    struct reuse reuse = results_reuse(results);
    if (!reuse.points && !reuse.other_points)
        return;
    printf("Reused %zu of %zu point%s from earlier runs", reuse.points, results->point_count,
           results->point_count == 1 ? "" : "s");
    if (reuse.other_points)
        printf(", and some replicates of %zu more", reuse.other_points);
    puts(".");
}

/* The table's place is given even if the rest fails. */
static bool report(struct run *run, struct error *err)
{
    if (!save_results(run->folder, run->is_in_place ? NULL : run->resolved.text, swept_study(run),
                      run->results, err) ||
        !mark_shard(run, err))
        return false;
    print_reuse(run->results);
    print_summary("Swept", run->seconds, run->folder, run->results);
    results_destroy(run->results); /* Makes room for the tables, as they are read back. */
    run->results = NULL;
    if (!run->shard)
        return derive(&run->derivation, run->folder, err);
    printf("This is shard %zu/%zu; 'banshee-dse merge' joins the shards.\n", run->shard_index,
           run->shard_count);
    return true;
}

static bool run_study(const struct arguments *arguments, struct error *err)
{
    struct run run = {.arguments = arguments};
    bool ok = sweep_options_read(arguments, &run.options, err) && read_shard_option(&run, err) &&
              load(&run, err) && choose_points(&run, err) &&
              sweep_may_fit(swept_study(&run), &run.options, err) && name_folder(&run, err);
    if (option_text(arguments, "dry-run"))
        ok = ok && open_store(&run, err) &&
             print_estimate(swept_study(&run), &run.options, FORMAT_TABLE, err);
    else
        ok = ok && claim_folder(&run, err) && open_store(&run, err) && sweep(&run, err) &&
             report(&run, err);
    results_destroy(run.results);
    store_close(run.store);
    point_keys_destroy(run.keys);
    result_folder_release(&run.claim);
    free(run.resolved.text);
    study_destroy(run.shard);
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
        "it: cache.size=256MiB, 'cache.ways=[1,2,4]'. Points that the folder already\n"
        "holds are not computed again.",
    .options =
        (const struct command_option[]){
            {"output", 'o', "DIR", "the result folder (default: results/NAME)"},
            {"no-figures", 0, NULL, "write only the tables"},
            {"shard", 0, "I/N", "only part I of N, counted from 0; merge joins the parts"},
            SWEEP_OPTIONS,
            {0}},
    .run = run_study,
};
