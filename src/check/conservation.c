/* Conservation of events: counters that must add up, whatever the workload. */
#include "src/check/layers.h"

#include "src/study/quantity.h"

#include <string.h>

static const char *other_scheme_cause(struct trial *trial)
{
    enum cache_scheme fitting = scheme_that_fits(trial), stated = trial->run->design.scheme;
    if (fitting == SCHEMES || fitting == stated)
        return "the run was made with another scheme or policy than the configuration's";
    return trial_text(trial, "the run was made with %s, whose traffic it has, and not with %s",
                      cache_scheme_names[fitting], cache_scheme_names[stated]);
}

void rule_scheme(struct trial *trial)
{
    if (!trial_is_of(trial, OF_ANY))
        return;
    const struct cache_design *design = &trial->run->design;
    const struct counts *counts = trial->counts;
    const double *of = counts->of;
    unsigned scheme = 1U << design->scheme;
    bool is_banshee = scheme & OF_BANSHEE;
    const struct {
        const char *name;
        double count;
        bool is_allowed;
    } events[] = {
        {"hits", counts_requests(counts) - counts_misses(counts), design->scheme != SCHEME_NOCACHE},
        {"misses", counts_misses(counts), design->scheme != SCHEME_CACHEONLY},
        {"fills", of[COUNT_FILLS], scheme & OF_FILLING},
        {"evictions", counts_evictions(counts), scheme & OF_FILLING},
        {"counter accesses", of[COUNT_COUNTER_ACCESSES],
         is_banshee && design->policy != POLICY_LRU},
        {"tag probes", of[COUNT_TAG_PROBES], is_banshee},
        {"tag-buffer hits", trial->run->cache.tag_buffer_hits, is_banshee},
        {"tag-buffer flushes", of[COUNT_TAG_BUFFER_FLUSHES], is_banshee},
        {"lines in evicted footprints", of[COUNT_EVICTED_USED_LINES],
         scheme & OF_FOOTPRINTS || design->footprint_fills},
    };
    for (size_t i = 0; i < LENGTH(events); i++) {
        if (events[i].is_allowed)
            continue;
        /* Hits are a difference, which estimates round. */
        double count = fabs(events[i].count) < 0.5 ? 0 : events[i].count;
        if (HOLD(trial, events[i].name, "events", count, EXACTLY(0),
                 .basis = trial_text(trial, "%s has none", trial->judgement->design),
                 .above = count > 0 ? other_scheme_cause(trial) : NULL,
                 .below = "a count is negative")) {
            trial->is_of_other_design = true;
            return;
        }
    }
}

/* A simulator with a clock counts a request when it comes, and its outcome a little later. */
static void hold_sum(struct trial *trial, const char *what, double sum, double total,
                     const char *basis)
{
    HOLD(trial, what, "requests", sum, EXACTLY(total),
         .tolerance = is_zsim(trial->run) ? 0 : subject_in_flight(trial->subject, fmax(sum, total)),
         .basis = basis, .below = "some are lost, or counted under no outcome",
         .above = "some are counted twice");
}

static void hold_policy_manager(struct trial *trial)
{
    const struct observed_cache *cache = &trial->run->cache;
    const double *of = trial->counts->of;
    double lag = subject_in_flight(trial->subject, INFINITY);
    hold_sum(trial, "total hits and misses", cache->hits + cache->misses, cache->requests,
             "the requests");
    hold_sum(trial, "read and write misses", counts_misses(trial->counts), cache->misses,
             "the total misses");
    hold_sum(trial, "cold and hot misses", cache->cold_misses + cache->hot_misses, cache->misses,
             "the total misses");
    hold_sum(trial, "write-backs", of[COUNT_DIRTY_EVICTIONS], cache->dirty_misses,
             "the misses that found a dirty line");
    HOLD(trial, "reads sent off-package", "requests", cache->sent_reads[OFF_PACKAGE],
         BETWEEN(of[COUNT_READ_MISSES], counts_misses(trial->counts)), .tolerance = lag,
         .basis = "the read misses, and any write miss that fetches its line",
         .below = "some misses fetch nothing", .above = "lines are fetched that did not miss");
    HOLD(trial, "writes sent off-package", "requests", cache->sent_writes[OFF_PACKAGE],
         BETWEEN(cache->dirty_misses, cache->dirty_misses + of[COUNT_WRITE_MISSES]),
         .tolerance = lag, .basis = "the dirty victims, and any write miss that goes past",
         .below = "dirty lines are not written back", .above = "clean lines are written back");
}

