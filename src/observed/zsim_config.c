/* Asks for the same keys as zsim does, under the same conditions, so what is left was unused. */
#include "src/observed/zsim_config.h"

#include "models/base/request.h"
#include "src/base/nearest.h"
#include "src/study/quantity.h"

#define MEM "sys.mem"
#define MCDRAM MEM ".mcdram"
#define EXT_DRAM MEM ".ext_dram"

struct asking {
    struct reading *reading;
    struct zsim_config *config;
    struct observed_run *run;
    bool has_fork_ddr;
    bool has_failed; /* The first failure is in reading->err. */
};

struct answer {
    double number;
    const char *text;
    const char *key;
    struct origin at; /* Without a line if it is zsim's default. */
};

static const char *const type_words[] = {[ENTRY_WHOLE] = "a whole number from 0 to 4294967295",
                                         [ENTRY_REAL] = "a number of 0 or more",
                                         [ENTRY_FLAG] = "true or false",
                                         [ENTRY_TEXT] = "a text in double quotes"};

static struct answer ask(struct asking *asking, const char *group, const char *name,
                         enum entry_type type, struct answer answer)
{
    answer.key = reading_text(asking->reading, "%s.%s", group, name);
    answer.at = (struct origin){asking->run->config_path, 0};
    struct config_entry *entry = config_file_find(&asking->config->file, answer.key);
    if (!entry)
        return answer;
    entry->is_used = true;
    bool lacks_point = type == ENTRY_REAL && entry->type == ENTRY_WHOLE;
    if (lacks_point)
        run_remark(asking->reading, asking->run, REMARK_DOUBT, entry->at, entry->key,
                   "zsim stops at %s = %g, which needs a decimal point; write %.1f", entry->key,
                   entry->number, entry->number);
    if ((entry->type == type || lacks_point) && entry->number >= 0 && entry->number <= UINT32_MAX)
        return (struct answer){entry->number, entry->text, entry->key, entry->at};
    if (!asking->has_failed)
        (void)FAIL_INPUT(asking->reading->err, entry->at, "%s must be %s", entry->key,
                         type_words[type]);
    asking->has_failed = true;
    return answer;
}

static struct answer ask_number(struct asking *asking, const char *group, const char *name,
                                enum entry_type type, double fallback)
{
    return ask(asking, group, name, type, (struct answer){.number = fallback});
}

static struct answer ask_whole(struct asking *asking, const char *group, const char *name,
                               double fallback)
{
    return ask_number(asking, group, name, ENTRY_WHOLE, fallback);
}

static struct answer ask_text(struct asking *asking, const char *group, const char *name,
                              const char *fallback)
{
    return ask(asking, group, name, ENTRY_TEXT, (struct answer){.text = fallback});
}

static void set_word(struct asking *asking, const char *key, const char *word, struct answer from)
{
    run_add_setting(asking->reading, asking->run,
                    (struct observed_setting){key, word, from.at, from.key});
}

/* A key that zsim has no default for is unknown where it is missing, and so is the design. */
static void set_number(struct asking *asking, const char *key, double number,
                       enum quantity_kind kind, struct answer from)
{
    if (is_known(number)) {
        set_word(asking, key, quantity_format(number, kind).text, from);
        return;
    }
    asking->run->has_design = false;
    run_remark(asking->reading, asking->run, REMARK_DOUBT, from.at, from.key,
               "%s is missing, and zsim does not start without it; give the run's out.cfg",
               from.key);
}

static void note_unmodelled(struct asking *asking, bool *is_modelled, struct answer from,
                            const char *what)
{
    *is_modelled = false;
    run_remark(asking->reading, asking->run, REMARK_READING, from.at, from.key,
               "%s: the models do not cover %s", from.key, what);
}

