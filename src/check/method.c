/* Method: runs that may be simulated rightly, and still not show what they were made to show. */
#include "src/check/layers.h"

#include "models/cache/banshee/model.h"

static double bytes_or_zero(const struct observed_run *run)
{
    return known_or(run->memory[IN_PACKAGE].total.bytes, 0) +
           known_or(run->memory[OFF_PACKAGE].total.bytes, 0);
}

/* gem5's traffic generators run no instructions. */
bool run_is_empty(const struct observed_run *run)
{
    bool has_traffic = bytes_or_zero(run) > 0 || counts_requests(&run->cache.counts) > 0;
    return run->end == RUN_NO_DUMP || (run->instructions == 0 && (is_zsim(run) || !has_traffic));
}

void rule_finished(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (run->end == RUN_NO_DUMP)
        trial_remark(trial, LEVEL_FAIL, "the run did not finish: the file has only its heading",
                     "the simulator crashed, was killed or is still running; see its log");
    else if (run->end == RUN_UNFINISHED)
        trial_remark(trial, LEVEL_WARN, "the run did not finish: its last dump is a periodic one",
                     "the simulator was killed or is still running");
    if (run->end != RUN_NO_DUMP && (run_is_empty(run) || run->instructions > 0))
        HOLD(trial, "instructions", "instructions", run->instructions, AT_LEAST(1),
             .basis = "a run does some work",
             .below = "the run never left fast-forward, or the program failed at once",
             .at_worst = run->dump_count > 1 && !is_zsim(run) ? LEVEL_NOTE : 0);
}

static const char *placed(struct trial *trial, const struct remark *remark)
{
    if (!remark->at.file)
        return remark->text;
    return remark->at.line
               ? trial_text(trial, "%s:%zu: %s", remark->at.file, remark->at.line, remark->text)
               : trial_text(trial, "%s: %s", remark->at.file, remark->text);
}

void rule_settings(struct trial *trial)
{
    static const struct {
        enum level level;
        const char *cause;
    } outcomes[] = {
        [REMARK_READING] = {LEVEL_NOTE, NULL},
        [REMARK_DOUBT] = {LEVEL_WARN,
                          "the configuration or the statistics do not mean what they seem to"},
        [REMARK_MISSPELT] = {LEVEL_WARN, "a misspelt setting, in whose place a default was used"},
        [REMARK_NO_EFFECT] = {LEVEL_NOTE, NULL},
        [REMARK_MISMATCH] = {LEVEL_FAIL, "the configuration is that of another run"},
    };
    const struct observed_run *run = trial->run;
    for (const struct remark *remark = run->remarks; remark < run->remarks + run->remark_count;
         remark++)
        trial_remark(trial, outcomes[remark->kind].level, placed(trial, remark),
                     outcomes[remark->kind].cause);
    const struct cache_facts *facts = &trial->subject->facts;
    if (facts->impossible)
        trial_remark(trial, LEVEL_WARN,
                     trial_text(trial, "the design cannot be built: %s", facts->impossible),
                     "the configuration or the keys given are not the run's");
    if (!run->has_design || run_is_empty(run))
        return;
    if (facts->never_replaces)
        trial_remark(trial, LEVEL_WARN, warning_specs[WARNING_NO_REPLACEMENT].words,
                     "no count can pass the threshold, or nothing is sampled");
}

static void hold_startup(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (run->design.scheme != SCHEME_BANSHEE || run->design.sampling_coeff == 1)
        return;
    struct banshee_model model = banshee_resolve(&run->design, &EVERY_SET);
    if (model.startup_requests > 0)
        HOLD(trial, "requests", "requests", counts_requests(trial->counts),
             AT_LEAST(model.startup_requests * (double)model.controllers),
             .basis = "the fork's start-up, which samples with a coefficient of 1",
             .below = "the run ended before sampleRate took effect on sampling; run longer",
             .at_worst = LEVEL_WARN);
}

void rule_warm(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    const char *cause = "the cache never filled; run longer, or with a smaller cache";
    if (!run->has_design && is_known(run->cache.cold_misses)) {
        HOLD(trial, "misses into empty lines", "misses", run->cache.cold_misses,
             AT_MOST(FILLED_SHARE * run->cache.misses), .basis = "nine tenths of the misses",
             .above = cause, .at_worst = LEVEL_WARN);
        return;
    }
    if (!trial_is_of(trial, OF_FILLING) || !trial_needs(trial, "cache.size") ||
        !trial_applies(trial, !run->design.balance && !run->design.large_ways))
        return;
    double held = subject_held(trial->subject), blocks = subject_blocks(trial->subject);
    const char *unit = run->design.scheme == SCHEME_ALLOY ? "lines" : "pages";
    if (!run->starts_cold)
        HOLD(trial, "filled while it was measured", unit, held,
             AT_MOST((1 - FILLED_SHARE) * blocks), .basis = "a tenth of the capacity",
             .above = "the cache was still filling; warm it for longer", .at_worst = LEVEL_WARN);
    else if (!HOLD(trial, "held at the end", unit, held, AT_LEAST(FILLED_SHARE * blocks),
                   .basis = "nine tenths of the capacity", .below = cause, .at_worst = LEVEL_WARN))
        hold_startup(trial);
}

/* Each clamped update gives its requests too short a latency, so a hundredth of them already moves
 * the mean: zsim clamps at a load of 0.95, where the wait is ten times the service. */
void rule_saturation(struct trial *trial)
{
    const double telling_share = 0.01;
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        const struct observed_channel *total = &trial->run->memory[side].total;
        HOLD(trial,
             trial_text(trial, "%s M/D/1 load updates that were clamped",
                        subject_side_name(trial->subject, side)),
             "updates", total->clamped_updates, AT_MOST(telling_share * total->load_updates),
             .basis = trial_text(trial, "a hundredth of %s", figure_text(total->load_updates).text),
             .above = "the M/D/1 memory was saturated, where it lets through more than its "
                      "bandwidth; use a DDR model",
             .at_worst = LEVEL_WARN);
    }
}

void rule_span(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    const double busy_share = 0.9;
    HOLD(trial, "time up to the last request", "ms", 1e3 * run->busy_seconds,
         AT_LEAST(1e3 * busy_share * run->seconds), .basis = "nine tenths of the span",
         .below = trial_text(trial,
                             "an idle tail dilutes every bandwidth: up to the last request they "
                             "are %.3g times as high",
                             per(run->seconds, run->busy_seconds)),
         .at_worst = LEVEL_WARN);
}
