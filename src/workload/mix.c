/* Programs in separate address spaces, which take short turns in proportion to their weights.
 *
 * Those of known extent lie side by side. Traces follow them, and get each 2 MiB region when they
 * first touch it, as from an operating system with huge pages. */
#include "src/workload/draws.h"
#include "src/workload/trace_regions.h"

#include <math.h>
#include <stdlib.h>

enum {
    TURN_REQUESTS = 64, /* On average; about what a memory controller's queue holds. */
    MAX_MEMBERS = 65536,
};

/* One copy of a program. */
struct member {
    struct workload *workload;
    double turn_requests, owed_requests;
    bool has_ended, is_relocated;
    struct id_map regions; /* Its own to the mix's, plus 1. */
};

/* Members that run together. Without phases, one holds them all and never ends. */
struct phase {
    size_t first, end, turn; /* Among the members. */
    uint64_t length, turn_left;
};

struct mix {
    struct member *members; /* In order of program. */
    struct phase *phases;
    size_t member_count, phase_count, phase;
    uint64_t phase_left;
    bool is_finite;
    size_t running_traces;
    uint64_t next_region;
};

static uint64_t phase_length(const struct workload_params *mix,
                             const struct workload_params *program)
{
    return (uint64_t)fmin(fmax(round((double)mix->phase_requests * program->weight), 1), 0x1p56);
}

static double total_weight(const struct workload_list *programs)
{
    double total = 0;
    for (size_t i = 0; i < programs->count; i++)
        total += programs->items[i].weight;
    return total;
}

static uint64_t member_count(const struct workload_list *programs)
{
    uint64_t count = 0;
    for (size_t i = 0; i < programs->count; i++)
        count += (uint64_t)programs->items[i].copies;
    return count;
}

static void add_traits(struct workload_traits *sum, const struct workload_traits *one,
                       uint64_t copies, double share)
{
    sum->extent_bytes += copies * staggered_bytes(one->extent_bytes);
    sum->footprint_bytes += copies * one->footprint_bytes;
    uint64_t period = (uint64_t)fmin((double)(copies * one->period_requests) / share, 0x1p62);
    uint64_t length = (uint64_t)fmin((double)(copies * one->length_requests) / share, 0x1p62);
    sum->period_requests = MAX(sum->period_requests, period);
    sum->length_requests = MAX(sum->length_requests, length);
    sum->has_writes |= one->has_writes;
    sum->is_finite |= one->is_finite;
    sum->is_single_use |= one->is_single_use;
    sum->varies_by_replicate |= one->varies_by_replicate;
    sum->draws_sample &= one->draws_sample;
    sum->memory_bytes += copies * one->memory_bytes;
    sum->setup_seconds += (double)copies * one->setup_seconds;
    sum->seconds_per_request += share * one->seconds_per_request;
    sum->instructions_per_request += share * one->instructions_per_request;
}

static bool describe(const struct workload_params *params, struct workload_traits *traits,
                     struct error *err)
{
    const struct workload_list *programs = &params->programs;
    if (!programs->count || member_count(programs) > MAX_MEMBERS)
        return FAIL_INPUT(err, params->origin,
                          "a mix needs `programs`: a list of 1 to %d workloads, copies included",
                          MAX_MEMBERS);
    bool knows_extent = true, knows_footprint = true;
    uint64_t round_requests = 0;
    traits->draws_sample = true;
    traits->seconds_per_request = 0.5e-9;
    for (size_t i = 0; i < programs->count; i++) {
        const struct workload_params *program = &programs->items[i];
        struct workload_traits one;
        if (!(program->weight > 0) || program->copies < 1)
            return FAIL_INPUT(err, program->origin, "`weight` and `copies` must be above 0");
        if (!workload_describe(program, &one, err))
            return false;
        if (one.is_single_use && (program->copies > 1 || traits->is_single_use))
            return FAIL_INPUT(err, program->origin,
                              "a mix can read only one copy of one pipe; save the trace to a file");
        add_traits(traits, &one, (uint64_t)program->copies,
                   program->weight / total_weight(programs));
        knows_extent &= one.extent_bytes > 0;
        knows_footprint &= one.footprint_bytes > 0;
        round_requests += params->phase_requests ? phase_length(params, program) : 0;
    }
    traits->extent_bytes *= knows_extent;
    traits->footprint_bytes *= knows_footprint;
    traits->period_requests = MAX(traits->period_requests, round_requests);
    return true;
}

