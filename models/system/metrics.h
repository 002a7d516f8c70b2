/* The results of one run. A new metric is one name here and one row of metric_specs. */
#pragma once

enum metric {
    METRIC_REQUESTS,
    METRIC_INSTRUCTIONS,
    METRIC_READ_HITS,
    METRIC_READ_MISSES,
    METRIC_WRITE_HITS,
    METRIC_WRITE_MISSES,
    METRIC_FILLS,
    METRIC_CLEAN_EVICTIONS,
    METRIC_DIRTY_EVICTIONS,
    METRIC_COUNTER_ACCESSES,
    METRIC_TAG_PROBES,
    METRIC_TAG_BUFFER_FLUSHES,
    METRIC_MISS_RATE,
    METRIC_MPKI,
    METRIC_IN_BYTES,
    METRIC_OFF_BYTES,
    METRIC_IN_HIT_BYTES,
    METRIC_IN_MISS_BYTES,
    METRIC_IN_TAG_BYTES,
    METRIC_IN_COUNTER_BYTES,
    METRIC_IN_REPLACEMENT_BYTES,
    METRIC_OFF_DEMAND_BYTES,
    METRIC_OFF_REPLACEMENT_BYTES,
    METRIC_IN_BYTES_PER_INSTRUCTION,
    METRIC_OFF_BYTES_PER_INSTRUCTION,
    METRIC_IN_UTILIZATION,
    METRIC_OFF_UTILIZATION,
    METRIC_READ_LATENCY_NS,
    METRIC_IPC,
    METRIC_SPEEDUP,
    METRIC_FLUSH_OVERHEAD,
    METRIC_ENERGY,
    METRIC_IN_ENERGY,
    METRIC_OFF_ENERGY,
    /* The system model leaves these NaN, for the sweep to fill in. */
    METRIC_WARMUP_NEEDED,
    METRIC_WARMUP_NEEDED_SECONDS,
    METRIC_MISS_RATE_GAP,
    METRIC_SPEEDUP_GAP,
    METRICS,
    SYSTEM_METRICS = METRIC_WARMUP_NEEDED,
};

enum metric_goal { GOAL_NONE, GOAL_LOW, GOAL_HIGH };

struct metric_spec {
    const char *name;  /* The column. */
    const char *label; /* For an axis. */
    const char *unit;  /* "" for a pure number. */
    enum metric_goal goal;
    const char *help;
};

extern const struct metric_spec metric_specs[METRICS];

/* The metric with that name, or METRICS. */
enum metric metric_find(const char *name);

enum bottleneck {
    BOTTLENECK_CORES,
    BOTTLENECK_LATENCY,
    BOTTLENECK_IN_BANDWIDTH,
    BOTTLENECK_OFF_BANDWIDTH,
    BOTTLENECK_SOFTWARE,
    BOTTLENECK_MIGRATION,
    BOTTLENECKS,
};

extern const char *const bottleneck_names[BOTTLENECKS];

struct metrics {
    double of[METRICS]; /* NaN where a run leaves one undefined. */
    enum bottleneck bottleneck;
};
