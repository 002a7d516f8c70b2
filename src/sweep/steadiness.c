#include "src/sweep/steadiness.h"

#include "models/cache/traffic.h"
#include "src/sweep/timeline.h"

#include <math.h>

/* What may change from one doubling of the run to the next: half of what set sampling may cost the
 * miss rate, and a share of the bytes moved. */
#define STEADY_MISS_RATE 0.0025
#define STEADY_TRAFFIC_SHARE 0.02

/* The paper's run: 100 billion instructions at 20 requests a thousand, over the 2^24 lines of 1
 * GiB. A smaller cache can afford more for each line, within the same total. */
enum {
    PAPER_REQUESTS_PER_LINE = 128,
    SMALL_CACHE_REQUESTS_PER_LINE = 512,
    TINY_CACHE_REQUESTS = 1 << 25
};

uint64_t most_warmup_requests(const struct cache_design *design)
{
    struct cache_facts facts = cache_facts(design);
    uint64_t lines = facts.blocks * facts.block_bytes / LINE_BYTES;
    uint64_t paper_lines = GIB / LINE_BYTES;
    uint64_t requests = MIN(lines * SMALL_CACHE_REQUESTS_PER_LINE,
                            MAX(lines, paper_lines) * PAPER_REQUESTS_PER_LINE);
    requests = MAX(requests, TINY_CACHE_REQUESTS);
    return UINT64_C(2) << floor_log2(requests - 1); /* Up to a checkpoint. */
}

uint64_t affordable_warmup_requests(double instructions_per_request)
{
    return (uint64_t)fmin(MOST_WARMUP_INSTRUCTIONS / instructions_per_request, 0x1p62);
}

uint64_t longest_auto_warmup(const struct cache_design *design, double instructions_per_request)
{
    uint64_t affordable = affordable_warmup_requests(instructions_per_request);
    return MIN(most_warmup_requests(design), MAX(affordable, UINT64_C(2) * ROUND_REQUESTS));
}

uint64_t checkpoint_after(uint64_t position)
{
    return position < ROUND_REQUESTS ? ROUND_REQUESTS : UINT64_C(2) << floor_log2(position);
}

bool is_checkpoint(uint64_t position)
{
    return position >= ROUND_REQUESTS && is_power_of_two(position);
}

static double miss_rate_of(const struct counts *counts)
{
    return counts_misses(counts) / counts_requests(counts);
}

static double bytes_per_request(const struct cache_design *design, const struct counts *counts)
{
    struct counts counted = *counts;
    counted.of[COUNT_TAG_PROBES] = 0; /* See ATTENTION_WARMING. */
    struct traffic traffic = cache_traffic(design, &counted);
    double bytes = traffic_bytes(&traffic, IN_PACKAGE) + traffic_bytes(&traffic, OFF_PACKAGE);
    return bytes / counts_requests(counts);
}

static bool is_steady(const struct cache_design *design, const struct counts *before,
                      const struct counts *after, double requests)
{
    double miss_rate = miss_rate_of(after), bytes = bytes_per_request(design, after);
    bool has_nothing_to_learn = miss_rate <= STEADY_MISS_RATE;
    return fabs(miss_rate - miss_rate_of(before)) <= STEADY_MISS_RATE &&
           fabs(bytes - bytes_per_request(design, before)) <= STEADY_TRAFFIC_SHARE * bytes &&
           (has_nothing_to_learn || requests >= cache_settling_requests(design, miss_rate));
}

void steadiness_check(struct steadiness *steadiness, const struct cache_design *design,
                      const struct counts *since_start, uint64_t period_requests)
{
    struct counts before = steadiness->last, after = *since_start;
    counts_add(&before, &steadiness->earlier, -1);
    counts_add(&after, &steadiness->last, -1);
    double requests = counts_requests(since_start);
    bool saw_every_phase = counts_requests(&before) >= (double)MAX(period_requests, 1);
    steadiness->is_steady = saw_every_phase && is_steady(design, &before, &after, requests);
    steadiness->earlier = steadiness->last;
    steadiness->last = *since_start;
}

bool was_still_adapting(const struct counts *first_half, const struct counts *second_half,
                        double one_in)
{
    /* Three standard errors, were misses coin tosses that come a whole base page at a time. */
    double trials = counts_requests(second_half) / one_in / BASE_PAGE_LINES;
    double noise = 3 * sqrt(2 * 0.25 / trials);
    return miss_rate_of(first_half) - miss_rate_of(second_half) > STEADY_MISS_RATE + noise;
}

double likely_warmup_requests(const struct cache_design *design, uint64_t period_requests)
{
    const double typical_miss_rate = 0.35, settlings_until_steady = 8;
    double settling = cache_settling_requests(design, typical_miss_rate);
    return fmax(fmax(settlings_until_steady * settling, 4.0 * (double)period_requests),
                4.0 * ROUND_REQUESTS);
}
