#include "src/search/beliefs.h"

/* The analytic engine's mean errors in speedup, without and with its warning (validation.md). */
#define SCREEN_DOUBT 0.03
#define WARNED_DOUBT 0.1
/* Pages above this were off as much as those that warn. */
#define LARGEST_TRUSTED_PAGE (16 * KIB)
/* One replicate on a sparse sample. */
#define RACE_DOUBT 0.015
/* The screen counts for half of a raced twin. */
#define SCREEN_WEIGHT 0.5
/* A count near 0 can be off by any factor, which says little of its neighbours. */
#define LARGEST_RESIDUAL 1.0
#define LEAST_VALUE 1e-12

static double level_of(const struct criterion *criterion, double value)
{
    return isnan(value) ? NAN : criterion->sign * log(fmax(value, LEAST_VALUE));
}

static bool open_slot(struct beliefs *beliefs, size_t slot, struct error *err)
{
    const struct space *space = beliefs->space;
    struct belief *belief = &beliefs->slots[slot];
    bool is_default = slot % space->design_count == DEFAULT_DESIGN;
    if (!is_default && space->points[slot] == NO_POINT)
        return true;
    struct point point = space_point(space, slot);
    const struct point *usual = &space->conditions[slot / space->design_count].default_point;
    const char *impossible = cache_facts(&point.cache).impossible;
    belief->is_open = !impossible;
    for (size_t i = 0; i < beliefs->goal->count; i++) {
        const struct criterion *criterion = &beliefs->goal->criteria[i];
        if (i && is_default && impossible && isnan(criterion->bound))
            return FAIL_INPUT(err, NO_ORIGIN,
                              "a limit refers to the default design, which is impossible here "
                              "(%s); give a number, or set search.baseline",
                              impossible);
        double value = measure_value(&criterion->measure, space->study, &point, NULL);
        belief->of[i].level = level_of(criterion, value);
        if (i && !is_default)
            belief->is_open &= limit_is_met(
                criterion, value, measure_value(&criterion->measure, space->study, usual, NULL));
    }
    return true;
}

bool beliefs_start(struct arena *arena, const struct space *space, const struct goal *goal,
                   struct beliefs *beliefs, struct error *err)
{
    size_t count = space->condition_count * space->design_count;
    struct estimate *estimates = arena_array(arena, count * goal->count, sizeof *estimates);
    *beliefs = (struct beliefs){space, goal, arena_array(arena, count, sizeof(struct belief)),
                                arena_array(arena, space->condition_count, sizeof(struct bias)),
                                arena_array(arena, space->condition_count, sizeof(struct bias))};
    if (!estimates || !beliefs->slots || !beliefs->biases || !beliefs->race_biases)
        return FAIL_MEMORY(err);
    for (size_t slot = 0; slot < count; slot++) {
        beliefs->slots[slot].of = estimates + slot * goal->count;
        if (!open_slot(beliefs, slot, err))
            return false;
    }
    return true;
}

static void bias_add(struct bias *bias, const double residuals[MAX_CRITERIA])
{
    bias->count++;
    for (size_t i = 0; i < MAX_CRITERIA; i++) {
        bias->sum[i] += residuals[i];
        bias->squares[i] += residuals[i] * residuals[i];
    }
}

/* Tells like designs of a race: of its booking, or with `residuals` of its result. */
static void spread(struct beliefs *beliefs, size_t slot, const double *residuals)
{
    const struct space *space = beliefs->space;
    size_t design = slot % space->design_count;
    if (design == DEFAULT_DESIGN || !beliefs->slots[slot].is_modelled)
        return;
    for (size_t other = 1; other < space->design_count; other++) {
        struct belief *belief = &beliefs->slots[slot - design + other];
        double likeness = belief->is_open ? space_likeness(space, design, other) : 0;
        *(residuals ? &belief->weight : &belief->booked_weight) += likeness;
        for (size_t i = 0; residuals && i < beliefs->goal->count; i++)
            belief->of[i].residual += likeness * residuals[i];
    }
    if (residuals)
        bias_add(&beliefs->biases[slot / space->design_count], residuals);
}

bool beliefs_book(struct beliefs *beliefs, size_t slot, enum stage stage)
{
    struct belief *belief = &beliefs->slots[slot];
    if (!belief->is_open || belief->booked >= stage)
        return false;
    belief->booked = stage;
    if (stage == STAGE_RACE)
        spread(beliefs, slot, NULL);
    return true;
}

