/* Under LRU, a page is cached if fewer than `ways` others of its set have a better claim. A claim
 * is the time since the page was last visited, so with a fill on every miss this is exact for pages
 * that are visited at random. With fewer fills, claims are drawn from a law that meets the known
 * cases: see docs/analytic-rivals.md. */
#include "models/analytic/rivals/residence.h"

#include "models/analytic/rivals/numerics.h"

enum { CLAIM_STEPS = 24, TIE_STEPS = 8, MOST_LOOP_STEPS = 8 };

#define SAME_TIME 1e-9 /* Relative. */

/* The chance of a claim of at most that age. Loops of one period tie, and `tie` of those count. */
static double claim_within(const struct visitor *visitor, uint64_t ways, double age, double tie)
{
    double visits = visitor->is_loop ? age / visitor->period : visitor->rate * age,
           fills = visitor->fill_chance, k = (double)ways;
    if (visitor->is_loop && ways == 1) {
        double laps = floor(visits + SAME_TIME);
        return 1 - gsl_pow_uint(1 - fills, (unsigned)MIN(laps, INT32_MAX)) *
                       (1 - fills * fmax(0, visits - laps));
    }
    if (visitor->is_loop)
        return visits < 1 - SAME_TIME   ? fills * visits
               : visits > 1 + SAME_TIME ? 1
                                        : fills + tie * (1 - fills);
    if (fills == 1 || ways == 1)
        return visited_within(visitor, fills * age);
    double growth = gsl_pow_uint(1 + visits / k, (unsigned)ways);
    double odds = fills * (growth - 1);
    return chance_of_any(odds < 1e-4 ? odds : k * (exp(log(1 + odds) / k) - 1));
}

struct contest {
    const struct visitors *visitors;
    const struct crowd *crowd;
    double wanted_pages;
};

/* Sets each visitor's chance of such a claim, and each region's that it is beaten. */
static void weigh_claims(const struct contest *contest, double age, double tie, double *claims,
                         double *beaten)
{
    double pages[DEMAND_MAX_REGIONS] = {0};
    for (size_t i = 0; i < contest->visitors->count; i++) {
        const struct visitor *visitor = &contest->visitors->of[i];
        claims[i] = claim_within(visitor, contest->crowd->ways, age, tie);
        pages[visitor->class->region] += visitor->pages * claims[i];
    }
    crowd_overflow(contest->crowd, pages, beaten);
}

static double excess_claims(double log_age, void *context)
{
    const struct contest *contest = context;
    double age = exp(log_age), pages = GSL_DBL_MIN;
    for (size_t i = 0; i < contest->visitors->count; i++)
        pages += contest->visitors->of[i].pages *
                 claim_within(&contest->visitors->of[i], contest->crowd->ways, age, 1);
    return log(pages) - log(contest->wanted_pages);
}

static bool log_age_of(struct contest contest, double pages, double *log_age)
{
    contest.wanted_pages = pages;
    return find_crossing((gsl_function){excess_claims, &contest}, -5, log(LONGEST_REQUESTS), 0.05,
                         log_age);
}

/* In one way, the last lap with a fill counts. Otherwise the page must outlast a lap. */
static double loop_hits(const struct contest *contest, const struct visitor *loop)
{
    double claims[DEMAND_MAX_CLASSES], beaten[DEMAND_MAX_REGIONS], hits = 0;
    double period = loop->period, misses = 1 - loop->fill_chance;
    if (contest->crowd->ways > 1) {
        int ties = misses > SAME_TIME ? TIE_STEPS : 1;
        for (int tie = 0; tie < ties; tie++) {
            weigh_claims(contest, period, (tie + 0.5) / ties, claims, beaten);
            hits += (1 - beaten[loop->class->region]) / ties;
        }
        return hits;
    }
    /* Laps are taken singly at first, and then in blocks that share a tenth of the chance. */
    double laps = 0, left = 1, block = fmax(1, floor(0.1 / loop->fill_chance));
    while (left > 1e-3) {
        weigh_claims(contest, period * (laps + (block + 1) / 2), 1, claims, beaten);
        laps += block;
        double later = pow(misses, laps);
        hits += (left - later) * (1 - beaten[loop->class->region]);
        left = later;
        block = fmax(block, floor(laps / 3));
    }
    return hits + left * (1 - beaten[loop->class->region]);
}

