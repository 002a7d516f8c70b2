/* `static` and HMA, which hold the pages that got the most requests in some stretch of time. */
#include "models/analytic/rivals/numerics.h"
#include "models/analytic/rivals/visitors.h"

#include <gsl/gsl_cdf.h>

/* A page's requests in the stretch: none, or else a gamma law with the right two moments. */
struct tally_law {
    double pages, visited, mean, shape;
};

struct ranking {
    size_t count;
    double frames;
    struct tally_law laws[DEMAND_MAX_CLASSES];
};

static struct tally_law tally_law_of(const struct visitor *visitor, double requests, bool is_known)
{
    const double narrowest = 1e-8; /* Breaks ties at random. */
    double visits = visitor->rate * requests, each = visitor->visit->requests;
    if (is_known)
        return (struct tally_law){visitor->pages, 1, visits * each, 1 / narrowest};
    double visited = visited_within(visitor, requests), part = visits - floor(visits);
    double variance = visitor->is_loop ? part * (1 - part) : visits;
    double squares = visits * visits + variance + visits * visitor->visit->requests_variation;
    double variation = squares * visited / (visits * visits) - 1;
    return (struct tally_law){visitor->pages, visited, visits * each / visited,
                              1 / fmax(variation, narrowest)};
}

/* The cube root of a gamma variable is nearly normal (Wilson and Hilferty, PNAS 17, 1931). */
static double gamma_tail(double shape, double mean, double least)
{
    double variance = 1 / (9 * shape);
    return gsl_cdf_ugaussian_Q((cbrt(least / mean) - 1 + variance) / sqrt(variance));
}

static double share_chosen(const struct tally_law *law, double cutoff)
{
    return law->visited * (cutoff > 0 ? gamma_tail(law->shape, law->mean, cutoff) : 1);
}

static double spare_frames(double log_cutoff, void *context)
{
    const struct ranking *ranking = context;
    double cutoff = exp(log_cutoff), chosen = 0;
    for (size_t i = 0; i < ranking->count; i++)
        chosen += ranking->laws[i].pages * share_chosen(&ranking->laws[i], cutoff);
    return ranking->frames - chosen;
}

/* The cutoff is 0 if all the pages that are visited fit. */
static bool rank(struct ranking *ranking, const struct visitors *visitors, double frames,
                 double requests, bool is_known, double *cutoff)
{
    double visited = 0, least = INFINITY, most = 0, log_cutoff = -INFINITY;
    ranking->count = visitors->count;
    ranking->frames = frames;
    for (size_t i = 0; i < visitors->count; i++) {
        struct tally_law law = ranking->laws[i] =
            tally_law_of(&visitors->of[i], requests, is_known);
        visited += law.pages * law.visited;
        least = fmin(least, law.mean);
        most = fmax(most, law.mean);
    }
    const double reach = 100; /* Beyond the means. */
    if (visited > frames * (1 + 1e-9) &&
        !find_crossing((gsl_function){spare_frames, ranking}, log(least / reach), log(most * reach),
                       1e-8, &log_cutoff))
        return false;
    *cutoff = exp(log_cutoff);
    return true;
}

static void add_misses(struct counts *counts, const struct visitor *visitor, double requests,
                       double miss_chance)
{
    double misses = visitor->pages * visitor->class->page_rate * requests * miss_chance;
    counts->of[COUNT_READ_MISSES] += misses * (1 - visitor->class->write_share);
    counts->of[COUNT_WRITE_MISSES] += misses * visitor->class->write_share;
}

/* A measured rate is itself hindsight. Weighing a gamma law by its value adds 1 to its shape. */
bool static_course(double frames, const struct demand *demand, double measured_requests,
                   struct course *course)
{
    struct visitors visitors;
    struct ranking ranking;
    double cutoff;
    visitors_of(demand, 0, 1, 1, &visitors);
    if (!rank(&ranking, &visitors, frames, measured_requests, demand->is_measured, &cutoff))
        return false;
    struct counts counts = {0};
    for (size_t i = 0; cutoff > 0 && i < visitors.count; i++) {
        const struct tally_law *law = &ranking.laws[i];
        add_misses(&counts, &visitors.of[i], measured_requests,
                   1 - gamma_tail(law->shape + 1, law->mean * (1 + 1 / law->shape), cutoff));
    }
    course_start(course);
    course_extend(course, measured_requests, &counts);
    return true;
}

