#include "models/system/metrics.h"

#include <string.h>

const struct metric_spec metric_specs[METRICS] = {
    [METRIC_REQUESTS] = {"requests", "Requests", "", GOAL_NONE, "reads and writes measured"},
    [METRIC_INSTRUCTIONS] = {"instructions", "Instructions", "", GOAL_NONE,
                             "instructions measured, over all cores"},
    [METRIC_READ_HITS] = {"read_hits", "Read hits", "", GOAL_HIGH, "reads served in-package"},
    [METRIC_READ_MISSES] = {"read_misses", "Read misses", "", GOAL_LOW, "reads served off-package"},
    [METRIC_WRITE_HITS] = {"write_hits", "Write hits", "", GOAL_HIGH, "writes served in-package"},
    [METRIC_WRITE_MISSES] = {"write_misses", "Write misses", "", GOAL_LOW,
                             "writes served off-package"},
    [METRIC_FILLS] = {"fills", "Fills", "", GOAL_LOW, "pages brought into the cache"},
    [METRIC_CLEAN_EVICTIONS] = {"clean_evictions", "Clean evictions", "", GOAL_LOW,
                                "pages dropped from the cache"},
    [METRIC_DIRTY_EVICTIONS] = {"dirty_evictions", "Dirty evictions", "", GOAL_LOW,
                                "pages written back off-package"},
    [METRIC_COUNTER_ACCESSES] = {"counter_accesses", "Counter accesses", "", GOAL_LOW,
                                 "reads of a set's metadata"},
    [METRIC_TAG_PROBES] = {"tag_probes", "Tag probes", "", GOAL_LOW,
                           "writes whose page was not in the tag buffer"},
    [METRIC_TAG_BUFFER_FLUSHES] = {"tag_buffer_flushes", "Tag-buffer flushes", "", GOAL_LOW,
                                   "times that remapped pages were written to the page table"},
    [METRIC_MISS_RATE] = {"miss_rate", "Miss rate", "", GOAL_LOW,
                          "share of reads and writes that miss"},
    [METRIC_MPKI] = {"mpki", "Misses per 1,000 instructions", "", GOAL_LOW,
                     "read and write misses of the DRAM cache per 1,000 instructions"},
    [METRIC_IN_BYTES] = {"in_bytes", "In-package traffic", "B", GOAL_LOW,
                         "bytes read and written in-package"},
    [METRIC_OFF_BYTES] = {"off_bytes", "Off-package traffic", "B", GOAL_LOW,
                          "bytes read and written off-package"},
    [METRIC_IN_HIT_BYTES] = {"in_hit_bytes", "In-package hit data", "B", GOAL_NONE,
                             "in-package data that was asked for"},
    [METRIC_IN_MISS_BYTES] = {"in_miss_bytes", "In-package miss data", "B", GOAL_LOW,
                              "in-package data read in vain"},
    [METRIC_IN_TAG_BYTES] = {"in_tag_bytes", "In-package tags", "B", GOAL_LOW,
                             "in-package traffic for tags"},
    [METRIC_IN_COUNTER_BYTES] = {"in_counter_bytes", "In-package counters", "B", GOAL_LOW,
                                 "in-package traffic for frequency counters"},
    [METRIC_IN_REPLACEMENT_BYTES] = {"in_replacement_bytes", "In-package replacement", "B",
                                     GOAL_LOW, "in-package traffic for fills and evictions"},
    [METRIC_OFF_DEMAND_BYTES] = {"off_demand_bytes", "Off-package demand", "B", GOAL_LOW,
                                 "off-package data that was asked for"},
    [METRIC_OFF_REPLACEMENT_BYTES] = {"off_replacement_bytes", "Off-package replacement", "B",
                                      GOAL_LOW, "off-package traffic for fills and evictions"},
    [METRIC_IN_BYTES_PER_INSTRUCTION] = {"in_bytes_per_instruction", "In-package traffic",
                                         "B/instruction", GOAL_LOW, "in_bytes over instructions"},
    [METRIC_OFF_BYTES_PER_INSTRUCTION] = {"off_bytes_per_instruction", "Off-package traffic",
                                          "B/instruction", GOAL_LOW, "off_bytes over instructions"},
    [METRIC_IN_UTILIZATION] = {"in_utilization", "In-package utilization", "", GOAL_NONE,
                               "mean in-package bandwidth used, as a share of the peak"},
    [METRIC_OFF_UTILIZATION] = {"off_utilization", "Off-package utilization", "", GOAL_NONE,
                                "mean off-package bandwidth used, as a share of the peak"},
    [METRIC_READ_LATENCY_NS] = {"read_latency_ns", "Read latency", "ns", GOAL_LOW,
                                "mean time from a read's arrival at the controller to its data"},
    [METRIC_IPC] = {"ipc", "IPC, all cores", "", GOAL_HIGH,
                    "instructions per cycle, summed over the cores"},
    [METRIC_SPEEDUP] = {"speedup", "Speedup over no cache", "", GOAL_HIGH,
                        "run time of nocache on the same requests, over this design's"},
    [METRIC_FLUSH_OVERHEAD] = {"flush_overhead", "Flush overhead", "", GOAL_LOW,
                               "share of the run time spent on tag-buffer flushes or hma's moves"},
    [METRIC_ENERGY] = {"energy_pj_per_instruction", "Memory energy", "pJ/instruction", GOAL_LOW,
                       "energy of the bytes moved in both memories, without standby power"},
    [METRIC_IN_ENERGY] = {"in_energy_pj_per_instruction", "In-package energy", "pJ/instruction",
                          GOAL_LOW, "the in-package part of that energy"},
    [METRIC_OFF_ENERGY] = {"off_energy_pj_per_instruction", "Off-package energy", "pJ/instruction",
                           GOAL_LOW, "the off-package part of that energy"},
    [METRIC_WARMUP_NEEDED] = {"warmup_needed", "Warm-up needed", "requests", GOAL_LOW,
                              "analytic engine: requests from empty until the miss rate stays "
                              "within 0.01 of its value after the longest auto warm-up"},
    [METRIC_WARMUP_NEEDED_SECONDS] =
        {"warmup_needed_seconds", "Warm-up needed", "s", GOAL_LOW,
         "analytic engine: the modelled machine's time for those requests"},
    [METRIC_MISS_RATE_GAP] = {"miss_rate_gap", "Miss-rate gap", "", GOAL_NONE,
                              "with both engines: the analytic miss rate minus the simulated one"},
    [METRIC_SPEEDUP_GAP] =
        {"speedup_gap", "Speedup gap", "", GOAL_NONE,
         "with both engines: the analytic speedup over the simulated one, minus 1"},
};

const char *const bottleneck_names[BOTTLENECKS] = {
    [BOTTLENECK_CORES] = "cores",
    [BOTTLENECK_LATENCY] = "memory latency",
    [BOTTLENECK_IN_BANDWIDTH] = "in-package bandwidth",
    [BOTTLENECK_OFF_BANDWIDTH] = "off-package bandwidth",
    [BOTTLENECK_SOFTWARE] = "tag-buffer flushes",
    [BOTTLENECK_MIGRATION] = "page migration",
};

enum metric metric_find(const char *name)
{
    enum metric metric = 0;
    while (metric < METRICS && strcmp(metric_specs[metric].name, name) != 0)
        metric++;
    return metric;
}
