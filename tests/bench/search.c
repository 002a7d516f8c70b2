#include "tests/bench/search.h"

#include "models/base/common.h"
#include "tests/bench/timing.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One thread, so that no CPU time goes on waiting. */
#define STUDY SOURCE_DIR "/tests/bench/search-grid.yaml -j 1 --format json %s run.seed=%d"

static const struct {
    const char *name, *words;
} workloads[] = {
    {"zipf", "workload.type=zipf workload.footprint=4GiB workload.run_lines=8 "
             "workload.cluster=64KiB"},
    {"stream", "workload.type=stream workload.footprint=1536MiB"},
    {"mix", "workload.programs=[{'type':zipf,'footprint':2GiB,'alpha':0.8,'run_lines':2},"
            "{'type':stream,'footprint':768MiB}]"},
};

static bool is_design(json_t *winner, const json_t *row)
{
    const char *key;
    const json_t *value;
    json_object_foreach(winner, key, value)
    {
        if (strncmp(key, "cache.", strlen("cache.")) == 0 &&
            !json_equal(value, json_object_get(row, key)))
            return false;
    }
    return true;
}

static double lower_quartile(const json_t *rows, const char *column)
{
    size_t count = json_array_size(rows);
    double *values = calloc(count, sizeof *values);
    if (!values)
        abort();
    for (size_t i = 0; i < count; i++)
        values[i] = row_number(rows, i, column);
    double quartile = gsl_stats_select(values, 1, count, count / 4);
    free(values);
    return quartile;
}

/* Holds the last search's winner against the rows that keep to the limit. */
static void judge(const json_t *rows, double most_miss_rate, double seconds, double whole_seconds)
{
    json_t *winners = last_rows();
    double best = 0, found = NAN;
    size_t near = 0;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        if (row_number(rows, i, "miss_rate") > most_miss_rate)
            continue;
        best = fmax(best, row_number(rows, i, "speedup"));
        if (is_design(json_array_get(winners, 0), json_array_get(rows, i)))
            found = row_number(rows, i, "speedup");
    }
    for (size_t i = 0; i < json_array_size(rows); i++)
        near += row_number(rows, i, "miss_rate") <= most_miss_rate &&
                row_number(rows, i, "speedup") >= 0.99 * best;
    printf("    miss_rate <= %.4f: %.2f%% below the best (%zu within 1%%), %.1f s, 1/%.1f\n",
           most_miss_rate, 100 * (1 - found / best), near, seconds, whole_seconds / seconds);
    json_decref(winners);
}

static void compare(size_t workload, int seed)
{
    const char *words = workloads[workload].words;
    double whole = timed(1, PROGRAM_PATH, "eval " STUDY, words, seed).cpu_seconds;
    json_t *rows = last_rows();
    printf("  %s, seed %d: %zu designs swept in %.1f s\n", workloads[workload].name, seed,
           json_array_size(rows), whole);
    judge(rows, 1, timed(1, PROGRAM_PATH, "search " STUDY, words, seed).cpu_seconds, whole);
    double limit = lower_quartile(rows, "miss_rate");
    struct timing limited =
        timed(1, PROGRAM_PATH, "search " STUDY " --limits miss_rate<=%.15g", words, seed, limit);
    judge(rows, limit, limited.cpu_seconds, whole);
    json_decref(rows);
}

void search_against_sweeps(void)
{
    /* The search's constants were chosen with seeds 1 and 2 in view. */
    for (size_t workload = 0; workload < LENGTH(workloads); workload++)
        compare(workload, 3 + (int)workload);
}