void rule_requests(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!trial_applies(trial, run->has_cache))
        return;
    const struct counts *counts = trial->counts;
    double requests = counts_requests(counts);
    hold_sum(trial, "hits and misses", requests, run->cache.requests, "the requests");
    if (!trial->subject->lumps_requests) {
        hold_sum(trial, "read hits and misses",
                 run->cache.read_hits + counts->of[COUNT_READ_MISSES], counts->of[COUNT_READS],
                 "the reads");
        hold_sum(trial, "write hits and misses",
                 run->cache.write_hits + counts->of[COUNT_WRITE_MISSES], counts->of[COUNT_WRITES],
                 "the writes");
    }
    HOLD(trial, "misses", "requests", counts_misses(counts), BETWEEN(0, requests),
         .tolerance = trial_estimate_error(trial, requests), .basis = "the requests",
         .above = "misses are counted twice");
    HOLD(trial, "stated miss rate", "of the requests", run->miss_rate,
         EXACTLY(per(counts_misses(counts), requests)),
         .tolerance = TABLE_ROUNDING * fabs(run->miss_rate) +
                      per(trial_estimate_error(trial, counts_misses(counts)), requests),
         .basis = "misses over requests",
         .below = "it is a percentage, or leaves out the writes, or a count is wrong");
    hold_policy_manager(trial);
}

void rule_llc(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!trial_applies(trial, run->simulator != SIMULATOR_OWN))
        return;
    const struct observed_channel *memory = &run->memory[OFF_PACKAGE].total;
    /* Only zsim is known to have no other source of requests, such as a table walker. */
    enum level at_worst = is_zsim(run) || run->simulator == SIMULATOR_TABLE ? 0 : LEVEL_NOTE;
    const struct {
        const char *what, *basis;
        double arrived, sent;
    } flows[] = {
        {"reads from the chip", "the last-level cache's misses",
         run->has_cache ? trial->counts->of[COUNT_READS] : memory->reads, run->llc_misses},
        {"writes from the chip", "the last-level cache's write-backs",
         run->has_cache ? trial->counts->of[COUNT_WRITES] : memory->writes, run->llc_writebacks},
    };
    for (size_t i = 0; i < LENGTH(flows); i++)
        HOLD(trial, flows[i].what, "requests", flows[i].arrived, EXACTLY(flows[i].sent),
             .tolerance = subject_in_flight(trial->subject, fmax(flows[i].sent, flows[i].arrived)),
             .basis = flows[i].basis, .below = "requests are lost on the way to memory",
             .above = "requests are counted twice, or come from a prefetcher or a table walker",
             .at_worst = !run->has_cache && subject_may_end_in_burst(
                                                trial->subject, flows[i].sent - flows[i].arrived)
                             ? LEVEL_WARN
                             : at_worst);
}

/* The fraction of the cache at which it stopped growing, if that is a round one; else 0. A
 * program's addresses do not do that by chance, though they leave a few lines of a direct-mapped
 * cache untouched for long. */
static double round_share_held(const struct trial *trial, double held, double blocks)
{
    const double fewest_telling_blocks = 256, untouched_share = 0.0025;
    const struct cache_design *design = &trial->run->design;
    double evictions = counts_evictions(trial->counts);
    if (!(evictions > 0) || blocks < fewest_telling_blocks || trial->run->is_estimate)
        return 0;
    double ways = design->scheme == SCHEME_ALLOY ? 1 : (double)design->ways;
    double slack = design->scheme == SCHEME_ALLOY && evictions >= held ? untouched_share : 0;
    const double shares[] = {0.75, 0.5, 0.25, 0.125, 0.0625, 1 - 1 / ways};
    for (size_t i = 0; i < LENGTH(shares); i++) {
        double part = round(shares[i] * blocks);
        if (held <= part && held >= part * (1 - slack))
            return shares[i];
    }
    return 0;
}

/* A stride leaves a round share of the sets unused. */
static bool may_be_strided(const struct subject *subject)
{
    const char *type = subject_value(subject, "workload.type");
    return type && (strcmp(type, "stream") == 0 || strcmp(type, "mix") == 0);
}

