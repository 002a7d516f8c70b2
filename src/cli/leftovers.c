#include "src/cli/leftovers.h"

#include "models/base/common.h"
#include "src/report/output_file.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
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

static bool remove_figure(const char *folder, const char *script, struct error *err)
{
    static const char *const endings[] = {"svg", "pdf", "png", "dat", "gp"};
    int stem = (int)(strlen(script) - strlen("gp"));
    for (size_t i = 0; i < LENGTH(endings); i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%.*s%s", folder, stem, script, endings[i]);
        if (!remove_file(path, err))
            return false;
    }
    return true;
}

bool remove_figures(const char *folder, struct error *err)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return true;
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(listing));)
        ok = !is_our_script(folder, entry->d_name) || remove_figure(folder, entry->d_name, err);
    closedir(listing);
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
