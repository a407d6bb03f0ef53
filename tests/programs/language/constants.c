// C17 6.4.4: the types and values of constants.
#include "support/check.h"
#include <float.h>

CHECK_TYPE(2147483647, int);
CHECK_TYPE(2147483648, long);
CHECK_TYPE(0x80000000, unsigned);
CHECK_TYPE(020000000000, unsigned);
CHECK_TYPE(0x100000000, long);
CHECK_TYPE(0x8000000000000000, unsigned long);
CHECK_TYPE(1lu, unsigned long);
CHECK_TYPE(1uLL, unsigned long long);
CHECK_TYPE(1.f, float);
CHECK_TYPE(1e1L, long double);
CHECK_TYPE('a', int);
CHECK_TYPE(u'a', unsigned short);
CHECK_TYPE(U'a', unsigned);

int main(void) {
    CHECK(0777 == 511 && 0XfF == 255 && 0b101 == 5);
    CHECK(0x1.8p1 == 3 && 0x.1p4f == 1 && 0x1p-1074 == DBL_TRUE_MIN && 09.5 == 9.5 && .5e+1 == 5);
    CHECK(0.1f != 0.1 && 0.1 != 0.1L && 0.1L == 0xc.ccccccccccccccdp-7L);
    CHECK(16777217.0f == 16777216 && 16777217.0000000001f == 16777218);
    CHECK('\377' == -1 && '\x41' == 'A' && '\0' == 0 && '\'' == 39 && '"' == 34 && '\e' == 27);
    CHECK(L'\xffff' == 65535 && L'é' == 0xe9 && U'\U0001f600' == 0x1f600 && u'\u20ac' == 0x20ac);
}
