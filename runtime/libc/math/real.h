/* What the mathematical functions share.
 *
 * The common functions of `double` look up a nearby point in a table and correct with a short
 * polynomial, carrying extra bits in pairs of doubles. The others, and all extreme arguments, go through
 * `long double`, whose eleven extra bits absorb the errors. `float` is worked in `double`. */
#pragma once

#include <math.h>

#include "floating.h"
#include "kernel.h"

/* The value high + low. */
struct pair {
    double high, low;
};

struct log_step {
    double inverse;
    struct pair logarithm;
};

#include "tables.h"

/* The bits of the least number that __log_steps covers. Each step is 2^45 further. */
#define LOG_STEPS_START (0x3ff0000000000000 - (151L << 44))

#define INLINE __attribute__((always_inline)) static inline

/* The first 26 bits. Two such halves multiply exactly. */
INLINE double upper_half(double x)
{
    return from_bits(bits_of(x) & -(1UL << 27));
}

INLINE long double upper_half_l(long double x)
{
    union extended_bits parts = {x};
    parts.significand &= -(1UL << 32);
    return parts.value;
}

/* a + b exactly, where a is zero or no smaller than b. */
INLINE struct pair ordered_sum(double a, double b)
{
    double sum = a + b;
    return (struct pair){sum, a - sum + b};
}

INLINE struct pair exact_sum(double a, double b)
{
    double sum = a + b, from_b = sum - a;
    return (struct pair){sum, (a - (sum - from_b)) + (b - from_b)};
}

/* The same value with a high part of 26 bits. */
INLINE struct pair shorten(struct pair value)
{
    double top = upper_half(value.high + value.low);
    return (struct pair){top, value.high - top + value.low};
}

/* The high part of `divisor` must be short, and that of the result is. */
INLINE struct pair divide(struct pair dividend, struct pair divisor)
{
    double inverse = 1 / (divisor.high + divisor.low), top = upper_half((dividend.high + dividend.low) * inverse);
    return (struct pair){top, (dividend.high - top * divisor.high + dividend.low - top * divisor.low) * inverse};
}

/* 2^(steps/128) */
INLINE double power_of_two(long steps)
{
    return from_bits(bits_of(__powers_of_two[steps & 127].high) + ((uint64_t)(steps >> 7) << 52));
}

/* The same in every rounding mode. */
INLINE long nearest_integer(double x)
{
    return x + copysign(0.5, x);
}

/* Whether products of a few numbers like x are all normal. */
INLINE bool is_moderate(double x)
{
    return bits_of(fabs(x)) - bits_of(0x1p-400) < bits_of(0x1p400) - bits_of(0x1p-400);
}

#define POLYNOMIAL(terms, x) polynomial(terms, sizeof terms / sizeof terms[0], x)

static inline long double polynomial(const long double *terms, int count, long double x)
{
    long double sum = terms[--count];
    while (count)
        sum = sum * x + terms[--count];
    return sum;
}

/* These set errno and raise the exception that goes with the result. */
long double __domain_error(void);
long double __pole_error(bool is_negative);
/* For a result that should be finite and not zero. */
long double __check_range(long double result);
double __narrow_to_double(long double result);
float __narrow_to_float(long double result);

/* e^(high + low), where `low` is small. */
long double __exp_of_sum(long double high, long double low);
/* Writes x >= 2^-7 as n / 2^bits turns and the smallest remainder, in radians. Gives n. */
unsigned __reduce_angle(long double x, int bits, long double *remainder);

/* x87.S */
long double __x87_exp2_minus_1(long double x); /* for |x| <= 1 */
long double __x87_scaled_log2(long double x, long double factor);
long double __x87_scaled_log2_1p(long double x, long double factor); /* for |x| < 0.29 */
long double __x87_scale(long double x, long double exponent);
long double __x87_sin(long double x), __x87_cos(long double x), __x87_tan(long double x); /* for |x| <= pi/4 */
long double __x87_modulo(long double x, long double y);
long double __x87_remainder(long double x, long double y, unsigned *status);
