/* Writes a sound run of the Banshee fork, with its configuration, for a test to spoil. The bytes
 * are worked out here, apart from the models' traffic rules. */
#pragma once

#include "models/base/common.h"
#include "tests/support/program.h"

#include <stdio.h>
#include <string.h>

struct fork_memory {
    double rd, wr, tot_rd, tot_wr, latency_cycles;
};

struct fork_run {
    const char *scheme, *settings; /* The latter go under mcdram. */
    double cycles, phases, instrs, llc_misses;
    double placement, clean, dirty, load_hit, load_miss, store_hit, store_miss, counter;
    double tag_load, tag_store, flush, buffer_hit, buffer_miss, touched, evicted;
    struct fork_memory off, in;
    int used_channels; /* Of the four in-package ones. */
};

static inline void fork_read(struct fork_memory *memory, double count, double bytes)
{
    memory->rd += count;
    memory->tot_rd += count * bytes;
}

static inline void fork_write(struct fork_memory *memory, double count, double bytes)
{
    memory->wr += count;
    memory->tot_wr += count * bytes;
}

/* Sets the transfers, and the counters that repeat others, from the events. */
static inline void banshee_moves(struct fork_run *run)
{
    run->off = run->in = (struct fork_memory){.latency_cycles = 150};
    run->llc_misses = run->load_hit + run->load_miss;
    run->tag_load = run->buffer_miss;
    run->tag_store = run->placement;
    run->buffer_hit = run->store_hit + run->store_miss - run->buffer_miss;
    fork_read(&run->off, run->load_miss, 64);
    fork_read(&run->off, run->placement, 4096);
    fork_write(&run->off, run->store_miss, 64);
    fork_write(&run->off, run->dirty, 4096);
    fork_read(&run->in, run->load_hit, 64);
    fork_read(&run->in, run->buffer_miss + run->counter, 32);
    fork_read(&run->in, run->dirty, 4096);
    fork_write(&run->in, run->store_hit, 64);
    fork_write(&run->in, run->counter + run->placement, 32);
    fork_write(&run->in, run->placement, 4096);
}

#define BANSHEE_SETTINGS "cache_granularity = 4096; num_ways = 4; placementPolicy = \"FBR\"; "

/* 8 MiB hold 2,048 pages, and 7,200 replacements fill a tag buffer 20 times. */
static inline struct fork_run banshee_run(void)
{
    struct fork_run run = {"HybridCache",      BANSHEE_SETTINGS "sampleRate = 0.1;",
                           .cycles = 8e7,      .instrs = 8e8,
                           .placement = 9248,  .clean = 4000,
                           .dirty = 3200,      .load_hit = 12e6,
                           .load_miss = 4e6,   .store_hit = 16e5,
                           .store_miss = 4e5,  .counter = 64e4,
                           .buffer_miss = 1e5, .flush = 19,
                           .used_channels = 4};
    banshee_moves(&run);
    return run;
}

/* Every miss fills, and a write miss reads its line. */
static inline struct fork_run alloy_run(void)
{
    struct fork_run run = {"AlloyCache",
                           "cache_granularity = 64; num_ways = 1; sampleRate = 1.0;",
                           .cycles = 8e7,
                           .instrs = 8e8,
                           .llc_misses = 8e6,
                           .placement = 24e5,
                           .clean = 24e5 - 6e5 - 131072,
                           .dirty = 6e5,
                           .load_hit = 6e6,
                           .load_miss = 2e6,
                           .store_hit = 8e5,
                           .store_miss = 4e5,
                           .tag_load = 8e6,
                           .tag_store = 24e5,
                           .off.latency_cycles = 150,
                           .in.latency_cycles = 150,
                           .used_channels = 4};
    fork_read(&run.off, run.placement, 64);
    fork_write(&run.off, run.dirty, 64);
    fork_read(&run.in, run.llc_misses, 96);
    fork_write(&run.in, run.store_hit, 64);
    fork_write(&run.in, run.placement, 96);
    return run;
}

