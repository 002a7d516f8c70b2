#include "src/sweep/shards.h"

#include "src/sweep/cost.h"
#include "src/sweep/solving.h"

#include <math.h>
#include <stdlib.h>

/* What is never divided: a pack with all its replicates, or one design of the analytic engine. */
struct unit {
    const struct job *jobs; /* The first replicate of each simulation. */
    size_t job_count;
    double seconds, serial_seconds, bytes;
};

/* The units that share a source or a demand, which each shard that has any of them pays for. */
struct bundle {
    const struct unit *units;
    size_t unit_count;
    double unit_seconds;
    double feed_seconds, serial_seconds, feed_bytes;
    double passes; /* Where replicates cannot share one. */
};

struct load {
    double seconds;
    size_t shard;
};

struct division {
    struct shards *shards;
    struct job *jobs;
    struct unit *units;
    struct bundle *bundles; /* Longest first. */
    size_t unit_count, bundle_count;
    struct load *loads;
};

/* In steps whose sums are exact, so that the last digits of a machine's libm decide nothing. */
static double coarse(double seconds)
{
    return fmax(1, round(seconds * 0x1p20)) / 0x1p20;
}

static bool is_solved(const struct job *job)
{
    return job->simulation->engine == ENGINE_ANALYTIC;
}

static bool share_feed(const struct job *a, const struct job *b)
{
    if (!is_solved(a) && !is_solved(b))
        return jobs_share_pass(a, b);
    return is_solved(a) && is_solved(b) && a->simulation->workload == b->simulation->workload &&
           a->simulation->seed == b->simulation->seed;
}

static int compare_jobs(const void *a, const void *b)
{
    return job_compare(a, b);
}

static void list_first_replicates(struct job *jobs, const struct simulation_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        struct simulation once = list->items[i];
        once.replicates = 1;
        if (i < list->run_count)
            jobs_make(&once, &jobs[i]);
        jobs[i].simulation = &list->items[i];
    }
    qsort(jobs, list->run_count, sizeof *jobs, compare_jobs);
}

static struct solving_cost cost_to_solve(const struct job *job, size_t points)
{
    struct simulation simulation = *job->simulation;
    simulation.point_count = points;
    return solving_cost(&(struct solving){
        .simulations = &simulation, .count = 1, .threads = 1, .budget_bytes = INFINITY});
}

static struct unit solved_unit(const struct job *job, struct bundle *bundle)
{
    struct solving_cost demand = cost_to_solve(job, 0);
    double seconds = cost_to_solve(job, job->simulation->point_count).seconds - demand.seconds;
    bundle->feed_seconds = bundle->serial_seconds = coarse(demand.seconds);
    bundle->feed_bytes = demand.bytes;
    bundle->passes = 1;
    return (struct unit){.jobs = job, .job_count = 1, .seconds = coarse(seconds)};
}

static struct unit pack_unit(const struct job *jobs, size_t count, struct bundle *bundle)
{
    double replicates = 0;
    for (size_t i = 0; i < count; i++)
        replicates += (double)jobs[i].simulation->replicates;
    replicates /= (double)count;
    bool has_own_passes =
        jobs->simulation->workload->traits.varies_by_replicate || job_draws_sample(jobs);
    double passes = has_own_passes ? replicates : 1;
    struct cost pack = cost_of_pack(jobs, count);
    struct cost view = cost_of_view(jobs, pack.requests);
    struct cost source = cost_of_source(jobs, pack.requests);
    bool starts_view = bundle->unit_count == 0 || !jobs_share_view(jobs - 1, jobs);
    bundle->feed_seconds = fmax(bundle->feed_seconds, coarse(passes * source.seconds));
    bundle->serial_seconds = fmax(bundle->serial_seconds, source.seconds);
    bundle->feed_bytes = fmax(bundle->feed_bytes, source.bytes);
    bundle->passes = fmax(bundle->passes, passes);
    return (struct unit){
        .jobs = jobs,
        .job_count = count,
        .seconds = coarse(replicates * (pack.seconds + (starts_view ? view.seconds : 0))),
        .serial_seconds = pack.seconds,
        .bytes = replicates / passes * (pack.bytes + view.bytes),
    };
}

