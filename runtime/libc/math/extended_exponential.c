/* Exponentials, logarithms, powers, roots and hyperbolic functions of `long double`. */
#include "real.h"

/* e^x is out of range well before this. */
#define FAR 20000

/* Writes e^(high + low) as 2^n * (1 + result). */
static long double split_exp(long double high, long double low, long double *n)
{
    *n = nearest_integer((double)high * M_LOG2E);
    return __x87_exp2_minus_1(((high - *n * LN2_1) + (low - *n * LN2_2)) * LOG2_E_L);
}

long double __exp_of_sum(long double high, long double low)
{
    if (fabsl(high) > FAR)
        return __check_range(__x87_scale(1, copysignl(FAR, high)));
    long double n, fraction = split_exp(high, low, &n);
    return __check_range(__x87_scale(1 + fraction, n));
}

long double expl(long double x)
{
    return isfinite(x) ? __exp_of_sum(x, 0) : isless(x, 0) ? 0 : x;
}

long double exp2l(long double x)
{
    if (!isless(fabsl(x), FAR))
        return expl(x);
    long double n = nearest_integer(x);
    return __check_range(__x87_scale(1 + __x87_exp2_minus_1(x - n), n));
}

long double exp10l(long double x)
{
    return powl(10, x);
}

long double expm1l(long double x)
{
    if (!isless(fabsl(x), 50))
        return isless(x, 0) ? -1 : expl(x);
    if (fabsl(x) < 0.69)
        return fabsl(x) < 0x1p-65 ? x : __x87_exp2_minus_1(x * LOG2_E_L);
    long double n, fraction = split_exp(x, 0, &n), power = from_bits((uint64_t)(1023 + (long)n) << 52);
    return power - 1 + power * fraction;
}

static long double scaled_log2(long double x, long double factor)
{
    return x == 0 ? __pole_error(true) : isless(x, 0) ? __domain_error() : __x87_scaled_log2(x, factor);
}

long double logl(long double x) { return scaled_log2(x, LN2_L); }
long double log2l(long double x) { return scaled_log2(x, 1); }
long double log10l(long double x) { return scaled_log2(x, LOG10_2_L); }

long double log1pl(long double x)
{
    if (isless(fabsl(x), 0.29))
        return fabsl(x) < 0x1p-65 ? x : __x87_scaled_log2_1p(x, LN2_L);
    long double sum = 1 + x;
    return isfinite(x) && x > -1 ? logl(sum) + (x - (sum - 1)) / sum : logl(sum);
}

/* x^y for finite x > 0, by way of a logarithm of 78 bits. The method is that of pow. */
static long double positive_power(long double x, long double y)
{
    int k;
    long double z = frexpl(x, &k);
    if (bits_of(z) < LOG_STEPS_START)
        z *= 2, k--;
    int index = (bits_of(z) - LOG_STEPS_START) >> 45;
    const struct log_step *step = &__log_steps[index < 128 ? index : 127];
    long double z_top = upper_half_l(z), r = (z_top * step->inverse - 1) + (z - z_top) * step->inverse;
    long double series = 0, r_top = upper_half_l(r), half_square = -0.5 * r_top * r_top;
    for (int power = 12; power >= 3; power--)
        series = 1.0L / power - r * series;
    long double whole = (long double)k * LN2_1 + step->logarithm.high, first = whole + r, second = first + half_square;
    long double low = (whole - first + r) + (first - second + half_square) + (long double)k * LN2_2
                      + step->logarithm.low - 0.5 * (r - r_top) * (r + r_top) + r * r * r * series;
    long double top = upper_half_l(second + low), y_top = upper_half_l(y);
    return __exp_of_sum(top * y_top, top * (y - y_top) + (second - top + low) * y);
}

/* x^n if no step rounds, and otherwise zero. This keeps results such as 10^20 exact. */
static long double exact_power(long double x, int n)
{
    int bits = 64 - __builtin_ctzl(decompose(x).significand);
    long double result = 1;
    for (; n && bits + 64 - __builtin_ctzl(decompose(result).significand) <= 65; n--)
        result *= x;
    return n ? 0 : result;
}

