#include "src/cluster/job_scripts.h"

#include "models/base/common.h"
#include "src/cluster/submission.h"

#include <math.h>
#include <string.h>

#define PLAIN_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789%+,-./:=_"

const char *shell_word(struct arena *arena, const char *text)
{
    if (*text && !text[strspn(text, PLAIN_CHARACTERS)])
        return text;
    char *word = arena_array(arena, strlen(text) + 1, strlen("'\\''")), *end = word;
    if (!word)
        return NULL;
    *end++ = '\'';
    for (; *text; text++) {
        if (*text == '\'')
            end = stpcpy(end, "'\\'");
        *end++ = *text;
    }
    *end = '\'';
    return word;
}

static const char *preamble(struct arena *arena, const struct script_settings *settings,
                            const struct resources *resources)
{
    unsigned minutes = (unsigned)ceil(resources->allowed_seconds / 60);
    const char *time =
        arena_printf(arena, "#SBATCH --time=%u:%02u:00\n", minutes / 60, minutes % 60);
    const char *memory =
        arena_printf(arena, "#SBATCH --mem=%.0fM\n", ceil(resources->memory_bytes / MIB));
    const char *program = shell_word(arena, settings->program);
    const char *folder = shell_word(arena, settings->folder);
    if (!time || !memory || !program || !folder)
        return NULL;
    return arena_printf(arena,
                        "#!/bin/sh\n"
                        "# Written anew by each 'banshee-dse submit'.\n"
                        "#SBATCH --nodes=1\n"
                        "#SBATCH --ntasks=1\n"
                        "#SBATCH --cpus-per-task=%zu\n"
                        "%s%s"
                        "#SBATCH --requeue\n"
                        "#SBATCH --open-mode=append\n"
                        "set -eu\n"
                        "program=%s\n"
                        "folder=%s\n",
                        resources->threads, settings->asks_memory ? memory : "",
                        settings->asks_time ? time : "", program, folder);
}

const char *shard_script(struct arena *arena, const struct script_settings *settings,
                         const struct resources *resources)
{
    const char *start = preamble(arena, settings, resources);
    if (!start)
        return NULL;
    return arena_printf(
        arena,
        "%s"
        "shard=$((${1:-0} + SLURM_ARRAY_TASK_ID))\n"
        "exec \"$program\" run \"$folder/" FROZEN_STUDY "\" --shard \"$shard/%zu\" \\\n"
        "    -o \"$folder/" SHARDS_FOLDER "/$shard-of-%zu\" -j %zu --memory %.0fMiB\n",
        start, settings->shards, settings->shards, resources->threads,
        ceil(resources->budget_bytes / MIB));
}

const char *merge_script(struct arena *arena, const struct script_settings *settings,
                         const struct resources *resources)
{
    const char *start = preamble(arena, settings, resources);
    if (!start)
        return NULL;
    return arena_printf(arena,
                        "%s"
                        "cd \"$folder\"\n"
                        "\"$program\" merge " SHARDS_FOLDER "/*-of-%zu -o \"$folder\"%s || {\n"
                        "    status=$?\n"
                        "    echo \"The logs beside this one say why a shard ended; submit again "
                        "for the rest.\" >&2\n"
                        "    exit $status\n"
                        "}\n"
                        ": >\"$folder/" MERGED_MARK "\"\n",
                        start, settings->shards, settings->has_figures ? "" : " --no-figures");
}
