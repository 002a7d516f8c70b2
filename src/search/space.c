#include "src/search/space.h"

#include "src/base/names.h"

#include <stdlib.h>
#include <string.h>

/* Likeness falls by e over a third of an axis, and by e^1.5 between values without an order. */
#define AXIS_DISTANCE 3.0
#define WORD_DISTANCE 1.5

struct builder {
    struct arena *arena;
    const struct study *study;
    const struct goal *goal;
    struct space *space;
    struct error *err;
    size_t count;                           /* Of the points that are simulated. */
    size_t *indices;                        /* Theirs in the study. */
    size_t *systems, *conditions, *designs; /* Theirs, numbered from 0. */
    struct keyed {
        size_t group, item;
        struct param_value value;
    } * keys;
};

static int compare_values(struct param_value a, struct param_value b)
{
    RETURN_IF_ORDERED(a.kind, b.kind);
    if (a.kind == VALUE_NUMBER)
        RETURN_IF_ORDERED(a.number, b.number);
    return a.kind == VALUE_WORD ? strcmp(a.word, b.word) : 0;
}

static int compare_keys(const void *left, const void *right)
{
    const struct keyed *a = left, *b = right;
    RETURN_IF_ORDERED(a->group, b->group);
    return compare_values(a->value, b->value);
}

/* Sorts the keys, numbers the distinct ones in that order, and returns how many there are. */
static size_t number_keys(struct keyed *keys, size_t count, size_t *numbers)
{
    qsort(keys, count, sizeof *keys, compare_keys);
    size_t number = 0;
    for (size_t i = 0; i < count; i++) {
        number += i && compare_keys(&keys[i - 1], &keys[i]) != 0;
        numbers[keys[i].item] = number;
    }
    return number + 1;
}

/* Divides groups of points by a column, or by their workload for SIZE_MAX. */
static size_t divide(struct builder *builder, const size_t *groups, size_t column, size_t *divided)
{
    for (size_t i = 0; i < builder->count; i++) {
        struct point point = study_point(builder->study, builder->indices[i]);
        struct param_value workload = {VALUE_NUMBER, (double)point.workload_id, NULL};
        builder->keys[i] = (struct keyed){
            groups[i], i,
            column == SIZE_MAX ? workload : study_value(builder->study, &point, column)};
    }
    return number_keys(builder->keys, builder->count, divided);
}

static bool is_condition(const struct builder *builder, const struct study_column *column)
{
    if (!column->is_axis || starts_with(column->key, "cache.") ||
        strcmp(column->key, "design") == 0 || strcmp(column->key, "run.engine") == 0)
        return false;
    return starts_with(column->key, "workload") ||
           !builder->goal->is_chosen[column->spec - param_specs];
}

static bool list_points(struct builder *builder)
{
    size_t count = study_point_count(builder->study);
    if (count > SEARCH_MAX_POINTS)
        return FAIL_INPUT(builder->err, NO_ORIGIN,
                          "a search takes at most %d points, and this study has %zu; use coarser "
                          "axes, or random points",
                          SEARCH_MAX_POINTS, count);
    size_t *numbers = arena_array(builder->arena, 4 * count, sizeof *numbers);
    builder->keys = calloc(count, sizeof *builder->keys);
    if (!numbers || !builder->keys)
        return FAIL_MEMORY(builder->err);
    builder->indices = numbers;
    builder->systems = numbers + count;
    builder->conditions = numbers + 2 * count;
    builder->designs = numbers + 3 * count;
    for (size_t i = 0; i < count; i++)
        if (study_point(builder->study, i).run.engine == ENGINE_SIMULATE)
            builder->indices[builder->count++] = i;
    builder->space->point_count = builder->count;
    return builder->count ||
           FAIL_INPUT(builder->err, NO_ORIGIN,
                      "a search screens with the analytic engine by itself, and judges by "
                      "simulation; add run.engine=simulate");
}

/* A column is searched if it varies under one condition, and not just with the workload. */
static bool classify(struct builder *builder)
{
    struct space *space = builder->space;
    size_t columns = study_column_count(builder->study), designs = 1;
    bool is_drawn_with_conditions = false;
    size_t *scratch = arena_array(builder->arena, builder->count, sizeof *scratch);
    space->roles = arena_array(builder->arena, columns, sizeof *space->roles);
    if (!scratch || !space->roles)
        return FAIL_MEMORY(builder->err);
    for (size_t i = 0; i < columns; i++) {
        const struct study_column *column = study_column(builder->study, i);
        if (!is_condition(builder, column))
            continue;
        space->roles[i] = ROLE_CONDITION;
        if (!starts_with(column->key, "workload"))
            divide(builder, builder->systems, i, builder->systems);
    }
    space->condition_count = divide(builder, builder->systems, SIZE_MAX, builder->conditions);
    for (size_t i = 0; i < columns; i++) {
        const struct study_column *column = study_column(builder->study, i);
        if (!column->varies || space->roles[i] != ROLE_FIXED || starts_with(column->key, "sample"))
            continue;
        if (divide(builder, builder->conditions, i, scratch) == space->condition_count) {
            is_drawn_with_conditions |= column->is_sampled;
            continue;
        }
        space->roles[i] = ROLE_SEARCHED;
        space->axis_count++;
        designs = divide(builder, builder->designs, i, builder->designs);
    }
    space->design_count = designs + 1;
    const size_t most_slots_for_each_point = 16;
    return (!is_drawn_with_conditions &&
            space->condition_count * designs <= most_slots_for_each_point * builder->count) ||
           FAIL_INPUT(builder->err, NO_ORIGIN,
                      "few designs share a workload and a system, so they cannot be compared; give "
                      "those fixed values or lists, or name the system's keys in --choose");
}

