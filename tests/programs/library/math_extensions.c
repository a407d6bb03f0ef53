// flags: -lm
// fmal, the Bessel functions, NaN payloads, the old names and the additions of C23 that glibc has agree with it.
// interpreter: slow
#include "support/check.h"

#include <fenv.h>
#include <math.h>

static const double values[] = {0, -0.0, 0.5, -0.5, 1, -1, 1.5, 2.5, -2.5, 3, -20.25, 1e-30, 30, 20000,
                                INFINITY, -INFINITY, NAN};

static void record_result(const char *call, double x, double y, long double result)
{
    RECORD("%s at %g, %g = %.4Lg", call, x, y, isnan(result) ? NAN : result);
}

#define REAL(name, ...) do { \
    record_result(#name "f", x, y, name##f(__VA_ARGS__)); \
    record_result(#name, x, y, name(__VA_ARGS__)); \
    record_result(#name "l", x, y, name##l(__VA_ARGS__)); \
} while (0)

#define RECORD_BITS(type, value) do { \
    uint64_t bits = 0; \
    memcpy(&bits, &(type){value}, sizeof(type) < 8 ? 4 : 8); \
    RECORD("%s: %lx %d", #value, bits, !!issignaling(value)); \
} while (0)

#define PAYLOADS(type, l) do { \
    type quiet, loud; \
    RECORD("%d %d", setpayload##l(&quiet, x) != 0, setpayloadsig##l(&loud, x) != 0); \
    RECORD_BITS(type, quiet); \
    RECORD_BITS(type, loud); \
    RECORD_BITS(type, nan##l(texts[index % COUNT(texts)])); \
    RECORD("%Lg %d", (long double)getpayload##l(&quiet), totalorder##l(&loud, &quiet)); \
} while (0)

// Few set bits make ties and cancellation likely.
static long double random_extended(int exponent)
{
    uint64_t bits = random_below(2) ? random_bits() : 1UL << 63 | 1UL << random_below(64);
    return ldexpl(random_below(2) ? -(long double)bits : bits, exponent - 64);
}

static void check_fmal(void)
{
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}, sizes[] = {0, 0, -16400, 16380};
    for (int turn = 0; turn < 20000; turn++) {
        int size = sizes[turn / 4 % 4] + random_below(8);
        volatile long double x = random_extended(size / 2), y = random_extended(size / 2);
        volatile long double z = turn % 5 ? random_extended(size + random_below(300) - 200) : -(x * y);
        fesetround(modes[turn % 4]);
        volatile long double result = fmal(x, y, z);
        fesetround(FE_TONEAREST);
        RECORD("fmal(%La, %La, %La) = %La", x, y, z, result);
    }
    report("fmal");
}

int main(void)
{
    static const char *const texts[] = {"", "1", "0x2a", "017", "12z", "0xfffffffffffffff", "-1"};
    for (int index = 0; index < COUNT(values); index++) {
        double x = values[index], y = 0;
        REAL(j0, x); REAL(j1, x); REAL(jn, 2, x); REAL(jn, -3, x); REAL(jn, 40, x);
        REAL(y0, x); REAL(y1, x); REAL(yn, 2, x); REAL(yn, -3, x);
        REAL(roundeven, x); REAL(llogb, x); REAL(finite, x); REAL(significand, x); REAL(gamma, x);
        int sign = 0;
        record_result("lgamma_r", x, 0, lgamma_r(x, &sign));
        RECORD("%d %a %a %La", sign, nextup(x), nextdownf(x), nextupl(x));
        RECORD("%d %d", iszero(x), issubnormal(nextup(x)));
        PAYLOADS(float, f); PAYLOADS(double, ); PAYLOADS(long double, l);
    }
    report("one argument");
    for (int index = 0; index < COUNT(values) * COUNT(values); index++) {
        double x = values[index / COUNT(values)], y = values[index % COUNT(values)];
        REAL(fmaximum, x, y); REAL(fmaximum_num, x, y); REAL(fmaximum_mag, x, y); REAL(fmaximum_mag_num, x, y);
        REAL(fminimum, x, y); REAL(fminimum_num, x, y); REAL(fminimum_mag, x, y); REAL(fminimum_mag_num, x, y);
        REAL(drem, x, y); REAL(scalb, x, y); REAL(fma, x, y, -y);
        RECORD("%g %g: %d %d", x, y, totalorder(&x, &y), totalordermag(&x, &y));
    }
    report("two arguments");
    check_fmal();
    CHECK_ERROR(isnan(y0(values[5])), EDOM);
    CHECK_ERROR(y1(values[0]) == -HUGE_VAL, ERANGE);
}
