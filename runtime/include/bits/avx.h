/* AVX's intrinsics. */
#pragma once

#include <smmintrin.h>

typedef float __m256 __attribute__((__vector_size__(32), __may_alias__));
typedef double __m256d __attribute__((__vector_size__(32), __may_alias__));
typedef long long __m256i __attribute__((__vector_size__(32), __may_alias__));
typedef float __m256_u __attribute__((__vector_size__(32), __may_alias__, __aligned__(1)));
typedef double __m256d_u __attribute__((__vector_size__(32), __may_alias__, __aligned__(1)));
typedef long long __m256i_u __attribute__((__vector_size__(32), __may_alias__, __aligned__(1)));

typedef float __v8sf __attribute__((__vector_size__(32)));
typedef double __v4df __attribute__((__vector_size__(32)));
typedef long long __v4di __attribute__((__vector_size__(32)));
typedef unsigned long long __v4du __attribute__((__vector_size__(32)));
typedef int __v8si __attribute__((__vector_size__(32)));
typedef unsigned __v8su __attribute__((__vector_size__(32)));
typedef short __v16hi __attribute__((__vector_size__(32)));
typedef unsigned short __v16hu __attribute__((__vector_size__(32)));
typedef char __v32qi __attribute__((__vector_size__(32)));
typedef unsigned char __v32qu __attribute__((__vector_size__(32)));

/* Arithmetic and logic. */
#define _mm256_add_ps(...) __OP(addps, FFF, __VA_ARGS__)
#define _mm256_add_pd(...) __OP(addpd, DDD, __VA_ARGS__)
#define _mm256_sub_ps(...) __OP(subps, FFF, __VA_ARGS__)
#define _mm256_sub_pd(...) __OP(subpd, DDD, __VA_ARGS__)
#define _mm256_mul_ps(...) __OP(mulps, FFF, __VA_ARGS__)
#define _mm256_mul_pd(...) __OP(mulpd, DDD, __VA_ARGS__)
#define _mm256_div_ps(...) __OP(divps, FFF, __VA_ARGS__)
#define _mm256_div_pd(...) __OP(divpd, DDD, __VA_ARGS__)
#define _mm256_min_ps(...) __OP(minps, FFF, __VA_ARGS__)
#define _mm256_min_pd(...) __OP(minpd, DDD, __VA_ARGS__)
#define _mm256_max_ps(...) __OP(maxps, FFF, __VA_ARGS__)
#define _mm256_max_pd(...) __OP(maxpd, DDD, __VA_ARGS__)
#define _mm256_addsub_ps(...) __OP(addsubps, FFF, __VA_ARGS__)
#define _mm256_addsub_pd(...) __OP(addsubpd, DDD, __VA_ARGS__)
#define _mm256_hadd_ps(...) __OP(haddps, FFF, __VA_ARGS__)
#define _mm256_hadd_pd(...) __OP(haddpd, DDD, __VA_ARGS__)
#define _mm256_hsub_ps(...) __OP(hsubps, FFF, __VA_ARGS__)
#define _mm256_hsub_pd(...) __OP(hsubpd, DDD, __VA_ARGS__)
#define _mm256_and_ps(...) __OP(pand, FFF, __VA_ARGS__)
#define _mm256_and_pd(...) __OP(pand, DDD, __VA_ARGS__)
#define _mm256_andnot_ps(...) __OP(pandn, FFF, __VA_ARGS__)
#define _mm256_andnot_pd(...) __OP(pandn, DDD, __VA_ARGS__)
#define _mm256_or_ps(...) __OP(por, FFF, __VA_ARGS__)
#define _mm256_or_pd(...) __OP(por, DDD, __VA_ARGS__)
#define _mm256_xor_ps(...) __OP(pxor, FFF, __VA_ARGS__)
#define _mm256_xor_pd(...) __OP(pxor, DDD, __VA_ARGS__)
#define _mm256_sqrt_ps(...) __OP(sqrtps, FF, __VA_ARGS__)
#define _mm256_sqrt_pd(...) __OP(sqrtpd, DD, __VA_ARGS__)
#define _mm256_rcp_ps(...) __OP(rcpps, FF, __VA_ARGS__)
#define _mm256_rsqrt_ps(...) __OP(rsqrtps, FF, __VA_ARGS__)
#define _mm256_dp_ps(...) __OP(dpps, FFFk, __VA_ARGS__)
#define _mm256_round_ps(...) __OP(roundps, FFk, __VA_ARGS__)
#define _mm256_round_pd(...) __OP(roundpd, DDk, __VA_ARGS__)
#define _mm256_floor_ps(...) _mm256_round_ps(__VA_ARGS__, _MM_FROUND_FLOOR)
#define _mm256_ceil_ps(...) _mm256_round_ps(__VA_ARGS__, _MM_FROUND_CEIL)
#define _mm256_floor_pd(...) _mm256_round_pd(__VA_ARGS__, _MM_FROUND_FLOOR)
#define _mm256_ceil_pd(...) _mm256_round_pd(__VA_ARGS__, _MM_FROUND_CEIL)

