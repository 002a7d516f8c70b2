/* `submit`: sends a study to Slurm, as an array of shards and a merge. */
#include "src/cli/sweeping.h"

#include "models/base/common.h"
#include "src/base/paths.h"
#include "src/cli/derive.h"
#include "src/cli/result_folder.h"
#include "src/cluster/job_scripts.h"
#include "src/cluster/sbatch.h"
#include "src/cluster/slurm.h"
#include "src/cluster/submission.h"
#include "src/cluster/tool.h"
#include "src/report/stored_table.h"
#include "src/store/shard_file.h"
#include "src/study/resolved.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct submit {
    const struct arguments *arguments;
    struct arena arena;
    struct sweep_options options;
    bool is_dry;
    bool is_repeat; /* Of the folder's last submission: the same study, in as many shards. */
    struct study *study;
    struct resolved_study resolved;
    const char *folder; /* As it was given. */
    int lock;
    struct sbatch_settings sbatch;
    struct submission submission;
    struct queue queue;
    struct shards shards;
    struct resources resources;
    bool *is_missing; /* For each shard: neither complete nor in the queue. */
    size_t missing, complete;
    const char *shard_script, *merge_script;
};

static const char *in_folder(struct submit *submit, const char *name)
{
    return path_join(&submit->arena, submit->folder, name);
}

static bool folder_has(struct submit *submit, const char *name)
{
    const char *path = in_folder(submit, name);
    return path && access(path, F_OK) == 0;
}

static bool load(struct submit *submit, struct error *err)
{
    const struct arguments *arguments = submit->arguments;
    const char *const *words = arguments->words;
    size_t count = 0;
    while (count < arguments->word_count && words[count][0] != '-')
        count++;
    if (!count || (strchr(words[0], '=') && access(words[0], F_OK) != 0))
        return FAIL_INPUT(err, NO_ORIGIN,
                          "submit needs a study first: a YAML file, or a name from 'banshee-dse "
                          "list studies'");
    submit->sbatch = (struct sbatch_settings){.partition = option_text(arguments, "partition"),
                                              .account = option_text(arguments, "account"),
                                              .time = option_text(arguments, "time"),
                                              .options = words + count,
                                              .option_count = arguments->word_count - count};
    struct derivation derivation; /* A slip in a figure should not wait for the merge. */
    return sbatch_check_options(&submit->sbatch, err) &&
           (submit->study = study_load(words[0], words + 1, count - 1, err)) &&
           derivation_read(&submit->arena, submit->study, !option_text(arguments, "no-figures"),
                           &derivation, err) &&
           study_resolve(submit->study, &submit->resolved, err);
}

static bool choose_folder(struct submit *submit, struct error *err)
{
    char here[PATH_MAX];
    if (!getcwd(here, sizeof here))
        return FAIL_MACHINE(err, "cannot find the current folder: %s", strerror(errno));
    submit->folder = option_text(submit->arguments, "output");
    if (!submit->folder)
        submit->folder = result_folder_default(&submit->arena, study_name(submit->study));
    if (!submit->folder ||
        !(submit->sbatch.folder = path_join(&submit->arena, here, submit->folder)))
        return FAIL_MEMORY(err);
    char given[PATH_MAX], own[PATH_MAX];
    const char *own_study = in_folder(submit, STUDY_FILE);
    if (submit->arguments->word_count - submit->sbatch.option_count > 1 && own_study &&
        realpath(own_study, own) && realpath(submit->arguments->words[0], given) &&
        strcmp(own, given) == 0)
        return FAIL_INPUT(err, ((struct origin){own_study, 0}),
                          "the merge would overwrite this file; choose another folder with -o");
    return sbatch_check_folder(submit->sbatch.folder, err) &&
           result_folder_check(submit->folder, err) &&
           (submit->is_dry ||
            submission_lock(&submit->arena, submit->folder, false, &submit->lock, err));
}

static bool file_holds(const char *path, const char *text)
{
    FILE *file = path ? fopen(path, "r") : NULL;
    if (!file)
        return false;
    while (*text && fgetc(file) == (unsigned char)*text)
        text++;
    bool is_same = !*text && fgetc(file) == EOF;
    fclose(file);
    return is_same;
}

static bool read_queue(struct submit *submit, struct error *err)
{
    size_t shards = submit->submission.shards;
    if (!(submit->queue.has_shard = arena_array(&submit->arena, shards, sizeof(bool))))
        return FAIL_MEMORY(err);
    if (tool_is_on_path("squeue"))
        return slurm_read_queue(&submit->arena, submit->submission.tag, shards, &submit->queue,
                                err);
    fputs("warning: squeue was not found, so shards that are still queued count as missing\n",
          stderr);
    return true;
}

