#include "models/analytic/rivals/numerics.h"

#include "models/base/common.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>

bool find_crossing(gsl_function rising, double low, double high, double tolerance, double *root)
{
    enum { MOST_STEPS = 100 };
    *root = GSL_FN_EVAL(&rising, high) <= 0 ? high : low;
    if (*root == high || GSL_FN_EVAL(&rising, low) >= 0)
        return true;
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver)
        return false;
    int status = gsl_root_fsolver_set(solver, &rising, low, high);
    for (int step = 0; status == GSL_SUCCESS && step < MOST_STEPS && high - low > tolerance;
         step++) {
        status = gsl_root_fsolver_iterate(solver);
        low = gsl_root_fsolver_x_lower(solver);
        high = gsl_root_fsolver_x_upper(solver);
    }
    *root = gsl_root_fsolver_root(solver);
    gsl_root_fsolver_free(solver);
    return status == GSL_SUCCESS;
}

enum { MOST_SUMMED_TERMS = 64 }; /* Up to here a sum is quicker than GSL's functions. */

static double poisson_tail(uint64_t least, double mean)
{
    if (least > MOST_SUMMED_TERMS)
        return gsl_cdf_gamma_P(mean, (double)least, 1);
    double term = exp(-mean), below = 0;
    for (uint64_t count = 1; count <= least; count++) {
        below += term;
        term *= mean / (double)count;
    }
    return 1 - below;
}

static double binomial_tail(uint64_t least, double coins, double chance)
{
    if (least == 0 || (double)least > coins || chance > 1 - 1e-9)
        return (double)least <= coins;
    if (least > MOST_SUMMED_TERMS)
        return gsl_cdf_beta_P(chance, (double)least, coins - (double)least + 1);
    double term = exp(coins * log1p(-chance)), below = 0, odds = chance / (1 - chance);
    for (uint64_t count = 1; count <= least; count++) {
        below += term;
        term *= odds * (coins - (double)count + 1) / (double)count;
    }
    return 1 - below;
}

double chance_of_at_least(uint64_t least, double mean, double variance)
{
    const double negligible = 1e-12, most_coins = 1e5, far_sigmas = 8;
    if (least == 0 || mean <= negligible)
        return least == 0;
    double reach = far_sigmas * (sqrt(mean) + 2);
    if (fabs((double)least - mean) > reach)
        return (double)least < mean;
    double squares = mean - variance, tail; /* The sum of the coins' squared chances. */
    if (squares * most_coins <= mean * mean) {
        tail = poisson_tail(least, mean);
    } else {
        /* So many equal coins and a lesser one have both moments. */
        double coins = fmax(1, floor(mean * mean / squares + 1e-9));
        double spread = sqrt(fmax(0, coins * ((coins + 1) * squares - mean * mean)));
        double chance =
            fmin(fmin(1, mean / coins), (mean * coins + spread) / (coins * (coins + 1)));
        double last = fmin(1, mean - coins * chance);
        tail = (1 - last) * binomial_tail(least, coins, chance) +
               last * binomial_tail(least - 1, coins, chance);
    }
    return tail > negligible ? fmin(tail, 1) : 0;
}
