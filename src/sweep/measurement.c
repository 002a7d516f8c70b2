#include "src/sweep/measurement.h"

#include "models/cache/footprints.h"

#include <math.h>
#include <string.h>

enum { FEWEST_WINDOWS = 8 };

/* With fewer, one stall more or less changes their total by over a quarter. */
enum { ENOUGH_EPOCHS = 4 };

void measurement_start(struct measurement *measurement, const struct simulation *simulation)
{
    const struct timeline *timeline = &simulation->timeline;
    memset(measurement, 0, offsetof(struct measurement, windows));
    measurement->simulation = simulation;
    measurement->warmup = timeline->warmup;
    if (!timeline->warms_until_steady && timeline->warmup < UINT64_C(2) * ROUND_REQUESTS)
        measurement->phase = timeline->warmup ? PHASE_LEADING_IN : PHASE_MEASURING;
    measurement->spans_per_window = measurement->spans_in_last = 1;
}

/* Before its first epochs end, a design's miss rate is flat at 1; and after them its moves come in
 * lumps that would pass for change. */
static bool is_warm_at_checkpoint(struct measurement *measurement, uint64_t position)
{
    const struct simulation *simulation = measurement->simulation;
    struct counts judged = measurement->since_start;
    bool has_epochs = cache_facts(&simulation->design).has_epochs;
    if (has_epochs)
        judged.of[COUNT_FILLS] = judged.of[COUNT_DIRTY_EVICTIONS] = 0;
    steadiness_check(&measurement->steadiness, &simulation->design, &judged,
                     simulation->workload->traits.period_requests);
    if (has_epochs && round(judged.of[COUNT_EPOCHS]) < ENOUGH_EPOCHS) {
        measurement->steadiness.is_steady = false;
        return false;
    }
    return measurement->steadiness.is_steady ||
           position >= most_warmup_requests(&simulation->design);
}

/* The last end of a round that leaves a whole round before the warm-up ends. */
static uint64_t lead_in_start(uint64_t warmup)
{
    return (MAX(warmup / ROUND_REQUESTS, 1) - 1) * ROUND_REQUESTS;
}

/* At the end of a round. */
static bool is_ready_to_lead_in(struct measurement *measurement, uint64_t position)
{
    const struct simulation *simulation = measurement->simulation;
    if (!simulation->timeline.warms_until_steady)
        return position >= lead_in_start(measurement->warmup);
    measurement->warmup = position + ROUND_REQUESTS;
    if (is_checkpoint(position) && is_warm_at_checkpoint(measurement, position))
        return true;
    double instructions_per_request =
        measurement->since_start.of[COUNT_INSTRUCTIONS] / (double)position;
    return position >= lead_in_start(affordable_warmup_requests(instructions_per_request));
}

uint64_t measurement_next_decision(const struct measurement *measurement, uint64_t position,
                                   double instructions_per_request)
{
    if (measurement->phase == PHASE_LEADING_IN)
        return measurement->warmup;
    if (!measurement->simulation->timeline.warms_until_steady)
        return lead_in_start(measurement->warmup);
    uint64_t last = lead_in_start(affordable_warmup_requests(instructions_per_request));
    return MAX(MIN(checkpoint_after(position), last), position + ROUND_REQUESTS);
}

static void window_add(struct window *sum, const struct counts *counts,
                       const struct locality *locality)
{
    counts_add(&sum->counts, counts, 1);
    locality_add(&sum->locality, locality);
}

static void merge_neighbours(struct measurement *measurement)
{
    struct window *windows = measurement->windows;
    measurement->window_count /= 2;
    measurement->spans_per_window *= 2;
    for (size_t i = 0; i < measurement->window_count; i++) {
        windows[i] = windows[2 * i];
        window_add(&windows[i], &windows[2 * i + 1].counts, &windows[2 * i + 1].locality);
    }
}

