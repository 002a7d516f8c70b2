/* Turns what was written for one parameter into its checked values. */
#include "src/study/layer.h"

#include "src/base/embedded.h"
#include "src/base/paths.h"
#include "src/study/device_file.h"
#include "src/study/mix.h"
#include "src/study/range.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct setting_reader {
    struct loader *loader;
    const struct param_spec *spec;
    const char *folder;
    struct setting *setting;
    struct error *err;
};

static struct quantity_text show(const struct param_spec *spec, double number)
{
    if (number == AUTO && spec->options & ALLOW_AUTO)
        return (struct quantity_text){"auto"};
    return quantity_format(number, (enum quantity_kind)spec->kind);
}

static bool check_number(const struct setting_reader *reader, double number, struct origin at)
{
    const struct param_spec *spec = reader->spec;
    bool is_allowed = number >= spec->min && number <= spec->max &&
                      (!(spec->options & POWER_OF_TWO) || is_power_of_two((uint64_t)number)) &&
                      (!spec->multiple_of || fmod(number, (double)spec->multiple_of) == 0);
    return is_allowed || (number == 0 && spec->options & ALLOW_NONE) ||
           FAIL_INPUT(reader->err, at, "%s is %s; expected %s", spec->key,
                      quantity_format(number, (enum quantity_kind)spec->kind).text,
                      param_allowed(spec).text);
}

static bool fail_word(const struct setting_reader *reader, const struct yaml_node *node)
{
    return FAIL_INPUT(reader->err, node->at, "%s is '%.80s'; expected %s", reader->spec->key,
                      node->text, param_allowed(reader->spec).text);
}

static bool read_number(const struct setting_reader *reader, const struct yaml_node *node,
                        double *number)
{
    const struct param_spec *spec = reader->spec;
    if (spec->options & ALLOW_AUTO && strcasecmp(node->text, "auto") == 0) {
        *number = AUTO;
        return true;
    }
    if (spec->options & ALLOW_NONE && strcasecmp(node->text, "none") == 0)
        return true;
    if (!strpbrk(node->text, "0123456789"))
        return fail_word(reader, node);
    /* A table of "1K entries" has 1,024, but 1K would be read as 1,000. */
    if (spec->kind == PARAM_COUNT && spec->multiple_of && strpbrk(node->text, "kKmM") &&
        !strchr(node->text, 'i'))
        return FAIL_INPUT(reader->err, node->at,
                          "%s is '%.80s', which could count in 1,000s or 1,024s; write it out",
                          spec->key, node->text);
    return quantity_parse(node->text, (enum quantity_kind)spec->kind, spec->key, node->at, number,
                          reader->err) &&
           check_number(reader, *number, node->at);
}

static bool read_choice(const struct setting_reader *reader, const struct yaml_node *node,
                        struct value *value)
{
    static const char *const flags[] = {"false", "true", "no", "yes", "off", "on", NULL};
    bool is_flag = reader->spec->kind == PARAM_FLAG;
    const char *const *choices = is_flag ? flags : reader->spec->choices;
    for (int i = 0; choices[i]; i++)
        if (strcasecmp(choices[i], node->text) == 0) {
            int choice = is_flag ? i % 2 : i;
            *value = (struct value){.number = choice, .word = choices[choice]};
            return true;
        }
    return fail_word(reader, node);
}

static bool read_path(const struct setting_reader *reader, const char *text, struct value *value)
{
    value->word =
        strcmp(text, "-") == 0 ? text : path_resolve(reader->loader->arena, reader->folder, text);
    return value->word || FAIL_MEMORY(reader->err);
}

/* Sets the word to the name of a built-in file, or else to the path of the user's. */
static bool find_file(const struct setting_reader *reader, const struct yaml_node *node,
                      const struct embedded_file *built_in, struct value *value)
{
    value->word = node->text;
    if (embedded_text(built_in, node->text))
        return true;
    if (!read_path(reader, node->text, value))
        return false;
    if (reader->loader->is_stored || access(value->word, F_OK) == 0)
        return true;
    struct nearest search = {.typed = node->text};
    for (; built_in->name; built_in++)
        nearest_offer(&search, built_in->name);
    if (search.name && !strpbrk(node->text, "./"))
        return FAIL_INPUT(reader->err, node->at, "%s is '%.80s'; did you mean '%s'?",
                          reader->spec->key, node->text, search.name);
    return FAIL_INPUT(reader->err, node->at, "%s is '%.200s', but there is no file %s; expected %s",
                      reader->spec->key, node->text, value->word, param_allowed(reader->spec).text);
}