/* Fills move 16 lines, and write-backs 8. */
static inline struct fork_run unison_run(void)
{
    struct fork_run run = {"UnisonCache",
                           "cache_granularity = 4096; num_ways = 4; placementPolicy = \"LRU\"; "
                           "sampleRate = 1.0; footprint_size = 16;",
                           .cycles = 8e7,
                           .instrs = 8e8,
                           .llc_misses = 8e6,
                           .placement = 24e4,
                           .clean = 24e4 - 6e4 - 2048,
                           .dirty = 6e4,
                           .load_hit = 78e5,
                           .load_miss = 2e5,
                           .store_hit = 8e5,
                           .store_miss = 4e4,
                           .tag_load = 884e4,
                           .tag_store = 884e4,
                           .touched = 16 * (24e4 - 2048),
                           .evicted = 8 * 6e4,
                           .off.latency_cycles = 300,
                           .in.latency_cycles = 150,
                           .used_channels = 4};
    fork_read(&run.off, run.load_miss, 64);
    fork_read(&run.off, run.placement, 1024);
    fork_write(&run.off, run.dirty, 512);
    fork_read(&run.in, run.llc_misses, 96);
    fork_read(&run.in, run.store_hit + run.store_miss, 32);
    fork_read(&run.in, run.dirty, 512);
    fork_write(&run.in, run.store_hit, 64);
    fork_write(&run.in, run.tag_store, 32);
    fork_write(&run.in, run.placement, 1024);
    return run;
}

static inline void fork_print_memory(FILE *file, const char *name, struct fork_memory memory,
                                     double share)
{
    fprintf(file,
            "   mem-0-%s: # Memory controller stats\n    rd: %.0f # a\n    wr: %.0f # a\n"
            "    tot_rd: %.0f # a\n    tot_wr: %.0f # a\n    rdlat: %.0f # a\n    wrlat: %.0f # a\n"
            "    rdhits: 0 # a\n    wrhits: 0 # a\n",
            name, share * memory.rd, share * memory.wr, share * memory.tot_rd,
            share * memory.tot_wr, share * memory.rd * memory.latency_cycles,
            share * memory.wr * memory.latency_cycles);
}

/* As FOLDER/zsim.out and FOLDER/out.cfg. */
static inline void fork_save(const char *folder, struct fork_run run)
{
    char path[256], config[1024];
    snprintf(config, sizeof config,
             "sys = { frequency = 2700; cores = { c = { cores = 16; type = \"OOO\"; }; };\n"
             "  mem = { type = \"DramCache\"; controllers = 1; cache_scheme = \"%s\";\n"
             "    ext_dram = { type = \"DDR\"; };\n"
             "    mcdram = { type = \"DDR\"; size = 8; %s }; }; };\n",
             run.scheme, run.settings);
    snprintf(path, sizeof path, "%s/out.cfg", folder);
    write_text(path, config);
    snprintf(path, sizeof path, "%s/zsim.out", folder);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs("# zsim stats\n===\nroot: # Stats\n", file);
    if (run.phases > 0)
        fprintf(file, " phase: %.0f # Simulated phases\n", run.phases);
    fputs(" time: # Simulator time breakdown\n  bound: 987654321000\n c: # Core stats\n", file);
    for (int core = 0; core < 16; core++)
        fprintf(file,
                "  c-%d: # Core stats\n   cycles: %.0f # a\n   cCycles: %.0f # a\n   instrs: %.0f "
                "# a\n",
                core, run.cycles, run.cycles / 4, run.instrs / 16);
    fprintf(
        file,
        " l3: # Cache stats\n  l3-0b0: # Cache stats\n   hGETS: 0 # a\n   mGETS: %.0f # a\n"
        "   mGETXIM: 0 # a\n mem: # Memory controller stats\n  mem-0: # Memory controller stats\n",
        run.llc_misses);
    const struct {
        const char *name;
        double value;
    } counters[] = {{"placement", run.placement},     {"cleanEvict", run.clean},
                    {"dirtyEvict", run.dirty},        {"loadHit", run.load_hit},
                    {"loadMiss", run.load_miss},      {"storeHit", run.store_hit},
                    {"storeMiss", run.store_miss},    {"counterAccess", run.counter},
                    {"tagLoad", run.tag_load},        {"tagStore", run.tag_store},
                    {"tagBufferFlush", run.flush},    {"TBDirtyHit", run.buffer_hit},
                    {"TBDirtyMiss", run.buffer_miss}, {"totalTouchLines", run.touched},
                    {"totalEvictLines", run.evicted}};
    for (size_t i = 0; i < LENGTH(counters); i++)
        fprintf(file, "   %s: %.0f # a\n", counters[i].name, counters[i].value);
    fork_print_memory(file, "ext", run.off, 1);
    for (int channel = 0; channel < 4; channel++) {
        char name[16];
        snprintf(name, sizeof name, "mc-%d", channel);
        fork_print_memory(file, name, run.in,
                          channel < run.used_channels ? 1.0 / run.used_channels : 0);
    }
    fputs("===\n", file);
    assert_int_equal(fclose(file), 0);
}
