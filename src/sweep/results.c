#include "src/sweep/results.h"

#include "models/base/common.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const struct metric_spec choice_specs[CHOICES] = {
    [CHOICE_THRESHOLD] = {"threshold_used", "Threshold used", "", GOAL_NONE,
                          "cache.threshold, with auto resolved"},
    [CHOICE_COUNTER_BITS] = {"counter_bits_used", "Counter bits used", "", GOAL_NONE,
                             "cache.counter_bits, with auto resolved"},
    [CHOICE_CANDIDATES] = {"candidates_used", "Candidates used", "", GOAL_NONE,
                           "cache.candidates, with auto resolved"},
    [CHOICE_FOOTPRINT_LINES] = {"footprint_lines_used", "Footprint used", "lines", GOAL_NONE,
                                "cache.footprint_lines, with auto resolved"},
    [CHOICE_SET_SAMPLING] = {"set_sampling_used", "Set sampling used", "", GOAL_NONE,
                             "one set in this many was simulated"},
    [CHOICE_WARMUP] = {"warmup_used", "Warm-up", "requests", GOAL_NONE,
                       "requests before the measured ones"},
    [CHOICE_SETS_OFF] = {"sets_off_share", "Share of sets off", "", GOAL_NONE,
                         "mean share of the sets that balancing kept switched off"},
    [CHOICE_METADATA_SHARE] = {"metadata_share", "Metadata share", "", GOAL_LOW,
                               "in-package bytes of tags and counters for each byte of data"},
    [CHOICE_SRAM_BYTES] = {"sram_bytes", "SRAM", "B", GOAL_LOW,
                           "SRAM that the design adds to each memory controller"},
    [CHOICE_PAGE_TABLE_BITS] = {"page_table_bits", "Page-table bits", "", GOAL_LOW,
                                "bits that the design adds to a page-table entry"},
    [CHOICE_REPLICATES] = {"replicates_used", "Replicates used", "", GOAL_NONE,
                           "replicates behind the row, with those that run.precision added"},
};

const struct warning_spec warning_specs[WARNINGS] = {
    [WARNING_NEVER_FILLED] =
        {"cache never filled",
         "over a tenth of the cache was still empty at the end; run longer, or lower cache.size"},
    [WARNING_FOOTPRINT_FITS] = {"footprint fits", "the workload is no larger than the cache, so "
                                                  "replacement hardly matters; lower cache.size"},
    [WARNING_NOT_STEADY] = {"not yet steady", "the design was still adapting when it was measured; "
                                              "a longer run.warmup gives its final behaviour"},
    [WARNING_NO_REPLACEMENT] =
        {"no page can be replaced",
         "no count can pass the threshold, or nothing is sampled; raise cache.counter_bits, "
         "cache.sampling_coeff or Alloy's cache.fill_probability, or lower cache.threshold"},
    [WARNING_TRACE_SHORT] = {"trace shorter than asked",
                             "the trace ended before run.requests; it is never repeated"},
    [WARNING_SAMPLE_NOISY] = {"set sample noisy",
                              "the sampled sets leave the miss rate uncertain by over half a "
                              "point; lower run.set_sampling or raise run.replicates"},
    [WARNING_SAMPLE_COARSE] = {"set sample too sparse",
                               "the tag buffer cannot be scaled down that far, so tag_probes is "
                               "too low; lower run.set_sampling"},
    [WARNING_FEW_EPOCHS] = {"few epochs",
                            "under 4 epochs ended in the measured requests, so the moves and "
                            "stalls are not typical; shorten cache.epoch, or raise run.requests"},
    [WARNING_NOT_VALIDATED] = {"outside the validated range",
                               "the analytic engine may be further off here than its docs say; "
                               "check a few points with run.engine=[analytic,simulate]"},
    [WARNING_TOO_WIDE] = {"precision not reached",
                          "the interval was still wider than asked at run.max_replicates; raise "
                          "that, or run.requests, or lower run.set_sampling"},
};

/* Summed as differences from the first, so that equal replicates give exactly their value. */
static double mean_of(const double *first, size_t count)
{
    double sum = 0;
    for (size_t i = 1; i < count; i++)
        sum +=
            *(const double *)((const char *)first + i * sizeof(struct replicate_result)) - *first;
    return *first + sum / (double)count;
}

static double standard_error(const struct point_result *point, enum metric metric, double mean)
{
    double squares = 0, count = (double)point->replicate_count;
    for (size_t i = 0; i < point->replicate_count; i++) {
        double deviation = point->replicates[i].metrics.of[metric] - mean;
        squares += deviation * deviation;
    }
    return sqrt(squares / (count - 1) / count);
}

