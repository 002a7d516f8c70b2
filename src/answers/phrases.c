#include "src/answers/phrases.h"

#include "src/report/text.h"

#define SIGNIFICANCE 0.05

struct label short_name(const struct dimension *dimension, size_t row)
{
    const double room_points = 300;
    return label_shorten(level_label(dimension, dimension_cell(dimension, row)).text, room_points);
}

/* Adds "Wide, cache.ways=8": keys as a user would type them. */
static void add_settings(struct label *label, const struct space *space, struct keys keys,
                         size_t row)
{
    for (size_t i = 0; i < keys.count; i++) {
        const struct dimension *key = keys.of[i];
        if (key == space->grid.workload || row_ignores(key, row))
            continue;
        label_join(label, ", ", key == space->grid.design ? "" : key->key);
        label_add(label, "%s%s", key == space->grid.design ? "" : "=", short_name(key, row).text);
    }
}

struct label design_words(const struct space *space, size_t row)
{
    struct label label = {""};
    add_settings(&label, space, space->knobs, row);
    if (!*label.text)
        label_add(&label, "%s",
                  space->grid.scheme ? short_name(space->grid.scheme, row).text : "the design");
    return label;
}

struct label workload_words(const struct space *space, size_t row)
{
    struct label label = {""};
    if (space->is_mean)
        label_add(&label, "in the %s mean over %zu workloads",
                  mean_is_geometric(space->settings->goal.name) ? "geometric" : "arithmetic",
                  space->workload_count);
    else
        label_add(&label, "on %s", short_name(space->grid.workload, row).text);
    return label;
}

struct label place_words(const struct space *space, size_t row)
{
    struct label label = workload_words(space, row), held = {""};
    add_settings(&held, space, space->conditions, row);
    if (*held.text)
        label_add(&label, " at %s", held.text);
    return label;
}

static struct label estimate_words(double value, double ci95, const char *unit)
{
    struct label label = {""};
    label_add(&label, "%s%s", number_text(value, *unit ? 3 : 4).text, unit);
    if (!isnan(ci95))
        label_add(&label, " ± %s%s", number_text(ci95, 2).text, unit);
    return label;
}

struct label value_words(const struct space *space, size_t row)
{
    return estimate_words(space->values[row], space->ci95[row], "");
}

static struct label baseline_words(const struct space *space, size_t baseline)
{
    struct label label = {""};
    label_add(&label, "%s%s", space_is_wanted(space, baseline) ? "" : "the nearest here to ",
              space->settings->baseline_count ? "the baseline" : "the paper's default design");
    return label;
}

struct label gain_words(const struct space *space, const struct group *contest, size_t best)
{
    size_t baseline = space_baseline(space, contest), rivals = count_valued(space, contest) - 1;
    struct label label = {""};
    if (best == baseline) {
        label_add(&label, "It is %s.", baseline_words(space, baseline).text);
        return label;
    }
    struct paired paired = space_compare(space, best, baseline);
    struct label size =
        paired.ratio > 0 && space->values[baseline] > 0
            ? estimate_words(100 * fabs(paired.ratio - 1), 100 * paired.ratio_ci95, "%")
            : estimate_words(fabs(paired.difference), paired.difference_ci95, "");
    label_add(&label, "That is %s %s %s (%s). ", size.text,
              paired.difference > 0 ? "above" : "below", baseline_words(space, baseline).text,
              design_words(space, baseline).text);
    /* The winner was picked from these same replicates, hence Bonferroni's correction. */
    if (isnan(paired.p_value))
        label_add(&label, "There is no interval without two simulated replicates.");
    else if (paired.p_value >= SIGNIFICANCE)
        label_add(&label, "The difference is not significant.");
    else if (paired.p_value * (double)rivals >= SIGNIFICANCE)
        label_add(&label, "As the best of %zu it may owe that to luck; raise run.replicates.",
                  rivals + 1);
    else if (rivals > 1)
        label_add(&label, "The difference is significant, even for the best of %zu.", rivals + 1);
    else
        label_add(&label, "The difference is significant.");
    return label;
}

struct label tie_words(const struct space *space, const struct group *contest, size_t best)
{
    size_t ties = 0, closest = NO_ROW;
    for (size_t i = 0; i < contest->count; i++) {
        size_t row = contest->rows[i];
        double gap = fabs(space->values[row] - space->values[best]);
        if (row == best || isnan(gap) ||
            !(gap == 0 || space_compare(space, row, best).p_value >= SIGNIFICANCE))
            continue;
        if (ties++ == 0 || gap < fabs(space->values[closest] - space->values[best]))
            closest = row;
    }
    struct label label = {""};
    if (ties)
        label_add(&label, "%zu other design%s cannot be told from the best%s %s.", ties,
                  ties > 1 ? "s" : "", ties > 1 ? "; the closest is" : ":",
                  design_words(space, closest).text);
    return label;
}