static bool is_gone(const struct setting_reader *reader, const struct value *value)
{
    return reader->loader->is_stored && value->word[0] == '/' && access(value->word, R_OK) != 0;
}

static bool read_device(const struct setting_reader *reader, const struct yaml_node *node,
                        struct value *value)
{
    struct named_device *device = loader_array(reader->loader, 1, sizeof *device);
    if (!device || !find_file(reader, node, embedded_devices, value))
        return false;
    device->name = value->word;
    value->object = device;
    if (is_gone(reader, value)) {
        const struct setting *usual = reader->loader->defaults.of[reader->spec - param_specs];
        device->device = *(const struct dram_device *)usual->values->object;
        return true;
    }
    return device_load(value->word, node->at, &device->device, reader->err);
}

static bool read_preset(const struct setting_reader *reader, const struct yaml_node *node,
                        struct value *value)
{
    struct loader *loader = reader->loader;
    struct layer *layer = loader_array(loader, 1, sizeof *layer);
    if (!layer || !find_file(reader, node, embedded_presets, value))
        return false;
    value->object = layer;
    if (is_gone(reader, value))
        return true;
    const char *text = embedded_text(embedded_presets, value->word);
    const char *folder = path_folder(loader->arena, value->word);
    if (!folder)
        return FAIL_MEMORY(reader->err);
    const struct yaml_node *root =
        text ? yaml_read_text(loader->arena, text, value->word, reader->err)
             : yaml_read_file(loader->arena, value->word, reader->err);
    return root && layer_read(loader, root, LAYER_PRESET, folder, layer);
}

static bool check_metric(const struct setting_reader *reader, const struct yaml_node *node)
{
    struct nearest search = {.typed = node->text};
    for (enum metric metric = 0; metric < SYSTEM_METRICS; metric++)
        nearest_offer(&search, metric_specs[metric].name);
    if (metric_find(node->text) < SYSTEM_METRICS)
        return true;
    return search.name ? FAIL_INPUT(reader->err, node->at, "%s is '%.80s'; did you mean '%s'?",
                                    reader->spec->key, node->text, search.name)
                       : fail_word(reader, node);
}

static bool read_scalar(const struct setting_reader *reader, const struct yaml_node *node,
                        struct value *value)
{
    const struct param_spec *spec = reader->spec;
    if (!*node->text)
        return FAIL_INPUT(reader->err, node->at, "%s has no value; expected %s", spec->key,
                          param_allowed(spec).text);
    if (param_is_numeric(spec->kind))
        return read_number(reader, node, &value->number);
    if (spec->kind == PARAM_FLAG || spec->kind == PARAM_CHOICE)
        return read_choice(reader, node, value);
    if (spec->kind == PARAM_TEXT) {
        value->word = node->text;
        return !(spec->options & NAMES_METRIC) || check_metric(reader, node);
    }
    return loader_spend(reader->loader, BUDGET_ENTRIES, 1, node->at) &&
           (spec->kind == PARAM_PATH     ? read_path(reader, node->text, value)
            : spec->kind == PARAM_DEVICE ? read_device(reader, node, value)
                                         : read_preset(reader, node, value));
}

static bool add_value(const struct setting_reader *reader, struct value value, struct origin at)
{
    struct setting *setting = reader->setting;
    if (!loader_spend(reader->loader, BUDGET_VALUES, 1, at))
        return false;
    setting->values =
        arena_grow(reader->loader->arena, setting->values, setting->count, sizeof value);
    if (!setting->values)
        return FAIL_MEMORY(reader->err);
    setting->values[setting->count++] = value;
    return true;
}

static bool add_range(const struct setting_reader *reader, const struct yaml_node *node)
{
    struct range range;
    if (!range_read(node, reader->spec, &range, reader->err) ||
        !check_number(reader, range.from, node->at) || !check_number(reader, range.to, node->at))
        return false;
    reader->setting->is_log |= range.is_log;
    double previous = NAN;
    for (size_t i = 0; i < range.count; i++) {
        struct value value = {.number = range_value(&range, i)};
        if (value.number != previous &&
            !(check_number(reader, value.number, node->at) && add_value(reader, value, node->at)))
            return false;
        previous = value.number;
    }
    return true;
}

