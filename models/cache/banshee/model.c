#include "models/cache/banshee/model.h"

#include "models/cache/traffic.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* From the paper's metadata layout: a 20-bit tag, valid and dirty bits for a way, and a count. */
enum { CANDIDATE_TAG_BITS = 20, WAY_TAG_BITS = 22, WAYS_PER_TRANSFER = 4, LEAST_COUNTER_BITS = 5 };

/* From the authors' zsim fork. */
enum {
    ZSIM_ENTRIES_PER_SET = 9,
    ZSIM_WIDE_COUNTER_BITS = 8,
    ZSIM_STARTUP_REQUESTS_PER_PAGE = 512,
    TALLY_HALVINGS_PER_CAPACITY = 10,
};

static double threshold_of(const struct cache_design *design)
{
    double lines_per_page = (double)design->page_bytes / LINE_BYTES;
    return design->threshold >= 0 ? design->threshold : lines_per_page * design->sampling_coeff / 2;
}

static int64_t counter_bits_of(const struct cache_design *design)
{
    if (design->counter_bits != AUTO)
        return design->counter_bits;
    if (design->rules == RULES_ZSIM) {
        bool wide = design->sampling_coeff == 1 || design->page_bytes > BASE_PAGE_BYTES;
        return wide ? ZSIM_WIDE_COUNTER_BITS : LEAST_COUNTER_BITS;
    }
    int bits = LEAST_COUNTER_BITS;
    while (bits < MAX_COUNTER_BITS && (1 << bits) - 1 <= 2 * threshold_of(design))
        bits++;
    return bits;
}

static int64_t least_metadata_bits(const struct cache_design *design)
{
    return (int64_t)divide_up((uint64_t)design->ways, WAYS_PER_TRANSFER) * SMALLEST_TRANSFER_BYTES *
           8;
}

static int64_t candidates_of(const struct cache_design *design)
{
    if (design->policy == POLICY_LRU)
        return 0;
    if (design->candidates != AUTO)
        return design->candidates;
    if (design->rules == RULES_ZSIM)
        return ZSIM_ENTRIES_PER_SET - design->ways;
    int64_t count_bits = counter_bits_of(design);
    int64_t spare_bits = least_metadata_bits(design) - design->ways * (WAY_TAG_BITS + count_bits);
    return MAX(1, spare_bits / (CANDIDATE_TAG_BITS + count_bits));
}

uint64_t banshee_metadata_bytes(const struct cache_design *design)
{
    if (design->rules == RULES_ZSIM)
        return SMALLEST_TRANSFER_BYTES;
    int64_t count_bits = counter_bits_of(design);
    int64_t bits = design->ways * (WAY_TAG_BITS + count_bits) +
                   candidates_of(design) * (CANDIDATE_TAG_BITS + count_bits);
    bits = MAX(bits, least_metadata_bits(design));
    return round_up(divide_up((uint64_t)bits, 8), SMALLEST_TRANSFER_BYTES);
}

static int64_t sets_per_controller(const struct cache_design *design)
{
    return design->size_bytes / design->controllers / design->page_bytes / design->ways;
}

const char *banshee_why_impossible(const struct cache_design *design)
{
    if (sets_per_controller(design) < 1)
        return "a page is larger than a way";
    if (design->policy != POLICY_LRU && candidates_of(design) < 1)
        return "the zsim rules leave no candidate above 8 ways";
    return NULL;
}

/* Where the first full buffer flushes them all, the others are not yet as full. Replacements (two
 * entries each) reach the controllers as Poisson counts, whose greatest leads the mean by Blom's
 * estimate of the largest of n normal values (Statistical Estimates and Transformed Beta-Variables,
 * 1958). */
static double mean_share_when_first_is_full(double controllers, double flush_entries)
{
    double lead_sigmas = gsl_cdf_ugaussian_Pinv((controllers - 0.375) / (controllers + 0.25));
    return 1 / (1 + lead_sigmas / sqrt(flush_entries / 2));
}

