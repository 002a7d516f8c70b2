#include "src/check/trial.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *const level_names[LEVELS] = {"pass", "note", "warn", "fail"};

/* A table's numbers have 15 digits, and sums of estimates lose a few more. */
static const double rounding = 1e-9;

/* Set sampling and the closed forms are within this of the whole simulation's events. */
static const double estimate_error = 0.1;

enum { TEXT_BYTES = 1024 };

const char *trial_text(struct trial *trial, const char *format, ...)
{
    char text[TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *copy = arena_text(trial->arena, text, strlen(text));
    trial->is_out_of_memory |= !copy;
    return copy ? copy : "";
}

struct figure_text figure_text(double value)
{
    struct figure_text result = {0};
    if (fabs(value) < 999.5 || !(fabs(value) < 1e18)) {
        snprintf(result.text, sizeof result.text, "%.4g", value == 0 ? 0 : value);
        return result;
    }
    char digits[24], *end = result.text;
    int count = snprintf(digits, sizeof digits, "%.0f", fabs(value));
    if (value < 0)
        *end++ = '-';
    for (int i = 0; i < count; i++) {
        if (i && (count - i) % 3 == 0)
            *end++ = ',';
        *end++ = digits[i];
    }
    return result;
}

#define APPEND(trial, items, count, item)                                                          \
    do {                                                                                           \
        void *grown = arena_grow((trial)->arena, items, count, sizeof *(items));                   \
        (trial)->is_out_of_memory |= !grown;                                                       \
        if (grown)                                                                                 \
            ((items) = grown)[(count)++] = (item);                                                 \
    } while (0)

/* Findings of one level keep their order. */
static void add_finding(struct trial *trial, struct finding finding)
{
    struct judgement *judgement = trial->judgement;
    finding.rule = trial->rule;
    trial->is_settled = true;
    APPEND(trial, judgement->findings, judgement->finding_count, finding);
    if (trial->is_out_of_memory)
        return;
    struct finding *place = &judgement->findings[judgement->finding_count - 1];
    for (; place > judgement->findings && place[-1].level < finding.level; place--)
        *place = place[-1];
    *place = finding;
    if (finding.level > LEVEL_NOTE)
        judgement->verdict = MAX(judgement->verdict, finding.level);
}

static const char *message_of(struct trial *trial, const struct claim *claim)
{
    char range[128], tolerance[64] = "";
    struct figure_text least = figure_text(claim->least), most = figure_text(claim->most);
    if (isinf(claim->least))
        snprintf(range, sizeof range, "at most %s", most.text);
    else if (isinf(claim->most))
        snprintf(range, sizeof range, "at least %s", least.text);
    else if (strcmp(least.text, most.text) != 0)
        snprintf(range, sizeof range, "%s to %s", least.text, most.text);
    else
        snprintf(range, sizeof range, "%s", most.text);
    if (claim->tolerance > 0)
        snprintf(tolerance, sizeof tolerance, ", give or take %s",
                 figure_text(claim->tolerance).text);
    bool is_unit_said = strstr(claim->what, claim->unit) != NULL;
    return trial_text(trial, "%s: %s%s%s; expected %s%s (%s)", claim->what,
                      figure_text(claim->observed).text, is_unit_said ? "" : " ",
                      is_unit_said ? "" : claim->unit, range, tolerance, claim->basis);
}

enum level trial_hold(struct trial *trial, struct claim claim)
{
    if (!is_known(claim.observed) || !is_known(claim.least) || !is_known(claim.most) ||
        !is_known(claim.tolerance))
        return LEVEL_PASS;
    double below = claim.least - claim.observed, above = claim.observed - claim.most;
    double expected = below > above ? claim.least : claim.most;
    double gap = fmax(below, above) - rounding * fmax(1, fabs(expected));
    enum level level = gap <= claim.tolerance       ? LEVEL_PASS
                       : gap <= 2 * claim.tolerance ? LEVEL_WARN
                                                    : LEVEL_FAIL;
    if (claim.at_worst)
        level = MIN(level, claim.at_worst);
    const char *cause = (below > 0 && claim.below) || !claim.above ? claim.below : claim.above;
    add_finding(trial, (struct finding){.level = level,
                                        .message = message_of(trial, &claim),
                                        .cause = level == LEVEL_PASS ? NULL : cause,
                                        .unit = claim.unit,
                                        .observed = claim.observed,
                                        .least = claim.least,
                                        .most = claim.most,
                                        .expected = expected,
                                        .tolerance = claim.tolerance});
    return level;
}

void trial_remark(struct trial *trial, enum level level, const char *message, const char *cause)
{
    add_finding(trial, (struct finding){level, NULL, message, cause, NULL, UNKNOWN, UNKNOWN,
                                        UNKNOWN, UNKNOWN, UNKNOWN});
}

void trial_skip(struct trial *trial, const char *reason)
{
    struct judgement *judgement = trial->judgement;
    struct unchecked unchecked = {trial->rule, reason};
    trial->is_settled = true;
    APPEND(trial, judgement->unchecked, judgement->unchecked_count, unchecked);
}

bool trial_applies(struct trial *trial, bool condition)
{
    trial->is_settled |= !condition;
    return condition;
}

bool trial_is_of(struct trial *trial, unsigned schemes)
{
    const struct observed_run *run = trial->run;
    if (!trial_applies(trial, run->has_cache))
        return false;
    if (trial->is_of_other_design) {
        trial_skip(trial, "the run is not of the design that is stated");
        return false;
    }
    if (run->has_design)
        return trial_applies(trial, schemes >> run->design.scheme & 1);
    trial_skip(trial, run->simulator == SIMULATOR_GEM5_CACHE || run->config_path
                          ? "the design is not one that the models cover"
                          : "the design is unknown; give --config, or cache.scheme=...");
    return false;
}

bool trial_needs(struct trial *trial, const char *key)
{
    bool is_stated = subject_states(trial->subject, key);
    if (!is_stated)
        trial_skip(trial, trial_text(trial, "give %s=...", key));
    return is_stated;
}

void trial_figure(struct trial *trial, const char *name, const char *label, const char *unit,
                  double value)
{
    struct judgement *judgement = trial->judgement;
    struct derived_figure figure = {name, label, unit, value};
    if (isfinite(value))
        APPEND(trial, judgement->figures, judgement->figure_count, figure);
}

double trial_estimate_error(const struct trial *trial, double count)
{
    const struct observed_run *run = trial->run;
    double one_in = known_or(run->set_sampling, 1);
    /* A mean of exact runs keeps every bound that they keep. */
    if (!run->is_estimate || (run->set_sampling == 1 && !run->is_analytic))
        return 0;
    return estimate_error * fabs(count) + one_in * counting_noise(fabs(count) / one_in + 1);
}
