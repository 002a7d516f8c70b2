#include "src/study/figure_names.h"

#include "src/base/nearest.h"

#include <string.h>

/* Columns of results that are not metrics, but that a scatter can show. */
static const char *const costs[] = {"sram_bytes", "metadata_share", "page_table_bits", NULL};

size_t figure_find_name(const char *const *names, const char *name)
{
    size_t index = 0;
    while (names[index] && strcmp(names[index], name) != 0)
        index++;
    return index;
}

bool figure_has_name(const char *const *names, const char *name)
{
    return names[figure_find_name(names, name)] != NULL;
}

bool figure_list_names(struct figure_reader *reader)
{
    size_t count = study_column_count(reader->study);
    reader->columns = arena_array(reader->arena, count + 1, sizeof(char *));
    reader->axes = arena_array(reader->arena, count + 1, sizeof(char *));
    if (!reader->columns || !reader->axes)
        return FAIL_MEMORY(reader->err);
    const char **axis = reader->axes;
    for (size_t index = 0; index < count; index++) {
        const struct study_column *column = study_column(reader->study, index);
        bool is_name = !strchr(column->key, '.');
        reader->columns[index] = column->key;
        if (column->is_axis || (is_name && column->varies))
            *axis++ = column->key;
    }
    for (int metric = 0; metric < METRICS; metric++)
        reader->metrics[metric] = metric_specs[metric].name;
    return true;
}

/* Also finds "cache.ways" from "ways". */
static const char *nearest_column(const struct figure_reader *reader, const char *key)
{
    for (const char **column = reader->columns; *column; column++) {
        const char *dot = strrchr(*column, '.');
        if (dot && strcmp(dot + 1, key) == 0)
            return *column;
    }
    return nearest_name(key, reader->columns);
}

bool figure_check_column(const struct figure_reader *reader, const char *key, struct origin at)
{
    if (figure_has_name(reader->columns, key))
        return true;
    const char *near = nearest_column(reader, key);
    if (near)
        return FAIL_INPUT(reader->err, at, "unknown parameter '%s'; did you mean '%s'?", key, near);
    return FAIL_INPUT(reader->err, at, "unknown parameter '%s'; expected %s", key,
                      *reader->axes ? names_in_words(reader->axes).text : "an axis of the study");
}

bool figure_check_metric(const struct figure_reader *reader, const char *name, struct origin at)
{
    if (figure_has_name(reader->metrics, name))
        return true;
    const char *near = nearest_name(name, reader->metrics);
    if (near)
        return FAIL_INPUT(reader->err, at, "unknown metric '%s'; did you mean '%s'?", name, near);
    return FAIL_INPUT(reader->err, at, "unknown metric '%s'; `list metrics` names them all", name);
}

static const struct study_column *column_named(const struct figure_reader *reader, const char *key)
{
    return study_column(reader->study, figure_find_name(reader->columns, key));
}

bool figure_check_result(const struct figure_reader *reader, const char *name, struct origin at)
{
    if (figure_has_name(reader->columns, name))
        return FAIL_INPUT(reader->err, at,
                          "%s is a parameter, which can only be the x of a scatter; name a metric "
                          "or a cost such as sram_bytes",
                          name);
    if (figure_has_name(costs, name) || figure_has_name(reader->metrics, name))
        return true;
    const char *near = nearest_name(name, costs);
    return near ? FAIL_INPUT(reader->err, at, "unknown metric '%s'; did you mean '%s'?", name, near)
                : figure_check_metric(reader, name, at);
}

bool figure_check_objective(const struct figure_reader *reader, const char *name, struct origin at)
{
    return figure_check_result(reader, name, at) &&
           (figure_has_name(costs, name) || metric_specs[metric_find(name)].goal != GOAL_NONE ||
            FAIL_INPUT(reader->err, at,
                       "neither more nor less %s is better, so it has no Pareto front; use 'type: "
                       "scatter'",
                       name));
}

bool figure_check_number(const struct figure_reader *reader, const char *key, struct origin at)
{
    if (!strchr(key, '.') && !figure_has_name(reader->columns, key))
        return figure_check_result(reader, key, at);
    return figure_check_column(reader, key, at) &&
           (param_is_numeric(column_named(reader, key)->spec->kind) ||
            FAIL_INPUT(reader->err, at,
                       "%s is not a number; make it the 'series', or use 'type: bars'", key));
}

/* Points that are drawn at random share no value to line them up by. */
bool figure_check_crossed(const struct figure_reader *reader, const char *key, struct origin at)
{
    return figure_check_column(reader, key, at) &&
           (!column_named(reader, key)->is_sampled ||
            !param_is_numeric(column_named(reader, key)->spec->kind) ||
            FAIL_INPUT(
                reader->err, at,
                "%s is sampled, so no two points differ in it alone; use {type: scatter, x: %s}",
                key, key));
}
