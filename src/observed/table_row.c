#include "src/observed/table_row.h"

#include "src/base/embedded.h"
#include "src/study/schema.h"
#include "src/study/yaml_tree.h"

#include <stdlib.h>
#include <strings.h>

#define AT(field) offsetof(struct observed_run, field)
#define COUNT(key, field)                                                                          \
    {                                                                                              \
        key, AT(field), QUANTITY_COUNT                                                             \
    }
#define NUMBER(key, field)                                                                         \
    {                                                                                              \
        key, AT(field), QUANTITY_NUMBER                                                            \
    }
#define SIZE(key, field)                                                                           \
    {                                                                                              \
        key, AT(field), QUANTITY_SIZE                                                              \
    }
#define MEMORY_FIGURES(start, side)                                                                \
    COUNT(start "reads", memory[side].total.reads),                                                \
        COUNT(start "writes", memory[side].total.writes),                                          \
        SIZE(start "bytes", memory[side].total.bytes),                                             \
        SIZE(start "read_bytes", memory[side].total.read_bytes),                                   \
        SIZE(start "write_bytes", memory[side].total.write_bytes),                                 \
        NUMBER(start "read_latency_ns", memory[side].total.read_latency_ns),                       \
        NUMBER(start "least_latency_ns", memory[side].total.least_latency_ns),                     \
        NUMBER(start "peak_gbps", memory[side].total.peak_gbps),                                   \
        NUMBER(start "utilization", memory[side].utilization)

static const struct figure {
    const char *key;
    size_t offset;
    enum quantity_kind kind;
} figures[] = {
    COUNT("instructions", instructions),
    COUNT("cycles", cycles),
    {"seconds", AT(seconds), QUANTITY_TIME},
    NUMBER("ipc", ipc),
    NUMBER("read_latency_ns", read_latency_ns),
    NUMBER("miss_rate", miss_rate),
    COUNT("llc_misses", llc_misses),
    COUNT("llc_writebacks", llc_writebacks),
    COUNT("requests", cache.requests),
    COUNT("read_hits", cache.read_hits),
    COUNT("write_hits", cache.write_hits),
    COUNT("read_misses", cache.counts.of[COUNT_READ_MISSES]),
    COUNT("write_misses", cache.counts.of[COUNT_WRITE_MISSES]),
    COUNT("fills", cache.counts.of[COUNT_FILLS]),
    COUNT("clean_evictions", cache.counts.of[COUNT_CLEAN_EVICTIONS]),
    COUNT("dirty_evictions", cache.counts.of[COUNT_DIRTY_EVICTIONS]),
    COUNT("counter_accesses", cache.counts.of[COUNT_COUNTER_ACCESSES]),
    COUNT("counter_writes", cache.counts.of[COUNT_COUNTER_WRITES]),
    COUNT("tag_probes", cache.counts.of[COUNT_TAG_PROBES]),
    COUNT("tag_buffer_flushes", cache.counts.of[COUNT_TAG_BUFFER_FLUSHES]),
    COUNT("dirty_lines", cache.counts.of[COUNT_DIRTY_LINES]),
    COUNT("warmup_used", warmup_requests),
    COUNT("set_sampling_used", set_sampling),
    MEMORY_FIGURES("in_", IN_PACKAGE),
    MEMORY_FIGURES("off_", OFF_PACKAGE),
};

static const char *const text_keys[] = {"format_version", "name", "workload", "design", "status"};

static const struct figure *find_figure(const char *key)
{
    for (size_t i = 0; i < LENGTH(figures); i++)
        if (is_same(figures[i].key, key))
            return &figures[i];
    return NULL;
}

bool run_table_knows_key(const char *key)
{
    for (size_t i = 0; i < LENGTH(text_keys); i++)
        if (is_same(text_keys[i], key))
            return true;
    return find_figure(key) || param_find(key) || metric_find(key) != METRICS;
}

static const struct table_cell *find_cell(const struct table_row *row, const char *key)
{
    for (size_t i = 0; i < row->count; i++)
        if (is_same(row->cells[i].key, key))
            return &row->cells[i];
    return NULL;
}

static const char *text_of(const struct table_row *row, const char *key)
{
    const struct table_cell *cell = find_cell(row, key);
    return cell ? cell->text : "";
}

static bool is_blank(const char *text)
{
    static const char *const blanks[] = {"", "nan", "na", "n/a", "null", "~"};
    for (size_t i = 0; i < LENGTH(blanks); i++)
        if (strcasecmp(text, blanks[i]) == 0)
            return true;
    return false;
}

static bool is_plain_number(const char *text, double *number)
{
    char *end;
    *number = strtod(text, &end);
    return *text && !text[strspn(text, "0123456789.eE+-")] && !*end && isfinite(*number);
}

