#include "models/analytic/banshee/typical_sets.h"

#include <assert.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_qrng.h>
#include <math.h>
#include <stdlib.h>

enum {
    SOBOL_DIMENSIONS = 40, /* All that GSL has. */
    GROUP_BUDGET = 320,    /* Over all typical sets, if they are small; it sets the cost. */

};

/* A group, while it has a place among its region's pages but no class yet. */
struct draft {
    float place; /* From 0, the hottest, to 1. */
    float pages;
    uint16_t set, region;
};

struct builder {
    const struct demand *demand;
    double sets;
    double entries_share; /* Of a set's pages, those that its metadata can follow. */
    double
        shuffling; /* 1 if the hot pages lie at random, 0 if they are dealt to the sets in turn. */
    double coarseness; /* 1, or more if the groups would be too many. */
    size_t set_count;
    double nodes[MOST_TYPICAL_SETS][SOBOL_DIMENSIONS];
    size_t draft_count;
    struct draft drafts[MOST_TYPICAL_GROUPS];
};

/* The first 2^k of Sobol's points put one in each of 2^k equal parts of every axis. */
static bool draw_nodes(struct builder *builder)
{
    gsl_qrng *sobol = gsl_qrng_alloc(gsl_qrng_sobol, SOBOL_DIMENSIONS);
    if (!sobol)
        return false;
    for (size_t axis = 0; axis < SOBOL_DIMENSIONS; axis++)
        builder->nodes[0][axis] = 0; /* GSL leaves it out. */
    for (size_t set = 1; set < MOST_TYPICAL_SETS; set++)
        gsl_qrng_get(sobol, builder->nodes[set]);
    gsl_qrng_free(sobol);
    return true;
}

/* Each axis is turned by whole parts, or the first set would be extreme in all of them. */
static double node(const struct builder *builder, size_t set, size_t axis)
{
    const double golden_turn = 0.6180339887498949;
    double parts = (double)builder->set_count;
    double turned = builder->nodes[set][axis % SOBOL_DIMENSIONS] +
                    (floor(parts * golden_turn * (double)axis) + 0.5) / parts;
    return turned - floor(turned);
}

static double poisson_quantile(double mean, double share)
{
    const double nearly_normal = 30;
    if (mean > nearly_normal)
        return round(mean + sqrt(mean) * gsl_cdf_ugaussian_Pinv(share));
    double term = exp(-mean), below = term;
    unsigned count = 0;
    while (below < share)
        below += term *= mean / ++count;
    return count;
}

/* Pages near the edge of the ways need telling apart; the crowd behind them does not. */
static double group_pages(const struct builder *builder, double hotter_pages, double followed_pages)
{
    const double near_growth = 1.0 / 6, far_growth = 1;
    double growth = hotter_pages < followed_pages ? near_growth : far_growth;
    return floor(builder->coarseness * (1 + growth * hotter_pages));
}

/* Places are the order statistics of uniform values, each found from the last (Bentley and Saxe,
 * ACM TOMS 6(3), 1980). Returns the groups that it takes, whether or not there was room. */
static size_t draft_region(struct builder *builder, size_t set, size_t region, double pages)
{
    double hotter = 0, colder_share = 1, turn = 0;
    size_t groups = 0;
    for (; hotter < pages; groups++) {
        double left = pages - hotter;
        double size = fmin(left, group_pages(builder, hotter, builder->entries_share * pages));
        double level =
            node(builder, set, 1 + (1 + groups) * builder->demand->region_count + region);
        /* The group's first page lies at random; the rest follow at their mean distances. */
        colder_share *= pow(level, 1 / left);
        double span = colder_share * (size - 1) / left;
        turn = groups ? turn : 1 - level;
        double place = builder->shuffling * (1 - colder_share + span / 2) +
                       (1 - builder->shuffling) * (hotter + (size - 1) / 2 + turn) / pages;
        if (builder->draft_count < MOST_TYPICAL_GROUPS)
            builder->drafts[builder->draft_count++] =
                (struct draft){(float)place, (float)size, (uint16_t)set, (uint16_t)region};
        colder_share -= span;
        hotter += size;
    }
    return groups;
}

/* Contiguous regions are dealt to the sets in turn, one after the other. */
static size_t draft_set(struct builder *builder, size_t set)
{
    const struct demand *demand = builder->demand;
    double dealt = node(builder, set, 0);
    size_t groups = 0;
    for (size_t i = 0; i < demand->region_count; i++) {
        double mean = demand->regions[i].pages / builder->sets, before = floor(dealt);
        double scattered = mean * fmin(1, demand->regions[i].unevenness);
        dealt += mean - scattered;
        double pages =
            floor(dealt) - before + poisson_quantile(scattered, node(builder, set, 1 + i));
        /* Even the sparsest region must be somewhere. */
        if (mean * (double)builder->set_count < 1)
            pages = set == i % builder->set_count;
        groups += draft_region(builder, set, i, pages);
    }
    return groups;
}

