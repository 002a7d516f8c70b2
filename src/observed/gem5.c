/* gem5's stats.txt, from version 19 to 24, and with the DRAM-cache policy manager. */
#include "src/observed/gem5_config.h"
#include "src/observed/gem5_dump.h"
#include "src/study/quantity.h"

#define EACH_OBJECT(object, dump)                                                                  \
    for (const struct gem5_object *(object) = (dump)->objects;                                     \
         (object) < (dump)->objects + (dump)->count; (object)++)

/* The root's figures in one dump. */
struct moment {
    double start_tick, final_tick;
    double stated_instructions; /* simInsts */
    double instructions;        /* Those since start_tick. */
};

struct gem5_file {
    struct reading *reading;
    const char *config_path, *config_problem;
    struct gem5_config config;
    struct moment previous;
    double ticks, ns_per_tick; /* Of the dump in hand. */
};

static bool is_dram(const struct gem5_object *object)
{
    return object->spelling[GEM5_PEAK] || object->spelling[GEM5_READ_TICKS];
}

static bool is_manager(const struct gem5_object *object)
{
    return object->spelling[GEM5_HITS];
}

/* Returns the instructions that the cores state. A core that was switched out has no cycles. */
static double read_cores(const struct gem5_dump *dump, struct observed_run *run)
{
    double cores = 0, longest = 0, cycles = 0, committed = 0;
    EACH_OBJECT(core, dump)
    {
        if (!(core->of[GEM5_CYCLES] > 0))
            continue;
        cores++;
        longest = MAX(longest, core->of[GEM5_CYCLES]);
        cycles += core->of[GEM5_CYCLES];
        committed += core->of[GEM5_COMMITTED];
    }
    if (cores == 0)
        return UNKNOWN;
    run->cores = run->active_cores = cores;
    run->cycles = longest;
    run->core_cycles = cycles;
    return committed;
}

/* No statistic says which clock is the cores': it is the one that their cycles fit, or else the one
 * named for them. */
static void read_clock(const struct gem5_file *file, const struct gem5_dump *dump,
                       struct observed_run *run)
{
    const double fit = 0.01;
    EACH_OBJECT(domain, dump)
    {
        double period = domain->of[GEM5_CLOCK];
        bool fits = fabs(period * run->cycles / file->ticks - 1) < fit;
        if (period > 0 && (fits || strstr(domain->name, "cpu_clk_domain")))
            run->frequency_hz = round(1e9 / (period * file->ns_per_tick));
        if (fits)
            return;
    }
}

/* A reset clears simTicks but, in many versions, not simInsts. */
static double instructions_since(const struct moment *now, const struct moment *previous,
                                 double committed)
{
    if (now->start_tick == 0 || (!is_known(now->start_tick) && !is_known(previous->final_tick)))
        return now->stated_instructions;
    if (is_known(committed))
        return committed;
    double added = now->stated_instructions - previous->stated_instructions;
    if (now->start_tick == previous->start_tick && added >= 0)
        return previous->instructions + added;
    if (now->start_tick == previous->final_tick)
        return added >= 0 ? added : now->stated_instructions;
    return UNKNOWN;
}

static void read_span(struct gem5_file *file, const struct gem5_dump *dump,
                      const struct gem5_object *root, struct observed_run *run)
{
    struct moment now = {root->of[GEM5_FINAL_TICK] - file->ticks, root->of[GEM5_FINAL_TICK],
                         root->of[GEM5_INSTRUCTIONS], UNKNOWN};
    now.instructions = instructions_since(&now, &file->previous, read_cores(dump, run));
    run->instructions = now.instructions;
    run->seconds = file->ticks * file->ns_per_tick / 1e9;
    run->starts_cold = now.start_tick == 0;
    run->is_cumulative = now.start_tick == file->previous.start_tick;
    run->span = run->starts_cold
                    ? "simulated ticks since the start, idle time included"
                    : "simulated ticks since the last reset or checkpoint, idle time included";
    if (!is_known(now.instructions) && is_known(now.stated_instructions))
        run_remark(file->reading, run, REMARK_READING, run->at, root->spelling[GEM5_INSTRUCTIONS],
                   "%s may count from before the last reset, which the ticks do not, so this "
                   "dump's instructions are unknown",
                   root->spelling[GEM5_INSTRUCTIONS]);
    file->previous = now;
    read_clock(file, dump, run);
    EACH_OBJECT(object, dump) /* The manager's gaps survive a reset. */
    if (!is_manager(object) && object->of[GEM5_GAP_TICKS] > 0)
        run->busy_seconds = fmax(run->busy_seconds, MIN(object->of[GEM5_GAP_TICKS], file->ticks) *
                                                        file->ns_per_tick / 1e9);
}

