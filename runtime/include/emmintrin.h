/* SSE2's intrinsics, apart from those that compute on MMX's `__m64`. */
#pragma once

#include <xmmintrin.h>

#define _MM_SHUFFLE2(b, a) ((b) << 1 | (a))
#define _mm_shuffle_pd(a, b, order) __builtin_lathe_packed("shufpd", (__m128d)(a), (__m128d)(b), order)

__INTRINSIC __m128d _mm_setr_pd(double __a, double __b) { return __extension__(__m128d){__a, __b}; }
__INTRINSIC __m128d _mm_set_pd(double __b, double __a) { return _mm_setr_pd(__a, __b); }
__INTRINSIC __m128d _mm_set1_pd(double __x) { return _mm_setr_pd(__x, __x); }
__INTRINSIC __m128d __reverse_pd(__m128d __a) { return _mm_shuffle_pd(__a, __a, _MM_SHUFFLE2(0, 1)); }
__INTRINSIC double _mm_cvtsd_f64(__m128d __a) { return __a[0]; }

__FLOATING(__m128d, double, pd, sd)
__BINARY(__m128d, sqrt_sd, sqrtsd)

__INTRINSIC __m128d _mm_loadl_pd(__m128d __a, const double *__p) { return _mm_move_sd(__a, _mm_load_sd(__p)); }
__INTRINSIC __m128d _mm_loadh_pd(__m128d __a, const double *__p) { return _mm_unpacklo_pd(__a, _mm_load_sd(__p)); }
__INTRINSIC void _mm_storeh_pd(double *__p, __m128d __a) { __UNALIGNED(double, __p) = __a[1]; }

/* Conversions. */
__UNARY(__m128, cvtepi32_ps, __m128i, cvtdq2ps)
__UNARY(__m128d, cvtepi32_pd, __m128i, cvtdq2pd)
__UNARY(__m128i, cvtps_epi32, __m128, cvtps2dq)
__UNARY(__m128i, cvttps_epi32, __m128, cvttps2dq)
__UNARY(__m128i, cvtpd_epi32, __m128d, cvtpd2dq)
__UNARY(__m128i, cvttpd_epi32, __m128d, cvttpd2dq)
__UNARY(__m128d, cvtps_pd, __m128, cvtps2pd)
__UNARY(__m128, cvtpd_ps, __m128d, cvtpd2ps)
__INTRINSIC __m128 _mm_cvtsd_ss(__m128 __a, __m128d __b) { return __builtin_lathe_packed("cvtsd2ss", __a, __b, 0); }
__INTRINSIC __m128d _mm_cvtss_sd(__m128d __a, __m128 __b) { return __builtin_lathe_packed("cvtss2sd", __a, __b, 0); }
__INTRINSIC int _mm_cvtsi128_si32(__m128i __a) { return ((__v4si)__a)[0]; }
__INTRINSIC long long _mm_cvtsi128_si64(__m128i __a) { return __a[0]; }
__INTRINSIC __m128i _mm_cvtsi32_si128(int __x) { return (__m128i) __extension__(__v4si){__x}; }
__INTRINSIC __m128i _mm_cvtsi64_si128(long long __x) { return __extension__(__m128i){__x}; }
__INTRINSIC __m128 _mm_castpd_ps(__m128d __a) { return (__m128)__a; }
__INTRINSIC __m128 _mm_castsi128_ps(__m128i __a) { return (__m128)__a; }
__INTRINSIC __m128d _mm_castps_pd(__m128 __a) { return (__m128d)__a; }
__INTRINSIC __m128d _mm_castsi128_pd(__m128i __a) { return (__m128d)__a; }
__INTRINSIC __m128i _mm_castps_si128(__m128 __a) { return (__m128i)__a; }
__INTRINSIC __m128i _mm_castpd_si128(__m128d __a) { return (__m128i)__a; }

