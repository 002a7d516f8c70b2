/* zsim.out, from stock zsim and from the Banshee authors' fork. */
#include "models/base/request.h"
#include "src/base/paths.h"
#include "src/observed/zsim_config.h"
#include "src/observed/zsim_dump.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

enum { FINAL_TRIGGER = 20000 };

#define EACH_PART(part, group)                                                                     \
    for (const struct zsim_stat *(part) = (group)->first; (part); (part) = (part)->next)

struct zsim_file {
    struct reading *reading;
    struct zsim_config config;
    struct observed_run common; /* What the configuration gives every dump. */
};

static void read_cores(const struct zsim_stat *root, struct observed_run *run)
{
    double cores = 0, active = 0, longest = 0, cycles = 0, instructions = 0;
    EACH_PART(group, root)
    EACH_PART(core, group)
    {
        double own_cycles = zsim_value(core, "cycles"), own = zsim_value(core, "instrs");
        if (!is_known(own_cycles + own) || is_same(group->name, "procStats"))
            continue;
        cores++;
        active += own > 0;
        longest = MAX(longest, own_cycles);
        cycles += own_cycles;
        instructions += own;
    }
    if (cores == 0)
        return;
    run->cores = cores;
    run->active_cores = active;
    run->cycles = longest;
    run->core_cycles = cycles;
    run->instructions = instructions;
}

/* `cycles` already holds `cCycles`, and the `time` group is the host's. Cores count only while they
 * run a thread, so the phases can show that more time passed than any of them saw. */
static void read_time(const struct zsim_file *file, const struct zsim_stat *root,
                      struct observed_run *run)
{
    const double halted_share = 0.05; /* Less than this is start-up and the last, partial phase. */
    double phase_cycles = file->config.phase_cycles;
    double elapsed = zsim_value(root, "phase") * phase_cycles;
    bool all_halted =
        (elapsed - phase_cycles) * (1 - halted_share) > run->cycles && run->cycles > 0;
    double phases = zsim_value(root, "phase");
    run->phase_cycles = phases > 0 ? known_or(phase_cycles, run->cycles / phases) : UNKNOWN;
    run->seconds = (all_halted ? elapsed : run->cycles) / run->frequency_hz;
    if (is_known(run->seconds))
        run->span = all_halted
                        ? "phases x sim.phaseLength / sys.frequency, as no core ran throughout"
                        : "the longest-running core's cycles / sys.frequency";
}

/* 3 for "l3"; 0 for a name that gives no level. */
static long cache_level(const char *name)
{
    if (strcasecmp(name, "llc") == 0)
        return 100;
    return tolower((unsigned char)*name) == 'l' ? strtol(name + 1, NULL, 10) : 0;
}

static const struct zsim_stat *find_llc(const struct zsim_file *file, const struct zsim_stat *root)
{
    if (file->config.llc_name)
        return zsim_part(root, file->config.llc_name);
    const struct zsim_stat *llc = NULL;
    long highest = 1;
    EACH_PART(group, root)
    {
        if (!group->first || !zsim_part(group->first, "mGETS"))
            continue;
        long level = cache_level(group->name);
        if (level <= 0)
            return NULL;
        if (level >= highest)
            llc = level > highest ? group : NULL;
        highest = MAX(highest, level);
    }
    return llc;
}

/* Its PUTX counts what it received, so what it wrote back is unknown. */
static void read_llc(const struct zsim_stat *llc, struct observed_run *run)
{
    if (!llc || !llc->first)
        return;
    run->llc_misses = 0;
    EACH_PART(bank, llc)
    run->llc_misses += zsim_value(bank, "mGETS") + zsim_value(bank, "mGETXIM") +
                       known_or(zsim_value(bank, "mGETXSM"), 0);
}

static void read_channel(const struct zsim_file *file, const struct zsim_stat *group,
                         enum memory_side side, bool moves_lines, struct observed_run *run)
{
    const struct zsim_memory *configured = &file->config.memory[side];
    struct observed_channel channel = blank_channel(group->name);
    double line_bytes = moves_lines ? file->config.line_bytes : UNKNOWN;
    channel.controller = run->controller_count;
    channel.reads = zsim_value(group, "rd");
    channel.writes = zsim_value(group, "wr");
    channel.read_bytes = known_or(zsim_value(group, "tot_rd"), channel.reads * line_bytes);
    channel.write_bytes = known_or(zsim_value(group, "tot_wr"), channel.writes * line_bytes);
    channel.read_latency_cycles = zsim_value(group, "rdlat");
    channel.write_latency_cycles = zsim_value(group, "wrlat");
    channel.read_latency_ns = channel.read_latency_cycles / run->frequency_hz * 1e9;
    channel.write_latency_ns = channel.write_latency_cycles / run->frequency_hz * 1e9;
    channel.read_row_hits = zsim_value(group, "rdhits");
    channel.write_row_hits = zsim_value(group, "wrhits");
    channel.load_updates = zsim_value(group, "ups");
    channel.clamped_updates = zsim_value(group, "clampedLoads");
    channel.model = is_known(channel.load_updates)    ? MEMORY_MD1
                    : is_known(channel.read_row_hits) ? MEMORY_DDR
                                                      : configured->model;
    if (channel.model == configured->model) {
        channel.peak_gbps = configured->peak_gbps;
        channel.least_latency_ns = configured->least_latency_ns;
    }
    run_add_channel(file->reading, run, side, channel);
}

