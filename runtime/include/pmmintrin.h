/* SSE3's intrinsics. */
#pragma once

#include <bits/operations.h>
#include <emmintrin.h>

#define _mm_addsub_ps(...) __OP(addsubps, fff, __VA_ARGS__)
#define _mm_addsub_pd(...) __OP(addsubpd, ddd, __VA_ARGS__)
#define _mm_hadd_ps(...) __OP(haddps, fff, __VA_ARGS__)
#define _mm_hadd_pd(...) __OP(haddpd, ddd, __VA_ARGS__)
#define _mm_hsub_ps(...) __OP(hsubps, fff, __VA_ARGS__)
#define _mm_hsub_pd(...) __OP(hsubpd, ddd, __VA_ARGS__)
#define _mm_movehdup_ps(...) __OP(movshdup, ff, __VA_ARGS__)
#define _mm_moveldup_ps(...) __OP(movsldup, ff, __VA_ARGS__)
#define _mm_movedup_pd(...) __OP(movddup, dd, __VA_ARGS__)
#define _mm_loaddup_pd _mm_load1_pd
#define _mm_lddqu_si128 _mm_loadu_si128

__INTRINSIC void _mm_monitor(const void *__p, unsigned __e, unsigned __h) { __asm__ __volatile__("monitor" ::"a"(__p), "c"(__e), "d"(__h)); }
__INTRINSIC void _mm_mwait(unsigned __e, unsigned __h) { __asm__ __volatile__("mwait" ::"c"(__e), "a"(__h) : "memory"); }

#define _MM_DENORMALS_ZERO_OFF 0x0000
#define _MM_DENORMALS_ZERO_ON 0x0040
#define _MM_DENORMALS_ZERO_MASK 0x0040
#define _MM_GET_DENORMALS_ZERO_MODE() (_mm_getcsr() & _MM_DENORMALS_ZERO_MASK)
#define _MM_SET_DENORMALS_ZERO_MODE(mode) __SET_CSR(_MM_DENORMALS_ZERO_MASK, mode)
