#include "src/study/device_file.h"

#include "src/base/embedded.h"
#include "src/base/nearest.h"
#include "src/study/device_fields.h"

#include <errno.h>
#include <unistd.h>

enum { DEVICE_FORMAT_VERSION = 1, MAX_KEYS = 64 };

static const struct device_field energy_fields[] = {
    DEVICE_FIELD("energy_pj_per_bit", energy_pj_per_bit, NUMBER, 0.001, 1e4,
                 "picojoules to read or write a bit", true),
    {0},
};

/* Returns their end. */
static const char **list_keys(const struct device_form *form, const char **keys)
{
    for (const struct device_field *field = form->fields; field->key; field++)
        *keys++ = field->key;
    for (const char *const *key = form->other_keys; *key; key++)
        *keys++ = *key;
    return keys;
}

static bool check_keys(const struct yaml_node *map, struct error *err)
{
    const char *keys[MAX_KEYS] = {"format_version", energy_fields->key};
    list_keys(&device_by_measurements, list_keys(&device_by_timings, keys + 2));
    return yaml_check_keys(map, keys, err);
}

/* An entry that belongs to the form, or NULL. */
static const struct yaml_node *entry_of(const struct yaml_node *map, const struct device_form *form)
{
    const char *keys[MAX_KEYS] = {0};
    list_keys(form, keys);
    const struct yaml_node *entry = NULL;
    for (const char **key = keys; !entry && *key; key++)
        entry = yaml_find(map, *key);
    return entry;
}

static bool choose_form(const struct yaml_node *map, const struct device_form **form,
                        struct error *err)
{
    const struct yaml_node *timing = entry_of(map, &device_by_timings);
    const struct yaml_node *measurement = entry_of(map, &device_by_measurements);
    if (timing && measurement)
        return FAIL_INPUT(err, measurement->at,
                          "%s is a measurement, but %s (line %zu) belongs to timings; describe "
                          "the device in one way only",
                          measurement->key, timing->key, timing->at.line);
    if (!timing && !measurement)
        return FAIL_INPUT(err, map->at,
                          "the file describes no device; give timings, or idle_latency_ns, "
                          "read_gbps and write_gbps, or a curve ('banshee-dse list presets NAME' "
                          "prints ddr4_3200, optane and cxl_measured as examples)");
    *form = timing ? &device_by_timings : &device_by_measurements;
    return true;
}

static bool read_device(const struct yaml_node *map, struct dram_device *device, struct error *err)
{
    const struct device_form *form;
    *device = (struct dram_device){0};
    return yaml_expect(map, NODE_MAP, "a device file", err) &&
           yaml_check_version(yaml_find(map, "format_version"), DEVICE_FORMAT_VERSION, err) &&
           check_keys(map, err) && choose_form(map, &form, err) &&
           device_read_fields(map, energy_fields, device, err) &&
           device_read_fields(map, form->fields, device, err) && form->finish(map, device, err);
}

static bool fail_unknown(const char *name, struct origin at, struct error *err)
{
    if (embedded_text(embedded_presets, name))
        return FAIL_INPUT(err, at,
                          "'%s' is a system, not a device; 'banshee-dse list presets %s' names its "
                          "devices",
                          name, name);
    struct nearest search = {.typed = name};
    for (const struct embedded_file *preset = embedded_devices; preset->name; preset++)
        nearest_offer(&search, preset->name);
    if (search.name)
        return FAIL_INPUT(err, at, "no device preset or file is named '%s'; did you mean '%s'?",
                          name, search.name);
    return FAIL_INPUT(
        err, at,
        "no device preset or file is named '%s'; 'banshee-dse list presets' shows the "
        "presets",
        name);
}

bool device_load(const char *name_or_path, struct origin at, struct dram_device *device,
                 struct error *err)
{
    const char *preset = embedded_text(embedded_devices, name_or_path);
    if (!preset && access(name_or_path, F_OK) != 0 && errno == ENOENT)
        return fail_unknown(name_or_path, at, err);
    struct arena arena = {0};
    const struct yaml_node *root = preset ? yaml_read_text(&arena, preset, name_or_path, err)
                                          : yaml_read_file(&arena, name_or_path, err);
    bool loaded = root && read_device(root, device, err);
    arena_free(&arena);
    return loaded;
}
