#include "src/store/shard_set.h"

#include "src/base/paths.h"
#include "src/sweep/gaps.h"
#include "src/sweep/shards.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool add_one(struct shard_set *set, const char *path, struct error *err)
{
    struct shard_folder *grown = arena_grow(&set->arena, set->folders, set->count, sizeof *grown);
    if (!path || !grown)
        return FAIL_MEMORY(err);
    set->folders = grown;
    grown[set->count].path = path;
    shard_file_read(path, &grown[set->count++].file);
    return true;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && entry->d_type != DT_REG;
}

bool shard_set_add(struct shard_set *set, const char *folder, struct error *err)
{
    const char *inner = path_join(&set->arena, folder, SHARDS_FOLDER);
    if (!add_one(set, inner ? folder : NULL, err))
        return false;
    struct dirent **entries;
    int count = set->folders[set->count - 1].file.bytes
                    ? -1
                    : scandir(inner, &entries, is_visible, versionsort);
    if (count < 0)
        return true;
    set->count -= count > 0;
    bool ok = true;
    for (int i = 0; i < count; i++) {
        ok = ok && add_one(set, arena_printf(&set->arena, "%s/%s", inner, entries[i]->d_name), err);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

void shard_set_release(struct shard_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        free(set->folders[i].file.bytes);
    arena_free(&set->arena);
}

/* Why the file does not belong with the other, or NULL. */
static const char *difference(const struct shard_file *file, const struct shard_file *other)
{
    return !digests_equal(file->identity.program, other->identity.program)
               ? "from another version of the program"
           : !digests_equal(file->identity.values, other->identity.values) ? "of another study"
           : !digests_equal(file->identity.inputs, other->identity.inputs)
               ? "from other input files"
           : file->count != other->count ? "from another number of shards"
                                         : NULL;
}

/* One of the largest group that belongs together; NULL if no folder holds a shard. */
static const struct shard_file *commonest(const struct shard_set *set)
{
    const struct shard_file *best = NULL;
    for (size_t i = 0, most = 0; i < set->count && 2 * most <= set->count; i++) {
        const struct shard_file *file = &set->folders[i].file;
        if (!file->bytes || file->count > MAX_SHARDS || (best && !difference(file, best)))
            continue;
        size_t votes = 0;
        for (size_t j = i; j < set->count; j++)
            votes += set->folders[j].file.bytes && !difference(&set->folders[j].file, file);
        if (votes > most) {
            most = votes;
            best = file;
        }
    }
    return best;
}

enum fault { FAULT_MISSING, FAULT_INCOMPLETE, FAULT_REPEATED, FAULT_FOREIGN, FAULTS };

/* As many names as a message has room for. */
struct names {
    char text[200];
    size_t left_out;
};

static void add_name(struct names *names, const char *name)
{
    size_t length = strlen(names->text);
    if (!name || names->left_out || (length && length + 2 + strlen(name) >= sizeof names->text))
        names->left_out++;
    else
        snprintf(names->text + length, sizeof names->text - length, "%s%s", length ? ", " : "",
                 name);
}

static void name_missing(struct arena *arena, const struct shard_folder *const *by_index,
                         size_t count, struct names *names)
{
    for (size_t first = 0, end; first < count; first = end + 1) {
        for (end = first; end < count && !by_index[end];)
            end++;
        if (end > first)
            add_name(names, end == first + 1 ? arena_printf(arena, "%zu", first)
                                             : arena_printf(arena, "%zu to %zu", first, end - 1));
    }
}

static bool report_faults(const struct names *faults, size_t count, struct error *err)
{
    static const char *const labels[FAULTS] = {"missing", "incomplete", "repeated", "foreign"};
    char text[sizeof err->message] = "";
    for (size_t i = 0, length = 0; i < FAULTS; i++) {
        if (*faults[i].text || faults[i].left_out)
            length += (size_t)snprintf(text + length, sizeof text - length, "\n  %s: %s", labels[i],
                                       faults[i].text);
        if (faults[i].left_out)
            length += (size_t)snprintf(text + length, sizeof text - length, " and %zu more",
                                       faults[i].left_out);
    }
    return !*text || FAIL_INPUT(err, NO_ORIGIN,
                                "merge needs each of the %zu shards once; run those that are "
                                "missing or incomplete, and leave out the others%s",
                                count, text);
}

bool shard_set_check(struct shard_set *set, struct store *store, struct error *err)
{
    struct arena *arena = &set->arena;
    const struct shard_file *common = commonest(set);
    if (!common)
        return FAIL_INPUT(err, ((struct origin){set->folders->path, 0}),
                          "no shard is here%s; name the folders that 'run --shard' wrote",
                          set->count > 1 ? ", or in the other folders" : "");
    const struct shard_folder **by_index =
        arena_array(arena, common->count, sizeof(const struct shard_folder *));
    if (!by_index)
        return FAIL_MEMORY(err);
    struct names faults[FAULTS] = {0};
    for (const struct shard_folder *at = set->folders; at < set->folders + set->count; at++) {
        const char *why = at->file.bytes                ? difference(&at->file, common)
                          : access(at->path, F_OK) == 0 ? "holds no shard"
                                                        : "no such folder";
        size_t index = at->file.index;
        if (why)
            add_name(&faults[FAULT_FOREIGN], arena_printf(arena, "%s (%s)", at->path, why));
        else if (by_index[index])
            add_name(&faults[FAULT_REPEATED], arena_printf(arena, "%zu (%s and %s)", index,
                                                           by_index[index]->path, at->path));
        else if (store_borrow(store, at->path, err))
            by_index[index] = at;
        else
            return false;
    }
    for (size_t i = 0; i < common->count; i++)
        if (by_index[i] && !shard_file_is_served(&by_index[i]->file, store, false))
            add_name(&faults[FAULT_INCOMPLETE],
                     arena_printf(arena, "%zu (%s)", i, by_index[i]->path));
    name_missing(arena, by_index, common->count, &faults[FAULT_MISSING]);
    set->first = by_index[0];
    return report_faults(faults, common->count, err);
}

static bool take_entry(struct shard_entry entry, const char *folder, struct results *results,
                       struct record_batch *batch, struct error *err)
{
    struct origin at = {folder, 0};
    if (entry.point >= results->point_count || entry.replicates == 0 ||
        results->points[entry.point].replicate_count)
        return FAIL_INPUT(err, at, "its points overlap another shard's; run the shards again");
    struct point_result *point = &results->points[entry.point];
    if (!point_result_reserve(point, entry.replicates, results->has_timelines))
        return FAIL_MEMORY(err);
    point->is_too_wide = entry.is_too_wide;
    for (struct record_name name = {entry.key, 0}; name.replicate < entry.replicates;
         name.replicate++) {
        struct found_record found = store_find(batch->store, name, results->has_timelines);
        if (!found.bytes || !record_take(found.bytes, results, entry.point))
            return FAIL_INPUT(err, at, "it lacks %s that the study needs; run this shard again",
                              found.bytes ? "results" : "timelines");
        if (found.is_borrowed && !batch_copy(batch, found.bytes, err))
            return false;
    }
    return true;
}

static bool take_all(const struct shard_set *set, struct results *results, struct store *store,
                     struct error *err)
{
    struct record_batch batch;
    size_t points = 0;
    batch_start(&batch, store);
    for (const struct shard_folder *at = set->folders; at < set->folders + set->count; at++)
        for (size_t i = 0; i < at->file.entry_count; i++, points++)
            if (!take_entry(shard_file_entry(&at->file, i), at->path, results, &batch, err))
                return false;
    if (points < results->point_count)
        return FAIL_INPUT(err, NO_ORIGIN, "the shards hold %zu of the %zu points; run them again",
                          points, results->point_count);
    return batch_flush(&batch, err) && store_sync(store, true, err);
}

static bool check_study(const struct shard_folder *first, const struct study *study,
                        struct error *err)
{
    struct origin at = {first->path, 0};
    if (!digests_equal(first->file.identity.program, identity_of_program()))
        return FAIL_INPUT(err, at,
                          "another version of the program wrote these shards; merge them with "
                          "that one, or run them again");
    return digests_equal(first->file.identity.values, identity_of_values(study)) ||
           FAIL_INPUT(err, at,
                      "its study.yaml no longer gives the points that were run; undo the change "
                      "to it or to its preset files, or run the shards again");
}

struct results *shard_set_results(const struct shard_set *set, const struct study *study,
                                  bool has_timelines, struct store *store, struct error *err)
{
    if (!check_study(set->first, study, err))
        return NULL;
    struct results *results = results_create(study_point_count(study), has_timelines);
    if (!(results ? take_all(set, results, store, err) : FAIL_MEMORY(err))) {
        results_destroy(results);
        return NULL;
    }
    gaps_measure(study, results);
    return results;
}
