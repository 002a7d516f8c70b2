#include "src/check/subject.h"

#include "src/base/names.h"

#include <string.h>

enum {
    REPLICATES = 8, /* Enough for Student's t to be within half again of its limit. */
    ZSIM_PHASE_CYCLES = 10000,
    ZSIM_QUEUE_ENTRIES = 32, /* Reads and writes, in one channel. */
    USUAL_READS_PER_CORE = 4,
    /* Of one core: ten misses in flight for 100 cycles each, and two transfers for each miss. */
    LEAST_CYCLES_PER_TRANSFER = 5,
    /* Twice the request buffer of gem5's policy manager, for a simulator that we know no better. */
    OTHER_QUEUE_ENTRIES = 256,
};

static const char *const device_keys[MEMORY_SIDES] = {"in_package.device", "off_package.device"};
static const char *const channel_keys[MEMORY_SIDES] = {"in_package.channels",
                                                       "off_package.channels"};
static const char *const side_prefixes[MEMORY_SIDES] = {"in_package.", "off_package."};

static const char *word_value(const struct subject *subject, const char *key)
{
    for (size_t i = 0; i < subject->word_count; i++)
        if (starts_with(subject->words[i], key) && subject->words[i][strlen(key)] == '=')
            return subject->words[i] + strlen(key) + 1;
    return NULL;
}

static bool has_word_under(const struct subject *subject, const char *prefix)
{
    for (size_t i = 0; i < subject->word_count; i++)
        if (starts_with(subject->words[i], prefix))
            return true;
    return false;
}

const char *subject_value(const struct subject *subject, const char *key)
{
    const char *value = word_value(subject, key);
    const struct observed_setting *setting = observed_setting(subject->file, key);

    return value || !setting ? value : setting->value;
}

bool subject_states(const struct subject *subject, const char *key)
{
    /* What the fork's configuration leaves out has the default of the zsim preset. */
    bool is_implied = subject->file->simulator == SIMULATOR_ZSIM_FORK &&
                      subject->file->has_design && starts_with(key, "cache.");
    return is_implied || subject_value(subject, key);
}

bool subject_knows_memory(const struct subject *subject, enum memory_side side)
{
    return subject->run.has_system || word_value(subject, device_keys[side]);
}

/* The files' settings, then `defaults`, then the user's words, which replace settings. */
static struct study *load(struct subject *subject, const char *const *defaults,
                          size_t default_count, struct error *err)
{
    const struct observed_run *file = subject->file;
    size_t count = 0, most = file->setting_count + default_count + subject->word_count;
    const char **words = arena_array(&subject->arena, most + 1, sizeof *words);
    bool has_memory = words != NULL;
    for (size_t i = 0; has_memory && i < file->setting_count; i++) {
        const struct observed_setting *setting = &file->settings[i];
        if (!word_value(subject, setting->key))
            has_memory = (words[count++] = arena_printf(&subject->arena, "%s=%s", setting->key,
                                                        setting->value)) != NULL;
    }
    for (size_t i = 0; has_memory && i < default_count; i++)
        has_memory = (words[count++] = defaults[i]) != NULL;
    if (!has_memory) {
        FAIL_MEMORY(err);
        return NULL;
    }
    for (size_t i = 0; i < subject->word_count; i++)
        words[count++] = subject->words[i];
    struct study *study = study_load(NULL, words, count, err);
    if (!study || study_point_count(study) == 1)
        return study;
    study_destroy(study);
    FAIL_INPUT(err, NO_ORIGIN, "a run has one value for each key; give check no list or range");
    return NULL;
}

static void set_clock(struct observed_run *run, double frequency_hz)
{
    if (is_zsim(run)) /* Whose time is in cycles. */
        run->seconds *= run->frequency_hz / frequency_hz;
    run->frequency_hz = frequency_hz;
    if (is_known(run->cycles) && !is_known(run->seconds)) {
        run->seconds = run->cycles / frequency_hz;
        run->span = "the cycles of the core that ran longest";
    }
}

static void time_channel(struct observed_channel *channel, double frequency_hz)
{
    channel->read_latency_ns =
        known_or(channel->read_latency_cycles * 1e9 / frequency_hz, channel->read_latency_ns);
}

/* The channels are copied first, as they belong to the file's run. */
static bool complete_memory(struct subject *subject, enum memory_side side, struct error *err)
{
    struct observed_memory *memory = &subject->run.memory[side];
    const struct memory_config *config = &subject->run.system.memory[side];
    size_t count = memory->channel_count;
    struct observed_channel *channels = arena_array(&subject->arena, count + 1, sizeof *channels);
    if (!channels)
        return FAIL_MEMORY(err);
    bool is_overridden =
        has_word_under(subject, side_prefixes[side]) || word_value(subject, "preset");
    if (subject_knows_memory(subject, side) &&
        (is_overridden || !is_known(memory->total.peak_gbps))) {
        double channel_gbps = device_peak_gbps(config->device) * config->bandwidth_scale;
        if (count && !word_value(subject, channel_keys[side]))
            subject->run.system.memory[side].channels = (int64_t)count;
        memory->total.peak_gbps = channel_gbps * (double)config->channels;
        is_overridden = true;
    }
    for (size_t i = 0; i < count; i++) {
        channels[i] = memory->channels[i];
        time_channel(&channels[i], subject->run.frequency_hz);
        if (is_overridden && subject_knows_memory(subject, side)) {
            channels[i].peak_gbps = memory->total.peak_gbps / (double)count;
            channels[i].least_latency_ns = memory->total.least_latency_ns = UNKNOWN;
        }
    }
    memory->channels = channels;
    time_channel(&memory->total, subject->run.frequency_hz);
    return true;
}

