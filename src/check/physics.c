/* Physics: what no memory and no core can do, whatever the cache. */
#include "src/check/layers.h"

enum {
    WIDEST_CORE = 16,       /* Instructions a cycle; twice the widest that has been built. */
    ZSIM_ISSUE_WIDTH = 4,   /* Of its out-of-order core. */
    MOST_READS_A_CORE = 64, /* Twice zsim's load queue, which leaves room for a prefetcher. */
    /* No program keeps so many transfers off a channel: its code and stack alone span a few. */
    TELLING_TRANSFERS = 100000,
};

static const char *channel_name(struct trial *trial, enum memory_side side,
                                const struct observed_channel *channel)
{
    const char *name = subject_side_name(trial->subject, side);
    const struct observed_memory *memory = &trial->run->memory[side];
    return memory->channel_count > 1 && channel != &memory->total && channel->name
               ? trial_text(trial, "%s (%s)", name, channel->name)
               : name;
}

/* The channel with the highest score, or the total if no channel has one. */
static const struct observed_channel *worst_channel(
    const struct trial *trial, enum memory_side side,
    double (*score)(const struct trial *, enum memory_side, const struct observed_channel *))
{
    const struct observed_memory *memory = &trial->run->memory[side];
    const struct observed_channel *worst = &memory->total;
    double highest = -INFINITY;
    for (size_t i = 0; i < memory->channel_count; i++) {
        double own = score(trial, side, &memory->channels[i]);
        if (own > highest) {
            highest = own;
            worst = &memory->channels[i];
        }
    }
    return worst;
}

static double load_score(const struct trial *trial, enum memory_side side,
                         const struct observed_channel *channel)
{
    (void)trial, (void)side;
    return per(channel->bytes, channel->peak_gbps);
}

void rule_bandwidth(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        const struct observed_channel *channel = worst_channel(trial, side, load_score);
        double transfers = channel->reads + channel->writes;
        /* Writes that are still queued when the cores stop may be served after that. */
        double late_share =
            known_or(per(subject_in_flight(trial->subject, transfers), transfers), 0);
        HOLD(trial, trial_text(trial, "%s bandwidth", channel_name(trial, side, channel)), "GB/s",
             known_or(per(channel->bytes * 1e-9, run->seconds),
                      run->memory[side].utilization * channel->peak_gbps),
             AT_MOST(channel->peak_gbps),
             .tolerance = (late_share + TABLE_ROUNDING) * channel->peak_gbps, .basis = "the peak",
             .above = channel->model == MEMORY_MD1
                          ? "an M/D/1 memory does not hold traffic under its bandwidth"
                          : "transfers hold the bus too briefly for their size, or the clock or "
                            "the channels are not as configured",
             .at_worst = channel->model == MEMORY_MD1 ? LEVEL_WARN : 0);
    }
}

/* The mean of reads that never wait: the controller, the column access and the data, and an
 * activation for each that missed its row. The bytes are those of a mean read. */
static double unloaded_ns(const struct memory_config *config, double bytes, double row_miss_share)
{
    const struct dram_device *device = config->device;
    if (device->is_measured)
        return device->measured.idle_latency_ns * config->latency_scale;
    double access_ns = (device->cl + row_miss_share * device->trcd_rd) * device->tck_ns;
    return (device->controller_ns + access_ns + bytes / device_peak_gbps(device)) *
           config->latency_scale;
}

static double least_latency_ns(const struct trial *trial, enum memory_side side,
                               const struct observed_channel *channel)
{
    const struct observed_run *run = trial->run;
    bool has_banks = channel->model != MEMORY_MD1 && channel->model != MEMORY_SIMPLE;
    if (!has_banks || !subject_knows_memory(trial->subject, side))
        return channel->least_latency_ns;
    const struct memory_config *config = &run->system.memory[side];
    /* Only zsim is known to time a long transfer up to its last byte. */
    double bytes = is_zsim(run) ? per(channel->read_bytes, channel->reads) : UNKNOWN;
    double row_hit_share = fmin(known_or(per(channel->read_row_hits, channel->reads), 1), 1);
    return unloaded_ns(config, known_or(bytes, 0), 1 - row_hit_share);
}

static double haste_score(const struct trial *trial, enum memory_side side,
                          const struct observed_channel *channel)
{
    return least_latency_ns(trial, side, channel) - per(channel->read_latency_ns, channel->reads);
}

static void hold_latency(struct trial *trial, const char *name, double mean_ns, double least_ns,
                         double tick_ns)
{
    HOLD(trial, trial_text(trial, "%s read latency", name), "ns", mean_ns, AT_LEAST(least_ns),
         .tolerance = tick_ns + TABLE_ROUNDING * least_ns, .basis = "the timings, with no waiting",
         .below = "DRAM timings are skipped or scaled, long transfers take no longer than short "
                  "ones, or the clock is not as configured");
}

