/* The benchmark: whole runs of the real program, compared as ratios. See docs/performance.md. */
#include "models/base/common.h"
#include "models/base/vector_path.h"
#include "tests/bench/search.h"
#include "tests/bench/timing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* 64 designs of the paper's 1 GiB cache, on independent Zipf(0.9) requests over 4 GiB. */
#define GRID                                                                                       \
    "cache.ways=[1,2,4,8] cache.sampling_coeff=[0.01,0.03,0.1,0.3] cache.threshold=[0,1,2,4]"
#define LINES "workload.run_lines=1 workload.write_fraction=0"
#define COLD "run.warmup=0 run.replicates=1 run.set_sampling=1"

enum { DESIGNS = 64, REQUESTS = 30000000, REPEATS = 3 };

#define OURS(...) timed(REPEATS, PROGRAM_PATH, __VA_ARGS__)
#define OURS_ONCE(...) timed(1, PROGRAM_PATH, __VA_ARGS__)

static const char *peer_path;

static void show(const char *what, double millions_a_second, double ratio, const char *against)
{
    printf("  %-44s %9.1f M/s", what, millions_a_second);
    if (against)
        printf(" %8.2fx %s", ratio, against);
    putchar('\n');
}

static double millions_a_second(double requests, double seconds)
{
    return requests / seconds / 1e6;
}

static void kernels(void)
{
    const int plain_requests = REQUESTS / 30;
    double plain[2], tuned[2];
    for (int threads = 1; threads <= 2; threads++) {
        const char *format = "eval -j %d run.kernel=%s run.requests=%d " GRID " " COLD " " LINES;
        plain[threads - 1] =
            millions_a_second(DESIGNS * (double)plain_requests,
                              OURS_ONCE(format, threads, "reference", plain_requests).wall_seconds);
        tuned[threads - 1] = millions_a_second(
            DESIGNS * (double)REQUESTS, OURS(format, threads, "tuned", REQUESTS).wall_seconds);
    }
    show("plain kernel, one thread", plain[0], 0, NULL);
    show("plain kernel, two threads", plain[1], plain[1] / plain[0], "one thread");
    show("tuned kernel, one thread", tuned[0], tuned[0] / plain[0], "the plain kernel");
    show("tuned kernel, two threads", tuned[1], tuned[1] / tuned[0], "one thread");
    for (enum vector_path path = 0; path < vector_path_best(); path++) {
        struct timing run = OURS("eval -j 1 --vector %s run.requests=%d " GRID " " COLD " " LINES,
                                 vector_path_names[path], REQUESTS);
        double rate = millions_a_second(DESIGNS * (double)REQUESTS, run.wall_seconds);
        show(vector_path_names[path], rate, rate / tuned[0], vector_path_names[vector_path_best()]);
    }
}

static void write_trace(const char *name, const char *format, long requests)
{
    OURS_ONCE("generate " LINES " run.warmup=0 run.requests=%ld --to %s -o %s", requests, format,
              name);
}

static void peer(void)
{
    write_trace("zipf.oracleGeneral.bin", "oracle-general", REQUESTS);
    double theirs = NAN;
    if (peer_path) {
        struct timing run = timed(
            REPEATS, peer_path,
            "zipf.oracleGeneral.bin oracleGeneral fifo 262144 --ignore-obj-size 1 --num-thread 1");
        show("libCacheSim, FIFO", theirs = millions_a_second(REQUESTS, run.cpu_seconds), 0, NULL);
    }
    const char *against = peer_path ? "libCacheSim" : NULL;
    struct timing run = OURS("eval -j 1 workload.path=zipf.oracleGeneral.bin " GRID " " COLD);
    double rate = millions_a_second(DESIGNS * (double)REQUESTS, run.cpu_seconds);
    show("64 designs, from the same file", rate, rate / theirs, against);
    static const char *const designs[][2] = {
        {"one Banshee, default generator", ""},
        {"one Banshee, generator of single reads", LINES},
        {"  with a duel", LINES " cache.policy=duel"},
        {"  with footprint fills", LINES " cache.footprint_fills=true"},
        {"  with large pages", LINES " cache.large_ways=auto workload.large_pages=0.5"},
        {"  balanced", LINES " cache.balance=true"},
        {"one Alloy", LINES " cache.scheme=alloy cache.fill_probability=0.1"},
        {"one Unison", LINES " cache.scheme=unison"},
        {"one TDC", LINES " cache.scheme=tdc"},
        {"one HMA", LINES " cache.scheme=hma cache.epoch=10M"},
        {"one static placement", LINES " cache.scheme=static"},
    };
    for (size_t i = 0; i < LENGTH(designs); i++) {
        rate = millions_a_second(
            REQUESTS,
            OURS("eval -j 1 run.requests=%d " COLD " %s", REQUESTS, designs[i][1]).cpu_seconds);
        show(designs[i][0], rate, rate / theirs, against);
    }
    remove("zipf.oracleGeneral.bin");
    if (peer_path)
        puts("  libCacheSim models a fully associative cache, one design a pass.");
}

