/* Arithmetic on a number for each of several sets at once. Lanes never mix, and only operations
 * that IEEE 754 rounds exactly are used, so every vector path gives the same digits. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#if defined(__AVX512F__)
enum { LANES = 16 };
#elif defined(__AVX2__)
enum { LANES = 8 };
#else
enum { LANES = 4 };
#endif

typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t lane_bits __attribute__((vector_size(LANES * sizeof(float))));

/* Keeps a ratio of two vanishing numbers finite. */
#define TINY 1e-18F
/* A share, or a count, too small to matter. */
#define NEGLIGIBLE 1e-6F

static inline lanes all(float value)
{
    return value - (lanes){0};
}

static inline lanes choose(lane_bits condition, lanes if_true, lanes if_false)
{
    return (lanes)((condition & (lane_bits)if_true) | (~condition & (lane_bits)if_false));
}

static inline lanes lesser(lanes a, lanes b)
{
    return choose(a < b, a, b);
}

static inline lanes greater(lanes a, lanes b)
{
    return choose(a > b, a, b);
}

static inline lanes at_least(lanes value, float least)
{
    return greater(value, all(least));
}

static inline lanes at_most(lanes value, float most)
{
    return lesser(value, all(most));
}

static inline bool any(lane_bits condition)
{
    int32_t bits = 0;
    for (int lane = 0; lane < LANES; lane++)
        bits |= condition[lane];
    return bits != 0;
}

static inline lanes magnitude(lanes value)
{
    return greater(value, -value);
}

static inline lanes squared(lanes value)
{
    return value * value;
}

static inline lanes square_root(lanes value)
{
    for (int lane = 0; lane < LANES; lane++)
        value[lane] = __builtin_sqrtf(value[lane]);
    return value;
}

enum { MANTISSA_BITS = 23, EXPONENT_BIAS = 127 };
#define LN_2 0.69314718F

/* Taylor's series within half an octave. Below TINY it stays there. */
static inline lanes exponential(lanes power)
{
    const float least_power = -41;
    power = at_least(power, least_power);
    lane_bits biased =
        __builtin_convertvector(power * (1 / LN_2) + (EXPONENT_BIAS + 0.5F), lane_bits);
    lanes x = power - __builtin_convertvector(biased - EXPONENT_BIAS, lanes) * LN_2, xx = x * x;
    lanes series = (1 + x) + xx * ((0.5F + x * (1.0F / 6)) +
                                   xx * (1.0F / 24 + x * (1.0F / 120) + xx * (1.0F / 720)));
    return series * (lanes)(biased << MANTISSA_BITS);
}

/* (e^x - 1) / x */
static inline lanes relative_exponential(lanes power)
{
    return choose(magnitude(power) > 0.01F, (exponential(power) - 1) / power, 1 + power / 2);
}

/* The series of 2 atanh((m - 1) / (m + 1)), for a mantissa m within half an octave of 1. */
static inline lanes logarithm(lanes value)
{
    const int32_t root_half_bits = 0x3f3504f3;
    lane_bits octaves = ((lane_bits)value - root_half_bits) >> MANTISSA_BITS;
    lanes mantissa = (lanes)((lane_bits)value - octaves * (1 << MANTISSA_BITS));
    lanes x = (mantissa - 1) / (mantissa + 1), xx = x * x;
    return __builtin_convertvector(octaves, lanes) * LN_2 +
           x * (2 + xx * (2.0F / 3 + xx * (2.0F / 5 + xx * (2.0F / 7))));
}

static inline lanes cube_root(lanes value)
{
    return exponential(logarithm(value) * (1.0F / 3));
}
