#include "src/store/store.h"

#include "models/base/common.h"
#include "src/base/arena.h"
#include "src/base/paths.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define FILE_HEAD "banshee-dse points 1\n"
#define FILE_ENDING ".points"
#define SYNC_SECONDS 2.0

struct mapping {
    void *start;
    size_t bytes;
};

struct store {
    struct arena arena;
    const char *path;
    struct mapping *mappings;
    size_t mapping_count;
    struct found_record *slots; /* Open addressing, at most half full. */
    size_t slot_count, record_count;

    /* Under the `store_write` lock. */
    int file;    /* -1 until the first record. */
    int failure; /* The errno of a write, after which nothing more is written. */

    atomic_bool is_dirty;
    _Atomic double synced_seconds;
};

static struct found_record *slot_of(const struct store *store, struct record_name name)
{
    const uint8_t *key = name.key.bytes;
    for (size_t i = take_u64(&key) + name.replicate * UINT64_C(0x9E3779B97F4A7C15);; i++) {
        struct found_record *slot = &store->slots[i & (store->slot_count - 1)];
        if (!slot->bytes)
            return slot;
        struct record_name held = record_name(slot->bytes);
        if (held.replicate == name.replicate && digests_equal(held.key, name.key))
            return slot;
    }
}

static bool grow_slots(struct store *store)
{
    struct found_record *old = store->slots;
    size_t old_count = store->slot_count, count = MAX(4 * old_count, 1024);
    struct found_record *slots = calloc(count, sizeof *slots);
    if (!slots)
        return false;
    store->slots = slots;
    store->slot_count = count;
    for (size_t i = 0; i < old_count; i++)
        if (old[i].bytes)
            *slot_of(store, record_name(old[i].bytes)) = old[i];
    free(old);
    return true;
}

/* Of two with one name the first stays, unless only the second has a timeline. */
static bool index_record(struct store *store, struct found_record record)
{
    if (2 * store->record_count >= store->slot_count && !grow_slots(store))
        return false;
    struct found_record *slot = slot_of(store, record_name(record.bytes));
    store->record_count += !slot->bytes;
    if (!slot->bytes || (!record_serves(slot->bytes, true) && record_serves(record.bytes, true)))
        *slot = record;
    return true;
}

/* Passes over whatever is no whole record, and over a file of another version. */
static bool index_file(struct store *store, struct mapping mapping, bool is_borrowed)
{
    const uint8_t *at = mapping.start, *end = at + mapping.bytes;
    if (memcmp(at, FILE_HEAD, strlen(FILE_HEAD)) != 0)
        return true;
    for (at += strlen(FILE_HEAD); at < end;) {
        size_t bytes = record_check(at, (size_t)(end - at));
        if (bytes && !index_record(store, (struct found_record){at, is_borrowed}))
            return false;
        at += MAX(bytes, 1);
    }
    return true;
}

/* Sets errno on failure. */
static bool read_file(struct store *store, int folder, const char *name, bool is_borrowed)
{
    store->mappings =
        arena_grow(&store->arena, store->mappings, store->mapping_count, sizeof *store->mappings);
    if (!store->mappings) {
        store->mapping_count = 0;
        return false;
    }
    int file = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return false;
    struct stat status;
    bool ok = fstat(file, &status) == 0;
    if (ok && S_ISREG(status.st_mode) && (size_t)status.st_size > strlen(FILE_HEAD)) {
        struct mapping mapping = {.bytes = (size_t)status.st_size};
        mapping.start = mmap(NULL, mapping.bytes, PROT_READ, MAP_PRIVATE, file, 0);
        ok = mapping.start != MAP_FAILED;
        if (ok)
            store->mappings[store->mapping_count++] = mapping;
        ok = ok && index_file(store, mapping, is_borrowed);
    }
    close(file);
    return ok;
}

static bool read_folder(struct store *store, const char *path, bool is_borrowed, struct error *err)
{
    DIR *listing = opendir(path);
    if (!listing)
        return errno == ENOENT || errno == ENOTDIR ||
               FAIL_MACHINE(err, "cannot read %s: %s", path, strerror(errno));
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(listing));) {
        const char *ending = strrchr(entry->d_name, '.');
        ok = !ending || strcmp(ending, FILE_ENDING) != 0 ||
             read_file(store, dirfd(listing), entry->d_name, is_borrowed) ||
             FAIL_MACHINE(err, "cannot read %s/%s: %s", path, entry->d_name, strerror(errno));
    }
    closedir(listing);
    return ok;
}

