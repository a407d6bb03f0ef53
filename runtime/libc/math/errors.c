/* Reporting domain, pole and range errors. */
#include "real.h"

static const volatile double zero = 0;

long double __domain_error(void)
{
    errno = EDOM;
    return zero / zero;
}

long double __pole_error(bool is_negative)
{
    errno = ERANGE;
    return (is_negative ? -1 : 1) / zero;
}

long double __check_range(long double result)
{
    if (result == 0 || isinf(result))
        errno = ERANGE;
    return result;
}

double __narrow_to_double(long double result)
{
    double narrow = result;
    if ((narrow == 0 || isinf(narrow)) && narrow != result)
        errno = ERANGE;
    return narrow;
}

float __narrow_to_float(long double result)
{
    float narrow = result;
    if ((narrow == 0 || isinf(narrow)) && narrow != result)
        errno = ERANGE;
    return narrow;
}