static void read_controller(const struct zsim_file *file, const struct zsim_stat *group,
                            struct observed_run *run)
{
    static const struct {
        const char *name;
        enum count_kind kind;
    } counters[] = {
        {"loadMiss", COUNT_READ_MISSES},
        {"storeMiss", COUNT_WRITE_MISSES},
        {"placement", COUNT_FILLS},
        {"cleanEvict", COUNT_CLEAN_EVICTIONS},
        {"dirtyEvict", COUNT_DIRTY_EVICTIONS},
        {"counterAccess", COUNT_COUNTER_ACCESSES},
        {"counterAccess", COUNT_COUNTER_WRITES}, /* The fork writes back every set that it reads. */
        {"TBDirtyMiss", COUNT_TAG_PROBES},
        {"tagBufferFlush", COUNT_TAG_BUFFER_FLUSHES},
        {"totalTouchLines", COUNT_EVICTED_USED_LINES},
        {"totalEvictLines", COUNT_DIRTY_LINES},
    };
    struct observed_cache cache = blank_cache(group->name);
    double *counts = cache.counts.of;
    for (size_t i = 0; i < LENGTH(counters); i++)
        counts[counters[i].kind] = zsim_value(group, counters[i].name);
    cache.read_hits = zsim_value(group, "loadHit");
    cache.write_hits = zsim_value(group, "storeHit");
    counts[COUNT_READS] = cache.read_hits + counts[COUNT_READ_MISSES];
    counts[COUNT_WRITES] = cache.write_hits + counts[COUNT_WRITE_MISSES];
    cache.tag_loads = zsim_value(group, "tagLoad");
    cache.tag_stores = zsim_value(group, "tagStore");
    cache.tag_buffer_hits = zsim_value(group, "TBDirtyHit");
    cache.tag_buffer_misses = counts[COUNT_TAG_PROBES];
    EACH_PART(part, group)
    {
        bool is_in_package = strstr(part->name, "-mc-");
        if (is_in_package || strstr(part->name, "-ext"))
            read_channel(file, part, is_in_package ? IN_PACKAGE : OFF_PACKAGE, false, run);
    }
    run_add_controller(file->reading, run, cache);
}

/* The first of the controllers; older zsim puts them directly under the root. */
static const struct zsim_stat *find_controllers(const struct zsim_stat *root)
{
    const struct zsim_stat *group = zsim_part(root, "mem");
    return group ? group->first : zsim_part(root, "mem-0");
}

static void read_memories(const struct zsim_file *file, const struct zsim_stat *root,
                          struct observed_run *run)
{
    for (const struct zsim_stat *group = find_controllers(root); group; group = group->next)
        if (zsim_part(group, "loadHit") || zsim_part(group, "loadMiss"))
            read_controller(file, group, run);
        else if (zsim_part(group, "rd"))
            read_channel(file, group, OFF_PACKAGE, true, run);
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++)
        run->memory[side].total.model = file->config.memory[side].model;
    if (run->controller_count) {
        run->simulator = SIMULATOR_ZSIM_FORK;
        run->dialect = "zsim (Banshee fork)";
    }
}

static void compare(const struct zsim_file *file, struct observed_run *run, const char *what,
                    double counted, double configured)
{
    if (counted > 0 && is_known(configured) && counted != configured)
        run_remark(file->reading, run, REMARK_MISMATCH, (struct origin){run->config_path, 0}, NULL,
                   "the statistics have %.0f %s, but the configuration has %.0f; give the out.cfg "
                   "of this run",
                   counted, what, configured);
}