static void shrink_to_sample(struct banshee_model *model, uint64_t page_bytes,
                             const struct set_sample *sample)
{
    double controllers = (double)model->controllers, whole_buffer_sets = (double)model->buffer_sets;
    model->sets = set_sample_way_bytes(sample, model->sets * page_bytes) / page_bytes;
    model->controllers = 1;
    model->startup_requests *= controllers;
    model->halving_requests *= controllers;

    model->one_in = (double)sample->one_in;
    model->buffer_sets = (uint64_t)fmax(1, round(whole_buffer_sets / model->one_in));
    model->buffer_one_in = whole_buffer_sets / (double)model->buffer_sets;
    model->flush_weight = 1 / model->buffer_one_in;
    if (model->rules == RULES_ZSIM)
        model->flush_weight *= controllers;
    else
        model->flush_entries *= mean_share_when_first_is_full(controllers, model->flush_entries);
    model->flush_entries *= controllers;
}

struct banshee_model banshee_resolve(const struct cache_design *design,
                                     const struct set_sample *sample)
{
    bool zsim = design->rules == RULES_ZSIM, counted = design->policy != POLICY_LRU;
    double controller_pages = (double)(sets_per_controller(design) * design->ways);
    double controller_lines = controller_pages * (double)design->page_bytes / LINE_BYTES;
    /* The nudge keeps a product such as 0.7 * 80 from landing just under its whole number. */
    double allowed_entries = floor(design->flush_at * (double)design->tag_buffer_entries + 1e-9);
    struct banshee_model model = {
        .rules = design->rules,
        .policy = design->policy,
        .page_shift = request_page_shift((uint64_t)design->page_bytes),
        .sets = (uint64_t)(sets_per_controller(design) * design->controllers),
        .buffer_sets =
            (uint64_t)(design->tag_buffer_entries / TAG_BUFFER_WAYS * design->controllers),
        .controllers = (uint64_t)design->controllers,
        .ways = (uint32_t)design->ways,
        .candidates = (uint32_t)candidates_of(design),
        .threshold = threshold_of(design),
        .largest_count = (1U << counter_bits_of(design)) - 1,
        .footprint_fills = design->footprint_fills,
        .is_partitioned = design->large_ways != 0,
        .large_ways =
            (uint32_t)(design->large_ways == AUTO ? design->ways / 2 : design->large_ways),
        /* Time enough for a side to fill a way that it was given. */
        .division_requests =
            design->large_ways == AUTO ? (uint64_t)design->size_bytes / LINE_BYTES : 0,
        .sampling_coeff = design->sampling_coeff,
        .follows_miss_rate =
            counted && design->adaptive_sampling && !(zsim && design->sampling_coeff == 1),
        .startup_requests = zsim && counted ? ZSIM_STARTUP_REQUESTS_PER_PAGE * controller_pages : 0,
        .halving_requests = fmax(1, floor(controller_lines / TALLY_HALVINGS_PER_CAPACITY)),
        .flush_entries = allowed_entries + 1,
        .one_in = 1,
        .buffer_one_in = 1,
        .flush_weight = 1,
    };
    if (sample->one_in > 1)
        shrink_to_sample(&model, (uint64_t)design->page_bytes, sample);
    return model;
}

struct cache_design banshee_large_side(const struct cache_design *design)
{
    struct cache_design large = *design;
    large.page_bytes = LARGE_PAGE_BYTES;
    large.sampling_coeff = design->large_sampling_coeff;
    large.threshold = AUTO;
    large.counter_bits = AUTO;
    return large;
}

uint32_t banshee_replacing_lead(const struct banshee_model *model)
{
    return (uint32_t)(model->rules == RULES_ZSIM ? ceil(model->threshold)
                                                 : floor(model->threshold) + 1);
}

double banshee_fills_per_flush(const struct cache_design *design)
{
    struct banshee_model model = banshee_resolve(design, &EVERY_SET);
    double fills = ceil(model.flush_entries / 2), controllers = (double)model.controllers;
    if (model.rules == RULES_ZSIM)
        return fills;
    return fills * controllers * mean_share_when_first_is_full(controllers, model.flush_entries);
}
