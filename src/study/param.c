/* Questions that are put to a row of the schema. */
#include "src/study/schema.h"

#include <stdio.h>
#include <string.h>

const struct param_spec *param_find(const char *key)
{
    for (size_t i = 0; i < param_count; i++)
        if (strcmp(param_specs[i].key, key) == 0)
            return &param_specs[i];
    return NULL;
}

const char *param_unit(const struct param_spec *spec)
{
    return spec->kind == PARAM_SIZE        ? "B"
           : spec->kind == PARAM_TIME      ? "s"
           : spec->kind == PARAM_FREQUENCY ? "Hz"
           : spec->kind == PARAM_PERIOD    ? "s or requests"
                                           : "";
}

bool param_is_of_workload(const struct param_spec *spec)
{
    return strncmp(spec->key, WORKLOAD_PREFIX, strlen(WORKLOAD_PREFIX)) == 0;
}

static bool in_set(unsigned set, unsigned member)
{
    return !set || set >> member & 1;
}

bool param_fits_types(const struct param_spec *spec, unsigned workload_types)
{
    return !spec->when.workload_types || spec->when.workload_types & workload_types;
}

static bool has_auto_llc(const struct workload_params *workload)
{
    for (size_t i = 0; i < workload->programs.count; i++)
        if (has_auto_llc(&workload->programs.items[i]))
            return true;
    return (workload->type == WORKLOAD_GRAPH || workload->type == WORKLOAD_TRACE) &&
           workload->llc_bytes == AUTO;
}

bool param_applies(const struct param_spec *spec, const struct point *point)
{
    return in_set(spec->when.workload_types, point->workload.type) &&
           in_set(spec->when.schemes, point->cache.scheme) &&
           in_set(spec->when.policies, point->cache.policy) &&
           in_set(spec->when.engines, point->run.engine) &&
           (!(spec->options & FOR_AUTO_LLC) || has_auto_llc(&point->workload));
}

static void append(struct hint *hint, const char *text)
{
    strncat(hint->text, text, sizeof hint->text - strlen(hint->text) - 1);
}

static struct hint numbers_allowed(const struct param_spec *spec)
{
    enum quantity_kind kind = (enum quantity_kind)spec->kind;
    struct hint hint = {""};
    if (spec->options & POWER_OF_TWO)
        append(&hint, "a power of two from ");
    if (spec->multiple_of)
        snprintf(hint.text, sizeof hint.text, "a multiple of %s from ",
                 quantity_format((double)spec->multiple_of, kind).text);
    append(&hint, quantity_format(spec->min, kind).text);
    append(&hint, " to ");
    append(&hint, quantity_format(spec->max, kind).text);
    if (spec->options & ALLOW_NONE)
        append(&hint, ", none");
    if (spec->options & ALLOW_AUTO)
        append(&hint, ", or auto");
    return hint;
}

struct hint param_allowed(const struct param_spec *spec)
{
    switch (spec->kind) {
    case PARAM_FLAG:
        return (struct hint){"true or false"};
    case PARAM_CHOICE:
        return names_in_words(spec->choices);
    case PARAM_PERIOD:
        return (struct hint){"a time from 1us to under 1000s, or 1000 to 1T requests"};
    case PARAM_TEXT:
        return spec->options & NAMES_METRIC ? (struct hint){"a metric from 'list metrics'"}
                                            : (struct hint){"a name"};
    case PARAM_PATH:
        return (struct hint){"a file"};
    case PARAM_DEVICE:
    case PARAM_PRESET:
        return (struct hint){"a name from 'list presets', or a YAML file"};
    case PARAM_PROGRAMS:
        return (struct hint){"a list of workloads"};
    default:
        return numbers_allowed(spec);
    }
}

struct hint param_scope(const struct param_spec *spec)
{
    struct hint hint = names_in_set(workload_type_names, spec->when.workload_types);
    append(&hint, names_in_set(cache_scheme_names, spec->when.schemes).text);
    if (spec->when.policies) {
        append(&hint, " with policy ");
        append(&hint, names_in_set(param_find("cache.policy")->choices, spec->when.policies).text);
    }
    if (spec->when.engines) {
        append(&hint, "run.engine: ");
        append(&hint, names_in_set(param_find("run.engine")->choices, spec->when.engines).text);
    }
    if (spec->options & IN_MIX_ONLY)
        append(&hint, "a program of a mix");
    if (spec->options & FOR_AUTO_LLC)
        append(&hint, "workload.llc: auto");
    return hint;
}
