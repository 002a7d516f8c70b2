/* Names the settings of a zsim configuration that did nothing, and says why. */
#include "src/observed/zsim_config.h"

#include "src/base/nearest.h"

#include <fnmatch.h>

#define DDR_KEYS                                                                                   \
    "ranksPerChannel", "banksPerRank", "pageSize", "tech", "addrMapping", "deferWrites",           \
        "closedPage", "maxRowHits", "queueDepth", "controllerLatency"
#define CHANNEL_KEYS "type", "latency", "bandwidth", DDR_KEYS
#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const struct known_group {
    const char *pattern;
    const char *const *keys;
} known_groups[] = {
    {"sys.mem.mcdram",
     KEYS(CHANNEL_KEYS, "size", "cache_granularity", "num_ways", "mcdramPerMC", "placementPolicy",
          "sampleRate", "enableReplace", "tag_buffer_size", "footprint_size")},
    {"sys.mem.ext_dram", KEYS(CHANNEL_KEYS)},
    {"sys.mem",
     KEYS(CHANNEL_KEYS, "controllers", "splitAddrs", "mapGranu", "boundLatency", "cache_scheme",
          "sram_tag", "dram_timing_scale", "bwBalance", "mcdram", "ext_dram", "enableTrace",
          "traceDir", "capacityMB", "techIni", "systemIni", "outputDir", "traceName", "paramFile")},
    {"sys", KEYS("cores", "caches", "mem", "frequency", "lineSize", "networkFile")},
    {"sys.cores.*", KEYS("cores", "type", "icache", "dcache")},
    {"sys.caches.*", KEYS("size", "banks", "caches", "type", "array", "repl", "latency", "children",
                          "parent", "ways", "hash", "candidates", "mshrs", "tagLat")},
    {"sim", KEYS("maxTotalInstrs", "maxMinInstrs", "maxPhases", "maxSimTime", "phaseLength",
                 "statsPhaseInterval", "schedQuantum", "gmMBytes", "enableTLB", "strictConfig")},
};

/* Those that name files for the simulator, and that nothing here asks for. */
static const char *const file_keys[] = {"enableTrace", "traceDir",  "capacityMB",
                                        "techIni",     "systemIni", "outputDir",
                                        "traceName",   "paramFile", NULL};

static bool is_same_as_any(const char *name, const char *const *names)
{
    while (*names && !is_same(*names, name))
        names++;
    return *names;
}

static const struct known_group *group_of(const struct config_entry *entry)
{
    for (size_t i = 0; i < LENGTH(known_groups); i++)
        if (fnmatch(known_groups[i].pattern, entry->group, 0) == 0)
            return &known_groups[i];
    return NULL;
}

static const char *text_of(const struct zsim_config *config, const char *key, const char *fallback)
{
    const struct config_entry *entry = config_file_find(&config->file, key);
    return entry && entry->text ? entry->text : fallback;
}

static const char *reason_unused(struct reading *reading, const struct zsim_config *config,
                                 const struct config_entry *entry)
{
    bool is_of_channel = is_same_as_any(entry->name, KEYS(CHANNEL_KEYS, "boundLatency"));
    if (is_same_as_any(entry->name, KEYS("mapGranu", "splitAddrs")))
        return "it splits addresses between controllers, and this run does not";
    if (config->is_dram_cache && is_same(entry->group, "sys.mem") && is_of_channel)
        return "with a DRAM cache it belongs in sys.mem.ext_dram or sys.mem.mcdram";
    bool is_absent = is_same(entry->group, "sys.mem.mcdram") && !config->memory[IN_PACKAGE].type;
    if (config->is_dram_cache && (!is_of_channel || is_absent))
        return reading_text(reading, "cache_scheme \"%.40s\" does not use it",
                            text_of(config, "sys.mem.cache_scheme", "NoCache"));
    const char *type_key = reading_text(reading, "%s.type", entry->group);
    return reading_text(reading, "%s is \"%.40s\"%s", type_key, text_of(config, type_key, "Simple"),
                        is_of_channel ? "" : ", not \"DramCache\"");
}

static void remark_on_unknown(struct reading *reading, struct observed_run *run,
                              const struct config_entry *entry, const struct known_group *group)
{
    const char *near = nearest_name(entry->name, group->keys);
    if (near) {
        run_remark(reading, run, REMARK_MISSPELT, entry->at, entry->key,
                   "zsim does not read %s; did you mean '%s'?", entry->key, near);
        return;
    }
    if (!starts_with(entry->group, "sys.mem"))
        return;
    for (const struct known_group *other = known_groups; starts_with(other->pattern, "sys.mem");
         other++)
        if (is_same_as_any(entry->name, other->keys)) {
            run_remark(reading, run, REMARK_MISSPELT, entry->at, entry->key,
                       "zsim does not read %s; it belongs in %s", entry->key, other->pattern);
            return;
        }
    run_remark(reading, run, REMARK_NO_EFFECT, entry->at, entry->key,
               "%s had no effect, unless your fork added it: neither stock zsim nor the Banshee "
               "fork reads it",
               entry->key);
}

/* Whether a group that the run skipped whole is this entry's, and is remarked on in its place. */
static bool is_skipped_group(const struct zsim_config *config, const char *key)
{
    return (is_same(key, "sys.mem.mcdram") && !config->memory[IN_PACKAGE].type) ||
           (is_same(key, "sys.mem.ext_dram") && !config->is_dram_cache);
}

void zsim_remark_on_unused(struct reading *reading, const struct zsim_config *config,
                           struct observed_run *run)
{
    /* zsim writes out.cfg from what it read, with defaults such as these that nobody types. */
    bool was_all_read = config_file_find(&config->file, "sim.attachDebugger") &&
                        config_file_find(&config->file, "sim.startInGlobalPause") &&
                        config_file_find(&config->file, "sim.skipStatsVectors");
    for (size_t i = 0; !was_all_read && i < config->file.count; i++) {
        const struct config_entry *entry = &config->file.entries[i];
        const struct known_group *group = group_of(entry);
        if (!group || entry->is_used || *entry->name == '*')
            continue;
        if (!is_same_as_any(entry->name, group->keys))
            remark_on_unknown(reading, run, entry, group);
        else if (entry->type == ENTRY_GROUP ? is_skipped_group(config, entry->key)
                                            : starts_with(entry->group, "sys.mem") &&
                                                  !is_same_as_any(entry->name, file_keys) &&
                                                  !is_skipped_group(config, entry->group))
            run_remark(reading, run, REMARK_NO_EFFECT, entry->at, entry->key,
                       "%s had no effect: %s", entry->key, reason_unused(reading, config, entry));
    }
}
