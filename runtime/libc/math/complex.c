/* The functions of complex numbers, worked in `long double`.
 *
 * The inverse functions follow Kahan's identities on square roots, which put the branch cuts and the
 * signs of zero where C17 annex G wants them. */
#include <complex.h>

#include "real.h"

typedef long double complex number;

#define RE(z) (__real__(z))
#define IM(z) (__imag__(z))

static bool is_infinite(number z) { return isinf(RE(z)) || isinf(IM(z)); }
static number times_i(number z) { return CMPLXL(-IM(z), RE(z)); }
static number over_i(number z) { return CMPLXL(IM(z), -RE(z)); }

/* A product in which an exact zero wins over an infinity or a NaN. */
static long double times(long double a, long double b)
{
    return a == 0 || b == 0 ? (!signbit(a) == !signbit(b) ? 0.0 : -0.0) : a * b;
}

long double creall(number z) { return RE(z); }
long double cimagl(number z) { return IM(z); }
long double cabsl(number z) { return hypotl(RE(z), IM(z)); }
long double cargl(number z) { return atan2l(IM(z), RE(z)); }
number conjl(number z) { return CMPLXL(RE(z), -IM(z)); }
number cprojl(number z) { return is_infinite(z) ? CMPLXL(INFINITY, copysignl(0, IM(z))) : z; }

/* (along * cos y, across * sin y). With no direction, an infinite size stays in the real part. */
static number turn(long double along, long double across, number z)
{
    long double y = IM(z);
    if (!isfinite(y) && RE(z) != 0)
        return CMPLXL(isinf(RE(z)) ? along : NAN, isinf(RE(z)) && across == 0 ? 0 : y - y);
    return CMPLXL(times(along, cosl(y)), times(across, sinl(y)));
}

number cexpl(number z)
{
    long double size = expl(RE(z));
    return turn(size, size, z);
}

number clogl(number z)
{
    long double large = fmaxl(fabsl(RE(z)), fabsl(IM(z))), small = fminl(fabsl(RE(z)), fabsl(IM(z))), size = cabsl(z);
    if (!isless(fabsl(size - 1), 0.25))
        return CMPLXL(logl(size), cargl(z));
    /* The squares cancel with 1, so what their rounding loses is added back. */
    long double a = large * large, b = small * small;
    long double excess = (a - 1 + b) + (fmal(large, large, -a) + fmal(small, small, -b));
    return CMPLXL(0.5 * log1pl(excess), cargl(z));
}

number csqrtl(number z)
{
    long double x = RE(z), y = IM(z);
    if (isinf(y) || (x == 0 && y == 0))
        return CMPLXL(fabsl(y), y);
    long double large = sqrtl(fabsl(x) / 2 + hypotl(x / 2, y / 2)), small = fabsl(y) / (2 * large);
    return signbit(x) ? CMPLXL(small, copysignl(large, y)) : CMPLXL(large, copysignl(small, y));
}

number cpowl(number z, number w)
{
    if (w == 0)
        return 1;
    return z == 0 && RE(w) > 0 ? 0 : cexpl(w * clogl(z));
}

number csinhl(number z) { return turn(sinhl(RE(z)), coshl(RE(z)), z); }
number ccoshl(number z) { return turn(coshl(RE(z)), sinhl(RE(z)), z); }

number ctanhl(number z)
{
    long double x = RE(z), y = IM(z), sine = sinl(y), cosine = cosl(y);
    if (isinf(x) && !isfinite(y))
        return CMPLXL(copysignl(1, x), copysignl(0, y));
    if (isgreater(fabsl(x), 30) && isfinite(y))
        return CMPLXL(copysignl(1, x), 4 * sine * cosine * expl(-2 * fabsl(x)));
    long double s = sinhl(x), inverse = 1 / (s * s + cosine * cosine);
    return CMPLXL(times(s * coshl(x), inverse), times(sine * cosine, inverse));
}

/* Here z + sqrt(z^2 - 1) is 2z, and the imaginary part of an inverse sine or cosine is log |2z|. */
static bool is_far(number z)
{
    return isgreater(cabsl(z), 0x1p34);
}

static long double far_logarithm(number z)
{
    return logl(hypotl(RE(z) / 2, IM(z) / 2)) + 2 * LN2_L;
}

/* Gives asin z, and the real part of acos z in `angle`. */
static number inverse_sine(number z, long double *angle)
{
    long double x = RE(z), y = IM(z);
    if (is_far(z)) {
        *angle = atan2l(fabsl(y), x);
        return CMPLXL(atan2l(x, fabsl(y)), copysignl(far_logarithm(z), y));
    }
    number a = csqrtl(CMPLXL(1 - x, -y)), b = csqrtl(CMPLXL(1 + x, y));
    *angle = x == 0 ? PI_L / 2 : 2 * atan2l(RE(a), RE(b));
    long double real = x == 0 ? x : atan2l(x, fabsl(RE(a) * RE(b) - IM(a) * IM(b)));
    return CMPLXL(real, asinhl(RE(a) * IM(b) - IM(a) * RE(b)));
}

number casinl(number z)
{
    return inverse_sine(z, &(long double){0});
}

number cacosl(number z)
{
    long double angle, imaginary = IM(inverse_sine(z, &angle));
    return CMPLXL(angle, -imaginary);
}

number cacoshl(number z)
{
    number w = cacosl(z);
    return CMPLXL(fabsl(IM(w)), copysignl(RE(w), IM(z)));
}

number catanhl(number z)
{
    long double x = fabsl(RE(z)), y = IM(z);
    if (is_far(z)) {
        long double size = cabsl(z);
        return CMPLXL(copysignl(isinf(size) ? 0 : x / size / size, RE(z)), isnan(y) ? y : copysignl(PI_L / 2, y));
    }
    long double real = x == 0 ? 0 : 0.25 * log1pl(4 * x / ((1 - x) * (1 - x) + y * y));
    return CMPLXL(copysignl(real, RE(z)), 0.5 * atan2l(2 * y, (1 - x) * (1 + x) - y * y));
}

number csinl(number z) { return over_i(csinhl(times_i(z))); }
number ccosl(number z) { return ccoshl(times_i(z)); }
number ctanl(number z) { return over_i(ctanhl(times_i(z))); }
number catanl(number z) { return over_i(catanhl(times_i(z))); }
number casinhl(number z) { return over_i(casinl(times_i(z))); }

#define TO_REAL(name) \
    double name(double complex z) { return name##l(z); } \
    float name##f(float complex z) { return name##l(z); }
#define TO_COMPLEX(name) \
    double complex name(double complex z) { return name##l(z); } \
    float complex name##f(float complex z) { return name##l(z); }

TO_REAL(creal) TO_REAL(cimag) TO_REAL(cabs) TO_REAL(carg)
TO_COMPLEX(conj) TO_COMPLEX(cproj) TO_COMPLEX(cexp) TO_COMPLEX(clog) TO_COMPLEX(csqrt)
TO_COMPLEX(csin) TO_COMPLEX(ccos) TO_COMPLEX(ctan) TO_COMPLEX(casin) TO_COMPLEX(cacos) TO_COMPLEX(catan)
TO_COMPLEX(csinh) TO_COMPLEX(ccosh) TO_COMPLEX(ctanh) TO_COMPLEX(casinh) TO_COMPLEX(cacosh) TO_COMPLEX(catanh)

double complex cpow(double complex z, double complex w) { return cpowl(z, w); }
float complex cpowf(float complex z, float complex w) { return cpowl(z, w); }
