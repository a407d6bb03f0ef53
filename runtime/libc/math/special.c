/* The error and gamma functions. */
#include "real.h"

int signgam;

/* For x >= 1/2. */
static long double upper_tail(long double x)
{
    if (x > 108)
        return isinf(x) ? 0 : __check_range(0);
    long double top = upper_half_l(x), scaled = POLYNOMIAL(erfc_terms, 1 - 8 / (x + 4)) / (x + 4);
    return scaled * __exp_of_sum(-top * top, (top - x) * (top + x));
}

long double erfl(long double x)
{
    if (isgreater(fabsl(x), 1))
        return copysignl(fabsl(x) > 7 ? 1 : 1 - upper_tail(fabsl(x)), x);
    return x * POLYNOMIAL(erf_terms, x * x);
}

long double erfcl(long double x)
{
    return isgreater(x, 0.5) ? upper_tail(x) : 1 - erfl(x);
}

/* log gamma(2 + t), for |t| <= 1/2. */
static long double near_two(long double t)
{
    return t * POLYNOMIAL(gamma_terms, t);
}

/* Steps from near 2 by gamma(x + 1) = x gamma(x), which keeps factorials exact. */
long double tgammal(long double x)
{
    if (x == 0)
        return __pole_error(signbit(x));
    if (isless(x, 0) && rintl(x) == x)
        return __domain_error();
    if (!isfinite(x))
        return x;
    if (fabsl(x) > 1800)
        return __check_range(x > 0 ? HUGE_VALL : fmodl(x, 2) > -1 ? -0.0 : 0.0);
    int n = roundl(x);
    long double t = x - n, result = expl(near_two(t));
    for (int k = 2; k < n; k++)
        result *= t + k;
    for (int k = 1; k >= n; k--)
        result /= t + k;
    return __check_range(result);
}

static long double positive_log_gamma(long double x)
{
    if (x >= 12) {
        long double rest = HALF_LN_2PI_L - 0.5 + POLYNOMIAL(stirling_terms, 1 / x / x) / x;
        return __check_range((x - 0.5) * (logl(x) - 1) + rest);
    }
    int n = roundl(x);
    long double t = x - n, product = 1;
    if (n < 2)
        return near_two(t) - log1pl(t) - (n == 0 ? logl(x) : 0);
    for (int k = 2; k < n; k++)
        product *= t + k;
    return near_two(t) + logl(product);
}

long double lgammal_r(long double x, int *sign)
{
    *sign = x == 0 && signbit(x) ? -1 : 1;
    if (!isfinite(x))
        return fabsl(x);
    if (x > 0)
        return positive_log_gamma(x);
    long double t = x - roundl(x);
    if (t == 0)
        return __pole_error(false);
    *sign = fmodl(x, 2) > -1 ? -1 : 1;
    if (x > -12)
        return x > -0x1p-64 ? -logl(-x) : logl(fabsl(tgammal(x)));
    return logl(PI_L / fabsl(x * sinl(PI_L * t))) - positive_log_gamma(-x);
}

long double lgammal(long double x)
{
    return lgammal_r(x, &signgam);
}
