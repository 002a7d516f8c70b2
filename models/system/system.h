/* The cores and the two memories around the cache, and what they make of its counts. */
#pragma once

#include "models/cache/traffic.h"
#include "models/dram/device.h"
#include "models/dram/locality.h"
#include "models/system/metrics.h"

/* What is dealt to the channels in turn. */
enum interleave { INTERLEAVE_PAGE, INTERLEAVE_LINE };

struct memory_config {
    const struct dram_device *device;
    int64_t channels; /* In the whole system. */
    double bandwidth_scale, latency_scale;
    double energy_pj_per_bit; /* or AUTO */
    enum interleave interleave;
};

/* Scaled bandwidth acts as more channels, as in the paper's sensitivity study. */
static inline double memory_channels(const struct memory_config *memory)
{
    return (double)memory->channels * memory->bandwidth_scale;
}

static inline double memory_peak_gbps(const struct memory_config *memory)
{
    return device_peak_gbps(memory->device) * memory_channels(memory);
}

struct system_config {
    int64_t cores;
    double frequency_hz;
    double mlp; /* Reads that each core keeps in flight. */
    double base_cpi;
    struct memory_config memory[MEMORY_SIDES];
};

/* Of the peak bandwidth; so also of the traffic, where both memories are fully used. */
static inline double system_in_package_share(const struct system_config *system)
{
    double in_gbps = memory_peak_gbps(&system->memory[IN_PACKAGE]);
    return in_gbps / (in_gbps + memory_peak_gbps(&system->memory[OFF_PACKAGE]));
}

struct window {
    struct counts counts;
    struct locality locality;
};

/* Every metric of one run, from its measured windows in order. */
struct metrics system_evaluate(const struct system_config *system,
                               const struct cache_design *design, const struct window *windows,
                               size_t window_count);

/* How long one window takes, stalls included. NaN if the solver fails. */
double system_window_seconds(const struct system_config *system, const struct cache_design *design,
                             const struct window *window);
