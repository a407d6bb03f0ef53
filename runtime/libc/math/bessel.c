/* Bessel functions, worked in `long double`.
 *
 * Orders 0 and 1 come from Miller's backward recurrence, or, far out, from Hankel's series. Higher orders
 * follow by the recurrence in whichever direction is stable. */
#include <float.h>

#include "real.h"

/* From here on, the terms of Hankel's series fall below 2^-64 before they grow again. */
#define FAR 25

enum kind { FIRST, SECOND };

/* A function's values at orders 0 and 1. */
struct orders {
    long double zero, one;
};

static long double hankel(enum kind kind, int order, long double x)
{
    long double sums[2] = {1, 0}, term = 1;
    for (int k = 1; k < 2 * FAR && fabsl(term) > 0x1p-68; k++) {
        term *= (4 * order * order - (2 * k - 1) * (2 * k - 1)) / (8 * k * x);
        sums[k % 2] += k & 2 ? -term : term;
    }
    /* These are sqrt(2) times the cosine and sine of the phase. Each order, and the second kind, lag a quarter turn. */
    long double s = sinl(x), c = cosl(x), cosine = c + s, sine = s - c;
    for (int quarters = order + kind; quarters--;) {
        long double before = cosine;
        cosine = sine, sine = -before;
    }
    return (sums[0] * cosine - sums[1] * sine) / (sqrtl(PI_L) * sqrtl(x));
}

/* The recurrence gives every order times one unknown factor, which J0 + 2 J2 + 2 J4 + ... = 1 reveals.
 * Neumann's series in the same values give the second kind. */
static struct orders miller(enum kind kind, long double x)
{
    long double even = 1, odd = x / 2, total = 0, for_zero = 0, for_one = 0;
    if (x > 0x1p-40) {
        odd = 0;
        for (int k = 0.75 * (double)x + 18; k > 0; k--) {
            long double lower_odd = 4 * k / x * even - odd, weight = (k % 2 ? -1.0L : 1.0L) / k;
            total += 2 * even;
            for_zero += weight * even;
            for_one += weight * (lower_odd - odd);
            odd = lower_odd;
            even = (4 * k - 2) / x * odd - even;
        }
    }
    total += even;
    if (kind == FIRST)
        return (struct orders){even / total, odd / total};
    long double logarithm = logl(x) + EULER_LESS_LN2_L, scale = 2 / (PI_L * total);
    return (struct orders){scale * (logarithm * even - 2 * for_zero), scale * (logarithm * odd - even / x + for_one)};
}

static long double upwards(enum kind kind, unsigned order, long double x)
{
    if (x >= FAR && order < 2)
        return hankel(kind, order, x);
    struct orders at = x < FAR ? miller(kind, x) : (struct orders){hankel(kind, 0, x), hankel(kind, 1, x)};
    for (unsigned k = 1; k < order && isfinite(at.one); k++)
        at = (struct orders){at.one, 2.0L * k / x * at.one - at.zero};
    return order ? at.one : at.zero;
}

/* Past order x, the first kind falls fast. The ratios between its orders are a continued fraction. */
static long double first_kind(unsigned order, long double x)
{
    if (order < 2 || order <= x)
        return upwards(FIRST, order, x);
    if (order * log2l(x * (M_E / 2) / order) < LDBL_MIN_EXP - LDBL_MANT_DIG)
        return __check_range(0);
    unsigned known = x;
    long double ratio = 0, product = 1;
    for (unsigned k = order + 30 + 12 * cbrt(order); k > known; k--) {
        ratio = x / (2.0L * k - x * ratio);
        if (k <= order)
            product *= ratio;
    }
    return __check_range(product * upwards(FIRST, known, x));
}

static unsigned size_of(int order)
{
    return order < 0 ? -(unsigned)order : order;
}

long double jnl(int order, long double x)
{
    if (isnan(x))
        return x;
    long double result = isinf(x) ? 0 : x == 0 ? order == 0 : first_kind(size_of(order), fabsl(x));
    return order % 2 && (order < 0) != !!signbit(x) ? -result : result;
}

long double ynl(int order, long double x)
{
    bool is_negated = order < 0 && order % 2;
    if (!isgreater(x, 0))
        return x == 0 ? __pole_error(!is_negated) : isnan(x) ? x : __domain_error();
    if (isinf(x))
        return 0;
    long double result = upwards(SECOND, size_of(order), x);
    if (isinf(result))
        errno = ERANGE;
    return is_negated ? -result : result;
}

#define NARROWED(name, type, suffix) \
    type name##n##suffix(int order, type x) { return __narrow_to_##type(name##nl(order, x)); }

#define LOW_ORDERS(name, type, suffix) \
    type name##0##suffix(type x) { return name##n##suffix(0, x); } \
    type name##1##suffix(type x) { return name##n##suffix(1, x); }

NARROWED(j, float, f) NARROWED(j, double, ) NARROWED(y, float, f) NARROWED(y, double, )
LOW_ORDERS(j, float, f) LOW_ORDERS(j, double, ) LOW_ORDERS(j, long double, l)
LOW_ORDERS(y, float, f) LOW_ORDERS(y, double, ) LOW_ORDERS(y, long double, l)
