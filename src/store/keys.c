#include "src/store/keys.h"

#include "src/base/arena.h"
#include "src/base/checksum.h"
#include "src/base/paths.h"
#include "src/sweep/results.h"

#include <glob.h>
#include <stdlib.h>
#include <sys/stat.h>

/* Takes any number of bytes: a full buffer is replaced by its digest. */
struct hasher {
    size_t count;
    uint8_t bytes[1024];
};

static struct digest hasher_digest(const struct hasher *hasher)
{
    return digest_of(hasher->bytes, hasher->count);
}

/* At most half the buffer. */
static void add_bytes(struct hasher *hasher, const void *bytes, size_t count)
{
    if (hasher->count + count > sizeof hasher->bytes) {
        struct digest digest = hasher_digest(hasher);
        memcpy(hasher->bytes, &digest, sizeof digest);
        hasher->count = sizeof digest;
    }
    memcpy(hasher->bytes + hasher->count, bytes, count);
    hasher->count += count;
}

static void add_digest(struct hasher *hasher, struct digest digest)
{
    add_bytes(hasher, &digest, sizeof digest);
}

static void add_count(struct hasher *hasher, uint64_t count)
{
    count = htole64(count);
    add_bytes(hasher, &count, sizeof count);
}

static void add_text(struct hasher *hasher, const char *text)
{
    add_count(hasher, text ? XXH3_64bits(text, strlen(text)) : 0);
}

struct digest identity_of_program(void)
{
    struct hasher hasher = {0};
    add_count(&hasher, MODEL_VERSION);
    for (size_t i = 0; i < param_count; i++) {
        add_text(&hasher, param_specs[i].key);
        for (const char *const *choice = param_specs[i].choices; choice && *choice; choice++)
            add_text(&hasher, *choice);
    }
    for (int i = 0; i < METRICS; i++)
        add_text(&hasher, metric_specs[i].name);
    for (int i = 0; i < CHOICES; i++)
        add_text(&hasher, choice_specs[i].name);
    for (int i = 0; i < WARNINGS; i++)
        add_text(&hasher, warning_specs[i].words);
    for (int i = 0; i < BOTTLENECKS; i++)
        add_text(&hasher, bottleneck_names[i]);
    return hasher_digest(&hasher);
}

/* These decide how many replicates there are, and not what any of them gives. */
static bool counts_replicates(const struct param_spec *spec)
{
    return spec->offset == offsetof(struct point, run.replicates) ||
           spec->offset == offsetof(struct point, run.max_replicates) ||
           spec->offset == offsetof(struct point, run.precision) ||
           spec->offset == offsetof(struct point, run.precision_absolute) ||
           spec->offset == offsetof(struct point, run.precision_metric);
}

static void add_value(struct hasher *hasher, const struct param_spec *spec, const void *field);

static void add_programs(struct hasher *hasher, const struct workload_list *programs)
{
    add_count(hasher, programs->count);
    for (size_t i = 0; i < programs->count; i++)
        for (const struct param_spec *spec = param_specs; spec < param_specs + param_count;
             spec++) {
            size_t offset = spec->offset - offsetof(struct point, workload);
            if (offset < sizeof(struct workload_params))
                add_value(hasher, spec, (const char *)&programs->items[i] + offset);
        }
}

static void add_value(struct hasher *hasher, const struct param_spec *spec, const void *field)
{
    uint64_t bits;
    switch (spec->kind) {
    case PARAM_NUMBER:
    case PARAM_COUNT:
    case PARAM_SIZE:
    case PARAM_TIME:
    case PARAM_FREQUENCY:
    case PARAM_PERIOD:
        memcpy(&bits, field, sizeof bits);
        add_count(hasher, bits);
        break;
    case PARAM_FLAG:
        add_count(hasher, *(const bool *)field);
        break;
    case PARAM_CHOICE:
        add_count(hasher, (uint64_t) * (const int *)field);
        break;
    case PARAM_TEXT:
        add_text(hasher, *(const char *const *)field);
        break;
    case PARAM_PROGRAMS:
        add_programs(hasher, field);
        break;
    case PARAM_PATH:
    case PARAM_DEVICE:
    case PARAM_PRESET: /* They count by what they hold. */
        break;
    }
}

