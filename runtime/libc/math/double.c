/* The functions of `double` that round those of `long double`. */
#include "real.h"

#define UNARY(name) double name(double x) { return __narrow_to_double(name##l(x)); }

UNARY(exp10) UNARY(logb) UNARY(asinh) UNARY(acosh) UNARY(atanh)
UNARY(erf) UNARY(erfc) UNARY(lgamma) UNARY(tgamma)

double sqrt(double x) { return isless(x, 0) ? (double)__domain_error() : __builtin_sqrt(x); }
double lgamma_r(double x, int *sign) { return __narrow_to_double(lgammal_r(x, sign)); }
double remainder(double x, double y) { return remainderl(x, y); }
double remquo(double x, double y, int *quotient) { return remquol(x, y, quotient); }
int ilogb(double x) { return ilogbl(x); }
