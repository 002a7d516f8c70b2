#include "models/analytic/banshee/counters.h"

#include "models/analytic/banshee/problem.h"

/* Requests are one visit if the set samples nothing else between them. A visit is taken to last no
 * time, so it must also be far shorter than the wait for the next. */
static const struct visit_pattern *visits_for(const struct page_class *class,
                                              const struct banshee_model *model)
{
    const double requests_between_samples = (double)model->sets / model->sampling_coeff;
    const double most_quiet_share = 0.125;
    size_t scale = 0;
    for (; scale + 1 < VISIT_SCALES; scale++) {
        double quiet = visit_scale_requests(scale + 1);
        if (quiet > requests_between_samples ||
            quiet * class->page_rate > most_quiet_share * class->visits[scale + 1].requests)
            break;
    }
    return &class->visits[scale];
}

bool counters_problem_pose(struct counters_problem *problem, const struct cache_design *design,
                           const struct demand *demand, double horizon_requests)
{
    struct banshee_model model = problem->model = banshee_resolve(design, &EVERY_SET);
    problem->demand = demand;
    problem->lead = banshee_replacing_lead(&model);
    problem->replaces = !cache_facts(design).never_replaces;
    problem->horizon_requests = horizon_requests;
    for (size_t i = 0; i < demand->class_count; i++)
        problem->visits[i] = visits_for(&demand->classes[i], &model);
    return typical_sets_build(&problem->typical, demand, &model);
}

bool banshee_counters_course(const struct cache_design *design, const struct demand *demand,
                             double horizon_requests, struct course *course)
{
    struct counters_problem problem;
    if (!counters_problem_pose(&problem, design, demand, horizon_requests))
        return false;
    VECTOR_SELECT(vector_path_best(), counters_solve)(&problem, course);
    return true;
}

bool banshee_has_long_visits(const struct cache_design *design, const struct demand *demand)
{
    const double much = 0.1;
    struct banshee_model model = banshee_resolve(design, &EVERY_SET);
    double least_samples = fmax(banshee_replacing_lead(&model), model.largest_count / 2.0),
           share = 0;
    for (const struct page_class *class = demand->classes;
         class < demand->classes + demand->class_count; class ++) {
        const struct visit_pattern *visits = visits_for(class, &model);
        double clump =
            visits->requests * (visits->requests_variation + fmax(1, visits->gap_variation));
        if (model.sampling_coeff * clump >= least_samples)
            share += class->pages * class->page_rate;
    }
    return share >= much;
}