/* While jobs of an earlier submission are in the queue, the study and its division must stay. */
static bool recall(struct submit *submit, size_t wanted_shards, struct error *err)
{
    struct submission *earlier = &submit->submission;
    if (!submission_read(&submit->arena, submit->folder, earlier, err) ||
        (earlier->shards && !read_queue(submit, err)))
        return false;
    bool is_same_study = file_holds(in_folder(submit, FROZEN_STUDY), submit->resolved.text);
    submit->is_repeat =
        earlier->shards && is_same_study && (!wanted_shards || wanted_shards == earlier->shards);
    if (submit->is_repeat)
        return true;
    if (*submit->queue.arrays || submit->queue.merge)
        return FAIL_INPUT(err, ((struct origin){submit->folder, 0}),
                          "jobs named %s-* are in the queue for %s; wait for them, cancel them, or "
                          "choose another folder with -o",
                          earlier->tag,
                          is_same_study ? "another number of shards"
                                        : "another study, or for inputs that have changed since");
    earlier->shards = wanted_shards;
    return true;
}

static bool plan(struct submit *submit, struct error *err)
{
    struct shards *shards = &submit->shards;
    size_t *count = &submit->submission.shards, threads = (size_t)submit->options.threads;
    if (!*count) {
        if (!shards_plan(shards, submit->study, 1, err))
            return false;
        *count = resources_shard_count(shards, threads);
        shards_release(shards);
    }
    if (!shards_plan(shards, submit->study, *count, err))
        return false;
    if (shards->reads_pipe)
        return FAIL_INPUT(err, NO_ORIGIN, "a job cannot read a pipe; save the trace to a file");
    submit->resources =
        resources_of_shards(shards, threads, (double)submit->options.memory_budget_bytes);
    return true;
}

/* After the queue was read, so that a shard that ends in between counts as one or the other. */
static bool find_missing(struct submit *submit, struct error *err)
{
    size_t count = submit->shards.count;
    if (!(submit->is_missing = arena_array(&submit->arena, count, sizeof(bool))))
        return FAIL_MEMORY(err);
    struct point_keys *keys = NULL;
    if (folder_has(submit, SHARDS_FOLDER) && !(keys = point_keys_create(submit->study, err)))
        return false;
    for (size_t i = 0; i < count; i++) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s/" SHARDS_FOLDER "/%zu-of-%zu", submit->folder, i,
                 count);
        if (submit->is_repeat && submit->queue.has_shard[i])
            continue;
        submit->is_missing[i] = !keys || !shard_is_complete(folder, keys, i, count);
        *(submit->is_missing[i] ? &submit->missing : &submit->complete) += 1;
    }
    if (keys)
        point_keys_destroy(keys);
    return true;
}

static bool make_scripts(struct submit *submit, struct error *err)
{
    char program[PATH_MAX];
    if (!realpath("/proc/self/exe", program))
        return FAIL_MACHINE(err, "cannot find this program's own path: %s", strerror(errno));
    struct script_settings settings = {
        .program = program,
        .folder = submit->sbatch.folder,
        .shards = submit->shards.count,
        .has_figures = !option_text(submit->arguments, "no-figures"),
        .asks_time = !submit->sbatch.time,
        .asks_memory = !sbatch_has_memory(&submit->sbatch),
    };
    struct resources merge = resources_of_merge(&submit->shards);
    submit->shard_script = shard_script(&submit->arena, &settings, &submit->resources);
    submit->merge_script = merge_script(&submit->arena, &settings, &merge);
    return (submit->shard_script && submit->merge_script) || FAIL_MEMORY(err);
}

static bool save(struct submit *submit, const char *name, const char *text, struct error *err)
{
    const char *path = in_folder(submit, name);
    return path ? result_folder_save(path, text, err) : FAIL_MEMORY(err);
}

static bool prepare_folder(struct submit *submit, struct error *err)
{
    if (!tool_is_on_path("sbatch"))
        return FAIL_MACHINE(err, "sbatch was not found; submit from a login node of a Slurm "
                                 "cluster, or see the scripts with --dry-run");
    const char *mark = in_folder(submit, MERGED_MARK);
    if (mark)
        unlink(mark);
    return result_folder_create(submit->folder, err) &&
           (submit->lock >= 0 ||
            submission_lock(&submit->arena, submit->folder, true, &submit->lock, err)) &&
           save(submit, FROZEN_STUDY, submit->resolved.text, err) &&
           save(submit, SHARD_SCRIPT, submit->shard_script, err) &&
           save(submit, MERGE_SCRIPT, submit->merge_script, err) &&
           submission_write(&submit->arena, submit->folder, &submit->submission, err);
}

/* A dry run prints the command instead. */
static bool send(struct submit *submit, const char *const *words, const char **id,
                 struct error *err)
{
    if (!words)
        return FAIL_MEMORY(err);
    if (!submit->is_dry)
        return slurm_submit(&submit->arena, words, id, err);
    for (; *words; words++) {
        const char *word = shell_word(&submit->arena, *words);
        if (!word)
            return FAIL_MEMORY(err);
        printf("%s%c", word, words[1] ? ' ' : '\n');
    }
    *id = "ID";
    return true;
}

