// Vectors as objects: layout, initialisers, lanes, casts, shuffles and calls.
#include "support/check.h"
#include <stdarg.h>

#define VECTOR(type, count) type __attribute__((vector_size(count * sizeof(type))))
#define IS(vector, ...) { \
    __auto_type found = (vector); \
    __typeof__(found[0]) wanted[sizeof found / sizeof found[0]] = {__VA_ARGS__}; \
    CHECK(memcmp(&found, wanted, sizeof found) == 0); \
}

typedef VECTOR(int, 4) int4;
typedef VECTOR(int, 2) int2;
typedef VECTOR(int, 8) int8;
typedef VECTOR(short, 8) short8;
typedef VECTOR(char, 4) char4;
typedef VECTOR(float, 4) float4;
typedef VECTOR(double, 1) double1;
typedef VECTOR(double, 2) double2;
typedef VECTOR(long, 2) long2;
typedef int loose __attribute__((vector_size(16), aligned(1), may_alias));

struct mixed { char tag; int4 wide; int2 narrow; };
struct pair { int2 vector; long number; };
_Static_assert(sizeof(struct mixed) == 48 && __alignof__(int8) == 32 && __alignof__(loose) == 1, "");

static int4 table[] = {{1, 2}, 3, 4, 5, 6, (int4){7, 8, 9, 10}};
static struct mixed mixed = {1, {2, 3, 4, 5}, 6, 7};

__attribute__((noinline)) static int8 gather(char4 a, int2 b, int4 c, int8 d, double1 e, struct pair f) {
    return d + (int8){a[3], b[1], c[2], e[0], f.vector[1], f.number};
}

__attribute__((noinline)) static int2 sum(int count, ...) {
    va_list list;
    va_start(list, count);
    int2 total = {};
    while (count--) {
        total += va_arg(list, int2);
        total[0] += va_arg(list, int4)[3];
        total[1] += va_arg(list, int8)[7];
    }
    va_end(list);
    return total;
}

int main(void) {
    IS(table[0], 1, 2) IS(table[1], 3, 4, 5, 6) IS(table[2], 7, 8, 9, 10) IS(mixed.narrow, 6, 7)

    int n = OPAQUE(5);
    int4 a = {n, n + 1, n + 2, n + 3}, b = {10, 20, 30, 40};
    short8 s = {n, -n, 3, 4, 5, 6, 7, n * n};
    IS(a, 5, 6, 7, 8) IS(s, 5, -5, 3, 4, 5, 6, 7, 25) IS((int4){n}, 5) IS((float4){n}, 5) IS(((double2){1.5, n}), 1.5, 5)
    CHECK(s[1] == -5 && s[7] == 25 && (a + b)[3] == 48 && ((long2)b)[1] == (40L << 32 | 30));
    b[2] = n, b[n - 4]++;
    IS(b, 10, 21, 5, 40)

    CHECK((long)(int2){1, n} == (5L << 32 | 1) && ((char4)(n << 8))[1] == 5);
    IS((int4)(float4){1}, 0x3f800000)
    IS(__builtin_convertvector(a, float4), 5, 6, 7, 8)
    IS(__builtin_convertvector(((float4){1.9, -2.9, n}), int4), 1, -2, 5)
    IS(__builtin_convertvector(s, int8), 5, -5, 3, 4, 5, 6, 7, 25)

    IS(__builtin_shuffle(a, (int4){3, 2, 5, 0}), 8, 7, 6, 5)
    IS(__builtin_shuffle(a, b, (int4){0, 4, 5, 1}), 5, 10, 21, 6)
    IS(__builtin_shuffle(a, b, a - 3), 7, 8, 10, 21)
    IS(__builtin_shufflevector(a, b, 7, 6, 1, 0), 40, 5, 6, 5)
    IS(__builtin_shufflevector(a, b, 7, 0), 40, 5)
    IS(__builtin_shufflevector((double2){1, n}, (double2){3, 4}, 3, 1), 4, 5)

    char bytes[17] = {0};
    *(loose *)(bytes + 1) = a;
    CHECK(bytes[5] == 6 && (*(loose *)(bytes + 1))[3] == 8);

    int8 big = {1, 1, 1, 1, 1, 1, 1, n};
    IS(gather((char4){0, 0, 0, 9}, (int2){0, 8}, a, big, (double1){6}, (struct pair){{0, 5}, 4}), 10, 9, 8, 7, 6, 5, 1, 5)
#define THREE (int2){1, 2}, a, big
    IS(sum(5, THREE, THREE, THREE, THREE, THREE), 45, 35)
}