/* Numbers get their rank, and other values a negative code. */
static void place_on_axis(struct builder *builder, const size_t *examples, size_t column,
                          size_t axis, size_t *ranks)
{
    struct space *space = builder->space;
    size_t count = space->design_count - 1, top = 1;
    for (size_t i = 0; i < count; i++) {
        struct point point = study_point(builder->study, examples[i]);
        struct param_value value = {VALUE_NUMBER, parameter_number(space->study, &point, column),
                                    NULL};
        if (isnan(value.number))
            value = study_value(builder->study, &point, column);
        builder->keys[i] = (struct keyed){value.kind != VALUE_NUMBER, i, value};
    }
    number_keys(builder->keys, count, ranks);
    for (size_t i = 0; i < count && !builder->keys[i].group; i++)
        top = MAX(top, ranks[builder->keys[i].item]);
    for (const struct keyed *key = builder->keys; key < builder->keys + count; key++) {
        float rank = (float)ranks[key->item];
        space->places[(key->item + 1) * space->axis_count + axis] =
            key->group ? -1 - rank : rank / (float)top;
    }
}

static bool index_designs(struct builder *builder)
{
    struct space *space = builder->space;
    size_t slots = space->condition_count * space->design_count;
    size_t *examples = arena_array(builder->arena, 2 * space->design_count, sizeof *examples);
    space->points = arena_array(builder->arena, slots, sizeof *space->points);
    space->places = arena_array(builder->arena, space->design_count * space->axis_count + 1,
                                sizeof *space->places);
    if (!examples || !space->points || !space->places)
        return FAIL_MEMORY(builder->err);
    for (size_t slot = 0; slot < slots; slot++)
        space->points[slot] = NO_POINT;
    for (size_t i = 0; i < builder->count; i++) {
        space->points[space_slot(space, builder->conditions[i], builder->designs[i] + 1)] =
            examples[builder->designs[i]] = builder->indices[i];
    }
    for (size_t column = 0, axis = 0; column < study_column_count(builder->study); column++)
        if (space->roles[column] == ROLE_SEARCHED)
            place_on_axis(builder, examples, column, axis++, examples + space->design_count);
    return true;
}

static void copy_parameter(const struct param_spec *spec, const struct point *from,
                           struct point *to)
{
    size_t bytes = spec->kind == PARAM_FLAG       ? sizeof(bool)
                   : spec->kind == PARAM_CHOICE   ? sizeof(int)
                   : param_is_numeric(spec->kind) ? sizeof(double)
                                                  : sizeof(void *);
    memcpy((char *)to + spec->offset, (const char *)from + spec->offset, bytes);
}

static const char *baseline_key(struct arena *arena, const struct yaml_node *entry)
{
    return strchr(entry->key, '.') ? entry->key : arena_printf(arena, "cache.%s", entry->key);
}

/* Loads the one-point study of a preset and the baseline's keys, and marks those as searched. */
static struct study *load_preset(struct builder *builder, const char *preset)
{
    const struct yaml_node *baseline = builder->goal->baseline;
    size_t count = baseline ? baseline->count : 0;
    const char **words = arena_array(builder->arena, count + 1, sizeof *words);
    bool ok = words && (words[count] = arena_printf(builder->arena, "preset=%s", preset));
    for (size_t i = 0; ok && i < count; i++) {
        const struct yaml_node *entry = &baseline->items[i];
        const char *key = baseline_key(builder->arena, entry);
        ok = key && (words[i] = arena_printf(builder->arena, "%s=%s", key, entry->text));
        if (ok && (starts_with(key, "workload.") || starts_with(key, "run."))) {
            FAIL_INPUT(builder->err, entry->at, "%s is no part of a design; leave it out", key);
            return NULL;
        }
        for (size_t column = 0; ok && column < study_column_count(builder->study); column++)
            if (strcmp(study_column(builder->study, column)->key, key) == 0)
                builder->space->roles[column] = ROLE_SEARCHED;
    }
    struct error cause;
    struct study *study = ok ? study_load(NULL, words, count + 1, &cause) : NULL;
    if (!ok)
        FAIL_MEMORY(builder->err);
    else if (!study)
        FAIL_INPUT(builder->err, baseline ? baseline->at : NO_ORIGIN,
                   "in the default design: %.900s", cause.message);
    return study;
}