static void read_cores(struct asking *asking)
{
    const struct config_file *file = &asking->config->file;
    struct answer cores = {0};
    double total = 0;
    for (size_t i = 0; i < file->count && total <= UINT16_MAX; i++) {
        if (file->entries[i].type != ENTRY_GROUP || !is_same(file->entries[i].group, "sys.cores"))
            continue;
        cores = ask_whole(asking, file->entries[i].key, "cores", 1);
        total += cores.number;
        asking->run->core_model = ask_text(asking, file->entries[i].key, "type", "Simple").text;
    }
    if (total > 0) {
        asking->run->cores = total;
        set_number(asking, "system.cores", total, QUANTITY_COUNT, cores);
    }
    struct answer megahertz = ask_whole(asking, "sys", "frequency", 2000);
    asking->run->frequency_hz = megahertz.number > 0 ? megahertz.number * 1e6 : UNKNOWN;
    set_number(asking, "system.frequency", megahertz.number * 1e6, QUANTITY_FREQUENCY, megahertz);
}

/* `children` lists names, split by '|' or blanks. */
static bool lists_child(const char *children, const char *name)
{
    for (size_t length; *children; children += length + (children[length] != '\0')) {
        length = strcspn(children, "| ");
        if (length == strlen(name) && starts_with(children, name))
            return true;
    }
    return false;
}

/* Older zsim names each cache's parent, and newer its children. */
static bool has_parent(const struct config_file *file, const struct config_entry *cache)
{
    for (const struct config_entry *entry = file->entries; entry < file->entries + file->count;
         entry++) {
        if (entry->type != ENTRY_TEXT || !starts_with(entry->group, "sys.caches."))
            continue;
        if (is_same(entry->name, "children") && lists_child(entry->text, cache->name))
            return true;
        if (is_same(entry->name, "parent") && entry->group == cache->key)
            return !is_same(entry->text, "mem");
    }
    return false;
}

static void read_llc(struct asking *asking)
{
    const struct config_file *file = &asking->config->file;
    const struct config_entry *llc = NULL;
    for (const struct config_entry *entry = file->entries; entry < file->entries + file->count;
         entry++) {
        if (entry->type != ENTRY_GROUP || !is_same(entry->group, "sys.caches") ||
            has_parent(file, entry))
            continue;
        if (llc)
            return;
        llc = entry;
    }
    if (!llc)
        return;
    asking->config->llc_name = llc->name;
    struct answer size = ask_whole(asking, llc->key, "size", 64 * KIB);
    set_number(asking, "system.llc", size.number, QUANTITY_SIZE, size);
}

static const struct ddr_tech {
    const char *name;
    double tck_ns, cl;
} ddr_techs[] = {
    {"DDR3-1333-CL10", 1.5, 10}, {"DDR3-1066-CL7", 1.875, 7}, {"DDR3-1066-CL8", 1.875, 8}};

/* zsim's defaults, which are also the zsim_ddr device's. */
static const struct {
    const char *name;
    enum entry_type type;
    double fallback;
} ddr_options[] = {
    {"ranksPerChannel", ENTRY_WHOLE, 4}, {"banksPerRank", ENTRY_WHOLE, 8},
    {"pageSize", ENTRY_WHOLE, 8 * KIB},  {"deferWrites", ENTRY_FLAG, true},
    {"closedPage", ENTRY_FLAG, true},    {"maxRowHits", ENTRY_WHOLE, 4},
    {"queueDepth", ENTRY_WHOLE, 16},     {"controllerLatency", ENTRY_WHOLE, 10},
};

static const char *side_key(struct asking *asking, enum memory_side side, const char *name)
{
    return reading_text(asking->reading, "%s_package.%s", side == IN_PACKAGE ? "in" : "off", name);
}

static void read_ddr(struct asking *asking, enum memory_side side, const char *group,
                     struct answer timing_scale)
{
    struct zsim_memory *memory = &asking->config->memory[side];
    struct observed_run *run = asking->run;
    for (size_t i = 0; i < LENGTH(ddr_options); i++) {
        struct answer option = ask_number(asking, group, ddr_options[i].name, ddr_options[i].type,
                                          ddr_options[i].fallback);
        if (option.number != ddr_options[i].fallback)
            note_unmodelled(asking, &run->has_system, option, "a value other than zsim's default");
    }
    ask_text(asking, group, "addrMapping", "");
    struct answer name = ask_text(asking, group, "tech", ddr_techs->name);
    const struct ddr_tech *tech = ddr_techs;
    while (tech < ddr_techs + LENGTH(ddr_techs) && !is_same(tech->name, name.text))
        tech++;
    if (tech != ddr_techs)
        note_unmodelled(asking, &run->has_system, name, "this technology");
    if (tech == ddr_techs + LENGTH(ddr_techs))
        return;

