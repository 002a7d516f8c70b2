#include "models/analytic/rivals/visitors.h"

#include "models/analytic/rivals/numerics.h"

double turnover_requests(const struct demand *demand, double pages)
{
    const double most_share = 0.25; /* Of the cache, that may be visited in a pause. */
    size_t scale = 0;
    for (; demand->is_measured && scale + 1 < VISIT_SCALES; scale++) {
        double visited = 0;
        for (size_t i = 0; i < demand->class_count; i++) {
            const struct page_class *class = &demand->classes[i];
            visited += class->pages * fmin(1, class->page_rate / class->visits[scale + 1].requests *
                                                  visit_scale_requests(scale + 1));
        }
        if (visited > most_share * pages)
            break;
    }
    return visit_scale_requests(scale);
}

/* The longest scale at which a visit is over within that time. A page that is never quiet for long
 * would otherwise seem to have one visit. Each pause that a scale bridges adds to its visits. */
static size_t scale_of(const struct page_class *class, double longest_requests)
{
    size_t scale = 0;
    for (double pauses = 0;
         scale + 1 < VISIT_SCALES && visit_scale_requests(scale + 1) <= longest_requests; scale++) {
        double visits = 1 / class->visits[scale + 1].requests;
        pauses += (1 / class->visits[scale].requests - visits) * 2 * visit_scale_requests(scale);
        if (pauses > visits * longest_requests)
            break;
    }
    return scale;
}

/* The chance that a visit makes no fill. Its requests after the first follow the negative binomial
 * or binomial law with their mean and variance, and this is its generating function. */
static double chance_of_no_fill(const struct visit_pattern *visit, double fill_chance)
{
    double later = visit->requests - 1;
    if (later < 1e-9 || fill_chance == 1)
        return 1 - fill_chance;
    double excess = visit->requests_variation * visit->requests * visit->requests / later - 1;
    double exponent = fabs(excess) < 1e-9 ? fill_chance : log1p(fill_chance * excess) / excess;
    return (1 - fill_chance) * exp(-later * exponent);
}

void visitors_of(const struct demand *demand, double longest_requests, double fill_chance,
                 double open_share, struct visitors *visitors)
{
    visitors->count = demand->class_count;
    visitors->region_count = demand->region_count;
    for (size_t i = 0; i < demand->class_count; i++) {
        const struct page_class *class = &demand->classes[i];
        const struct visit_pattern *visit = &class->visits[scale_of(class, longest_requests)];
        double fills = 1 - chance_of_no_fill(visit, fill_chance);
        double misses = fills > 1e-9 ? fills / fill_chance : visit->requests;
        double period = visit->requests / class->page_rate;
        visitors->of[i] = (struct visitor){
            .class = class,
            .visit = visit,
            .pages = class->pages,
            .rate = class->page_rate / visit->requests,
            .is_loop = visit->gap_variation < 0.5,
            .period = demand->is_measured ? exp2(round(2 * log2(period)) / 2) : period,
            .fill_chance = open_share * fills,
            .later_misses = fmax(0, open_share * misses + (1 - open_share) * visit->requests - 1)};
    }
}

struct wanted_pages {
    const struct visitors *visitors;
    double pages;
};

static double excess_visited(double log_requests, void *context)
{
    const struct wanted_pages *wanted = context;
    double requests = exp(log_requests), pages = 0;
    for (size_t i = 0; i < wanted->visitors->count; i++)
        pages += wanted->visitors->of[i].pages * visited_within(&wanted->visitors->of[i], requests);
    return log(pages / wanted->pages) - 1e-9;
}

bool requests_to_visit(const struct visitors *visitors, double pages, double tolerance,
                       double *requests)
{
    struct wanted_pages wanted = {visitors, pages};
    double root;
    if (!find_crossing((gsl_function){excess_visited, &wanted}, 0, log(LONGEST_REQUESTS), tolerance,
                       &root))
        return false;
    *requests = exp(root);
    return true;
}