/* Comparisons: O or U says what a NaN gives, false or true, and S or Q whether a quiet one raises "invalid". */
#define _CMP_EQ_OQ 0x00
#define _CMP_LT_OS 0x01
#define _CMP_LE_OS 0x02
#define _CMP_UNORD_Q 0x03
#define _CMP_NEQ_UQ 0x04
#define _CMP_NLT_US 0x05
#define _CMP_NLE_US 0x06
#define _CMP_ORD_Q 0x07
#define _CMP_EQ_UQ 0x08
#define _CMP_NGE_US 0x09
#define _CMP_NGT_US 0x0a
#define _CMP_FALSE_OQ 0x0b
#define _CMP_NEQ_OQ 0x0c
#define _CMP_GE_OS 0x0d
#define _CMP_GT_OS 0x0e
#define _CMP_TRUE_UQ 0x0f
#define _CMP_EQ_OS 0x10
#define _CMP_LT_OQ 0x11
#define _CMP_LE_OQ 0x12
#define _CMP_UNORD_S 0x13
#define _CMP_NEQ_US 0x14
#define _CMP_NLT_UQ 0x15
#define _CMP_NLE_UQ 0x16
#define _CMP_ORD_S 0x17
#define _CMP_EQ_US 0x18
#define _CMP_NGE_UQ 0x19
#define _CMP_NGT_UQ 0x1a
#define _CMP_FALSE_OS 0x1b
#define _CMP_NEQ_OS 0x1c
#define _CMP_GE_OQ 0x1d
#define _CMP_GT_OQ 0x1e
#define _CMP_TRUE_US 0x1f
#define _mm_cmp_ps(...) __OP(cmpps, fffk, __VA_ARGS__)
#define _mm_cmp_pd(...) __OP(cmppd, dddk, __VA_ARGS__)
#define _mm_cmp_ss(...) __OP(cmpss, fffk, __VA_ARGS__)
#define _mm_cmp_sd(...) __OP(cmpsd, dddk, __VA_ARGS__)
#define _mm256_cmp_ps(...) __OP(cmpps, FFFk, __VA_ARGS__)
#define _mm256_cmp_pd(...) __OP(cmppd, DDDk, __VA_ARGS__)
#define _mm256_movemask_ps(...) __OP(movmskps, nF, __VA_ARGS__)
#define _mm256_movemask_pd(...) __OP(movmskpd, nD, __VA_ARGS__)
#define _mm_testz_ps(...) __OP(vtestps, nffk, __VA_ARGS__, 0)
#define _mm_testc_ps(...) __OP(vtestps, nffk, __VA_ARGS__, 1)
#define _mm_testnzc_ps(...) __OP(vtestps, nffk, __VA_ARGS__, 2)
#define _mm_testz_pd(...) __OP(vtestpd, nddk, __VA_ARGS__, 0)
#define _mm_testc_pd(...) __OP(vtestpd, nddk, __VA_ARGS__, 1)
#define _mm_testnzc_pd(...) __OP(vtestpd, nddk, __VA_ARGS__, 2)
#define _mm256_testz_ps(...) __OP(vtestps, nFFk, __VA_ARGS__, 0)
#define _mm256_testc_ps(...) __OP(vtestps, nFFk, __VA_ARGS__, 1)
#define _mm256_testnzc_ps(...) __OP(vtestps, nFFk, __VA_ARGS__, 2)
#define _mm256_testz_pd(...) __OP(vtestpd, nDDk, __VA_ARGS__, 0)
#define _mm256_testc_pd(...) __OP(vtestpd, nDDk, __VA_ARGS__, 1)
#define _mm256_testnzc_pd(...) __OP(vtestpd, nDDk, __VA_ARGS__, 2)
#define _mm256_testz_si256(...) __OP(ptest, nIIk, __VA_ARGS__, 0)
#define _mm256_testc_si256(...) __OP(ptest, nIIk, __VA_ARGS__, 1)
#define _mm256_testnzc_si256(...) __OP(ptest, nIIk, __VA_ARGS__, 2)