static double seconds_of(const struct bundle *bundle)
{
    return bundle->feed_seconds + bundle->unit_seconds;
}

static int compare_longest_first(const void *left, const void *right)
{
    const struct bundle *a = left, *b = right;
    RETURN_IF_ORDERED(seconds_of(b), seconds_of(a));
    RETURN_IF_ORDERED(a->units, b->units);
    return 0;
}

/* Packs are formed as in plan.c, with memory to spare. */
static void form_bundles(struct division *division, size_t job_count)
{
    const struct job *job = division->jobs, *end = job + job_count, *sharing_end = job;
    struct bundle *bundle = NULL;
    while (job < end) {
        struct unit *unit = &division->units[division->unit_count++];
        if (!bundle || !share_feed(job - 1, job)) {
            bundle = &division->bundles[division->bundle_count++];
            bundle->units = unit;
        }
        if (is_solved(job)) {
            *unit = solved_unit(job, bundle);
        } else {
            while (sharing_end < end && !is_solved(sharing_end) &&
                   (sharing_end == job || jobs_share_pack(job, sharing_end)))
                sharing_end++;
            size_t sharing = (size_t)(sharing_end - job);
            size_t packs = MAX(1, divide_up(sharing, PACK_DESIGNS));
            *unit = pack_unit(job, divide_up(sharing, packs), bundle);
        }
        bundle->unit_count++;
        bundle->unit_seconds += unit->seconds;
        job += unit->job_count;
    }
    qsort(division->bundles, division->bundle_count, sizeof *bundle, compare_longest_first);
}

static void assign(struct shards *shards, size_t index, const struct bundle *bundle,
                   const struct unit *first, const struct unit *end)
{
    struct shard *shard = &shards->items[index];
    double pass_bytes = bundle->feed_bytes;
    shard->seconds += bundle->feed_seconds;
    shard->serial_seconds = fmax(shard->serial_seconds, bundle->serial_seconds);
    for (const struct unit *unit = first; unit < end; unit++) {
        shard->seconds += unit->seconds;
        shard->serial_seconds = fmax(shard->serial_seconds, unit->serial_seconds);
        shard->pack_bytes = fmax(shard->pack_bytes, bundle->feed_bytes + unit->bytes);
        pass_bytes += unit->bytes;
        for (const struct job *job = unit->jobs; job < unit->jobs + unit->job_count; job++) {
            const struct simulation *simulation = job->simulation;
            size_t point_bytes = sizeof *simulation + sizeof(struct point_result) +
                                 simulation->replicates * sizeof(struct replicate_result);
            shard->result_bytes += (double)(simulation->point_count * point_bytes +
                                            simulation->replicates * sizeof *job);
            shard->points += simulation->point_count;
            for (size_t i = 0; i < simulation->point_count; i++)
                shards->of_point[simulation->points[i]] = (uint32_t)index;
        }
    }
    shard->pass_bytes = fmax(shard->pass_bytes, pass_bytes);
    shard->all_bytes += bundle->passes * pass_bytes;
}

static int compare_loads(const void *left, const void *right)
{
    const struct load *a = left, *b = right;
    RETURN_IF_ORDERED(a->seconds, b->seconds);
    RETURN_IF_ORDERED(a->shard, b->shard);
    return 0;
}

/* Restores a heap whose lightest load has grown. */
static void sink_first(struct load *heap, size_t count)
{
    struct load grown = heap[0];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && compare_loads(&heap[child + 1], &heap[child]) < 0;
        if (compare_loads(&grown, &heap[child]) < 0)
            break;
        heap[at] = heap[child];
    }
    heap[at] = grown;
}

