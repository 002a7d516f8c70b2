/* The design's statistics: how often its random and rare events can happen, whatever the workload.
 * docs/check.md derives each range. */
#include "src/check/layers.h"

#include "models/cache/banshee/model.h"

static bool has_counters(struct trial *trial)
{
    const struct cache_design *design = &trial->run->design;
    return trial_is_of(trial, OF_BANSHEE) && trial_applies(trial, design->policy == POLICY_FBR);
}

/* Sets that are off, and ways of large pages, follow other rules than the rest. */
static bool is_uniform(struct trial *trial)
{
    bool is_mixed = trial->run->design.balance || trial->run->design.large_ways;
    if (is_mixed)
        trial_skip(trial, "balancing or large pages treat parts of the cache differently");
    return !is_mixed;
}

/* The recent miss rate, summed over the requests, comes to about the misses. With tallies that are
 * halved every H requests, a miss adds between ln 2 and 2 ln 2 to the sum, by its place among them;
 * one at the very end adds nothing; and one at request t < H of a cold run adds ln(H / t) more. */
static double summed_miss_rate(const struct trial *trial, const struct banshee_model *model,
                               double misses, enum extreme extreme)
{
    const double weight_spread = 0.2; /* The standard deviation of a burst's weight. */
    double period = model->halving_requests * (double)model->controllers;
    double spread = NOISE_SIGMAS * weight_spread / sqrt(fmax(1, misses / period));
    if (extreme == LEAST)
        return fmax(0, misses - 2 * period) * fmax(M_LN2, 1 - spread);
    double early = fmin(misses, period);
    double carried = !trial->run->starts_cold ? 2 * period
                     : early > 0              ? early * (1 + log(period / early))
                                              : 0;
    return misses * fmin(2 * M_LN2, 1 + spread) + carried;
}

/* The sampled requests, apart from those that fill an empty way. */
static double samples(const struct trial *trial, const struct banshee_model *model,
                      enum extreme extreme)
{
    const struct counts *counts = trial->counts;
    double requests = counts_requests(counts), coeff = model->sampling_coeff;
    double held = subject_held(trial->subject), write_misses = counts->of[COUNT_WRITE_MISSES];
    /* Write misses are never sampled in the fork, and in the paper not while a way is empty. */
    double passed_over = held + (extreme == LEAST || model->rules == RULES_ZSIM ? write_misses : 0);
    double startup = extreme == MOST ? model->startup_requests * (double)model->controllers
                     : trial->run->starts_cold ? model->startup_requests
                                               : 0;
    startup = fmin(startup, requests);
    double weight = requests - passed_over;
    if (model->follows_miss_rate) {
        double misses = counts_misses(counts);
        weight = extreme == MOST ? fmin(weight, summed_miss_rate(trial, model, misses, MOST))
                                 : summed_miss_rate(trial, model, misses, LEAST) - passed_over;
    }
    weight = fmax(weight, 0);
    double in_startup =
        extreme == MOST ? fmin(weight, startup) : fmax(0, weight - (requests - startup));
    return in_startup + coeff * (weight - in_startup);
}

void rule_sampling(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!has_counters(trial) || !trial_applies(trial, !run->tags_in_sram) || !is_uniform(trial) ||
        !trial_needs(trial, "cache.sampling_coeff") || !trial_needs(trial, "cache.size"))
        return;
    struct banshee_model model = banshee_resolve(&run->design, &EVERY_SET);
    double accesses = trial->counts->of[COUNT_COUNTER_ACCESSES],
           held = subject_held(trial->subject);
    double least = held + samples(trial, &model, LEAST), most = held + samples(trial, &model, MOST);
    double nearer = accesses < least ? least : most;
    bool is_random = model.follows_miss_rate || model.sampling_coeff < 1;
    if (is_known(counts_misses(trial->counts) + held))
        HOLD(trial, "counter accesses", "accesses", accesses, BETWEEN(least, most),
             .tolerance =
                 counting_noise(is_random ? nearer : 0) + trial_estimate_error(trial, nearer),
             .basis = trial_text(trial, "a coefficient of %g%s", model.sampling_coeff,
                                 model.follows_miss_rate ? " x the recent miss rate" : ""),
             .below = "the run had a lower sampling coefficient, or some samples are not counted",
             .above = "the run had a higher sampling coefficient, or sampling ignores the miss "
                      "rate");
}