struct epochs {
    struct visitors visitors;
    double requests;                   /* Of one. */
    double memory_requests;            /* A page that was not visited for longer has left. */
    double chosen[DEMAND_MAX_CLASSES]; /* Of the pages visited in that time, those that are held. */
};

/* The epoch that follows so many others. */
static struct counts run_epoch(const struct epochs *epochs, double earlier)
{
    struct counts counts = {{[COUNT_EPOCHS] = 1}};
    double memory = fmin(earlier * epochs->requests, epochs->memory_requests);
    for (size_t i = 0; i < epochs->visitors.count; i++) {
        const struct visitor *visitor = &epochs->visitors.of[i];
        double visited = visited_within(visitor, epochs->requests),
               known = visited_within(visitor, memory);
        if (visitor->is_loop &&
            known > 0) /* The pages ahead of it are those that it left longest ago. */
            known = fmax(0, known + visited - 1) / visited;
        double miss_chance = 1 - known * epochs->chosen[i];
        add_misses(&counts, visitor, epochs->requests, miss_chance);
        counts.of[COUNT_FILLS] += visitor->pages * visited * epochs->chosen[i] * miss_chance;
    }
    return counts;
}

static bool prepare_epochs(struct epochs *epochs, double frames, const struct demand *demand)
{
    struct ranking ranking;
    double cutoff;
    visitors_of(demand, epochs->requests / 2, 1, 1, &epochs->visitors);
    if (!rank(&ranking, &epochs->visitors, frames, epochs->requests, false, &cutoff))
        return false;
    for (size_t i = 0; i < ranking.count; i++)
        epochs->chosen[i] = share_chosen(&ranking.laws[i], cutoff) / ranking.laws[i].visited;
    epochs->memory_requests = epochs->requests;
    return cutoff > 0 ||
           requests_to_visit(&epochs->visitors, frames, 1e-6, &epochs->memory_requests);
}

/* The first epochs are followed singly, with their moves at their ends; later ones are averaged. */
bool hma_course(double frames, double epoch_requests, const struct demand *demand,
                double horizon_requests, struct course *course)
{
    enum { SINGLE_EPOCHS = 24, AVERAGED_KNOTS = COURSE_MAX_KNOTS - 2 * SINGLE_EPOCHS - 3 };
    struct epochs epochs;
    epochs.requests = epoch_requests;
    if (!prepare_epochs(&epochs, frames, demand))
        return false;
    double growth =
        fmax(1.1, pow(horizon_requests / epoch_requests / SINGLE_EPOCHS, 1.0 / AVERAGED_KNOTS));
    double done = 0, held = 0;
    course_start(course);
    while (done * epoch_requests <= horizon_requests && course->knot_count < COURSE_MAX_KNOTS) {
        double next = done < SINGLE_EPOCHS ? done + 1 : ceil(done * growth);
        struct counts each = run_epoch(&epochs, (done + next - 1) / 2), counts = {0};
        counts_add(&counts, &each, next - done);
        double placed = fmin(counts.of[COUNT_FILLS], frames - held);
        counts.of[COUNT_DIRTY_EVICTIONS] = counts.of[COUNT_FILLS] - placed;
        held += placed;
        if (done < SINGLE_EPOCHS) {
            struct counts misses = {{[COUNT_READ_MISSES] = counts.of[COUNT_READ_MISSES],
                                     [COUNT_WRITE_MISSES] = counts.of[COUNT_WRITE_MISSES]}};
            course_extend(course, next * epoch_requests * (1 - 1e-9), &misses);
            counts_add(&counts, &misses, -1);
        }
        course_extend(course, next * epoch_requests, &counts);
        done = next;
    }
    return true;
}
