// C17 6.7.2.1: bit-fields hold their own bits only, and leave their neighbours alone.
#include "support/check.h"

struct fields { int small : 3; unsigned flag : 1; _Bool truth : 1; char after; long wide : 40; unsigned full : 32; };
struct __attribute__((packed)) straddling { unsigned low : 3; unsigned long across : 64; signed high : 5; };

struct fields constant = {-2, 1, 7, 'x', -3, 9};

int main(void) {
    struct fields f = constant;
    CHECK(f.small == -2 && f.flag == 1 && f.truth == 1 && f.after == 'x' && f.wide == -3 && f.full == 9);
    CHECK((f.small = OPAQUE(5)) == -3 && f.small-- == -3 && --f.small == 3);
    CHECK(f.flag++ == 1 && f.flag == 0 && f.flag - 1 < 0 && f.full - 10 > 0);
    CHECK((f.truth = OPAQUE(2)) == 1 && (f.wide = OPAQUE(1L << 39)) == -(1L << 39));
    CHECK(f.small == 3 && f.after == 'x' && f.full == 9);

    struct straddling s = {5, OPAQUE(0xfedcba9876543210), -1};
    s.across += 1;
    CHECK(sizeof s == 9 && s.low == 5 && s.across == 0xfedcba9876543211 && s.high == -1);
    union { struct { unsigned a : 4, b : 8; }; unsigned short bits; } order = {{1, 0x23}};
    CHECK((order.bits & 0xfff) == 0x231);
}