/* Conversions. */
#define _mm256_cvtepi32_ps(...) __OP(cvtdq2ps, FI, __VA_ARGS__)
#define _mm256_cvtepi32_pd(...) __OP(cvtdq2pd, Di, __VA_ARGS__)
#define _mm256_cvtps_epi32(...) __OP(cvtps2dq, IF, __VA_ARGS__)
#define _mm256_cvttps_epi32(...) __OP(cvttps2dq, IF, __VA_ARGS__)
#define _mm256_cvtpd_epi32(...) __OP(cvtpd2dq, iD, __VA_ARGS__)
#define _mm256_cvttpd_epi32(...) __OP(cvttpd2dq, iD, __VA_ARGS__)
#define _mm256_cvtps_pd(...) __OP(cvtps2pd, Df, __VA_ARGS__)
#define _mm256_cvtpd_ps(...) __OP(cvtpd2ps, fD, __VA_ARGS__)
#define _mm256_castps_pd(...) ((__m256d)(__VA_ARGS__))
#define _mm256_castps_si256(...) ((__m256i)(__VA_ARGS__))
#define _mm256_castpd_ps(...) ((__m256)(__VA_ARGS__))
#define _mm256_castpd_si256(...) ((__m256i)(__VA_ARGS__))
#define _mm256_castsi256_ps(...) ((__m256)(__VA_ARGS__))
#define _mm256_castsi256_pd(...) ((__m256d)(__VA_ARGS__))
#define _mm256_cvtss_f32(...) _mm_cvtss_f32(_mm256_castps256_ps128(__VA_ARGS__))
#define _mm256_cvtsd_f64(...) _mm_cvtsd_f64(_mm256_castpd256_pd128(__VA_ARGS__))
#define _mm256_cvtsi256_si32(...) _mm_cvtsi128_si32(_mm256_castsi256_si128(__VA_ARGS__))

