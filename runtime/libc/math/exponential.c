/* Exponentials, hyperbolic functions, logarithms and powers of `double`. */
#include "real.h"

/* Beyond this, e^x may not be a normal number. */
#define SAFE_EXPONENT 670

/* 2^(steps/128) * e^r, where |r| <= ln(2)/256. */
INLINE double scaled_exp(long steps, double r)
{
    double scale = power_of_two(steps), square = r * r;
    double rest = exp_terms[0] + r * exp_terms[1] + square * (exp_terms[2] + r * exp_terms[3]);
    return scale + scale * (__powers_of_two[steps & 127].low + r + square * rest);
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

/* e^x + offset. The terms that can cancel are exact, so it is good to 60 bits even for e^x - 1. */
INLINE struct pair exp_plus(double x, double offset)
{
    long steps = nearest_integer(x * (128 * M_LOG2E));
    double r_high = x - steps * (LN2_1 / 128), r_low = -steps * (LN2_2 / 128), r = r_high + r_low, square = r * r;
    double late = expm1_terms[2] + r * expm1_terms[3] + square * expm1_terms[4];
    double rest = r_low + square * (expm1_terms[0] + r * expm1_terms[1] + square * late);
    double scale = power_of_two(steps), top = upper_half(scale), r_top = upper_half(r_high);
    rest += r_high - r_top + __powers_of_two[steps & 127].low * (1 + r);
    struct pair first = exact_sum(scale, offset), second = ordered_sum(first.high, top * r_top);
    return (struct pair){second.high, first.low + second.low + (scale - top) * r_top + scale * rest};
}

INLINE bool has_safe_exp(double x)
{
    return is_moderate(x) && fabs(x) < SAFE_EXPONENT;
}

/* a + b, where a is the larger. */
INLINE double total(struct pair a, struct pair b)
{
    struct pair sum = ordered_sum(a.high, b.high);
    return sum.high + (sum.low + a.low + b.low);
}

INLINE struct pair plus(struct pair a, double b)
{
    struct pair sum = exact_sum(a.high, b);
    return shorten((struct pair){sum.high, sum.low + a.low});
}

double expm1(double x)
{
    if (!has_safe_exp(x))
        return x == 0 ? x : __narrow_to_double(expm1l(x));
    struct pair result = exp_plus(x, -1);
    return result.high + result.low;
}

double sinh(double x)
{
    if (!has_safe_exp(x))
        return x == 0 ? x : __narrow_to_double(sinhl(x));
    struct pair t = exp_plus(fabs(x), -1);
    return copysign(0.5, x) * total(t, divide(t, plus(t, 1)));
}

double cosh(double x)
{
    if (!has_safe_exp(x))
        return x == 0 ? 1 : __narrow_to_double(coshl(x));
    struct pair power = shorten(exp_plus(fabs(x), 0)), inverse = divide((struct pair){1, 0}, power);
    return 0.5 * total(exact_sum(power.high, inverse.high), (struct pair){0, power.low + inverse.low});
}

double tanh(double x)
{
    if (isgreater(fabs(x), 20))
        return copysign(1, x);
    if (!is_moderate(x))
        return x;
    struct pair t = exp_plus(2 * fabs(x), -1), result = divide(t, plus(t, 2));
    return copysign(result.high + result.low, x);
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

double log1p(double x)
{
    if (isless(fabs(x), 0x1p-7))
        return fabs(x) < 0x1p-60 ? x : x + (log_tail(x) - 0.5 * x * x);
    if (!is_positive_normal(1 + x))
        return log1pl(x);
    struct pair sum = exact_sum(1, x), result = log_pair(sum.high);
    return result.high + (result.low + sum.low / sum.high);
}

/* A third of the bits is nearly a third of the logarithm. One step of Halley's method gives 15 bits,
 * whose cube is exact, and the series of (1 + e)^(1/3) gives the rest. */
double cbrt(double x)
{
    if (!is_moderate(x))
        return cbrtl(x);
    double root = copysign(from_bits(bits_of(fabs(x)) / 3 + (uint64_t)(681.966 * 0x1p52)), x);
    double cube = root * root * root;
    root = from_bits(bits_of(root * (cube + 2 * x) / (2 * cube + x)) & -(1UL << 36));
    cube = root * root * root;
    double e = (x - cube) / cube;
    return root + root * e * (1.0 / 3 - e * (1.0 / 9) + e * e * (5.0 / 81 - e * (10.0 / 243)));
}

/* A first root, and a step of Newton's method on squares that are split so as to cancel exactly. */
double hypot(double x, double y)
{
    if (!is_moderate(x) || !is_moderate(y))
        return x == 0 || y == 0 ? fabs(x + y) : __narrow_to_double(hypotl(x, y));
    double a = fabs(x) > fabs(y) ? fabs(x) : fabs(y), b = fabs(x) < fabs(y) ? fabs(x) : fabs(y);
    double root = sqrt(a * a + b * b), top = upper_half(root), a_top = upper_half(a), b_top = upper_half(b);
    double rest = (a - a_top) * (a + a_top) + (b - b_top) * (b + b_top) - (root - top) * (root + top);
    return root + (a_top * a_top - top * top + b_top * b_top + rest) / (2 * root);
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
