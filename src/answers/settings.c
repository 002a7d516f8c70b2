#include "src/answers/settings.h"

#include "src/report/grid.h"
#include "src/sweep/results.h"

#include <string.h>

static const struct metric_spec *result_column(size_t index)
{
    return index < METRICS ? &metric_specs[index] : &choice_specs[index - METRICS];
}

const struct metric_spec *result_column_find(const char *name)
{
    for (size_t i = 0; i < METRICS + CHOICES; i++)
        if (strcmp(result_column(i)->name, name) == 0)
            return result_column(i);
    return NULL;
}

bool cell_parse(const struct param_spec *spec, const char *text, struct origin at,
                struct cell *cell, struct error *err)
{
    *cell = cell_from_value(spec, (struct param_value){.kind = VALUE_WORD, .word = text});
    if (!param_is_numeric(spec->kind) || strcmp(text, "auto") == 0)
        return true;
    double number = NAN;
    bool ok = quantity_parse(text, (enum quantity_kind)spec->kind, spec->key, at, &number, err);
    *cell = number_cell(number);
    return ok;
}

static bool fail_unknown_metric(const char *name, struct origin at, struct error *err)
{
    struct nearest nearest = {.typed = name};
    for (size_t i = 0; i < METRICS + CHOICES; i++)
        nearest_offer(&nearest, result_column(i)->name);
    if (nearest.name)
        return FAIL_INPUT(err, at, "answers: unknown metric '%s'; did you mean '%s'?", name,
                          nearest.name);
    return FAIL_INPUT(err, at, "answers: unknown metric '%s'; see 'banshee-dse list metrics'",
                      name);
}

/* `direction` may be NULL. `fix` says how to give one. */
static bool read_objective(const char *name, struct origin at, const struct yaml_node *direction,
                           const char *fix, struct objective *objective, struct error *err)
{
    const struct metric_spec *spec = result_column_find(name);
    if (!spec)
        return fail_unknown_metric(name, at, err);
    *objective = (struct objective){spec->name, spec->goal == GOAL_HIGH};
    if (!direction)
        return spec->goal != GOAL_NONE ||
               FAIL_INPUT(err, at, "answers: %s is neither better high nor better low; %s", name,
                          fix);
    if (!yaml_expect(direction, NODE_SCALAR, "a direction", err))
        return false;
    objective->is_maximized = strcmp(direction->text, "max") == 0;
    return objective->is_maximized || strcmp(direction->text, "min") == 0 ||
           FAIL_INPUT(err, direction->at, "answers: unknown direction '%s'; expected max or min",
                      direction->text);
}

static bool read_pareto(const struct yaml_node *node, struct answer_settings *settings,
                        struct error *err)
{
    if (!node) {
        static const struct objective usual[] = {
            {"speedup", true}, {"energy_pj_per_instruction", false}, {"sram_bytes", false}};
        bool is_cost = false;
        for (size_t i = 1; i < LENGTH(usual); i++)
            is_cost |= strcmp(usual[i].name, settings->goal.name) == 0;
        memcpy(settings->pareto, usual, sizeof usual);
        settings->pareto_count = LENGTH(usual);
        if (!is_cost)
            settings->pareto[0] = settings->goal;
        return true;
    }
    if (node->kind == NODE_SCALAR || node->count < 2 || node->count > MAX_PARETO_METRICS)
        return FAIL_INPUT(err, node->at,
                          "answers.pareto needs 2 to %d metrics, such as [speedup, sram_bytes]",
                          MAX_PARETO_METRICS);
    bool is_map = node->kind == NODE_MAP;
    for (size_t i = 0; i < node->count; i++) {
        const struct yaml_node *item = &node->items[i];
        if (!yaml_expect(item, NODE_SCALAR, "an entry of answers.pareto", err) ||
            !read_objective(is_map ? item->key : item->text, item->at, is_map ? item : NULL,
                            "write a map, such as {speedup: max, in_utilization: min}",
                            &settings->pareto[i], err))
            return false;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (settings->pareto[earlier].name == settings->pareto[i].name)
                return FAIL_INPUT(err, item->at, "answers.pareto lists %s twice; remove one",
                                  settings->pareto[i].name);
    }
    settings->pareto_count = node->count;
    return true;
}

