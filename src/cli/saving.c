#include "src/cli/saving.h"

#include "src/base/paths.h"
#include "src/cli/interrupt.h"
#include "src/cli/leftovers.h"
#include "src/cli/result_folder.h"
#include "src/cli/sweeping.h"
#include "src/report/results_table.h"
#include "src/report/stored_table.h"

#include <sys/stat.h>

bool is_same_file(const char *first, const char *second)
{
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* Destroys the table, which is NULL if memory ran out. */
static bool save_table(struct table *table, const char *path, struct error *err)
{
    bool ok = table ? table_save_csv(table, path, err) : FAIL_MEMORY(err);
    table_destroy(table);
    return ok;
}

bool save_results(const char *folder, const char *study_text, const struct study *study,
                  const struct results *results, struct error *err)
{
    struct arena arena = {0};
    const char *study_path = path_join(&arena, folder, STUDY_FILE);
    const char *results_path = path_join(&arena, folder, RESULTS_FILE);
    const char *replicates_path = path_join(&arena, folder, REPLICATES_FILE);
    const char *timeline_path = path_join(&arena, folder, TIMELINE_FILE);
    interrupt_hold();
    bool ok =
        ((study_path && results_path && replicates_path && timeline_path) || FAIL_MEMORY(err)) &&
        (!study_text || result_folder_save(study_path, study_text, err)) &&
        save_table(results_table(study, results), results_path, err) &&
        save_table(replicates_table(study, results), replicates_path, err) &&
        (results->has_timelines
             ? save_table(timeline_table(results), timeline_path, err)
             : remove_if_marked(timeline_path, "row,from_requests,to_requests,", err));
    interrupt_release();
    arena_free(&arena);
    return ok;
}

void print_summary(const char *verb, double seconds, const char *folder,
                   const struct results *results)
{
    size_t points = results->point_count;
    print_warnings(results);
    print_gaps(results, stdout);
    printf("%s %zu point%s in %s. The results are in %s\n", verb, points, points == 1 ? "" : "s",
           quantity_approximate(seconds, QUANTITY_TIME).text, folder);
    printf("  table:    %s%s" RESULTS_FILE "\n", folder,
           folder[strlen(folder) - 1] == '/' ? "" : "/");
}