/* Moving lanes. */
#define _mm256_unpacklo_ps(...) __OP(unpcklps, FFF, __VA_ARGS__)
#define _mm256_unpacklo_pd(...) __OP(unpcklpd, DDD, __VA_ARGS__)
#define _mm256_unpackhi_ps(...) __OP(unpckhps, FFF, __VA_ARGS__)
#define _mm256_unpackhi_pd(...) __OP(unpckhpd, DDD, __VA_ARGS__)
#define _mm256_shuffle_ps(...) __OP(shufps, FFFk, __VA_ARGS__)
#define _mm256_shuffle_pd(...) __OP(shufpd, DDDk, __VA_ARGS__)
#define _mm256_blend_ps(...) __OP(blendps, FFFk, __VA_ARGS__)
#define _mm256_blend_pd(...) __OP(blendpd, DDDk, __VA_ARGS__)
#define _mm256_blendv_ps(...) __OP(blendvps, FFFF, __VA_ARGS__)
#define _mm256_blendv_pd(...) __OP(blendvpd, DDDD, __VA_ARGS__)
#define _mm_permute_ps(...) __OP(shufps, ffk, __VA_ARGS__)
#define _mm_permute_pd(...) __OP(shufpd, ddk, __VA_ARGS__)
#define _mm256_permute_ps(...) __OP(shufps, FFk, __VA_ARGS__)
#define _mm256_permute_pd(...) __OP(shufpd, DDk, __VA_ARGS__)
#define _mm_permutevar_ps(...) __OP(vpermilps, ffi, __VA_ARGS__)
#define _mm_permutevar_pd(...) __OP(vpermilpd, ddi, __VA_ARGS__)
#define _mm256_permutevar_ps(...) __OP(vpermilps, FFI, __VA_ARGS__)
#define _mm256_permutevar_pd(...) __OP(vpermilpd, DDI, __VA_ARGS__)
#define _mm256_movehdup_ps(...) __OP(movshdup, FF, __VA_ARGS__)
#define _mm256_moveldup_ps(...) __OP(movsldup, FF, __VA_ARGS__)
#define _mm256_movedup_pd(...) __OP(movddup, DD, __VA_ARGS__)
#define _mm256_extractf128_ps(...) __OP(vextractf128, fFk, __VA_ARGS__)
#define _mm256_insertf128_ps(...) __OP(vinsertf128, FFfk, __VA_ARGS__)
#define _mm256_permute2f128_ps(...) __OP(vperm2f128, FFFk, __VA_ARGS__)
#define _mm256_castps256_ps128(...) __OP(vextractf128, fFk, __VA_ARGS__, 0)
#define _mm256_castps128_ps256(...) __OP(movaps, Ff, __VA_ARGS__)
#define _mm256_zextps128_ps256(...) __OP(movaps, Ff, __VA_ARGS__)
#define _mm256_setr_m128(...) __OP(vinsertf128, Fffk, __VA_ARGS__, 1)
#define _mm256_set_m128(high, low) _mm256_setr_m128(low, high)
#define _mm256_extractf128_pd(...) __OP(vextractf128, dDk, __VA_ARGS__)
#define _mm256_insertf128_pd(...) __OP(vinsertf128, DDdk, __VA_ARGS__)
#define _mm256_permute2f128_pd(...) __OP(vperm2f128, DDDk, __VA_ARGS__)
#define _mm256_castpd256_pd128(...) __OP(vextractf128, dDk, __VA_ARGS__, 0)
#define _mm256_castpd128_pd256(...) __OP(movaps, Dd, __VA_ARGS__)
#define _mm256_zextpd128_pd256(...) __OP(movaps, Dd, __VA_ARGS__)
#define _mm256_setr_m128d(...) __OP(vinsertf128, Dddk, __VA_ARGS__, 1)
#define _mm256_set_m128d(high, low) _mm256_setr_m128d(low, high)
#define _mm256_extractf128_si256(...) __OP(vextractf128, iIk, __VA_ARGS__)
#define _mm256_insertf128_si256(...) __OP(vinsertf128, IIik, __VA_ARGS__)
#define _mm256_permute2f128_si256(...) __OP(vperm2f128, IIIk, __VA_ARGS__)
#define _mm256_castsi256_si128(...) __OP(vextractf128, iIk, __VA_ARGS__, 0)
#define _mm256_castsi128_si256(...) __OP(movaps, Ii, __VA_ARGS__)
#define _mm256_zextsi128_si256(...) __OP(movaps, Ii, __VA_ARGS__)
#define _mm256_setr_m128i(...) __OP(vinsertf128, Iiik, __VA_ARGS__, 1)
#define _mm256_set_m128i(high, low) _mm256_setr_m128i(low, high)
#define _mm256_extract_epi8(a, lane) _mm_extract_epi8(_mm256_extractf128_si256(a, (lane) / 16), (lane) % 16)
#define _mm256_extract_epi16(a, lane) _mm_extract_epi16(_mm256_extractf128_si256(a, (lane) / 8), (lane) % 8)
#define _mm256_extract_epi32(a, lane) _mm_extract_epi32(_mm256_extractf128_si256(a, (lane) / 4), (lane) % 4)
#define _mm256_extract_epi64(a, lane) _mm_extract_epi64(_mm256_extractf128_si256(a, (lane) / 2), (lane) % 2)

