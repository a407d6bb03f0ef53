// ABI 3.2.3: aggregates of each class, as arguments and results, with registers to spare and without.
#include "support/check.h"

#define ROUND_TRIP(name, first, last, ...)                                                                    \
    typedef __VA_ARGS__ name;                                                                                 \
    static __attribute__((noinline)) name name##_roomy(name value) { value.last++; return value; }            \
    static __attribute__((noinline)) name name##_crowded(long a, long b, long c, long d, long e, double f,    \
            double g, double h, double i, double j, double k, double l, name value, long m, double n) {       \
        value.last += a + b + c + d + e + f + g + h + i + j + k + l + m - n;                                  \
        return value;                                                                                         \
    }                                                                                                         \
    __attribute__((constructor)) static void name##_check(void) {                                             \
        name value = {.first = 3, .last = 4};                                                                 \
        name result = name##_crowded(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, name##_roomy(value), 5, 2);          \
        CHECK(value.last == 4 && result.first == 3 && result.last == 20);                                     \
        checked++;                                                                                            \
    }

static int checked;

ROUND_TRIP(three_bytes, a[0], a[2], struct { char a[3]; })
ROUND_TRIP(eleven_bytes, a[0], a[10], struct { char a[11]; })
ROUND_TRIP(two_words, a, b, struct { long a, b; })
ROUND_TRIP(three_floats, a, c, struct { float a, b, c; })
ROUND_TRIP(shared_word, a, b, struct { float a; int b; })
ROUND_TRIP(real_first, a, b, struct { double a; char b; })
ROUND_TRIP(real_last, a, b, struct { short a; double b; })
ROUND_TRIP(extended, a, b, struct { char a; long double b; })
ROUND_TRIP(bits, a, b, struct { int a : 5; long b : 60; })
ROUND_TRIP(unaligned, a, b, struct __attribute__((packed)) { char a; long b; })
ROUND_TRIP(overaligned, a, b, struct { _Alignas(32) int a; int b; })
ROUND_TRIP(large, a[0], a[99], struct { int a[100]; })

// gcc passes this union in an integer register.
union zero_width { int : 0; double real; };
long bits_of(long bits) { return bits; }

int main(void) {
    CHECK(checked == 12);
    long (*volatile as_union)(union zero_width) = (void *)bits_of;
    CHECK(as_union((union zero_width){2.0}) == 0x4000000000000000);
}
