/* Trigonometric functions of `long double`, and the exact reduction of angles. */
#include "real.h"

/* Multiplies by 1 / (2 pi), using only the 256 bits of it that reach the fraction of a turn. */
unsigned __reduce_angle(long double x, int bits, long double *remainder)
{
    struct binary parts = decompose(x);
    int position = parts.exponent + 128, shift = position % 64;
    const uint64_t *window = &__turns_per_radian[position / 64];
    uint64_t turns[4], carry = 0;
    for (int index = 4; index--;) {
        uint64_t word = window[index] << shift | window[index + 1] >> 1 >> (63 - shift);
        uint128_t product = (uint128_t)word * parts.significand + carry;
        turns[index] = product;
        carry = product >> 64;
    }
    uint64_t steps = (turns[0] + (SIGN_BIT >> bits)) >> (64 - bits);
    int64_t left = turns[0] - (steps << (64 - bits));
    *remainder = (left + turns[1] * 0x1p-64L + turns[2] * 0x1p-128L) * (PI_L * 0x1p-63L);
    return steps;
}

/* Gives the number of quarter turns, and leaves the rest in `*x`. */
static unsigned reduce(long double *x)
{
    bool is_negative = signbit(*x);
    if (isinf(*x))
        *x = __domain_error();
    if (!isgreater(fabsl(*x), M_PI_4))
        return 0;
    unsigned quarters = __reduce_angle(fabsl(*x), 2, x);
    *x = is_negative ? -*x : *x;
    return is_negative ? -quarters : quarters;
}

static long double sine(long double x, unsigned quarters)
{
    quarters += reduce(&x);
    long double result = quarters & 1 ? __x87_cos(x) : __x87_sin(x);
    return quarters & 2 ? -result : result;
}

long double sinl(long double x) { return sine(x, 0); }
long double cosl(long double x) { return sine(x, 1); }

long double tanl(long double x)
{
    unsigned quarters = reduce(&x);
    return isnan(x) ? x : quarters & 1 ? -1 / __x87_tan(x) : __x87_tan(x);
}

/* sqrt(1 - x^2). The absolute value undoes the -0 that rounding downwards gives. */
static long double other_side(long double x)
{
    return fabsl(__builtin_sqrtl((1 - x) * (1 + x)));
}

long double atanl(long double x) { return atan2l(x, 1); }
long double asinl(long double x) { return isgreater(fabsl(x), 1) ? __domain_error() : atan2l(x, other_side(x)); }
long double acosl(long double x) { return isgreater(fabsl(x), 1) ? __domain_error() : atan2l(other_side(x), x); }

void sincosl(long double x, long double *its_sine, long double *its_cosine)
{
    *its_sine = sine(x, 0);
    *its_cosine = sine(x, 1);
}
