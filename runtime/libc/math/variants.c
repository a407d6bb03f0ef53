/* C23's variants of the elementary functions: angles in half turns, other bases near 1, and other powers. */
#include "real.h"

/* sin(pi x), or with `quarter` the cosine, for finite x >= 0. The reduction is exact. */
static long double half_turn_sine(long double x, int quarter)
{
    long double within = fmodl(x, 2), halves = roundl(2 * within), r = PI_L * (within - halves / 2);
    int quarters = (int)halves + quarter;
    long double result = quarters & 1 ? __x87_cos(r) : __x87_sin(r);
    return result == 0 ? 0 : quarters & 2 ? -result : result;
}

long double sinpil(long double x)
{
    return isfinite(x) ? copysignl(1, x) * half_turn_sine(fabsl(x), 0) : sinl(x);
}

long double cospil(long double x)
{
    return isfinite(x) ? half_turn_sine(fabsl(x), 1) : cosl(x);
}

long double tanpil(long double x)
{
    long double sine = sinpil(x), cosine = cospil(x);
    if (isfinite(x) && fabsl(x - roundl(x)) == 0.25)
        return copysignl(1, sine * cosine);
    return cosine == 0 ? __pole_error(sine < 0) : sine / cosine;
}

long double asinpil(long double x) { return asinl(x) / PI_L; }
long double acospil(long double x) { return acosl(x) / PI_L; }
long double atanpil(long double x) { return atanl(x) / PI_L; }
long double atan2pil(long double y, long double x) { return atan2l(y, x) / PI_L; }

long double exp2m1l(long double x)
{
    return isless(fabsl(x), 1) ? __x87_exp2_minus_1(x) : isless(x, -70) ? -1 : exp2l(x) - 1;
}

long double exp10m1l(long double x)
{
    return isless(fabsl(x), 0.5) ? expm1l(x * LN10_L) : isless(x, -25) ? -1 : exp10l(x) - 1;
}

long double logp1l(long double x) { return log1pl(x); }
long double log2p1l(long double x) { return 1 + x - 1 == x && x != 0 ? log2l(1 + x) : log1pl(x) * LOG2_E_L; }
long double log10p1l(long double x) { return 1 + x - 1 == x && x != 0 ? log10l(1 + x) : log1pl(x) / LN10_L; }

long double rsqrtl(long double x) { return x == 0 ? __pole_error(signbit(x)) : 1 / sqrtl(x); }
long double pownl(long double x, long long n) { return powl(x, n); }

/* e^(y log x), with none of pow's exceptions to that. */
long double powrl(long double x, long double y)
{
    if (isless(x, 0) || (y == 0 && (x == 0 || isinf(x))) || (x == 1 && isinf(y)))
        return __domain_error();
    return isunordered(x, y) ? x + y : powl(fabsl(x), y);
}

#define UNARY(name) \
    double name(double x) { return __narrow_to_double(name##l(x)); } \
    float name##f(float x) { return __narrow_to_float(name##l(x)); }
#define BINARY(name, second, second_of_float) \
    double name(double x, second y) { return __narrow_to_double(name##l(x, y)); } \
    float name##f(float x, second_of_float y) { return __narrow_to_float(name##l(x, y)); }

UNARY(sinpi) UNARY(cospi) UNARY(tanpi) UNARY(asinpi) UNARY(acospi) UNARY(atanpi)
UNARY(exp2m1) UNARY(exp10m1) UNARY(logp1) UNARY(log2p1) UNARY(log10p1) UNARY(rsqrt)
BINARY(atan2pi, double, float) BINARY(powr, double, float) BINARY(pown, long long, long long)