#define __INSERT(bits, lanes, a, x, lane) \
    __extension__({ \
        __m256i __whole = (a); \
        __m128i __half = _mm_insert_epi##bits(_mm256_extractf128_si256(__whole, (lane) / lanes), x, (lane) % lanes); \
        _mm256_insertf128_si256(__whole, __half, (lane) / lanes); \
    })
#define _mm256_insert_epi8(a, x, lane) __INSERT(8, 16, a, x, lane)
#define _mm256_insert_epi16(a, x, lane) __INSERT(16, 8, a, x, lane)
#define _mm256_insert_epi32(a, x, lane) __INSERT(32, 4, a, x, lane)
#define _mm256_insert_epi64(a, x, lane) __INSERT(64, 2, a, x, lane)

/* Making vectors. `set` takes the highest lane first. The lanes are counted after they are expanded, as a function's are. */
#define __UP4(type, lanes, a, b, c, d) ((type) __extension__(lanes){a, b, c, d})
#define __DOWN4(type, lanes, d, c, b, a) ((type) __extension__(lanes){a, b, c, d})
#define __UP8(type, lanes, a, b, c, d, e, f, g, h) ((type) __extension__(lanes){a, b, c, d, e, f, g, h})
#define __DOWN8(type, lanes, h, g, f, e, d, c, b, a) ((type) __extension__(lanes){a, b, c, d, e, f, g, h})
#define __UP16(type, lanes, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p) \
    ((type) __extension__(lanes){a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p})
#define __DOWN16(type, lanes, p, o, n, m, l, k, j, i, h, g, f, e, d, c, b, a) \
    ((type) __extension__(lanes){a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p})
#define __UP32(type, lanes, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z, A, B, C, D, E, F) \
    ((type) __extension__(lanes){a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z, A, B, C, D, E, F})
#define __DOWN32(type, lanes, F, E, D, C, B, A, z, y, x, w, v, u, t, s, r, q, p, o, n, m, l, k, j, i, h, g, f, e, d, c, b, a) \
    ((type) __extension__(lanes){a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z, A, B, C, D, E, F})
#define _mm256_set1_ps(...) __OP(vpbroadcastd, Fs, __VA_ARGS__)
#define _mm256_setr_ps(...) __UP8(__m256, __v8sf, __VA_ARGS__)
#define _mm256_set_ps(...) __DOWN8(__m256, __v8sf, __VA_ARGS__)
#define _mm256_set1_pd(...) __OP(vpbroadcastq, Dr, __VA_ARGS__)
#define _mm256_setr_pd(...) __UP4(__m256d, __v4df, __VA_ARGS__)
#define _mm256_set_pd(...) __DOWN4(__m256d, __v4df, __VA_ARGS__)
#define _mm256_set1_epi64x(...) __OP(vpbroadcastq, Il, __VA_ARGS__)
#define _mm256_setr_epi64x(...) __UP4(__m256i, __v4di, __VA_ARGS__)
#define _mm256_set_epi64x(...) __DOWN4(__m256i, __v4di, __VA_ARGS__)
#define _mm256_set1_epi32(...) __OP(vpbroadcastd, In, __VA_ARGS__)
#define _mm256_setr_epi32(...) __UP8(__m256i, __v8si, __VA_ARGS__)
#define _mm256_set_epi32(...) __DOWN8(__m256i, __v8si, __VA_ARGS__)
#define _mm256_set1_epi16(...) __OP(vpbroadcastw, In, __VA_ARGS__)
#define _mm256_setr_epi16(...) __UP16(__m256i, __v16hi, __VA_ARGS__)
#define _mm256_set_epi16(...) __DOWN16(__m256i, __v16hi, __VA_ARGS__)
#define _mm256_set1_epi8(...) __OP(vpbroadcastb, In, __VA_ARGS__)
#define _mm256_setr_epi8(...) __UP32(__m256i, __v32qi, __VA_ARGS__)
#define _mm256_set_epi8(...) __DOWN32(__m256i, __v32qi, __VA_ARGS__)

