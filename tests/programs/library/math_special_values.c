// flags: -lm
// Zeros, infinities, NaNs and errors are those of C17 annexes F and G, and other values are glibc's to five digits.
#include "support/check.h"

#include <complex.h>
#include <math.h>

static const double values[] = {0, -0.0, 0.5, -0.5, 1, -1, 2, -2, 3, -3, 2.5, -20.25, 1e-30, 30, 20000, -20000.5,
                                INFINITY, -INFINITY, NAN};

static void record_result(const char *name, double x, double y, long double result)
{
    int error = errno;
    RECORD("%s(%g, %g) = %.5Lg, error %d", name, x, y, isnan(result) ? NAN : result, result == 0 ? 0 : error);
}

#define REAL(name, ...) do { \
    record_result(#name "f", x, y, (errno = 0, name##f(__VA_ARGS__))); \
    record_result(#name, x, y, (errno = 0, name(__VA_ARGS__))); \
    record_result(#name "l", x, y, (errno = 0, name##l(__VA_ARGS__))); \
} while (0)

// Where one part is a NaN, or a direction is unknown, the standard leaves some signs open.
static void record_complex(const char *name, double x, double y, double complex result)
{
    double real = creal(result), imaginary = cimag(result);
    if (isnan(x) || !isfinite(y) || isnan(real) || isnan(imaginary))
        real = fabs(real), imaginary = fabs(imaginary);
    RECORD("%s(%g, %g) = %.5g %.5g", name, x, y, real, imaginary);
}

#define COMPLEX(name) record_complex(#name, x, y, name(CMPLX(x, y)))

int main(void)
{
    for (int index = 0; index < COUNT(values); index++) {
        double x = values[index], y = 0;
        REAL(exp, x); REAL(exp2, x); REAL(exp10, x); REAL(expm1, x); REAL(cbrt, x);
        REAL(log, x); REAL(log2, x); REAL(log10, x); REAL(log1p, x);
        REAL(sin, x); REAL(cos, x); REAL(tan, x); REAL(asin, x); REAL(acos, x); REAL(atan, x);
        REAL(sinh, x); REAL(cosh, x); REAL(tanh, x); REAL(asinh, x); REAL(acosh, x); REAL(atanh, x);
        REAL(erf, x); REAL(erfc, x); REAL(tgamma, x); REAL(lgamma, x);
        RECORD("sign of gamma(%g) = %d", x, signgam);
    }
    report("one argument");
    for (int index = 0; index < COUNT(values) * COUNT(values); index++) {
        double x = values[index / COUNT(values)], y = values[index % COUNT(values)];
        REAL(pow, x, y); REAL(atan2, x, y); REAL(hypot, x, y); REAL(fmod, x, y); REAL(remainder, x, y);
    }
    report("two arguments");
    for (int index = 0; index < COUNT(values) * COUNT(values); index++) {
        double x = values[index / COUNT(values)], y = values[index % COUNT(values)];
        COMPLEX(cexp); COMPLEX(clog); COMPLEX(csqrt); COMPLEX(cproj);
        COMPLEX(csinh); COMPLEX(ccosh); COMPLEX(ctanh);
        COMPLEX(casinh); COMPLEX(cacosh); COMPLEX(catanh); COMPLEX(cacos);
        record_complex("product", x, y, CMPLX(x, y) * CMPLX(y, 2));
        record_complex("quotient", x, y, CMPLX(0.0, 0.0) + CMPLX(values[4], 2) / CMPLX(x, y));
    }
    report("complex");

    volatile double ten = 10, two = 2;
    double power = 1;
    for (int exponent = 0; exponent <= 22; exponent++, power *= ten)
        CHECK(pow(ten, exponent) == power && powl(ten, exponent) == power && log10(power) == exponent);
    for (int exponent = -1074; exponent < 1024; exponent++)
        CHECK(pow(two, exponent) == ldexp(1, exponent) && log2(exp2(exponent)) == exponent);
    CHECK(cbrt(4 * two) == 2 && tgamma(ten + 11) == 2432902008176640000 && hypot(3 * ten, 40) == 50);
}
