#include "src/sweep/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In a pack this small, the work done for every request is most of the time, and splitting would
 * only repeat it. */
enum { LEAST_SPLIT_DESIGNS = 4 };

static int compare_jobs(const void *a, const void *b)
{
    return job_compare(a, b);
}

static bool list_jobs(struct plan *plan, const struct simulation_list *simulations,
                      struct error *err)
{
    size_t count = 0;
    for (size_t i = 0; i < simulations->run_count; i++)
        count += simulations->items[i].replicates;
    plan->jobs = calloc(count + 1, sizeof *plan->jobs);
    if (!plan->jobs)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < simulations->run_count; i++) {
        const struct simulation *simulation = &simulations->items[i];
        struct job *jobs = &plan->jobs[plan->job_count];
        jobs_make(simulation, jobs);
        for (size_t j = 0; j < simulation->replicates; j++)
            if (simulation_is_needed(simulations, simulation, jobs[j].replicate))
                plan->jobs[plan->job_count++] = jobs[j];
    }
    qsort(plan->jobs, plan->job_count, sizeof *plan->jobs, compare_jobs);
    return true;
}

static struct pack_plan pack_of(struct job *jobs, size_t count)
{
    return (struct pack_plan){jobs, count, cost_of_pack(jobs, count)};
}

static double bytes_alone(const struct pack_plan *pack)
{
    return pack->cost.bytes + cost_of_view(pack->jobs, pack->cost.requests).bytes +
           cost_of_source(pack->jobs, pack->cost.requests).bytes;
}

/* The first of the equal packs into which the jobs that can share with the first are divided. */
static struct pack_plan next_pack(struct job *jobs, size_t sharing, double budget_bytes)
{
    size_t packs = MAX(1, divide_up(sharing, PACK_DESIGNS));
    struct pack_plan pack = pack_of(jobs, divide_up(sharing, packs));
    while (pack.job_count > 1 && bytes_alone(&pack) > budget_bytes)
        pack = pack_of(jobs, divide_up(pack.job_count, 2));
    return pack;
}

static bool append_pack(struct pass_plan *pass, struct pack_plan pack, struct error *err)
{
    if (pass->pack_count == 0 || is_power_of_two(pass->pack_count)) {
        struct pack_plan *grown = realloc(pass->packs, 2 * MAX(pass->pack_count, 1) * sizeof pack);
        if (!grown)
            return FAIL_MEMORY(err);
        pass->packs = grown;
    }
    pass->packs[pass->pack_count++] = pack;
    return true;
}

/* What the pass would cost with one more pack. */
static struct cost cost_with(const struct pass_plan *pass, const struct pack_plan *pack)
{
    struct cost sum = pass->cost, source = cost_of_source(pack->jobs, sum.requests);
    sum.requests = fmax(sum.requests, pack->cost.requests);
    struct cost longer_source = cost_of_source(pack->jobs, sum.requests);
    bool is_first = pass->pack_count == 0;
    sum.seconds += pack->cost.seconds + longer_source.seconds - (is_first ? 0 : source.seconds);
    sum.bytes += pack->cost.bytes + (is_first ? source.bytes : 0);
    if (is_first || !jobs_share_view(pass->packs[pass->pack_count - 1].jobs, pack->jobs)) {
        struct cost view = cost_of_view(pack->jobs, pack->cost.requests);
        sum.seconds += view.seconds;
        sum.bytes += view.bytes;
    }
    return sum;
}

static bool add_to_pass(struct pass_plan *pass, struct pack_plan pack, struct error *err)
{
    pass->cost = cost_with(pass, &pack);
    return append_pack(pass, pack, err);
}

static bool refuse_memory(const struct pack_plan *pack, double budget_bytes, struct error *err)
{
    return FAIL_MACHINE(
        err,
        "one design on workload \"%s\" needs about %.0f MiB, and the budget is %.0f MiB; "
        "raise --memory or run.set_sampling",
        pack->jobs->simulation->workload->name, ceil(bytes_alone(pack) / MIB), budget_bytes / MIB);
}

bool plan_reads_pipe(const struct plan *plan)
{
    for (size_t i = 0; i < plan->pass_count; i++)
        if (plan->passes[i].packs->jobs->simulation->workload->traits.is_single_use)
            return true;
    return false;
}

static bool place_pack(struct plan *plan, struct pack_plan pack, double budget_bytes,
                       struct error *err)
{
    if (bytes_alone(&pack) > budget_bytes)
        return refuse_memory(&pack, budget_bytes, err);
    if (plan->pass_count > 0) {
        struct pass_plan *last = &plan->passes[plan->pass_count - 1];
        if (jobs_share_pass(last->packs->jobs, pack.jobs) &&
            cost_with(last, &pack).bytes <= budget_bytes)
            return add_to_pass(last, pack, err);
    }
    const struct workload_entry *workload = pack.jobs->simulation->workload;
    if (workload->traits.is_single_use && plan_reads_pipe(plan))
        return fail_second_reading(workload, err);
    if (plan->pass_count == 0 || is_power_of_two(plan->pass_count)) {
        struct pass_plan *grown =
            realloc(plan->passes, 2 * MAX(plan->pass_count, 1) * sizeof *grown);
        if (!grown)
            return FAIL_MEMORY(err);
        plan->passes = grown;
    }
    plan->passes[plan->pass_count] = (struct pass_plan){0};
    return add_to_pass(&plan->passes[plan->pass_count++], pack, err);
}

