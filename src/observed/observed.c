/* Tells a file's format from how it starts, and calls its reader. */
#include "src/observed/reading.h"

#define EXPECTED "give a zsim.out, a gem5 stats.txt, or a table in CSV or YAML"

enum { START_BYTES = 16 * KIB };

static bool has_text(const struct input *input, const char *text)
{
    return memmem(input->next, MIN(input_available(input), START_BYTES), text, strlen(text));
}

static bool refuse(const struct reading *reading, const char *message)
{
    return FAIL_INPUT(reading->err, reading_at(reading, 1), "%s", message);
}

/* By the first line that is not a comment: a colon comes before anything that parts CSV's cells. */
static bool looks_like_yaml(const struct input *input)
{
    bool is_comment = false, is_first = true;
    for (const unsigned char *at = input->next; at < input->end; at++) {
        bool is_line_end = *at == '\n' || *at == '\r';
        is_comment = !is_line_end && (is_comment || (is_first && *at == '#'));
        if (is_comment || (is_first && (is_line_end || *at == ' ' || *at == '\t')))
            continue;
        if (*at == ':' || (is_first && strchr("-{[%", *at)))
            return true;
        if (is_line_end || *at == ',' || *at == ';')
            return false;
        is_first = false;
    }
    return false;
}

static bool read_any(struct reading *reading)
{
    const struct input *input = &reading->lines.input;
    if (has_text(input, "\x89HDF\r\n"))
        return refuse(reading, "this is an HDF5 file, such as zsim.h5; give the text file beside "
                               "it, zsim.out or stats.txt");
    if (has_text(input, "# zsim stats") || has_text(input, "root: # Stats"))
        return zsim_read(reading);
    if (has_text(input, "Simulation Statistics"))
        return gem5_read(reading);
    if (memchr(input->next, 0, MIN(input_available(input), START_BYTES)))
        return refuse(reading, "this is a binary file; " EXPECTED);
    if (has_text(input, "sys = {") || has_text(input, "sys : \n{") || has_text(input, "[root]"))
        return refuse(reading, "this is a configuration; give zsim.out or stats.txt, and name this "
                               "file with --config");
    if (has_text(input, " # Core stats") || has_text(input, "hostSeconds") ||
        has_text(input, "host_seconds "))
        return refuse(reading, "the start of the statistics is missing; give the file whole");
    return looks_like_yaml(input) ? yaml_table_read(reading) : csv_table_read(reading);
}

bool observed_read(struct observed *observed, const char *path, const char *config_path,
                   struct error *err)
{
    struct reading reading = {.observed = observed,
                              .arena = &observed->arena,
                              .err = err,
                              .path = path,
                              .first_run = observed->run_count};
    if (!line_reader_open(&reading.lines, path, err))
        return false;
    reading.name = reading_text(&reading, "%s", reading.lines.input.name);
    reading.config_path = config_path ? reading_text(&reading, "%s", config_path) : NULL;
    bool ok = read_any(&reading);
    line_reader_close(&reading.lines);
    if (reading.is_out_of_memory)
        ok = FAIL_MEMORY(err);
    if (!ok)
        observed->run_count = reading.first_run;
    return ok;
}

void observed_free(struct observed *observed)
{
    arena_free(&observed->arena);
    *observed = (struct observed){0};
}

const struct observed_setting *observed_setting(const struct observed_run *run, const char *key)
{
    for (size_t i = 0; i < run->setting_count; i++)
        if (is_same(run->settings[i].key, key))
            return &run->settings[i];
    for (size_t i = 0; i < run->workload_setting_count; i++)
        if (is_same(run->workload_settings[i].key, key))
            return &run->workload_settings[i];
    return NULL;
}