/* Returns the digest for the point's key, and adds that and the rest to the study's. */
static struct digest add_point_values(struct hasher *of_study, const struct point *point)
{
    struct hasher own;
    own.count = 0;
    for (const struct param_spec *spec = param_specs; spec < param_specs + param_count; spec++)
        add_value(counts_replicates(spec) ? of_study : &own, spec,
                  (const char *)point + spec->offset);
    struct digest digest = hasher_digest(&own);
    add_digest(of_study, digest);
    return digest;
}

struct digest identity_of_values(const struct study *study)
{
    struct hasher hasher = {0};
    for (size_t i = 0; i < study_point_count(study); i++) {
        struct point point = study_point(study, i);
        add_point_values(&hasher, &point);
    }
    return hasher_digest(&hasher);
}

struct input_file {
    struct input_file *next;
    const char *path;
    bool is_readable; /* And a regular file. */
    struct stat status;
    struct checksum checksum;
};

struct workload_inputs {
    struct digest digest;
    bool is_repeatable;
    const struct input_file **files;
    size_t file_count;
};

struct known_device {
    struct known_device *next;
    const struct dram_device *device;
    struct digest digest;
};

struct keyed_point {
    struct digest key;
    const struct workload_inputs *inputs;
};

struct point_keys {
    struct arena arena;
    struct keyed_point *points;
    struct study_identity identity;
    struct input_file *files;
    struct known_device *devices;
    bool is_complete;
};

/* This and the next few return NULL or false only when out of memory. */
static const struct input_file *find_file(struct point_keys *keys, const char *path)
{
    struct input_file *file = keys->files;
    while (file && strcmp(file->path, path) != 0)
        file = file->next;
    if (file)
        return file;
    file = arena_array(&keys->arena, 1, sizeof *file);
    if (!file || !(file->path = arena_text(&keys->arena, path, strlen(path))))
        return NULL;
    file->is_readable = strcmp(path, "-") != 0 && stat(path, &file->status) == 0 &&
                        strncmp(path, "/dev/std", strlen("/dev/std")) != 0 &&
                        checksum_file(path, &file->checksum);
    file->next = keys->files;
    return keys->files = file;
}

/* Its name can decide its format, but its folder decides nothing. */
static bool add_file(struct point_keys *keys, struct workload_inputs *inputs, struct hasher *hasher,
                     const char *path)
{
    const struct input_file *file = find_file(keys, path);
    inputs->files = arena_grow(&keys->arena, inputs->files, inputs->file_count,
                               sizeof(const struct input_file *));
    if (!file || !inputs->files)
        return false;
    inputs->files[inputs->file_count++] = file;
    inputs->is_repeatable &= file->is_readable;
    add_text(hasher, path_leaf(path));
    add_bytes(hasher, &file->checksum, sizeof file->checksum);
    return true;
}

static bool add_files(struct point_keys *keys, struct workload_inputs *inputs,
                      struct hasher *hasher, const struct workload_params *workload)
{
    glob_t cores = {0};
    bool ok = !workload->core_files ||
              glob(workload->core_files, GLOB_BRACE, NULL, &cores) != GLOB_NOSPACE;
    add_count(hasher, cores.gl_pathc);
    for (size_t i = 0; ok && i < cores.gl_pathc; i++)
        ok = add_file(keys, inputs, hasher, cores.gl_pathv[i]);
    globfree(&cores);
    ok = ok && (!workload->path || add_file(keys, inputs, hasher, workload->path));
    for (size_t i = 0; ok && i < workload->programs.count; i++)
        ok = add_files(keys, inputs, hasher, &workload->programs.items[i]);
    return ok;
}

static const struct workload_inputs *find_inputs(struct point_keys *keys,
                                                 const struct workload_params *workload)
{
    struct workload_inputs *inputs = arena_array(&keys->arena, 1, sizeof *inputs);
    struct hasher hasher = {0};
    if (!inputs)
        return NULL;
    inputs->is_repeatable = true;
    if (!add_files(keys, inputs, &hasher, workload))
        return NULL;
    inputs->digest = hasher_digest(&hasher);
    keys->is_complete &= inputs->is_repeatable;
    return inputs;
}

