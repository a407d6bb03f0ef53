/* Vectors of 32 bytes and the instructions of x86-64-v3. -DCALLEES and -DCALLERS each give a half of the program. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define VECTOR(lane, name) typedef lane name __attribute__((vector_size(32)));
VECTOR(signed char, i8) VECTOR(unsigned char, u8) VECTOR(short, i16) VECTOR(unsigned short, u16) VECTOR(int, i32)
VECTOR(unsigned, u32) VECTOR(long, i64) VECTOR(unsigned long, u64) VECTOR(float, f32) VECTOR(double, f64)
typedef unsigned half __attribute__((vector_size(16)));
struct wrapped { struct { u32 only[1]; } inner; };
union with_real { u32 vector; double real; };
union with_lanes { u32 vector; unsigned lanes[8]; };

void show(const char *name, const void *bytes, int size);
u32 many(u32 a, u32 b, double x, u32 c, u32 d, u32 e, half h, u32 f, u32 g, int n, u32 i);
struct wrapped wrap(union with_real a, union with_lanes b, struct wrapped c);
u32 listed(u32 first, int count, ...);
unsigned opaque(unsigned x);

#ifndef CALLERS
void show(const char *name, const void *bytes, int size)
{
    printf("%s ", name);
    for (int i = 0; i < size; i++)
        printf("%02x", ((const unsigned char *)bytes)[i]);
    puts("");
}

u32 many(u32 a, u32 b, double x, u32 c, u32 d, u32 e, half h, u32 f, u32 g, int n, u32 i)
{
    return a + 2 * b + 3 * c + 5 * d + 7 * e + 11 * f + 13 * g + 17 * i + (unsigned)x + h[3] + n;
}

struct wrapped wrap(union with_real a, union with_lanes b, struct wrapped c)
{
    c.inner.only[0] += a.vector * b.lanes[6];
    return c;
}

u32 listed(u32 first, int count, ...)
{
    va_list list;
    va_start(list, count);
    while (count--) {
        first = first * 3 + va_arg(list, u32);
        first += (unsigned)va_arg(list, double);
    }
    va_end(list);
    return first;
}

__attribute__((noinline)) unsigned opaque(unsigned x)
{
    __asm__ volatile("vzeroall" ::: "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9",
                     "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");
    return x * 2654435761u + 1;
}
#endif

#ifndef CALLEES
#define SHOW(value) do { __typeof__(value) it = (value); show(#value, &it, sizeof it); } while (0)
static volatile u32 one = {1, -2, 0x80000000, 77, 0x7fffffff, 123456789, 0, 9}, two = {5, -2, 3, 0xff00ff00, -1, 42, 8, 1};
static volatile int three = 3;

#define ANY(type, a, b) \
    SHOW(a + b); SHOW(a - b); SHOW(a * b); SHOW(-a); SHOW(a == b); SHOW(a != b); SHOW(a < b); SHOW(a <= b); \
    SHOW(a > b); SHOW(a >= b); SHOW(a + 3); SHOW(a * b[1]); SHOW(a[three]); SHOW(b[sizeof b / sizeof b[0] - 1]); \
    SHOW(three ? a : b); SHOW(((type){a[2], 1, b[3]})); SHOW(((type){1, 2, 3, 4}));
#define INTEGER(type) { \
    type a = (type)one, b = (type)two; \
    ANY(type, a, b) SHOW(a & b); SHOW(a | b); SHOW(a ^ b); SHOW(~a); SHOW(a << three); SHOW(a >> 5); \
    SHOW(a << (b & 7)); SHOW(a >> (b & 7)); SHOW(a / ((b & 7) + 1)); SHOW(__builtin_shuffle(a, b, a)); }

/* More values than registers go round in a cycle, across calls. */
#define EACH(do) do(0, 1) do(1, 2) do(2, 3) do(3, 4) do(4, 5) do(5, 6) do(6, 7) do(7, 8) do(8, 9) do(9, 10) do(10, 11)
#define START(n, next) u32 w##next = one * next; half h##next = {next, two[n % 8]}; double d##next = next;
#define PASS(n, next) w##n = w##next, h##n = h##next, d##n = d##next;
#define END(n, next) SHOW(w##next); SHOW(h##next); SHOW(d##next);
static void cycle(int rounds, int calls)
{
    u32 w0 = two;
    half h0 = {4, 3, 2, 1};
    double d0 = 0.5;
    EACH(START)
    for (int i = 0; i < rounds; i++) {
        u32 w = w0;
        half h = h0;
        double d = d0;
        EACH(PASS)
        w11 = w, h11 = h, d11 = d;
        if (i % 3 == 0)
            w4 += w9 * h2[1], h5 ^= w7[5], d3 += w1[7];
        if (calls && i % 4 == 1)
            w2 += opaque(i);
    }
    EACH(END)
}

#define BITS(type, width, ll) for (int n = 0; n < width; n += three * 3) { \
    type x = ((u64)one)[n % 3] << n / 2 | 1u << 30, y = ((u64)two)[n % 4]; \
    SHOW(x & ~y); SHOW(x & (x - 1)); SHOW(x & -x); SHOW(x & (((type)1 << n) - 1)); SHOW(y & ~((type)-1 << n)); \
    SHOW(x << n); SHOW(y >> n); SHOW((long)y >> n); SHOW((int)y >> n % 32); SHOW(x << 7 | x >> (width - 7)); \
    SHOW(__builtin_popcount##ll(y)); SHOW(__builtin_clz##ll(x)); SHOW(__builtin_ctz##ll(x)); \
    SHOW((unsigned char)((unsigned char)x & ~(unsigned char)y)); SHOW((short)((short)y >> n % 16)); }

int main(void)
{
    INTEGER(i8) INTEGER(u8) INTEGER(i16) INTEGER(u16) INTEGER(i32) INTEGER(u32) INTEGER(i64) INTEGER(u64)
    f32 p = __builtin_convertvector((i32)one, f32), q = __builtin_convertvector((i32)two, f32) / 8;
    f64 r = {p[0], p[1], p[2], q[5]}, s = {q[0], -2, q[2], q[4]};
    ANY(f32, p, q) ANY(f64, r, s) SHOW(p / q); SHOW(r / s); SHOW(__builtin_convertvector(q, i32));

    u32 a = one, b = two;
    SHOW(many(a, b, 2.5, a + 1, b + 1, a + 2, (half){1, 2, 3, 4}, b + 2, a + 3, 6, b + 3));
    SHOW(wrap((union with_real){a}, (union with_lanes){b}, (struct wrapped){{{a ^ b}}}));
    SHOW(listed(a, 2, b, 7.0, a - b, 9.0));
    cycle(three * 9, 0);
    cycle(three * 9, 1);

    BITS(unsigned, 32, ) BITS(unsigned long, 64, ll)
    SHOW(__builtin_popcountll((unsigned __int128)three << 70 >> 64));
    for (double x = -three; x < three; x += 0.75) {
        float y = x + 0.25;
        SHOW(floor(x)); SHOW(ceil(x)); SHOW(trunc(x)); SHOW(rint(x)); SHOW(nearbyint(x)); SHOW(fma(x, 0.1, -x / 10));
        SHOW(floorf(y)); SHOW(ceilf(y)); SHOW(truncf(y)); SHOW(rintf(y)); SHOW(fmaf(y, 0.1f, -y / 10));
        SHOW(x * 0.1 - x / 10); SHOW(-y); SHOW(fabs(x)); SHOW(sqrt(x + 4)); SHOW((long)(x * 9)); SHOW(x < y ? x : y);
    }
}
#endif
