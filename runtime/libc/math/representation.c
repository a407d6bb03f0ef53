/* Signs, exponents, neighbours and comparisons. */
#include <float.h>
#include <limits.h>

#include "real.h"

#define DEFINE_FOR(type, l) \
    type fabs##l(type x) { return __builtin_fabs##l(x); } \
    type copysign##l(type x, type sign) { return __builtin_copysign##l(x, sign); } \
    type fmax##l(type x, type y) { return isgreater(y, x) || isnan(x) ? y : x; } \
    type fmin##l(type x, type y) { return isless(y, x) || isnan(x) ? y : x; } \
    long llogb##l(type x) \
    { \
        int exponent = ilogb##l(x); \
        return exponent == INT_MAX ? LONG_MAX : exponent == INT_MIN ? LONG_MIN : exponent; \
    } \
    type nextup##l(type x) \
    { \
        int saved_error = errno; \
        type next = nextafter##l(x, INFINITY); \
        errno = saved_error; \
        return next; \
    } \
    type nextdown##l(type x) { return -nextup##l(-x); } \
    type fdim##l(type x, type y) \
    { \
        type difference = islessequal(x, y) ? 0 : x - y; \
        if (isinf(difference) && isfinite(x) && isfinite(y)) \
            errno = ERANGE; \
        return difference; \
    }

DEFINE_FOR(float, f)
DEFINE_FOR(double, )
DEFINE_FOR(long double, l)

long double frexpl(long double x, int *exponent)
{
    *exponent = 0;
    if (x == 0 || !isfinite(x))
        return x;
    struct binary parts = decompose(x);
    int zeros = __builtin_clzl(parts.significand);
    *exponent = parts.exponent + 64 - zeros;
    return copysignl((parts.significand << zeros) * 0x1p-64L, x);
}

double frexp(double x, int *exponent)
{
    if (!isnormal(x))
        return frexpl(x, exponent);
    *exponent = (int)(bits_of(fabs(x)) >> 52) - 1022;
    return from_bits((bits_of(x) & ~INFINITY_BITS) | 1022UL << 52);
}

long double scalblnl(long double x, long exponent)
{
    if (x == 0 || !isfinite(x))
        return x;
    return __check_range(__x87_scale(x, exponent > 40000 ? 40000 : exponent < -40000 ? -40000 : exponent));
}

double scalbln(double x, long exponent)
{
    if (exponent > -1023 && exponent < 1024) {
        double result = x * from_bits((uint64_t)(exponent + 1023) << 52);
        if (isnormal(result))
            return result;
    }
    return __narrow_to_double(scalblnl(x, exponent));
}

long double scalbnl(long double x, int exponent) { return scalblnl(x, exponent); }
long double ldexpl(long double x, int exponent) { return scalblnl(x, exponent); }
double scalbn(double x, int exponent) { return scalbln(x, exponent); }
double ldexp(double x, int exponent) { return scalbln(x, exponent); }

int ilogbl(long double x)
{
    if (x == 0 || !isfinite(x)) {
        __domain_error();
        return isinf(x) ? INT_MAX : FP_ILOGB0;
    }
    int exponent;
    frexpl(x, &exponent);
    return exponent - 1;
}

long double logbl(long double x)
{
    return x == 0 ? __pole_error(true) : isfinite(x) ? ilogbl(x) : fabsl(x);
}

/* The neighbour of x among the numbers with this precision and least step. It may be out of range. */
static long double neighbour(long double x, long double toward, int precision, long double least, long double largest)
{
    if (!islessgreater(x, toward))
        return x == toward ? toward : x + toward;
    if (isinf(x))
        return copysignl(largest, x);
    int exponent;
    bool shrinks = (x > toward) == (x > 0), is_power_of_two = fabsl(frexpl(x, &exponent)) == 0.5;
    exponent -= precision + (shrinks && is_power_of_two);
    long double step = x == 0 ? least : fmaxl(least, __x87_scale(1, exponent));
    long double result = x > toward ? x - step : x + step;
    if (fabsl(result) > largest || fabsl(result) < __x87_scale(least, precision - 1))
        errno = ERANGE;
    return result == 0 ? copysignl(0, x) : result;
}

float nexttowardf(float x, long double y) { return neighbour(x, y, FLT_MANT_DIG, FLT_TRUE_MIN, FLT_MAX); }
double nexttoward(double x, long double y) { return neighbour(x, y, DBL_MANT_DIG, DBL_TRUE_MIN, DBL_MAX); }

long double nexttowardl(long double x, long double y)
{
    return neighbour(x, y, LDBL_MANT_DIG, LDBL_TRUE_MIN, LDBL_MAX);
}

float nextafterf(float x, float y) { return nexttowardf(x, y); }
double nextafter(double x, double y) { return nexttoward(x, y); }
long double nextafterl(long double x, long double y) { return nexttowardl(x, y); }
