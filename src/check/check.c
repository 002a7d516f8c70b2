#include "src/check/layers.h"

#include "src/study/quantity.h"

#include <string.h>

static const char *design_words(struct trial *trial)
{
    const struct cache_design *design = &trial->run->design;
    if (!trial->run->has_design)
        return NULL;
    bool is_lru = design->scheme == SCHEME_BANSHEE && design->policy == POLICY_LRU;
    const char *name =
        trial_text(trial, "%s%s", cache_scheme_names[design->scheme], is_lru ? " with lru" : "");
    if (!is_known(subject_blocks(trial->subject)))
        return name;
    return trial_text(trial, "%s %s",
                      quantity_format((double)design->size_bytes, QUANTITY_SIZE).text, name);
}

bool check_add(struct check *check, const struct subject *subject, struct error *err)
{
    struct judgement *runs = arena_grow(&check->arena, check->runs, check->run_count, sizeof *runs);
    if (!runs)
        return FAIL_MEMORY(err);
    check->runs = runs;
    const struct observed_run *run = &subject->run;
    struct judgement *judgement = &runs[check->run_count++];
    *judgement = (struct judgement){.name = run->name,
                                    .dialect = run->dialect,
                                    .config_path = run->config_path,
                                    .workload = run->workload};
    struct trial trial = {.subject = subject,
                          .run = run,
                          .counts = &run->cache.counts,
                          .judgement = judgement,
                          .arena = &check->arena};
    judgement->design = design_words(&trial);
    bool is_empty = run_is_empty(run);
    if (!is_empty)
        derive_figures(&trial);
    for (const struct rule *rule = check_rules; rule < check_rules + check_rule_count; rule++) {
        trial.rule = rule->name;
        trial.is_settled = !rule->apply || !rule->needs;
        if (is_empty && rule->apply != rule_finished && rule->apply != rule_settings) {
            if (!trial.is_settled)
                trial_skip(&trial, "the run has nothing to judge");
            continue;
        }
        if (rule->apply)
            rule->apply(&trial);
        if (!trial.is_settled && rule->needs)
            trial_skip(&trial, rule->needs);
    }
    check->verdict = MAX(check->verdict, judgement->verdict);
    return !trial.is_out_of_memory || FAIL_MEMORY(err);
}

void check_free(struct check *check)
{
    arena_free(&check->arena);
    *check = (struct check){0};
}

double judgement_figure(const struct judgement *judgement, const char *name)
{
    for (size_t i = 0; i < judgement->figure_count; i++)
        if (strcmp(judgement->figures[i].name, name) == 0)
            return judgement->figures[i].value;
    return UNKNOWN;
}
