#include "src/cluster/resources.h"

#include "models/base/common.h"

#include <math.h>

/* Jobs this small and short fit the gaps in a busy cluster's schedule, and outlast their start. */
enum { USUAL_THREADS = 8, USUAL_SECONDS = 600, MOST_USUAL_SHARDS = 1000 };

/* Estimates are good to a factor of 2, and a cluster's cores may be half as fast as ours. The most
 * is a common limit of partitions; a shard that needs more is resumed. */
enum { TIME_MARGIN = 4, LEAST_SECONDS = 600, MOST_SECONDS = 24 * 3600 };

#define MEMORY_MARGIN 1.5
#define PROGRAM_BYTES (256.0 * MIB)
#define USUAL_BYTES_PER_THREAD (2.0 * GIB)

/* Roughly, and with room to spare: the results, and then their tables as they are read back. */
#define MERGE_SECONDS_PER_POINT 1e-4
#define MERGE_BYTES_PER_RESULT_BYTE 4

size_t resources_shard_count(const struct shards *whole, size_t threads)
{
    const struct shard *all = whole->items;
    double seconds = fmax(USUAL_SECONDS, all->serial_seconds);
    double count = ceil(all->seconds / seconds / (double)(threads ? threads : USUAL_THREADS));
    return (size_t)fmax(1, fmin(count, MOST_USUAL_SHARDS));
}

/* No more than the longest shard can keep busy. */
static size_t useful_threads(const struct shards *shards)
{
    double seconds = 0, serial_seconds = 1;
    for (size_t i = 0; i < shards->count; i++) {
        seconds = fmax(seconds, shards->items[i].seconds);
        serial_seconds = fmax(serial_seconds, shards->items[i].serial_seconds);
    }
    return (size_t)fmax(1, fmin(USUAL_THREADS, round(seconds / serial_seconds)));
}

/* Each thread has room for a pack, and for a whole pass unless that is unusually large. */
static double budget_of(const struct shard *shard, size_t threads, double growth)
{
    double thread_bytes = fmax(shard->pack_bytes, fmin(shard->pass_bytes, USUAL_BYTES_PER_THREAD));
    return growth * shard->result_bytes +
           fmin((double)threads * thread_bytes, growth * shard->all_bytes);
}

static double allowed(double seconds)
{
    return fmin(MOST_SECONDS, LEAST_SECONDS + TIME_MARGIN * seconds);
}

struct resources resources_of_shards(const struct shards *shards, size_t threads,
                                     double budget_bytes)
{
    struct resources most = {.threads = threads ? threads : useful_threads(shards)};
    for (const struct shard *shard = shards->items; shard < shards->items + shards->count;
         shard++) {
        double seconds = fmax(shard->seconds / (double)most.threads, shard->serial_seconds);
        most.likely_seconds = fmax(most.likely_seconds, seconds);
        most.budget_bytes =
            fmax(most.budget_bytes, budget_of(shard, most.threads, shards->most_growth));
    }
    most.budget_bytes = budget_bytes > 0 ? budget_bytes : most.budget_bytes + PROGRAM_BYTES;
    most.memory_bytes = MEMORY_MARGIN * most.budget_bytes + shards->planning_bytes + PROGRAM_BYTES;
    most.allowed_seconds = allowed(most.likely_seconds * shards->most_growth);
    return most;
}

struct resources resources_of_merge(const struct shards *shards)
{
    double points = 0, result_bytes = 0;
    for (size_t i = 0; i < shards->count; i++) {
        points += (double)shards->items[i].points;
        result_bytes += shards->items[i].result_bytes * shards->most_growth;
    }
    return (struct resources){
        .threads = 1,
        .memory_bytes = MERGE_BYTES_PER_RESULT_BYTE * result_bytes + 4 * PROGRAM_BYTES,
        .allowed_seconds = allowed(points * MERGE_SECONDS_PER_POINT * shards->most_growth),
    };
}
