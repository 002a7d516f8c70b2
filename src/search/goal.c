#include "src/search/goal.h"

#include <string.h>

static bool find_measure(const struct study *study, const char *name, struct origin at,
                         struct measure *measure, struct error *err)
{
    struct nearest nearest = {.typed = name};
    for (size_t i = 0; i < SYSTEM_METRICS; i++) {
        *measure = (struct measure){metric_specs[i].name, FROM_METRIC, i, QUANTITY_NUMBER};
        if (strcmp(name, measure->name) == 0)
            return true;
        nearest_offer(&nearest, measure->name);
    }
    for (size_t i = CHOICE_METADATA_SHARE; i <= CHOICE_PAGE_TABLE_BITS; i++) {
        *measure = (struct measure){choice_specs[i].name, FROM_STORAGE, i,
                                    i == CHOICE_SRAM_BYTES ? QUANTITY_SIZE : QUANTITY_NUMBER};
        if (strcmp(name, measure->name) == 0)
            return true;
        nearest_offer(&nearest, measure->name);
    }
    for (size_t i = 0; i < study_column_count(study); i++) {
        const struct study_column *column = study_column(study, i);
        *measure = (struct measure){column->key, FROM_PARAMETER, i,
                                    (enum quantity_kind)column->spec->kind};
        if (strcmp(name, column->key) == 0)
            return param_is_numeric(column->spec->kind) ||
                   FAIL_INPUT(err, at, "%s is not a number; narrow it with %s=VALUE instead", name,
                              name);
        nearest_offer(&nearest, column->key);
    }
    if (nearest.name)
        return FAIL_INPUT(err, at, "a search cannot use '%.80s'; did you mean '%s'?", name,
                          nearest.name);
    return FAIL_INPUT(err, at,
                      "a search cannot use '%.80s'; name a simulated metric, a storage column or "
                      "a numeric parameter from 'banshee-dse list reference'",
                      name);
}

static const char *trimmed(struct arena *arena, const char *text, size_t length)
{
    for (; length && *text == ' '; length--)
        text++;
    while (length && text[length - 1] == ' ')
        length--;
    return arena_text(arena, text, length);
}

struct reader {
    struct arena *arena;
    const struct study *study;
    struct goal *goal;
    struct error *err;
};

static bool read_limit(struct reader *reader, const char *text, struct origin at)
{
    struct goal *goal = reader->goal;
    const char *relation = text + strcspn(text, "<>");
    if (!*relation || relation[1] != '=')
        return FAIL_INPUT(
            reader->err, at, "the limit '%.80s' needs <= or >=, as in 'sram_bytes <= 5KiB'%s", text,
            strspn(text, "0123456789") ? "; a comma ends a limit, so write a decimal point (0.5)"
                                       : "");
    if (goal->count == MAX_CRITERIA)
        return FAIL_INPUT(reader->err, at, "a search takes at most %d limits", MAX_CRITERIA - 1);
    const char *name = trimmed(reader->arena, text, (size_t)(relation - text));
    const char *bound = trimmed(reader->arena, relation + 2, strlen(relation + 2));
    if (!name || !bound)
        return FAIL_MEMORY(reader->err);
    struct criterion *limit = &goal->criteria[goal->count++];
    *limit = (struct criterion){.sign = *relation == '>' ? 1 : -1, .bound = NAN};
    return find_measure(reader->study, name, at, &limit->measure, reader->err) &&
           (strcmp(bound, "default") == 0 ||
            quantity_parse(bound, limit->measure.kind, name, at, &limit->bound, reader->err));
}

static bool read_chosen(struct reader *reader, const char *key, struct origin at)
{
    const struct param_spec *spec = param_find(key);
    if (!spec || param_is_of_workload(spec) || spec->kind == PARAM_PRESET ||
        strncmp(key, "run.", strlen("run.")) == 0)
        return FAIL_INPUT(reader->err, at,
                          "a search cannot choose '%.80s'; name a key of system, in_package or "
                          "off_package, such as in_package.channels",
                          key);
    reader->goal->is_chosen[spec - param_specs] = true;
    return true;
}

typedef bool item_reader(struct reader *reader, const char *text, struct origin at);

static bool read_commas(struct reader *reader, const char *text, struct origin at,
                        item_reader *read)
{
    while (*text) {
        size_t length = strcspn(text, ",");
        const char *item = trimmed(reader->arena, text, length);
        if (!(item ? read(reader, item, at) : FAIL_MEMORY(reader->err)))
            return false;
        text += length + (text[length] == ',');
    }
    return true;
}

