// flags: -lm
// Results are within the manual's bounds of mpmath's. Those of the table-driven functions of double are also
// compared with the x87 unit's, on many more arguments.
#include "support/check.h"

#include <math.h>

static void check_near(const char *call, long double result, long double exact, int precision, double bound)
{
    double error = ldexpl(fabsl(result - exact), exact ? precision - 1 - ilogbl(exact) : 0);
    if (!(error <= bound) && fabsl(exact) > 0x1p-126 && fabsl(exact) < 0x1p1000) {
        fprintf(stderr, "%s gives %La, not %La: %g units of the last place\n", call, result, exact, error);
        exit(1);
    }
}

#define REFERENCE(name, exact, ...) \
    check_near(#name "f", name##f(__VA_ARGS__), exact, 24, 0.51); \
    check_near(#name, name(__VA_ARGS__), exact, 53, 0.55); \
    check_near(#name "l", name##l(__VA_ARGS__), exact, 64, strcmp(#name, "tgamma") ? 6 : 30);

#define COMPARE(name, ...) check_near(#name, name(__VA_ARGS__), name##l(__VA_ARGS__), 53, 0.55)

#define COMPARE_FLOAT(name, ...) check_near(#name "f", name##f(__VA_ARGS__), name##l(__VA_ARGS__), 24, 0.51)

static void check_floats(float moderate, float positive, float side)
{
    COMPARE_FLOAT(exp, moderate / 8), COMPARE_FLOAT(exp2, moderate / 4.25f), COMPARE_FLOAT(exp10, moderate / 16);
    COMPARE_FLOAT(log, positive), COMPARE_FLOAT(log2, positive), COMPARE_FLOAT(log10, positive);
    COMPARE_FLOAT(asin, side), COMPARE_FLOAT(acos, side), COMPARE_FLOAT(hypot, moderate, side);
    float exponent = 120 * side / log2l(positive);
    if (isfinite(positive) && isfinite(exponent))
        COMPARE_FLOAT(pow, positive, exponent);
}

static double random_unit(void)
{
    return (int64_t)random_bits() * 0x1p-63;
}

int main(void)
{
#include "support/references.h"
    for (int turn = 0; turn < 50000; turn++) {
        double unit = random_unit(), small = ldexp(unit, -random_below(50)), any = random_double();
        double moderate = random_unit() * (1 << random_below(10)), angle = turn % 2 ? any : moderate * moderate * 50;
        double positive = turn % 3 ? fabs(turn % 2 ? any : moderate) : 1 + small;
        double side = turn % 2 ? unit : 1 - fabs(small);
        COMPARE(exp, moderate), COMPARE(exp2, moderate);
        COMPARE(pow, positive, moderate), COMPARE(pow, 1 + small, 99 / small);
        double either = turn % 2 ? moderate : small;
        COMPARE(expm1, either), COMPARE(sinh, either), COMPARE(cosh, either), COMPARE(tanh, either);
        COMPARE(log1p, small), COMPARE(log1p, positive), COMPARE(cbrt, angle);
        COMPARE(log, positive), COMPARE(log2, positive), COMPARE(log10, positive);
        COMPARE(sin, angle), COMPARE(cos, angle), COMPARE(tan, angle);
        COMPARE(sin, turn * M_PI), COMPARE(tan, turn * M_PI_2);
        COMPARE(asin, side), COMPARE(acos, side), COMPARE(acos, -side);
        COMPARE(atan, moderate), COMPARE(atan2, unit, moderate), COMPARE(hypot, unit, moderate);
        CHECK(fmod(angle, small) == fmodl(angle, small) && fmod(moderate, unit) == fmodl(moderate, unit));
        check_floats(moderate, positive, side);
    }
}