static bool send_jobs(struct submit *submit, struct error *err)
{
    struct arena *arena = &submit->arena;
    const char *arrays = submit->queue.arrays, *id;
    size_t count = submit->shards.count, limit = slurm_array_limit(arena);
    /* It would not wait for the new shards. */
    if (submit->queue.merge && !submit->is_dry && !slurm_cancel(arena, submit->queue.merge, err))
        return false;
    for (size_t first = 0; first < count; first += limit) {
        const char *indices =
            slurm_index_list(arena, submit->is_missing + first, MIN(limit, count - first));
        if (!indices)
            return FAIL_MEMORY(err);
        if (!*indices)
            continue;
        if (!send(submit, sbatch_array(arena, &submit->sbatch, first, indices), &id, err))
            return false;
        if (!submit->is_dry && first)
            printf("Submitted job %s: shards %zu + %s\n", id, first, indices);
        else if (!submit->is_dry)
            printf("Submitted job %s: shards %s\n", id, indices);
        if (!(arrays = arena_printf(arena, "%s:%s", arrays, id)))
            return FAIL_MEMORY(err);
    }
    if (!send(submit, sbatch_merge(arena, &submit->sbatch, arrays), &id, err))
        return false;
    if (!submit->is_dry)
        printf("Submitted job %s: the merge\nThe results will be in %s, and the logs in "
               "its " LOGS_FOLDER "\n",
               id, submit->folder);
    return true;
}

static void print_summary(const struct submit *submit, FILE *stream)
{
    const struct resources *each = &submit->resources;
    size_t count = submit->shards.count, points = study_point_count(submit->study);
    fprintf(stream, "%zu point%s in %zu shard%s of up to about %s, each with %zu thread%s and %s\n",
            points, points == 1 ? "" : "s", count, count == 1 ? "" : "s",
            quantity_approximate(each->likely_seconds, QUANTITY_TIME).text, each->threads,
            each->threads == 1 ? "" : "s",
            quantity_approximate(each->memory_bytes, QUANTITY_SIZE).text);
    if (submit->missing < count)
        fprintf(stream, "Shards: %zu complete, %zu queued or running, %zu missing\n",
                submit->complete, count - submit->complete - submit->missing, submit->missing);
}

static bool send_what_is_missing(struct submit *submit, struct error *err)
{
    FILE *notes = submit->is_dry ? stderr : stdout;
    print_summary(submit, notes);
    if (!submit->missing && submit->queue.merge) {
        fprintf(notes, "Nothing to submit: the merge is job %s\n", submit->queue.merge);
        return true;
    }
    if (!submit->missing && submit->is_repeat && folder_has(submit, MERGED_MARK) &&
        folder_has(submit, RESULTS_FILE)) {
        fprintf(notes, "Nothing to submit: the results are in %s\n", submit->folder);
        return true;
    }
    if (!submission_name(&submit->arena, &submit->submission, err) || !make_scripts(submit, err))
        return false;
    submit->sbatch.tag = submit->submission.tag;
    if (submit->is_dry)
        printf("==> " SHARD_SCRIPT " <==\n%s\n==> " MERGE_SCRIPT " <==\n%s\n==> commands <==\n",
               submit->shard_script, submit->merge_script);
    return (submit->is_dry || prepare_folder(submit, err)) && send_jobs(submit, err);
}

static bool submit_study(const struct arguments *arguments, struct error *err)
{
    struct submit submit = {.arguments = arguments,
                            .is_dry = option_text(arguments, "dry-run") != NULL,
                            .lock = -1,
                            .queue.arrays = ""};
    double shards = 0;
    bool ok = sweep_options_read(arguments, &submit.options, err) &&
              option_number(arguments, "shards", QUANTITY_COUNT, 1, MAX_SHARDS, &shards, err) &&
              load(&submit, err) && choose_folder(&submit, err) &&
              recall(&submit, (size_t)shards, err) && plan(&submit, err) &&
              find_missing(&submit, err) && send_what_is_missing(&submit, err);
    if (submit.lock >= 0)
        close(submit.lock);
    shards_release(&submit.shards);
    free(submit.resolved.text);
    study_destroy(submit.study);
    arena_free(&submit.arena);
    return ok;
}

const struct command submit_command = {
    .name = "submit",
    .usage = "STUDY [KEY=VALUE...] [OPTION...] [-- SBATCH-OPTION...]",
    .summary = "send a study to a Slurm cluster, as a job array and a merge",
    .details = "Run again, it submits only the shards that are neither complete nor in the queue.\n"
               "Words after -- go to sbatch: -- --qos=long --constraint=avx512.",
    .options =
        (const struct command_option[]){
            {"output", 'o', "DIR",
             "the result folder, which the nodes share (default: results/NAME)"},
            {"partition", 'p', "NAME", "for sbatch"},
            {"account", 'A', "NAME", "for sbatch"},
            {"time", 't', "LIMIT",
             "for each job, as sbatch writes it (default: from the estimate)"},
            {"shards", 0, "N", "the array's tasks (default: about 10 minutes of work each)"},
            {"jobs", 'j', "N", "threads of each shard (default: up to 8)"},
            {"memory", 0, "SIZE", "memory for each shard to stay within (default: the estimate)"},
            {"no-figures", 0, NULL, "write only the tables"},
            {"dry-run", 0, NULL, "print the scripts and the commands, and change nothing"},
            {0}},
    .run = submit_study,
};
