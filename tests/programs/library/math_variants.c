// flags: -std=c23 -lm
// The special values that C23's annex F gives its new functions.
#include "support/check.h"

#include <math.h>

static int is_same(long double a, long double b)
{
    return isnan(b) ? isnan(a) : a == b && !signbit(a) == !signbit(b);
}

#define GIVES(result, name, ...) CHECK(is_same(name##f(__VA_ARGS__), result) && is_same(name(__VA_ARGS__), result) \
                                       && is_same(name##l(__VA_ARGS__), result))

int main(void)
{
    GIVES(-0.0, sinpi, -0.0); GIVES(0, sinpi, 3); GIVES(-0.0, sinpi, -1); GIVES(-1, sinpi, 1.5);
    GIVES(1, cospi, -0.0); GIVES(0, cospi, 0.5); GIVES(0, cospi, -1.5); GIVES(-1, cospi, 7);
    GIVES(0, sinpi, 0x1p90); GIVES(NAN, cospi, INFINITY);
    GIVES(0, tanpi, 2); GIVES(-0.0, tanpi, 1); GIVES(0, tanpi, -1); GIVES(-0.0, tanpi, -2); GIVES(NAN, sinpi, NAN);
    GIVES(INFINITY, tanpi, 0.5); GIVES(-INFINITY, tanpi, 1.5); GIVES(1, tanpi, 0.25);
    GIVES(-0.0, asinpi, -0.0); GIVES(0.5, asinpi, 1); GIVES(NAN, asinpi, 2); GIVES(0, acospi, 1); GIVES(1, acospi, -1);
    GIVES(-0.5, atanpi, -INFINITY); GIVES(-1, atan2pi, -0.0, -0.0); GIVES(0.75, atan2pi, INFINITY, -INFINITY);
    GIVES(-0.0, exp2m1, -0.0); GIVES(-1, exp2m1, -INFINITY); GIVES(7, exp2m1, 3); GIVES(INFINITY, exp2m1, INFINITY);
    GIVES(-0.0, exp10m1, -0.0); GIVES(-1, exp10m1, -INFINITY); GIVES(99, exp10m1, 2);
    GIVES(-0.0, log2p1, -0.0); GIVES(-INFINITY, log2p1, -1); GIVES(3, log2p1, 7); GIVES(NAN, log2p1, -2);
    GIVES(-0.0, log10p1, -0.0); GIVES(INFINITY, log10p1, INFINITY); GIVES(-INFINITY, logp1, -1);
    GIVES(-INFINITY, rsqrt, -0.0); GIVES(0, rsqrt, INFINITY); GIVES(NAN, rsqrt, -1); GIVES(0.5, rsqrt, 4);
    GIVES(1, pown, NAN, 0); GIVES(-INFINITY, pown, -0.0, -3); GIVES(-1, pown, -1, 0x7fffffffffffffff);
    GIVES(NAN, powr, 0, 0); GIVES(NAN, powr, 1, INFINITY); GIVES(NAN, powr, -1, 2); GIVES(NAN, powr, 1, NAN);
    GIVES(INFINITY, powr, -0.0, -3); GIVES(8, powr, 4, 1.5);
    CHECK_ERROR(isnan(sinpi(INFINITY)), EDOM);
    CHECK_ERROR(isinf(tanpi(0.5)), ERANGE);
}