/* A number needs no equal, since the nearest stands in for it. */
static bool check_word(const struct study *study, size_t column, const struct yaml_node *node,
                       struct cell wanted, struct error *err)
{
    const struct study_column *described = study_column(study, column);
    struct nearest nearest = {.typed = node->text};
    for (size_t i = 0; wanted.kind != CELL_NUMBER && i < study_point_count(study); i++) {
        struct point point = study_point(study, i);
        struct cell cell = cell_from_value(described->spec, study_value(study, &point, column));
        if (cell.kind != CELL_EMPTY && cells_equal(cell, wanted))
            return true;
        if (cell.kind == CELL_TEXT && cell.text != nearest.name)
            nearest_offer(&nearest, cell.text);
    }
    return wanted.kind == CELL_NUMBER ||
           FAIL_INPUT(err, node->at, "answers.baseline: no point has the %s '%s'; %s%s%s",
                      described->key, node->text,
                      nearest.name ? "did you mean '" : "add it to the study, or name another",
                      nearest.name ? nearest.name : "", nearest.name ? "'?" : "");
}

static bool read_baseline_value(const struct study *study, const char *key,
                                const struct yaml_node *node, struct answer_settings *settings,
                                struct error *err)
{
    static const char section[] = "cache.";
    if (!yaml_expect(node, NODE_SCALAR, "a value of answers.baseline", err))
        return false;
    struct nearest nearest = {.typed = key};
    for (size_t column = 0; column < study_column_count(study); column++) {
        const struct study_column *described = study_column(study, column);
        const char *full = described->key;
        if (strstr(full, "workload") == full || strstr(full, "run.") == full ||
            strstr(full, "sample") == full)
            continue;
        const char *brief = strstr(full, section) == full ? full + strlen(section) : full;
        nearest_offer(&nearest, strchr(key, '.') ? full : brief);
        if (strcmp(key, full) != 0 && strcmp(key, brief) != 0)
            continue;
        struct baseline_value *value = &settings->baseline[settings->baseline_count++];
        value->key = full;
        return cell_parse(described->spec, node->text, node->at, &value->value, err) &&
               check_word(study, column, node, value->value, err);
    }
    return FAIL_INPUT(err, node->at, "answers.baseline: '%s' is no key of a design; %s%s%s", key,
                      nearest.name ? "did you mean '" : "write one such as {cache.ways: 8}",
                      nearest.name ? nearest.name : "", nearest.name ? "'?" : "");
}

static bool read_baseline(const struct study *study, const struct yaml_node *node,
                          struct answer_settings *settings, struct error *err)
{
    if (node->kind == NODE_SCALAR)
        return read_baseline_value(study, "design", node, settings, err);
    if (node->kind != NODE_MAP || node->count > MAX_BASELINE_KEYS)
        return FAIL_INPUT(err, node->at,
                          "answers.baseline is a design's name, or a map of up to %d keys such as "
                          "{cache.scheme: alloy}",
                          MAX_BASELINE_KEYS);
    for (size_t i = 0; i < node->count; i++)
        if (!read_baseline_value(study, node->items[i].key, &node->items[i], settings, err))
            return false;
    return true;
}

bool answer_settings_read(const struct study *study, struct answer_settings *settings,
                          struct error *err)
{
    static const char *const keys[] = {"goal", "direction", "baseline", "pareto", NULL};
    const struct yaml_node *map = study_answers(study);
    const struct yaml_node *goal = yaml_find(map, "goal"), *baseline = yaml_find(map, "baseline");
    *settings = (struct answer_settings){0};
    return (!map || yaml_check_keys(map, keys, err)) &&
           (!goal || yaml_expect(goal, NODE_SCALAR, "answers.goal", err)) &&
           read_objective(goal ? goal->text : "speedup", goal ? goal->at : NO_ORIGIN,
                          yaml_find(map, "direction"), "set answers.direction to max or min",
                          &settings->goal, err) &&
           read_pareto(yaml_find(map, "pareto"), settings, err) &&
           (!baseline || read_baseline(study, baseline, settings, err));
}