    /* The fork halves the clock period of its first technology, and scales only that one. Every
     * model moves 16 B a clock: stock zsim a line at a time, and the fork 32 B or more. */
    bool is_fork = asking->has_fork_ddr || asking->config->is_dram_cache;
    bool is_halved = is_fork && tech == ddr_techs;
    double tck_ns = tech->tck_ns / (is_halved ? 2 : 1), cl = tech->cl;
    double burst_clocks = is_fork ? 2 : asking->config->line_bytes / 16;
    if (timing_scale.number != 1 && is_halved && timing_scale.number > 0) {
        cl = floor(cl / timing_scale.number);
        set_number(asking, side_key(asking, side, "latency_scale"), 1 / timing_scale.number,
                   QUANTITY_NUMBER, timing_scale);
    } else if (timing_scale.number != 1) {
        run_remark(asking->reading, run, REMARK_DOUBT, timing_scale.at, timing_scale.key,
                   "%s had no effect: it must be above 0, and scales only %s", timing_scale.key,
                   ddr_techs->name);
    }
    memory->peak_gbps = 16 / tck_ns;
    memory->least_latency_ns =
        ask_whole(asking, group, "controllerLatency", 10).number / run->frequency_hz * 1e9 +
        (cl + burst_clocks - 1) * tck_ns;
    if (tech == ddr_techs)
        set_word(asking, side_key(asking, side, "device"), is_fork ? "zsim_ddr" : "ddr3_1333",
                 name);
    run->has_system &= is_fork;
}

static void read_memory(struct asking *asking, enum memory_side side, const char *group,
                        double channels, struct answer channels_from)
{
    struct zsim_memory *memory = &asking->config->memory[side];
    struct answer type = ask_text(asking, group, "type", "Simple");
    memory->type = type.text;
    memory->channels = channels;
    set_number(asking, side_key(asking, side, "channels"), channels, QUANTITY_COUNT, channels_from);
    if (is_same(type.text, "DDR")) {
        memory->model = MEMORY_DDR;
        read_ddr(asking, side, group,
                 side == IN_PACKAGE ? ask_number(asking, MEM, "dram_timing_scale", ENTRY_REAL, 1)
                                    : (struct answer){.number = 1});
        return;
    }
    note_unmodelled(asking, &asking->run->has_system, type,
                    reading_text(asking->reading, "memory of type %.40s", type.text));
    double latency_ns = ask_whole(asking, group, "latency", side == IN_PACKAGE ? 50 : 100).number /
                        asking->run->frequency_hz * 1e9;
    bool is_weave = starts_with(type.text, "Weave");
    const char *model = type.text + (is_weave ? strlen("Weave") : 0);
    memory->model = is_same(model, "MD1")      ? MEMORY_MD1
                    : is_same(model, "Simple") ? MEMORY_SIMPLE
                                               : MEMORY_UNKNOWN;
    if (is_weave)
        ask_whole(asking, group, "boundLatency", 0);
    if (memory->model != MEMORY_UNKNOWN)
        memory->least_latency_ns = latency_ns;
    if (memory->model == MEMORY_MD1)
        memory->peak_gbps =
            ask_whole(asking, group, "bandwidth", side == IN_PACKAGE ? 12800 : 6400).number / 1e3;
}

static void read_capacity(struct asking *asking, struct answer controllers)
{
    enum { WRAP_MIB = 4096 };
    struct answer size = ask_whole(asking, MCDRAM, "size", 128);
    double mebibytes = fmod(size.number, WRAP_MIB);
    if (mebibytes != size.number)
        run_remark(asking->reading, asking->run, REMARK_DOUBT, size.at, size.key,
                   "%s = %.0f acts as %.0f: it is in MiB for each controller, and the fork turns "
                   "it into bytes in 32 bits; stay below %d, with more controllers",
                   size.key, size.number, mebibytes, WRAP_MIB);
    set_number(asking, "cache.size", mebibytes * MIB * controllers.number, QUANTITY_SIZE, size);
}