void beliefs_learn(struct beliefs *beliefs, size_t slot, enum stage stage,
                   const struct point *point, const struct point_result *result)
{
    struct belief *belief = &beliefs->slots[slot];
    bool was_raced = belief->known == STAGE_RACE;
    belief->known = stage;
    if (result->impossible) {
        belief->is_open = stage == STAGE_SCREEN; /* There it only lacks a model. */
        return;
    }
    struct point_summary summary = point_summarize(result);
    double residuals[MAX_CRITERIA] = {0};
    for (size_t i = 0; i < beliefs->goal->count; i++) {
        const struct criterion *criterion = &beliefs->goal->criteria[i];
        double level = level_of(criterion, measure_value(&criterion->measure, beliefs->space->study,
                                                         point, &summary.mean));
        if (!isnan(level - belief->of[i].level))
            residuals[i] =
                fmax(-LARGEST_RESIDUAL, fmin(level - belief->of[i].level, LARGEST_RESIDUAL));
        belief->of[i].level = level;
    }
    if (stage == STAGE_SCREEN) {
        belief->is_modelled = !isnan(belief->of->level);
        belief->doubt = result->not_validated || point->cache.page_bytes > LARGEST_TRUSTED_PAGE
                            ? WARNED_DOUBT
                            : SCREEN_DOUBT;
    } else if (stage == STAGE_RACE) {
        spread(beliefs, slot, residuals);
    } else if (was_raced) {
        bias_add(&beliefs->race_biases[slot / beliefs->space->design_count], residuals);
    }
}

/* The best guess at a criterion's level, plus so many doubts. */
static double guess(const struct beliefs *beliefs, size_t condition, size_t design,
                    size_t criterion, double doubts)
{
    const struct belief *belief = &beliefs->slots[space_slot(beliefs->space, condition, design)];
    const struct estimate *estimate = &belief->of[criterion];
    if (beliefs->goal->criteria[criterion].measure.source != FROM_METRIC ||
        belief->known >= STAGE_FINALS)
        return estimate->level;
    bool is_raced = belief->known == STAGE_RACE;
    const struct bias *bias = &(is_raced ? beliefs->race_biases : beliefs->biases)[condition];
    double count = fmax(bias->count, 1), mean = bias->sum[criterion] / count;
    /* The raced designs share one replicate, and so much of its luck. */
    if (is_raced)
        return estimate->level + mean + doubts * RACE_DOUBT;
    double seen_doubt = sqrt(fmax(0, bias->squares[criterion] / count - mean * mean));
    return estimate->level +
           (estimate->residual + SCREEN_WEIGHT * mean) / (belief->weight + SCREEN_WEIGHT) +
           doubts * fmax(belief->doubt, seen_doubt) *
               sqrt(SCREEN_WEIGHT / (belief->booked_weight + SCREEN_WEIGHT));
}

static bool fits(const struct beliefs *beliefs, struct contest contest, size_t design,
                 const struct wish *wish)
{
    bool is_unbooked = false;
    for (size_t i = contest.first; i < contest.first + contest.count; i++) {
        const struct belief *belief = &beliefs->slots[space_slot(beliefs->space, i, design)];
        if (!belief->is_open || belief->known < wish->known)
            return false;
        is_unbooked |= belief->booked < wish->unbooked;
    }
    return is_unbooked &&
           (!wish->beside || space_differ_in_one_key(beliefs->space, design, wish->beside));
}

static struct standing standing_of(const struct beliefs *beliefs, struct contest contest,
                                   size_t design, const struct wish *wish)
{
    struct standing standing = {design, 0, -INFINITY};
    for (size_t condition = contest.first; condition < contest.first + contest.count; condition++) {
        standing.score += guess(beliefs, condition, design, 0, wish->optimism);
        for (size_t i = 1; i < beliefs->goal->count; i++) {
            const struct criterion *limit = &beliefs->goal->criteria[i];
            if (limit->measure.source != FROM_METRIC)
                continue;
            double bound = isnan(limit->bound) ? guess(beliefs, condition, DEFAULT_DESIGN, i, 0)
                                               : level_of(limit, limit->bound);
            standing.excess =
                fmax(standing.excess, bound - guess(beliefs, condition, design, i, wish->margin));
        }
    }
    standing.score = isnan(standing.score) ? -INFINITY : standing.score / (double)contest.count;
    return standing;
}

static int compare_standings(struct standing a, struct standing b)
{
    RETURN_IF_ORDERED(fmax(a.excess, 0), fmax(b.excess, 0));
    RETURN_IF_ORDERED(b.score, a.score);
    RETURN_IF_ORDERED(a.excess, b.excess);
    return 0;
}

struct standing beliefs_best(const struct beliefs *beliefs, struct contest contest,
                             struct wish wish)
{
    struct standing best = {DEFAULT_DESIGN, -INFINITY, INFINITY};
    for (size_t design = 1; design < beliefs->space->design_count; design++) {
        if (!fits(beliefs, contest, design, &wish))
            continue;
        struct standing standing = standing_of(beliefs, contest, design, &wish);
        if (best.design == DEFAULT_DESIGN || compare_standings(standing, best) < 0)
            best = standing;
    }
    return best;
}
