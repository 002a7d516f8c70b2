#include "src/study/study_parts.h"

#include "src/base/paths.h"
#include "src/study/entries.h"

#include <stdlib.h>
#include <string.h>

static const struct yaml_node *find_in(const struct source *file, const struct source *words,
                                       const char *key)
{
    const struct yaml_node *node = yaml_find(words->root, key);
    return node ? node : yaml_find(file->root, key);
}

static bool read_name(struct study *study, const struct yaml_node *node, const char *path,
                      struct error *err)
{
    if (node && !yaml_expect(node, NODE_SCALAR, "name", err))
        return false;
    if (node && *node->text) {
        study->name = node->text;
        return true;
    }
    const char *leaf = path ? path_leaf(path) : "study", *dot = strrchr(leaf, '.');
    study->name =
        arena_text(&study->arena, leaf, dot && dot > leaf ? (size_t)(dot - leaf) : strlen(leaf));
    return study->name || FAIL_MEMORY(err);
}

static bool load(struct study *study, const char *path, const char *const *word_texts,
                 size_t word_count, bool is_stored, struct error *err)
{
    struct loader loader = {.arena = &study->arena, .err = err, .is_stored = is_stored};
    struct source file, words;
    const struct yaml_node *samples;
    struct sequence *sequence = &study->sampler.sequence;
    if (!source_read_file(&study->arena, path, &file, err) ||
        !source_read_words(&study->arena, word_texts, word_count, &words, err) ||
        !yaml_check_version(find_in(&file, &words, "format_version"), STUDY_FORMAT_VERSION, err) ||
        !read_name(study, find_in(&file, &words, "name"), path, err) ||
        !source_merge_map(&study->arena, &file, &words, "search", NULL, &study->search, err) ||
        !source_merge_map(&study->arena, &file, &words, "answers", NULL, &study->answers, err) ||
        !source_merge_map(&study->arena, &file, &words, "samples", "count", &samples, err) ||
        !sequence_read(samples, sequence, err) || !loader_read_defaults(&loader))
        return false;
    loader.is_sampled = sequence->count > 0;
    study->defaults = loader.defaults;
    study->figures = find_in(&file, &words, "figures");
    study->recorded_inputs = yaml_find(file.root, "inputs");
    return entries_read(&loader, &file, &words, &study->layers) &&
           point_grid_add_study(&loader, &study->grid, &study->layers) &&
           columns_build(&loader, &study->layers, &study->grid, sequence, &study->columns) &&
           (!loader.is_sampled || sampler_build(&loader, &study->sampler, &study->defaults,
                                                &study->layers, &study->columns));
}

static struct study *create(const char *path, const char *const *words, size_t word_count,
                            bool is_stored, struct error *err)
{
    struct study *study = calloc(1, sizeof *study);
    if (study ? load(study, path, words, word_count, is_stored, err) : FAIL_MEMORY(err))
        return study;
    study_destroy(study);
    if (err->kind == ERROR_MACHINE)
        strncat(err->message,
                " while listing the study's points; draw fewer samples, or divide the study",
                sizeof err->message - strlen(err->message) - 1);
    return NULL;
}

struct study *study_load(const char *path, const char *const *words, size_t word_count,
                         struct error *err)
{
    return create(path, words, word_count, false, err);
}

struct study *study_load_stored(const char *path, const char *const *words, size_t word_count,
                                struct error *err)
{
    return create(path, words, word_count, true, err);
}

void study_destroy(struct study *study)
{
    if (study)
        arena_free(&study->arena);
    free(study);
}

const char *study_name(const struct study *study)
{
    return study->name;
}

const struct yaml_node *study_figures(const struct study *study)
{
    return study->figures;
}

const struct yaml_node *study_search(const struct study *study)
{
    return study->search;
}

const struct yaml_node *study_answers(const struct study *study)
{
    return study->answers;
}

static struct study *derive(struct subset subset)
{
    struct study *study = malloc(sizeof *study);
    if (!study)
        return NULL;
    *study = *subset.whole;
    study->arena = (struct arena){0};
    study->subset = subset;
    return study;
}

struct study *study_subset(const struct study *whole, const size_t *points, size_t count)
{
    return derive((struct subset){whole, count, .indices = points});
}

struct study *study_with_points(const struct study *whole, const struct point *points, size_t count)
{
    return derive((struct subset){whole, count, .points = points});
}

size_t study_point_count(const struct study *study)
{
    return study->subset.whole     ? study->subset.count
           : study->sampler.groups ? study->sampler.group_count * study->sampler.rows
                                   : study->grid.point_count;
}

static struct point subset_point(const struct subset *subset, size_t index)
{
    return subset->points ? subset->points[index]
                          : study_point(subset->whole, subset->indices[index]);
}

struct point study_point(const struct study *study, size_t index)
{
    struct point point = study->subset.whole     ? subset_point(&study->subset, index)
                         : study->sampler.groups ? sampler_point(&study->sampler, index)
                                                 : point_grid_at(&study->grid, index);
    point.workload.log = study->log;
    return point;
}

bool study_analytic_twin(const struct study *study, size_t index, size_t *twin)
{
    return !study->subset.whole &&
           (study->sampler.groups ? sampler_analytic_twin(&study->sampler, index, twin)
                                  : point_grid_analytic_twin(&study->grid, index, twin));
}

void study_set_log(struct study *study, struct reading_log *log)
{
    study->log = log;
}

size_t study_column_count(const struct study *study)
{
    return study->columns.count;
}

const struct study_column *study_column(const struct study *study, size_t column)
{
    return &study->columns.items[column].described;
}

struct param_value study_value(const struct study *study, const struct point *point, size_t column)
{
    return column_value(&study->columns.items[column], point);
}
