// GNU built-in functions, on constants and at run time.
#include "support/check.h"
#include <limits.h>

#define GIVES(function, argument, expected) \
    CHECK(__builtin_##function(argument) == (expected) && __builtin_##function(OPAQUE(argument)) == (expected))

_Static_assert(__builtin_types_compatible_p(const int, int) && !__builtin_types_compatible_p(long, long long), "");
_Static_assert(__builtin_constant_p(1 + 2) && sizeof __builtin_choose_expr(0, 1, 1.0) == 8, "");

int main(void) {
    GIVES(clz, 1, 31);
    GIVES(clzll, 1L << 40, 23);
    GIVES(ctzl, 1L << 40, 40);
    GIVES(popcountll, -1L, 64);
    GIVES(parity, 7, 1);
    GIVES(ffs, 0, 0);
    GIVES(ffsll, 1L << 35, 36);
    GIVES(clrsb, -2, 30);
    GIVES(bswap16, 0x1234, 0x3412);
    GIVES(bswap64, 0x0102030405060708, 0x0807060504030201);
    GIVES(abs, -3, 3);
    GIVES(fabsl, -2.5L, 2.5);
    GIVES(sqrt, 6.25, 2.5);
    GIVES(isinf_sign, -__builtin_inf(), -1);
    CHECK(__builtin_isinf(OPAQUE(-__builtin_inf())) == 1);
    GIVES(isnan, __builtin_nanf(""), 1);
    GIVES(isnormal, 0x1p-1030, 0);
    CHECK(__builtin_signbit(OPAQUE(-0.0L)) && __builtin_copysign(2, OPAQUE(-0.0)) == -2);
    double with_payload = __builtin_nan("0X12");
    CHECK(!memcmp(&with_payload, &(long){0x7ff8000000000012}, 8));
    CHECK(__builtin_expect(OPAQUE(5), 0) == 5 && !__builtin_constant_p(OPAQUE(1)));

    int whole;
    unsigned long size;
    unsigned char byte;
    CHECK(__builtin_add_overflow(OPAQUE(INT_MAX), 1, &whole) && whole == INT_MIN);
    CHECK(!__builtin_sub_overflow(OPAQUE(1u), 2u, &whole) && whole == -1);
    CHECK(__builtin_sub_overflow(OPAQUE(0), 1, &size) && size == ULONG_MAX);
    CHECK(__builtin_mul_overflow(OPAQUE(ULONG_MAX), ULONG_MAX, &size) && size == 1);
    CHECK(!__builtin_mul_overflow(OPAQUE(-15), -17L, &byte) && byte == 255);
}
