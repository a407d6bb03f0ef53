/* The functions of `float`, which round those of `double`. */
#include "real.h"

INLINE float narrow(double result)
{
    float rounded = result;
    return isnormal(rounded) ? rounded : __narrow_to_float(result);
}

#define UNARY(name) float name##f(float x) { return narrow(name(x)); }
#define BINARY(name) float name##f(float x, float y) { return narrow(name(x, y)); }
#define EXACT(type, name) type name##f(float x) { return name(x); }
#define SCALING(name, type) float name##f(float x, type exponent) { return narrow(name(x, exponent)); }

UNARY(expm1) UNARY(log1p) UNARY(cbrt)
UNARY(sin) UNARY(cos) UNARY(tan) UNARY(atan)
UNARY(sinh) UNARY(cosh) UNARY(tanh) UNARY(asinh) UNARY(acosh) UNARY(atanh)
UNARY(erf) UNARY(erfc) UNARY(lgamma) UNARY(tgamma)
BINARY(atan2) BINARY(fmod) BINARY(remainder)
EXACT(float, trunc) EXACT(float, floor) EXACT(float, ceil) EXACT(float, round) EXACT(float, rint)
EXACT(float, roundeven) EXACT(float, nearbyint) EXACT(float, logb) EXACT(int, ilogb)
EXACT(long, lrint) EXACT(long, lround) EXACT(long long, llrint) EXACT(long long, llround)
SCALING(ldexp, int) SCALING(scalbn, int) SCALING(scalbln, long)

float sqrtf(float x) { return isless(x, 0) ? (float)__domain_error() : __builtin_sqrtf(x); }
float lgammaf_r(float x, int *sign) { return narrow(lgamma_r(x, sign)); }
float frexpf(float x, int *exponent) { return frexp(x, exponent); }
float remquof(float x, float y, int *quotient) { return remquo(x, y, quotient); }

float hypotf(float x, float y)
{
    float result = sqrt((double)x * x + (double)y * y);
    return isfinite(result) ? result : __narrow_to_float(hypot(x, y));
}

float modff(float x, float *whole)
{
    double wide_whole, fraction = modf(x, &wide_whole);
    *whole = wide_whole;
    return fraction;
}

void sincosf(float x, float *sine, float *cosine)
{
    double wide_sine, wide_cosine;
    sincos(x, &wide_sine, &wide_cosine);
    *sine = wide_sine;
    *cosine = wide_cosine;
}
