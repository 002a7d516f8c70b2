#include "src/report/results_table.h"

#include "src/report/grid.h"

#include <stdlib.h>
#include <string.h>

struct warning_text {
    uint32_t warnings;
    const char *not_validated, *text;
};

struct results_view {
    const struct study *study;
    const struct results *results;
    struct arena arena;
    struct warning_text *warning_texts; /* For each set of warnings that occurs. */
    size_t warning_text_count;
    size_t *first_rows; /* Of each point in the table of replicates or the timeline, and the end. */
};

static void view_destroy(void *context)
{
    struct results_view *view = context;
    arena_free(&view->arena);
    free(view);
}

/* NULL if there are none, or they have not been described. */
static const char *find_warnings(const struct results_view *view, const struct point_result *point,
                                 uint32_t warnings)
{
    for (size_t i = 0; i < view->warning_text_count; i++) {
        const struct warning_text *known = &view->warning_texts[i];
        if (known->warnings == warnings && known->not_validated == point->not_validated)
            return known->text;
    }
    return NULL;
}

static bool describe_warnings(struct results_view *view, const struct point_result *point,
                              uint32_t warnings)
{
    if (!warnings || find_warnings(view, point, warnings))
        return true;
    const char *text = "";
    for (unsigned warning = 0; text && warning < WARNINGS; warning++) {
        if (warnings >> warning & 1)
            text = arena_printf(&view->arena, "%s%s%s", text, *text ? "; " : "",
                                warning_specs[warning].words);
        if (text && warning == WARNING_NOT_VALIDATED && point->not_validated)
            text = arena_printf(&view->arena, "%s (%s)", text, point->not_validated);
    }
    view->warning_texts = arena_grow(&view->arena, view->warning_texts, view->warning_text_count,
                                     sizeof *view->warning_texts);
    if (!text || !view->warning_texts)
        return false;
    view->warning_texts[view->warning_text_count++] =
        (struct warning_text){warnings, point->not_validated, text};
    return true;
}

static bool index_points(struct results_view *view)
{
    const struct results *results = view->results;
    view->first_rows = arena_array(&view->arena, results->point_count + 1, sizeof(size_t));
    bool ok = view->first_rows != NULL;
    for (size_t index = 0; ok && index < results->point_count; index++) {
        const struct point_result *point = &results->points[index];
        size_t count = point->impossible ? 0 : point->replicate_count;
        for (size_t replicate = 0; replicate < count; replicate++)
            ok = ok && describe_warnings(view, point, point->replicates[replicate].warnings);
        ok = ok && (count == 0 || describe_warnings(view, point, point_warnings(point)));
        view->first_rows[index + 1] = view->first_rows[index] + count;
    }
    return ok;
}

static struct results_view *view_create(const struct study *study, const struct results *results)
{
    struct results_view *view = calloc(1, sizeof *view);
    if (!view)
        return NULL;
    view->study = study;
    view->results = results;
    if (index_points(view))
        return view;
    view_destroy(view);
    return NULL;
}

/* Returns the cell after those that it filled. */
static struct cell *put_parameters(const struct study *study, size_t index, struct cell *cells)
{
    struct point point = study_point(study, index);
    for (size_t column = 0; column < study_column_count(study); column++)
        *cells++ =
            cell_from_value(study_column(study, column)->spec, study_value(study, &point, column));
    return cells;
}

static void put_outcome(const struct results_view *view, const struct point_result *point,
                        const struct replicate_result *result, const double *ci95,
                        struct cell *cells)
{
    for (int metric = 0; metric < METRICS; metric++) {
        *cells++ = number_cell(result->metrics.of[metric]);
        if (ci95)
            *cells++ = number_cell(ci95[metric]);
    }
    for (int choice = 0; choice < CHOICES; choice++)
        *cells++ = number_cell(result->choices[choice]);
    *cells++ = text_cell(bottleneck_names[result->metrics.bottleneck]);
    *cells = text_cell(find_warnings(view, point, result->warnings));
}

enum { MOST_OUTCOME_COLUMNS = 2 * METRICS + CHOICES + 2 };

static void read_point(const void *context, size_t row, struct cell *cells)
{
    const struct results_view *view = context;
    const struct point_result *point = &view->results->points[row];
    cells = put_parameters(view->study, row, cells);
    *cells++ = text_cell(point->impossible ? point->impossible : "ok");
    if (point->impossible) {
        for (size_t column = 0; column < MOST_OUTCOME_COLUMNS; column++)
            cells[column] = EMPTY_CELL;
        return;
    }
    struct point_summary summary = point_summarize(point);
    put_outcome(view, point, &summary.mean, summary.ci95, cells);
}

