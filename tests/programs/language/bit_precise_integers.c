// flags: -std=c23
// _BitInt: layout, constants, conversions, wrapping, bit-fields and calls. The values agree with clang's.
#include "support/check.h"
#include <stdarg.h>

#define U(width) unsigned _BitInt(width)
#define S(width) _BitInt(width)
#define BOTH(type, value, rest) CHECK((type)(value) rest && OPAQUE((type)(value)) rest)

static_assert(sizeof(U(1)) == 1 && sizeof(S(9)) == 2 && sizeof(S(33)) == 8 && sizeof(S(65)) == 16);
static_assert(alignof(S(17)) == 4 && alignof(S(128)) == 8);
CHECK_TYPE(0wb, S(2));
CHECK_TYPE(3wb, S(3));
CHECK_TYPE(255uwb, U(8));
CHECK_TYPE(0xffffffffffffffffffffUWB, U(80));
CHECK_TYPE(-(U(4))1, U(4));
CHECK_TYPE((S(7))1 + (U(7))1, U(7));
CHECK_TYPE((S(8))1 + (U(7))1, S(8));
CHECK_TYPE((S(7))1 + (char)1, int);
CHECK_TYPE((U(32))1 + 1, unsigned);
CHECK_TYPE((S(33))1 + 1u, S(33));
CHECK_TYPE((S(64))1 + 1L, long);

struct fields { S(7) small : 3; U(100) wide : 70; };
static struct fields fields = {-2, 0x3fffffffffffffffffuwb};
static_assert(sizeof fields == 16);

[[gnu::noinline]] static S(100) late(int a, int b, int c, int d, int e, S(100) f, long g, S(5) h, ...) {
    va_list list;
    va_start(list);
    S(100) result = a + b + c + d + e + f + g + h + va_arg(list, S(100));
    result += va_arg(list, U(3));
    va_end(list);
    return result;
}

int main(void) {
    BOTH(U(4), 15, + 1uwb == 0);
    BOTH(U(4), 15, + 1 == 16);
    BOTH(U(4), 3, - (U(4))4 == 15);
    BOTH(U(12), 0xfff, << 4 == 0xff0);
    BOTH(S(12), -100, / (S(12))7 == -14);
    BOTH(S(12), -100, >> 2 == -25);
    BOTH(U(40), 1L << 39, * 2 == 0);
    BOTH(U(100), -1, >> 98 == 3);
    BOTH(S(100), -1, < 0);
    CHECK((S(5))OPAQUE(17) == -15 && (U(5))OPAQUE(-1) == 31 && ~OPAQUE((U(5))1) == 30 && -OPAQUE((U(70))1) >> 69 == 1);
    CHECK((S(20))OPAQUE(-3.9) == -3 && (double)OPAQUE((U(70))1 << 69) == 0x1p69);
    if ((U(3))OPAQUE((unsigned char)8)) return 1;

    U(3) counter = 7;
    CHECK(counter++ == 7 && counter == 0 && --counter == 7 && (counter += 3) == 2);
    switch (OPAQUE((S(8))-3)) { case -3: break; default: return 1; }
    switch (OPAQUE((U(8))200)) { case 200: break; default: return 1; }
    switch (counter) { case 10: break; default: return 1; }

    CHECK_TYPE(+fields.small, S(7));
    CHECK(fields.small == -2 && fields.wide + 1 == (U(100))1 << 70 && ++fields.wide == 0);
    CHECK(late(1, 2, 3, 4, 5, (S(100))1 << 90, 6, -7, -((S(100))1 << 90), 5uwb) == 19);

    S(9) result;
    CHECK(__builtin_add_overflow(OPAQUE(200), 56, &result) && result == -256);
    CHECK(__builtin_clzg(OPAQUE((U(70))2)) == 68 && __builtin_clzg(OPAQUE((unsigned char)1)) == 7);
    CHECK(__builtin_ctzg(OPAQUE((U(100))1 << 80)) == 80 && __builtin_ctzg(OPAQUE(0u), -1) == -1);
    CHECK(__builtin_popcountg(OPAQUE((U(100))-1)) == 100);
}
