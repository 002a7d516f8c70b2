#include "src/answers/sobol.h"

#include "models/base/random.h"
#include "src/answers/statistics.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

enum { RESAMPLES = 1000 }; /* Leaves 25 beyond each end of a 95% interval. */

/* Without the sums' rounding errors, which would show as 1.00000000000001. */
static struct sobol_index exact_share(double part, double whole)
{
    return (struct sobol_index){round(1e10 * part / whole) / 1e10, NAN, NAN};
}

void sobol_from_grid(const double *values, const size_t *level_counts, size_t inputs,
                     struct sobol_indices *indices)
{
    size_t count = 1;
    for (size_t input = 0; input < inputs; input++)
        count *= level_counts[input];
    struct spread all = {0};
    for (size_t i = 0; i < count; i++)
        spread_add(&all, values[i]);
    for (size_t input = 0, stride = 1; input < inputs; stride *= level_counts[input++]) {
        size_t levels = level_counts[input], block_size = levels * stride;
        double between = 0, within = 0;
        for (size_t level = 0; level < levels; level++) {
            double sum = 0;
            for (size_t block = 0; block < count; block += block_size)
                for (size_t i = 0; i < stride; i++)
                    sum += values[block + level * stride + i] - all.mean;
            between += sum * sum * (double)levels / (double)count;
        }
        for (size_t block = 0; block < count; block += block_size) {
            for (size_t i = 0; i < stride; i++) {
                struct spread along = {0};
                for (size_t level = 0; level < levels; level++)
                    spread_add(&along, values[block + level * stride + i]);
                within += along.squares;
            }
        }
        indices[input] = (struct sobol_indices){exact_share(between, all.squares),
                                                exact_share(within, all.squares)};
    }
}

/* Saltelli et al., Computer Physics Communications 181, 2010, table 2: (b), and Jansen's (f).
 * f(B) is centred, or a large mean would drown the first order in noise. Each input gets two
 * estimates, `stride` apart. */
static void estimate(const double *values, const size_t *picks, size_t samples, size_t inputs,
                     double *estimates, size_t stride)
{
    struct spread both = {0};
    for (size_t i = 0; i < samples; i++) {
        spread_add(&both, values[picks[i] * (inputs + 2)]);
        spread_add(&both, values[picks[i] * (inputs + 2) + 1]);
    }
    for (size_t input = 0; input < inputs; input++) {
        double products = 0, squares = 0;
        for (size_t i = 0; i < samples; i++) {
            const double *sample = values + picks[i] * (inputs + 2);
            double change = sample[2 + input] - sample[0];
            products += (sample[1] - both.mean) * change;
            squares += change * change;
        }
        estimates[2 * input * stride] = both.squares > 0 ? 2 * products / both.squares : NAN;
        estimates[(2 * input + 1) * stride] = both.squares > 0 ? squares / both.squares : NAN;
    }
}

/* The first estimate is of the samples themselves, and the rest of resamples. */
static struct sobol_index with_interval(double *estimates)
{
    struct sobol_index index = {estimates[0], NAN, NAN};
    size_t known = 0;
    for (size_t i = 1; i <= RESAMPLES; i++)
        if (!isnan(estimates[i]))
            estimates[known++] = estimates[i];
    if (known) {
        gsl_sort(estimates, 1, known);
        index.low = gsl_stats_quantile_from_sorted_data(estimates, 1, known, 0.025);
        index.high = gsl_stats_quantile_from_sorted_data(estimates, 1, known, 0.975);
    }
    return index;
}

bool sobol_from_saltelli(const double *values, size_t samples, size_t inputs,
                         struct sobol_indices *indices)
{
    const size_t stride = RESAMPLES + 1;
    size_t *picks = calloc(samples, sizeof *picks);
    double *estimates = calloc(2 * inputs * stride, sizeof *estimates);
    bool ok = picks && estimates;
    for (size_t round = 0; ok && round <= RESAMPLES; round++) {
        for (size_t i = 0; i < samples; i++)
            picks[i] = round ? random_below(random_at(0, round, i).first, samples) : i;
        estimate(values, picks, samples, inputs, estimates + round, stride);
    }
    for (size_t input = 0; ok && input < inputs; input++) {
        indices[input].first_order = with_interval(estimates + 2 * input * stride);
        indices[input].total = with_interval(estimates + (2 * input + 1) * stride);
    }
    free(picks);
    free(estimates);
    return ok;
}