/* gem5 leaves out a vector that is all zeros. */
static struct observed_channel read_requests(const struct gem5_object *memory)
{
    struct observed_channel channel = blank_channel(memory->name);
    channel.requested_read_bytes = known_or(memory->of[GEM5_REQUESTED_READ_BYTES], 0);
    channel.requested_write_bytes = known_or(memory->of[GEM5_REQUESTED_WRITE_BYTES], 0);
    return channel;
}

static struct observed_channel read_dram(const struct gem5_file *file,
                                         const struct gem5_object *dram)
{
    const double *of = dram->of;
    const struct gem5_memory configured = gem5_config_memory(&file->config, dram->name);
    struct observed_channel channel = read_requests(dram);
    channel.model = MEMORY_DDR;
    /* Before 20.1 the controller is the DRAM, and counts bursts that its queues absorbed. */
    channel.reads = of[GEM5_READ_BURSTS] - known_or(of[GEM5_FORWARDED_READS], 0);
    channel.writes = of[GEM5_WRITE_BURSTS] - known_or(of[GEM5_MERGED_WRITES], 0);
    channel.read_bytes = of[GEM5_MOVED_READ_BYTES];
    channel.write_bytes = of[GEM5_MOVED_WRITE_BYTES];
    channel.read_latency_ns = of[GEM5_READ_TICKS] * file->ns_per_tick;
    channel.read_row_hits = of[GEM5_READ_ROW_HITS];
    channel.write_row_hits = of[GEM5_WRITE_ROW_HITS];
    /* peakBW is in 10^6 B/s, whatever its label says. */
    channel.peak_gbps = of[GEM5_PEAK] > 0
                            ? of[GEM5_PEAK] / 1e3
                            : configured.burst_length * configured.bus_bits * configured.devices /
                                  8 / (configured.burst_ticks * file->ns_per_tick);
    double burst_ticks = channel.reads > 0 ? of[GEM5_BUS_TICKS] / channel.reads : UNKNOWN;
    channel.least_latency_ns =
        known_or(configured.cl + configured.burst_ticks, burst_ticks) * file->ns_per_tick;
    return channel;
}

static struct observed_channel read_other_memory(const struct gem5_file *file,
                                                 const struct gem5_object *memory)
{
    const struct gem5_memory configured = gem5_config_memory(&file->config, memory->name);
    struct observed_channel channel = read_requests(memory);
    channel.reads =
        known_or(memory->of[GEM5_NUM_READS], channel.requested_read_bytes > 0 ? UNKNOWN : 0);
    channel.writes =
        known_or(memory->of[GEM5_NUM_WRITES], channel.requested_write_bytes > 0 ? UNKNOWN : 0);
    channel.read_bytes = channel.requested_read_bytes;
    channel.write_bytes = channel.requested_write_bytes;
    if (configured.is_simple) {
        channel.model = MEMORY_SIMPLE;
        channel.peak_gbps = 1 / (configured.ticks_per_byte * file->ns_per_tick);
        channel.least_latency_ns = configured.latency * file->ns_per_tick;
    }
    return channel;
}

