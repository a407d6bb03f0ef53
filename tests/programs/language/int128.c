// GNU C's 128-bit integers.
#include "support/check.h"

typedef unsigned __int128 u128;
#define WIDE(high, low) ((u128)(high) << 64 | (low))

static __int128 after_five(int a, int b, int c, int d, int e, __int128 wide, int f) { return wide + a + b + c + d + e + f; }

static int classify(u128 value) {
    switch (value) {
    case 1: return 1;
    case WIDE(1, 1): return 2;
    default: return 0;
    }
}

u128 constant = WIDE(3, 5) * 7;

int main(void) {
    u128 ones = OPAQUE(~0ul), product = ones * ones;
    CHECK(product == WIDE(~1ul, 1) && product / ones == ones && (product + 5) % ones == 5);
    CHECK(ones + 1 == WIDE(1, 0) && 0 - ones == WIDE(~0ul, 1) && constant == WIDE(21, 35));
    __int128 negative = OPAQUE(-5);
    CHECK(negative < 0 && negative / 2 == -2 && negative % 2 == -1 && negative >> 100 == -1 && (u128)negative > ones);
    for (int count = 0; count < 128; count++)
        CHECK(((u128)1 << count) >> count == 1 && (long)((u128)1 << count) == (count < 64 ? (long)(1ul << count) : 0));
    CHECK((double)(ones + 1) == 0x1p64 && (__int128)OPAQUE(-0x1p100) == -(__int128)WIDE(1ul << 36, 0));
    CHECK(after_five(1, 2, 3, 4, 5, WIDE(9, 0), 6) == WIDE(9, 21));
    CHECK(classify(1) == 1 && classify(ones + 2) == 2 && classify(ones + 1) == 0 && (ones + 1 ? 1 : 0));
}
