/* A run's configuration as a study, with comments that say where each value came from. */
#include "src/observed/reading.h"

#include "src/base/embedded.h"
#include "src/base/paths.h"
#include "src/study/source.h"
#include "src/study/study.h"
#include "src/study/yaml_write.h"

#include <stdlib.h>

struct draft {
    struct arena *arena;
    const struct observed_run *run;
    const char **words, **sources; /* Each KEY=VALUE, and its comment or NULL. */
    size_t count, user_count;      /* The user's come first. */
    bool is_out_of_memory;
};

static bool has_word(const struct draft *draft, size_t count, const char *start, const char *end)
{
    for (size_t i = 0; i < count; i++)
        if (starts_with(draft->words[i], start) &&
            starts_with(draft->words[i] + strlen(start), end))
            return true;
    return false;
}

static void add(struct draft *draft, const char *key, const char *value, const char *source)
{
    if (has_word(draft, draft->count, key, "="))
        return;
    const char *word = arena_printf(draft->arena, "%s=%s", key, value);
    draft->is_out_of_memory |= !word;
    if (word) {
        draft->sources[draft->count] = source;
        draft->words[draft->count++] = word;
    }
}

/* Where no device of ours is the simulator's, the preset's is scaled to the same peak. */
static void match_peaks(struct draft *draft)
{
    static const char *const keys[] = {"in_package.bandwidth_scale", "off_package.bandwidth_scale"};
    const struct observed_run *run = draft->run;
    for (enum memory_side side = 0; !run->has_system && side < MEMORY_SIDES; side++) {
        const struct memory_config *memory = &run->system.memory[side];
        double scale = memory->device ? run->memory[side].total.peak_gbps /
                                            memory_peak_gbps(memory) * memory->bandwidth_scale
                                      : UNKNOWN;
        scale = round(scale * 1e3) / 1e3;
        const struct param_spec *spec = param_find(keys[side]);
        if (scale >= spec->min && scale <= spec->max && scale != 1)
            add(draft, keys[side], quantity_format(scale, QUANTITY_NUMBER).text,
                "the run's peak bandwidth; the timings are not the simulator's");
    }
}

static bool gather(struct draft *draft, const char *const *words, size_t word_count)
{
    const struct observed_run *run = draft->run;
    size_t most = word_count + run->setting_count + run->workload_setting_count + MEMORY_SIDES;
    draft->words = arena_array(draft->arena, most, sizeof *draft->words);
    draft->sources = arena_array(draft->arena, most, sizeof *draft->sources);
    if (!draft->words || !draft->sources)
        return false;
    for (; draft->count < word_count; draft->count++) {
        draft->words[draft->count] = words[draft->count];
        draft->sources[draft->count] = "the command line";
    }
    for (size_t i = 0; i < run->setting_count; i++)
        add(draft, run->settings[i].key, run->settings[i].value, run->settings[i].source);
    match_peaks(draft);
    bool has_own_workload = has_word(draft, word_count, "workload.type", "=") ||
                            has_word(draft, word_count, "workload.path", "=") ||
                            has_word(draft, word_count, "workloads", "=");
    for (size_t i = 0; !has_own_workload && i < run->workload_setting_count; i++)
        add(draft, run->workload_settings[i].key, run->workload_settings[i].value, NULL);
    return !draft->is_out_of_memory;
}

/* The study may be written anywhere, so the files that it names get full paths. */
static bool anchor_paths(struct arena *arena, const char *folder, const char *key,
                         struct yaml_node *node)
{
    const char *dot = strrchr(key, '.'), *leaf = dot ? dot + 1 : key;
    if (node->kind == NODE_SCALAR) {
        bool is_file = (is_same(leaf, "path") && !is_same(node->text, "-")) ||
                       (is_same(leaf, "device") && !embedded_text(embedded_devices, node->text)) ||
                       (is_same(leaf, "preset") && !embedded_text(embedded_presets, node->text));
        return !is_file || (node->text = path_resolve(arena, folder, node->text));
    }
    struct yaml_node *items = arena_array(arena, node->count + 1, sizeof *items);
    for (size_t i = 0; items && i < node->count; i++) {
        items[i] = node->items[i];
        if (!anchor_paths(arena, folder, items[i].key ? items[i].key : key, &items[i]))
            return false;
    }
    node->items = items;
    return items;
}