/* A plain number may be a mean, and so not whole; any other is read as in a study. */
static bool read_figure(struct reading *reading, const struct table_cell *cell,
                        const struct figure *figure, struct observed_run *run)
{
    const double most = 1e30; /* Products of a few figures stay finite. */
    double *value = figure_at(run, figure->offset);
    if (!is_plain_number(cell->text, value) &&
        !quantity_parse(cell->text, figure->kind, cell->key, cell->at, value, reading->err))
        return false;
    /* Our own estimates of a count near 0 can fall below it. */
    if ((*value < 0 && run->simulator != SIMULATOR_OWN) || fabs(*value) > most)
        return FAIL_INPUT(reading->err, cell->at,
                          "%s is %.40s; expected 0 to 1e30, or nothing if it is not known",
                          cell->key, cell->text);
    /* Our own bytes follow a mean footprint, even where the counts are exact. */
    bool is_whole_kind = figure->kind == QUANTITY_COUNT ||
                         (figure->kind == QUANTITY_SIZE && run->simulator != SIMULATOR_OWN);
    if (is_whole_kind && *value != floor(*value) && !run->is_estimate) {
        run->is_estimate = true;
        if (run->simulator != SIMULATOR_OWN)
            run_remark(reading, run, REMARK_DOUBT, cell->at, cell->key,
                       "%s is %.40s, which is not whole, so it is taken as a mean; a point must "
                       "not mark thousands",
                       cell->key, cell->text);
    }
    return true;
}

static bool read_setting(struct reading *reading, const struct table_cell *cell,
                         const struct param_spec *spec, struct observed_run *run)
{
    const char *value = cell->text;
    double number = UNKNOWN;
    if (param_is_numeric(spec->kind) && !is_same(value, "auto") && !is_same(value, "none")) {
        enum quantity_kind kind = (enum quantity_kind)spec->kind;
        if (!is_plain_number(value, &number) &&
            !quantity_parse(value, kind, cell->key, cell->at, &number, reading->err))
            return false;
        if (number < 0 || number > QUANTITY_MAX_WHOLE)
            return FAIL_INPUT(reading->err, cell->at, "%s is %.40s; expected %s", cell->key, value,
                              param_allowed(spec).text);
        if (kind != QUANTITY_COUNT && kind != QUANTITY_SIZE)
            value = reading_text(reading, "%s", quantity_format(number, kind).text);
    } else if (*value == '[' || *value == '{') {
        if (param_is_of_workload(spec))
            return true;
        return FAIL_INPUT(reading->err, cell->at, "%s must have one value in a run", cell->key);
    }
    bool names_file = (spec->kind == PARAM_DEVICE && !embedded_text(embedded_devices, value)) ||
                      (spec->kind == PARAM_PRESET && !embedded_text(embedded_presets, value));
    if (names_file && (!is_regular_file(value) || *value == '"' || *value == '\'')) {
        run_remark(reading, run, REMARK_DOUBT, cell->at, cell->key,
                   "%s is '%.200s', which is neither a preset nor a file here", cell->key, value);
        return true;
    }
    if (is_same(spec->key, "system.cores"))
        run->cores = number;
    else if (is_same(spec->key, "system.frequency") && number > 0)
        run->frequency_hz = number;
    else if (is_same(spec->key, "run.replicates"))
        run->replicates = number;
    else if (is_same(spec->key, "run.warmup") && !is_known(run->warmup_requests))
        run->warmup_requests = number;
    run_add_setting(reading, run, (struct observed_setting){spec->key, value, cell->at, NULL});
    return true;
}

static void remark_on_unknown(struct reading *reading, const struct table_cell *cell,
                              struct observed_run *run)
{
    struct nearest search = {.typed = cell->key};
    for (size_t i = 0; i < LENGTH(figures); i++)
        nearest_offer(&search, figures[i].key);
    for (size_t i = 0; i < param_count; i++)
        nearest_offer(&search, param_specs[i].key);
    if (search.name)
        run_remark(reading, run, REMARK_MISSPELT, cell->at, cell->key,
                   "'%.80s' is not read; did you mean '%s'?", cell->key, search.name);
    else
        run_remark(reading, run, REMARK_READING, cell->at, cell->key, "'%.80s' is not read",
                   cell->key);
}

static bool read_cells(struct reading *reading, const struct table_row *row,
                       struct observed_run *run)
{
    bool is_first = reading->observed->run_count == reading->first_run, has_figure = false;
    /* A mix's programs have no columns, so the rest of it would mislead. */
    bool is_mix = is_same(text_of(row, "workload.type"), "mix");
    for (const struct table_cell *cell = row->cells; cell < row->cells + row->count; cell++) {
        if (is_first && run->simulator != SIMULATOR_OWN && *cell->key &&
            !run_table_knows_key(cell->key))
            remark_on_unknown(reading, cell, run);
        if (is_blank(cell->text))
            continue;
        const struct figure *figure = find_figure(cell->key);
        const struct param_spec *spec = figure ? NULL : param_find(cell->key);
        has_figure |= figure != NULL;
        if (figure && !read_figure(reading, cell, figure, run))
            return false;
        if (spec && !(is_mix && param_is_of_workload(spec)) &&
            !read_setting(reading, cell, spec, run))
            return false;
    }
    return has_figure || FAIL_INPUT(reading->err, row->at,
                                    "the run has no figure, such as instructions, read_misses or "
                                    "off_bytes; docs/check-inputs.md lists them");
}