static bool apply_words(struct subject *subject, struct error *err)
{
    struct observed_run *run = &subject->run;
    if (!(subject->study = load(subject, NULL, 0, err)))
        return false;
    struct point point = study_point(subject->study, 0);
    run->design = point.cache;
    run->system = point.system;
    run->has_design |= word_value(subject, "cache.scheme") != NULL;
    run->has_system |= word_value(subject, "preset") != NULL;
    if (word_value(subject, "system.frequency") ||
        (!is_known(run->frequency_hz) && word_value(subject, "preset")))
        set_clock(run, point.system.frequency_hz);
    if (word_value(subject, "system.cores"))
        run->cores = (double)point.system.cores;
    if (word_value(subject, "run.warmup"))
        run->starts_cold = point.run.warmup == 0;
    return true;
}

/* The fork's two baselines count every request as a read hit. Without a configuration, they show
 * by having no miss. */
static void split_lumped_requests(struct subject *subject)
{
    struct observed_run *run = &subject->run;
    struct counts *counts = &run->cache.counts;
    bool is_baseline =
        run->design.scheme == SCHEME_NOCACHE || run->design.scheme == SCHEME_CACHEONLY;
    subject->lumps_requests = run->simulator == SIMULATOR_ZSIM_FORK &&
                              (is_baseline || !run->has_design) && counts_misses(counts) == 0 &&
                              counts->of[COUNT_WRITES] == 0;
    if (!subject->lumps_requests)
        return;
    bool all_miss = run->has_design ? run->design.scheme == SCHEME_NOCACHE
                                    : !(run->memory[IN_PACKAGE].total.reads > 0);
    double requests = counts_requests(counts);
    double written = run->memory[all_miss ? OFF_PACKAGE : IN_PACKAGE].total.writes;
    double writes = known_or(requests - run->llc_misses, known_or(written, 0));
    counts->of[COUNT_WRITES] = fmin(fmax(writes, 0), requests);
    counts->of[COUNT_READS] = requests - counts->of[COUNT_WRITES];
    counts->of[COUNT_READ_MISSES] = all_miss ? counts->of[COUNT_READS] : 0;
    counts->of[COUNT_WRITE_MISSES] = all_miss ? counts->of[COUNT_WRITES] : 0;
}

bool subject_open(struct subject *subject, const struct observed_run *run, const char *const *words,
                  size_t word_count, struct error *err)
{
    *subject = (struct subject){.file = run, .run = *run, .words = words, .word_count = word_count};
    if ((word_count && !apply_words(subject, err)) || !complete_memory(subject, IN_PACKAGE, err) ||
        !complete_memory(subject, OFF_PACKAGE, err))
        return false;
    if (subject->run.has_design)
        subject->facts = cache_facts(&subject->run.design);
    subject->run.has_design &= !subject->facts.impossible;
    split_lumped_requests(subject);
    return true;
}

void subject_close(struct subject *subject)
{
    study_destroy(subject->study);
    arena_free(&subject->arena);
    subject->study = NULL;
}

bool subject_can_be_simulated(const struct subject *subject)
{
    return has_word_under(subject, WORKLOAD_PREFIX) && subject->run.has_design &&
           counts_requests(&subject->run.cache.counts) >= 1;
}

struct study *subject_simulation(struct subject *subject, struct error *err)
{
    struct arena *arena = &subject->arena;
    double warmup = subject->run.starts_cold ? 0 : subject->run.warmup_requests;
    const char *defaults[3];
    size_t count = 0;
    if (!word_value(subject, "run.requests"))
        defaults[count++] =
            arena_printf(arena, "run.requests=%.0f", counts_requests(&subject->run.cache.counts));
    if (!word_value(subject, "run.warmup") && is_known(warmup))
        defaults[count++] = arena_printf(arena, "run.warmup=%.0f", warmup);
    if (!word_value(subject, "run.replicates") && !word_value(subject, "run.engine"))
        defaults[count++] = arena_printf(arena, "run.replicates=%d", REPLICATES);
    return load(subject, defaults, count, err);
}

double subject_blocks(const struct subject *subject)
{
    bool is_sized =
        subject->run.has_design && subject->facts.blocks && subject_states(subject, "cache.size");
    return is_sized ? (double)subject->facts.blocks : UNKNOWN;
}

/* zsim times a phase's requests only when the phase is over, so its memories never see the last
 * one. That may be twice as busy as the mean. */
double subject_in_flight(const struct subject *subject, double count)
{
    const struct observed_run *run = &subject->run;
    if (run->simulator == SIMULATOR_OWN)
        return 0;
    double readers = known_or(run->cores, 1) * USUAL_READS_PER_CORE;
    if (!is_zsim(run))
        return fmin(count, readers + OTHER_QUEUE_ENTRIES);
    double phase_share = per(known_or(run->phase_cycles, ZSIM_PHASE_CYCLES), run->cycles);
    return fmin(count, readers + ZSIM_QUEUE_ENTRIES + 2 * known_or(phase_share, 0) * count);
}

bool subject_may_end_in_burst(const struct subject *subject, double missing)
{
    const struct observed_run *run = &subject->run;
    return missing > 0 && missing <= run->cores * run->phase_cycles / LEAST_CYCLES_PER_TRANSFER;
}

const char *subject_side_name(const struct subject *subject, enum memory_side side)
{
    if (side == IN_PACKAGE)
        return "in-package";
    const struct observed_memory *in = &subject->run.memory[IN_PACKAGE];
    bool has_two = subject->run.has_cache || in->channel_count || is_known(in->total.bytes);
    return has_two ? "off-package" : "memory";
}