long double powl(long double x, long double y)
{
    if (x == 1 || y == 0 || (x == -1 && isinf(y)))
        return 1;
    if (isnan(x) || isnan(y))
        return x + y;
    bool is_whole = rintl(y) == y, is_negative = signbit(x) && is_whole && rintl(y / 2) != y / 2;
    long double size = fabsl(x), result = 0;
    if (x == 0 && y < 0 && isfinite(y))
        return __pole_error(is_negative);
    if (x == 0 || isinf(x) || isinf(y))
        result = (size > 1) == (y > 0) ? HUGE_VALL : 0;
    else if (x < 0 && !is_whole)
        return __domain_error();
    else if (!is_whole || y < 0 || y > 64 || size > 0x1p250 || size < 0x1p-250 || !(result = exact_power(size, y)))
        result = positive_power(size, y);
    return is_negative ? -result : result;
}

long double sqrtl(long double x)
{
    return isless(x, 0) ? __domain_error() : __builtin_sqrtl(x);
}

long double cbrtl(long double x)
{
    if (x == 0 || !isfinite(x))
        return x;
    if (fabsl(x) > 0x1p300 || fabsl(x) < 0x1p-300) {
        int third = ilogbl(x) / 3;
        return scalbnl(cbrtl(scalbnl(x, -3 * third)), third);
    }
    long double root = cbrt(x);
    return root + (x / (root * root) - root) / 3;
}

long double hypotl(long double x, long double y)
{
    if (isinf(x) || isinf(y))
        return HUGE_VALL;
    long double size = fabsl(x) + fabsl(y);
    if (isgreater(size, 0x1p8000L))
        return __check_range(0x1p9000L * hypotl(x * 0x1p-9000L, y * 0x1p-9000L));
    if (isless(size, 0x1p-8000L) && size != 0)
        return 0x1p-9000L * hypotl(x * 0x1p9000L, y * 0x1p9000L);
    return __builtin_sqrtl(x * x + y * y);
}

/* Past this, e^-x adds nothing to e^x. */
#define ONE_SIDED 25

/* e^x / 2, which is finite a little longer than e^x. */
static long double half_exp(long double x)
{
    return isfinite(x) ? __exp_of_sum(x - LN2_1, -LN2_2) : x;
}

long double sinhl(long double x)
{
    if (!isless(fabsl(x), ONE_SIDED))
        return copysignl(half_exp(fabsl(x)), x);
    long double t = expm1l(fabsl(x));
    return copysignl(0.5 * (t + t / (t + 1)), x);
}

long double coshl(long double x)
{
    if (!isless(fabsl(x), ONE_SIDED))
        return half_exp(fabsl(x));
    long double t = expm1l(fabsl(x));
    return 1 + t * t / (2 * (t + 1));
}

long double tanhl(long double x)
{
    if (isgreater(fabsl(x), ONE_SIDED))
        return copysignl(1, x);
    long double t = expm1l(2 * fabsl(x));
    return copysignl(t / (t + 2), x);
}

long double asinhl(long double x)
{
    long double a = fabsl(x);
    return copysignl(isless(a, 0x1p33) ? log1pl(a + a * a / (1 + __builtin_sqrtl(1 + a * a))) : logl(a) + LN2_L, x);
}

long double acoshl(long double x)
{
    if (isless(x, 1))
        return __domain_error();
    return isless(x, 0x1p33) ? log1pl(x - 1 + __builtin_sqrtl((x - 1) * (x + 1))) : logl(x) + LN2_L;
}

long double atanhl(long double x)
{
    long double a = fabsl(x);
    if (isgreaterequal(a, 1))
        return a == 1 ? __pole_error(x < 0) : __domain_error();
    return copysignl(0.5 * log1pl(2 * a / (1 - a)), x);
}
