#include "src/store/shard_file.h"

#include "src/report/output_file.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define FILE_NAME "shard.index"
#define FILE_HEAD "banshee-dse shard 1\n"

enum { IS_FINISHED = 1, HAS_TIMELINES = 2 };

enum {
    HEAD_BYTES = sizeof FILE_HEAD - 1 + 3 * sizeof(uint32_t) + sizeof(struct study_identity),
    ENTRY_BYTES = 8 + sizeof(struct digest) + 4 + 4,
};

struct file_path {
    char text[PATH_MAX];
};

static struct file_path path_in(const char *folder)
{
    struct file_path path;
    snprintf(path.text, sizeof path.text, "%s/" FILE_NAME, folder);
    return path;
}

bool shard_file_save(const char *folder, size_t index, size_t count, const struct point_keys *keys,
                     const size_t *places, const struct results *results, struct error *err)
{
    size_t entries = results ? results->point_count : 0;
    uint8_t *bytes = malloc(HEAD_BYTES + entries * ENTRY_BYTES + SEAL_BYTES);
    if (!bytes)
        return FAIL_MEMORY(err);
    uint8_t *at = put_bytes(bytes, FILE_HEAD, strlen(FILE_HEAD));
    at = put_u32(put_u32(at, (uint32_t)index), (uint32_t)count);
    at = put_u32(at, results ? IS_FINISHED | (results->has_timelines ? HAS_TIMELINES : 0) : 0);
    at = put_bytes(at, point_keys_identity(keys), sizeof(struct study_identity));
    for (size_t i = 0; i < entries; i++) {
        const struct point_result *point = &results->points[i];
        at = put_bytes(put_u64(at, places[i]), point_key(keys, places[i]), sizeof(struct digest));
        at = put_u32(put_u32(at, (uint32_t)MAX(point->replicate_count, 1)), point->is_too_wide);
    }
    at = put_seal(bytes, at);
    struct file_path path = path_in(folder);
    struct output_file file;
    bool ok = output_open(&file, path.text, err);
    if (ok)
        fwrite(bytes, 1, (size_t)(at - bytes), file.stream);
    free(bytes);
    return ok && output_commit(&file, err);
}

bool shard_file_exists(const char *folder)
{
    return access(path_in(folder).text, F_OK) == 0;
}

void shard_file_remove(const char *folder)
{
    struct shard_file file;
    if (!shard_file_read(folder, &file))
        return;
    remove(path_in(folder).text);
    free(file.bytes);
}

/* NULL on failure. */
static uint8_t *read_whole(const char *path, size_t *count)
{
    struct stat status;
    FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!stream)
        return NULL;
    size_t room = MIN((size_t)status.st_size, HEAD_BYTES + (size_t)STUDY_MAX_POINTS * ENTRY_BYTES) +
                  SEAL_BYTES;
    uint8_t *bytes = malloc(room);
    *count = bytes ? fread(bytes, 1, room, stream) : 0;
    fclose(stream);
    return bytes;
}

bool shard_file_read(const char *folder, struct shard_file *file)
{
    size_t count = 0;
    uint8_t *bytes = read_whole(path_in(folder).text, &count);
    *file = (struct shard_file){0};
    if (bytes && count >= HEAD_BYTES + SEAL_BYTES &&
        memcmp(bytes, FILE_HEAD, strlen(FILE_HEAD)) == 0 && is_sealed(bytes, count)) {
        const uint8_t *at = bytes + strlen(FILE_HEAD);
        file->index = take_u32(&at);
        file->count = take_u32(&at);
        uint32_t flags = take_u32(&at);
        file->is_finished = flags & IS_FINISHED;
        file->has_timelines = flags & HAS_TIMELINES;
        memcpy(&file->identity, at, sizeof file->identity);
        file->entry_count = (count - HEAD_BYTES - SEAL_BYTES) / ENTRY_BYTES;
    }
    if (file->index < file->count)
        file->bytes = bytes;
    else
        free(bytes);
    return file->bytes;
}

struct shard_entry shard_file_entry(const struct shard_file *file, size_t entry)
{
    const uint8_t *at = file->bytes + HEAD_BYTES + entry * ENTRY_BYTES;
    struct shard_entry taken = {.point = take_u64(&at)};
    taken.key = take_digest(&at);
    taken.replicates = take_u32(&at);
    taken.is_too_wide = take_u32(&at);
    return taken;
}

bool shard_file_is_served(const struct shard_file *file, const struct store *store,
                          bool has_timelines)
{
    for (size_t i = 0; i < file->entry_count; i++) {
        struct shard_entry entry = shard_file_entry(file, i);
        for (uint32_t replicate = 0; replicate < entry.replicates; replicate++)
            if (!store_find(store, (struct record_name){entry.key, replicate}, has_timelines).bytes)
                return false;
    }
    return file->is_finished;
}

bool shard_is_complete(const char *folder, const struct point_keys *keys, size_t index,
                       size_t count)
{
    struct shard_file file;
    struct error unread;
    if (!shard_file_read(folder, &file))
        return false;
    bool is_ours = file.is_finished && file.index == index && file.count == count &&
                   memcmp(&file.identity, point_keys_identity(keys), sizeof file.identity) == 0;
    struct store *store = is_ours ? store_open(folder, &unread) : NULL;
    bool is_complete = store && shard_file_is_served(&file, store, file.has_timelines);
    store_close(store);
    free(file.bytes);
    return is_complete;
}
