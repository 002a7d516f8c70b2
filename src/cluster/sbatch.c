#include "src/cluster/sbatch.h"

#include "models/base/common.h"
#include "src/cluster/slurm.h"
#include "src/cluster/submission.h"

#include <string.h>

enum { MOST_OWN_WORDS = 16 };

static bool is_option(const char *word, const char *name)
{
    size_t length = strlen(name);
    bool is_letter = name[1] != '-';
    return strncmp(word, name, length) == 0 && (is_letter || !word[length] || word[length] == '=');
}

bool sbatch_check_options(const struct sbatch_settings *settings, struct error *err)
{
    static const char *const reserved[] = {
        "--array", "-a",         "--job-name", "-J",     "--chdir", "-D",     "--dependency",
        "-d",      "--clusters", "-M",         "--wait", "-W",      "--wrap", "--test-only"};
    for (size_t i = 0; i < settings->option_count; i++) {
        const char *word = settings->options[i];
        if (word[0] != '-' || !word[strspn(word, "-")])
            return FAIL_INPUT(err, NO_ORIGIN,
                              "'%.80s' stands among sbatch's options; write each as one word, "
                              "such as --qos=long, and put KEY=VALUE before them",
                              word);
        for (size_t r = 0; r < LENGTH(reserved); r++)
            if (is_option(word, reserved[r]))
                return FAIL_INPUT(err, NO_ORIGIN,
                                  "with sbatch's %s, submit could not keep track of its jobs; "
                                  "leave it out",
                                  reserved[r]);
    }
    return true;
}

bool sbatch_check_folder(const char *folder, struct error *err)
{
    return !strchr(folder, '\\') ||
           FAIL_INPUT(err, ((struct origin){folder, 0}),
                      "Slurm cannot write a log under a path with a backslash; choose another "
                      "folder with -o");
}

bool sbatch_has_memory(const struct sbatch_settings *settings)
{
    for (size_t i = 0; i < settings->option_count; i++)
        if (is_option(settings->options[i], "--mem") ||
            strncmp(settings->options[i], "--mem-per-", strlen("--mem-per-")) == 0)
            return true;
    return false;
}

/* Slurm expands a % anywhere in a log's path, even in the part that comes from --chdir. */
static const char *log_option(struct arena *arena, const char *folder, const char *log)
{
    char *literal = arena_array(arena, strlen(folder) + 1, 2), *end = literal;
    if (!literal)
        return NULL;
    for (; *folder; folder++) {
        if (*folder == '%')
            *end++ = '%';
        *end++ = *folder;
    }
    return arena_printf(arena, "--output=%s/" LOGS_FOLDER "/%s.log", literal, log);
}

static const char *const *command(struct arena *arena, const struct sbatch_settings *settings,
                                  const char *part, const char *log, const char *option,
                                  const char *script, const char *argument)
{
    const char **words = arena_array(arena, MOST_OWN_WORDS + settings->option_count, sizeof *words);
    const char **end = words;
    if (!words || !part || !log || !option)
        return NULL;
    *end++ = "sbatch";
    *end++ = "--parsable";
    *end++ = "--ignore-pbs"; /* Which it looks for even within quotes. */
    *end++ = arena_printf(arena, "--job-name=%s-%s", settings->tag, part);
    *end++ = log_option(arena, settings->folder, log);
    if (*option)
        *end++ = option;
    if (settings->partition)
        *end++ = arena_printf(arena, "--partition=%s", settings->partition);
    if (settings->account)
        *end++ = arena_printf(arena, "--account=%s", settings->account);
    if (settings->time)
        *end++ = arena_printf(arena, "--time=%s", settings->time);
    for (size_t i = 0; i < settings->option_count; i++)
        *end++ = settings->options[i];
    *end++ = arena_printf(arena, "--chdir=%s/" SLURM_FOLDER, settings->folder);
    *end++ = arena_printf(arena, "%s/%s", settings->folder, script);
    if (argument)
        *end++ = argument;
    for (const char **word = words; word < end; word++)
        if (!*word)
            return NULL;
    return words;
}

const char *const *sbatch_array(struct arena *arena, const struct sbatch_settings *settings,
                                size_t first, const char *indices)
{
    const char *number = arena_printf(arena, "%zu", first);
    const char *log = first ? arena_printf(arena, "shard-%zu+%%a", first) : "shard-%a";
    return command(arena, settings, number, log, arena_printf(arena, "--array=%s", indices),
                   SHARD_SCRIPT, number);
}

/* After any end, not only a good one: the merge then fails and names the missing shards, where
 * afterok would leave it in the queue for ever. */
const char *const *sbatch_merge(struct arena *arena, const struct sbatch_settings *settings,
                                const char *arrays)
{
    const char *dependency = *arrays ? arena_printf(arena, "--dependency=afterany%s", arrays) : "";
    return command(arena, settings, MERGE_JOB, MERGE_JOB, dependency, MERGE_SCRIPT, NULL);
}