/* Returns the most groups of any set. */
static size_t draft_sets(struct builder *builder, size_t set_count)
{
    size_t most = 1;
    builder->set_count = set_count;
    builder->draft_count = 0;
    for (size_t set = 0; set < set_count; set++) {
        size_t groups = draft_set(builder, set);
        most = MAX(most, groups);
    }
    return most;
}

static int compare_drafts(const void *left, const void *right)
{
    const struct draft *a = left, *b = right;
    RETURN_IF_ORDERED(a->region, b->region);
    RETURN_IF_ORDERED(a->place, b->place);
    RETURN_IF_ORDERED(a->set, b->set);
    return 0;
}

/* A walk through a region's classes, from the hottest page down. */
struct class_walk {
    const struct page_class *class, *last;
    double pages_left; /* In this class. */
};

/* Returns the share of the requests that goes to the next pages. */
static double walk_pages(struct class_walk *walk, double pages)
{
    double share = 0;
    while (pages > walk->pages_left && walk->class < walk->last) {
        share += walk->pages_left * walk->class->page_rate;
        pages -= walk->pages_left;
        walk->pages_left = (++walk->class)->pages;
    }
    walk->pages_left -= pages;
    return share + pages * walk->class->page_rate;
}

static struct class_walk walk_of_region(const struct demand *demand, size_t region)
{
    const struct page_class *first = demand->classes, *last = first + demand->class_count - 1;
    while (first < last && first->region < region)
        first++;
    while (last > first && last->region > region)
        last--;
    return (struct class_walk){first, last, first->pages};
}

/* In order of place, the drafts share out the region's real pages. So over all the typical sets the
 * law of popularity is exact, and only who meets whom is approximate. */
static void place_region(const struct builder *builder, const struct draft *drafts, size_t count,
                         struct typical_sets *typical, size_t *filled)
{
    const struct demand *demand = builder->demand;
    struct class_walk walk = walk_of_region(demand, drafts->region);
    double drafted_pages = 0;
    for (size_t i = 0; i < count; i++)
        drafted_pages += drafts[i].pages;
    for (const struct draft *draft = drafts; draft < drafts + count; draft++) {
        double real_pages = draft->pages * demand->regions[draft->region].pages / drafted_pages;
        double weight = walk_pages(&walk, real_pages / 2);
        const struct page_class *middle = walk.class;
        weight += walk_pages(&walk, real_pages / 2);
        /* The mean of the very hottest pages is not typical of them. */
        double rate = draft == drafts ? middle->page_rate : weight / real_pages;
        typical->groups[draft->set * typical->group_count + filled[draft->set]++] =
            (struct set_group){draft->pages, (float)rate, (float)real_pages, (float)weight,
                               (uint16_t)(middle - demand->classes)};
    }
}

static void place_drafts(struct builder *builder, struct typical_sets *typical)
{
    struct draft *drafts = builder->drafts, *end = drafts + builder->draft_count;
    size_t filled[MOST_TYPICAL_SETS] = {0};
    for (size_t i = 0; i < typical->set_count * typical->group_count; i++)
        typical->groups[i] =
            (struct set_group){.page_rate = (float)builder->demand->classes->page_rate};
    qsort(drafts, builder->draft_count, sizeof *drafts, compare_drafts);
    for (struct draft *first = drafts, *next = first; first < end; first = next) {
        while (next < end && next->region == first->region)
            next++;
        place_region(builder, first, (size_t)(next - first), typical, filled);
    }
}

bool typical_sets_build(struct typical_sets *typical, const struct demand *demand,
                        const struct banshee_model *model)
{
    double sets = (double)model->sets, entries = model->ways + model->candidates;

    struct builder builder;
    builder.demand = demand;
    builder.sets = sets;
    builder.entries_share = 2 * entries * sets / demand_pages(demand);
    builder.coarseness = 1;
    /* The pages last used stand for the hot ones, while they are too few to have to share a set. */
    builder.shuffling =
        demand->is_measured
            ? sqrt(fmin(1, reuse_unevenness_at(&demand->reuse, fmax(1, sets / 2), sets)))
            : 1;
    if (!draw_nodes(&builder))
        return false;
    size_t groups;
    while ((groups = draft_sets(&builder, FEWEST_TYPICAL_SETS)) > MOST_SET_GROUPS)
        builder.coarseness *= 2;
    size_t set_count = FEWEST_TYPICAL_SETS;
    while (set_count < MOST_TYPICAL_SETS && 2 * set_count * groups <= GROUP_BUDGET)
        set_count *= 2;
    typical->group_count =
        set_count > FEWEST_TYPICAL_SETS ? draft_sets(&builder, set_count) : groups;
    typical->set_count = set_count;
    assert(set_count * typical->group_count <= MOST_TYPICAL_GROUPS);
    place_drafts(&builder, typical);
    return true;
}
