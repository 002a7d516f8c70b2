#include "src/library/design_text.h"

#include "src/study/value.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n"

static bool is_of_design(const struct param_spec *spec)
{
    return strncmp(spec->key, "cache.", strlen("cache.")) == 0 ||
           strcmp(spec->key, "run.seed") == 0;
}

static bool fail_value(const struct param_spec *spec, const char *text, struct error *err)
{
    return FAIL_INPUT(err, NO_ORIGIN, "%s is '%.80s'; expected %s", spec->key, text,
                      param_allowed(spec).text);
}

static bool read_word(const struct param_spec *spec, const char *text, double *number,
                      struct error *err)
{
    static const char *const flags[] = {"false", "true", NULL};
    const char *const *words = spec->kind == PARAM_FLAG ? flags : spec->choices;
    for (int i = 0; words && words[i]; i++)
        if (strcasecmp(words[i], text) == 0) {
            *number = i;
            return true;
        }
    return fail_value(spec, text, err);
}

static bool read_number(const struct param_spec *spec, const char *text, double *number,
                        struct error *err)
{
    if (spec->options & ALLOW_AUTO && strcasecmp(text, "auto") == 0) {
        *number = AUTO;
        return true;
    }
    if (spec->multiple_of && strpbrk(text, "kKmM") && !strchr(text, 'i'))
        return FAIL_INPUT(err, NO_ORIGIN, "%s is '%.80s'; write it out", spec->key, text);
    if (!quantity_parse(text, (enum quantity_kind)spec->kind, spec->key, NO_ORIGIN, number, err))
        return false;
    if (*number < spec->min || *number > spec->max ||
        (spec->options & POWER_OF_TWO && !is_power_of_two((uint64_t)*number)) ||
        (spec->multiple_of && fmod(*number, (double)spec->multiple_of) != 0))
        return fail_value(spec, text, err);
    return true;
}

static bool set_value(const struct param_spec *spec, const char *text, struct point *point,
                      struct error *err)
{
    struct value value = {0};
    if (!(param_is_numeric(spec->kind) ? read_number : read_word)(spec, text, &value.number, err))
        return false;
    value_store(spec, &value, point);
    return true;
}

static bool fail_key(const char *key, struct error *err)
{
    struct nearest search = {.typed = key};
    for (const struct param_spec *spec = param_specs; spec < param_specs + param_count; spec++)
        if (is_of_design(spec))
            nearest_offer(&search, spec->key);
    if (search.name)
        return FAIL_INPUT(err, NO_ORIGIN, "unknown key '%.80s'; did you mean '%s'?", key,
                          search.name);
    return FAIL_INPUT(err, NO_ORIGIN, "the library takes the cache. keys and run.seed, not '%.80s'",
                      key);
}

static bool read_words(char *text, struct point *point, bool is_given[static MAX_PARAMS],
                       struct error *err)
{
    for (char *rest, *key = strtok_r(text, SPACES, &rest); key;
         key = strtok_r(NULL, SPACES, &rest)) {
        char *value = strchr(key, '=');
        if (!value)
            return FAIL_INPUT(err, NO_ORIGIN,
                              "'%.80s' is not KEY=VALUE; write cache.size=64MiB, with no spaces",
                              key);
        *value++ = '\0';
        const struct param_spec *spec = param_find(key);
        if (!spec || !is_of_design(spec))
            return fail_key(key, err);
        if (is_given[spec - param_specs])
            return FAIL_INPUT(err, NO_ORIGIN, "%s is given twice", key);
        is_given[spec - param_specs] = true;
        if (!set_value(spec, value, point, err))
            return false;
    }
    return true;
}

/* The two options left out evict many pages at once, and need the system or the page table. */
static bool check_design(const struct point *point, const bool is_given[static MAX_PARAMS],
                         struct error *err)
{
    const struct cache_design *design = &point->cache;
    if (design->scheme != SCHEME_BANSHEE || design->balance || design->large_ways != 0)
        return FAIL_INPUT(err, NO_ORIGIN,
                          "the library has only cache.scheme=banshee, without cache.balance or "
                          "cache.large_ways");
    for (size_t i = 0; i < param_count; i++)
        if (is_given[i] && !param_applies(&param_specs[i], point))
            return FAIL_INPUT(err, NO_ORIGIN, "%s applies only to %s", param_specs[i].key,
                              param_scope(&param_specs[i]).text);
    const char *why = cache_facts(design).impossible;
    return !why || FAIL_INPUT(err, NO_ORIGIN, "the design is impossible: %s", why);
}

static bool read_design(char *text, struct point *point, struct error *err)
{
    bool is_given[MAX_PARAMS] = {0};
    *point = (struct point){0};
    for (const struct param_spec *spec = param_specs; spec < param_specs + param_count; spec++)
        if (is_of_design(spec) && !set_value(spec, spec->default_text, point, err))
            return false;
    return read_words(text, point, is_given, err) && check_design(point, is_given, err);
}

bool design_text_read(const char *text, struct point *point, struct error *err)
{
    /* Under a host's locale with a decimal comma, 0.1 would be read as 0. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return FAIL_MEMORY(err);
    locale_t hosts = uselocale(plain);
    char *copy = strdup(text);
    bool ok = copy ? read_design(copy, point, err) : FAIL_MEMORY(err);
    free(copy);
    uselocale(hosts);
    freelocale(plain);
    return ok;
}
