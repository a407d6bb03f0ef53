/* The intrinsics of SSE4.1 and SSE4.2. */
#pragma once

#include <popcntintrin.h>
#include <tmmintrin.h>

#define _mm_mullo_epi32(...) __OP(pmulld, iii, __VA_ARGS__)
#define _mm_mul_epi32(...) __OP(pmuldq, iii, __VA_ARGS__)
#define _mm_min_epi8(...) __OP(pminsb, iii, __VA_ARGS__)
#define _mm_min_epi32(...) __OP(pminsd, iii, __VA_ARGS__)
#define _mm_min_epu16(...) __OP(pminuw, iii, __VA_ARGS__)
#define _mm_min_epu32(...) __OP(pminud, iii, __VA_ARGS__)
#define _mm_max_epi8(...) __OP(pmaxsb, iii, __VA_ARGS__)
#define _mm_max_epi32(...) __OP(pmaxsd, iii, __VA_ARGS__)
#define _mm_max_epu16(...) __OP(pmaxuw, iii, __VA_ARGS__)
#define _mm_max_epu32(...) __OP(pmaxud, iii, __VA_ARGS__)
#define _mm_cmpeq_epi64(...) __OP(pcmpeqq, iii, __VA_ARGS__)
#define _mm_cmpgt_epi64(...) __OP(pcmpgtq, iii, __VA_ARGS__)
#define _mm_packus_epi32(...) __OP(packusdw, iii, __VA_ARGS__)
#define _mm_blend_epi16(...) __OP(pblendw, iiik, __VA_ARGS__)
#define _mm_blendv_epi8(...) __OP(pblendvb, iiii, __VA_ARGS__)
#define _mm_mpsadbw_epu8(...) __OP(mpsadbw, iiik, __VA_ARGS__)
#define _mm_minpos_epu16(...) __OP(phminposuw, ii, __VA_ARGS__)
#define _mm_cvtepi8_epi16(...) __OP(pmovsxbw, ii, __VA_ARGS__)
#define _mm_cvtepi8_epi32(...) __OP(pmovsxbd, ii, __VA_ARGS__)
#define _mm_cvtepi8_epi64(...) __OP(pmovsxbq, ii, __VA_ARGS__)
#define _mm_cvtepi16_epi32(...) __OP(pmovsxwd, ii, __VA_ARGS__)
#define _mm_cvtepi16_epi64(...) __OP(pmovsxwq, ii, __VA_ARGS__)
#define _mm_cvtepi32_epi64(...) __OP(pmovsxdq, ii, __VA_ARGS__)
#define _mm_cvtepu8_epi16(...) __OP(pmovzxbw, ii, __VA_ARGS__)
#define _mm_cvtepu8_epi32(...) __OP(pmovzxbd, ii, __VA_ARGS__)
#define _mm_cvtepu8_epi64(...) __OP(pmovzxbq, ii, __VA_ARGS__)
#define _mm_cvtepu16_epi32(...) __OP(pmovzxwd, ii, __VA_ARGS__)
#define _mm_cvtepu16_epi64(...) __OP(pmovzxwq, ii, __VA_ARGS__)
#define _mm_cvtepu32_epi64(...) __OP(pmovzxdq, ii, __VA_ARGS__)
#define _mm_blend_ps(...) __OP(blendps, fffk, __VA_ARGS__)
#define _mm_blend_pd(...) __OP(blendpd, dddk, __VA_ARGS__)
#define _mm_dp_ps(...) __OP(dpps, fffk, __VA_ARGS__)
#define _mm_dp_pd(...) __OP(dppd, dddk, __VA_ARGS__)
#define _mm_blendv_ps(...) __OP(blendvps, ffff, __VA_ARGS__)
#define _mm_blendv_pd(...) __OP(blendvpd, dddd, __VA_ARGS__)

__INTRINSIC __m128i _mm_stream_load_si128(const void *__p) { return *(const __m128i *)__p; }

