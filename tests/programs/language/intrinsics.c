// Each SSE and SSE2 intrinsic on awkward inputs. The expected output is gcc's, with its own headers.
#include <stdio.h>
#include <string.h>
#include <x86intrin.h>

static const __m128i integers[] = {
    {0x7fff80000001ff80, (long long)0x80000000fffe7f01}, {0x0123456789abcdef, 0x7f80ff0040001234}, {3, -1}};
static const __m128 singles[] = {{1.5f, -2.5f, 0, 3e9f}, {-0.75f, -2.5f, 16, -0.0f}, {2.5f, 7, __builtin_inff(), 0.5f}};
static const __m128d doubles[] = {{1.5, -2.5}, {-3e9, -2.5}, {2.5, __builtin_inf()}};

static unsigned long sum;
static _Alignas(16) char memory[48];

static void note(const void *object, size_t size)
{
    for (size_t i = 0; i < size; i++)
        sum = sum * 1000003 + ((const unsigned char *)object)[i];
}

#define EACH(inputs, name, statement) \
    sum = 0; \
    for (volatile int i = 0; i < 9; i++) { \
        __auto_type a = inputs[i / 3]; \
        __auto_type b = inputs[i % 3]; \
        memcpy(memory, inputs, sizeof memory); \
        statement; \
    } \
    printf("%s %lx\n", #name, sum);
#define VALUE(inputs, name, ...) EACH(inputs, name, __auto_type r = _mm_##name(__VA_ARGS__); note(&r, sizeof r))
#define STORE(inputs, name, at, value) EACH(inputs, name, _mm_##name((void *)(memory + at), value); note(memory, 48))
#define I(name) VALUE(integers, name, a, b)
#define I1(name) VALUE(integers, name, a)
#define AT(offset) (const void *)(memory + offset)

#define BOTH(in, p, s, name) VALUE(in, name##_##p, a, b) VALUE(in, name##_##s, a, b)
#define TEST(in, s, name) VALUE(in, comi##name##_##s, a, b) VALUE(in, ucomi##name##_##s, a, b)
#define FLOATING(in, p, s) \
    BOTH(in, p, s, add) BOTH(in, p, s, min) BOTH(in, p, s, max) BOTH(in, p, s, cmpeq) BOTH(in, p, s, cmplt) \
    BOTH(in, p, s, cmple) BOTH(in, p, s, cmpgt) BOTH(in, p, s, cmpge) BOTH(in, p, s, cmpneq) BOTH(in, p, s, cmpnlt) \
    BOTH(in, p, s, cmpnle) BOTH(in, p, s, cmpngt) BOTH(in, p, s, cmpnge) BOTH(in, p, s, cmpord) \
    BOTH(in, p, s, cmpunord) BOTH(in, p, s, sub) BOTH(in, p, s, mul) BOTH(in, p, s, div) \
    TEST(in, s, eq) TEST(in, s, neq) TEST(in, s, lt) TEST(in, s, le) TEST(in, s, gt) TEST(in, s, ge) \
    VALUE(in, and_##p, a, b) VALUE(in, andnot_##p, a, b) VALUE(in, or_##p, a, b) VALUE(in, xor_##p, a, b) \
    VALUE(in, unpacklo_##p, a, b) VALUE(in, unpackhi_##p, a, b) VALUE(in, move_##s, a, b) VALUE(in, sqrt_##p, a) \
    VALUE(in, shuffle_##p, a, b, 1) VALUE(in, movemask_##p, a) VALUE(in, set_##s, a[1]) VALUE(in, set1_##p, a[1]) \
    VALUE(in, cvt##s##_si32, a) VALUE(in, cvt##s##_si64, a) VALUE(in, cvtt##s##_si32, a) VALUE(in, cvtt##s##_si64, a) \
    VALUE(in, cvtsi32_##s, a, -7) VALUE(in, cvtsi64_##s, a, 1L << 40) VALUE(in, cvt##p##_epi32, a) \
    VALUE(in, cvtt##p##_epi32, a) VALUE(in, load_##p, AT(16)) VALUE(in, loadu_##p, AT(8)) VALUE(in, load_##s, AT(8)) \
    VALUE(in, load1_##p, AT(8)) VALUE(in, loadr_##p, AT(16)) STORE(in, store_##p, 16, a) STORE(in, storeu_##p, 8, a) \
    STORE(in, store_##s, 8, a) STORE(in, store1_##p, 16, a) STORE(in, storer_##p, 16, a) STORE(in, stream_##p, 16, a)

static void floating(void)
{
    FLOATING(singles, ps, ss)
    FLOATING(doubles, pd, sd)
    VALUE(singles, movehl_ps, a, b) VALUE(singles, movelh_ps, a, b) VALUE(singles, sqrt_ss, a)
    VALUE(singles, shuffle_ps, a, b, _MM_SHUFFLE(3, 0, 2, 1)) VALUE(singles, set_ps, a[0], a[1], b[2], b[3])
    VALUE(singles, loadl_pi, a, AT(8)) VALUE(singles, loadh_pi, a, AT(8)) STORE(singles, storel_pi, 8, a)
    STORE(singles, storeh_pi, 8, a) VALUE(singles, cvtps_pd, a) VALUE(singles, cvtss_sd, doubles[0], b)
    VALUE(doubles, sqrt_sd, a, b) VALUE(doubles, set_pd, a[0], b[1]) VALUE(doubles, cvtpd_ps, a)
    VALUE(doubles, cvtsd_ss, singles[0], b) VALUE(doubles, loadl_pd, a, AT(8)) VALUE(doubles, loadh_pd, a, AT(8))
    STORE(doubles, storeh_pd, 8, a)
    EACH(singles, transpose, __m128 m[] = {a}; __m128 c = a + b; __m128 d = -b; _MM_TRANSPOSE4_PS(*m, b, c, d);
         note(m, 16); note(&b, 16); note(&c, 16); note(&d, 16))
    /* The estimates differ between processors. */
    __m128 four = _mm_set1_ps(4);
    printf("%.2f %.2f %.2f %.2f\n", _mm_rcp_ps(four)[3], _mm_rsqrt_ps(four)[3], _mm_rcp_ss(four)[1], _mm_rsqrt_ss(four)[0]);
    _MM_SET_ROUNDING_MODE(_MM_ROUND_UP);
    VALUE(singles, cvtps_epi32, a)
    _MM_SET_ROUNDING_MODE(_MM_ROUND_NEAREST);
}

#define WRAPPING(n) I(add_epi##n) I(sub_epi##n) I(unpacklo_epi##n) I(unpackhi_epi##n)
#define SATURATING(n) I(adds_epi##n) I(adds_epu##n) I(subs_epi##n) I(subs_epu##n) I(avg_epu##n)
#define ORDERED(n) I(cmpeq_epi##n) I(cmpgt_epi##n) I(cmplt_epi##n)
#define SHIFT(name, n) \
    I(name##_epi##n) VALUE(integers, name##i_epi##n, a, 3) VALUE(integers, name##i_epi##n, a, 99) \
    VALUE(integers, name##i_epi##n, a, i * 9)

static void whole(void)
{
    WRAPPING(8) WRAPPING(16) WRAPPING(32) WRAPPING(64) SATURATING(8) SATURATING(16) ORDERED(8) ORDERED(16) ORDERED(32)
    SHIFT(sll, 16) SHIFT(sll, 32) SHIFT(sll, 64) SHIFT(srl, 16) SHIFT(srl, 32) SHIFT(srl, 64) SHIFT(sra, 16) SHIFT(sra, 32)
    I(and_si128) I(andnot_si128) I(or_si128) I(xor_si128) I(mullo_epi16) I(mulhi_epi16) I(mulhi_epu16) I(mul_epu32)
    I(madd_epi16) I(sad_epu8) I(min_epu8) I(max_epu8) I(min_epi16) I(max_epi16) I(packs_epi16) I(packs_epi32)
    I(packus_epi16) I1(move_epi64) I1(movemask_epi8) I1(cvtepi32_ps) I1(cvtepi32_pd) I1(cvtsi128_si32) I1(cvtsi128_si64)
    VALUE(integers, shuffle_epi32, a, 0x9c) VALUE(integers, shufflelo_epi16, a, 0x9c) VALUE(integers, shufflehi_epi16, a, 0x1b)
    VALUE(integers, slli_si128, a, 3) VALUE(integers, srli_si128, a, 11) VALUE(integers, extract_epi16, a, 7)
    VALUE(integers, insert_epi16, a, (short)b[0], 5) VALUE(integers, cvtsi32_si128, a[0]) VALUE(integers, cvtsi64_si128, a[1])
    VALUE(integers, set1_epi8, a[0]) VALUE(integers, set1_epi16, a[0]) VALUE(integers, set1_epi32, a[0])
    VALUE(integers, set1_epi64x, a[0]) VALUE(integers, set_epi64x, a[0], b[1]) VALUE(integers, set_epi32, a[0], 2, 3, b[1])
    VALUE(integers, set_epi16, a[0], 2, 3, 4, 5, 6, 7, b[1])
    VALUE(integers, set_epi8, a[0], 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, b[1])
    VALUE(integers, loadu_si128, AT(3)) VALUE(integers, loadl_epi64, AT(3)) VALUE(integers, loadu_si32, AT(3))
    VALUE(integers, loadu_si16, AT(3)) STORE(integers, storeu_si128, 3, a) STORE(integers, storel_epi64, 3, a)
    STORE(integers, storeu_si32, 3, a) STORE(integers, storeu_si16, 3, a) STORE(integers, stream_si128, 16, a)
    STORE(integers, stream_si32, 4, a[0]) STORE(integers, stream_si64, 8, a[0])
    EACH(integers, maskmove, _mm_maskmoveu_si128(a, b, memory + 1); _mm_sfence(); note(memory, 48))
    EACH(integers, carry, unsigned long long r[2]; r[1] = _addcarry_u64(i & 1, a[1], b[1], r); note(r, 16))
    EACH(integers, borrow, unsigned r[2]; r[1] = _subborrow_u32(i & 1, a[1], b[1], r); note(r, 8))
}

int main(void)
{
    floating();
    whole();
}
