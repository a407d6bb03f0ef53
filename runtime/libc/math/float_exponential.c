/* Exponentials, logarithms and powers of `float`. They use the tables of `double`, with shorter series. */
#include "real.h"

/* Within this, 2^x is a normal float. */
#define SAFE_EXPONENT 126

/* Adding this leaves an integer in the low bits. In another rounding mode, that is at most one step further. */
#define SHIFTER 0x1.8p52

INLINE double short_exp2(double x)
{
    double shifted = x + SHIFTER / 128, r = x - (shifted - SHIFTER / 128);
    double rest = (1 + r * M_LN2) + r * r * (M_LN2 * M_LN2 / 2 + r * (M_LN2 * M_LN2 * M_LN2 / 6));
    return power_of_two(bits_of(shifted)) * rest;
}

INLINE double short_log(double x)
{
    int64_t position = bits_of(x) - LOG_STEPS_START, k = position >> 52;
    const struct log_step *step = &__log_steps[position >> 45 & 127];
    double r = from_bits(bits_of(x) - ((uint64_t)k << 52)) * step->inverse - 1, square = r * r;
    double whole = k * M_LN2 + step->logarithm.high + step->logarithm.low;
    return (whole + r) + square * ((r * (1.0 / 3) - 0.5) + square * (r * 0.2 - 0.25));
}

INLINE bool is_positive_finite(float x)
{
    return (union float_bits){x}.bits - 1 < 0x7f800000 - 1;
}

#define EXPONENTIAL(name, log2_of_base) \
    float name##f(float x) \
    { \
        double exponent = x * (log2_of_base); \
        if (isless(fabs(exponent), SAFE_EXPONENT)) \
            return short_exp2(exponent); \
        return __narrow_to_float(name(x)); \
    }

#define LOGARITHM(name, factor) \
    float name##f(float x) { return is_positive_finite(x) ? short_log(x) * (factor) : name(x); }

EXPONENTIAL(exp, M_LOG2E) EXPONENTIAL(exp2, 1.0) EXPONENTIAL(exp10, M_LN10 / M_LN2)
LOGARITHM(log, 1) LOGARITHM(log2, M_LOG2E) LOGARITHM(log10, M_LOG10E)

float powf(float x, float y)
{
    /* A square may lie exactly between two floats. */
    if (is_positive_finite(x) && y != 2) {
        double exponent = short_log(x) * (y * M_LOG2E);
        if (isless(fabs(exponent), SAFE_EXPONENT))
            return short_exp2(exponent);
    }
    return __narrow_to_float(pow(x, y));
}