static bool add_item(const struct setting_reader *reader, const struct yaml_node *node)
{
    if (is_distribution(node))
        return FAIL_INPUT(reader->err, node->at,
                          "a list of %s cannot hold a distribution; write it without the brackets",
                          reader->spec->key);
    if (node->kind == NODE_MAP && param_is_numeric(reader->spec->kind))
        return add_range(reader, node);
    struct value value = {0};
    return yaml_expect(node, NODE_SCALAR, reader->spec->key, reader->err) &&
           read_scalar(reader, node, &value) && add_value(reader, value, node->at);
}

static int compare_values(const void *first, const void *second)
{
    const struct value *a = first, *b = second;
    return a->word ? strcmp(a->word, b->word) : (a->number > b->number) - (a->number < b->number);
}

/* A repeat would make two rows that nothing tells apart. */
static bool check_distinct(const struct setting_reader *reader)
{
    const struct setting *setting = reader->setting;
    struct value *sorted = malloc(setting->count * sizeof *sorted);
    if (!sorted)
        return FAIL_MEMORY(reader->err);
    memcpy(sorted, setting->values, setting->count * sizeof *sorted);
    qsort(sorted, setting->count, sizeof *sorted, compare_values);
    bool ok = true;
    for (size_t i = 1; ok && i < setting->count; i++)
        if (compare_values(&sorted[i - 1], &sorted[i]) == 0)
            ok = FAIL_INPUT(
                reader->err, setting->node->at, "%s lists %s twice; keep one%s", reader->spec->key,
                sorted[i].word ? sorted[i].word : show(reader->spec, sorted[i].number).text,
                reader->spec->kind == PARAM_NUMBER ? " (a decimal takes a point, not a comma)"
                                                   : "");
    free(sorted);
    return ok;
}

static bool add_list(const struct setting_reader *reader, const struct yaml_node *list)
{
    const struct param_spec *spec = reader->spec;
    if (param_is_numeric(spec->kind) &&
        !yaml_check_commas(list, spec->kind == PARAM_NUMBER, spec->key, reader->err))
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (!add_item(reader, &list->items[i]))
            return false;
    if (reader->setting->count == 0)
        return FAIL_INPUT(reader->err, list->at, "%s is an empty list; give at least one value",
                          spec->key);
    return check_distinct(reader);
}

static bool add_distribution(const struct setting_reader *reader, const struct yaml_node *map)
{
    struct setting *setting = reader->setting;
    struct distribution *distribution = loader_array(reader->loader, 1, sizeof *distribution);
    if (!distribution || !distribution_read(map, reader->spec, distribution, reader->err))
        return false;
    if (reader->spec == param_find("run.engine"))
        return FAIL_INPUT(reader->err, map->at,
                          "run.engine cannot be drawn; list both, and each sees every sample");
    setting->distribution = distribution;
    if (distribution->kind == DISTRIBUTION_CHOICE)
        return add_list(reader, distribution->arguments) &&
               distribution_read_weights(reader->loader->arena, map, setting->count, distribution,
                                         reader->err);
    setting->is_log =
        distribution->kind == DISTRIBUTION_LOG_UNIFORM || reader->spec->options & POWER_OF_TWO;
    return check_number(reader, distribution->low, map->at) &&
           check_number(reader, distribution->high, map->at) &&
           add_value(reader, (struct value){.number = distribution->low}, map->at);
}

const struct setting *setting_read(struct loader *loader, const struct param_spec *spec,
                                   const struct yaml_node *node, const char *folder)
{
    struct setting *setting = loader_array(loader, 1, sizeof *setting);
    if (!setting)
        return NULL;
    setting->node = node;
    struct setting_reader reader = {loader, spec, folder, setting, loader->err};
    bool ok = spec->kind == PARAM_PROGRAMS ? mix_read(loader, folder, setting)
              : is_distribution(node)      ? add_distribution(&reader, node)
              : node->kind == NODE_LIST    ? add_list(&reader, node)
                                           : add_item(&reader, node);
    if (!ok && param_is_numeric(spec->kind))
        yaml_blame_commas(node, loader->err);
    return ok ? setting : NULL;
}