/* The chance of a sample, or of a fill in a full set. */
static struct answer ask_sample_rate(struct asking *asking, bool has_counters)
{
    struct answer rate = ask_number(asking, MCDRAM, "sampleRate", ENTRY_REAL, UNKNOWN);
    struct answer replaces = ask_number(asking, MCDRAM, "enableReplace", ENTRY_FLAG, true);
    if (replaces.number == 0 && has_counters)
        note_unmodelled(asking, &asking->run->has_design, replaces, "FBR that never replaces");
    if (rate.number > 1)
        rate.number = 1;
    return replaces.number == 0 && !has_counters ? replaces : rate;
}

static void read_banshee(struct asking *asking, struct answer policy, struct answer controllers)
{
    bool has_counters = is_same(policy.text, "FBR");
    if (has_counters || is_same(policy.text, "LRU"))
        set_word(asking, "cache.policy", has_counters ? "fbr" : "lru", policy);
    else
        note_unmodelled(asking, &asking->run->has_design, policy, "a policy but LRU and FBR");
    struct answer rate = ask_sample_rate(asking, has_counters);
    struct answer entries = ask_whole(asking, MCDRAM, "tag_buffer_size", 1024);
    set_number(asking, "cache.controllers", controllers.number, QUANTITY_COUNT, controllers);
    set_number(asking, "cache.sampling_coeff", rate.number, QUANTITY_NUMBER, rate);
    set_number(asking, "cache.tag_buffer_entries",
               floor(entries.number / TAG_BUFFER_WAYS) * TAG_BUFFER_WAYS, QUANTITY_COUNT, entries);
}

static void read_design(struct asking *asking, enum cache_scheme scheme, struct answer controllers)
{
    bool *is_modelled = &asking->run->has_design;
    struct answer policy = ask_text(asking, MCDRAM, "placementPolicy", "LRU");
    struct answer balance = ask_number(asking, MEM, "bwBalance", ENTRY_FLAG, false);
    if (scheme == SCHEME_NOCACHE)
        return;
    struct answer page = ask_whole(asking, MCDRAM, "cache_granularity", UNKNOWN);
    struct answer ways = ask_whole(asking, MCDRAM, "num_ways", UNKNOWN);
    if (scheme == SCHEME_CACHEONLY) {
        ask_whole(asking, MCDRAM, "size", 0);
        return;
    }
    read_capacity(asking, controllers);
    if (scheme != SCHEME_ALLOY)
        set_number(asking, "cache.page_size", page.number, QUANTITY_SIZE, page);
    if (scheme == SCHEME_BANSHEE || scheme == SCHEME_UNISON)
        set_number(asking, "cache.ways", ways.number, QUANTITY_COUNT, ways);
    if (balance.number != 0 && (scheme == SCHEME_BANSHEE || scheme == SCHEME_ALLOY))
        set_word(asking, "cache.balance", "true", balance);
    if (scheme == SCHEME_UNISON || scheme == SCHEME_TDC) {
        struct answer lines = ask_whole(asking, MCDRAM, "footprint_size", UNKNOWN);
        set_number(asking, "cache.footprint_lines", lines.number, QUANTITY_NUMBER, lines);
    }
    if (scheme == SCHEME_BANSHEE) {
        read_banshee(asking, policy, controllers);
    } else if (scheme == SCHEME_ALLOY) {
        struct answer rate = ask_sample_rate(asking, false);
        set_number(asking, "cache.fill_probability", rate.number, QUANTITY_NUMBER, rate);
    } else if (scheme == SCHEME_UNISON) {
        struct answer rate = ask_sample_rate(asking, false);
        if (!is_same(policy.text, "LRU") || rate.number < 1)
            note_unmodelled(asking, is_modelled, rate.number < 1 ? rate : policy,
                            "a Unison cache that does not fill at every miss");
    }
}