/* Memory. `lane` is what the pointers point to; `half` and `m` name the vector of 16 bytes. */
#define __AVX __NEEDS("avx")
#define __MEMORY(type, p, lane, unaligned, half_lane, half, m) \
    __AVX type _mm256_setzero_##p(void) { return __extension__(type){0}; } \
    __AVX type _mm256_load_##p(const lane *__p) { return *(const type *)__p; } \
    __AVX type _mm256_loadu_##p(const unaligned *__p) { return *(const type##_u *)__p; } \
    __AVX void _mm256_store_##p(lane *__p, type __a) { *(type *)__p = __a; } \
    __AVX void _mm256_storeu_##p(unaligned *__p, type __a) { *(type##_u *)__p = __a; } \
    __AVX void _mm256_stream_##p(lane *__p, type __a) { __asm__("vmovntps %1, %0" : "=m"(*(type *)__p) : "x"(__a)); } \
    __AVX type _mm256_loadu2_##m(const half_lane *__high, const half_lane *__low) \
    { \
        return _mm256_set_##m(_mm_loadu_##half(__high), _mm_loadu_##half(__low)); \
    } \
    __AVX void _mm256_storeu2_##m(half_lane *__high, half_lane *__low, type __a) \
    { \
        _mm_storeu_##half(__low, _mm256_extractf128_##p(__a, 0)); \
        _mm_storeu_##half(__high, _mm256_extractf128_##p(__a, 1)); \
    }
__MEMORY(__m256, ps, float, float, float, ps, m128)
__MEMORY(__m256d, pd, double, double, double, pd, m128d)
__MEMORY(__m256i, si256, __m256i, __m256i_u, __m128i_u, si128, m128i)

#define _mm256_undefined_ps _mm256_setzero_ps
#define _mm256_undefined_pd _mm256_setzero_pd
#define _mm256_undefined_si256 _mm256_setzero_si256
#define _mm256_lddqu_si256 _mm256_loadu_si256
#define _mm_broadcast_ss _mm_load1_ps
#define _mm256_broadcast_ss(p) _mm256_set1_ps(__UNALIGNED(const float, p))
#define _mm256_broadcast_sd(p) _mm256_set1_pd(__UNALIGNED(const double, p))
#define _mm256_broadcast_ps(p) __OP(vinsertf128, Ffk, *(const __m128_u *)(p), 1)
#define _mm256_broadcast_pd(p) __OP(vinsertf128, Ddk, *(const __m128d_u *)(p), 1)

/* Only the lanes whose mask has its sign bit set are touched, so the rest need not be there. */
#define __MASKED(needs, prefix, p, lane, type, mask, op) \
    needs type prefix##_maskload_##p(const lane *__p, mask __mask) \
    { \
        type __a; \
        __asm__(op " (%1), %2, %0" : "=x"(__a) : "r"(__p), "x"(__mask) : "memory"); \
        return __a; \
    } \
    needs void prefix##_maskstore_##p(lane *__p, mask __mask, type __a) \
    { \
        __asm__ __volatile__(op " %2, %1, (%0)" ::"r"(__p), "x"(__mask), "x"(__a) : "memory"); \
    }
__MASKED(__AVX, _mm, ps, float, __m128, __m128i, "vmaskmovps")
__MASKED(__AVX, _mm, pd, double, __m128d, __m128i, "vmaskmovpd")
__MASKED(__AVX, _mm256, ps, float, __m256, __m256i, "vmaskmovps")
__MASKED(__AVX, _mm256, pd, double, __m256d, __m256i, "vmaskmovpd")

#define __CLEAR(op) \
    __asm__ __volatile__(op ::: "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", \
                         "xmm12", "xmm13", "xmm14", "xmm15")
__AVX void _mm256_zeroupper(void) { __CLEAR("vzeroupper"); }
__AVX void _mm256_zeroall(void) { __CLEAR("vzeroall"); }
