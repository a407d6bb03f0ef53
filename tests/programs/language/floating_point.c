// The three floating types: arithmetic, conversions and the special values of IEC 60559.
#include "support/check.h"
#include <float.h>
#include <limits.h>

#define EXERCISE(type, epsilon)                                                                      \
    do {                                                                                             \
        volatile type one = 1, zero = 0, three = 3;                                                  \
        type nan = zero / zero, infinity = one / zero, value = one;                                  \
        CHECK(one + epsilon > 1 && one + epsilon / 2 == 1 && one / three == (type)1 / 3);            \
        CHECK(nan != nan && !(nan < 1) && !(nan >= 1) && nan && !!nan && (_Bool)nan);                \
        CHECK(one / -zero == -infinity && !-zero && one / (zero - zero) == infinity);                \
        CHECK(value++ == 1 && (value -= three) == -1 && (value *= three) == -3 && --value == -4);    \
        CHECK((int)(-three / 2) == -1 && (unsigned char)(three * 80) == 240 && (_Bool)(one / 4));    \
        CHECK((unsigned)(three * 0x40000000) == 0xc0000000);                                         \
        CHECK((unsigned long)(three * 0x4000000000000000) == 0xc000000000000000);                    \
        CHECK((type)OPAQUE(0xc000000000000000) == 0x3p62 && (type)OPAQUE(0xc0000000) == 0x3p30);     \
        CHECK((type)OPAQUE((signed char)-3) == -3 && (type)OPAQUE((unsigned short)65535) == 65535);  \
    } while (0)

static long double sum(long double first, int second, long double third) { return first + second + third; }

double folded[] = {1.0 / 3, 1e308 * 10, -0.0, (float)0.1, 1 > 0.5, ULONG_MAX};

int main(void) {
    EXERCISE(float, FLT_EPSILON);
    EXERCISE(double, DBL_EPSILON);
    EXERCISE(long double, LDBL_EPSILON);
    CHECK((long double)OPAQUE(ULONG_MAX) == 18446744073709551615.0L);
    CHECK((double)OPAQUE(0x8000000000000401) == 0x1.0000000000001p63);
    CHECK((float)OPAQUE(0.1L) == 0.1f && (double)OPAQUE(0.1L) == 0.1);
    CHECK(sum(0x1p63L, 1, sum(1, 2, 3)) == 0x1p63L + 7);
    CHECK(folded[0] == OPAQUE(1.0) / 3 && folded[1] > DBL_MAX && 1 / folded[2] < 0);
    CHECK(folded[3] == 0.1f && folded[4] == 1 && folded[5] == 0x1p64);
}
