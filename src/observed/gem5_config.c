#include "src/observed/gem5_config.h"

#include "src/observed/gem5_dump.h"

#include <jansson.h>
#include <stdlib.h>

#define AT(field) offsetof(struct gem5_memory, field)
static const struct {
    const char *key;
    size_t offset;
} parameters[] = {
    {"latency", AT(latency)},
    {"bandwidth", AT(ticks_per_byte)},
    {"tCL", AT(cl)},
    {"tBURST", AT(burst_ticks)},
    {"burst_length", AT(burst_length)},
    {"device_bus_width", AT(bus_bits)},
    {"devices_per_rank", AT(devices)},
};

static struct gem5_memory blank_memory(const char *name)
{
    struct gem5_memory memory = {.name = name};
    for (size_t i = 0; i < LENGTH(parameters); i++)
        *figure_at(&memory, parameters[i].offset) = UNKNOWN;
    return memory;
}

/* Other objects use these keys for other things, so what is not a positive number is unknown. */
static double positive(const char *text)
{
    char *end;
    double number = strtod(text, &end);
    return !*end && number > 0 && isfinite(number) ? number : UNKNOWN;
}

static bool keep(struct reading *reading, struct gem5_config *config, struct gem5_memory memory)
{
    if ((!memory.is_simple && !is_known(memory.burst_ticks)) || config->count == GEM5_MAX_OBJECTS)
        return true;
    config->memories = arena_grow(reading->arena, config->memories, config->count, sizeof memory);
    if (!config->memories)
        return FAIL_MEMORY(reading->err);
    memory.name = reading_text(reading, "%s", memory.name);
    config->memories[config->count++] = memory;
    return true;
}

static bool read_ini(struct reading *reading, const char *path, char *text,
                     struct gem5_config *config)
{
    struct gem5_memory memory = blank_memory(NULL);
    for (size_t number = 1; text; number++) {
        char *line = text_trim(strsep(&text, "\n")), *equals = strchr(line, '=');
        size_t length = strlen(line);
        if (!length || *line == '#' || *line == ';')
            continue;
        if (*line == '[' && line[length - 1] == ']') {
            line[length - 1] = '\0';
            if (!keep(reading, config, memory))
                return false;
            memory = blank_memory(line + 1);
            continue;
        }
        if (!memory.name)
            return FAIL_INPUT(reading->err, ((struct origin){path, number}),
                              "expected [object] or key=value; give the config.ini or config.json "
                              "that gem5 wrote");
        if (!equals)
            continue; /* The rest of a text with several lines. */
        *equals = '\0';
        const char *key = text_trim(line), *value = text_trim(equals + 1);
        memory.is_simple |= is_same(key, "type") && is_same(value, "SimpleMemory");
        for (size_t i = 0; i < LENGTH(parameters); i++)
            if (is_same(key, parameters[i].key))
                *figure_at(&memory, parameters[i].offset) = positive(value);
    }
    return keep(reading, config, memory);
}

static bool read_object(struct reading *reading, json_t *node, struct gem5_config *config)
{
    const char *key, *name = json_string_value(json_object_get(node, "path"));
    if (name) {
        const char *type = json_string_value(json_object_get(node, "type"));
        struct gem5_memory memory = blank_memory(name);
        memory.is_simple = type && is_same(type, "SimpleMemory");
        for (size_t i = 0; i < LENGTH(parameters); i++) {
            const json_t *value = json_object_get(node, parameters[i].key);
            if (json_is_string(value))
                *figure_at(&memory, parameters[i].offset) = positive(json_string_value(value));
            else if (json_number_value(value) > 0)
                *figure_at(&memory, parameters[i].offset) = json_number_value(value);
        }
        if (!keep(reading, config, memory))
            return false;
    }
    json_t *child;
    json_object_foreach(node, key, child)
    {
        if (!read_object(reading, child, config))
            return false;
    }
    for (size_t i = 0; i < json_array_size(node); i++)
        if (!read_object(reading, json_array_get(node, i), config))
            return false;
    return true;
}

static bool read_json(struct reading *reading, const char *path, const char *text,
                      struct gem5_config *config)
{
    json_error_t problem;
    json_t *root = json_loads(text, JSON_DECODE_INT_AS_REAL, &problem);
    if (!root)
        return FAIL_INPUT(reading->err, ((struct origin){path, (size_t)MAX(problem.line, 0)}),
                          "%s; give config.json whole, as gem5 wrote it", problem.text);
    bool ok = read_object(reading, root, config);
    json_decref(root);
    return ok;
}

bool gem5_config_read(struct reading *reading, const char *path, struct gem5_config *config)
{
    struct line_reader lines;
    if (!line_reader_open(&lines, path, reading->err))
        return false;
    struct arena arena = {0};
    char *text = line_reader_rest(&lines, &arena, GEM5_CONFIG_MAX_BYTES, "gem5's configuration",
                                  reading->err);
    line_reader_close(&lines);
    bool ok = text && (text[strspn(text, " \t\n")] == '{' ? read_json(reading, path, text, config)
                                                          : read_ini(reading, path, text, config));
    arena_free(&arena);
    return ok;
}

struct gem5_memory gem5_config_memory(const struct gem5_config *config, const char *name)
{
    for (size_t i = 0; i < config->count; i++)
        if (is_same(config->memories[i].name, name))
            return config->memories[i];
    return blank_memory(name);
}
