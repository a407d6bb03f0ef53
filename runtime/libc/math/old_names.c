/* The names that BSD and System V had before C99. */
#include "real.h"

#define DEFINE_FOR(type, l) \
    int finite##l(type x) { return isfinite(x); } \
    int (isinf##l)(type x) { return isinf(x); } \
    int (isnan##l)(type x) { return isnan(x); } \
    type drem##l(type x, type y) { return remainder##l(x, y); } \
    type gamma##l(type x) { return lgamma##l(x); } \
    type significand##l(type x) { return 2 * frexp##l(x, &(int){0}); } \
    type scalb##l(type x, type exponent) \
    { \
        if (isunordered(x, exponent)) \
            return x + exponent; \
        if (rint##l(exponent) != exponent || (isinf(exponent) && (exponent > 0 ? x == 0 : isinf(x)))) \
            return __domain_error(); \
        if (isinf(exponent)) \
            return exponent > 0 ? x * exponent : x * 0; \
        return scalbln##l(x, fmax##l(-99999, fmin##l(exponent, 99999))); \
    }

DEFINE_FOR(float, f)
DEFINE_FOR(double, )
DEFINE_FOR(long double, l)
