#include "src/cli/result_folder.h"

#include "src/base/paths.h"
#include "src/report/output_file.h"
#include "src/report/text.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MARKER_NAME ".banshee-dse"
#define MARKER_TEXT                                                                                \
    "# This is a result folder: 'banshee-dse run' may overwrite it.\nformat_version: 1\n"

enum { MAX_NAME_BYTES = 100, MAX_FOLDER_BYTES = PATH_MAX - 2 * NAME_MAX };

const char *result_folder_default(struct arena *arena, const char *study_name)
{
    char safe[MAX_NAME_BYTES + 8];
    size_t length = 0;
    for (const char *next = study_name; *next && length < MAX_NAME_BYTES;) {
        size_t bytes = printable_bytes(next);
        if (bytes > 1 || isalnum((unsigned char)*next) || *next == '_' ||
            (*next == '.' && length)) {
            memcpy(safe + length, next, bytes);
            length += bytes;
        } else if (length && safe[length - 1] != '-') {
            safe[length++] = '-';
        }
        next += bytes ? bytes : 1;
    }
    while (length && strchr("-.", safe[length - 1]))
        length--;
    safe[length] = '\0';
    return arena_printf(arena, "results/%s", length ? safe : "study");
}

static bool is_dot(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0;
}

static bool check_contents(DIR *listing, const char *folder, const char *known_entry,
                           struct error *err)
{
    for (const struct dirent *entry; (entry = readdir(listing));)
        /* Another run that has only just begun leaves names like the marker's. */
        if (!is_dot(entry) && strncmp(entry->d_name, MARKER_NAME, strlen(MARKER_NAME)) != 0 &&
            !(known_entry && strcmp(entry->d_name, known_entry) == 0) &&
            faccessat(dirfd(listing), MARKER_NAME, F_OK, 0) != 0)
            return FAIL_INPUT(err, ((struct origin){folder, 0}),
                              "this is not a result folder, and it holds '%s'; choose a new or "
                              "empty folder with -o",
                              entry->d_name);
    return true;
}

/* Tries it in the nearest folder that exists, since permissions do not tell the whole story. */
static bool check_writable(const char *folder, struct error *err)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s%s", folder[0] == '/' ? "/" : "./", folder);
    for (char *slash; access(path, F_OK) != 0 && (slash = strrchr(path, '/'));)
        *slash = '\0';
    strncat(path, "/" MARKER_NAME "-XXXXXX", sizeof path - strlen(path) - 1);
    return (mkdtemp(path) && rmdir(path) == 0) ||
           FAIL_MACHINE(err, "cannot write in %s: %s; choose another folder with -o", folder,
                        strerror(errno));
}

static bool check_folder(const char *folder, const char *known_entry, struct error *err)
{
    if (!*folder || strlen(folder) > MAX_FOLDER_BYTES)
        return FAIL_INPUT(err, NO_ORIGIN, "the folder after -o is %s",
                          *folder ? "too long" : "empty");
    DIR *listing = opendir(folder);
    if (!listing && errno != ENOENT)
        return FAIL_INPUT(err, ((struct origin){folder, 0}),
                          "cannot hold the results: %s; choose another folder with -o",
                          strerror(errno));
    bool ok = !listing || check_contents(listing, folder, known_entry, err);
    if (listing)
        closedir(listing);
    return ok && check_writable(folder, err);
}

bool result_folder_check(const char *folder, struct error *err)
{
    return check_folder(folder, NULL, err);
}

/* Leaves the marker's name in `path`, and counts the folders that are new. */
static bool make_folders(const char *folder, char path[PATH_MAX], size_t *made, struct error *err)
{
    snprintf(path, PATH_MAX, "%s/" MARKER_NAME, folder);
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (mkdir(path, 0777) == 0)
            ++*made;
        else if (errno != EEXIST)
            return output_failed(path, err);
    }
    return true;
}

/* The marker is written in place and never replaced, since it carries the lock. */
static bool mark(struct folder_claim *claim, const char *folder, char path[PATH_MAX],
                 struct error *err)
{
    if (!make_folders(folder, path, &claim->made_folders, err))
        return false;
    claim->marker = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (claim->marker < 0)
        return output_failed(path, err);
    claim->made_marker = lseek(claim->marker, 0, SEEK_END) == 0;
    if (!claim->made_marker || pwrite(claim->marker, MARKER_TEXT, strlen(MARKER_TEXT), 0) >= 0)
        return true;
    output_failed(path, err);
    close(claim->marker);
    return false;
}

bool result_folder_create(const char *folder, struct error *err)
{
    char path[PATH_MAX];
    struct folder_claim claim = {0};
    return mark(&claim, folder, path, err) &&
           (close(claim.marker) == 0 || output_failed(path, err));
}

const char *result_folder_above(struct arena *arena, const char *folder)
{
    for (int level = 0; level < 2; level++) {
        folder = path_folder(arena, folder);
        const char *marker = folder ? path_join(arena, folder, MARKER_NAME) : NULL;
        if (!marker)
            return NULL;
        if (access(marker, F_OK) == 0)
            return folder;
    }
    return NULL;
}

/* A lock of fcntl's, which NFS passes to its server. The marker can have been taken back by a run
 * that failed just now. */
static bool lock(int marker, const char *folder, struct error *err)
{
    struct stat status;
    if (fcntl(marker, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0) {
        if (fstat(marker, &status) == 0 && status.st_nlink > 0)
            return true;
    } else if (errno != EAGAIN && errno != EACCES) {
        fprintf(stderr, "warning: cannot lock %s (%s); start no second run on it\n", folder,
                strerror(errno));
        return true;
    }
    return FAIL_MACHINE(
        err, "another run is writing in %s; wait until it ends, or choose another folder with -o",
        folder);
}

bool result_folder_claim(struct folder_claim *claim, const char *folder, struct error *err)
{
    char path[PATH_MAX];
    if (!check_folder(folder, claim->known_entry, err) || !mark(claim, folder, path, err))
        return false;
    if (lock(claim->marker, folder, err))
        claim->folder = folder;
    else
        close(claim->marker);
    return claim->folder;
}

static bool holds_only_marker(const char *folder)
{
    DIR *listing = opendir(folder);
    bool is_alone = listing;
    for (const struct dirent *entry; is_alone && (entry = readdir(listing));)
        is_alone = is_dot(entry) || strcmp(entry->d_name, MARKER_NAME) == 0;
    if (listing)
        closedir(listing);
    return is_alone;
}

void result_folder_release(struct folder_claim *claim)
{
    if (!claim->folder)
        return;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" MARKER_NAME, claim->folder);
    bool is_unused = claim->made_marker && holds_only_marker(claim->folder) && unlink(path) == 0;
    close(claim->marker);
    for (char *slash; is_unused && claim->made_folders && (slash = strrchr(path, '/'));) {
        *slash = '\0';
        if (slash > path && slash[-1] != '/') {
            is_unused = rmdir(path) == 0;
            claim->made_folders--;
        }
    }
    claim->folder = NULL;
}

bool result_folder_save(const char *path, const char *text, struct error *err)
{
    struct output_file file;
    if (!output_open(&file, path, err))
        return false;
    fputs(text, file.stream);
    return output_commit(&file, err);
}
