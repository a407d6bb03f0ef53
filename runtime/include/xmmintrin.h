/* SSE's intrinsics, apart from those that compute on MMX's `__m64`. */
#pragma once

#include <bits/vectors.h>
#include <mm_malloc.h>

#define _MM_SHUFFLE(d, c, b, a) ((d) << 6 | (c) << 4 | (b) << 2 | (a))
#define _mm_shuffle_ps(a, b, order) __builtin_lathe_packed("shufps", (__m128)(a), (__m128)(b), order)

__INTRINSIC __m128 _mm_setr_ps(float __a, float __b, float __c, float __d) { return __extension__(__m128){__a, __b, __c, __d}; }
__INTRINSIC __m128 _mm_set_ps(float __d, float __c, float __b, float __a) { return _mm_setr_ps(__a, __b, __c, __d); }
__INTRINSIC __m128 _mm_set1_ps(float __x) { return _mm_setr_ps(__x, __x, __x, __x); }
__INTRINSIC __m128 __reverse_ps(__m128 __a) { return _mm_shuffle_ps(__a, __a, _MM_SHUFFLE(0, 1, 2, 3)); }
__INTRINSIC float _mm_cvtss_f32(__m128 __a) { return __a[0]; }

__FLOATING(__m128, float, ps, ss)
__BINARY(__m128, movehl_ps, movhlps)
__BINARY(__m128, movelh_ps, movlhps)
__UNARY(__m128, rcp_ps, __m128, rcpps)
__UNARY(__m128, rsqrt_ps, __m128, rsqrtps)
__UNARY(__m128, sqrt_ss, __m128, sqrtss)
__UNARY(__m128, rcp_ss, __m128, rcpss)
__UNARY(__m128, rsqrt_ss, __m128, rsqrtss)

__INTRINSIC __m128 __load_half(const __m64 *__p) { return (__m128) __extension__(__m128d){__UNALIGNED(double, __p)}; }
__INTRINSIC __m128 _mm_loadl_pi(__m128 __a, const __m64 *__p) { return __builtin_lathe_packed("movsd", __a, __load_half(__p), 0); }
__INTRINSIC __m128 _mm_loadh_pi(__m128 __a, const __m64 *__p) { return _mm_movelh_ps(__a, __load_half(__p)); }
__INTRINSIC void _mm_storel_pi(__m64 *__p, __m128 __a) { __UNALIGNED(double, __p) = ((__m128d)__a)[0]; }
__INTRINSIC void _mm_storeh_pi(__m64 *__p, __m128 __a) { __UNALIGNED(double, __p) = ((__m128d)__a)[1]; }

#define _mm_set_ps1 _mm_set1_ps
#define _mm_load_ps1 _mm_load1_ps
#define _mm_store_ps1 _mm_store1_ps
#define _mm_cvt_ss2si _mm_cvtss_si32
#define _mm_cvtt_ss2si _mm_cvttss_si32
#define _mm_cvt_si2ss _mm_cvtsi32_ss
#define _mm_cvtss_si64x _mm_cvtss_si64
#define _mm_cvttss_si64x _mm_cvttss_si64
#define _mm_cvtsi64x_ss _mm_cvtsi64_ss

#define _MM_TRANSPOSE4_PS(a, b, c, d) \
    do { \
        __m128 __low_ab = _mm_unpacklo_ps(a, b), __high_ab = _mm_unpackhi_ps(a, b); \
        __m128 __low_cd = _mm_unpacklo_ps(c, d), __high_cd = _mm_unpackhi_ps(c, d); \
        (a) = _mm_movelh_ps(__low_ab, __low_cd), (b) = _mm_movehl_ps(__low_cd, __low_ab); \
        (c) = _mm_movelh_ps(__high_ab, __high_cd), (d) = _mm_movehl_ps(__high_cd, __high_ab); \
    } while (0)

enum _mm_hint { _MM_HINT_NTA, _MM_HINT_T2, _MM_HINT_T1, _MM_HINT_T0, _MM_HINT_ET1 = 6, _MM_HINT_ET0 };
#define _mm_prefetch(p, hint) __builtin_prefetch(p, (hint) >> 2 & 1, (hint) & 3)

__INTRINSIC void _mm_sfence(void) { __asm__ __volatile__("sfence" ::: "memory"); }
__INTRINSIC void _mm_pause(void) { __asm__ __volatile__("pause" ::: "memory"); }
__INTRINSIC void _mm_setcsr(unsigned __state) { __asm__ __volatile__("ldmxcsr %0" ::"m"(__state) : "memory"); }

__INTRINSIC unsigned _mm_getcsr(void)
{
    unsigned __state;
    __asm__ __volatile__("stmxcsr %0" : "=m"(__state)::"memory");
    return __state;
}

#define _MM_EXCEPT_INVALID 0x01
#define _MM_EXCEPT_DENORM 0x02
#define _MM_EXCEPT_DIV_ZERO 0x04
#define _MM_EXCEPT_OVERFLOW 0x08
#define _MM_EXCEPT_UNDERFLOW 0x10
#define _MM_EXCEPT_INEXACT 0x20
#define _MM_EXCEPT_MASK 0x3f
#define _MM_MASK_INVALID 0x0080
#define _MM_MASK_DENORM 0x0100
#define _MM_MASK_DIV_ZERO 0x0200
#define _MM_MASK_OVERFLOW 0x0400
#define _MM_MASK_UNDERFLOW 0x0800
#define _MM_MASK_INEXACT 0x1000
#define _MM_MASK_MASK 0x1f80
#define _MM_ROUND_NEAREST 0x0000
#define _MM_ROUND_DOWN 0x2000
#define _MM_ROUND_UP 0x4000
#define _MM_ROUND_TOWARD_ZERO 0x6000
#define _MM_ROUND_MASK 0x6000
#define _MM_FLUSH_ZERO_OFF 0x0000
#define _MM_FLUSH_ZERO_ON 0x8000
#define _MM_FLUSH_ZERO_MASK 0x8000

#define __SET_CSR(field, value) _mm_setcsr((_mm_getcsr() & ~(unsigned)(field)) | (value))
#define _MM_GET_EXCEPTION_STATE() (_mm_getcsr() & _MM_EXCEPT_MASK)
#define _MM_GET_EXCEPTION_MASK() (_mm_getcsr() & _MM_MASK_MASK)
#define _MM_GET_ROUNDING_MODE() (_mm_getcsr() & _MM_ROUND_MASK)
#define _MM_GET_FLUSH_ZERO_MODE() (_mm_getcsr() & _MM_FLUSH_ZERO_MASK)
#define _MM_SET_EXCEPTION_STATE(state) __SET_CSR(_MM_EXCEPT_MASK, state)
#define _MM_SET_EXCEPTION_MASK(mask) __SET_CSR(_MM_MASK_MASK, mask)
#define _MM_SET_ROUNDING_MODE(mode) __SET_CSR(_MM_ROUND_MASK, mode)
#define _MM_SET_FLUSH_ZERO_MODE(mode) __SET_CSR(_MM_FLUSH_ZERO_MASK, mode)

/* Programs rely on this header to bring SSE2 too. */
#include <emmintrin.h>
