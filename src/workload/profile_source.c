/* Requests from a profile: picks a group by the phase's shares, and takes its next burst. */
#include "src/study/quantity.h"
#include "src/workload/profile_bursts.h"
#include "src/workload/profile_layout.h"
#include "src/workload/source.h"

#include <math.h>
#include <string.h>

enum {
    LANES = 4, /* Bursts under way at once, as many as the reads that a core keeps in flight. */
    PREFETCH_BURSTS = 4,
    MOST_EXTENT_PAGES = 1 << 30,
    MOST_LAG = 1 << 24, /* The lines of 1 GiB. */
};

struct lane {
    request base;
    uint32_t next, length, cut_below;
    uint8_t steps[PROFILE_MAX_BURST];
};

struct phase {
    uint64_t requests;
    double kept_share, write_fraction;
    uint64_t groups[PROFILE_MAX_GROUPS]; /* An alias table. */
};

struct synthesis {
    struct arena arena;
    struct profile profile;
    struct profile_layout layout;
    struct set_sample sample;
    bool samples_pages; /* Else a sample is filtered from all the requests. */
    uint64_t base_line;
    struct group_bursts *groups;
    struct phase *phases;

    struct draws draws;
    struct lane lanes[LANES];
    request *writebacks; /* A ring: the write that each coming request must be, or 0. */
    size_t lag, lag_place;
    size_t lane, phase;
    uint64_t phase_left;
    double owed_requests, owed_writes; /* Under a sample: fractions carried over. */
};

static bool load(struct arena *arena, const struct workload_params *params, struct profile *profile,
                 struct profile_layout *layout, struct error *err)
{
    if (!params->path || !params->path[0] || strcmp(params->path, "-") == 0)
        return FAIL_INPUT(err, params->origin,
                          "a profile needs `workload.path`: a file, such as one from 'banshee-dse "
                          "profile TRACE -o FILE'");
    if (!profile_read(arena, params->path, profile, err))
        return false;
    if (!profile_lay_out(arena, profile, params->footprint_scale, layout))
        return FAIL_MEMORY(err);
    return (layout->pages <= TIB / BASE_PAGE_BYTES && layout->extent_pages <= MOST_EXTENT_PAGES) ||
           FAIL_INPUT(
               err, ((struct origin){params->path, 0}),
               "scaled, this profile touches %s among %s of addresses, and the limits are 1 TiB "
               "and 4 TiB; lower `workload.footprint_scale`",
               quantity_approximate((double)layout->pages * BASE_PAGE_BYTES, QUANTITY_SIZE).text,
               quantity_approximate((double)layout->extent_pages * BASE_PAGE_BYTES, QUANTITY_SIZE)
                   .text);
}

static uint64_t phase_requests(const struct profile *profile, size_t phase, double scale)
{
    double requests = round((double)profile->phases[phase].requests * scale);
    return profile->phase_count > 1 ? (uint64_t)fmin(fmax(requests, 1), 0x1p52) : UINT64_MAX;
}

static size_t lag_of(const struct profile *profile, double scale)
{
    double lag = profile->writeback_lag > 1 ? round((double)profile->writeback_lag * scale) : 1;
    return (size_t)fmin(fmax(lag, 1), MOST_LAG);
}

static bool is_loop(const struct page_group *group)
{
    for (size_t i = 0; i < group->kind_count; i++)
        if (group->kinds[i].gap.mean + group->kinds[i].gap.spread > 1.1 * group_means_of(group).gap)
            return false;
    return true;
}

/* A round of the phases, or else the longest loop. */
static uint64_t period_of(const struct profile *profile, const struct profile_layout *layout,
                          double scale)
{
    uint64_t period = 0;
    if (profile->phase_count > 1) {
        for (size_t i = 0; i < profile->phase_count; i++)
            period += phase_requests(profile, i, scale);
        return period;
    }
    const double *shares = profile->phases[0].shares;
    for (size_t i = 0; i < profile->group_count; i++) {
        if (shares[i] == 0 || !is_loop(&profile->groups[i]))
            continue;
        double lap = (double)layout->group_pages[i] * group_means_of(&profile->groups[i]).requests *
                     sum_of(shares, profile->group_count) / shares[i];
        period = MAX(period, (uint64_t)fmin(round(lap), 0x1p52));
    }
    return period;
}

static bool describe(const struct workload_params *params, struct workload_traits *traits,
                     struct error *err)
{
    struct arena arena = {0};
    struct profile profile;
    struct profile_layout layout;
    bool ok = load(&arena, params, &profile, &layout, err);
    if (ok) {
        for (size_t i = 0; i < profile.group_count; i++)
            traits->has_writes |= group_means_of(&profile.groups[i]).write_fraction > 0;
        traits->extent_bytes = layout.extent_pages * BASE_PAGE_BYTES;
        traits->footprint_bytes = layout.pages * BASE_PAGE_BYTES;
        traits->period_requests = period_of(&profile, &layout, params->footprint_scale);
        traits->varies_by_replicate = traits->draws_sample = true;
        traits->memory_bytes += layout.pages * GROUP_BYTES_PER_PAGE + 4 * MIB +
                                lag_of(&profile, params->footprint_scale) * sizeof(request);
        traits->setup_seconds = 5e-3 + 80e-9 * (double)layout.pages;
        traits->seconds_per_request = 20e-9;
        traits->instructions_per_request = 1000 / profile.mpki;
    }
    arena_free(&arena);
    return ok;
}