/* A set sample's counts come in lumps, which in short windows would pass for bursts. */
static size_t window_limit(const struct simulation *simulation)
{
    return MAX(FEWEST_WINDOWS, (size_t)MOST_WINDOWS >> floor_log2(simulation->one_in));
}

/* Scaled up from a set sample, misses can outnumber a span's requests. Those wait for a later one.
 */
static void defer_excess(double *misses, double requests, double *excess)
{
    double due = *misses + *excess;
    *misses = fmin(due, requests);
    *excess = due - *misses;
}

static void record(struct measurement *measurement, const struct span *span,
                   const struct counts *counts)
{
    if (measurement->spans_in_last == measurement->spans_per_window) {
        if (measurement->window_count == window_limit(measurement->simulation))
            merge_neighbours(measurement);
        measurement->windows[measurement->window_count++] = (struct window){0};
        measurement->spans_in_last = 0;
    }
    struct counts possible = *counts;
    double *count = possible.of;
    defer_excess(&count[COUNT_READ_MISSES], count[COUNT_READS], &measurement->excess_read_misses);
    defer_excess(&count[COUNT_WRITE_MISSES], count[COUNT_WRITES],
                 &measurement->excess_write_misses);
    window_add(&measurement->windows[measurement->window_count - 1], &possible, &span->locality);
    measurement->spans_in_last++;
}

void measurement_add(struct measurement *measurement, const struct span *span,
                     const struct counts *counts)
{
    counts_add(&measurement->since_start, counts, 1);
    if (measurement->phase == PHASE_MEASURING) {
        record(measurement, span, counts);
        if (span->end - measurement->warmup == measurement->simulation->timeline.requests)
            measurement->phase = PHASE_DONE;
    } else if (measurement->phase == PHASE_LEADING_IN) {
        if (span->end == measurement->warmup)
            measurement->phase = PHASE_MEASURING;
    } else if (span->end % ROUND_REQUESTS == 0 && is_ready_to_lead_in(measurement, span->end)) {
        measurement->phase = PHASE_LEADING_IN;
    }
}

static bool was_steady(const struct measurement *measurement)
{
    const struct simulation *simulation = measurement->simulation;
    if (simulation->timeline.warms_until_steady)
        return measurement->steadiness.is_steady;
    /* A trace is what it is; and phases would pass for adapting. */
    const struct workload_traits *traits = &simulation->workload->traits;
    if (traits->is_finite || measurement->window_count < 2)
        return true;
    if (traits->period_requests)
        return measurement->warmup >= traits->period_requests;
    struct counts halves[2] = {0};
    for (size_t i = 0; i < measurement->window_count; i++)
        counts_add(&halves[2 * i / measurement->window_count], &measurement->windows[i].counts, 1);
    return !was_still_adapting(&halves[0], &halves[1], (double)simulation->one_in);
}

static double sets_off_share(const struct counts *counts)
{
    return counts->of[COUNT_SETS_OFF_REQUESTS] / counts_requests(counts);
}

static uint32_t warning_if(bool condition, enum warning warning)
{
    return (uint32_t)condition << warning;
}