/* Single lanes. */
#define _mm_insert_epi8(...) __OP(pinsrb, iink, __VA_ARGS__)
#define _mm_insert_epi32(...) __OP(pinsrd, iink, __VA_ARGS__)
#define _mm_insert_epi64(...) __OP(pinsrq, iilk, __VA_ARGS__)
#define _mm_insert_ps(...) __OP(insertps, fffk, __VA_ARGS__)
#define _mm_extract_epi8(...) __OP(pextrb, nik, __VA_ARGS__)
#define _mm_extract_epi32(...) __OP(pextrd, nik, __VA_ARGS__)
#define _mm_extract_epi64(...) __OP(pextrq, lik, __VA_ARGS__)
#define _mm_extract_ps(...) __OP(pextrd, nfk, __VA_ARGS__)
#define _MM_MK_INSERTPS_NDX(from, to, cleared) ((from) << 6 | (to) << 4 | (cleared))
#define _MM_EXTRACT_FLOAT(to, a, lane) ((to) = ((__v4sf)(a))[lane])
#define _MM_PICK_OUT_PS(a, lane) _mm_insert_ps(_mm_setzero_ps(), a, _MM_MK_INSERTPS_NDX(lane, 0, 0x0e))

/* Tests. */
#define _mm_testz_si128(...) __OP(ptest, niik, __VA_ARGS__, 0)
#define _mm_testc_si128(...) __OP(ptest, niik, __VA_ARGS__, 1)
#define _mm_testnzc_si128(...) __OP(ptest, niik, __VA_ARGS__, 2)
#define _mm_test_all_zeros _mm_testz_si128
#define _mm_test_mix_ones_zeros _mm_testnzc_si128
#define _mm_test_all_ones(...) _mm_testc_si128(__VA_ARGS__, _mm_set1_epi32(-1))

/* Rounding. */
#define _MM_FROUND_TO_NEAREST_INT 0x00
#define _MM_FROUND_TO_NEG_INF 0x01
#define _MM_FROUND_TO_POS_INF 0x02
#define _MM_FROUND_TO_ZERO 0x03
#define _MM_FROUND_CUR_DIRECTION 0x04
#define _MM_FROUND_RAISE_EXC 0x00
#define _MM_FROUND_NO_EXC 0x08
#define _MM_FROUND_NINT 0x00
#define _MM_FROUND_FLOOR 0x01
#define _MM_FROUND_CEIL 0x02
#define _MM_FROUND_TRUNC 0x03
#define _MM_FROUND_RINT 0x04
#define _MM_FROUND_NEARBYINT 0x0c
#define _mm_round_ps(...) __OP(roundps, ffk, __VA_ARGS__)
#define _mm_round_pd(...) __OP(roundpd, ddk, __VA_ARGS__)
#define _mm_round_ss(...) __OP(roundss, fffk, __VA_ARGS__)
#define _mm_round_sd(...) __OP(roundsd, dddk, __VA_ARGS__)
#define _mm_floor_ps(...) _mm_round_ps(__VA_ARGS__, _MM_FROUND_FLOOR)
#define _mm_ceil_ps(...) _mm_round_ps(__VA_ARGS__, _MM_FROUND_CEIL)
#define _mm_floor_pd(...) _mm_round_pd(__VA_ARGS__, _MM_FROUND_FLOOR)
#define _mm_ceil_pd(...) _mm_round_pd(__VA_ARGS__, _MM_FROUND_CEIL)
#define _mm_floor_ss(...) _mm_round_ss(__VA_ARGS__, _MM_FROUND_FLOOR)
#define _mm_ceil_ss(...) _mm_round_ss(__VA_ARGS__, _MM_FROUND_CEIL)
#define _mm_floor_sd(...) _mm_round_sd(__VA_ARGS__, _MM_FROUND_FLOOR)
#define _mm_ceil_sd(...) _mm_round_sd(__VA_ARGS__, _MM_FROUND_CEIL)

