/* C23's ways to choose the larger or smaller of two numbers. They differ on NaNs and on the signs of zeros. */
#include "real.h"

/* `is_beyond` is isgreater or isless, and `is_negative` tells which of two zeros wins. */
#define CHOICES(type, l, imum, old, is_beyond, is_negative) \
    type imum##l(type x, type y) \
    { \
        return isunordered(x, y) ? x + y : is_beyond(x, y) || (x == y && !!signbit(x) == is_negative) ? x : y; \
    } \
    type imum##_mag##l(type x, type y) \
    { \
        return is_beyond(fabs##l(x), fabs##l(y)) ? x : is_beyond(fabs##l(y), fabs##l(x)) ? y : imum##l(x, y); \
    } \
    type imum##_num##l(type x, type y) { return imum##l(isnan(x) ? y : x, isnan(y) ? x : y); } \
    type imum##_mag_num##l(type x, type y) { return imum##_mag##l(isnan(x) ? y : x, isnan(y) ? x : y); } \
    type old##l(type x, type y) { return imum##_mag_num##l(x, y); }

#define DEFINE_FOR(type, l) \
    CHOICES(type, l, fmaximum, fmaxmag, isgreater, false) CHOICES(type, l, fminimum, fminmag, isless, true)

DEFINE_FOR(float, f)
DEFINE_FOR(double, )
DEFINE_FOR(long double, l)
