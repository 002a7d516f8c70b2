#include "src/study/figure_spec.h"

#include "src/base/nearest.h"
#include "src/study/figure_names.h"

#include <math.h>
#include <string.h>

const char *const figure_type_names[] = {"line",    "heatmap", "traffic",     "bars",     "stacked",
                                         "scatter", "pareto",  "sensitivity", "timeline", NULL};

#define KEYS(...)                                                                                  \
    (const char *const[])                                                                          \
    {                                                                                              \
        "type", "name", "title", "panels", "where", "size", __VA_ARGS__, NULL                      \
    }
static const char *const *const keys_by_type[FIGURE_TYPES] = {
    [FIGURE_LINE] = KEYS("x", "y", "series", "mean"),
    [FIGURE_HEATMAP] = KEYS("x", "y", "z", "mean"),
    [FIGURE_TRAFFIC] = KEYS("x", "series", "memory", "mean"),
    [FIGURE_BARS] = KEYS("x", "y", "series", "points", "baseline", "mean"),
    [FIGURE_STACKED] = KEYS("x", "y", "series", "mean"),
    [FIGURE_SCATTER] = KEYS("x", "y", "series", "mean"),
    [FIGURE_PARETO] = KEYS("x", "y", "series", "mean"),
    [FIGURE_SENSITIVITY] = KEYS("mean"),
    [FIGURE_TIMELINE] = KEYS("series"),
};

bool column_list_has(const struct column_list *list, const char *key)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->keys[i], key) == 0)
            return true;
    return false;
}

const struct figure_filter *figure_filter_for(const struct figure_spec *spec, const char *key)
{
    for (size_t i = 0; i < spec->filter_count; i++)
        if (strcmp(spec->filters[i].key, key) == 0)
            return &spec->filters[i];
    return NULL;
}

static bool read_text(const struct figure_reader *reader, const struct yaml_node *figure,
                      const char *key, const char **text)
{
    const struct yaml_node *node = yaml_find(figure, key);
    if (node && !yaml_expect(node, NODE_SCALAR, key, reader->err))
        return false;
    *text = node ? node->text : NULL;
    return true;
}

static bool read_axis(const struct figure_reader *reader, const struct yaml_node *figure,
                      const char *key, const char **axis)
{
    const char *axes = *reader->axes ? "the axes are " : "the study has no axes";
    struct hint names = *reader->axes ? names_in_words(reader->axes) : (struct hint){""};
    if (!read_text(reader, figure, key, axis))
        return false;
    if (!*axis)
        return FAIL_INPUT(reader->err, figure->at, "this figure needs '%s', an axis; %s%s", key,
                          axes, names.text);
    struct origin at = yaml_find(figure, key)->at;
    if (figure_has_name(reader->axes, *axis))
        return figure_check_crossed(reader, *axis, at);
    return figure_check_column(reader, *axis, at) &&
           FAIL_INPUT(reader->err, at,
                      "%s is not an axis, so it cannot be a figure's %s; give it a list of values, "
                      "or set figures=[] to have figures chosen (%s%s)",
                      *axis, key, axes, names.text);
}

/* Lets one value stand for a list of one. */
static bool read_scalars(const struct figure_reader *reader, const struct yaml_node *node,
                         const struct yaml_node **items, size_t *count)
{
    *items = node->kind == NODE_LIST ? node->items : node;
    *count = node->kind == NODE_LIST ? node->count : 1;
    for (size_t i = 0; i < *count; i++)
        if (!yaml_expect(&(*items)[i], NODE_SCALAR, node->key, reader->err))
            return false;
    return *count ||
           FAIL_INPUT(reader->err, node->at, "%s is an empty list; give it a value", node->key);
}

static bool read_columns(const struct figure_reader *reader, const struct yaml_node *node,
                         bool (*check)(const struct figure_reader *, const char *, struct origin),
                         struct column_list *list)
{
    const struct yaml_node *items;
    size_t count;
    if (!node)
        return true;
    if (!read_scalars(reader, node, &items, &count))
        return false;
    if (count > MAX_FIGURE_COLUMNS)
        return FAIL_INPUT(reader->err, node->at, "%s lists %zu names; a figure has room for %d",
                          node->key, count, MAX_FIGURE_COLUMNS);
    for (list->count = 0; list->count < count; list->count++) {
        const struct yaml_node *item = &items[list->count];
        if (!check(reader, item->text, item->at))
            return false;
        list->keys[list->count] = item->text;
    }
    return true;
}

