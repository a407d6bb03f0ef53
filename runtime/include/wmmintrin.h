/* The intrinsics for AES and for multiplying without carries. */
#pragma once

#include <bits/operations.h>
#include <emmintrin.h>

#define _mm_aesenc_si128(...) __OP(aesenc, iii, __VA_ARGS__)
#define _mm_aesenclast_si128(...) __OP(aesenclast, iii, __VA_ARGS__)
#define _mm_aesdec_si128(...) __OP(aesdec, iii, __VA_ARGS__)
#define _mm_aesdeclast_si128(...) __OP(aesdeclast, iii, __VA_ARGS__)
#define _mm_aesimc_si128(...) __OP(aesimc, ii, __VA_ARGS__)
#define _mm_aeskeygenassist_si128(...) __OP(aeskeygenassist, iik, __VA_ARGS__)
#define _mm_clmulepi64_si128(...) __OP(pclmulqdq, iiik, __VA_ARGS__)
