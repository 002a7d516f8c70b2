#include "src/cluster/submission.h"

#include "src/base/paths.h"
#include "src/report/output_file.h"
#include "src/study/yaml_tree.h"
#include "src/sweep/shards.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#define RECORD SLURM_FOLDER "/submission.yaml"
#define FORMAT_VERSION "1"

static const char *text_of(const struct yaml_node *map, const char *key)
{
    const struct yaml_node *node = yaml_find(map, key);
    return node && node->text ? node->text : "";
}

bool submission_read(struct arena *arena, const char *folder, struct submission *submission,
                     struct error *err)
{
    *submission = (struct submission){0};
    const char *path = path_join(arena, folder, RECORD);
    if (!path)
        return FAIL_MEMORY(err);
    if (access(path, F_OK) != 0)
        return true;
    const struct yaml_node *root = yaml_read_file(arena, path, err);
    if (!root)
        return false;
    *submission =
        (struct submission){strtoul(text_of(root, "shards"), NULL, 10), text_of(root, "tag")};
    return (strcmp(text_of(root, "format_version"), FORMAT_VERSION) == 0 && *submission->tag &&
            submission->shards >= 1 && submission->shards <= MAX_SHARDS) ||
           FAIL_INPUT(err, ((struct origin){path, 0}),
                      "this is damaged, or from a later version; choose another folder with -o");
}

bool submission_name(struct arena *arena, struct submission *submission, struct error *err)
{
    uint32_t bits;
    if (submission->tag)
        return true;
    if (getentropy(&bits, sizeof bits) != 0)
        return FAIL_MACHINE(err, "cannot draw a name for the jobs: %s", strerror(errno));
    return (submission->tag = arena_printf(arena, "banshee-%08x", bits)) || FAIL_MEMORY(err);
}

bool submission_write(struct arena *arena, const char *folder, const struct submission *submission,
                      struct error *err)
{
    const char *path = path_join(arena, folder, RECORD);
    struct output_file file;
    if (!path)
        return FAIL_MEMORY(err);
    if (!output_open(&file, path, err))
        return false;
    fprintf(file.stream, "format_version: " FORMAT_VERSION "\nshards: %zu\ntag: %s\n",
            submission->shards, submission->tag);
    return output_commit(&file, err);
}

static bool make_folder(const char *path, struct error *err)
{
    if (!path)
        return FAIL_MEMORY(err);
    return mkdir(path, 0777) == 0 || errno == EEXIST || output_failed(path, err);
}

bool submission_lock(struct arena *arena, const char *folder, bool is_first, int *lock,
                     struct error *err)
{
    const char *path = path_join(arena, folder, SLURM_FOLDER "/lock");
    if (!path)
        return FAIL_MEMORY(err);
    if (is_first && !make_folder(path_join(arena, folder, SLURM_FOLDER), err))
        return false;
    *lock = open(path, O_RDWR | O_CLOEXEC | O_CREAT | (is_first ? O_EXCL : 0), 0666);
    if (*lock < 0 && errno != EEXIST)
        return (errno == ENOENT && !is_first) || output_failed(path, err);
    /* Some clusters' file systems have no locks. The worst then is a shard queued twice. */
    if (*lock < 0 || (flock(*lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK))
        return FAIL_INPUT(err, ((struct origin){folder, 0}),
                          "another submit is at work here; try again when it is done");
    /* Slurm fails a job without a word if the folder of its log is missing. */
    return make_folder(path_join(arena, folder, LOGS_FOLDER), err);
}
