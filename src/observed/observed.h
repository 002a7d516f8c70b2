/* What another simulator says of a run, in terms that do not depend on the simulator. A figure that
 * the files do not give is UNKNOWN (NaN), never 0, so whatever is computed from it is unknown too.
 */
#pragma once

#include "models/base/error.h"
#include "models/system/system.h"
#include "src/base/arena.h"

#include <math.h>

#define UNKNOWN ((double)NAN)

static inline bool is_known(double figure)
{
    return !isnan(figure);
}

enum simulator {
    SIMULATOR_ZSIM,       /* Stock, or a fork that has no DRAM-cache counters. */
    SIMULATOR_ZSIM_FORK,  /* The Banshee authors'. */
    SIMULATOR_GEM5,       /* Without a DRAM cache. */
    SIMULATOR_GEM5_CACHE, /* With the policy manager. */
    SIMULATOR_TABLE,      /* Any other, through a CSV or YAML file. */
    SIMULATOR_OWN,        /* Our results.csv or replicates.csv. */
};

enum memory_model {
    MEMORY_UNKNOWN,
    MEMORY_DDR,    /* Banks and a bus. */
    MEMORY_MD1,    /* A queueing formula, which does not hold traffic under the peak. */
    MEMORY_SIMPLE, /* A fixed latency. */
};

struct observed_channel {
    const char *name;
    enum memory_model model;
    size_t controller;    /* Which of the run's controllers owns it; 0 if there are none. */
    double reads, writes; /* Transfers of any size. */
    double read_bytes, write_bytes; /* What the bus moved. */
    double bytes;                   /* Their sum, which a table may give alone. */
    double requested_read_bytes, requested_write_bytes; /* gem5: before rounding to bursts. */
    double read_latency_ns, write_latency_ns;           /* Summed over `reads` and `writes`. */
    double read_latency_cycles, write_latency_cycles;   /* zsim: the same, known without a clock. */
    double read_row_hits, write_row_hits;
    double load_updates, clamped_updates; /* M/D/1: all, and those that found it saturated. */
    double peak_gbps;
    double least_latency_ns; /* No read can take less. */
    double read_queue;       /* Reads that it can hold at once. */
};

struct observed_memory {
    struct observed_channel *channels; /* A table gives only the total, and no channels. */
    size_t channel_count;
    /* Sums, unknown if any part is; but the smallest of the least latencies. */
    struct observed_channel total;
    double utilization; /* Share of the peak, where a table states it. */
};

/* Of one DRAM-cache controller, or of all. */
struct observed_cache {
    const char *name;
    /* Kinds that the simulator does not count are UNKNOWN. The fork's NoCache and CacheOnly count
     * every request as a read hit, and that is how they stand here. */
    struct counts counts;
    double requests;                           /* Counted apart from the hits and misses. */
    double read_hits, write_hits;              /* As stated; `counts` only implies them. */
    double tag_loads, tag_stores;              /* The fork's, for every scheme. */
    double tag_buffer_hits, tag_buffer_misses; /* Of writebacks. */
    /* gem5's policy manager: */
    double hits, misses, cold_misses, hot_misses, dirty_misses;
    double sent_reads[MEMORY_SIDES], sent_writes[MEMORY_SIDES];
};

enum remark_kind {
    REMARK_READING,   /* How the files were understood. Nothing is wrong. */
    REMARK_DOUBT,     /* What may mislead, such as a setting that does not do what it says. */
    REMARK_MISSPELT,  /* A setting that the simulator does not know, near one that it does. */
    REMARK_NO_EFFECT, /* A setting that this run ignored. */
    REMARK_MISMATCH,  /* The statistics cannot have come from this configuration. */
};

struct remark {
    enum remark_kind kind;
    struct origin at;
    const char *key;  /* The setting or statistic; may be NULL. */
    const char *text; /* Names the key and any fix, but not the place. */
};

/* A study's key and value, as in a KEY=VALUE word. */
struct observed_setting {
    const char *key, *value;
    struct origin at;
    const char *source; /* What it comes from, in the simulator's terms; may be NULL. */
};