/* The first page of the profile, from this one on, that is simulated. */
static uint64_t next_kept_page(const struct synthesis *synthesis, uint64_t page, uint64_t limit)
{
    if (!synthesis->samples_pages)
        return page;
    uint64_t unit_pages = synthesis->sample.unit_bytes / BASE_PAGE_BYTES;
    uint64_t base = synthesis->base_line / BASE_PAGE_LINES;
    uint64_t unit = next_kept_unit(&synthesis->sample, (base + page) / unit_pages,
                                   divide_up(base + limit, unit_pages));
    return MAX(unit * unit_pages, base + page) - base;
}

/* Counts each group's pages if `counts` is given, and else adds them to it. */
static void place_pages(struct synthesis *synthesis, uint64_t layout_key, size_t *counts)
{
    size_t group_count = synthesis->profile.group_count;
    for (size_t i = 0; i < synthesis->profile.region_count; i++) {
        const struct region_layout *region = &synthesis->layout.regions[i];
        uint64_t start = region->start_page, stride = region->stride_pages;
        uint64_t end = start + region->places * stride;
        struct permutation shuffle =
            permutation_make((uint32_t)MAX(region->places, 1), random_subkey(layout_key, i));
        for (uint64_t page = start; (page = next_kept_page(synthesis, page, end)) < end; page++) {
            if (page % stride)
                continue;
            uint32_t place = permute(&shuffle, (uint32_t)((page - start) / stride));
            size_t group = region_group_at(region, group_count, place);
            if (group < group_count && counts)
                counts[group]++;
            else if (group < group_count)
                group_bursts_add_page(&synthesis->groups[group], (uint32_t)page, layout_key);
        }
    }
}

static void prepare_phase(struct synthesis *synthesis, size_t index, double scale)
{
    const struct profile *profile = &synthesis->profile;
    const double *shares = profile->phases[index].shares;
    struct phase *phase = &synthesis->phases[index];
    double burst_rates[PROFILE_MAX_GROUPS] = {0}, total = sum_of(shares, profile->group_count);
    phase->requests = phase_requests(profile, index, scale);
    for (size_t i = 0; i < profile->group_count; i++) {
        struct group_means means = group_means_of(&profile->groups[i]);
        double kept = shares[i] / total * (double)synthesis->groups[i].page_count /
                      (double)synthesis->layout.group_pages[i];
        burst_rates[i] = kept / means.requests;
        phase->kept_share += kept;
        phase->write_fraction += shares[i] / total * means.write_fraction;
    }
    if (phase->kept_share > 0)
        alias_build(phase->groups, PROFILE_GROUP_BITS, burst_rates);
}

static bool open_profile(void *state, const struct workload_params *params,
                         const struct source_setting *setting, struct error *err)
{
    struct synthesis *synthesis = state;
    const struct profile *profile = &synthesis->profile;
    if (!load(&synthesis->arena, params, &synthesis->profile, &synthesis->layout, err))
        return false;
    synthesis->sample = setting->sample ? *setting->sample : EVERY_SET;
    synthesis->samples_pages = setting->sample && setting->sample->unit_bytes >= BASE_PAGE_BYTES;
    synthesis->base_line = setting->base_line;
    synthesis->groups =
        arena_array(&synthesis->arena, profile->group_count, sizeof *synthesis->groups);
    synthesis->phases =
        arena_array(&synthesis->arena, profile->phase_count, sizeof *synthesis->phases);
    synthesis->lag =
        lag_of(profile, params->footprint_scale /
                            (double)(synthesis->samples_pages ? synthesis->sample.one_in : 1));
    synthesis->writebacks = arena_array(&synthesis->arena, synthesis->lag, sizeof(request));
    if (!synthesis->groups || !synthesis->phases || !synthesis->writebacks)
        return FAIL_MEMORY(err);

    uint64_t layout_key = random_subkey(setting->seed.study, 0);
    uint64_t order_key =
        random_subkey(random_subkey(setting->seed.study, 1), setting->seed.replicate);
    size_t counts[PROFILE_MAX_GROUPS] = {0};
    place_pages(synthesis, layout_key, counts);
    for (size_t i = 0; i < profile->group_count; i++)
        if (!group_bursts_open(&synthesis->groups[i], &profile->groups[i], counts[i]))
            return FAIL_MEMORY(err);
    place_pages(synthesis, layout_key, NULL);
    for (size_t i = 0; i < profile->group_count; i++)
        if (!group_bursts_start(&synthesis->groups[i], random_subkey(order_key, i)))
            return FAIL_MEMORY(err);
    for (size_t i = 0; i < profile->phase_count; i++)
        prepare_phase(synthesis, i, params->footprint_scale);
    synthesis->draws.key = order_key;
    synthesis->phase_left = synthesis->phases[0].requests;
    return true;
}

