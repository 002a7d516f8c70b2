/* The statistics that we use from one dump of a gem5 stats.txt, by the object that owns them. */
#pragma once

#include "src/observed/reading.h"

enum { GEM5_MAX_OBJECTS = 8192 };

enum gem5_stat {
    /* Of the root, whose name is "". */
    GEM5_TICKS,
    GEM5_FINAL_TICK,
    GEM5_TICK_RATE,
    GEM5_INSTRUCTIONS,
    /* Of cores and clock domains. */
    GEM5_CYCLES,
    GEM5_COMMITTED,
    GEM5_CLOCK,
    /* Of any memory. */
    GEM5_REQUESTED_READ_BYTES,
    GEM5_REQUESTED_WRITE_BYTES,
    GEM5_NUM_READS,
    GEM5_NUM_WRITES,
    /* Of DRAM and its controller. */
    GEM5_MOVED_READ_BYTES,
    GEM5_MOVED_WRITE_BYTES,
    GEM5_READ_BURSTS,
    GEM5_WRITE_BURSTS,
    GEM5_FORWARDED_READS,
    GEM5_MERGED_WRITES,
    GEM5_READ_TICKS,
    GEM5_BUS_TICKS,
    GEM5_READ_ROW_HITS,
    GEM5_WRITE_ROW_HITS,
    GEM5_PEAK,
    GEM5_GAP_TICKS,
    GEM5_READ_REQUESTS,
    GEM5_WRITE_REQUESTS,
    /* Of the policy manager. */
    GEM5_HITS,
    GEM5_MISSES,
    GEM5_COLD_MISSES,
    GEM5_HOT_MISSES,
    GEM5_READ_HITS,
    GEM5_WRITE_HITS,
    GEM5_CLEAN_READ_MISSES,
    GEM5_DIRTY_READ_MISSES,
    GEM5_CLEAN_WRITE_MISSES,
    GEM5_DIRTY_WRITE_MISSES,
    GEM5_WRITEBACKS,
    GEM5_LOCAL_READS,
    GEM5_LOCAL_WRITES,
    GEM5_FAR_READS,
    GEM5_FAR_WRITES,
    GEM5_STATS,
};

struct gem5_object {
    const char *name;
    double of[GEM5_STATS];            /* UNKNOWN where the dump has none. */
    const char *spelling[GEM5_STATS]; /* The name that each came under, or NULL. */
};

struct gem5_dump {
    struct gem5_object *objects;
    size_t count;
    size_t line; /* Where it begins; 0 at the end of the file. */
};

bool gem5_dump_read(struct reading *reading, struct arena *arena, struct gem5_dump *dump);
