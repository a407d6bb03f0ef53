// Checked arithmetic on 128-bit operands, at the edges of each type.
#include "support/check.h"

typedef __int128 s;
typedef unsigned __int128 u;
#define U_MAX (~(u)0)
#define S_MAX ((s)(U_MAX >> 1))
#define S_MIN (-S_MAX - 1)
#define BIT(n) ((u)1 << (n))

#define GIVES(op, a, b, type, overflows, wrapped) { \
    type result; \
    CHECK(__builtin_##op##_overflow(OPAQUE(a), OPAQUE(b), &result) == overflows && result == (type)(wrapped)); \
    CHECK(__builtin_##op##_overflow(a, b, &result) == overflows && result == (type)(wrapped)); \
}

int main(void) {
    GIVES(add, S_MAX, 1, s, 1, S_MIN) GIVES(add, S_MAX, 1, u, 0, BIT(127)) GIVES(add, U_MAX, 1, u, 1, 0)
    GIVES(add, U_MAX, S_MIN, s, 0, S_MAX) GIVES(add, S_MIN, S_MIN, s, 1, 0) GIVES(add, (s)-5, 2, char, 0, -3)
    GIVES(sub, (u)1, 2, u, 1, U_MAX) GIVES(sub, (u)1, 2, int, 0, -1) GIVES(sub, 0, S_MIN, s, 1, S_MIN)
    GIVES(sub, 0, S_MIN, u, 0, BIT(127)) GIVES(sub, S_MIN, U_MAX, s, 1, S_MIN + 1) GIVES(sub, (s)-1, -1, u, 0, 0)
    GIVES(mul, BIT(64), BIT(64), u, 1, 0) GIVES(mul, BIT(64), BIT(63), u, 0, BIT(127)) GIVES(mul, 0, U_MAX, int, 0, 0)
    GIVES(mul, BIT(127), -1, s, 0, S_MIN) GIVES(mul, S_MIN, -1, s, 1, S_MIN) GIVES(mul, U_MAX, -1, s, 1, 1)
    GIVES(mul, (s)-3, 0, u, 0, 0) GIVES(mul, (s)-3, -4, char, 0, 12) GIVES(mul, U_MAX / 3, 3, u, 0, U_MAX)
}
