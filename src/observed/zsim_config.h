/* What a zsim configuration says. Keys, defaults and timings: yxymit/banshee, commit b86fba7. */
#pragma once

#include "src/observed/libconfig_file.h"

/* One kind of channel. */
struct zsim_memory {
    const char *type; /* NULL if the run has none of this kind. */
    enum memory_model model;
    double channels;
    double peak_gbps, least_latency_ns;
};

struct zsim_config {
    struct config_file file;
    bool is_dram_cache;
    double line_bytes, phase_cycles, controllers;
    const char *llc_name; /* May be NULL. */
    struct zsim_memory memory[MEMORY_SIDES];
};

/* Gives the run its settings, design, system, clock, cores and remarks. `has_fork_ddr` says that
 * the statistics came from the fork's DDR model, whose bus is twice as fast as stock zsim's. */
bool zsim_config_read(struct reading *reading, const char *path, bool has_fork_ddr,
                      struct zsim_config *config, struct observed_run *run);

/* Remarks on each setting that is misspelt, or that `is_used` says the run never read. */
void zsim_remark_on_unused(struct reading *reading, const struct zsim_config *config,
                           struct observed_run *run);