/* Integer lanes. `w` ends an instruction's name for lanes of that many `bits`. */
#define __INTEGER(name, op) __BINARY(__m128i, name, op)
#define __WRAPPING(bits, w, wider) \
    __INTEGER(add_epi##bits, padd##w) __INTEGER(sub_epi##bits, psub##w) \
    __INTEGER(unpacklo_epi##bits, punpckl##w##wider) __INTEGER(unpackhi_epi##bits, punpckh##w##wider)
#define __SATURATING(bits, w) \
    __INTEGER(adds_epi##bits, padds##w) __INTEGER(adds_epu##bits, paddus##w) __INTEGER(avg_epu##bits, pavg##w) \
    __INTEGER(subs_epi##bits, psubs##w) __INTEGER(subs_epu##bits, psubus##w)
#define __ORDERED(bits, w) \
    __INTEGER(cmpeq_epi##bits, pcmpeq##w) __INTEGER(cmpgt_epi##bits, pcmpgt##w) \
    __INTRINSIC __m128i _mm_cmplt_epi##bits(__m128i __a, __m128i __b) { return _mm_cmpgt_epi##bits(__b, __a); }
#define __SHIFT(name, bits, op) \
    __INTEGER(name##_epi##bits, op) \
    __INTRINSIC __m128i _mm_##name##i_epi##bits(__m128i __a, int __n) { return __builtin_lathe_packed(#op, __a, __n, 0); }

__WRAPPING(8, b, w) __WRAPPING(16, w, d) __WRAPPING(32, d, q) __WRAPPING(64, q, dq)
__SATURATING(8, b) __SATURATING(16, w)
__ORDERED(8, b) __ORDERED(16, w) __ORDERED(32, d)
__SHIFT(sll, 16, psllw) __SHIFT(sll, 32, pslld) __SHIFT(sll, 64, psllq)
__SHIFT(srl, 16, psrlw) __SHIFT(srl, 32, psrld) __SHIFT(srl, 64, psrlq)
__SHIFT(sra, 16, psraw) __SHIFT(sra, 32, psrad)
__INTEGER(and_si128, pand) __INTEGER(andnot_si128, pandn) __INTEGER(or_si128, por) __INTEGER(xor_si128, pxor)
__INTEGER(mullo_epi16, pmullw) __INTEGER(mulhi_epi16, pmulhw) __INTEGER(mulhi_epu16, pmulhuw)
__INTEGER(mul_epu32, pmuludq) __INTEGER(madd_epi16, pmaddwd) __INTEGER(sad_epu8, psadbw)
__INTEGER(min_epu8, pminub) __INTEGER(max_epu8, pmaxub) __INTEGER(min_epi16, pminsw) __INTEGER(max_epi16, pmaxsw)
__INTEGER(packs_epi16, packsswb) __INTEGER(packs_epi32, packssdw) __INTEGER(packus_epi16, packuswb)
__UNARY(__m128i, move_epi64, __m128i, movq)
__UNARY(int, movemask_epi8, __m128i, pmovmskb)

#define __WITH_IMMEDIATE(op, a, immediate) __builtin_lathe_packed(#op, (__m128i)(a), 0, immediate)
#define _mm_shuffle_epi32(a, order) __WITH_IMMEDIATE(pshufd, a, order)
#define _mm_shufflelo_epi16(a, order) __WITH_IMMEDIATE(pshuflw, a, order)
#define _mm_shufflehi_epi16(a, order) __WITH_IMMEDIATE(pshufhw, a, order)
#define _mm_slli_si128(a, bytes) __WITH_IMMEDIATE(pslldq, a, bytes)
#define _mm_srli_si128(a, bytes) __WITH_IMMEDIATE(psrldq, a, bytes)
#define _mm_extract_epi16(a, lane) __WITH_IMMEDIATE(pextrw, a, lane)
#define _mm_insert_epi16(a, x, lane) __builtin_lathe_packed("pinsrw", (__m128i)(a), (int)(x), lane)

/* Making vectors. `set` takes the highest lane first. */
__INTRINSIC __m128i _mm_setzero_si128(void) { return __extension__(__m128i){0}; }
__INTRINSIC __m128i _mm_set_epi64x(long long __b, long long __a) { return __extension__(__m128i){__a, __b}; }
__INTRINSIC __m128i _mm_setr_epi32(int __a, int __b, int __c, int __d) { return (__m128i) __extension__(__v4si){__a, __b, __c, __d}; }
__INTRINSIC __m128i _mm_set_epi32(int __d, int __c, int __b, int __a) { return _mm_setr_epi32(__a, __b, __c, __d); }

#define __UP(t, x) t x##0, t x##1, t x##2, t x##3, t x##4, t x##5, t x##6, t x##7
#define __DOWN(t, x) t x##7, t x##6, t x##5, t x##4, t x##3, t x##2, t x##1, t x##0
#define __EIGHT(x) x##0, x##1, x##2, x##3, x##4, x##5, x##6, x##7
__INTRINSIC __m128i _mm_setr_epi16(__UP(short, __a)) { return (__m128i) __extension__(__v8hi){__EIGHT(__a)}; }
__INTRINSIC __m128i _mm_set_epi16(__DOWN(short, __a)) { return _mm_setr_epi16(__EIGHT(__a)); }
__INTRINSIC __m128i _mm_setr_epi8(__UP(char, __a), __UP(char, __b)) { return (__m128i) __extension__(__v16qi){__EIGHT(__a), __EIGHT(__b)}; }
__INTRINSIC __m128i _mm_set_epi8(__DOWN(char, __b), __DOWN(char, __a)) { return _mm_setr_epi8(__EIGHT(__a), __EIGHT(__b)); }

__INTRINSIC __m128i _mm_set1_epi64x(long long __x) { return _mm_set_epi64x(__x, __x); }
__INTRINSIC __m128i _mm_set1_epi32(int __x) { return _mm_shuffle_epi32(_mm_cvtsi32_si128(__x), 0); }
__INTRINSIC __m128i _mm_set1_epi16(short __x) { return _mm_set1_epi32((int)((unsigned short)__x * 0x10001u)); }
__INTRINSIC __m128i _mm_set1_epi8(char __x) { return _mm_set1_epi32((int)((unsigned char)__x * 0x1010101u)); }

/* Memory. */
__INTRINSIC __m128i _mm_load_si128(const __m128i *__p) { return *__p; }
__INTRINSIC __m128i _mm_loadu_si128(const __m128i_u *__p) { return *__p; }
__INTRINSIC __m128i _mm_loadu_si64(const void *__p) { return _mm_cvtsi64_si128(__UNALIGNED(long long, __p)); }
__INTRINSIC __m128i _mm_loadu_si32(const void *__p) { return _mm_cvtsi32_si128(__UNALIGNED(int, __p)); }
__INTRINSIC __m128i _mm_loadu_si16(const void *__p) { return _mm_cvtsi32_si128(__UNALIGNED(unsigned short, __p)); }
__INTRINSIC __m128i _mm_loadl_epi64(const __m128i_u *__p) { return _mm_loadu_si64(__p); }
__INTRINSIC void _mm_store_si128(__m128i *__p, __m128i __a) { *__p = __a; }
__INTRINSIC void _mm_storeu_si128(__m128i_u *__p, __m128i __a) { *__p = __a; }
__INTRINSIC void _mm_storeu_si64(void *__p, __m128i __a) { __UNALIGNED(long long, __p) = __a[0]; }
__INTRINSIC void _mm_storeu_si32(void *__p, __m128i __a) { __UNALIGNED(int, __p) = _mm_cvtsi128_si32(__a); }
__INTRINSIC void _mm_storeu_si16(void *__p, __m128i __a) { __UNALIGNED(short, __p) = (short)_mm_cvtsi128_si32(__a); }
__INTRINSIC void _mm_storel_epi64(__m128i_u *__p, __m128i __a) { _mm_storeu_si64(__p, __a); }
__INTRINSIC void _mm_stream_si128(__m128i *__p, __m128i __a) { _mm_stream_ps((float *)__p, (__m128)__a); }
__INTRINSIC void _mm_stream_si32(int *__p, int __x) { __asm__("movnti %1, %0" : "=m"(*__p) : "r"(__x)); }
__INTRINSIC void _mm_stream_si64(long long *__p, long long __x) { __asm__("movnti %1, %0" : "=m"(*__p) : "r"(__x)); }
__INTRINSIC void _mm_clflush(const void *__p) { __asm__ __volatile__("clflush (%0)" ::"r"(__p) : "memory"); }
__INTRINSIC void _mm_lfence(void) { __asm__ __volatile__("lfence" ::: "memory"); }
__INTRINSIC void _mm_mfence(void) { __asm__ __volatile__("mfence" ::: "memory"); }

__INTRINSIC void _mm_maskmoveu_si128(__m128i __a, __m128i __mask, char *__p)
{
    __asm__ __volatile__("%vmaskmovdqu %1, %0" ::"x"(__a), "x"(__mask), "D"(__p) : "memory");
}

#define _mm_undefined_si128 _mm_setzero_si128
#define _mm_set_pd1 _mm_set1_pd
#define _mm_load_pd1 _mm_load1_pd
#define _mm_store_pd1 _mm_store1_pd
#define _mm_storel_pd _mm_store_sd
#define _mm_bslli_si128 _mm_slli_si128
#define _mm_bsrli_si128 _mm_srli_si128
#define _mm_cvtsd_si64x _mm_cvtsd_si64
#define _mm_cvttsd_si64x _mm_cvttsd_si64
#define _mm_cvtsi64x_sd _mm_cvtsi64_sd
#define _mm_cvtsi64x_si128 _mm_cvtsi64_si128
#define _mm_cvtsi128_si64x _mm_cvtsi128_si64