/* The last point that starts at or before the row. */
static size_t point_of_row(const struct results_view *view, size_t row)
{
    size_t index = 0;
    for (size_t end = view->results->point_count; index + 1 < end;) {
        size_t middle = (index + end) / 2;
        if (view->first_rows[middle] <= row)
            index = middle;
        else
            end = middle;
    }
    return index;
}

static void read_replicate(const void *context, size_t row, struct cell *cells)
{
    const struct results_view *view = context;
    size_t index = point_of_row(view, row);
    size_t replicate = row - view->first_rows[index];
    cells = put_parameters(view->study, index, cells);
    *cells++ = number_cell((double)replicate);
    const struct point_result *point = &view->results->points[index];
    put_outcome(view, point, &point->replicates[replicate], NULL, cells);
}

/* Returns their number, or 0 when out of memory. */
static size_t name_columns(struct results_view *view, bool summarized, const char **names)
{
    size_t count = 0;
    for (size_t column = 0; column < study_column_count(view->study); column++)
        names[count++] = study_column(view->study, column)->key;
    names[count++] = summarized ? "status" : "replicate";
    for (int metric = 0; metric < METRICS; metric++) {
        names[count++] = metric_specs[metric].name;
        if (!summarized)
            continue;
        names[count] = arena_printf(&view->arena, "%s_ci95", metric_specs[metric].name);
        if (!names[count++])
            return 0;
    }
    for (int choice = 0; choice < CHOICES; choice++)
        names[count++] = choice_specs[choice].name;
    names[count++] = "bottleneck";
    names[count++] = "warnings";
    return count;
}

static struct table *make_table(const struct study *study, const struct results *results,
                                bool summarized)
{
    struct results_view *view = view_create(study, results);
    if (!view)
        return NULL;
    const char **names = arena_array(
        &view->arena, study_column_count(study) + 1 + MOST_OUTCOME_COLUMNS, sizeof *names);
    size_t count = names ? name_columns(view, summarized, names) : 0;
    if (!count) {
        view_destroy(view);
        return NULL;
    }
    size_t rows = summarized ? results->point_count : view->first_rows[results->point_count];
    struct row_source source = {summarized ? read_point : read_replicate, view_destroy, view};
    return table_create_view(names, count, rows, source);
}

struct table *results_table(const struct study *study, const struct results *results)
{
    return make_table(study, results, true);
}

struct table *replicates_table(const struct study *study, const struct results *results)
{
    return make_table(study, results, false);
}

static void read_interval(const void *context, size_t row, struct cell *cells)
{
    const struct results_view *view = context;
    size_t index = point_of_row(view, row);
    const struct point_result *point = &view->results->points[index];
    struct history_interval interval =
        history_summarize(point->histories, point->replicate_count, row - view->first_rows[index]);
    *cells++ = number_cell((double)index);
    *cells++ = number_cell((double)interval.from_requests);
    *cells++ = number_cell((double)interval.to_requests);
    *cells++ = text_cell(interval.is_measured ? "measured" : "warmup");
    *cells++ = number_cell(interval.miss_rate);
    *cells++ = number_cell(interval.miss_rate_ci95);
    *cells = number_cell((double)interval.replicates);
}

struct table *timeline_table(const struct results *results)
{
    static const char *const names[] = {"row",       "from_requests",  "to_requests", "phase",
                                        "miss_rate", "miss_rate_ci95", "replicates"};
    struct results_view *view = calloc(1, sizeof *view);
    if (!view)
        return NULL;
    view->results = results;
    size_t *first_rows = arena_array(&view->arena, results->point_count + 1, sizeof *first_rows);
    if (!(view->first_rows = first_rows)) {
        view_destroy(view);
        return NULL;
    }
    for (size_t index = 0; index < results->point_count; index++) {
        const struct point_result *point = &results->points[index];
        first_rows[index + 1] = first_rows[index];
        if (point->histories && !point->impossible)
            first_rows[index + 1] +=
                history_longest(point->histories, point->replicate_count)->count - 1;
    }
    return table_create_view(names, LENGTH(names), first_rows[results->point_count],
                             (struct row_source){read_interval, view_destroy, view});
}