/* A range's values need only be typed to the three digits that a figure shows. */
static const double filter_tolerance = 0.005;

/* Finds the value that the node names among those that the study gives the column. */
static bool read_value(const struct figure_reader *reader, size_t column,
                       const struct yaml_node *node, struct param_value *found)
{
    const struct study_column *about = study_column(reader->study, column);
    double number = NAN;
    bool is_word = strcmp(node->text, "auto") == 0 || strcmp(node->text, "none") == 0;
    if (param_is_numeric(about->spec->kind) && !is_word &&
        !quantity_parse(node->text, (enum quantity_kind)about->spec->kind, about->key, node->at,
                        &number, reader->err))
        return false;

    struct nearest near = {.typed = node->text};
    double least_gap = INFINITY;
    for (size_t index = 0; index < study_point_count(reader->study) && least_gap > 0; index++) {
        struct point point = study_point(reader->study, index);
        struct param_value value = study_value(reader->study, &point, column);
        double gap = INFINITY;
        if (value.kind == VALUE_NUMBER)
            gap = fabs(value.number - number);
        else if (value.kind != VALUE_UNUSED && strcmp(value.word, node->text) == 0)
            gap = 0;
        else if (value.kind != VALUE_UNUSED)
            nearest_offer(&near, value.word);
        if (gap < least_gap) {
            least_gap = gap;
            *found = value;
        }
    }
    if (least_gap == 0 ||
        (about->spec->kind != PARAM_COUNT && least_gap <= filter_tolerance * number))
        return true;
    struct quantity_text closest;
    if (isfinite(least_gap)) {
        closest = quantity_format(found->number, (enum quantity_kind)about->spec->kind);
        near.name = closest.text;
    }
    return FAIL_INPUT(reader->err, node->at, "no point of the study has %s = %s; %s%s", about->key,
                      node->text, near.name ? "the nearest is " : "name one of its values",
                      near.name ? near.name : "");
}

static bool read_filter(const struct figure_reader *reader, const struct yaml_node *node,
                        struct figure_filter *filter)
{
    const struct yaml_node *items;
    if (!figure_check_column(reader, node->key, node->at) ||
        !read_scalars(reader, node, &items, &filter->value_count))
        return false;
    struct param_value *values = arena_array(reader->arena, filter->value_count, sizeof *values);
    if (!values)
        return FAIL_MEMORY(reader->err);
    filter->key = node->key;
    filter->values = values;
    for (size_t i = 0; i < filter->value_count; i++)
        if (!read_value(reader, figure_find_name(reader->columns, node->key), &items[i],
                        &values[i]))
            return yaml_blame_commas(node, reader->err);
    return true;
}

static bool read_filters(const struct figure_reader *reader, const struct yaml_node *where,
                         const struct figure_filter **list, size_t *count)
{
    if (!where)
        return true;
    if (!yaml_expect(where, NODE_MAP, where->key, reader->err))
        return false;
    struct figure_filter *filters = arena_array(reader->arena, where->count, sizeof *filters);
    if (!filters)
        return FAIL_MEMORY(reader->err);
    *list = filters;
    *count = where->count;
    for (size_t i = 0; i < where->count; i++)
        if (!read_filter(reader, &where->items[i], &filters[i]))
            return false;
    return true;
}

/* A design's name stands for {design: NAME}. */
static bool read_baseline(const struct figure_reader *reader, const struct yaml_node *node,
                          struct figure_spec *spec)
{
    struct yaml_node design, map;
    if (node && node->kind == NODE_SCALAR) {
        design = map = *node;
        design.key = figure_has_name(reader->axes, "design") ||
                             !figure_has_name(reader->axes, "cache.scheme")
                         ? "design"
                         : "cache.scheme";
        map.kind = NODE_MAP;
        map.items = &design;
        map.count = 1;
        node = &map;
    }
    if (!node)
        return true;
    if (!read_filters(reader, node, &spec->baseline, &spec->baseline_count))
        return false;
    for (size_t i = 0; i < spec->baseline_count; i++) {
        const char *key = spec->baseline[i].key;
        bool is_shown = strcmp(key, "design") == 0 || strcmp(key, "cache.scheme") == 0 ||
                        strcmp(key, spec->x ? spec->x : "workload") == 0 ||
                        column_list_has(&spec->series, key);
        if (!is_shown || column_list_has(&spec->panels, key) || spec->baseline[i].value_count != 1)
            return FAIL_INPUT(reader->err, node->at,
                              "a baseline is one of the bars; give %s one value, and make it the "
                              "'x' or the 'series'",
                              key);
    }
    return true;
}