static bool read_list(struct reader *reader, const char *option, const struct yaml_node *node,
                      item_reader *read)
{
    if (option || !node)
        return !option || read_commas(reader, option, NO_ORIGIN, read);
    if (node->kind == NODE_SCALAR)
        return read_commas(reader, node->text, node->at, read);
    if (node->kind == NODE_MAP)
        return FAIL_INPUT(reader->err, node->at, "%s must be a list, such as [%s]", node->key,
                          read == read_limit ? "sram_bytes <= 5KiB" : "in_package.channels");
    for (const struct yaml_node *item = node->items; item < node->items + node->count; item++)
        if (!yaml_expect(item, NODE_SCALAR, node->key, reader->err) ||
            !read(reader, item->text, item->at))
            return false;
    return true;
}

static bool read_aim(struct reader *reader, const struct yaml_node *search,
                     struct goal_options options)
{
    const struct yaml_node *most = yaml_find(search, "maximize");
    const struct yaml_node *least = yaml_find(search, "minimize"), *node = least ? least : most;
    struct origin at = NO_ORIGIN;
    if (node && !options.maximize && !options.minimize) {
        if (!yaml_expect(node, NODE_SCALAR, node->key, reader->err))
            return false;
        at = node->at;
        options.maximize = most ? node->text : NULL;
        options.minimize = least ? node->text : NULL;
    }
    if (options.maximize && options.minimize)
        return FAIL_INPUT(reader->err, at,
                          "a search has one goal; keep maximize or minimize, and make the other a "
                          "limit");
    const char *name = options.minimize ? options.minimize : options.maximize;
    struct criterion *aim = reader->goal->criteria;
    aim->sign = options.minimize ? -1 : 1;
    return find_measure(reader->study, name ? name : "speedup", at, &aim->measure, reader->err);
}

static bool read_effort(const struct yaml_node *node, double *effort, struct error *err)
{
    return !node ||
           (yaml_expect(node, NODE_SCALAR, node->key, err) &&
            quantity_parse(node->text, QUANTITY_NUMBER, "effort", node->at, effort, err) &&
            ((*effort >= LEAST_EFFORT && *effort <= MOST_EFFORT) ||
             FAIL_INPUT(err, node->at, "effort must be from %g to %d", LEAST_EFFORT, MOST_EFFORT)));
}

static bool check_baseline(const struct yaml_node *baseline, struct error *err)
{
    if (baseline && !yaml_expect(baseline, NODE_MAP, "baseline", err))
        return false;
    for (size_t i = 0; baseline && i < baseline->count; i++)
        if (!yaml_expect(&baseline->items[i], NODE_SCALAR, baseline->items[i].key, err))
            return false;
    return true;
}

bool goal_read(struct arena *arena, const struct study *study, struct goal_options options,
               struct goal *goal, struct error *err)
{
    static const char *const keys[] = {"maximize", "minimize", "limits", "choose",
                                       "baseline", "effort",   NULL};
    const struct yaml_node *search = study_search(study);
    struct reader reader = {arena, study, goal, err};
    *goal = (struct goal){.count = 1, .effort = 1, .baseline = yaml_find(search, "baseline")};
    if (search &&
        !(yaml_expect(search, NODE_MAP, "search", err) && yaml_check_keys(search, keys, err) &&
          read_effort(yaml_find(search, "effort"), &goal->effort, err)))
        return false;
    if (options.effort > 0)
        goal->effort = options.effort;
    return check_baseline(goal->baseline, err) && read_aim(&reader, search, options) &&
           read_list(&reader, options.limits, yaml_find(search, "limits"), read_limit) &&
           read_list(&reader, options.choose, yaml_find(search, "choose"), read_chosen);
}

double parameter_number(const struct study *study, const struct point *point, size_t column)
{
    struct param_value value = study_value(study, point, column);
    if (value.kind != VALUE_AUTO)
        return value.kind == VALUE_NUMBER ? value.number : NAN;
    struct cache_facts facts = cache_facts(&point->cache);
    switch (study_column(study, column)->spec->offset) {
    case offsetof(struct point, cache.threshold):
        return facts.threshold;
    case offsetof(struct point, cache.counter_bits):
        return facts.counter_bits;
    case offsetof(struct point, cache.candidates):
        return facts.candidates;
    default:
        return NAN;
    }
}

double measure_value(const struct measure *measure, const struct study *study,
                     const struct point *point, const struct replicate_result *result)
{
    if (measure->source == FROM_METRIC)
        return result ? result->metrics.of[measure->index] : NAN;
    if (measure->source == FROM_PARAMETER)
        return parameter_number(study, point, measure->index);
    struct cache_facts facts = cache_facts(&point->cache);
    double amount = measure->index == CHOICE_SRAM_BYTES       ? facts.sram_bytes
                    : measure->index == CHOICE_METADATA_SHARE ? facts.metadata_share
                                                              : facts.page_table_bits;
    return isnan(amount) ? 0 : amount;
}
