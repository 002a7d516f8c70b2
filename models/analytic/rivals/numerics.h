/* Roots and tails for the models of this folder. */
#pragma once

#include <gsl/gsl_math.h>
#include <stdbool.h>
#include <stdint.h>

/* Where a rising function passes 0, or the end of the range that is nearer to that. Good to the
 * absolute `tolerance`. False when out of memory. */
bool find_crossing(gsl_function rising, double low, double high, double tolerance, double *root);

/* The chance that a sum of independent coins comes to at least `least`, from its mean and variance.
 * Exact for a binomial plus one coin, and for Poisson's law, which also stands for wider ones. */
double chance_of_at_least(uint64_t least, double mean, double variance);
