// C17 6.3.1: promotions, the usual arithmetic conversions, and conversions between integer types.
#include "support/check.h"
#include <limits.h>

CHECK_TYPE((char)1 + (char)1, int);
CHECK_TYPE(+(unsigned short)1, int);
CHECK_TYPE(1u + 1, unsigned);
CHECK_TYPE(1u + 1L, long);
CHECK_TYPE(1ul + 1LL, unsigned long long);
CHECK_TYPE(1 << 1L, int);
CHECK_TYPE(1L < 2, int);
CHECK_TYPE(1 ? 1 : 1u, unsigned);
CHECK_TYPE(sizeof 1, unsigned long);
CHECK_TYPE((char *)0 - (char *)0, long);

// Once on a constant and once at run time.
#define BOTH(value, operation, expected) (CHECK((operation(value)) == (expected)), CHECK((operation(OPAQUE(value))) == (expected)))

int main(void) {
    BOTH(0x1ff, (signed char), -1);
    BOTH(-1, (unsigned char), 255);
    BOTH(0x18000, (short), -32768);
    BOTH(-1, (long)(unsigned), 4294967295);
    BOTH(-1, (unsigned long), ULONG_MAX);
    BOTH(0x100000000, (_Bool), 1);
    BOTH(0x100000000, (int), 0);
    BOTH((unsigned char)200, -, -200);
    BOTH((unsigned short)1, ~, -2);
    BOTH(1u, -, UINT_MAX);
    BOTH(1u, -1 <, 0);
    BOTH(1u, -1L <, 1);
    BOTH(2, -7 /, -3);
    BOTH(2, -7 %, -1);
    BOTH(2u, -7 /, 2147483644);
    BOTH(1, -8 >>, -4);
    BOTH(28, 0xf0000000 >>, 15);
    BOTH((char)40, 1L <<, 1099511627776);

    unsigned char byte = 255;
    CHECK(byte++ == 255 && byte == 0 && --byte == 255);
    CHECK((byte /= -1) == 1);
    signed char small = -128;
    CHECK((small >>= 1) == -64 && (small *= 3) == 64);
    int number = 7;
    CHECK((number *= 0.5) == 3 && (number -= 4u) == -1);
    _Bool flag = 0;
    CHECK(--flag == 1 && ++flag == 1 && flag-- == 1 && flag == 0 && (flag += 256) == 1);
}