void rule_threshold(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!has_counters(trial) || !is_uniform(trial) ||
        (!subject_states(trial->subject, "cache.threshold") &&
         !trial_needs(trial, "cache.sampling_coeff")))
        return;
    struct banshee_model model = banshee_resolve(&run->design, &EVERY_SET);
    const struct counts *counts = trial->counts;
    double lead = fmax(1, banshee_replacing_lead(&model)), evictions = counts_evictions(counts);
    double misses =
        model.rules == RULES_ZSIM ? counts->of[COUNT_READ_MISSES] : counts_misses(counts);
    double accesses = run->tags_in_sram ? UNKNOWN : counts->of[COUNT_COUNTER_ACCESSES];
    double sampled = fmax(0, fmin(accesses, misses) - known_or(subject_held(trial->subject), 0));
    /* Candidates may have gathered their counts before a warm start. */
    double earlier = run->starts_cold ? 0 : (double)(model.sets * model.candidates);
    double most = trial->subject->facts.never_replaces ? 0 : sampled / lead + earlier;
    if (!is_known(misses))
        return;
    HOLD(trial, "replacements", "pages", evictions, AT_MOST(most),
         .tolerance = trial_estimate_error(trial, most),
         .basis = trial_text(trial, "each takes %g sampled misses", lead),
         .above = "the threshold is ignored or lower than configured");

    /* Were samples spread evenly, each candidate would by now have had its lead ten times over. */
    double miss_rate = per(misses, counts_requests(counts));
    double ample = 10 * lead * (double)(model.sets * model.candidates);
    if (evictions == 0 && run->starts_cold && !trial->subject->facts.never_replaces &&
        sampled * miss_rate > ample)
        HOLD(trial, "replacements", "pages", evictions, AT_LEAST(1),
             .basis = "many misses were sampled",
             .below = "replacement is switched off, or no missing page is hotter than the cache's",
             .at_worst = LEVEL_WARN);
}

/* A page takes only one entry, however often it moves, so a few pages that keep changing places
 * never fill the buffer. That cannot be all where the cache is full and misses on more requests
 * than the buffer has entries for each of its pages. */
static bool many_pages_move(const struct trial *trial, const struct banshee_model *model)
{
    double blocks = subject_blocks(trial->subject);
    double miss_rate = per(counts_misses(trial->counts), counts_requests(trial->counts));
    double crowded_share = model->flush_entries * (double)model->controllers / blocks;
    return trial->run->starts_cold && subject_held(trial->subject) == blocks &&
           crowded_share < 0.5 && miss_rate > 2 * crowded_share / (model->ways + 1);
}

void rule_flushes(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!trial_is_of(trial, OF_BANSHEE) || !is_uniform(trial) ||
        !trial_needs(trial, "cache.tag_buffer_entries"))
        return;
    struct banshee_model model = banshee_resolve(&run->design, &EVERY_SET);
    struct cache_design one_controller = run->design;
    one_controller.controllers = 1;
    double replacements = counts_evictions(trial->counts), buffers = (double)model.controllers;
    double flushes = trial->counts->of[COUNT_TAG_BUFFER_FLUSHES];
    double most = replacements / banshee_fills_per_flush(&one_controller);
    double usual = replacements / banshee_fills_per_flush(&run->design);
    const char *basis = trial_text(trial, "%s replacements fill a tag buffer",
                                   figure_text(banshee_fills_per_flush(&one_controller)).text);
    if (!(flushes < usual)) {
        HOLD(trial, "tag-buffer flushes", "flushes", flushes, AT_MOST(most),
             .tolerance = (run->starts_cold ? 0 : buffers) + trial_estimate_error(trial, most),
             .basis = basis,
             .above = trial_text(trial,
                                 "the run had a tag buffer of about %.0f entries, not %lld, or "
                                 "flushes too soon",
                                 (double)run->design.tag_buffer_entries * most / flushes,
                                 (long long)run->design.tag_buffer_entries));
        return;
    }
    /* Each buffer may be one entry short of a flush. Pages that move twice between flushes took
     * away up to a third of them in the authors' controller. */
    double least = fmax(0, usual * 2 / 3 - buffers);
    HOLD(trial, "tag-buffer flushes", "flushes", flushes, BETWEEN(least, most),
         .tolerance = usual / 6 + trial_estimate_error(trial, least), .basis = basis,
         .below = "the run had a larger tag buffer or skips flushes, or the same few pages keep "
                  "moving",
         .at_worst = many_pages_move(trial, &model) && !run->is_estimate ? 0 : LEVEL_WARN);
}

