/* The figures that are easy to get wrong by hand. */
#include "src/check/layers.h"

static void add_memory(struct trial *trial, enum memory_side side)
{
    const struct observed_run *run = trial->run;
    const struct observed_channel *total = &run->memory[side].total;
    double gbps = per(total->bytes * 1e-9, run->seconds);
    const struct derived_figure figures[] = {
        {"bytes", "bytes moved", "B", total->bytes},
        {"requested_bytes", "bytes requested", "B",
         total->requested_read_bytes + total->requested_write_bytes},
        {"gbps", "bandwidth", "GB/s", gbps},
        {"peak_gbps", "peak", "GB/s", total->peak_gbps},
        {"utilization", "share of peak", "",
         known_or(per(gbps, total->peak_gbps), run->memory[side].utilization)},
        {"read_latency_ns", "latency of a read", "ns", per(total->read_latency_ns, total->reads)},
        {"read_latency_cycles", "latency of a read", "cycles",
         per(total->read_latency_cycles, total->reads)},
        {"bytes_per_instruction", "bytes per instruction", "B",
         per(total->bytes, run->instructions)},
    };
    for (const struct derived_figure *figure = figures; figure < figures + LENGTH(figures);
         figure++)
        if (is_known(figure->value))
            trial_figure(
                trial, trial_text(trial, "%s_%s", side == IN_PACKAGE ? "in" : "off", figure->name),
                figure->label, figure->unit, figure->value);
}

void derive_figures(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    double requests = known_or(counts_requests(trial->counts), run->cache.requests);
    double misses = known_or(counts_misses(trial->counts), run->cache.misses);
    trial->judgement->span = run->span;
    trial_figure(trial, "seconds", "simulated time", "s", run->seconds);
    trial_figure(trial, "cycles", "cycles", "", run->cycles);
    trial_figure(trial, "instructions", "instructions", "", run->instructions);
    trial_figure(trial, "ipc", "IPC of all cores", "", run_ipc(run));
    trial_figure(trial, "requests", "requests", "", requests);
    trial_figure(trial, "miss_rate", "miss rate", "", per(misses, requests));
    trial_figure(trial, "mpki", "misses per 1,000 instructions", "",
                 per(1000 * misses, run->instructions));
    trial_figure(trial, "read_latency_ns", "latency of a read", "ns", run->read_latency_ns);
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++)
        add_memory(trial, side);
}
