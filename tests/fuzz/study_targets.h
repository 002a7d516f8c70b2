/* The fuzz targets of the study, profile and device readers, on the terms of targets.h. */
#pragma once

#include "src/answers/settings.h"
#include "src/search/goal.h"
#include "src/study/device_file.h"
#include "src/study/figure_spec.h"
#include "src/study/resolved.h"
#include "src/workload/workload.h"
#include "tests/fuzz/targets.h"

#include <stdio.h>

static char study_folder[] = "/tmp/banshee-fuzz-XXXXXX", study_file[sizeof study_folder + 2];

static inline void remove_study_folder(void)
{
    remove(study_file);
    remove(study_folder);
}

/* It lies alone in a folder, where a name without a slash finds no other file. */
static inline struct study *load_study(const void *bytes, size_t count, struct error *err)
{
    if (!*study_file) {
        require(mkdtemp(study_folder) && atexit(remove_study_folder) == 0);
        snprintf(study_file, sizeof study_file, "%s/s", study_folder);
    }
    FILE *file = fopen(study_file, "wb");
    require(file && fwrite(bytes, 1, count, file) == count && fclose(file) == 0);
    return study_load(study_file, NULL, 0, err);
}

static inline void visit_points(const struct study *study)
{
    size_t count = study_point_count(study);
    require(count > 0 && count <= STUDY_MAX_POINTS);
    for (size_t half = 0; half <= 2; half++) {
        struct point point = study_point(study, (count - 1) * half / 2);
        require(point.workload_name && point.design_name);
        for (size_t column = 0; column < study_column_count(study); column++)
            study_value(study, &point, column);
    }
}

/* What a result folder would store must load again, with as many points. */
static inline void reload_resolved(const struct study *study)
{
    struct resolved_study resolved = {0};
    struct error err;
    if (study_resolve(study, &resolved, &err)) {
        struct study *again = load_study(resolved.text, strlen(resolved.text), &err);
        if (!again)
            fprintf(stderr, "%s\n", err.message);
        require(again && study_point_count(again) == study_point_count(study));
        study_destroy(again);
    }
    free(resolved.text);
}

static inline bool was_read(bool ok, const struct error *err)
{
    require(ok || (err->kind == ERROR_INPUT && *err->message));
    return ok;
}

/* A slash, or an escape that stands for one, would lead out of the input. */
static inline bool fuzz_study(const uint8_t *bytes, size_t count)
{
    if (memchr(bytes, '/', count) || memchr(bytes, '\\', count))
        return false;
    struct error err;
    struct study *study = load_study(bytes, count, &err);
    if (!was_read(study, &err))
        return false;
    visit_points(study);
    struct arena arena = {0};
    struct figure_list figures;
    struct answer_settings answers;
    struct goal goal;
    bool ok = was_read(figure_list_read(&arena, study, &figures, &err), &err);
    ok &= was_read(answer_settings_read(study, &answers, &err), &err);
    ok &= was_read(goal_read(&arena, study, (struct goal_options){0}, &goal, &err), &err);
    reload_resolved(study);
    arena_free(&arena);
    study_destroy(study);
    return ok;
}

static inline bool make_requests(const struct workload_params *params, struct error *err)
{
    enum { REQUESTS = 500 };
    struct workload *workload = workload_open(params, (struct workload_seed){0}, NULL, err);
    struct request_buffer buffer = {0};
    struct request_totals totals;
    bool ok = workload && workload_read(workload, REQUESTS, &buffer, &totals, err);
    require(!ok || (buffer.count == REQUESTS && isfinite(totals.instructions)));
    workload_close(workload);
    free(buffer.items);
    return ok;
}

/* One that is small enough also makes some requests. */
static inline bool fuzz_profile(const uint8_t *bytes, size_t count)
{
    struct workload_params params = {
        .type = WORKLOAD_PROFILE, .path = as_file(bytes, count), .footprint_scale = 1};
    struct workload_traits traits;
    struct error err;
    return was_read(workload_describe(&params, &traits, &err) &&
                        (traits.memory_bytes > 16 * MIB || traits.extent_bytes > 4 * GIB ||
                         make_requests(&params, &err)),
                    &err);
}

static inline bool fuzz_device(const uint8_t *bytes, size_t count)
{
    const char *path = as_file(bytes, count);
    struct dram_device device;
    struct error err;
    if (!device_load(path, NO_ORIGIN, &device, &err))
        return check_refusal(&err, path);
    require(isfinite(device_peak_gbps(&device)) && device_peak_gbps(&device) > 0);
    return true;
}