static void writes(void)
{
    for (int run_lines = 1; run_lines <= 8; run_lines *= 8) {
        const char *format =
            "eval -j 1 run.requests=%d workload.run_lines=%d workload.write_fraction=%g " GRID
            " " COLD;
        double reading = OURS(format, REQUESTS, run_lines, 0.0).cpu_seconds;
        double writing = OURS(format, REQUESTS, run_lines, 0.5).cpu_seconds;
        show(run_lines == 1 ? "half writes, single lines" : "half writes, runs of 8 lines",
             millions_a_second(DESIGNS * (double)REQUESTS, writing), reading / writing,
             "read-only");
    }
}

/* With no cache to simulate, a run's time is that of making or decoding its requests. */
static void feeds(void)
{
    static const char *const sources[][2] = {
        {"zipf, single lines", LINES},
        {"zipf, runs of 8 lines", "workload.type=zipf"},
        {"stream", "workload.type=stream"},
        {"PageRank, scale 20, with building the graph",
         "workload.type=graph workload.vertex_bytes=256"},
        {"oracleGeneral file", "workload.path=feed.bin"},
        {"Ramulator text file", "workload.path=feed.trace"},
        {"DRAMsim3 text file", "workload.path=feed.dramsim3"},
    };
    write_trace("feed.bin", "oracle-general", REQUESTS);
    write_trace("feed.trace", "ramulator-cpu", REQUESTS);
    write_trace("feed.dramsim3", "dramsim3", REQUESTS);
    double grid = OURS("eval -j 1 run.requests=%d " GRID " " COLD " " LINES, REQUESTS).cpu_seconds;
    for (size_t i = 0; i < LENGTH(sources); i++) {
        double seconds =
            OURS("eval -j 1 cache.scheme=nocache run.requests=%d %s " COLD, REQUESTS, sources[i][1])
                .cpu_seconds;
        show(sources[i][0], millions_a_second(REQUESTS, seconds), seconds / grid,
             "the time of 64 designs");
    }
    remove("feed.bin");
    remove("feed.trace");
    remove("feed.dramsim3");
}

static void long_trace(void)
{
    struct timing runs[2];
    for (int i = 0; i < 2; i++) {
        write_trace("long.trace", "ramulator-cpu", i ? 10L * REQUESTS : REQUESTS);
        runs[i] = OURS_ONCE("eval -j 1 workload.path=long.trace " GRID " " COLD);
        remove("long.trace");
    }
    printf("  300 million requests against 30: %.1fx the time, %.2fx the memory (%.0f MiB)\n",
           runs[1].cpu_seconds / runs[0].cpu_seconds, runs[1].peak_mib / runs[0].peak_mib,
           runs[1].peak_mib);
}

