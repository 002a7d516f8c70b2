#include "src/sweep/job.h"

#include "models/base/random.h"

/* Far from the small numbers with which workloads derive their own keys from the same seed. */
enum seed_use { SEED_OF_SETS = 1 << 30, SEED_OF_CACHE };

void jobs_make(const struct simulation *simulation, struct job *jobs)
{
    struct cache_facts facts = cache_facts(&simulation->design);
    uint64_t key = random_subkey(simulation->seed, SEED_OF_SETS);
    for (size_t i = 0, replicate = simulation->first_replicate; i < simulation->replicates;
         i++, replicate++)
        jobs[i] = (struct job){
            .simulation = simulation,
            .replicate = replicate,
            .sample = set_sample_draw(simulation->one_in, facts.way_bytes, facts.block_bytes, key,
                                      replicate),
            .id_page_bytes = facts.id_page_bytes,
        };
}

bool job_draws_sample(const struct job *job)
{
    return job->sample.one_in > 1 && job->simulation->workload->traits.draws_sample;
}

static int compare_samples(const struct set_sample *a, const struct set_sample *b)
{
    RETURN_IF_ORDERED(a->one_in, b->one_in);
    RETURN_IF_ORDERED(a->unit_bytes, b->unit_bytes);
    RETURN_IF_ORDERED(a->period_units, b->period_units);
    RETURN_IF_ORDERED(a->offset, b->offset);
    RETURN_IF_ORDERED(a->step, b->step);
    return 0;
}

static int compare_passes(const struct job *a, const struct job *b)
{
    RETURN_IF_ORDERED(simulation_compare_streams(a->simulation, b->simulation), 0);
    const struct workload_traits *traits = &a->simulation->workload->traits;
    if (traits->varies_by_replicate)
        RETURN_IF_ORDERED(a->replicate, b->replicate);
    return traits->draws_sample ? compare_samples(&a->sample, &b->sample) : 0;
}

static int compare_views(const struct job *a, const struct job *b)
{
    RETURN_IF_ORDERED(compare_passes(a, b), 0);
    RETURN_IF_ORDERED(compare_samples(&a->sample, &b->sample), 0);
    RETURN_IF_ORDERED(a->id_page_bytes, b->id_page_bytes);
    return 0;
}

static int compare_cache_setups(const struct job *a, const struct job *b)
{
    RETURN_IF_ORDERED(compare_views(a, b), 0);
    RETURN_IF_ORDERED(a->replicate, b->replicate);
    RETURN_IF_ORDERED(a->simulation->kernel, b->simulation->kernel);
    return 0;
}

int job_compare(const struct job *a, const struct job *b)
{
    RETURN_IF_ORDERED(compare_cache_setups(a, b), 0);
    RETURN_IF_ORDERED(a->simulation, b->simulation); /* Their list is in the order of designs. */
    return 0;
}

bool jobs_share_pass(const struct job *a, const struct job *b)
{
    return compare_passes(a, b) == 0;
}

bool jobs_share_view(const struct job *a, const struct job *b)
{
    return compare_views(a, b) == 0;
}

bool jobs_share_pack(const struct job *a, const struct job *b)
{
    return compare_cache_setups(a, b) == 0 &&
           cache_designs_can_share(&a->simulation->design, &b->simulation->design);
}

struct cache_setup jobs_cache_setup(const struct job *jobs, size_t count,
                                    struct cache_design designs[PACK_DESIGNS])
{
    const struct simulation *first = jobs->simulation;
    for (size_t i = 0; i < count; i++)
        designs[i] = jobs[i].simulation->design;
    return (struct cache_setup){
        .designs = designs,
        .design_count = count,
        .kernel = first->kernel,
        .seed = random_subkey(random_subkey(first->seed, SEED_OF_CACHE), jobs->replicate),
        .sample = jobs->sample,
        .has_writes = first->workload->traits.has_writes,
    };
}
