// flags: -lm
// The functions whose results the standard fixes to the bit agree with glibc, in every rounding mode.
// interpreter: slow
#include "support/check.h"

#include <fenv.h>
#include <float.h>
#include <math.h>

static double random_value(void)
{
    static const double edges[] = {0, 0.5, 0.49999999999999994, 1, 2.5, 0x1p52 - 0.5,
                                   0x1p53, DBL_MIN, DBL_TRUE_MIN, DBL_MAX};
    int kind = random_below(4);
    double size = kind == 0 ? edges[random_below(COUNT(edges))] : kind == 1 ? random_double() : random_bits() >> 11;
    if (kind > 1)
        size = ldexp(size, -random_below(56));
    return random_below(2) ? size : -size;
}

#define RECORD_ALL(type, l) do { \
    type a = x, b = y, whole, fraction = modf##l(a, &whole); \
    int exponent, quotient = 0; \
    type significand = frexp##l(a, &exponent), rest = b != 0 && isfinite(a) ? remquo##l(a, b, &quotient) : 0; \
    long double results[] = {floor##l(a), ceil##l(a), trunc##l(a), round##l(a), rint##l(a), nearbyint##l(a), whole, \
                             fabs##l(fraction), significand, exponent, fabs##l(rest), quotient % 8, logb##l(a), \
                             fmod##l(a, b), ldexp##l(a, shift), nextafter##l(a, b), fdim##l(a, b), sqrt##l(a)}; \
    for (int index = 0; index < COUNT(results); index++) \
        RECORD("%d %La", index, isnan(results[index]) ? NAN : results[index]); \
} while (0)

int main(void)
{
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (int mode = 0; mode < COUNT(modes); mode++) {
        CHECK(fesetround(modes[mode]) == 0 && fegetround() == modes[mode]);
        for (int turn = 0; turn < 1000; turn++) {
            double x = random_value(), y = random_value(), z = turn % 2 ? random_value() : -x * y;
            int shift = random_below(4400) - 2200;
            RECORD_ALL(float, f);
            RECORD_ALL(double, );
            RECORD_ALL(long double, l);
            float narrow = fmaf(x, y, z);
            RECORD("fma %a %a", fma(x, y, z), isnan(narrow) ? NAN : narrow);
        }
        report("results");
    }

    fenv_t saved;
    volatile double zero = 0, result;
    CHECK(fesetenv(FE_DFL_ENV) == 0 && fegetround() == FE_TONEAREST && !fetestexcept(FE_ALL_EXCEPT));
    result = log(zero);
    CHECK(fetestexcept(FE_ALL_EXCEPT) == FE_DIVBYZERO && feholdexcept(&saved) == 0 && !fetestexcept(FE_ALL_EXCEPT));
    CHECK(feraiseexcept(FE_INVALID) == 0 && feupdateenv(&saved) == 0);
    CHECK(fetestexcept(FE_ALL_EXCEPT) == (FE_DIVBYZERO | FE_INVALID));
}