/* Nothing in a file's name may end the comment. */
static void write_comment(FILE *stream, const char *label, const char *text)
{
    fprintf(stream, "# %s", label);
    for (; *text; text++)
        fputc(*text >= ' ' && *text <= '~' ? *text : '?', stream);
    fputc('\n', stream);
}

static void write_heading(const struct draft *draft, FILE *stream)
{
    const struct observed_run *run = draft->run;
    write_comment(stream, "The configuration of ", run->name);
    if (run->config_path)
        write_comment(stream, "as given by ", run->config_path);
    fputs("#\n# To sweep, turn a value into a list, such as `cache.ways: [2, 4, 8]`, and give this "
          "file to\n# `banshee-dse run`. `banshee-dse list parameters` shows every key.\n",
          stream);
    if (!run->has_design)
        fputs("#\n# The run's cache is unknown, or the models do not cover all of it: check the "
              "`cache.` keys.\n",
              stream);
    if (!run->has_system)
        fputs("#\n# The run's memories are unknown, or differ from these devices: check the "
              "`_package.` keys.\n",
              stream);
    fprintf(stream, "\nformat_version: %d\n", STUDY_FORMAT_VERSION);
}

static void write_advice(const struct draft *draft, FILE *stream)
{
    if (!has_word(draft, draft->count, "system.mlp", "="))
        fputs("\n# The run does not give these two. Choose them so that the IPC matches it.\n"
              "# system.mlp: 4\n# system.base_cpi: 0.5\n",
              stream);
    if (!has_word(draft, draft->count, "workload", ""))
        fputs("\n# The run does not give the workload either, so the default one is used. For "
              "yours:\n# workload.type: trace\n# workload.path: mem-0trace.bin\n",
              stream);
}

static bool write_entries(const struct draft *draft, FILE *stream, struct error *err)
{
    struct source source;
    if (!source_read_words(draft->arena, draft->words, draft->count, &source, err))
        return false;
    for (size_t i = 0; i < draft->count; i++) {
        size_t word = (i + draft->user_count) % draft->count;
        struct yaml_node entry = source.root->items[word];
        if (is_same(entry.key, "format_version"))
            continue;
        if (!anchor_paths(draft->arena, source.folder, entry.key, &entry))
            return FAIL_MEMORY(err);
        if (draft->sources[word])
            write_comment(stream, "from ", draft->sources[word]);
        if (!yaml_write(&(struct yaml_node){.kind = NODE_MAP, .items = &entry, .count = 1}, stream,
                        err))
            return false;
    }
    return true;
}

const char *observed_study_text(struct arena *arena, const struct observed_run *run,
                                const char *const *words, size_t word_count, struct error *err)
{
    struct draft draft = {.arena = arena, .run = run, .user_count = word_count};
    if (!run->setting_count) {
        (void)FAIL_INPUT(err, run->at,
                         "no configuration is known, so there is no study to write; give zsim's "
                         "with --config, or add keys such as cache.size to a table");
        return NULL;
    }
    if (!gather(&draft, words, word_count)) {
        (void)FAIL_MEMORY(err);
        return NULL;
    }
    struct study *study = study_load(NULL, draft.words, draft.count, err);
    if (!study)
        return NULL;
    study_destroy(study);

    char *written = NULL, *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&written, &length);
    bool is_refused = false;
    if (stream) {
        write_heading(&draft, stream);
        is_refused = !write_entries(&draft, stream, err);
        write_advice(&draft, stream);
    }
    if (stream && fclose(stream) == 0 && !is_refused)
        text = arena_text(arena, written, length);
    if (!text && !is_refused)
        (void)FAIL_MEMORY(err);
    free(written);
    return text;
}