static void compare_rows(const json_t *full, const json_t *part)
{
    static const char *const columns[] = {"fills",      "dirty_evictions",    "counter_accesses",
                                          "tag_probes", "tag_buffer_flushes", "speedup"};
    size_t rows = json_array_size(full), covered = 0;
    double gaps = 0, worst = 0;
    for (size_t i = 0; i < rows; i++) {
        double gap = fabs(row_number(full, i, "miss_rate") - row_number(part, i, "miss_rate"));
        covered += gap <= hypot(row_number(full, i, "miss_rate_ci95"),
                                row_number(part, i, "miss_rate_ci95"));
        gaps += gap;
        worst = fmax(worst, gap);
    }
    printf("    miss rate off by %.2f points (worst %.2f); %zu of %zu inside their bars\n   ",
           100 * gaps / (double)rows, 100 * worst, covered, rows);
    for (size_t c = 0; c < LENGTH(columns); c++) {
        double difference = 0, total = 0;
        for (size_t i = 0; i < rows; i++) {
            difference += fabs(row_number(part, i, columns[c]) - row_number(full, i, columns[c]));
            total += row_number(full, i, columns[c]);
        }
        printf(" %s %.1f%%", columns[c], total > 0 ? 100 * difference / total : 0);
    }
    putchar('\n');
}

