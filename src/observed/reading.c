#include "src/observed/reading.h"

#include "src/base/paths.h"
#include "src/study/study.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#define IN_CHANNEL(field) offsetof(struct observed_channel, field)
static const size_t channel_sums[] = {
    IN_CHANNEL(reads),
    IN_CHANNEL(writes),
    IN_CHANNEL(read_bytes),
    IN_CHANNEL(write_bytes),
    IN_CHANNEL(bytes),
    IN_CHANNEL(requested_read_bytes),
    IN_CHANNEL(requested_write_bytes),
    IN_CHANNEL(read_latency_ns),
    IN_CHANNEL(write_latency_ns),
    IN_CHANNEL(read_latency_cycles),
    IN_CHANNEL(write_latency_cycles),
    IN_CHANNEL(read_row_hits),
    IN_CHANNEL(write_row_hits),
    IN_CHANNEL(load_updates),
    IN_CHANNEL(clamped_updates),
    IN_CHANNEL(peak_gbps),
    IN_CHANNEL(read_queue),
};

#define IN_CACHE(field) offsetof(struct observed_cache, field)
static const size_t cache_sums[] = {
    IN_CACHE(requests),
    IN_CACHE(read_hits),
    IN_CACHE(write_hits),
    IN_CACHE(tag_loads),
    IN_CACHE(tag_stores),
    IN_CACHE(tag_buffer_hits),
    IN_CACHE(tag_buffer_misses),
    IN_CACHE(hits),
    IN_CACHE(misses),
    IN_CACHE(cold_misses),
    IN_CACHE(hot_misses),
    IN_CACHE(dirty_misses),
    IN_CACHE(sent_reads[IN_PACKAGE]),
    IN_CACHE(sent_reads[OFF_PACKAGE]),
    IN_CACHE(sent_writes[IN_PACKAGE]),
    IN_CACHE(sent_writes[OFF_PACKAGE]),
};

struct observed_channel blank_channel(const char *name)
{
    struct observed_channel channel = {.name = name, .least_latency_ns = UNKNOWN};
    for (size_t i = 0; i < LENGTH(channel_sums); i++)
        *figure_at(&channel, channel_sums[i]) = UNKNOWN;
    return channel;
}

struct observed_cache blank_cache(const char *name)
{
    struct observed_cache cache = {.name = name};
    for (size_t i = 0; i < LENGTH(cache_sums); i++)
        *figure_at(&cache, cache_sums[i]) = UNKNOWN;
    for (int kind = 0; kind < COUNT_KINDS; kind++)
        cache.counts.of[kind] = UNKNOWN;
    return cache;
}

struct observed_run blank_run(enum simulator simulator, const char *dialect, struct origin at)
{
    struct observed_run run = {.name = at.file,
                               .at = at,
                               .simulator = simulator,
                               .dialect = dialect,
                               .dump_count = 1,
                               .cache = blank_cache("cache")};
    run.cores = run.active_cores = run.frequency_hz = run.cycles = run.core_cycles = UNKNOWN;
    run.phase_cycles = run.instructions = run.seconds = run.busy_seconds = UNKNOWN;
    run.ipc = run.read_latency_ns = run.miss_rate = UNKNOWN;
    run.warmup_requests = run.set_sampling = run.replicates = UNKNOWN;
    run.llc_misses = run.llc_writebacks = UNKNOWN;
    run.memory[IN_PACKAGE].total = blank_channel("in-package");
    run.memory[OFF_PACKAGE].total = blank_channel("off-package");
    run.memory[IN_PACKAGE].utilization = run.memory[OFF_PACKAGE].utilization = UNKNOWN;
    return run;
}