static struct digest digest_of_device(const struct dram_device *device)
{
    _Static_assert(offsetof(struct dram_device, is_measured) == 33 * sizeof(double) &&
                       sizeof *device == 34 * sizeof(double) + sizeof device->measured,
                   "a device is hashed as bytes, which must include no padding");
    struct hasher hasher = {0};
    add_digest(&hasher, digest_of(device, offsetof(struct dram_device, is_measured)));
    if (device->is_measured)
        add_digest(&hasher, digest_of(&device->measured, sizeof device->measured));
    return hasher_digest(&hasher);
}

static bool add_device(struct point_keys *keys, struct hasher *hasher,
                       const struct dram_device *device)
{
    if (!device)
        return true;
    struct known_device *known = keys->devices;
    while (known && known->device != device)
        known = known->next;
    if (!known) {
        if (!(known = arena_array(&keys->arena, 1, sizeof *known)))
            return false;
        *known = (struct known_device){keys->devices, device, digest_of_device(device)};
        keys->devices = known;
    }
    add_digest(hasher, known->digest);
    return true;
}

static bool key_points(struct point_keys *keys, const struct study *study)
{
    struct hasher all_values = {0}, all_inputs = {0}, own = {0};
    const struct workload_inputs *inputs = NULL;
    for (size_t i = 0, workload_id = 0; i < study_point_count(study); i++) {
        struct point point = study_point(study, i);
        if ((!inputs || point.workload_id != workload_id) &&
            !(inputs = find_inputs(keys, &point.workload)))
            return false;
        workload_id = point.workload_id;
        own.count = 0;
        add_digest(&own, inputs->digest);
        for (int side = 0; side < MEMORY_SIDES; side++)
            if (!add_device(keys, &own, point.system.memory[side].device))
                return false;
        add_digest(&all_inputs, hasher_digest(&own));
        add_digest(&own, keys->identity.program);
        add_digest(&own, add_point_values(&all_values, &point));
        keys->points[i] = (struct keyed_point){hasher_digest(&own), inputs};
    }
    keys->identity.values = hasher_digest(&all_values);
    keys->identity.inputs = hasher_digest(&all_inputs);
    return true;
}

struct point_keys *point_keys_create(const struct study *study, struct error *err)
{
    struct point_keys *keys = calloc(1, sizeof *keys);
    if (keys) {
        keys->is_complete = true;
        keys->identity.program = identity_of_program();
        keys->points = arena_array(&keys->arena, study_point_count(study), sizeof *keys->points);
    }
    if ((keys && keys->points && key_points(keys, study)) || FAIL_MEMORY(err))
        return keys;
    point_keys_destroy(keys);
    return NULL;
}

void point_keys_destroy(struct point_keys *keys)
{
    if (keys)
        arena_free(&keys->arena);
    free(keys);
}

const struct digest *point_key(const struct point_keys *keys, size_t point)
{
    return keys->points[point].inputs->is_repeatable ? &keys->points[point].key : NULL;
}

bool point_keys_are_complete(const struct point_keys *keys)
{
    return keys->is_complete;
}

bool point_keys_check_files(const struct point_keys *keys, size_t point, struct error *err)
{
    const struct workload_inputs *inputs = keys->points[point].inputs;
    for (size_t i = 0; inputs->is_repeatable && i < inputs->file_count; i++) {
        const struct input_file *file = inputs->files[i];
        struct stat now;
        if (stat(file->path, &now) == 0 && (now.st_size != file->status.st_size ||
                                            now.st_mtim.tv_sec != file->status.st_mtim.tv_sec ||
                                            now.st_mtim.tv_nsec != file->status.st_mtim.tv_nsec))
            return FAIL_INPUT(err, ((struct origin){file->path, 0}),
                              "this file changed during the run; run again once it is complete");
    }
    return true;
}

const struct study_identity *point_keys_identity(const struct point_keys *keys)
{
    return &keys->identity;
}