static enum bottleneck commonest_bottleneck(const struct point_result *point)
{
    size_t votes[BOTTLENECKS] = {0};
    enum bottleneck commonest = point->replicates->metrics.bottleneck;
    for (size_t i = 0; i < point->replicate_count; i++) {
        enum bottleneck bottleneck = point->replicates[i].metrics.bottleneck;
        if (++votes[bottleneck] > votes[commonest])
            commonest = bottleneck;
    }
    return commonest;
}

uint32_t point_warnings(const struct point_result *point)
{
    const struct replicate_result *first = point->replicates;
    size_t count = point->replicate_count;
    uint32_t warnings = (uint32_t)point->is_too_wide << WARNING_TOO_WIDE;
    for (size_t i = 0; i < count; i++)
        warnings |= point->replicates[i].warnings;
    if (first->choices[CHOICE_SET_SAMPLING] > 1 && count > 1 &&
        standard_error(point, METRIC_MISS_RATE,
                       mean_of(&first->metrics.of[METRIC_MISS_RATE], count)) >
            SAMPLING_TOLERANCE / 2)
        warnings |= 1U << WARNING_SAMPLE_NOISY;
    return warnings;
}

struct point_summary point_summarize(const struct point_result *point)
{
    const struct replicate_result *first = point->replicates;
    size_t count = point->replicate_count;
    struct point_summary summary = {.mean.metrics.bottleneck = commonest_bottleneck(point)};
    double t_quantile = count > 1 ? gsl_cdf_tdist_Pinv(0.975, (double)count - 1) : NAN;
    for (enum metric metric = 0; metric < METRICS; metric++) {
        double mean = summary.mean.metrics.of[metric] = mean_of(&first->metrics.of[metric], count);
        summary.ci95[metric] = count > 1 ? t_quantile * standard_error(point, metric, mean) : NAN;
    }
    for (enum choice choice = 0; choice < CHOICES; choice++)
        summary.mean.choices[choice] = mean_of(&first->choices[choice], count);
    summary.mean.choices[CHOICE_REPLICATES] = (double)count;
    summary.mean.warnings = point_warnings(point);
    return summary;
}

bool point_result_reserve(struct point_result *point, size_t replicates, bool has_histories)
{
    struct replicate_result *grown = realloc(point->replicates, replicates * sizeof *grown);
    if (!grown)
        return false;
    point->replicates = grown;
    while (point->replicate_count < replicates)
        grown[point->replicate_count++] = (struct replicate_result){0};
    if (!has_histories)
        return true;
    struct history *histories = realloc(point->histories, replicates * sizeof *histories);
    if (histories)
        point->histories = histories;
    return histories;
}

struct results *results_create(size_t point_count, bool has_timelines)
{
    struct results *results = calloc(1, sizeof *results);
    if (!results)
        return NULL;
    results->point_count = point_count;
    results->has_timelines = has_timelines;
    results->points = calloc(point_count + 1, sizeof *results->points);
    if (results->points)
        return results;
    free(results);
    return NULL;
}

size_t replicate_bytes(bool has_timelines)
{
    return sizeof(struct replicate_result) + (has_timelines ? sizeof(struct history) : 0);
}

bool results_fit(double bytes, double budget_bytes, struct error *err)
{
    return bytes < budget_bytes ||
           FAIL_MACHINE(err,
                        "the results alone need at least %.0f MiB, and the budget is %.0f MiB; "
                        "raise --memory or divide the study",
                        ceil(bytes / MIB), budget_bytes / MIB);
}

const char *results_reason(struct results *results, const char *text, size_t length)
{
    for (size_t i = 0; i < results->reason_count; i++)
        if (strlen(results->reasons[i]) == length && memcmp(results->reasons[i], text, length) == 0)
            return results->reasons[i];
    const char *copy = arena_text(&results->arena, text, length);
    const char **reasons =
        arena_grow(&results->arena, results->reasons, results->reason_count, sizeof *reasons);
    if (!copy || !reasons)
        return NULL;
    results->reasons = reasons;
    return reasons[results->reason_count++] = copy;
}

struct reuse results_reuse(const struct results *results)
{
    struct reuse reuse = {0};
    for (size_t i = 0; i < results->point_count; i++) {
        const struct point_result *point = &results->points[i];
        size_t recalled = 0;
        for (size_t replicate = 0; replicate < point->replicate_count; replicate++)
            recalled += point->replicates[replicate].state == REPLICATE_RECALLED;
        *(recalled == point->replicate_count ? &reuse.points : &reuse.other_points) += recalled > 0;
    }
    return reuse;
}

void results_destroy(struct results *results)
{
    if (!results)
        return;
    for (size_t i = 0; results->points && i < results->point_count; i++) {
        free(results->points[i].replicates);
        free(results->points[i].histories);
    }
    free(results->points);
    arena_free(&results->arena);
    free(results);
}