void rule_latency(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    double tick_ns = known_or(per(1e9, run->frequency_hz), 0), quickest_ns = UNKNOWN;
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        const struct observed_channel *channel = worst_channel(trial, side, haste_score);
        double least_ns = least_latency_ns(trial, side, channel);
        hold_latency(trial, channel_name(trial, side, channel),
                     per(channel->read_latency_ns, channel->reads), least_ns, tick_ns);
        if (side == OFF_PACKAGE || !run->has_design || run->design.scheme != SCHEME_NOCACHE)
            quickest_ns = fmin(quickest_ns, least_ns);
    }
    if (run->has_system)
        hold_latency(trial, "mean", run->read_latency_ns, quickest_ns, tick_ns);
}

/* The time that cores spent waiting, summed over their reads. The fork's memories also time the
 * reads of fills, so each miss is given its memory's mean, and likewise each hit. */
static double waited_ns(const struct trial *trial)
{
    const struct observed_run *run = trial->run;
    const struct observed_channel *in = &run->memory[IN_PACKAGE].total,
                                  *off = &run->memory[OFF_PACKAGE].total;
    if (!run->has_cache)
        return known_or(run->read_latency_ns * off->reads, off->read_latency_ns);
    double hits = counts_read_hits(trial->counts), misses = trial->counts->of[COUNT_READ_MISSES];
    double by_side = (hits > 0 ? hits * per(in->read_latency_ns, in->reads) : 0) +
                     (misses > 0 ? misses * per(off->read_latency_ns, off->reads) : 0);
    return known_or(run->read_latency_ns * (hits + misses), is_known(hits) ? by_side : UNKNOWN);
}

void rule_little(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    bool knows_mlp = subject_states(trial->subject, "system.mlp");
    bool is_exact = knows_mlp && is_known(run->read_latency_ns);
    double readers = run->cores * (knows_mlp ? run->system.mlp : MOST_READS_A_CORE);
    HOLD(trial, "reads in flight", "reads", per(waited_ns(trial) * 1e-9, run->seconds),
         AT_MOST(readers), .tolerance = readers * (is_exact ? 4 * TABLE_ROUNDING : 0.25),
         .basis = knows_mlp ? "cores x system.mlp" : "64 for each core; or give system.mlp",
         .above = "cores do not wait for their reads, or latencies are summed twice or in "
                  "another unit",
         .at_worst = is_exact ? 0 : LEVEL_WARN);
}

static double idle_score(const struct trial *trial, enum memory_side side,
                         const struct observed_channel *channel)
{
    (void)trial, (void)side;
    return -(channel->reads + channel->writes);
}

static double busy_score(const struct trial *trial, enum memory_side side,
                         const struct observed_channel *channel)
{
    return -idle_score(trial, side, channel);
}

void rule_channels(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    bool has_several = false;
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        const struct observed_memory *memory = &run->memory[side];
        double count = (double)memory->channel_count;
        double transfers = memory->total.reads + memory->total.writes, mean = transfers / count;
        has_several |= count > 1 && transfers != 0;
        if (count < 2 || !(transfers >= TELLING_TRANSFERS))
            continue;
        const struct observed_channel *idlest = worst_channel(trial, side, idle_score);
        bool is_dead = idlest->reads + idlest->writes == 0;
        const struct observed_channel *busiest = worst_channel(trial, side, busy_score);
        /* With two channels the busier cannot have twice the mean, so the idler is held. */
        const struct observed_channel *shown =
            !is_dead && busy_score(trial, side, busiest) > 2 * mean ? busiest : idlest;
        HOLD(trial, trial_text(trial, "%s transfers", channel_name(trial, side, shown)),
             "transfers", shown->reads + shown->writes, BETWEEN(mean / 2, 2 * mean),
             .basis = "half to twice an even share",
             .below = is_dead ? "the address mapping never picks this channel"
                              : "the address mapping, a stride or a few hot pages favour other "
                                "channels",
             .above = "the address mapping, a stride or a few hot pages favour this channel",
             .at_worst = is_dead && is_zsim(run) ? 0 : LEVEL_WARN);
    }
    trial_applies(trial, has_several);
}

void rule_issue_width(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    if (!trial_applies(trial, run->simulator != SIMULATOR_OWN && run->cores != 0))
        return;
    /* zsim issues micro-operations, and can fuse two instructions into one. */
    double width = is_zsim(run) ? ZSIM_ISSUE_WIDTH : WIDEST_CORE;
    HOLD(trial, "IPC of a core", "instructions/cycle",
         known_or(per(run->instructions, run->core_cycles), per(run_ipc(run), run->cores)),
         AT_MOST(width), .tolerance = width / 2, .basis = "the issue width",
         .above = "instructions and cycles cover different spans, as after a fast-forward");
}