static bool form_passes(struct plan *plan, double budget_bytes, struct error *err)
{
    struct job *job = plan->jobs, *end = job + plan->job_count, *sharing_end = job;
    while (job < end) {
        while (sharing_end < end && (sharing_end == job || jobs_share_pack(job, sharing_end)))
            sharing_end++;
        struct pack_plan pack = next_pack(job, (size_t)(sharing_end - job), budget_bytes);
        if (!place_pack(plan, pack, budget_bytes, err))
            return false;
        job += pack.job_count;
    }
    return true;
}

static int compare_longest_first(const void *left, const void *right)
{
    const struct pass_plan *a = left, *b = right;
    RETURN_IF_ORDERED(b->cost.seconds, a->cost.seconds);
    RETURN_IF_ORDERED(a->packs->jobs, b->packs->jobs);
    return 0;
}

/* Deals the jobs out like cards, `hand` at a time, there and back since neighbours differ steadily.
 * Returns how many the part gets. */
static size_t deal(const struct job *deck, size_t count, size_t parts, size_t hand, size_t part,
                   struct job *dealt)
{
    size_t dealt_count = 0;
    for (size_t i = 0; i < count; i++) {
        size_t place = i / hand % (2 * parts);
        if (MIN(place, 2 * parts - 1 - place) == part)
            dealt[dealt_count++] = deck[i];
    }
    return dealt_count;
}

/* Neighbours share their sets' rows, so hands are as large as leaves the parts equally long. */
static size_t largest_fair_hand(const struct pack_plan *pack, size_t parts)
{
    const double fair_ratio = 1.05;
    for (size_t hand = pack->job_count / (2 * parts); hand > 1; hand /= 2) {
        double least = INFINITY, most = 0;
        for (size_t part = 0; part < parts; part++) {
            struct job dealt[PACK_DESIGNS];
            double seconds =
                cost_of_pack(dealt, deal(pack->jobs, pack->job_count, parts, hand, part, dealt))
                    .seconds;
            least = fmin(least, seconds);
            most = fmax(most, seconds);
        }
        if (most <= fair_ratio * least)
            return hand;
    }
    return 1;
}

static bool add_dealt(struct pass_plan *pass, const struct pack_plan *pack, size_t parts,
                      struct error *err)
{
    struct job deck[PACK_DESIGNS], *next = pack->jobs;
    size_t hand = largest_fair_hand(pack, parts);
    memcpy(deck, pack->jobs, pack->job_count * sizeof *deck);
    for (size_t part = 0; part < parts; part++) {
        size_t count = deal(deck, pack->job_count, parts, hand, part, next);
        if (!add_to_pass(pass, pack_of(next, count), err))
            return false;
        next += count;
    }
    return true;
}

/* A pack runs on one thread at a time, so one that takes longer than a thread's share is split. */
static bool split_long_packs(struct pass_plan *pass, double share_seconds, double budget_bytes,
                             struct error *err)
{
    struct pass_plan split = {0};
    double spare_bytes = budget_bytes - pass->cost.bytes;
    bool ok = true;
    for (size_t i = 0; ok && i < pass->pack_count; i++) {
        const struct pack_plan *pack = &pass->packs[i];
        size_t wanted = (size_t)ceil(pack->cost.seconds / share_seconds);
        size_t parts = MAX(1, MIN(wanted, pack->job_count / LEAST_SPLIT_DESIGNS));
        double part_bytes = cost_of_pack(pack->jobs, 1).bytes; /* Each has its own page tables. */
        while (parts > 1 && (double)(parts - 1) * part_bytes > spare_bytes)
            parts--;
        spare_bytes -= (double)(parts - 1) * part_bytes;
        ok = parts > 1 ? add_dealt(&split, pack, parts, err) : add_to_pass(&split, *pack, err);
    }
    free(pass->packs);
    *pass = split;
    return ok;
}

static double seconds_of(const struct pass_plan *passes, size_t count)
{
    double seconds = 0;
    for (size_t i = 0; i < count; i++)
        seconds += passes[i].cost.seconds;
    return seconds;
}

/* Threads take a pass each, and share out the packs of those that are left over at the end. */
static bool balance(struct plan *plan, size_t threads, double budget_bytes, struct error *err)
{
    size_t left_over = plan->pass_count % threads, first_left_over = plan->pass_count - left_over;
    double share = seconds_of(plan->passes, plan->pass_count) / (double)threads;
    double last_share = seconds_of(plan->passes + first_left_over, left_over) / (double)threads;
    for (size_t i = 0; i < plan->pass_count; i++)
        if (!split_long_packs(&plan->passes[i], i < first_left_over ? share : last_share,
                              budget_bytes, err))
            return false;
    return true;
}

bool plan_build(struct plan *plan, const struct simulation_list *simulations, size_t threads,
                double memory_budget_bytes, struct error *err)
{
    *plan = (struct plan){0};
    if (!list_jobs(plan, simulations, err) || !form_passes(plan, memory_budget_bytes, err))
        return false;
    if (plan->pass_count == 0)
        return true;
    qsort(plan->passes, plan->pass_count, sizeof *plan->passes, compare_longest_first);
    return threads == 1 || balance(plan, threads, memory_budget_bytes, err);
}

void plan_release(struct plan *plan)
{
    for (size_t i = 0; i < plan->pass_count; i++)
        free(plan->passes[i].packs);
    free(plan->passes);
    free(plan->jobs);
}