void rule_fills(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    const struct cache_design *design = &run->design;
    if (!trial_is_of(trial, OF_REPLACING))
        return;
    const struct counts *counts = trial->counts;
    bool is_alloy = design->scheme == SCHEME_ALLOY, is_banshee = design->scheme == SCHEME_BANSHEE;
    double fills = counts->of[COUNT_FILLS], misses = counts_misses(counts);
    double error = trial_estimate_error(trial, fills);
    if (design->balance || (is_banshee && design->policy != POLICY_LRU)) {
        HOLD(trial, "fills", "fills", fills, BETWEEN(0, misses), .tolerance = error,
             .basis = "only a miss fills", .above = "fills are counted twice, or hits fill");
        return;
    }
    if ((is_alloy && !trial_needs(trial, "cache.fill_probability")) ||
        (is_banshee && !trial_needs(trial, "cache.sampling_coeff")))
        return;
    double chance = is_alloy ? design->fill_probability : is_banshee ? design->sampling_coeff : 1;
    double held = chance == 1 ? 0 : subject_held(trial->subject), tries = misses - held;
    double expected = held + chance * tries;
    const char *cause = trial_text(trial, "misses replace with probability %.3g, not %g",
                                   (fills - held) / fmax(tries, 1), chance);
    /* Banshee gives up a replacement for which the tag buffer has no room. */
    if (!HOLD(trial, "fills", "fills", fills, BETWEEN(is_banshee ? held : expected, expected),
              .tolerance = counting_noise(tries * chance * (1 - chance)) + error,
              .basis = chance == 1
                           ? "every miss fills"
                           : trial_text(trial, "empty places, and %g of other misses", chance),
              .below = cause) &&
        is_banshee && fills + counting_noise(expected) < expected / 4)
        HOLD(trial, "fills", "fills", fills, AT_LEAST(expected / 4),
             .basis = "unless the tag buffer refuses three in four",
             .below = trial_text(trial, "%s, or the tag buffer's sets are jammed", cause),
             .at_worst = LEVEL_WARN);
}

void rule_dirty(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    const struct cache_design *design = &run->design;
    if (!trial_is_of(trial, OF_REPLACING))
        return;
    const struct counts *counts = trial->counts;
    double dirty = counts->of[COUNT_DIRTY_EVICTIONS], blocks = subject_blocks(trial->subject);
    double write_hits = counts_write_hits(counts), write_misses = counts->of[COUNT_WRITE_MISSES];
    bool is_banshee = design->scheme == SCHEME_BANSHEE;
    bool fills_dirty = !is_banshee || design->policy != POLICY_FBR;
    double most = write_hits + (fills_dirty ? fmin(write_misses, counts->of[COUNT_FILLS]) : 0) +
                  (run->starts_cold ? 0 : blocks);
    /* Fills beyond the read misses were by writes, and all but those still held have left. */
    double by_writes = counts->of[COUNT_FILLS] - counts->of[COUNT_READ_MISSES];
    double least = fills_dirty && !design->balance && design->policy != POLICY_DUEL
                       ? fmax(0, known_or(by_writes - blocks, 0))
                       : 0;
    if (HOLD(trial, "dirty evictions", "evictions", dirty, BETWEEN(least, most),
             .tolerance = trial_estimate_error(trial, fmax(dirty, counts->of[COUNT_WRITES])),
             .basis = "by the writes that hit or fill",
             .below = "a fill by a write is not marked dirty",
             .above = "clean blocks are evicted as dirty, or reads set the dirty bit"))
        return;
    /* Banshee may keep every written page for good, as may LRU; a line or a FIFO has no such luck.
     */
    const double ample_turnovers = 4;
    double turnovers = counts_evictions(counts) / blocks;
    bool is_blind = design->scheme == SCHEME_ALLOY || design->scheme == SCHEME_TDC;
    if (dirty == 0 && write_hits >= blocks && turnovers >= 0.5)
        HOLD(trial, "dirty evictions", "evictions", dirty, AT_LEAST(1),
             .basis = trial_text(trial, "after %s write hits and %s evictions",
                                 figure_text(write_hits).text,
                                 figure_text(counts_evictions(counts)).text),
             .below = "a write hit does not set the dirty bit, or no written page ever leaves",
             .at_worst =
                 is_blind && turnovers >= ample_turnovers && !run->is_estimate ? 0 : LEVEL_WARN);
}

void rule_footprints(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!trial_is_of(trial, OF_FOOTPRINTS))
        return;
    const double *of = trial->counts->of, group = FOOTPRINT_GROUP_LINES;
    double page_lines = (double)run->design.page_bytes / LINE_BYTES;
    double evictions = counts_evictions(trial->counts), used = of[COUNT_EVICTED_USED_LINES];
    double dirty = of[COUNT_DIRTY_EVICTIONS];
    HOLD(trial, "used lines of evicted pages", "lines", used,
         BETWEEN(group * evictions, page_lines * evictions),
         .basis = "4 lines to a whole page each",
         .below = "footprints are not followed, or evictions are counted twice",
         .above = "footprints are counted twice");
    HOLD(trial, "dirty lines of evicted pages", "lines", of[COUNT_DIRTY_LINES],
         BETWEEN(group * dirty, fmin(page_lines * dirty, used)),
         .basis = "4 lines to all that were used", .below = "dirty lines are not followed",
         .above = "dirty bits outlive their page, or are counted twice");
    double mean = per(used, evictions), set = run->design.footprint_lines;
    if (set != AUTO && (set < mean / 2 || set > 2 * mean))
        HOLD(trial, "configured footprint", "lines", set, BETWEEN(mean / 2, 2 * mean),
             .basis = trial_text(trial, "evicted pages used %.3g", mean),
             .below = "fills move far fewer lines than are then hit, which flatters the design",
             .above = "fills move far more lines than are used, which handicaps the design",
             .at_worst = LEVEL_NOTE);
}
