/* Complex products and quotients, with the infinities of C17 G.5.1, under libgcc's names.
 * The range of long double lets the narrower types use the same code without overflow. */
#include <complex.h>
#include <math.h>
#include <stdbool.h>

static bool is_infinite(long double real, long double imaginary)
{
    return isinf(real) || isinf(imaginary);
}

/* For a part of an infinite number, 1 if it is the infinite one and otherwise 0. Elsewhere, a NaN is 0. */
static long double direction(long double part, bool of_infinity)
{
    return of_infinity || isnan(part) ? copysignl(isinf(part) ? 1 : 0, part) : part;
}

long double complex __mulxc3(long double a, long double b, long double c, long double d)
{
    long double real = a * c - b * d, imaginary = a * d + b * c;
    bool left = is_infinite(a, b), right = is_infinite(c, d);
    if (isnan(real) && isnan(imaginary) && (left || right || is_infinite(a * c, b * d) || is_infinite(a * d, b * c))) {
        a = direction(a, left), b = direction(b, left), c = direction(c, right), d = direction(d, right);
        return CMPLXL(INFINITY * (a * c - b * d), INFINITY * (a * d + b * c));
    }
    return CMPLXL(real, imaginary);
}

/* A power of two that brings the larger part to where its square is in range. */
static long double safe_scale(long double real, long double imaginary)
{
    long double size = fabsl(real) + fabsl(imaginary);
    return size > 0x1p8000L ? 0x1p-9000L : size < 0x1p-8000L ? 0x1p9000L : 1;
}

long double complex __divxc3(long double a, long double b, long double c, long double d)
{
    long double top = safe_scale(a, b), bottom = safe_scale(c, d);
    a *= top, b *= top, c *= bottom, d *= bottom;
    long double norm = c * c + d * d, real = (a * c + b * d) / norm, imaginary = (b * c - a * d) / norm;
    if (!isnan(real) || !isnan(imaginary))
        return top == bottom ? CMPLXL(real, imaginary) : CMPLXL(real * bottom / top, imaginary * bottom / top);
    if (norm == 0)
        return CMPLXL(copysignl(INFINITY, c) * a, copysignl(INFINITY, c) * b);
    bool left = is_infinite(a, b) && isfinite(c) && isfinite(d);
    bool right = is_infinite(c, d) && isfinite(a) && isfinite(b);
    if (!left && !right)
        return CMPLXL(real, imaginary);
    a = direction(a, left), b = direction(b, left), c = direction(c, right), d = direction(d, right);
    long double size = left ? INFINITY : 0;
    return CMPLXL(size * (a * c + b * d), size * (b * c - a * d));
}

double complex __muldc3(double a, double b, double c, double d)
{
    double real = a * c - b * d, imaginary = a * d + b * c;
    return isnan(real) && isnan(imaginary) ? (double complex)__mulxc3(a, b, c, d) : CMPLX(real, imaginary);
}

float complex __mulsc3(float a, float b, float c, float d)
{
    float real = a * c - b * d, imaginary = a * d + b * c;
    return isnan(real) && isnan(imaginary) ? (float complex)__mulxc3(a, b, c, d) : CMPLXF(real, imaginary);
}

double complex __divdc3(double a, double b, double c, double d) { return __divxc3(a, b, c, d); }
float complex __divsc3(float a, float b, float c, float d) { return __divxc3(a, b, c, d); }