static bool preset_point(struct builder *builder, const char *preset, struct point *point)
{
    struct space *space = builder->space;
    for (size_t i = 0; i < space->preset_count; i++) {
        *point = study_point(space->presets[i], 0);
        if (strcmp(point->preset, preset) == 0)
            return true;
    }
    struct study *study = load_preset(builder, preset);
    if (!study)
        return false;
    space->presets[space->preset_count++] = study;
    *point = study_point(study, 0);
    return true;
}

/* It starts as a point of the preset's own kind, if any, which has the study's values for all
 * the keys that the default uses. */
static bool make_default(struct builder *builder, size_t condition)
{
    struct space *space = builder->space;
    struct point *point = &space->conditions[condition].default_point, preset;
    if (!preset_point(builder, point->preset, &preset))
        return false;
    for (size_t design = 1; design < space->design_count; design++) {
        size_t index = space->points[space_slot(space, condition, design)];
        if (point->cache.scheme == preset.cache.scheme &&
            point->cache.policy == preset.cache.policy)
            break;
        if (index == NO_POINT)
            continue;
        struct point other = study_point(builder->study, index);
        if (other.cache.scheme == preset.cache.scheme)
            *point = other;
    }
    for (size_t i = 0; i < study_column_count(builder->study); i++) {
        const struct param_spec *spec = param_find(study_column(builder->study, i)->key);
        if (spec && space->roles[i] == ROLE_SEARCHED)
            copy_parameter(spec, &preset, point);
    }
    return true;
}

static bool describe_conditions(struct builder *builder)
{
    struct space *space = builder->space;
    size_t count = space->condition_count;
    space->conditions = arena_array(builder->arena, count, sizeof *space->conditions);
    space->contests = arena_array(builder->arena, 2 * count, sizeof *space->contests);
    space->presets = arena_array(builder->arena, count, sizeof(struct study *));
    if (!space->conditions || !space->contests || !space->presets)
        return FAIL_MEMORY(builder->err);
    for (size_t i = builder->count; i-- > 0;)
        space->conditions[builder->conditions[i]] =
            (struct condition){.default_point = study_point(builder->study, builder->indices[i]),
                               .system = builder->systems[i]};
    for (size_t i = 0, first = 0; i < count; i++) {
        struct condition *condition = &space->conditions[i];
        const struct workload_params *workload = &condition->default_point.workload;
        if (!make_default(builder, i) ||
            !workload_describe(workload, &condition->traits, builder->err))
            return false;
        if (condition->traits.is_single_use)
            return FAIL_INPUT(builder->err, workload->origin,
                              "a pipe can be read only once, and each stage of a search needs it; "
                              "save the trace to a file");
        space->contests[space->contest_count++] = (struct contest){i, 1};
        if (i + 1 < count && condition[1].system == condition->system)
            continue;
        if (i > first)
            space->contests[space->contest_count++] = (struct contest){first, i + 1 - first};
        first = i + 1;
    }
    return true;
}

bool space_build(struct arena *arena, const struct study *study, const struct goal *goal,
                 struct space *space, struct error *err)
{
    struct builder builder = {
        .arena = arena, .study = study, .goal = goal, .space = space, .err = err};
    *space = (struct space){.study = study};
    bool ok = list_points(&builder) && classify(&builder) && index_designs(&builder) &&
              describe_conditions(&builder);
    free(builder.keys);
    return ok;
}

void space_release(struct space *space)
{
    for (size_t i = 0; i < space->preset_count; i++)
        study_destroy(space->presets[i]);
}

struct point space_point(const struct space *space, size_t slot)
{
    return slot % space->design_count == DEFAULT_DESIGN
               ? space->conditions[slot / space->design_count].default_point
               : study_point(space->study, space->points[slot]);
}

double space_likeness(const struct space *space, size_t design, size_t other)
{
    const float *a = &space->places[design * space->axis_count];
    const float *b = &space->places[other * space->axis_count];
    double distance = 0;
    for (size_t i = 0; i < space->axis_count; i++)
        if (a[i] != b[i])
            distance += a[i] < 0 || b[i] < 0 ? WORD_DISTANCE : AXIS_DISTANCE * fabsf(a[i] - b[i]);
    return exp(-distance);
}

bool space_differ_in_one_key(const struct space *space, size_t design, size_t other)
{
    size_t differences = 0;
    for (size_t i = 0; i < space->axis_count; i++)
        differences += space->places[design * space->axis_count + i] !=
                       space->places[other * space->axis_count + i];
    return differences == 1;
}
