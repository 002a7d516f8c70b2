#include "src/study/distribution.h"

#include "src/study/range.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdio.h>

/* Short enough to type again, and fine enough for any model here. */
enum { DRAWN_DIGITS = 6 };

/* In the order of enum distribution_kind. */
static const char *const keys[] = {"uniform", "log_uniform", "normal", "choice", "weights", NULL};

static const char *const examples[] = {
    [DISTRIBUTION_UNIFORM] = "{uniform: [LOW, HIGH]}",
    [DISTRIBUTION_LOG_UNIFORM] = "{log_uniform: [LOW, HIGH]}",
    [DISTRIBUTION_NORMAL] = "{normal: {mean: MEAN, sd: SD}}",
    [DISTRIBUTION_CHOICE] = "{choice: [A, B], weights: [3, 1]}",
};

bool is_distribution(const struct yaml_node *node)
{
    if (node->kind != NODE_MAP || yaml_find(node, "from") || yaml_find(node, "to"))
        return false;
    for (size_t i = 0; i < node->count; i++)
        if (nearest_name(node->items[i].key, keys))
            return true;
    return false;
}

static bool fail_form(const struct distribution *distribution, struct error *err)
{
    return FAIL_INPUT(err, distribution->arguments->at, "write the distribution of %s as %s",
                      distribution->spec->key, examples[distribution->kind]);
}

/* They are a list of the first two, or a map by name. Those after the second are optional. */
static bool read_arguments(const struct distribution *distribution, const char *const *names,
                           double *const *values, struct error *err)
{
    const struct yaml_node *arguments = distribution->arguments;
    if (arguments->kind == NODE_MAP && !yaml_check_keys(arguments, names, err))
        return false;
    bool is_pair = arguments->kind == NODE_LIST && arguments->count == 2;
    for (size_t i = 0; names[i]; i++) {
        const struct yaml_node *node =
            is_pair && i < 2 ? &arguments->items[i] : yaml_find(arguments, names[i]);
        if (!node && i >= 2)
            continue;
        if (!node || node->kind != NODE_SCALAR)
            return fail_form(distribution, err);
        char what[128];
        snprintf(what, sizeof what, "'%s' of %s", names[i], distribution->spec->key);
        /* The spread of a count need not be whole. */
        bool is_moment = distribution->kind == DISTRIBUTION_NORMAL && i < 2;
        enum quantity_kind kind = (enum quantity_kind)distribution->spec->kind;
        if (!(is_moment && kind == QUANTITY_COUNT &&
              quantity_parse(node->text, QUANTITY_NUMBER, what, node->at, values[i], err)) &&
            !quantity_parse(node->text, kind, what, node->at, values[i], err))
            return false;
    }
    return true;
}

static bool check_bounds(const struct distribution *distribution, struct error *err)
{
    const struct param_spec *spec = distribution->spec;
    struct origin at = distribution->arguments->at;
    if (spec->kind == PARAM_PERIOD &&
        period_is_time(distribution->low) != period_is_time(distribution->high))
        return FAIL_INPUT(err, at, "the distribution of %s mixes a time and a count; use one kind",
                          spec->key);
    if (distribution->low >= distribution->high)
        return FAIL_INPUT(err, at, "the distribution of %s is empty; put the lower end first",
                          spec->key);
    if (distribution->low <= 0 && distribution->kind == DISTRIBUTION_LOG_UNIFORM)
        return FAIL_INPUT(err, at, "log_uniform of %s cannot reach 0; start above it", spec->key);
    return distribution->low >= spec->min ||
           FAIL_INPUT(err, at, "the distribution of %s starts below %s, its least; start there",
                      spec->key, quantity_format(spec->min, (enum quantity_kind)spec->kind).text);
}

static bool read_normal(struct distribution *normal, struct error *err)
{
    static const char *const names[] = {"mean", "sd", "from", "to", NULL};
    const struct param_spec *spec = normal->spec;
    normal->low = normal->high = NAN;
    if (!read_arguments(normal, names,
                        (double *[]){&normal->mean, &normal->sd, &normal->low, &normal->high}, err))
        return false;
    bool is_period = spec->kind == PARAM_PERIOD, is_time = period_is_time(normal->mean);
    if (isnan(normal->low))
        normal->low = is_period && !is_time ? LEAST_PERIOD_REQUESTS : spec->min;
    if (isnan(normal->high))
        normal->high = is_period && is_time ? LEAST_PERIOD_REQUESTS - 1 : spec->max;
    if (!check_bounds(normal, err))
        return false;
    enum quantity_kind kind = (enum quantity_kind)spec->kind;
    if (normal->mean < normal->low || normal->mean > normal->high)
        return FAIL_INPUT(err, normal->arguments->at, "'mean' of %s must lie between %s and %s",
                          spec->key, quantity_format(normal->low, kind).text,
                          quantity_format(normal->high, kind).text);
    if (is_period && period_is_time(normal->sd) != is_time)
        return FAIL_INPUT(err, normal->arguments->at,
                          "'mean' and 'sd' of %s mix a time and a count; use one kind", spec->key);
    return normal->sd > 0 ||
           FAIL_INPUT(err, normal->arguments->at, "'sd' of %s must be above 0", spec->key);
}