static void read_system(struct reading *reading, struct observed_run *run)
{
    bool has_preset = observed_setting(run, "preset");
    const struct observed_setting *scheme = observed_setting(run, "cache.scheme");
    bool is_sizeless =
        scheme && (is_same(scheme->value, "nocache") || is_same(scheme->value, "cacheonly"));
    run->has_design = scheme && (is_sizeless || has_preset || observed_setting(run, "cache.size"));
    run->has_system = has_preset || (is_known(run->frequency_hz + run->cores) &&
                                     observed_setting(run, "in_package.device") &&
                                     observed_setting(run, "in_package.channels") &&
                                     observed_setting(run, "off_package.device") &&
                                     observed_setting(run, "off_package.channels"));
    /* Our own rows name a device or a preset unless its file is gone. */
    for (size_t i = 0; i < run->remark_count; i++)
        if (run->remarks[i].kind == REMARK_DOUBT && run->remarks[i].key &&
            strstr(run->remarks[i].key, "_package.device"))
            run->has_system = false;
    if (run->setting_count)
        run_resolve_settings(reading, run);
    if (!run->has_system)
        return;
    run->cores = known_or(run->cores, (double)run->system.cores);
    run->frequency_hz = known_or(run->frequency_hz, run->system.frequency_hz);
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        double *peak = &run->memory[side].total.peak_gbps;
        if (run->system.memory[side].device)
            *peak = known_or(*peak, memory_peak_gbps(&run->system.memory[side]));
    }
}

static void derive(struct observed_run *run)
{
    double *counts = run->cache.counts.of;
    counts[COUNT_READS] = run->cache.read_hits + counts[COUNT_READ_MISSES];
    counts[COUNT_WRITES] = run->cache.write_hits + counts[COUNT_WRITE_MISSES];
    run->has_cache = is_known(run->cache.requests) || is_known(run->cache.read_hits) ||
                     is_known(run->cache.write_hits);
    for (int kind = 0; kind < COUNT_KINDS; kind++)
        run->has_cache |= is_known(counts[kind]);
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        struct observed_channel *total = &run->memory[side].total;
        total->bytes = known_or(total->bytes, total->read_bytes + total->write_bytes);
        total->read_latency_ns *= total->reads; /* The table has the mean. */
    }
    const char *span = is_known(run->seconds)  ? "the table's seconds"
                       : is_known(run->cycles) ? "cycles / system.frequency"
                                               : "instructions / ipc / system.frequency";
    run->cycles = known_or(run->cycles, run->seconds * run->frequency_hz);
    if (run->ipc > 0)
        run->cycles = known_or(run->cycles, run->instructions / run->ipc);
    run->seconds = known_or(run->seconds, run->cycles / run->frequency_hz);
    run->span = is_known(run->seconds) ? span : NULL;
    run->starts_cold = run->warmup_requests == 0;
    run->is_estimate |= run->is_analytic || run->replicates > 1 || run->set_sampling > 1;
}

bool run_table_add_row(struct reading *reading, const struct table_row *row, size_t *skipped)
{
    const struct table_cell *version = find_cell(row, "format_version");
    if (version && *version->text &&
        !yaml_check_version(&(struct yaml_node){.at = version->at, .text = version->text},
                            TABLE_FORMAT_VERSION, reading->err))
        return false;
    const char *status = text_of(row, "status");
    if (*status && strcasecmp(status, "ok") != 0) {
        ++*skipped;
        return true;
    }
    bool is_own = find_cell(row, "run.engine") && find_cell(row, "in_hit_bytes");
    struct observed_run run = is_own ? blank_run(SIMULATOR_OWN, "banshee-dse", row->at)
                                     : blank_run(SIMULATOR_TABLE, "table", row->at);
    const char *name = text_of(row, "name"), *workload = text_of(row, "workload");
    run.name = *name ? reading_text(reading, "%s, %.200s", reading->name, name)
                     : reading_text(reading, "%s:%zu", reading->name, row->at.line);
    run.workload = *workload ? reading_text(reading, "%s", workload) : NULL;
    run.is_analytic = is_same(text_of(row, "run.engine"), "analytic");
    if (!read_cells(reading, row, &run))
        return false;
    read_system(reading, &run);
    derive(&run);
    return reading_add_run(reading, &run);
}

bool run_table_finish(struct reading *reading, size_t skipped)
{
    struct observed *observed = reading->observed;
    if (observed->run_count == reading->first_run)
        return FAIL_INPUT(reading->err, reading_at(reading, 0), "%s",
                          skipped ? "no row has the status `ok`, so there is nothing to check"
                                  : "the table has no run; check whether it is cut short");
    struct observed_run *first = &observed->runs[reading->first_run];
    if (skipped)
        run_remark(reading, first, REMARK_READING, reading_at(reading, 0), "status",
                   "rows left out because their status is not `ok`: %zu", skipped);
    if (reading->config_path)
        run_remark(reading, first, REMARK_DOUBT, reading_at(reading, 0), NULL,
                   "%s is not used: a table has its configuration in keys such as cache.size",
                   reading->config_path);
    return true;
}
