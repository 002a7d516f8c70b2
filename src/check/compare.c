/* Several runs side by side. Each is compared with the first of its workload. */
#include "src/check/trial.h"

#include <string.h>

/* Runs that stop at one instruction limit differ by a phase or so. Beyond this, the difference in
 * what they ran can be as large as a speedup that a paper would report. */
static const double length_tolerance = 0.01;

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool is_rival(const struct observed_run *run)
{
    return run->dump + 1 >= run->dump_count;
}

/* Runs are taken to be of one workload unless the files say otherwise. */
static bool same_workload(const struct observed_run *a, const struct observed_run *b)
{
    if (a->workload && b->workload && !same_text(a->workload, b->workload))
        return false;
    for (size_t i = 0; i < a->workload_setting_count; i++) {
        const struct observed_setting *own = &a->workload_settings[i];
        if (strncmp(own->key, WORKLOAD_PREFIX, strlen(WORKLOAD_PREFIX)) != 0)
            continue;
        const struct observed_setting *other = observed_setting(b, own->key);
        if (other && !same_text(own->value, other->value))
            return false;
    }
    return true;
}

/* A setting of the cache that the two runs give different values; or NULL. */
static const char *differing_key(const struct observed_run *a, const struct observed_run *b)
{
    for (size_t i = 0; i < a->setting_count; i++) {
        const struct observed_setting *other = observed_setting(b, a->settings[i].key);
        if (other && strncmp(other->key, "cache.", strlen("cache.")) == 0 &&
            !same_text(other->value, a->settings[i].value))
            return other->key;
    }
    return NULL;
}

static bool have_equal_counts(const struct observed_run *a, const struct observed_run *b)
{
    for (int kind = 0; kind < COUNT_KINDS; kind++)
        if (known_or(a->cache.counts.of[kind], -1) != known_or(b->cache.counts.of[kind], -1))
            return false;
    return counts_evictions(&a->cache.counts) > 0 &&
           known_or(a->seconds, 0) == known_or(b->seconds, 0);
}

static void compare(struct trial *trial, struct check *check, const struct observed_run *runs,
                    size_t index, size_t baseline)
{
    struct judgement *own = &check->runs[index];
    const struct judgement *base = &check->runs[baseline];
    double instructions = judgement_figure(own, "instructions");
    double base_instructions = judgement_figure(base, "instructions");
    /* Our own rows are each measured in a steady state, or over the same trace. */
    bool are_own =
        runs[index].simulator == SIMULATOR_OWN && runs[baseline].simulator == SIMULATOR_OWN;
    trial->judgement = &check->comparison;
    trial->rule = "lengths";
    if (index != baseline && !are_own)
        HOLD(trial, trial_text(trial, "instructions of %s", own->name), "instructions",
             instructions, EXACTLY(base_instructions),
             .tolerance = length_tolerance * base_instructions,
             .basis = trial_text(trial, "as in %s", base->name),
             .below = "the runs did different work, so the speedup may be that of another part "
                      "of the program; stop both at one instruction count",
             .at_worst = LEVEL_WARN);

    trial->rule = "no-effect";
    const char *key = differing_key(&runs[index], &runs[baseline]);
    if (key && !are_own && have_equal_counts(&runs[index], &runs[baseline]))
        trial_remark(trial, LEVEL_WARN,
                     trial_text(trial, "%s and %s differ in %s, but in no count", base->name,
                                own->name, key),
                     "the setting had no effect, or one run's output was copied");

    double by_rate = per(per(instructions, judgement_figure(own, "seconds")),
                         per(base_instructions, judgement_figure(base, "seconds")));
    trial->judgement = own;
    trial_figure(
        trial, "speedup", trial_text(trial, "speedup over %s", base->name), "",
        known_or(by_rate, per(judgement_figure(own, "ipc"), judgement_figure(base, "ipc"))));
}

bool check_compare(struct check *check, const struct observed_run *runs, struct error *err)
{
    size_t rivals = 0;
    for (size_t i = 0; i < check->run_count; i++)
        rivals += is_rival(&runs[i]);
    struct trial trial = {.arena = &check->arena};
    size_t *baselines = arena_array(&check->arena, rivals + 1, sizeof *baselines),
           baseline_count = 0;
    if (!baselines)
        return FAIL_MEMORY(err);
    for (size_t i = 0; rivals > 1 && i < check->run_count; i++) {
        if (!is_rival(&runs[i]))
            continue;
        size_t found = 0;
        while (found < baseline_count && !same_workload(&runs[i], &runs[baselines[found]]))
            found++;
        if (found == baseline_count)
            baselines[baseline_count++] = i;
        compare(&trial, check, runs, i, baselines[found]);
    }
    check->verdict = MAX(check->verdict, check->comparison.verdict);
    return !trial.is_out_of_memory || FAIL_MEMORY(err);
}