static struct observed_cache read_manager(const struct gem5_object *manager)
{
    const double *of = manager->of;
    struct observed_cache cache = blank_cache(manager->name);
    double *counts = cache.counts.of;
    counts[COUNT_READS] = of[GEM5_READ_REQUESTS];
    counts[COUNT_WRITES] = of[GEM5_WRITE_REQUESTS];
    counts[COUNT_READ_MISSES] = of[GEM5_CLEAN_READ_MISSES] + of[GEM5_DIRTY_READ_MISSES];
    counts[COUNT_WRITE_MISSES] = of[GEM5_CLEAN_WRITE_MISSES] + of[GEM5_DIRTY_WRITE_MISSES];
    counts[COUNT_DIRTY_EVICTIONS] = of[GEM5_WRITEBACKS];
    cache.requests = counts_requests(&cache.counts);
    cache.read_hits = of[GEM5_READ_HITS];
    cache.write_hits = of[GEM5_WRITE_HITS];
    cache.hits = of[GEM5_HITS];
    cache.misses = of[GEM5_MISSES];
    cache.cold_misses = of[GEM5_COLD_MISSES];
    cache.hot_misses = of[GEM5_HOT_MISSES];
    cache.dirty_misses = of[GEM5_DIRTY_READ_MISSES] + of[GEM5_DIRTY_WRITE_MISSES];
    cache.sent_reads[IN_PACKAGE] = of[GEM5_LOCAL_READS];
    cache.sent_writes[IN_PACKAGE] = of[GEM5_LOCAL_WRITES];
    cache.sent_reads[OFF_PACKAGE] = of[GEM5_FAR_READS];
    cache.sent_writes[OFF_PACKAGE] = of[GEM5_FAR_WRITES];
    return cache;
}

static void add_dram(const struct gem5_file *file, const struct gem5_object *dram,
                     struct observed_run *run)
{
    struct reading *reading = file->reading;
    bool is_local = strstr(dram->name, ".loc") || strstr(dram->name, "_loc");
    if (run->controller_count && is_local == (strstr(dram->name, "far") != NULL)) {
        run_remark(reading, run, REMARK_DOUBT, run->at, dram->name,
                   "%.200s is left out: name it with `loc` if it is the cache, or `far` if it is "
                   "main memory",
                   dram->name);
        return;
    }
    struct observed_channel channel = read_dram(file, dram);
    if (channel.requested_read_bytes > 0 && dram->of[GEM5_READ_BURSTS] == 0)
        run_remark(reading, run, REMARK_DOUBT, run->at, dram->name,
                   "%.200s was asked for data but read no burst, as in atomic mode, which has no "
                   "timing; use a timing CPU",
                   dram->name);
    run_add_channel(reading, run, run->controller_count && is_local ? IN_PACKAGE : OFF_PACKAGE,
                    channel);
}

static void read_memories(const struct gem5_file *file, const struct gem5_dump *dump,
                          struct observed_run *run)
{
    bool has_dram = false;
    EACH_OBJECT(object, dump)
    {
        has_dram |= is_dram(object);
        if (is_manager(object))
            run_add_controller(file->reading, run, read_manager(object));
    }
    EACH_OBJECT(object, dump)
    {
        bool is_asked = object->spelling[GEM5_REQUESTED_READ_BYTES] ||
                        object->spelling[GEM5_REQUESTED_WRITE_BYTES];
        if (is_dram(object))
            add_dram(file, object, run);
        else if (!is_asked || is_manager(object))
            continue;
        else if (has_dram || run->controller_count)
            run_remark(file->reading, run, REMARK_READING, run->at, object->name,
                       "%.200s is not DRAM, and is left out", object->name);
        else
            run_add_channel(file->reading, run, OFF_PACKAGE, read_other_memory(file, object));
    }
}

static const char *find_dialect(const struct gem5_dump *dump, const struct gem5_object *root)
{
    if (is_same(root->spelling[GEM5_TICKS], "sim_ticks"))
        return "names before 21.0";
    EACH_OBJECT(object, dump)
    if (is_dram(object) && object->spelling[GEM5_MOVED_READ_BYTES])
        return is_same(object->spelling[GEM5_MOVED_READ_BYTES], "bytesRead")
                   ? "names of 21.0 to 23.0"
                   : "names of 23.1 and later";
    return "names of 21.0 and later";
}

