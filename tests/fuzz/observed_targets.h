/* The fuzz targets of the readers behind `check`, on the terms of targets.h. */
#pragma once

#include "src/observed/observed.h"
#include "tests/fuzz/targets.h"

static inline bool read_results(const char *path, const char *config_path)
{
    struct observed observed = {0};
    struct error err;
    bool ok = observed_read(&observed, path, config_path, &err) ||
              check_refusal(&err, config_path ? config_path : path);
    require(ok == (observed.run_count > 0));
    for (size_t i = 0; i < observed.run_count; i++) {
        const struct observed_run *run = &observed.runs[i];
        require(run->name && run->dialect && run->dump < run->dump_count);
        require(run->simulator == SIMULATOR_OWN || !(run->seconds < 0 || run->instructions < 0));
        require(!run->has_system || run->system.memory[OFF_PACKAGE].device);
    }
    if (ok && !observed_study_text(&observed.arena, observed.runs, NULL, 0, &err))
        require(err.kind == ERROR_INPUT);
    observed_free(&observed);
    return ok;
}

static inline bool fuzz_results(const uint8_t *bytes, size_t count)
{
    return read_results(as_file(bytes, count), NULL);
}

/* The bytes as the configuration of these statistics. */
static inline bool read_with_config(const char *statistics, const uint8_t *bytes, size_t count)
{
    char path[32];
    int descriptor = memfd_create("statistics", 0);
    require(write(descriptor, statistics, strlen(statistics)) == (ssize_t)strlen(statistics));
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    bool ok = read_results(path, as_file(bytes, count));
    close(descriptor);
    return ok;
}

/* An @include would lead out of the input; tests/observed covers it. */
static inline bool fuzz_zsim_config(const uint8_t *bytes, size_t count)
{
    return !memchr(bytes, '@', count) &&
           read_with_config("# zsim stats\n===\nroot: #\n mem: #\n  mem-0: #\n   rd: 5\n===\n",
                            bytes, count);
}

static inline bool fuzz_gem5_config(const uint8_t *bytes, size_t count)
{
    return read_with_config("- Begin Simulation Statistics\nsimTicks 1000\nsimFreq 1000000\n"
                            "system.mem.bytesRead::total 64\n- End Simulation Statistics\n",
                            bytes, count);
}