static uint32_t warnings_of(const struct measurement *measurement, const struct cache_facts *facts,
                            const struct counts *measured, uint64_t pages_seen)
{
    const struct simulation *simulation = measurement->simulation;
    bool was_cut_short =
        measurement->phase != PHASE_DONE && simulation->timeline.requests != UNTIL_THE_END;
    uint32_t warnings = warning_if(was_cut_short, WARNING_TRACE_SHORT);
    if (facts->blocks == 0)
        return warnings;
    const double *count = measurement->since_start.of;
    double held = (double)measurement->blocks_placed + count[COUNT_FILLS] -
                  counts_evictions(&measurement->since_start) +
                  count[COUNT_LARGE_FILLS] * (LARGE_PAGE_BYTES / (double)facts->block_bytes - 1);
    const struct counts *last = &measurement->windows[measurement->window_count - 1].counts;
    double blocks_on = (double)facts->blocks * (1 - sets_off_share(last));
    uint64_t footprint_bytes = simulation->workload->traits.footprint_bytes;
    if (footprint_bytes == 0)
        footprint_bytes = pages_seen * simulation->one_in * facts->id_page_bytes;
    bool fits = footprint_bytes && footprint_bytes <= facts->blocks * facts->block_bytes;
    return warnings | warning_if(fits, WARNING_FOOTPRINT_FITS) |
           warning_if(!fits && held < FILLED_SHARE * blocks_on, WARNING_NEVER_FILLED) |
           warning_if(!facts->is_hindsight && !was_steady(measurement), WARNING_NOT_STEADY) |
           warning_if(facts->has_epochs && round(measured->of[COUNT_EPOCHS]) < ENOUGH_EPOCHS,
                      WARNING_FEW_EPOCHS) |
           warning_if(facts->never_replaces, WARNING_NO_REPLACEMENT) |
           warning_if(simulation->one_in > MAX(facts->most_one_in, 1), WARNING_SAMPLE_COARSE);
}

struct counts measurement_counts(const struct measurement *measurement)
{
    struct counts counts = {0};
    for (size_t i = 0; i < measurement->window_count; i++)
        counts_add(&counts, &measurement->windows[i].counts, 1);
    return counts;
}

void measurement_start_history(const struct simulation *simulation, struct history *history)
{
    history_start(history, simulation->workload->traits.is_finite);
}

void measurement_finish_history(const struct measurement *measurement, struct history *history)
{
    if (!cache_facts(&measurement->simulation->design).is_hindsight)
        return;
    struct counts measured = measurement_counts(measurement);
    history->marks[1] =
        (struct mark){history->marks[history->count - 1].requests, counts_misses(&measured)};
    history->marks[0] = (struct mark){measurement->warmup, 0};
    history->count = 2;
}

struct replicate_result measurement_describe(const struct measurement *measurement,
                                             uint64_t pages_seen)
{
    const struct cache_design *design = &measurement->simulation->design;
    struct cache_facts facts = cache_facts(design);
    struct counts measured = measurement_counts(measurement);
    const struct counts *evicting =
        counts_evictions(&measured) > 0 ? &measured : &measurement->since_start;
    return (struct replicate_result){
        .choices = {[CHOICE_THRESHOLD] = facts.threshold,
                    [CHOICE_COUNTER_BITS] = facts.counter_bits,
                    [CHOICE_CANDIDATES] = facts.candidates,
                    [CHOICE_FOOTPRINT_LINES] =
                        facts.has_footprints ? footprints_mean_lines(evicting) : NAN,
                    [CHOICE_SET_SAMPLING] = (double)measurement->simulation->one_in,
                    [CHOICE_WARMUP] = (double)measurement->warmup,
                    [CHOICE_SETS_OFF] = design->balance ? sets_off_share(&measured) : NAN,
                    [CHOICE_METADATA_SHARE] = facts.metadata_share,
                    [CHOICE_SRAM_BYTES] = facts.sram_bytes,
                    [CHOICE_PAGE_TABLE_BITS] = facts.page_table_bits,
                    [CHOICE_REPLICATES] = 1},
        .warnings = warnings_of(measurement, &facts, &measured, pages_seen),
    };
}

struct replicate_result measurement_evaluate(const struct measurement *measurement,
                                             const struct replicate_result *shared,
                                             const struct point *point)
{
    struct replicate_result result = *shared;
    struct cache_design design = point->cache;
    double *footprint_lines = &result.choices[CHOICE_FOOTPRINT_LINES];
    if (!isnan(*footprint_lines) && design.footprint_lines != AUTO)
        *footprint_lines = design.footprint_lines;
    design.footprint_lines = *footprint_lines; /* The same in every window. */
    result.metrics =
        system_evaluate(&point->system, &design, measurement->windows, measurement->window_count);
    return result;
}
