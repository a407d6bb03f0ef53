/* Rounding to integers, and remainders. */
#include <fenv.h>

#include "real.h"

/* The functions that are alike in both types. From `all_whole` up, the type has no fractions. */
#define DEFINE_ROUNDING(type, l, all_whole) \
    type trunc##l(type x) { return isless(fabs##l(x), all_whole) ? copysign##l((long)x, x) : x; } \
    type floor##l(type x) \
    { \
        return isless(fabs##l(x), all_whole) ? copysign##l((long)x - ((type)(long)x > x), x) : x; \
    } \
    type ceil##l(type x) { return -floor##l(-x); } \
    type round##l(type x) \
    { \
        type whole = trunc##l(x); \
        return whole == x ? x : copysign##l(fabs##l(whole) + isgreaterequal(fabs##l(x - whole), 0.5), x); \
    } \
    type roundeven##l(type x) \
    { \
        type away = round##l(x); \
        return isfinite(x) && fabs##l(away - x) == 0.5 ? 2 * round##l(x / 2) : away; \
    } \
    type modf##l(type x, type *whole) \
    { \
        *whole = trunc##l(x); \
        return copysign##l(isinf(x) ? 0 : x - *whole, x); \
    } \
    type nearbyint##l(type x) \
    { \
        bool was_inexact = fetestexcept(FE_INEXACT); \
        type result = rint##l(x); \
        if (!was_inexact && result != x) \
            feclearexcept(FE_INEXACT); \
        return result; \
    } \
    long lrint##l(type x) { return rint##l(x); } \
    long lround##l(type x) { return round##l(x); } \
    long long llrint##l(type x) { return rint##l(x); } \
    long long llround##l(type x) { return round##l(x); }

DEFINE_ROUNDING(double, , 0x1p52)
DEFINE_ROUNDING(long double, l, 0x1p63L)

double rint(double x)
{
    double shifter = copysign(0x1p52, x);
    return isless(fabs(x), 0x1p52) ? copysign(x + shifter - shifter, x) : x;
}

static bool has_no_remainder(long double x, long double y)
{
    return (isinf(x) || y == 0) && !isunordered(x, y);
}

long double fmodl(long double x, long double y)
{
    return has_no_remainder(x, y) ? __domain_error() : __x87_modulo(x, y);
}

/* Long division of the significands, eleven bits at a time. */
double fmod(double x, double y)
{
    uint64_t top = bits_of(fabs(x)), bottom = bits_of(fabs(y));
    if (top < bottom && bottom <= INFINITY_BITS)
        return x;
    int exponent = bottom >> 52, distance = (int)(top >> 52) - exponent;
    if (top >= INFINITY_BITS || bottom >= INFINITY_BITS || exponent <= 52)
        return fmodl(x, y);
    uint64_t left = (top & FRACTION_MASK) | 1UL << 52, divisor = (bottom & FRACTION_MASK) | 1UL << 52;
    for (; distance > 11; distance -= 11)
        left = (left << 11) % divisor;
    return copysign((long)((left << distance) % divisor) * from_bits((uint64_t)(exponent - 52) << 52), x);
}

long double remquol(long double x, long double y, int *quotient)
{
    unsigned status = 0;
    long double result = has_no_remainder(x, y) ? __domain_error() : __x87_remainder(x, y, &status);
    /* The condition bits C1, C3 and C0 hold the quotient's last three. */
    int bits = (status >> 9 & 1) | (status >> 13 & 2) | (status >> 6 & 4);
    *quotient = !signbit(x) == !signbit(y) ? bits : -bits;
    return result;
}

long double remainderl(long double x, long double y)
{
    return remquol(x, y, &(int){0});
}
