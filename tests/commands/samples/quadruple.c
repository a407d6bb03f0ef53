/* Prints the bits and the exceptions of operations on _Float128, near every edge and in each rounding mode. */
#include <fenv.h>
#include <stdio.h>
#include <string.h>

static unsigned long next(void)
{
    static unsigned long state = 1;
    state ^= state << 13, state ^= state >> 7;
    return state ^= state << 17;
}

static _Float128 pick(void)
{
    static const int edges[] = {0, 0, 60, 8190, 15330, 15360, 16250, 16383, 16383, 16390, 16510, 17406, 24574, 32766};
    unsigned long words[2] = {next(), next() >> 16}, exponent = edges[next() % 14];
    if (next() % 3 == 0)
        words[0] = next() % 2 ? 0 : -1UL << next() % 64, words[1] = next() % 2 ? 0 : -1UL >> 16;
    exponent = (exponent + next() % 2 * (next() % 2 ? 1 : next() % 120)) & 0x7fff;
    words[1] |= exponent << 48 | next() << 63;
    _Float128 value;
    memcpy(&value, words, 16);
    return value;
}

#define SHOW(type, size, expression) \
    do { \
        feclearexcept(FE_ALL_EXCEPT); \
        volatile type result = expression; \
        int raised = fetestexcept(FE_INEXACT | FE_OVERFLOW | FE_INVALID | FE_DIVBYZERO); \
        unsigned long words[2] = {0}; \
        if (result == result) \
            memcpy(words, (void *)&result, size); \
        printf(#type " " #expression " %x %lx %lx %d\n", raised, words[1], words[0], result != result); \
    } while (0)

int main(void)
{
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (int round = 0; round < 6000; round++) {
        fesetround(modes[round % 4]);
        volatile _Float128 a = pick(), b = round % 17 ? pick() : a;
        volatile float narrow = a;
        volatile long double extended = a;
        volatile __int128 wide = (__int128)(long)next() * (long)next();
        SHOW(_Float128, 16, a + b);
        SHOW(_Float128, 16, a - b);
        SHOW(_Float128, 16, -a * b);
        SHOW(_Float128, 16, a / b);
        SHOW(float, 4, a);
        SHOW(double, 8, a);
        SHOW(long double, 10, a);
        SHOW(_Float128, 16, narrow);
        SHOW(_Float128, 16, extended);
        SHOW(_Float128, 16, wide);
        SHOW(_Float128, 16, (unsigned long)wide);
        printf("%d%d%d%d%d%d%d\n", a < b, a <= b, a == b, a != b, a > b, a >= b, !a);
        if (a > -9e18 && a < 9e18)
            printf("%ld\n", (long)a);
    }
}