static void sum_channels(struct observed_memory *memory)
{
    if (!memory->channel_count)
        return;
    struct observed_channel total = memory->channels[0];
    for (size_t i = 1; i < memory->channel_count; i++) {
        struct observed_channel *channel = &memory->channels[i];
        for (size_t f = 0; f < LENGTH(channel_sums); f++)
            *figure_at(&total, channel_sums[f]) += *figure_at(channel, channel_sums[f]);
        if (channel->model != total.model)
            total.model = MEMORY_UNKNOWN;
        if (!is_known(channel->least_latency_ns) ||
            channel->least_latency_ns < total.least_latency_ns)
            total.least_latency_ns = channel->least_latency_ns;
    }
    total.name = memory->total.name;
    memory->total = total;
}

static void sum_controllers(struct observed_run *run)
{
    if (!run->controller_count)
        return;
    struct observed_cache total = run->controllers[0];
    for (size_t i = 1; i < run->controller_count; i++) {
        counts_add(&total.counts, &run->controllers[i].counts, 1);
        for (size_t f = 0; f < LENGTH(cache_sums); f++)
            *figure_at(&total, cache_sums[f]) += *figure_at(&run->controllers[i], cache_sums[f]);
    }
    total.name = run->cache.name;
    run->cache = total;
    run->has_cache = true;
}

/* Returns `items` with `item` appended, or as they were if memory runs out. */
static void *append(struct reading *reading, void *items, size_t *count, const void *item,
                    size_t item_bytes)
{
    char *grown = arena_grow(reading->arena, items, *count, item_bytes);
    reading->is_out_of_memory |= !grown;
    if (!grown)
        return items;
    memcpy(grown + (*count)++ * item_bytes, item, item_bytes);
    return grown;
}
#define APPEND(reading, items, count, item)                                                        \
    ((items) = append(reading, items, &(count), &(item), sizeof(item)))

bool reading_add_run(struct reading *reading, struct observed_run *run)
{
    struct observed *observed = reading->observed;
    if (observed->run_count - reading->first_run == MAX_RUNS_IN_FILE)
        return FAIL_INPUT(reading->err, run->at,
                          "the file has more than %d dumps or rows; split it", MAX_RUNS_IN_FILE);
    sum_channels(&run->memory[IN_PACKAGE]);
    sum_channels(&run->memory[OFF_PACKAGE]);
    sum_controllers(run);
    run->cache.counts.of[COUNT_INSTRUCTIONS] = run->instructions;
    APPEND(reading, observed->runs, observed->run_count, *run);
    return !reading->is_out_of_memory || FAIL_MEMORY(reading->err);
}

void reading_number_dumps(struct reading *reading)
{
    size_t count = reading->observed->run_count - reading->first_run;
    for (size_t i = 0; count > 1 && i < count; i++) {
        struct observed_run *run = &reading->observed->runs[reading->first_run + i];
        run->dump = i;
        run->dump_count = count;
        run->name = reading_text(reading, "%s, dump %zu", reading->name, i + 1);
    }
}

void run_add_channel(struct reading *reading, struct observed_run *run, enum memory_side side,
                     struct observed_channel channel)
{
    channel.name = reading_text(reading, "%s", channel.name);
    channel.bytes = channel.read_bytes + channel.write_bytes;
    APPEND(reading, run->memory[side].channels, run->memory[side].channel_count, channel);
}

void run_add_controller(struct reading *reading, struct observed_run *run,
                        struct observed_cache controller)
{
    controller.name = reading_text(reading, "%s", controller.name);
    APPEND(reading, run->controllers, run->controller_count, controller);
}

static const char *format_text(struct reading *reading, const char *format, va_list arguments)
{
    char *made;
    const char *text = NULL;
    int length = vasprintf(&made, format, arguments);
    if (length >= 0) {
        text = arena_text(reading->arena, made, (size_t)length);
        free(made);
    }
    reading->is_out_of_memory |= !text;
    return text ? text : "";
}

const char *reading_text(struct reading *reading, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = format_text(reading, format, arguments);
    va_end(arguments);
    return text;
}