/* `setting` has the next free line as its base. */
static bool open_copies(struct mix *mix, const struct workload_params *program, size_t index,
                        double turn_requests, struct source_setting *setting, struct error *err)
{
    struct workload_traits traits;
    if (!workload_describe(program, &traits, err))
        return false;
    for (int64_t copy = 0; copy < program->copies; copy++) {
        struct source_setting own = *setting;
        own.seed.study = random_at(setting->seed.study, index, (uint64_t)copy).first;
        if (traits.extent_bytes)
            setting->base_line += staggered_bytes(traits.extent_bytes) / LINE_BYTES;
        else
            own.base_line = 0;
        struct member *member = &mix->members[mix->member_count++];
        *member = (struct member){workload_open_with(program, &own, err), turn_requests,
                                  .is_relocated = !traits.extent_bytes};
        if (!member->workload)
            return false;
        mix->running_traces += traits.is_finite;
    }
    return true;
}

static bool open_mix(void *state, const struct workload_params *params,
                     const struct source_setting *setting, struct error *err)
{
    struct mix *mix = state;
    const struct workload_list *programs = &params->programs;
    uint64_t members = member_count(programs);
    mix->members = calloc(MAX(members, 1), sizeof *mix->members);
    mix->phase_count = params->phase_requests ? programs->count : 1;
    mix->phases = calloc(MAX(mix->phase_count, 1), sizeof *mix->phases);
    if (!mix->members || !mix->phases)
        return FAIL_MEMORY(err);
    mix->phases[0] = (struct phase){0, members, members - 1, .length = UINT64_MAX};

    /* Under a sample, a turn still yields about as many requests. */
    double turn = TURN_REQUESTS * (double)(setting->sample ? setting->sample->one_in : 1);
    double turn_per_weight = turn * (double)members / total_weight(programs);
    struct source_setting next = *setting;
    for (size_t i = 0; i < programs->count; i++) {
        struct workload_params logged = programs->items[i], *program = &logged;
        logged.log = params->log;
        double own_turn = turn_per_weight * program->weight / (double)program->copies;
        size_t end = mix->member_count + (size_t)program->copies;
        if (params->phase_requests) {
            mix->phases[i] = (struct phase){mix->member_count, end, end - 1,
                                            .length = phase_length(params, program)};
            own_turn = turn;
        }
        if (!open_copies(mix, program, i, own_turn, &next, err))
            return false;
    }
    mix->is_finite = mix->running_traces > 0;
    mix->next_region = next.base_line * LINE_BYTES / REGION_BYTES;
    mix->phase_left = mix->phases[0].length;
    return true;
}

/* Gives the turn to the phase's next member that has not ended, if there is one. */
static bool pass_turn(struct mix *mix, struct phase *phase)
{
    for (size_t tried = phase->first; tried < phase->end; tried++) {
        phase->turn = phase->turn + 1 < phase->end ? phase->turn + 1 : phase->first;
        struct member *member = &mix->members[phase->turn];
        if (member->has_ended)
            continue;
        member->owed_requests += member->turn_requests;
        phase->turn_left = (uint64_t)member->owed_requests;
        member->owed_requests -= (double)phase->turn_left;
        return true;
    }
    return false;
}

/* Reads at most `count` requests of the member whose turn it is. */
static bool run_turn(struct mix *mix, size_t count, struct request_buffer *out,
                     struct request_totals *totals, struct error *err)
{
    struct phase *phase = &mix->phases[mix->phase];
    struct member *member = &mix->members[phase->turn];
    size_t start = out->count, wanted = MIN(count, MIN(phase->turn_left, mix->phase_left));
    struct request_totals part;
    if (!workload_read(member->workload, wanted, out, &part, err))
        return false;
    if (member->is_relocated && out->count > start &&
        !relocate(&member->regions, &mix->next_region, out->items + start, out->count - start, err))
        return false;
    uint64_t got = part.reads + part.writes;
    totals->reads += part.reads;
    totals->writes += part.writes;
    totals->instructions += part.instructions;
    phase->turn_left -= got;
    mix->phase_left -= got;
    if (got < wanted) {
        member->has_ended = true;
        mix->running_traces--;
        phase->turn_left = 0;
    }
    return true;
}

static bool read_mix(void *state, size_t count, struct request_buffer *out,
                     struct request_totals *totals, struct error *err)
{
    struct mix *mix = state;
    while (totals->reads + totals->writes < count && (!mix->is_finite || mix->running_traces)) {
        struct phase *phase = &mix->phases[mix->phase];
        if (!mix->phase_left || (!phase->turn_left && !pass_turn(mix, phase))) {
            mix->phase = mix->phase + 1 < mix->phase_count ? mix->phase + 1 : 0;
            mix->phase_left = mix->phases[mix->phase].length;
        } else if (!run_turn(mix, count - totals->reads - totals->writes, out, totals, err)) {
            return false;
        }
    }
    return true;
}

static void close_mix(void *state)
{
    struct mix *mix = state;
    for (size_t i = 0; i < mix->member_count; i++) {
        workload_close(mix->members[i].workload);
        id_map_release(&mix->members[i].regions);
    }
    free(mix->members);
    free(mix->phases);
}

const struct source_type mix_source = {sizeof(struct mix), describe,  open_mix,
                                       read_mix,           close_mix, NULL};