static bool start_burst(struct synthesis *synthesis, struct lane *lane, uint64_t word)
{
    struct group_bursts *group = &synthesis->groups[alias_choose(
        synthesis->phases[synthesis->phase].groups, PROFILE_GROUP_BITS, word)];
    if (group->next == group->burst_count && !group_bursts_make_round(group))
        return false;
    const struct burst *burst = &group->sorted[group->next++];
    if (group->next + PREFETCH_BURSTS < group->burst_count)
        __builtin_prefetch(group->steps + burst[PREFETCH_BURSTS].first);
    lane->base =
        request_make(synthesis->base_line + (uint64_t)burst->page * BASE_PAGE_LINES, false);
    lane->next = 0;
    lane->length = burst->length;
    lane->cut_below = (uint32_t)(group->group->interleaving * (UINT16_MAX + 1));
    memcpy(lane->steps, group->steps + burst->first, sizeof lane->steps);
    return true;
}

static bool make_requests(struct synthesis *synthesis, request *out, size_t count)
{
    struct draws draws = synthesis->draws;
    size_t turn = synthesis->lane, place = synthesis->lag_place;
    for (size_t i = 0; i < count; i++) {
        request *writeback = &synthesis->writebacks[place];
        place = place + 1 < synthesis->lag ? place + 1 : 0;
        if (*writeback) {
            out[i] = *writeback;
            *writeback = 0;
            continue;
        }
        struct lane *lane = &synthesis->lanes[turn];
        uint64_t word = draw_next(&draws);
        if (lane->next == lane->length && !start_burst(synthesis, lane, word))
            return false;
        unsigned step = lane->steps[lane->next++], access = step / BASE_PAGE_LINES;
        request made = lane->base + request_make(step % BASE_PAGE_LINES, access == ACCESS_WRITE);
        out[i] = made;
        *writeback = (made | REQUEST_WRITE) * (access == ACCESS_UPDATE);
        turn = (turn + ((lane->next == lane->length) | ((uint16_t)word < lane->cut_below))) % LANES;
    }
    synthesis->draws = draws;
    synthesis->lane = turn;
    synthesis->lag_place = place;
    return true;
}

static size_t keep_sampled(const struct set_sample *sample, request *requests, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (set_sample_compact(sample, requests[i] >> request_page_shift(sample->unit_bytes)) !=
            NO_UNIT)
            requests[kept++] = requests[i];
    return kept;
}

/* Adds the amount to what is owed, and takes the whole part of that. */
static uint64_t take_whole(double *owed, double amount, uint64_t most)
{
    *owed += amount;
    uint64_t whole = MIN((uint64_t)*owed, most);
    *owed -= (double)whole;
    return whole;
}

static bool read_within_phase(struct synthesis *synthesis, size_t count, struct request_buffer *out,
                              struct request_totals *totals, struct error *err)
{
    const struct phase *phase = &synthesis->phases[synthesis->phase];
    size_t made = count;
    if (synthesis->samples_pages)
        made = take_whole(&synthesis->owed_requests, (double)count * phase->kept_share,
                          phase->kept_share > 0 ? count : 0);
    if (!request_buffer_reserve(out, made + 1, err))
        return false;
    request *requests = out->items + out->count;
    if (!make_requests(synthesis, requests, made))
        return FAIL_MEMORY(err);
    uint64_t writes =
        synthesis->samples_pages
            ? take_whole(&synthesis->owed_writes, (double)count * phase->write_fraction, count)
            : count_writes(requests, made);
    add_requests(totals, count, writes, synthesis->profile.mpki);
    bool filters = synthesis->sample.one_in > 1 && !synthesis->samples_pages;
    out->count += filters ? keep_sampled(&synthesis->sample, requests, made) : made;
    return true;
}

static bool read_profile(void *state, size_t count, struct request_buffer *out,
                         struct request_totals *totals, struct error *err)
{
    struct synthesis *synthesis = state;
    while (count) {
        size_t piece = MIN(count, synthesis->phase_left);
        if (!read_within_phase(synthesis, piece, out, totals, err))
            return false;
        count -= piece;
        synthesis->phase_left -= piece;
        if (!synthesis->phase_left) {
            synthesis->phase = (synthesis->phase + 1) % synthesis->profile.phase_count;
            synthesis->phase_left = synthesis->phases[synthesis->phase].requests;
        }
    }
    return true;
}

static void close_profile(void *state)
{
    struct synthesis *synthesis = state;
    for (size_t i = 0; synthesis->groups && i < synthesis->profile.group_count; i++)
        group_bursts_close(&synthesis->groups[i]);
    arena_free(&synthesis->arena);
}

const struct source_type profile_source = {
    sizeof(struct synthesis), describe, open_profile, read_profile, close_profile, NULL};
