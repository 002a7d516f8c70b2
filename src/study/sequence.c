#include "src/study/sequence.h"

#include "models/base/random.h"
#include "src/study/study.h"

#include <gsl/gsl_qrng.h>
#include <math.h>
#include <string.h>

static const char *const method_names[] = {"sobol", "random", "saltelli", NULL};

/* Far from the uses that a run makes of the same number as its seed. */
enum { SEED_OF_SAMPLES = 1 << 29 };

static bool read_method(const struct yaml_node *node, struct sequence *sequence, struct error *err)
{
    if (!yaml_expect(node, NODE_SCALAR, "samples.method", err))
        return false;
    for (sequence->method = 0; method_names[sequence->method]; sequence->method++)
        if (strcmp(node->text, method_names[sequence->method]) == 0)
            return true;
    return FAIL_INPUT(err, node->at, "samples.method is '%.80s'; %s", node->text,
                      nearest_hint(node->text, method_names).text);
}

static bool read_count(const struct yaml_node *node, const char *what, double least, double most,
                       double *count, struct error *err)
{
    return yaml_expect(node, NODE_SCALAR, what, err) &&
           quantity_parse(node->text, QUANTITY_COUNT, what, node->at, count, err) &&
           ((*count >= least && *count <= most) ||
            FAIL_INPUT(err, node->at, "%s is %.80s; expected %.0f to %.0f", what, node->text, least,
                       most));
}

bool sequence_read(const struct yaml_node *map, struct sequence *sequence, struct error *err)
{
    static const char *const keys[] = {"method", "count", "seed", NULL};
    if (!map)
        return true;
    if (!yaml_check_keys(map, keys, err))
        return false;
    const struct yaml_node *method = yaml_find(map, "method"), *count = yaml_find(map, "count"),
                           *seed = yaml_find(map, "seed");
    if (!count)
        return FAIL_INPUT(err, map->at, "samples needs a count, such as samples: {count: 256}");
    if (count->text && strcmp(count->text, "none") == 0)
        return true;
    double samples, seed_value = 1;
    if ((method && !read_method(method, sequence, err)) ||
        !read_count(count, "samples.count", 1, STUDY_MAX_POINTS, &samples, err) ||
        (seed && !read_count(seed, "samples.seed", 0, QUANTITY_MAX_WHOLE, &seed_value, err)))
        return false;
    sequence->count = (size_t)samples;
    sequence->seed = (uint64_t)seed_value;
    sequence->at = count->at;
    return true;
}

bool sequence_write(struct arena *arena, const struct sequence *sequence, struct yaml_node *map)
{
    const struct yaml_node entries[] = {
        {.key = "method", .text = method_names[sequence->method]},
        {.key = "count", .text = arena_printf(arena, "%zu", sequence->count)},
        {.key = "seed", .text = arena_printf(arena, "%ju", (uintmax_t)sequence->seed)},
    };
    *map = (struct yaml_node){.kind = NODE_MAP};
    for (size_t i = 0; i < LENGTH(entries); i++)
        if (!entries[i].text || !yaml_append(arena, map, entries[i]))
            return false;
    return true;
}

/* GSL gives the points in turn, after the origin, and point 2^k differs from the one before it by
 * direction k (Antonov and Saleev, 1979). With the directions, any point can be had at once. */
static bool find_directions(struct sequence *sequence, size_t dimensions, struct error *err)
{
    gsl_qrng *generator = gsl_qrng_alloc(gsl_qrng_sobol, (unsigned)dimensions);
    if (!generator)
        return FAIL_MEMORY(err);
    double points[2][SOBOL_DIMENSIONS] = {0};
    int status = 0;
    for (size_t index = 1; status == 0 && index < sequence->count; index++) {
        status = gsl_qrng_get(generator, points[index % 2]);
        for (size_t i = 0; is_power_of_two(index) && i < dimensions; i++)
            sequence->directions[i][floor_log2(index)] = (uint32_t)ldexp(points[0][i], SOBOL_BITS) ^
                                                         (uint32_t)ldexp(points[1][i], SOBOL_BITS);
    }
    gsl_qrng_free(generator);
    return status == 0 || FAIL_MACHINE(err, "GSL's Sobol sequence ended early");
}

bool sequence_prepare(struct sequence *sequence, size_t dimensions, struct error *err)
{
    sequence->dimensions = dimensions;
    if (dimensions == 0)
        return FAIL_INPUT(err, sequence->at,
                          "there is nothing to sample; give a key a distribution, a list or a "
                          "range, or set samples to none");
    if (sequence->method == METHOD_RANDOM)
        return true;
    size_t for_each_key = sequence->method == METHOD_SALTELLI ? 2 : 1;
    if (dimensions * for_each_key > SOBOL_DIMENSIONS)
        return FAIL_INPUT(err, sequence->at,
                          "%zu keys are sampled, but GSL's Sobol sequence stops at %d dimensions, "
                          "which is %zu keys for %s; fix some, or set samples.method to random",
                          dimensions, SOBOL_DIMENSIONS, SOBOL_DIMENSIONS / for_each_key,
                          method_names[sequence->method]);
    return find_directions(sequence, dimensions * for_each_key, err);
}

/* Saltelli et al., Computer Physics Communications 181(2), 2010. */
size_t sequence_blocks(const struct sequence *sequence)
{
    return sequence->method == METHOD_SALTELLI ? FIRST_MIXED_BLOCK + sequence->dimensions : 1;
}

/* A random digital shift makes each point uniform, and keeps the sequence as even as it was. */
static double sobol_share(const struct sequence *sequence, uint64_t key, size_t sample,
                          size_t dimension)
{
    uint64_t bits = 0;
    for (size_t gray = sample ^ sample >> 1, k = 0; gray; gray >>= 1, k++)
        bits ^= gray & 1 ? sequence->directions[dimension][k] : 0;
    return random_unit(bits << (64 - SOBOL_BITS) ^ random_at(key, dimension, 0).first);
}

double sequence_share(const struct sequence *sequence, size_t row, size_t dimension,
                      const char *name)
{
    uint64_t key = random_subkey(sequence->seed, SEED_OF_SAMPLES);
    if (sequence->method == METHOD_RANDOM) {
        for (; *name; name++)
            key = random_subkey(key, (unsigned char)*name);
        return random_unit(random_at(key, 0, row).first);
    }
    size_t blocks = sequence_blocks(sequence), block = row % blocks;
    bool is_from_b = block == BLOCK_B || block == FIRST_MIXED_BLOCK + dimension;
    return sobol_share(sequence, key, row / blocks,
                       dimension + (is_from_b ? sequence->dimensions : 0));
}
