#include "src/answers/statistics.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

/* The quantile takes microseconds, and a table asks for the same one in every row. */
static double t_quantile(size_t count)
{
    static _Thread_local size_t known_count;
    static _Thread_local double known;
    if (count != known_count)
        known = gsl_cdf_tdist_Pinv(0.975, (double)count - 1);
    known_count = count;
    return known;
}

/* Summed as differences from the first, so that equal values give exactly themselves. */
static double mean_of(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 1; i < count; i++)
        sum += values[i] - values[0];
    return values[0] + sum / (double)count;
}

/* Of the mean of a - weight * b. */
static double standard_error(const double *a, const double *b, double weight, size_t count)
{
    double mean_a = mean_of(a, count), mean_b = mean_of(b, count), squares = 0;
    for (size_t i = 0; i < count; i++) {
        double deviation = (a[i] - mean_a) - weight * (b[i] - mean_b);
        squares += deviation * deviation;
    }
    return sqrt(squares / (double)(count - 1) / (double)count);
}

double mean_ci95(const double *values, size_t count)
{
    return count < 2 ? NAN : t_quantile(count) * standard_error(values, values, 0, count);
}

/* Welford, Technometrics 4(3), 1962. */
void spread_add(struct spread *spread, double value)
{
    double step = value - spread->mean;
    spread->mean += step / (double)++spread->count;
    spread->squares += step * (value - spread->mean);
}

double spread_ci95(struct spread spread)
{
    double count = (double)spread.count;
    return count < 2 ? NAN : t_quantile(spread.count) * sqrt(spread.squares / (count - 1) / count);
}

bool mean_is_geometric(const char *metric)
{
    return strcmp(metric, "speedup") == 0 || strcmp(metric, "ipc") == 0;
}

struct paired paired_compare(const double *values, const double *baseline, size_t pairs)
{
    struct paired paired = {pairs, NAN, NAN, NAN, NAN, NAN};
    if (pairs == 0)
        return paired;
    double mean = mean_of(values, pairs), base = mean_of(baseline, pairs);
    paired.difference = mean - base;
    paired.ratio = base != 0 ? mean / base : NAN;
    if (pairs < 2 || isnan(paired.difference))
        return paired;
    double error = standard_error(values, baseline, 1, pairs);
    paired.difference_ci95 = t_quantile(pairs) * error;
    /* The ratio estimator's variance (Cochran, Sampling Techniques, 1977, chapter 6). */
    paired.ratio_ci95 =
        t_quantile(pairs) * standard_error(values, baseline, paired.ratio, pairs) / fabs(base);
    paired.p_value = error > 0
                         ? 2 * gsl_cdf_tdist_Q(fabs(paired.difference) / error, (double)pairs - 1)
                         : paired.difference == 0;
    return paired;
}