/* Leaves *choice as it is without the key. The first word counts as 1. */
static bool read_choice(const struct figure_reader *reader, const struct yaml_node *figure,
                        const char *key, const char *const *words, unsigned *choice)
{
    const char *word;
    if (!read_text(reader, figure, key, &word))
        return false;
    if (!word)
        return true;
    *choice = 1 + (unsigned)figure_find_name(words, word);
    return figure_has_name(words, word) ||
           FAIL_INPUT(reader->err, yaml_find(figure, key)->at, "%s cannot be '%s'; expected %s",
                      key, word, names_in_words(words).text);
}

static bool read_choices(const struct figure_reader *reader, const struct yaml_node *figure,
                         struct figure_spec *spec)
{
    static const char *const means[] = {"false", "true", "only", NULL};
    static const char *const sizes[] = {"one_column", "two_columns", NULL};
    static const char *const memories[] = {"both", "in", "off", NULL};
    unsigned mean = 0, size = 0, memory = 1;
    if (!read_choice(reader, figure, "mean", means, &mean) ||
        !read_choice(reader, figure, "size", sizes, &size) ||
        !read_choice(reader, figure, "memory", memories, &memory))
        return false;
    spec->mean = (enum figure_mean)mean;
    spec->size = (enum figure_size)size;
    spec->memory = (enum figure_memory)(memory - 1);
    return true;
}

static bool read_type(const struct figure_reader *reader, const struct yaml_node *figure,
                      enum figure_type *type)
{
    const char *name;
    if (!read_text(reader, figure, "type", &name))
        return false;
    if (!name)
        return FAIL_INPUT(reader->err, figure->at, "this figure needs a 'type': %s",
                          names_in_words(figure_type_names).text);
    *type = (enum figure_type)figure_find_name(figure_type_names, name);
    return *type != FIGURE_TYPES ||
           FAIL_INPUT(reader->err, yaml_find(figure, "type")->at, "unknown figure type '%s'; %s",
                      name, nearest_hint(name, figure_type_names).text);
}

static bool check_each_used_once(const struct figure_reader *reader, const struct figure_spec *spec,
                                 struct origin at)
{
    const char *used[2 * MAX_FIGURE_COLUMNS + 3] = {0};
    size_t count = 0;
    if (spec->x)
        used[count++] = spec->x;
    if (spec->y)
        used[count++] = spec->y;
    for (size_t i = 0; i < spec->series.count; i++)
        used[count++] = spec->series.keys[i];
    for (size_t i = 0; i < spec->panels.count; i++)
        used[count++] = spec->panels.keys[i];
    if (spec->mean == MEAN_ALONE &&
        (figure_has_name(used, "workload") || figure_filter_for(spec, "workload")))
        return FAIL_INPUT(reader->err, at,
                          "'mean: only' shows the mean of all workloads, so the figure cannot name "
                          "'workload'; use 'mean: true'");
    for (size_t i = 0; i < count; i++)
        if (figure_has_name(used + i + 1, used[i]))
            return FAIL_INPUT(reader->err, at, "this figure uses %s twice; give it one place",
                              used[i]);
    return true;
}

static bool read_scatter(const struct figure_reader *reader, const struct yaml_node *figure,
                         struct figure_spec *spec)
{
    bool has_front = spec->type == FIGURE_PARETO;
    if (!read_text(reader, figure, "x", &spec->x_column))
        return false;
    if (!spec->x_column)
        return FAIL_INPUT(reader->err, figure->at, "this figure needs 'x', such as sram_bytes");
    return (has_front ? figure_check_objective : figure_check_number)(reader, spec->x_column,
                                                                      yaml_find(figure, "x")->at) &&
           read_columns(reader, yaml_find(figure, "y"),
                        has_front ? figure_check_objective : figure_check_result, &spec->metrics);
}

