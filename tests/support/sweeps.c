#include "tests/support/sweeps.h"

#include "tests/support/testing.h"

#include <stdlib.h>
#include <string.h>

struct study *study_of(const char *words)
{
    char *text = strdup(words), *rest = NULL;
    assert_non_null(text);
    const char *list[64];
    size_t count = 0;
    for (char *word = strtok_r(text, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        list[count++] = word;
    struct error error;
    struct study *study = study_load(NULL, list, count, &error);
    if (!study)
        fail_msg("%s", error.message);
    free(text);
    return study;
}

struct swept sweep_with(const char *words, struct sweep_options options)
{
    struct swept swept = {.study = study_of(words)};
    swept.results = sweep_run(swept.study, &options, &swept.error);
    return swept;
}

struct swept sweep(const char *words)
{
    struct swept swept =
        sweep_with(words, (struct sweep_options){.threads = 2, .vector_path = vector_path_best()});
    if (!swept.results)
        fail_msg("%s", swept.error.message);
    return swept;
}

struct point_summary summary_of(const struct swept *swept, size_t point)
{
    assert_true(point < swept->results->point_count);
    assert_null(swept->results->points[point].impossible);
    return point_summarize(&swept->results->points[point]);
}

void swept_release(struct swept *swept)
{
    results_destroy(swept->results);
    study_destroy(swept->study);
}

struct point_summary evaluate(const char *words)
{
    struct swept swept = sweep(words);
    assert_int_equal(swept.results->point_count, 1);
    struct point_summary summary = summary_of(&swept, 0);
    swept_release(&swept);
    return summary;
}
