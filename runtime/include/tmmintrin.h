/* SSSE3's intrinsics, apart from those that compute on MMX's `__m64`. */
#pragma once

#include <pmmintrin.h>

#define _mm_shuffle_epi8(...) __OP(pshufb, iii, __VA_ARGS__)
#define _mm_hadd_epi16(...) __OP(phaddw, iii, __VA_ARGS__)
#define _mm_hadd_epi32(...) __OP(phaddd, iii, __VA_ARGS__)
#define _mm_hadds_epi16(...) __OP(phaddsw, iii, __VA_ARGS__)
#define _mm_hsub_epi16(...) __OP(phsubw, iii, __VA_ARGS__)
#define _mm_hsub_epi32(...) __OP(phsubd, iii, __VA_ARGS__)
#define _mm_hsubs_epi16(...) __OP(phsubsw, iii, __VA_ARGS__)
#define _mm_maddubs_epi16(...) __OP(pmaddubsw, iii, __VA_ARGS__)
#define _mm_mulhrs_epi16(...) __OP(pmulhrsw, iii, __VA_ARGS__)
#define _mm_sign_epi8(...) __OP(psignb, iii, __VA_ARGS__)
#define _mm_sign_epi16(...) __OP(psignw, iii, __VA_ARGS__)
#define _mm_sign_epi32(...) __OP(psignd, iii, __VA_ARGS__)
#define _mm_abs_epi8(...) __OP(pabsb, ii, __VA_ARGS__)
#define _mm_abs_epi16(...) __OP(pabsw, ii, __VA_ARGS__)
#define _mm_abs_epi32(...) __OP(pabsd, ii, __VA_ARGS__)
#define _mm_alignr_epi8(...) __OP(palignr, iiik, __VA_ARGS__)