static void set(struct reading *reading, struct observed_run *run, const char *key, double value,
                enum quantity_kind kind, const char *source)
{
    if (value > 0 && value <= QUANTITY_MAX_WHOLE)
        run_add_setting(
            reading, run,
            (struct observed_setting){key, quantity_format(value, kind).text, run->at, source});
}

static void add_settings(struct reading *reading, struct observed_run *run)
{
    set(reading, run, "system.cores", run->cores, QUANTITY_COUNT, "the cores with numCycles");
    set(reading, run, "system.frequency", run->frequency_hz, QUANTITY_FREQUENCY, "their clock");
    set(reading, run, "in_package.channels", (double)run->memory[IN_PACKAGE].channel_count,
        QUANTITY_COUNT, "the local DRAM interfaces");
    set(reading, run, "off_package.channels", (double)run->memory[OFF_PACKAGE].channel_count,
        QUANTITY_COUNT, "main memory's interfaces");
    if (run->setting_count)
        run_resolve_settings(reading, run);
}

static bool add_dump(struct gem5_file *file, const struct gem5_dump *dump)
{
    struct reading *reading = file->reading;
    struct observed_run run = blank_run(SIMULATOR_GEM5, NULL, reading_at(reading, dump->line));
    const struct gem5_object *root = NULL;
    for (size_t i = 0; !root && i < dump->count; i++)
        root = *dump->objects[i].name ? NULL : &dump->objects[i];
    if (!root || !is_known(root->of[GEM5_TICKS]) || !(root->of[GEM5_TICK_RATE] >= 1))
        return FAIL_INPUT(reading->err, run.at,
                          "the dump lacks simTicks or simFreq (sim_ticks or sim_freq before gem5 "
                          "21), so its length is unknown; keep those lines");
    file->ticks = root->of[GEM5_TICKS];
    file->ns_per_tick = 1e9 / root->of[GEM5_TICK_RATE];
    run.config_path = file->config_path;
    if (file->config_problem && reading->observed->run_count == reading->first_run)
        run_remark(reading, &run, REMARK_READING, reading_at(reading, 0), NULL,
                   "the configuration beside it is not used: %s", file->config_problem);
    read_span(file, dump, root, &run);
    read_memories(file, dump, &run);
    if (run.controller_count)
        run.simulator = SIMULATOR_GEM5_CACHE;
    run.dialect = reading_text(reading, "gem5 (%s%s)", find_dialect(dump, root),
                               run.controller_count ? ", policy manager" : "");
    add_settings(reading, &run);
    return reading_add_run(reading, &run);
}

/* The statistics stand without a configuration, so a bad one that nobody named is passed over. */
static bool configure(struct gem5_file *file)
{
    struct reading *reading = file->reading;
    const char *path = reading->config_path;
    if (!path)
        path = reading_file_beside(reading, "config.ini");
    if (!path)
        path = reading_file_beside(reading, "config.json");
    if (!path || gem5_config_read(reading, path, &file->config)) {
        file->config_path = path;
        return true;
    }
    file->config = (struct gem5_config){0};
    file->config_problem = reading_text(reading, "%s", reading->err->message);
    return !reading->config_path && reading->err->kind == ERROR_INPUT;
}

bool gem5_read(struct reading *reading)
{
    struct gem5_file file = {.reading = reading, .previous = {UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN}};
    if (!configure(&file))
        return false;
    struct gem5_dump dump;
    do {
        struct arena arena = {0};
        bool ok = gem5_dump_read(reading, &arena, &dump) && (!dump.line || add_dump(&file, &dump));
        arena_free(&arena);
        if (!ok)
            return false;
    } while (dump.line);
    reading_number_dumps(reading);
    return reading->observed->run_count > reading->first_run ||
           FAIL_INPUT(reading->err, reading_at(reading, 0), "it has no dump; check what wrote it");
}
