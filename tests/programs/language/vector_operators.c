// Every operator on vectors of every lane type and of several sizes gives what it gives on each lane.
// interpreter: no, it shifts negative numbers left, as only GNU C allows
#include "support/check.h"

static unsigned long long state = 1;
static long long next(void) { return state = state * 6364136223846793005ULL + 1442695040888963407ULL, state ^ state >> 29; }
static void same(int holds, const char *function, const char *what) {
    if (!holds) printf("%s: %s\n", function, what), exit(1);
}

#define LANES for (int i = 0; i < (int)(sizeof a / sizeof a[0]); i++)
#define GIVES(vector, lane) { __auto_type r = (vector); LANES same(r[i] == (__typeof__(r[0]))(lane), __func__, #vector); }
#define ARITHMETIC(op) GIVES(a op b, a[i] op b[i])
#define ORDER(op) GIVES(a op b, -(a[i] op b[i]))
#define COMMON \
    ARITHMETIC(+) ARITHMETIC(-) ARITHMETIC(*) ARITHMETIC(/) GIVES(-a, -a[i]) GIVES(a + s, a[i] + s) \
    GIVES(3 - a, 3 - a[i]) ORDER(==) ORDER(!=) ORDER(<) ORDER(<=) ORDER(>) ORDER(>=) \
    c = a; GIVES(c++, a[i]) GIVES(c *= b, (lane)(a[i] + 1) * b[i]) GIVES(s ? a : b, s ? a[i] : b[i]) \
    same(a[1 % (sizeof a / sizeof s)] == a[OPAQUE(1) % (sizeof a / sizeof s)], __func__, "lane"); \
    same(a[sizeof a / sizeof s - 1] == a[OPAQUE(sizeof a / sizeof s - 1)], __func__, "last lane");
#define INTEGER COMMON ARITHMETIC(%) ARITHMETIC(&) ARITHMETIC(|) ARITHMETIC(^) GIVES(~a, ~a[i]) \
    GIVES(a << 3, a[i] << 3) GIVES(a >> (s & 7), a[i] >> (s & 7)) GIVES(a >> (b & 7), a[i] >> (b[i] & 7))

// Small signed lanes never overflow; the others use all their bits.
#define TEST(type, size, operators) { \
    typedef type lane; \
    typedef lane vector __attribute__((vector_size(size))); \
    for (int round = 0; round < 20; round++) { \
        vector a, b, c; \
        int is_small = sizeof(lane) > 2 && (lane)-1 < 0; \
        lane s = next() % 100; \
        LANES a[i] = (is_small ? next() % 999 : next()) | 1, b[i] = next() & 3 ? (is_small ? next() % 999 : next()) | 1 : a[i]; \
        operators \
    } \
}

static void signed_bytes(void) { TEST(signed char, 16, INTEGER) TEST(signed char, 2, INTEGER) }
static void bytes(void) { TEST(unsigned char, 16, INTEGER) TEST(unsigned char, 64, INTEGER) }
static void shorts(void) { TEST(short, 16, INTEGER) TEST(short, 8, INTEGER) }
static void ints(void) { TEST(int, 16, INTEGER) TEST(unsigned, 16, INTEGER) TEST(unsigned, 512, INTEGER) }
static void longs(void) { TEST(long, 16, INTEGER) TEST(unsigned long, 32, INTEGER) TEST(__int128, 16, INTEGER) }
static void floats(void) { TEST(float, 16, COMMON) TEST(float, 8, COMMON) }
static void doubles(void) { TEST(double, 16, COMMON) TEST(double, 32, COMMON) TEST(long double, 32, COMMON) }

int main(void) {
    signed_bytes(), bytes(), shorts(), ints(), longs(), floats(), doubles();
}