void run_remark(struct reading *reading, struct observed_run *run, enum remark_kind kind,
                struct origin at, const char *key, const char *format, ...)
{
    if (run->remark_count > MAX_REMARKS)
        return;
    va_list arguments;
    va_start(arguments, format);
    struct remark remark = {kind, at, key ? reading_text(reading, "%s", key) : NULL,
                            format_text(reading, format, arguments)};
    va_end(arguments);
    if (run->remark_count == MAX_REMARKS)
        remark = (struct remark){REMARK_DOUBT, at, .text = "further remarks are left out"};
    APPEND(reading, run->remarks, run->remark_count, remark);
}

void run_add_setting(struct reading *reading, struct observed_run *run,
                     struct observed_setting setting)
{
    setting.value = reading_text(reading, "%s", setting.value);
    if (starts_with(setting.key, WORKLOAD_PREFIX) || starts_with(setting.key, "run."))
        APPEND(reading, run->workload_settings, run->workload_setting_count, setting);
    else
        APPEND(reading, run->settings, run->setting_count, setting);
}

/* From the settings whose keys start with `prefix`. */
static bool resolve(struct observed_run *run, const char *prefix, struct arena *scratch,
                    struct point *point, struct study **study, struct error *err)
{
    const char **words = arena_array(scratch, run->setting_count + 1, sizeof *words);
    size_t count = 0;
    for (size_t i = 0; words && i < run->setting_count; i++) {
        const struct observed_setting *setting = &run->settings[i];
        if (starts_with(setting->key, prefix) &&
            !(words[count++] = arena_printf(scratch, "%s=%s", setting->key, setting->value)))
            words = NULL;
    }
    if (!words)
        return FAIL_MEMORY(err);
    if (!(*study = study_load(NULL, words, count, err)))
        return false;
    *point = study_point(*study, 0);
    return true;
}

static void keep_point(struct reading *reading, struct observed_run *run, const struct point *point)
{
    run->design = point->cache;
    run->system = point->system;
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        const struct dram_device **device = &run->system.memory[side].device;
        /* A long table has few devices, and each is kilobytes. */
        const struct observed *observed = reading->observed;
        const struct dram_device *last =
            observed->run_count ? observed->runs[observed->run_count - 1].system.memory[side].device
                                : NULL;
        if (!*device)
            continue;
        // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): a false difference costs a copy.
        if (last && memcmp(last, *device, sizeof *last) == 0) {
            *device = last;
            continue;
        }
        struct dram_device *copy = arena_array(reading->arena, 1, sizeof *copy);
        reading->is_out_of_memory |= !copy;
        *device = copy ? memcpy(copy, *device, sizeof *copy) : NULL;
    }
}

void run_resolve_settings(struct reading *reading, struct observed_run *run)
{
    struct arena scratch = {0};
    struct study *study = NULL;
    struct point point;
    struct error err;
    bool is_resolved = resolve(run, "", &scratch, &point, &study, &err);
    if (!is_resolved) {
        const char *cause = strstr(err.message, ": ");
        reading->is_out_of_memory |= err.kind == ERROR_MACHINE;
        run_remark(reading, run, REMARK_DOUBT,
                   run->config_path ? (struct origin){run->config_path, 0} : run->at, NULL,
                   "the models cannot take this configuration: %s",
                   cause ? cause + 2 : err.message);
        run->has_system = false;
        is_resolved = resolve(run, "cache.", &scratch, &point, &study, &err);
    }
    if (is_resolved)
        keep_point(reading, run, &point);
    run->has_design &= is_resolved;
    study_destroy(study);
    arena_free(&scratch);
}

bool is_regular_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

const char *reading_file_beside(struct reading *reading, const char *leaf)
{
    if (is_same(reading->path, "-") || !is_regular_file(reading->path))
        return NULL;
    int folder_length = (int)(path_leaf(reading->path) - reading->path);
    const char *path = reading_text(reading, "%.*s%s", folder_length, reading->path, leaf);
    return is_regular_file(path) ? path : NULL;
}
