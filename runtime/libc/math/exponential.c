/* Exponentials, logarithms and powers of `double`. */
#include "real.h"

/* Beyond this, e^x may not be a normal number. */
#define SAFE_EXPONENT 670

/* 2^(steps/128) * e^r, where |r| <= ln(2)/256. */
INLINE double scaled_exp(long steps, double r)
{
    const struct pair *power = &__powers_of_two[steps & 127];
    double scale = from_bits(bits_of(power->high) + ((uint64_t)(steps >> 7) << 52)), square = r * r;
    double rest = exp_terms[0] + r * exp_terms[1] + square * (exp_terms[2] + r * exp_terms[3]);
    return scale + scale * (power->low + r + square * rest);
}

INLINE double exp_of_sum(double high, double low)
{
    long steps = nearest_integer(high * (128 * M_LOG2E));
    return scaled_exp(steps, (high - steps * (LN2_1 / 128)) + (low - steps * (LN2_2 / 128)));
}

double exp(double x)
{
    if (isless(fabs(x), SAFE_EXPONENT))
        return exp_of_sum(x, 0);
    return __narrow_to_double(expl(x));
}

double exp2(double x)
{
    if (!isless(fabs(x), SAFE_EXPONENT))
        return __narrow_to_double(exp2l(x));
    long steps = nearest_integer(x * 128);
    return scaled_exp(steps, (x - steps * (1.0 / 128)) * M_LN2);
}

/* log x = whole + log(1 + r). Both whole.high and r are exact. */
struct reduced {
    struct pair whole;
    double r;
};

/* Writes x as 2^k * z with z near 1, and multiplies z by a short inverse from the table. */
INLINE struct reduced reduce(double x)
{
    int64_t position = bits_of(x) - LOG_STEPS_START, k = position >> 52;
    const struct log_step *step = &__log_steps[position >> 45 & 127];
    double z = from_bits(bits_of(x) - ((uint64_t)k << 52)), top = upper_half(z);
    struct pair whole = {k * LN2_1 + step->logarithm.high, k * LN2_2 + step->logarithm.low};
    return (struct reduced){whole, (top * step->inverse - 1) + (z - top) * step->inverse};
}

/* log(1 + r) - r + r^2/2 */
INLINE double log_tail(double r)
{
    double square = r * r, late = log_terms[4] + r * log_terms[5] + square * log_terms[6];
    double early = log_terms[0] + r * log_terms[1] + square * (log_terms[2] + r * log_terms[3]);
    return square * r * (early + square * square * late);
}

/* Good to 60 bits. */
INLINE struct pair log_pair(double x)
{
    struct reduced parts = reduce(x);
    struct pair sum = ordered_sum(parts.whole.high, parts.r);
    sum.low = sum.low + parts.whole.low - 0.5 * parts.r * parts.r + log_tail(parts.r);
    return sum;
}

/* Good to 68 bits, since a power multiplies the error. */
INLINE struct pair precise_log_pair(double x)
{
    struct reduced parts = reduce(x);
    double r = parts.r, top = upper_half(r);
    struct pair first = ordered_sum(parts.whole.high, r), second = ordered_sum(first.high, -0.5 * top * top);
    double low = first.low + second.low + parts.whole.low - 0.5 * (r - top) * (r + top) + log_tail(r);
    return ordered_sum(second.high, low);
}

INLINE bool is_positive_normal(double x)
{
    return bits_of(x) - (1UL << 52) < INFINITY_BITS - (1UL << 52);
}

INLINE double scaled_log(double x, double factor_high, double factor_low)
{
    struct pair natural = log_pair(x);
    double top = upper_half(natural.high), rest = natural.high - top + natural.low;
    return top * factor_high + (top * factor_low + rest * (factor_high + factor_low));
}

double log(double x)
{
    if (!is_positive_normal(x))
        return logl(x);
    struct pair result = log_pair(x);
    return result.high + result.low;
}

double log2(double x)
{
    if (!is_positive_normal(x))
        return log2l(x);
    return scaled_log(x, LOG2_E_1, LOG2_E_2);
}

double log10(double x)
{
    if (!is_positive_normal(x))
        return log10l(x);
    return scaled_log(x, LOG10_E_1, LOG10_E_2);
}

double pow(double x, double y)
{
    if (y == 2 && isless(fabs(x), 0x1p500) && (x == 0 || fabs(x) > 0x1p-500))
        return x * x;
    if (is_positive_normal(fabs(x)) && isless(fabs(y), 0x1p53) && (x > 0 || (long)y == y)) {
        struct pair logarithm = precise_log_pair(fabs(x));
        double top = upper_half(logarithm.high), y_top = upper_half(y), high = top * y_top;
        if (fabs(high) < SAFE_EXPONENT) {
            double result = exp_of_sum(high, top * (y - y_top) + (logarithm.high - top + logarithm.low) * y);
            return x < 0 && (long)y % 2 ? -result : result;
        }
    }
    return __narrow_to_double(powl(x, y));
}
