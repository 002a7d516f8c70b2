/* What gem5's config.ini or config.json says of its memories. */
#pragma once

#include "src/observed/reading.h"

enum { GEM5_CONFIG_MAX_BYTES = 64 * MIB };

/* Times are in ticks. */
struct gem5_memory {
    const char *name;
    bool is_simple;
    double latency, ticks_per_byte; /* A SimpleMemory's. */
    double cl, burst_ticks, burst_length, bus_bits, devices;
};

struct gem5_config {
    struct gem5_memory *memories;
    size_t count;
};

bool gem5_config_read(struct reading *reading, const char *path, struct gem5_config *config);

/* Every figure is UNKNOWN if there is none of that name. */
struct gem5_memory gem5_config_memory(const struct gem5_config *config, const char *name);