void rule_capacity(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!trial_is_of(trial, OF_FILLING))
        return;
    double held = subject_held(trial->subject), blocks = subject_blocks(trial->subject);
    const char *unit = run->design.scheme == SCHEME_ALLOY ? "lines" : "pages";
    const char *what = "fills less evictions";
    if (!trial_needs(trial, "cache.size"))
        blocks = INFINITY;
    /* Balancing and repartitioning evict without a fill; the fork's balancing counts no eviction.
     */
    bool shrinks = run->design.balance || run->design.large_ways;
    bool overstates = run->design.balance && run->simulator == SIMULATOR_ZSIM_FORK;
    double error = known_or(trial_estimate_error(trial, isinf(blocks) ? held : blocks), 0);
    const char *larger = trial_text(
        trial, "the cache holds %s, more than configured, or evictions are not counted",
        quantity_approximate(held * (double)trial->subject->facts.block_bytes, QUANTITY_SIZE).text);
    double share = 0;
    if (run->starts_cold && !shrinks && isfinite(blocks) && held < blocks) {
        bool is_one_set = run->design.scheme == SCHEME_TDC && counts_evictions(trial->counts) > 0;
        share = is_one_set && !run->is_estimate  ? held / blocks
                : may_be_strided(trial->subject) ? 0
                                                 : round_share_held(trial, held, blocks);
    }
    if (share > 0)
        HOLD(trial, what, unit, held, EXACTLY(blocks), .basis = "the capacity, as it evicts",
             .below = trial_text(trial,
                                 "the cache stopped growing at %.4g%% of its size: it ran with "
                                 "a smaller size than configured, or leaves sets or ways unused",
                                 100 * share));
    else
        HOLD(trial, what, unit, held,
             BETWEEN(shrinks && !run->starts_cold ? -blocks : 0, overstates ? INFINITY : blocks),
             .tolerance = error, .basis = "the capacity",
             .below = "evictions are counted twice, or fills are not counted", .above = larger);
}

/* The fork counts each in-package transfer that carries a tag; and each of TDC's fills. */
static double tag_transfers(const struct observed_run *run, bool are_writes)
{
    if (are_writes && run->design.scheme == SCHEME_TDC)
        return run->cache.counts.of[COUNT_FILLS];
    struct traffic traffic = extreme_traffic(run, &run->design, MOST);
    double count = 0;
    for (size_t i = 0; i < traffic.transfer_count; i++) {
        const struct transfer *transfer = &traffic.transfers[i];
        if (transfer_is_write(transfer) == are_writes &&
            (transfer->cause == CAUSE_TAG || transfer->tag_bytes > 0))
            count += transfer->count;
    }
    return count;
}

void rule_tags(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!trial_is_of(trial, OF_REPLACING))
        return;
    const struct observed_cache *cache = &run->cache;
    double writes = trial->counts->of[COUNT_WRITES];
    bool is_banshee = run->design.scheme == SCHEME_BANSHEE;
    trial->is_settled = !is_banshee && run->simulator != SIMULATOR_ZSIM_FORK;
    if (is_banshee) {
        HOLD(trial, "tag probes", "probes", trial->counts->of[COUNT_TAG_PROBES], BETWEEN(0, writes),
             .tolerance = trial_estimate_error(trial, writes), .basis = "only a write probes",
             .above = "reads probe the tags, or probes are counted twice");
        hold_sum(trial, "tag-buffer hits and misses",
                 cache->tag_buffer_hits + cache->tag_buffer_misses, writes, "the writes");
    }
    if (run->tags_in_sram)
        return;
    double loads = tag_transfers(run, false), stores = tag_transfers(run, true);
    HOLD(trial, "tag loads", "transfers", cache->tag_loads,
         BETWEEN(run->design.balance && !is_banshee ? 0 : loads, loads),
         .basis = "by the traffic rules", .below = "some tags are not read, or not counted",
         .above = "tags are read that the design does not need");
    HOLD(trial, "tag stores", "transfers", cache->tag_stores, EXACTLY(stores),
         .basis = "by the traffic rules", .below = "some tags are not written, or not counted",
         .above = "tags are written that the design does not change");
}
