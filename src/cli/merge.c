/* `merge`: joins the folders of a study's shards into that of a plain run. */
#include "src/base/paths.h"
#include "src/cli/result_folder.h"
#include "src/cli/saving.h"
#include "src/cli/sweeping.h"
#include "src/formats/line_reader.h"
#include "src/store/shard_set.h"

#include <omp.h>

enum { MOST_STUDY_BYTES = 256 << 20 };

struct merge {
    const struct arguments *arguments;
    struct arena arena;
    const char *folder, *study_text;
    struct folder_claim claim;
    struct shard_set shards;
    struct store *store;
    struct study *study;
    struct derivation derivation;
};

static bool find_shards(struct merge *merge, struct error *err)
{
    const struct arguments *arguments = merge->arguments;
    if (!arguments->word_count || !merge->folder)
        return FAIL_INPUT(err, NO_ORIGIN,
                          "merge needs the folders that 'run --shard' wrote, and -o with a folder "
                          "for the results");
    for (size_t i = 0; i < arguments->word_count; i++)
        if (!shard_set_add(&merge->shards, arguments->words[i], err))
            return false;
    const char *holder = arena_printf(&merge->arena, "%s/..", merge->shards.folders->path);
    const char *own = path_join(&merge->arena, merge->folder, SHARDS_FOLDER);
    if (holder && own && is_same_file(holder, own))
        merge->claim.known_entry = SHARDS_FOLDER;
    if (shard_file_exists(merge->folder))
        return FAIL_INPUT(err, ((struct origin){merge->folder, 0}),
                          "this folder holds a shard; choose another with -o");
    return result_folder_claim(&merge->claim, merge->folder, err) &&
           (merge->store = store_open(merge->folder, err)) &&
           shard_set_check(&merge->shards, merge->store, err);
}

static bool load_study(struct merge *merge, struct error *err)
{
    const char *path = path_join(&merge->arena, merge->shards.first->path, STUDY_FILE);
    struct line_reader lines;
    if (!path)
        return FAIL_MEMORY(err);
    if (!(merge->study = study_load_stored(path, NULL, 0, err)) ||
        !line_reader_open(&lines, path, err))
        return false;
    merge->study_text = line_reader_rest(&lines, &merge->arena, MOST_STUDY_BYTES, "a study", err);
    line_reader_close(&lines);
    return merge->study_text &&
           derivation_read(&merge->arena, merge->study,
                           !option_text(merge->arguments, "no-figures"), &merge->derivation, err);
}

static bool join(struct merge *merge, double start_seconds, struct error *err)
{
    struct sweep_options plain = {.wants_timelines = merge->derivation.figures.wants_timelines};
    struct results *results =
        shard_set_results(&merge->shards, merge->study, sweep_keeps_timelines(merge->study, &plain),
                          merge->store, err);
    store_close(merge->store);
    merge->store = NULL;
    bool ok = results && save_results(merge->folder, merge->study_text, merge->study, results, err);
    if (ok)
        print_summary("Merged", omp_get_wtime() - start_seconds, merge->folder, results);
    results_destroy(results);
    return ok;
}

static bool merge_shards(const struct arguments *arguments, struct error *err)
{
    double start_seconds = omp_get_wtime();
    struct merge merge = {.arguments = arguments, .folder = option_text(arguments, "output")};
    bool ok = find_shards(&merge, err) && load_study(&merge, err) &&
              join(&merge, start_seconds, err) && derive(&merge.derivation, merge.folder, err);
    store_close(merge.store);
    result_folder_release(&merge.claim);
    shard_set_release(&merge.shards);
    study_destroy(merge.study);
    arena_free(&merge.arena);
    return ok;
}

const struct command merge_command = {
    .name = "merge",
    .usage = "DIR... -o DIR [OPTION...]",
    .summary = "join the folders of 'run --shard' into that of a plain run",
    .details = "A DIR with a 'shards' folder stands for every folder in that. No trace is read.",
    .options = (const struct command_option[]){{"output", 'o', "DIR", "the result folder"},
                                               {"no-figures", 0, NULL, "write only the tables"},
                                               {0}},
    .run = merge_shards,
};