bool distribution_read(const struct yaml_node *map, const struct param_spec *spec,
                       struct distribution *distribution, struct error *err)
{
    static const char *const ends[] = {"from", "to", NULL};
    *distribution = (struct distribution){.spec = spec};
    if (!yaml_check_keys(map, keys, err))
        return false;
    for (enum distribution_kind kind = 0; kind <= DISTRIBUTION_CHOICE; kind++) {
        const struct yaml_node *arguments = yaml_find(map, keys[kind]);
        if (arguments && distribution->arguments)
            return FAIL_INPUT(err, map->at, "%s has two distributions; keep one", spec->key);
        if (arguments)
            *distribution = (struct distribution){spec, kind, .arguments = arguments};
    }
    if (distribution->kind == DISTRIBUTION_CHOICE)
        return distribution->arguments->kind == NODE_LIST || fail_form(distribution, err);
    if (yaml_find(map, "weights"))
        return FAIL_INPUT(err, map->at, "the weights of %s need a choice: %s", spec->key,
                          examples[DISTRIBUTION_CHOICE]);
    if (!param_is_numeric(spec->kind))
        return FAIL_INPUT(err, map->at, "%s is not a number; give it a list, or %s", spec->key,
                          examples[DISTRIBUTION_CHOICE]);
    if (distribution->kind == DISTRIBUTION_NORMAL)
        return read_normal(distribution, err);
    return read_arguments(distribution, ends, (double *[]){&distribution->low, &distribution->high},
                          err) &&
           check_bounds(distribution, err);
}

bool distribution_read_weights(struct arena *arena, const struct yaml_node *map, size_t count,
                               struct distribution *distribution, struct error *err)
{
    const char *key = distribution->spec->key;
    const struct yaml_node *weights = yaml_find(map, "weights");
    if (!weights)
        return true;
    if (weights->kind != NODE_LIST || weights->count != count)
        return FAIL_INPUT(err, weights->at, "%s has %zu choices, so give a list of %zu weights",
                          key, count, count);
    double *shares = arena_array(arena, count, sizeof *shares), sum = 0;
    if (!shares)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < count; i++) {
        const struct yaml_node *node = &weights->items[i];
        double weight;
        if (!yaml_expect(node, NODE_SCALAR, "a weight", err) ||
            !quantity_parse(node->text, QUANTITY_NUMBER, "a weight", node->at, &weight, err))
            return false;
        shares[i] = sum += weight;
        if (weight <= 0 || !isfinite(sum))
            return FAIL_INPUT(err, node->at,
                              "a weight of %s is %.80s; give a modest number above 0, or drop the "
                              "choice",
                              key, node->text);
    }
    for (size_t i = 0; i < count; i++)
        shares[i] /= sum;
    distribution->cumulative_shares = shares;
    return true;
}

/* The gap between neighbouring values, or 0 where they are real. */
static double grain_of(const struct distribution *distribution)
{
    const struct param_spec *spec = distribution->spec;
    bool is_whole = spec->kind == PARAM_COUNT || spec->kind == PARAM_SIZE ||
                    (spec->kind == PARAM_PERIOD && !period_is_time(distribution->low));
    return is_whole ? (double)MAX(spec->multiple_of, 1) : 0;
}

static double between(double low, double high, double share)
{
    return low + (high - low) * share;
}

/* Each end is half a grain further out, so that rounding gives it a whole share. */
static double unrounded_quantile(const struct distribution *distribution, double share)
{
    double half = grain_of(distribution) / 2;
    double low = distribution->low - half, high = distribution->high + half;
    if (distribution->kind == DISTRIBUTION_NORMAL) {
        double mean = distribution->mean, sd = distribution->sd;
        double below =
            between(gsl_cdf_gaussian_P(low - mean, sd), gsl_cdf_gaussian_P(high - mean, sd), share);
        return mean + gsl_cdf_gaussian_Pinv(below, sd);
    }
    if (distribution->spec->options & POWER_OF_TWO)
        return exp2(between(log2(distribution->low) - 0.5, log2(distribution->high) + 0.5, share));
    return distribution->kind == DISTRIBUTION_UNIFORM ? between(low, high, share)
                                                      : exp(between(log(low), log(high), share));
}

static double within_bounds(const struct distribution *distribution, double value)
{
    return fmin(fmax(value, distribution->low), distribution->high);
}

double distribution_quantile(const struct distribution *distribution, double share)
{
    double value = within_bounds(distribution, unrounded_quantile(distribution, share));
    double spread = distribution->kind == DISTRIBUTION_NORMAL
                        ? distribution->sd
                        : distribution->high - distribution->low;
    if (grain_of(distribution) > 0)
        value = nearest_whole_value(distribution->spec, value);
    else if (value != 0)
        value = round_decimal(value, fmax(fmin(value, spread), value * 1e-9), DRAWN_DIGITS);
    return within_bounds(distribution, value);
}

size_t distribution_choose(const struct distribution *choice, size_t count, double share)
{
    if (!choice || !choice->cumulative_shares)
        return MIN((size_t)(share * (double)count), count - 1);
    size_t low = 0, high = count - 1;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (choice->cumulative_shares[middle] > share)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}