/* Longest first, each to the lightest shard (Graham, 1969). Leaves the loads lightest first. */
static void place_whole(struct division *division, size_t first_bundle)
{
    struct shards *shards = division->shards;
    struct load *loads = division->loads;
    for (size_t i = 0; i < shards->count; i++)
        loads[i] = (struct load){0, i};
    for (size_t i = first_bundle; i < division->bundle_count; i++) {
        const struct bundle *bundle = &division->bundles[i];
        assign(shards, loads->shard, bundle, bundle->units, bundle->units + bundle->unit_count);
        loads->seconds += seconds_of(bundle);
        sink_first(loads, shards->count);
    }
    qsort(loads, shards->count, sizeof *loads, compare_loads);
}

/* Fills one shard after another up to the level with the first bundles. False if they overflow. */
static bool pour(const struct division *division, size_t bundles, double level, bool is_final)
{
    const struct load *load = division->loads, *last = load + division->shards->count - 1;
    double seconds = load->seconds;
    for (const struct bundle *bundle = division->bundles; bundle < division->bundles + bundles;
         bundle++) {
        for (const struct unit *next = bundle->units, *end = next + bundle->unit_count;;) {
            const struct unit *first = next;
            seconds += bundle->feed_seconds;
            while (next < end && seconds + next->seconds <= level)
                seconds += next++->seconds;
            if (is_final && next > first)
                assign(division->shards, load->shard, bundle, first, next);
            if (next == end)
                break;
            if (load == last)
                return false;
            seconds = (++load)->seconds;
        }
    }
    return true;
}

static void divide(struct division *division)
{
    const int halvings = 40;
    double total = 0;
    for (size_t i = 0; i < division->bundle_count; i++)
        total += seconds_of(&division->bundles[i]);
    double share = total / (double)division->shards->count;
    size_t large = 0;
    while (large < division->bundle_count && seconds_of(&division->bundles[large]) > share)
        large++;
    place_whole(division, large);
    double too_low = 0, level = 2 * total;
    for (int i = 0; i < halvings; i++) {
        double middle = (too_low + level) / 2;
        *(pour(division, large, middle, false) ? &level : &too_low) = middle;
    }
    pour(division, large, level, true);
}

static bool divide_simulations(struct shards *shards, const struct simulation_list *list,
                               struct error *err)
{
    struct division division = {.shards = shards,
                                .jobs = calloc(list->count + 1, sizeof *division.jobs),
                                .units = calloc(list->count + 1, sizeof *division.units),
                                .bundles = calloc(list->count + 1, sizeof *division.bundles),
                                .loads = calloc(shards->count, sizeof *division.loads)};
    bool ok = division.jobs && division.units && division.bundles && division.loads;
    if (ok) {
        list_first_replicates(division.jobs, list);
        form_bundles(&division, list->count);
        divide(&division);
    }
    free(division.jobs);
    free(division.units);
    free(division.bundles);
    free(division.loads);
    return ok || FAIL_MEMORY(err);
}

bool shards_plan(struct shards *shards, const struct study *study, size_t count, struct error *err)
{
    size_t points = study_point_count(study);
    size_t point_bytes = sizeof(struct simulation) + sizeof(size_t) + sizeof(struct job) +
                         sizeof(struct unit) + sizeof(struct bundle);
    *shards = (struct shards){.items = calloc(count, sizeof *shards->items),
                              .count = count,
                              .of_point = calloc(points, sizeof *shards->of_point),
                              .planning_bytes = (double)(points * point_bytes)};
    if (!shards->items || !shards->of_point)
        return FAIL_MEMORY(err);
    struct simulation_list list;
    bool ok =
        simulation_list_build(&list, study, NULL, err) && divide_simulations(shards, &list, err);
    shards->items->points += list.impossible_points;
    shards->most_growth = fmax(1, list.most_growth);
    for (size_t i = 0; ok && i < list.count; i++)
        shards->reads_pipe |= list.items[i].workload->traits.is_single_use;
    simulation_list_release(&list);
    return ok;
}

void shards_release(struct shards *shards)
{
    free(shards->items);
    free(shards->of_point);
}