/* Comparing strings. */
#define _SIDD_UBYTE_OPS 0x00
#define _SIDD_UWORD_OPS 0x01
#define _SIDD_SBYTE_OPS 0x02
#define _SIDD_SWORD_OPS 0x03
#define _SIDD_CMP_EQUAL_ANY 0x00
#define _SIDD_CMP_RANGES 0x04
#define _SIDD_CMP_EQUAL_EACH 0x08
#define _SIDD_CMP_EQUAL_ORDERED 0x0c
#define _SIDD_POSITIVE_POLARITY 0x00
#define _SIDD_NEGATIVE_POLARITY 0x10
#define _SIDD_MASKED_POSITIVE_POLARITY 0x20
#define _SIDD_MASKED_NEGATIVE_POLARITY 0x30
#define _SIDD_LEAST_SIGNIFICANT 0x00
#define _SIDD_MOST_SIGNIFICANT 0x40
#define _SIDD_BIT_MASK 0x00
#define _SIDD_UNIT_MASK 0x40

#define __STRINGS(type, op, output, clobber, a, b, ...) \
    __extension__({ \
        type __result; \
        __asm__("%vpcmp" op " %3, %2, %1" : output(__result) : "x"((__m128i)(a)), "x"((__m128i)(b)), __VA_ARGS__ : clobber); \
        __result; \
    })
#define __IMPLICIT(type, gives, output, clobber, a, b, mode) __STRINGS(type, "istr" gives, output, clobber, a, b, "n"(mode))
#define __EXPLICIT(type, gives, output, clobber, a, a_length, b, b_length, mode) \
    __STRINGS(type, "estr" gives, output, clobber, a, b, "n"(mode), "a"((int)(a_length)), "d"((int)(b_length)))
#define _mm_cmpistrm(...) __IMPLICIT(__m128i, "m", "=Yz", "cc", __VA_ARGS__)
#define _mm_cmpistri(...) __IMPLICIT(int, "i", "=c", "cc", __VA_ARGS__)
#define _mm_cmpistra(...) __IMPLICIT(int, "i", "=@cca", "rcx", __VA_ARGS__)
#define _mm_cmpistrc(...) __IMPLICIT(int, "i", "=@ccc", "rcx", __VA_ARGS__)
#define _mm_cmpistro(...) __IMPLICIT(int, "i", "=@cco", "rcx", __VA_ARGS__)
#define _mm_cmpistrs(...) __IMPLICIT(int, "i", "=@ccs", "rcx", __VA_ARGS__)
#define _mm_cmpistrz(...) __IMPLICIT(int, "i", "=@ccz", "rcx", __VA_ARGS__)
#define _mm_cmpestrm(...) __EXPLICIT(__m128i, "m", "=Yz", "cc", __VA_ARGS__)
#define _mm_cmpestri(...) __EXPLICIT(int, "i", "=c", "cc", __VA_ARGS__)
#define _mm_cmpestra(...) __EXPLICIT(int, "i", "=@cca", "rcx", __VA_ARGS__)
#define _mm_cmpestrc(...) __EXPLICIT(int, "i", "=@ccc", "rcx", __VA_ARGS__)
#define _mm_cmpestro(...) __EXPLICIT(int, "i", "=@cco", "rcx", __VA_ARGS__)
#define _mm_cmpestrs(...) __EXPLICIT(int, "i", "=@ccs", "rcx", __VA_ARGS__)
#define _mm_cmpestrz(...) __EXPLICIT(int, "i", "=@ccz", "rcx", __VA_ARGS__)

/* CRC-32C. */
#define __CRC(bits, state, type, suffix) \
    __INTRINSIC state _mm_crc32_u##bits(state __crc, type __x) \
    { \
        __asm__("crc32" suffix " %1, %0" : "+r"(__crc) : "r"(__x)); \
        return __crc; \
    }
__CRC(8, unsigned, unsigned char, "b")
__CRC(16, unsigned, unsigned short, "w")
__CRC(32, unsigned, unsigned, "l")
__CRC(64, unsigned long long, unsigned long long, "q")