struct store *store_open(const char *folder, struct error *err)
{
    struct store *store = calloc(1, sizeof *store);
    if (store) {
        store->file = -1;
        store->synced_seconds = omp_get_wtime();
        store->path = path_join(&store->arena, folder, STORE_FOLDER);
    }
    if (store && store->path && grow_slots(store) ? read_folder(store, store->path, false, err)
                                                  : FAIL_MEMORY(err))
        return store;
    store_close(store);
    return NULL;
}

bool store_borrow(struct store *store, const char *folder, struct error *err)
{
    const char *path = path_join(&store->arena, folder, STORE_FOLDER);
    return path ? read_folder(store, path, true, err) : FAIL_MEMORY(err);
}

bool store_is_empty(const struct store *store)
{
    return store->record_count == 0;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    if (store->file >= 0)
        close(store->file);
    for (size_t i = 0; i < store->mapping_count; i++)
        munmap(store->mappings[i].start, store->mappings[i].bytes);
    free(store->slots);
    arena_free(&store->arena);
    free(store);
}

struct found_record store_find(const struct store *store, struct record_name name,
                               bool has_timelines)
{
    struct found_record found = *slot_of(store, name);
    return found.bytes && record_serves(found.bytes, has_timelines) ? found
                                                                    : (struct found_record){0};
}

static bool write_all(int file, const void *bytes, size_t count)
{
    for (const uint8_t *at = bytes, *end = at + count; at < end;) {
        ssize_t written = write(file, at, (size_t)(end - at));
        if (written < 0 && errno != EINTR)
            return false;
        at += MAX(written, 0);
    }
    return true;
}

/* O_EXCL holds on NFS, where O_APPEND does not. */
static bool start_file(struct store *store)
{
    if (mkdir(store->path, 0777) != 0 && errno != EEXIST)
        return false;
    for (unsigned number = 1; store->file < 0; number++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%u" FILE_ENDING, store->path, number);
        store->file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (store->file < 0 && errno != EEXIST)
            return false;
    }
    return write_all(store->file, FILE_HEAD, strlen(FILE_HEAD));
}

static bool fail_write(const struct store *store, int failure, struct error *err)
{
    return FAIL_MACHINE(err,
                        "cannot write in %s: %s; what was stored is safe, so make room and give "
                        "the same command again",
                        store->path, strerror(failure));
}

bool store_append(struct store *store, const uint8_t *records, size_t bytes, struct error *err)
{
    int failure;
#pragma omp critical(store_write)
    {
        if (!store->failure &&
            !((store->file >= 0 || start_file(store)) && write_all(store->file, records, bytes)))
            store->failure = errno;
        failure = store->failure;
    }
    if (failure)
        return fail_write(store, failure, err);
    store->is_dirty = true;
    return true;
}

bool store_sync(struct store *store, bool is_urgent, struct error *err)
{
    if (!store->is_dirty ||
        (!is_urgent && omp_get_wtime() - store->synced_seconds < SYNC_SECONDS) ||
        !atomic_exchange(&store->is_dirty, false))
        return true;
    store->synced_seconds = omp_get_wtime();
    return fdatasync(store->file) == 0 || errno == EINVAL || fail_write(store, errno, err);
}

void batch_start(struct record_batch *batch, struct store *store)
{
    batch->store = store;
    batch->count = 0;
}

bool batch_flush(struct record_batch *batch, struct error *err)
{
    size_t count = batch->count;
    batch->count = 0;
    return count == 0 || store_append(batch->store, batch->bytes, count, err);
}

static bool batch_advance(struct record_batch *batch, const uint8_t *end, struct error *err)
{
    batch->count = (size_t)(end - batch->bytes);
    return batch->count + MOST_RECORD_BYTES <= sizeof batch->bytes || batch_flush(batch, err);
}

bool batch_add(struct record_batch *batch, struct record_name name,
               const struct point_result *point, struct error *err)
{
    return batch_advance(batch, record_put(batch->bytes + batch->count, name, point), err);
}

bool batch_copy(struct record_batch *batch, const uint8_t *record, struct error *err)
{
    return batch_advance(batch,
                         put_bytes(batch->bytes + batch->count, record, record_bytes(record)), err);
}
