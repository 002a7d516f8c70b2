#include "models/analytic/break_even.h"

#include "models/cache/banshee/model.h"
#include "models/cache/cache.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <math.h>

/* A cache on a slow memory can win at middling hit rates alone, so roots are bracketed in steps. */
enum { HIT_RATE_STEPS = 256, MAX_ITERATIONS = 100 };

static const double hit_rate_tolerance = 1e-12;

/* The share of Banshee's requests that read their set's metadata. */
static double sample_rate(const struct cache_design *design, double hit_rate)
{
    if (design->scheme != SCHEME_BANSHEE)
        return 0;
    bool follows_miss_rate = banshee_resolve(design, &EVERY_SET).follows_miss_rate;
    return design->sampling_coeff * (follows_miss_rate ? 1 - hit_rate : 1);
}

/* To replace a page, a candidate must have been sampled as often as the lead that it needs. */
static double most_banshee_fills_per_miss(const struct cache_design *design, double hit_rate)
{
    if (design->policy == POLICY_DUEL)
        return 1;
    struct banshee_model model = banshee_resolve(design, &EVERY_SET);
    uint32_t samples = design->policy == POLICY_FBR ? MAX(banshee_replacing_lead(&model), 1) : 1;
    return sample_rate(design, hit_rate) / samples;
}

double break_even_fills_per_miss(const struct break_even_case *given, double hit_rate)
{
    const struct cache_design *design = &given->design;
    struct cache_facts facts = cache_facts(design);
    if (facts.blocks == 0)
        return NAN;
    if (facts.is_hindsight || facts.never_replaces)
        return 0;
    if (given->fills_per_miss != AUTO)
        return given->fills_per_miss;
    if (design->scheme == SCHEME_BANSHEE)
        return most_banshee_fills_per_miss(design, hit_rate);
    if (design->scheme == SCHEME_ALLOY)
        return design->fill_probability;
    return facts.has_epochs ? NAN : 1;
}

/* A footprint of `auto` is taken as the whole page, and a dirty page as dirty throughout. */
static struct counts replacement_counts(const struct break_even_case *given)
{
    struct cache_facts facts = cache_facts(&given->design);
    bool is_given = facts.has_footprints && given->design.footprint_lines != AUTO;
    double lines =
        is_given ? given->design.footprint_lines : (double)facts.block_bytes / LINE_BYTES;
    return (struct counts){{[COUNT_FILLS] = 1,
                            [COUNT_CLEAN_EVICTIONS] = 1 - given->dirty_share,
                            [COUNT_DIRTY_EVICTIONS] = given->dirty_share,
                            [COUNT_USED_LINES] = lines,
                            [COUNT_EVICTED_USED_LINES] = lines,
                            [COUNT_DIRTY_LINES] = given->dirty_share * lines}};
}

/* Of so many events that the traffic rules' whole transfers do not show. */
static double bytes_for_each(const struct cache_design *design, const struct counts *each,
                             enum memory_side side)
{
    const double events = 0x1p40;
    struct counts counts = {0};
    counts_add(&counts, each, events);
    struct traffic traffic = cache_traffic(design, &counts);
    return traffic_bytes(&traffic, side) / events;
}

double break_even_repaying_hits(const struct break_even_case *given)
{
    struct cache_facts facts = cache_facts(&given->design);
    if (facts.blocks == 0 || facts.is_hindsight)
        return NAN;
    struct counts replacement = replacement_counts(given);
    struct counts miss = {{[COUNT_READS] = 1, [COUNT_READ_MISSES] = 1}};
    return bytes_for_each(&given->design, &replacement, OFF_PACKAGE) /
           bytes_for_each(&given->design, &miss, OFF_PACKAGE);
}

static double fills_per_read(const struct break_even_case *given, double hit_rate)
{
    return (1 - hit_rate) * break_even_fills_per_miss(given, hit_rate);
}

/* For how long each read keeps that memory busy. */
static double busy_ns(const struct break_even_case *given, double hit_rate, enum memory_side side)
{
    double samples = sample_rate(&given->design, hit_rate), fills = fills_per_read(given, hit_rate);
    if (isnan(fills))
        return NAN;
    struct counts read = {{[COUNT_READS] = 1,
                           [COUNT_READ_MISSES] = 1 - hit_rate,
                           [COUNT_COUNTER_ACCESSES] = samples,
                           [COUNT_COUNTER_WRITES] = samples}};
    struct counts replacement = replacement_counts(given);
    counts_add(&read, &replacement, fills);
    return bytes_for_each(&given->design, &read, side) / given->peak_gbps[side];
}

static double read_ns(const struct break_even_case *given, double hit_rate)
{
    return fmax(busy_ns(given, hit_rate, IN_PACKAGE), busy_ns(given, hit_rate, OFF_PACKAGE));
}

double break_even_speedup(const struct break_even_case *given, double hit_rate)
{
    return LINE_BYTES / given->peak_gbps[OFF_PACKAGE] / read_ns(given, hit_rate);
}

static double root_between(gsl_function *function, double low, double high)
{
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    double root = NAN;
    bool ok = solver && gsl_root_fsolver_set(solver, function, low, high) == GSL_SUCCESS;
    for (int iteration = 0; ok && isnan(root) && iteration < MAX_ITERATIONS; iteration++) {
        ok = gsl_root_fsolver_iterate(solver) == GSL_SUCCESS;
        if (ok && gsl_root_fsolver_x_upper(solver) - gsl_root_fsolver_x_lower(solver) <=
                      hit_rate_tolerance)
            root = gsl_root_fsolver_root(solver);
    }
    gsl_root_fsolver_free(solver);
    return root;
}

/* The lowest hit rate at which the margin is not negative. */
static double first_hit_rate(double (*margin)(double, void *), struct break_even_case given)
{
    gsl_function function = {margin, &given};
    for (int step = 0; step <= HIT_RATE_STEPS; step++) {
        double hit_rate = (double)step / HIT_RATE_STEPS;
        if (margin(hit_rate, &given) >= 0)
            return step ? root_between(&function, hit_rate - 1.0 / HIT_RATE_STEPS, hit_rate) : 0;
    }
    return NAN;
}

static double gain(double hit_rate, void *given)
{
    return break_even_speedup(given, hit_rate) - 1;
}

double break_even_hit_rate(const struct break_even_case *given)
{
    return first_hit_rate(gain, *given);
}

static double in_package_excess_ns(double hit_rate, void *given)
{
    return busy_ns(given, hit_rate, IN_PACKAGE) - busy_ns(given, hit_rate, OFF_PACKAGE);
}

double break_even_balanced_hit_rate(const struct break_even_case *given)
{
    return first_hit_rate(in_package_excess_ns, *given);
}

double break_even_fills_per_flush(const struct break_even_case *given)
{
    return given->design.scheme == SCHEME_BANSHEE ? banshee_fills_per_flush(&given->design) : NAN;
}

double break_even_flush_seconds(const struct break_even_case *given, double hit_rate)
{
    double reads = break_even_fills_per_flush(given) / fills_per_read(given, hit_rate);
    return reads * read_ns(given, hit_rate) * 1e-9;
}
