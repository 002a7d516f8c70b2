#include "src/cli/leftovers.h"

#include "models/base/common.h"
#include "src/report/output_file.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LIST_NAME ".banshee-dse-tables"
#define LIST_HEADING "# Tables that banshee-dse derived in this folder; format_version: 1\n"

static bool is_marked(const char *path, const char *mark)
{
    char start[512] = "";
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    size_t bytes = fread(start, 1, sizeof start, file);
    fclose(file);
    return memmem(start, bytes, mark, strlen(mark)) != NULL;
}

static bool remove_file(const char *path, struct error *err)
{
    return unlink(path) == 0 || errno == ENOENT || output_failed(path, err);
}

bool remove_if_marked(const char *path, const char *mark, struct error *err)
{
    return !is_marked(path, mark) || remove_file(path, err);
}

static bool is_named(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return true;
    return false;
}

/* The first line of our script names the script itself, which a renamed copy's does not. */
static bool is_our_script(const char *folder, const char *file)
{
    char path[PATH_MAX], mark[2 * NAME_MAX];
    const char *dot = strrchr(file, '.');
    snprintf(path, sizeof path, "%s/%s", folder, file);
    snprintf(mark, sizeof mark, "`gnuplot %s` draws it again", file);
    return dot && strcmp(dot, ".gp") == 0 && is_marked(path, mark);
}

static int compare_names(const void *left, const void *right)
{
    return strverscmp(*(const char *const *)left, *(const char *const *)right);
}

bool list_figures(struct arena *arena, const char *folder, const char ***names, size_t *count)
{
    *names = NULL;
    *count = 0;
    DIR *listing = opendir(folder);
    if (!listing)
        return true;
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(listing));) {
        if (!is_our_script(folder, entry->d_name))
            continue;
        const char *name = arena_text(arena, entry->d_name, strlen(entry->d_name) - strlen(".gp"));
        *names = arena_grow(arena, *names, *count, sizeof **names);
        ok = name && *names;
        if (ok)
            (*names)[(*count)++] = name;
    }
    closedir(listing);
    if (!ok)
        *count = 0;
    else if (*names)
        qsort(*names, *count, sizeof **names, compare_names);
    return ok;
}

bool remove_figures(const char *folder, struct error *err)
{
    static const char *const endings[] = {"svg", "pdf", "png", "dat", "gp"};
    struct arena arena = {0};
    const char **names;
    size_t count;
    bool ok = list_figures(&arena, folder, &names, &count) || FAIL_MEMORY(err);
    for (size_t i = 0; ok && i < count; i++) {
        for (size_t ending = 0; ok && ending < LENGTH(endings); ending++) {
            const char *path = arena_printf(&arena, "%s/%s.%s", folder, names[i], endings[ending]);
            ok = path ? remove_file(path, err) : FAIL_MEMORY(err);
        }
    }
    arena_free(&arena);
    return ok;
}

static bool remove_listed(FILE *list, const char *folder, const char *const *kept, size_t count,
                          struct error *err)
{
    char name[NAME_MAX + 2], path[PATH_MAX];
    while (fgets(name, sizeof name, list)) {
        name[strcspn(name, "\n")] = '\0';
        if (strchr("#.", *name) || strchr(name, '/') || is_named(name, kept, count))
            continue;
        snprintf(path, sizeof path, "%s/%s", folder, name);
        if (!remove_file(path, err))
            return false;
    }
    return true;
}

bool remove_other_tables(const char *folder, const char *const *files, size_t count,
                         struct error *err)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" LIST_NAME, folder);
    FILE *old = fopen(path, "r");
    bool ok = !old || remove_listed(old, folder, files, count, err);
    if (old)
        fclose(old);
    struct output_file list;
    if (!ok || !output_open(&list, path, err))
        return false;
    fputs(LIST_HEADING, list.stream);
    for (size_t i = 0; i < count; i++)
        fprintf(list.stream, "%s\n", files[i]);
    return output_commit(&list, err);
}