/* Integrates over the claim's age, where the chance that it is beaten changes. */
static bool random_hits(const struct contest *contest, double *hits)
{
    const struct visitors *visitors = contest->visitors;
    double all_pages = 0, sets = (double)contest->crowd->sets, first, last;
    for (size_t i = 0; i < visitors->count; i++)
        all_pages += visitors->of[i].pages;
    uint64_t ways = contest->crowd->ways;
    if (!log_age_of(*contest, fmin(sets * fewest_to_overflow(ways), 0.5 * all_pages), &first) ||
        !log_age_of(*contest, fmin(sets * most_to_overflow(ways), 0.999 * all_pages), &last))
        return false;
    double claims[2][DEMAND_MAX_CLASSES] = {0}, beaten[2][DEMAND_MAX_REGIONS] = {0};
    for (int step = 0; step <= CLAIM_STEPS + 1; step++) {
        int now = step % 2;
        double age = step > CLAIM_STEPS ? LONGEST_REQUESTS
                                        : exp(first + (last - first) * step / CLAIM_STEPS);
        weigh_claims(contest, age, 1, claims[now], beaten[now]);
        for (size_t i = 0; i < visitors->count; i++) {
            size_t region = visitors->of[i].class->region;
            hits[i] = (step ? hits[i] : 1) - (claims[now][i] - claims[!now][i]) *
                                                 (beaten[0][region] + beaten[1][region]) / 2;
            if (step > CLAIM_STEPS)
                hits[i] = fmax(0, hits[i] - (1 - claims[now][i]) * beaten[now][region]);
        }
    }
    return true;
}

static bool loops_fare_alike(const struct visitor *other, const struct visitor *loop, uint64_t ways)
{
    bool fills_alike =
        ways > 1 ? (other->fill_chance == 1) == (loop->fill_chance == 1)
                 : fabs(other->fill_chance - loop->fill_chance) <= 0.25 * loop->fill_chance;
    return other->is_loop && other->period == loop->period && fills_alike &&
           other->class->region == loop->class->region;
}

bool lru_residence(const struct visitors *visitors, const struct crowd *crowd, double *hits)
{
    struct contest contest = {visitors, crowd, 0};
    if (!random_hits(&contest, hits))
        return false;
    for (size_t i = 0; i < visitors->count; i++) {
        if (!visitors->of[i].is_loop)
            continue;
        size_t like = 0;
        while (!loops_fare_alike(&visitors->of[like], &visitors->of[i], crowd->ways))
            like++;
        hits[i] = like < i ? hits[like] : loop_hits(&contest, &visitors->of[i]);
    }
    return true;
}

/* A stay of fixed length starts with a miss, and the visits in it hit (Martina, Garetto and
 * Leonardi, INFOCOM 2014). */
static double visits_per_stay(const struct visitor *visitor, double stay_requests)
{
    double visits = visitor->rate * stay_requests;
    return visitor->is_loop ? fmax(1, ceil(visits - SAME_TIME)) : 1 + visits;
}

static double excess_stays(double log_stay, void *context)
{
    const struct contest *contest = context;
    double stay = exp(log_stay), pages = 0;
    for (size_t i = 0; i < contest->visitors->count; i++) {
        const struct visitor *visitor = &contest->visitors->of[i];
        pages += visitor->pages * visitor->rate * stay / visits_per_stay(visitor, stay);
    }
    return log(pages / contest->wanted_pages) - SAME_TIME;
}

/* A loop's share of the room peaks at each whole number of laps, so there may be many roots. A
 * cache that fills from cold meets the shortest. */
bool fifo_residence(const struct visitors *visitors, double frames, double *hits)
{
    struct contest contest = {visitors, NULL, frames};
    double longest = log(LONGEST_REQUESTS), log_stay;
    for (size_t i = 0; i < visitors->count; i++)
        for (int laps = 1; visitors->of[i].is_loop && laps <= MOST_LOOP_STEPS; laps++) {
            double peak = log(laps / visitors->of[i].rate);
            if (peak < longest && excess_stays(peak, &contest) > 0)
                longest = peak;
        }
    if (!find_crossing((gsl_function){excess_stays, &contest}, 0, longest, 1e-6, &log_stay))
        return false;
    for (size_t i = 0; i < visitors->count; i++)
        hits[i] = 1 - 1 / visits_per_stay(&visitors->of[i], exp(log_stay));
    return true;
}