static bool check_stack(const struct figure_reader *reader, const struct column_list *parts,
                        struct origin at)
{
    if (parts->count < 2)
        return FAIL_INPUT(reader->err, at,
                          "this figure needs 'y', a list of two or more metrics to stack");
    for (size_t i = 0; i < parts->count; i++)
        if (strcmp(metric_specs[metric_find(parts->keys[i])].unit,
                   metric_specs[metric_find(parts->keys[0])].unit) != 0)
            return FAIL_INPUT(
                reader->err, at,
                "%s and %s have different units, so they do not add up; use 'type: bars'",
                parts->keys[0], parts->keys[i]);
    return true;
}

static bool read_x_and_y(const struct figure_reader *reader, const struct yaml_node *figure,
                         struct figure_spec *spec)
{
    enum figure_type type = spec->type;
    if (type == FIGURE_SENSITIVITY || type == FIGURE_TIMELINE)
        return true;
    if (type != FIGURE_TRAFFIC)
        spec->metrics = (struct column_list){{metric_specs[METRIC_SPEEDUP].name}, 1};
    if (type == FIGURE_SCATTER || type == FIGURE_PARETO)
        return read_scatter(reader, figure, spec);
    bool is_heatmap = type == FIGURE_HEATMAP;
    bool has_x = type == FIGURE_LINE || is_heatmap || yaml_find(figure, "x");
    return (!has_x || read_axis(reader, figure, "x", &spec->x)) &&
           (!is_heatmap || read_axis(reader, figure, "y", &spec->y)) &&
           read_columns(reader, yaml_find(figure, is_heatmap ? "z" : "y"), figure_check_metric,
                        &spec->metrics) &&
           (type != FIGURE_STACKED || check_stack(reader, &spec->metrics, figure->at));
}

/* Sobol indices are over all other axes at once. */
static bool check_sensitivity(const struct figure_reader *reader, const struct figure_spec *spec,
                              struct origin at)
{
    static const char *const names[] = {"workload", "design", "run.engine", NULL};
    for (size_t i = 0; i < spec->panels.count + spec->filter_count; i++) {
        const char *key = i < spec->panels.count ? spec->panels.keys[i]
                                                 : spec->filters[i - spec->panels.count].key;
        if (!figure_has_name(names, key))
            return FAIL_INPUT(
                reader->err, at,
                "sensitivity covers every value of %s; its 'panels' and 'where' take %s", key,
                names_in_words(names).text);
    }
    return true;
}

static bool read_figure(const struct figure_reader *reader, const struct yaml_node *figure,
                        struct figure_spec *spec)
{
    return yaml_expect(figure, NODE_MAP, "a figure", reader->err) &&
           read_type(reader, figure, &spec->type) &&
           yaml_check_keys(figure, keys_by_type[spec->type], reader->err) &&
           read_text(reader, figure, "name", &spec->name) &&
           read_text(reader, figure, "title", &spec->title) && read_x_and_y(reader, figure, spec) &&
           read_choices(reader, figure, spec) &&
           read_text(reader, figure, "points", &spec->points) &&
           (!spec->points ||
            figure_check_metric(reader, spec->points, yaml_find(figure, "points")->at)) &&
           read_columns(reader, yaml_find(figure, "series"), figure_check_column, &spec->series) &&
           read_columns(reader, yaml_find(figure, "panels"), figure_check_column, &spec->panels) &&
           read_filters(reader, yaml_find(figure, "where"), &spec->filters, &spec->filter_count) &&
           read_baseline(reader, yaml_find(figure, "baseline"), spec) &&
           (spec->type != FIGURE_SENSITIVITY || check_sensitivity(reader, spec, figure->at)) &&
           check_each_used_once(reader, spec, figure->at);
}

bool figure_list_read(struct arena *arena, const struct study *study, struct figure_list *figures,
                      struct error *err)
{
    *figures = (struct figure_list){0};
    const struct yaml_node *list = study_figures(study);
    if (!list)
        return true;
    struct figure_reader reader = {.arena = arena, .study = study, .err = err};
    if (!yaml_expect(list, NODE_LIST, "figures", err) || !figure_list_names(&reader))
        return false;
    struct figure_spec *specs = arena_array(arena, list->count, sizeof *specs);
    if (!specs)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < list->count; i++)
        if (!read_figure(&reader, &list->items[i], &specs[i]))
            return false;
    *figures = (struct figure_list){.items = specs, .count = list->count};
    for (size_t i = 0; i < list->count; i++)
        figures->wants_timelines |= specs[i].type == FIGURE_TIMELINE;
    return true;
}