static void read_dram_cache(struct asking *asking, struct answer controllers)
{
    static const char *const names[] = {"HybridCache", "AlloyCache", "UnisonCache", "Tagless",
                                        "HMA",         "NoCache",    "CacheOnly",   NULL};
    static const enum cache_scheme schemes[] = {SCHEME_BANSHEE,  SCHEME_ALLOY, SCHEME_UNISON,
                                                SCHEME_TDC,      SCHEME_HMA,   SCHEME_NOCACHE,
                                                SCHEME_CACHEONLY};
    struct observed_run *run = asking->run;
    struct answer name = ask_text(asking, MEM, "cache_scheme", "NoCache");
    size_t found = 0;
    while (names[found] && !is_same(names[found], name.text))
        found++;
    run->tags_in_sram = ask_number(asking, MEM, "sram_tag", ENTRY_FLAG, false).number != 0;
    ask_number(asking, MEM, "dram_timing_scale", ENTRY_REAL, 1);
    ask_whole(asking, MEM, "latency", 0);
    if (names[found]) {
        set_word(asking, "cache.scheme", cache_scheme_names[schemes[found]], name);
        read_design(asking, schemes[found], controllers);
        if (schemes[found] == SCHEME_HMA)
            note_unmodelled(asking, &run->has_design, name, "the fork's HMA, which moves no page");
    } else {
        run->has_design = false;
        run_remark(asking->reading, run, REMARK_DOUBT, name.at, name.key,
                   "%s = \"%.40s\" is not one of the fork's schemes; %s", name.key, name.text,
                   nearest_hint(name.text, names).text);
    }
    if (!is_same(name.text, "NoCache")) {
        struct answer each = ask_whole(asking, MCDRAM, "mcdramPerMC", 4);
        read_memory(asking, IN_PACKAGE, MCDRAM, each.number * controllers.number, each);
    }
    read_memory(asking, OFF_PACKAGE, EXT_DRAM, controllers.number, controllers);
}

static void read_system(struct asking *asking)
{
    struct zsim_config *config = asking->config;
    struct observed_run *run = asking->run;
    struct answer line = ask_whole(asking, "sys", "lineSize", LINE_BYTES);
    struct answer controllers = ask_whole(asking, MEM, "controllers", 1);
    struct answer type = ask_text(asking, MEM, "type", "Simple");
    config->line_bytes = line.number;
    config->controllers = controllers.number;
    config->phase_cycles = ask_whole(asking, "sim", "phaseLength", 10000).number;
    config->is_dram_cache = is_same(type.text, "DramCache");
    run->workload = ask_text(asking, "process0", "command", NULL).text;
    run->has_design = run->has_system = true;
    set_word(asking, "preset", "zsim", (struct answer){.at = {run->config_path, 0}});
    read_cores(asking);
    read_llc(asking);
    if (line.number != LINE_BYTES)
        note_unmodelled(asking, &run->has_design, line, "lines of other than 64 B");
    if (controllers.number > 1 &&
        ask_number(asking, MEM, "splitAddrs", ENTRY_FLAG, true).number != 0)
        ask_whole(asking, MEM, "mapGranu", 0);
    if (config->is_dram_cache) {
        read_dram_cache(asking, controllers);
    } else {
        set_word(asking, "cache.scheme", "nocache", type);
        read_memory(asking, OFF_PACKAGE, MEM, controllers.number, controllers);
    }
}

bool zsim_config_read(struct reading *reading, const char *path, bool has_fork_ddr,
                      struct zsim_config *config, struct observed_run *run)
{
    if (!config_file_read(reading, path, &config->file))
        return false;
    if (!config_file_find(&config->file, "sys"))
        return FAIL_INPUT(reading->err, ((struct origin){path, 0}),
                          "there is no `sys` group, so this is not zsim's configuration; give the "
                          "out.cfg that the run wrote");
    struct asking asking = {reading, config, run, has_fork_ddr, false};
    run->config_path = path;
    read_system(&asking);
    if (asking.has_failed)
        return false;
    zsim_remark_on_unused(reading, config, run);
    run_resolve_settings(reading, run);
    return true;
}