static void sampling(void)
{
    static const char *const cases[][3] = {
        {"zipf", "32", "workload.footprint=1GiB workload.alpha=[0.6,0.9,1.1]"},
        {"zipf", "auto", "workload.footprint=1GiB workload.alpha=[0.6,0.9,1.1]"},
        {"stream", "auto", "workload.type=stream workload.footprint=1GiB"},
        {"PageRank", "auto", "workload.type=graph workload.scale=21 workload.vertex_bytes=256"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const char *format = "eval --format json -j 1 cache.size=256MiB cache.ways=[1,2,4,8] "
                             "cache.sampling_coeff=[0.03,0.1,0.3] "
                             "run.warmup=40M run.requests=20M run.set_sampling=%s %s";
        double slow = OURS_ONCE(format, "1", cases[i][2]).cpu_seconds;
        json_t *full = last_rows();
        double quick = OURS_ONCE(format, cases[i][1], cases[i][2]).cpu_seconds;
        json_t *part = last_rows();
        printf("  %s, run.set_sampling=%s: one set in %.0f, %.1fx quicker\n", cases[i][0],
               cases[i][1], row_number(part, 0, "set_sampling_used"), slow / quick);
        compare_rows(full, part);
        json_decref(full);
        json_decref(part);
    }
}

static void threads(void)
{
    static const char *const cases[][2] = {
        {"one workload, 64 designs, 1 replicate", COLD " run.requests=100M " GRID},
        {"one workload, 64 designs, 3 replicates",
         "run.warmup=0 run.set_sampling=1 run.requests=30M " GRID},
        {"one workload, 256 designs, sampled sets",
         "run.warmup=200M cache.page_size=[1KiB,2KiB,4KiB,8KiB] " GRID},
        {"one trace, 64 designs, 3 replicates", "workload.path=threads.bin " GRID},
    };
    write_trace("threads.bin", "oracle-general", REQUESTS);
    for (size_t i = 0; i < LENGTH(cases); i++) {
        double one = OURS("eval -j 1 %s", cases[i][1]).wall_seconds, pair = last_in_pair_seconds(2);
        double two = OURS("eval -j 2 %s", cases[i][1]).wall_seconds;
        printf("  %-44s %5.2fx; two separate programs get %.2fx\n", cases[i][0], one / two,
               2 * one / pair);
    }
    remove("threads.bin");
}

static size_t lines_containing(const char *path, const char *text)
{
    FILE *file = fopen(path, "r");
    size_t count = 0;
    for (char line[8192]; file && fgets(line, sizeof line, file);)
        count += strstr(line, text) != NULL;
    if (file)
        fclose(file);
    return count;
}

static void headline(void)
{
    struct timing run = OURS_ONCE("run design-space -j 2 -o headline");
    printf("  design-space: %zu valid points (%zu not yet steady), with figures, in %.0f s on two "
           "threads and %.0f MiB\n",
           lines_containing("headline/results.csv", ",ok,"),
           lines_containing("headline/results.csv", "not yet steady"), run.wall_seconds,
           run.peak_mib);
}

static void large(void)
{
    const char *format = "eval -j 2 cache.size=64GiB workload.footprint=512GiB %s";
    struct timing run = OURS_ONCE(format, GRID);
    printf("  64 designs, 3 replicates, sampled sets: %.0f s, %.0f MiB\n", run.wall_seconds,
           run.peak_mib);
    run = OURS_ONCE(format, "run.set_sampling=1 run.replicates=1");
    printf("  one design, every set: %.0f s, %.0f MiB\n", run.wall_seconds, run.peak_mib);
}

#define MANY_DESIGNS                                                                               \
    "cache.ways=[1,2,4,8] cache.page_size=[1KiB,2KiB,4KiB,8KiB,16KiB] "                            \
    "cache.size=[128MiB,256MiB,512MiB,1GiB,2GiB] cache.threshold=[0,1,2,3,4,6,8,12,16,24] "        \
    "cache.sampling_coeff={'from':0.003,'to':1,'points':100,'scale':log}"

static void analytic(void)
{
    struct timing many =
        OURS_ONCE("eval -j 2 --format csv run.engine=analytic workload.type=zipf " MANY_DESIGNS);
    size_t points = lines_containing(LAST_OUTPUT, ",ok,");
    double each = many.cpu_seconds / (double)points;
    printf("  %zu Banshee designs, with their table: %.1f s on two threads, %.3f ms of CPU each, "
           "%.0f MiB\n",
           points, many.wall_seconds, 1e3 * each, many.peak_mib);
    double solved = OURS("eval -j 2 run.engine=analytic " GRID).cpu_seconds;
    double simulated = OURS_ONCE("eval -j 2 " GRID).cpu_seconds;
    printf("  64 designs, in ms of CPU each: %.2f solved, %.0f simulated (3 replicates, sampled "
           "sets); %.0fx\n",
           1e3 * solved / DESIGNS, 1e3 * simulated / DESIGNS, simulated / solved);
}

static const struct section {
    const char *name, *title;
    void (*run)(void);
} sections[] = {
    {"kernels", "design-requests a second, 64 designs", kernels},
    {"peer", "design-requests a CPU-second, every set", peer},
    {"writes", "design-requests a CPU-second, 64 designs", writes},
    {"feeds", "requests made or decoded a CPU-second", feeds},
    {"long", "a trace ten times as long (5 GB of scratch space)", long_trace},
    {"sampling", "sampled sets against all, 12 designs a workload", sampling},
    {"threads", "wall time on one thread over that on two", threads},
    {"headline", "the shipped study", headline},
    {"analytic", "the analytic engine, with auto warm-ups", analytic},
    {"large", "a 64 GiB cache and a 512 GiB footprint", large},
    {"search", "CPU time and winners, against whole sweeps", search_against_sweeps},
};

static int usage(void)
{
    fputs("Usage: bench [--peer CACHESIM] [SECTION...]\n"
          "CACHESIM is the path of libCacheSim's built cachesim. With no section, all run:\n",
          stderr);
    for (size_t i = 0; i < LENGTH(sections); i++)
        fprintf(stderr, "  %-9s %s\n", sections[i].name, sections[i].title);
    return 2;
}

int main(int argc, char **argv)
{
    unsigned chosen = 0;
    for (int i = 1; i < argc; i++) {
        size_t s = 0;
        while (s < LENGTH(sections) && strcmp(argv[i], sections[s].name) != 0)
            s++;
        if (s < LENGTH(sections)) {
            chosen |= 1U << s;
        } else if (strcmp(argv[i], "--peer") != 0 || i + 1 == argc || peer_path) {
            return usage();
        } else if (!(peer_path = realpath(argv[++i], NULL))) {
            perror(argv[i]);
            return 2;
        }
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    enter_scratch_folder();
    for (size_t s = 0; s < LENGTH(sections); s++) {
        if (chosen && !(chosen >> s & 1))
            continue;
        printf("%s: %s\n", sections[s].name, sections[s].title);
        sections[s].run();
    }
    return 0;
}