static void compare_with_config(const struct zsim_file *file, struct observed_run *run)
{
    const struct zsim_config *config = &file->config;
    const struct origin at = {run->config_path, 0};
    compare(file, run, "cores", run->cores, file->common.cores);
    compare(file, run, "DRAM-cache controllers", (double)run->controller_count,
            config->is_dram_cache ? config->controllers : 0);
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        const struct observed_memory *memory = &run->memory[side];
        const char *name = memory->total.name;
        compare(file, run, reading_text(file->reading, "%s channels", name),
                (double)memory->channel_count, config->memory[side].channels);
        if (memory->channel_count && config->memory[side].model != MEMORY_UNKNOWN &&
            memory->channels->model != config->memory[side].model)
            run_remark(file->reading, run, REMARK_MISMATCH, at, NULL,
                       "the %s statistics are not those of the configured type, %s; give the "
                       "out.cfg of this run",
                       name, config->memory[side].type);
    }
    if (config->is_dram_cache && !run->controller_count)
        run_remark(file->reading, run, REMARK_MISMATCH, at, "sys.mem.type",
                   "sys.mem.type is \"DramCache\", but the statistics have no DRAM-cache counters; "
                   "give the out.cfg of this run");
}

/* Only the last dump carries the configuration's remarks, so that they are said once. */
static bool add_dump(struct zsim_file *file, const struct zsim_stat *root)
{
    struct reading *reading = file->reading;
    struct observed_run run = file->common;
    run.remarks = NULL;
    run.remark_count = 0;
    run.at.line = root->line;
    run.is_cumulative = reading->observed->run_count > reading->first_run;
    read_cores(root, &run);
    read_time(file, root, &run);
    read_llc(find_llc(file, root), &run);
    read_memories(file, root, &run);
    if (!is_known(run.instructions) && !run.controller_count &&
        !run.memory[OFF_PACKAGE].channel_count)
        return FAIL_INPUT(reading->err, run.at,
                          "the dump has neither cores (`cycles` and `instrs`) nor memory "
                          "controllers; give zsim.out as zsim wrote it");
    if (known_or(zsim_value(root, "trigger"), FINAL_TRIGGER) != FINAL_TRIGGER)
        run.end = RUN_UNFINISHED;
    return reading_add_run(reading, &run);
}

/* out.cfg, or NAME_out.cfg beside NAME_zsim.out. */
static const char *find_config(struct reading *reading)
{
    const char *leaf = path_leaf(reading->path), *usual = strstr(leaf, "zsim.out"), *path = NULL;
    if (usual)
        path = reading_file_beside(reading,
                                   reading_text(reading, "%.*sout.cfg", (int)(usual - leaf), leaf));
    return path ? path : reading_file_beside(reading, "out.cfg");
}

static bool configure(struct zsim_file *file, const struct zsim_stat *root)
{
    struct reading *reading = file->reading;
    struct observed_run *run = &file->common;
    const char *path = reading->config_path ? reading->config_path : find_config(reading);
    *run = blank_run(SIMULATOR_ZSIM, "zsim", reading_at(reading, 1));
    run->starts_cold = true;
    file->config = (struct zsim_config){.line_bytes = LINE_BYTES, .phase_cycles = UNKNOWN};
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++)
        file->config.memory[side] =
            (struct zsim_memory){.peak_gbps = UNKNOWN, .least_latency_ns = UNKNOWN};
    if (!path) {
        run_remark(
            reading, run, REMARK_READING, reading_at(reading, 0), NULL,
            "no out.cfg lies beside it, so the clock, the design and the memories' limits "
            "are unknown, and a line is taken as 64 B; name the configuration with --config");
        return true;
    }
    const struct zsim_stat *first = root ? find_controllers(root) : NULL;
    return zsim_config_read(reading, path, first && zsim_part(first, "tot_rd"), &file->config, run);
}

static void finish(struct zsim_file *file)
{
    struct observed *observed = file->reading->observed;
    struct observed_run *last = &observed->runs[observed->run_count - 1];
    for (struct observed_run *run = &observed->runs[file->reading->first_run]; run < last; run++)
        run->end = RUN_FINISHED;
    last->remarks = file->common.remarks;
    last->remark_count = file->common.remark_count;
    if (last->config_path)
        compare_with_config(file, last);
    reading_number_dumps(file->reading);
}

bool zsim_read(struct reading *reading)
{
    struct zsim_file file = {.reading = reading};
    size_t dumps = 0;
    for (bool has_dump = true; has_dump; dumps += has_dump) {
        struct arena arena = {0};
        const struct zsim_stat *root;
        bool ok = zsim_dump_read(reading, &arena, &root) && (dumps || configure(&file, root)) &&
                  (!root || add_dump(&file, root));
        has_dump = root;
        arena_free(&arena);
        if (!ok)
            return false;
    }
    if (dumps) {
        finish(&file);
        return true;
    }
    file.common.end = RUN_NO_DUMP;
    return reading_add_run(reading, &file.common);
}