enum run_end {
    RUN_FINISHED,
    RUN_NO_DUMP,    /* Only a heading: the run died or still runs. Every figure is UNKNOWN. */
    RUN_UNFINISHED, /* The last dump is a periodic one, not the final one. */
};

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the fields are grouped by meaning.
struct observed_run {
    const char *name; /* The file, with the dump or the row if it has several. */
    struct origin at;
    const char *config_path; /* NULL if none was read. */
    enum simulator simulator;
    const char *dialect; /* For people: "zsim (Banshee fork)", "gem5 (names of 23.1 and later)". */
    enum run_end end;
    /* Dumps of one file are parts of one simulation, and not rivals. One is cumulative if it
     * includes the one before. Each of a table's rows is dump 0 of 1. */
    size_t dump, dump_count;
    bool is_cumulative;
    bool starts_cold;     /* The counts are known to start from an empty cache. */
    bool is_estimate;     /* Means over replicates, set sampling or a closed form: not whole. */
    const char *workload; /* Its name or command; may be NULL. */

    double cores, active_cores; /* Active: those that ran an instruction. */
    double frequency_hz;
    double cycles;          /* Of the core that ran longest. */
    double core_cycles;     /* Summed over the cores. */
    double phase_cycles;    /* zsim: of one phase. The last never reaches the DRAM model. */
    double instructions;    /* Summed over the cores, within `seconds`. */
    double seconds;         /* Simulated. */
    const char *span;       /* What `seconds` covers, in words; NULL if they are unknown. */
    double busy_seconds;    /* gem5: from the start of the span to the last request. */
    const char *core_model; /* zsim's: Simple, Timing, OOO or Null. May be NULL. */

    /* Only a table states these. */
    double ipc;             /* Summed over the cores. */
    double read_latency_ns; /* Mean, from a read's arrival at the controller to its data. */
    double miss_rate;
    double warmup_requests, set_sampling, replicates;
    bool is_analytic;

    double llc_misses;     /* Reads that the last on-chip cache sent to memory. */
    double llc_writebacks; /* Dirty lines that it sent. */

    bool has_cache; /* `cache` holds some count. */
    struct observed_cache cache;
    struct observed_cache *controllers; /* None in a table. */
    size_t controller_count;
    struct observed_memory memory[MEMORY_SIDES]; /* A lone memory is OFF_PACKAGE. */

    /* What the configuration describes, as words for study_load (`preset` among them), and what
     * they come to. A parameter that no setting names holds the preset's value. */
    struct observed_setting *settings;
    size_t setting_count;
    /* A table's `workload.` and `run.` keys, which the machine does not depend on. */
    struct observed_setting *workload_settings;
    size_t workload_setting_count;
    bool has_design; /* The scheme and its parameters are known, and our models cover them. */
    bool has_system; /* So are the cores' clock and each memory's device. */
    struct cache_design design;
    struct system_config system;
    bool tags_in_sram; /* The fork's `sram_tag`: no tag or counter moves, unlike in our models. */

    struct remark *remarks;
    size_t remark_count;
};

/* Start with `struct observed runs = {0}`. Everything that a run points to lives as long as it. */
struct observed {
    struct observed_run *runs;
    size_t run_count;
    struct arena arena;
};

/* Appends the runs in `path`: at least one, or it fails. `config_path` may be NULL: then a
 * configuration beside the file is used, if there is one. */
bool observed_read(struct observed *observed, const char *path, const char *config_path,
                   struct error *err);
void observed_free(struct observed *observed);

/* The setting with this study key, or NULL if the files do not give it. */
const struct observed_setting *observed_setting(const struct observed_run *run, const char *key);

/* The text of a commented study of the run's configuration, which `run` accepts as it is. `words`
 * are the user's KEY=VALUE, such as the workload, and win over the configuration. Returns NULL and
 * fills *err on failure. */
const char *observed_study_text(struct arena *arena, const struct observed_run *run,
                                const char *const *words, size_t word_count, struct error *err);
