#include "src/cluster/slurm.h"

#include "models/base/common.h"
#include "src/cluster/tool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DIGITS "0123456789"

enum {
    DEFAULT_MAX_ARRAY_SIZE = 1001,
    MOST_ARRAY_TASKS = 20000, /* Any list of their indices then fits in one argument. */
};

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

static bool lists_id(const char *ids, const char *id)
{
    size_t length = strlen(id);
    for (const char *at = ids; (at = strchr(at, ':')); at++)
        if (strncmp(at + 1, id, length) == 0 && strspn(at + 1, DIGITS) == length)
            return true;
    return false;
}

/* The line is "ID INDEX NAME". False when out of memory. */
static bool note_job(struct arena *arena, const char *line, const char *tag, size_t shards,
                     struct queue *queue)
{
    char text[128], id[32], index[32], name[64];
    snprintf(text, sizeof text, "%.*s", (int)strcspn(line, "\n"), line);
    size_t length = strlen(tag);
    if (sscanf(text, "%31[0-9] %31s %63s", id, index, name) != 3 ||
        strncmp(name, tag, length) != 0 || name[length] != '-')
        return true;
    const char *part = name + length + 1;
    if (strcmp(part, MERGE_JOB) == 0)
        return (queue->merge = arena_printf(arena, "%s", id)) != NULL;
    size_t shard = strtoul(part, NULL, 10) + strtoul(index, NULL, 10);
    if (shard < shards)
        queue->has_shard[shard] = true;
    if (!lists_id(queue->arrays, id))
        queue->arrays = arena_printf(arena, "%s:%s", queue->arrays, id);
    return queue->arrays != NULL;
}

bool slurm_read_queue(struct arena *arena, const char *tag, size_t shards, struct queue *queue,
                      struct error *err)
{
    char user[32];
    snprintf(user, sizeof user, "--user=%u", getuid());
    const char *words[] = {"squeue", "--noheader", "--all", "--array", "--format=%F %K %j",
                           user,     NULL};
    const char *lines;
    if (!tool_run(arena, words, &lines, err))
        return false;
    for (const char *line = lines; *line; line = next_line(line))
        if (!note_job(arena, line, tag, shards, queue))
            return FAIL_MEMORY(err);
    return true;
}

static size_t setting(const char *config, const char *name, size_t otherwise)
{
    const char *at = strstr(config, name);
    if (!at)
        return otherwise;
    at += strlen(name);
    return strtoul(at + strspn(at, " ="), NULL, 10);
}

size_t slurm_array_limit(struct arena *arena)
{
    const char *config;
    struct error ignored;
    if (!tool_run(arena, (const char *[]){"scontrol", "show", "config", NULL}, &config, &ignored))
        return DEFAULT_MAX_ARRAY_SIZE;
    size_t indices = setting(config, "MaxArraySize", DEFAULT_MAX_ARRAY_SIZE);
    size_t tasks = setting(config, "max_array_tasks", indices);
    /* Where arrays are switched off, sbatch will say so. */
    return MAX(1, MIN(MIN(indices, tasks), MOST_ARRAY_TASKS));
}

bool slurm_submit(struct arena *arena, const char *const *words, const char **id, struct error *err)
{
    const char *output;
    if (!tool_run(arena, words, &output, err))
        return false;
    /* A site's wrapper may print more, or drop --parsable. */
    const char *last = strrchr(output, '\n'), *wordy = "Submitted batch job ";
    last = last ? last + 1 : output;
    last += strncmp(last, wordy, strlen(wordy)) == 0 ? strlen(wordy) : 0;
    size_t digits = strspn(last, DIGITS);
    if (!digits)
        return FAIL_MACHINE(err, "sbatch gave no job id; it said '%.200s'", output);
    return (*id = arena_text(arena, last, digits)) || FAIL_MEMORY(err);
}

bool slurm_cancel(struct arena *arena, const char *id, struct error *err)
{
    const char *output;
    return tool_run(arena, (const char *[]){"scancel", "--quiet", id, NULL}, &output, err);
}

const char *slurm_index_list(struct arena *arena, const bool *is_wanted, size_t count)
{
    size_t index_bytes = (size_t)snprintf(NULL, 0, ",%zu", count);
    char *list = arena_array(arena, count + 1, index_bytes), *end = list;
    for (size_t i = 0; list && i < count; i++) {
        if (!is_wanted[i])
            continue;
        size_t first = i;
        while (i + 1 < count && is_wanted[i + 1])
            i++;
        end += sprintf(end, "%s%zu", end > list ? "," : "", first);
        if (i > first)
            end += sprintf(end, "-%zu", i);
    }
    return list;
}
