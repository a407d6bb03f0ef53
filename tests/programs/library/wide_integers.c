// Division and conversion of 128-bit integers agree with libgcc.
// interpreter: slow
#include "support/check.h"

#define HALVES(value) (uint64_t)((value) >> 64), (uint64_t)(value)

static unsigned __int128 random_wide(void)
{
    unsigned __int128 value = random_bits();
    value = value << 64 | (random_below(4) ? random_bits() : random_below(2));
    value &= random_below(4) ? -1 : ~((unsigned __int128)UINT64_MAX << 10);
    return value >> (random_below(3) ? random_below(128) : 0);
}

int main(void)
{
    for (int round = 0; round < 10000; round++) {
        unsigned __int128 a = random_wide(), b = random_wide() | 1;
        __int128 c = round % 2 ? a : -a, d = round % 4 < 2 ? b : -b;
        CHECK(a / b * b + a % b == a && a % b < b);
        RECORD("%lx %lx %lx %lx", HALVES(c / d), HALVES(c % d));
        RECORD("%a %a %La %a %a %La", (float)a, (double)a, (long double)a, (float)c, (double)c, (long double)c);
        RECORD("%lx %lx %lx %lx", HALVES((__int128)((double)c / 3)), HALVES((unsigned __int128)((long double)a / 3)));
    }
    report("results");
}
