/* The vector types, and the ways in which an intrinsic is made from one instruction. */
#pragma once

typedef float __m128 __attribute__((__vector_size__(16), __may_alias__));
typedef double __m128d __attribute__((__vector_size__(16), __may_alias__));
typedef long long __m128i __attribute__((__vector_size__(16), __may_alias__));
typedef int __m64 __attribute__((__vector_size__(8), __may_alias__));
typedef float __m128_u __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));
typedef double __m128d_u __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));
typedef long long __m128i_u __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));

typedef float __v4sf __attribute__((__vector_size__(16)));
typedef double __v2df __attribute__((__vector_size__(16)));
typedef long long __v2di __attribute__((__vector_size__(16)));
typedef unsigned long long __v2du __attribute__((__vector_size__(16)));
typedef int __v4si __attribute__((__vector_size__(16)));
typedef unsigned __v4su __attribute__((__vector_size__(16)));
typedef short __v8hi __attribute__((__vector_size__(16)));
typedef unsigned short __v8hu __attribute__((__vector_size__(16)));
typedef char __v16qi __attribute__((__vector_size__(16)));
typedef unsigned char __v16qu __attribute__((__vector_size__(16)));

#define __INTRINSIC static __inline__ __attribute__((__always_inline__, __unused__))
#define __UNALIGNED(type, p) (((struct __attribute__((__packed__, __may_alias__)) { type __it; } *)(p))->__it)

#define __BINARY_AS(type, name, op, immediate) \
    __INTRINSIC type _mm_##name(type __a, type __b) { return __builtin_lathe_packed(#op, __a, __b, immediate); }
#define __BINARY(type, name, op) __BINARY_AS(type, name, op, 0)
#define __UNARY(to, name, from, op) \
    __INTRINSIC to _mm_##name(from __a) { return (to)__builtin_lathe_packed(#op, __a, __a, 0); }
#define __TO_LONG(name, from, op) \
    __INTRINSIC long long _mm_##name(from __a) { return __builtin_lathe_packed_long(#op, __a, __a, 0); }

/* What SSE has for floats and SSE2 for doubles: `p` ends the names for all lanes, and `s` those for the first. */
#define __BOTH(type, p, s, name) __BINARY(type, name##_##p, name##p) __BINARY(type, name##_##s, name##s)
#define __COMPARISON(type, p, s, name, predicate) \
    __BINARY_AS(type, cmp##name##_##p, cmp##p, predicate) __BINARY_AS(type, cmp##name##_##s, cmp##s, predicate)
#define __REVERSED(type, p, s, name, other) \
    __INTRINSIC type _mm_cmp##name##_##p(type __a, type __b) { return _mm_cmp##other##_##p(__b, __a); } \
    __INTRINSIC type _mm_cmp##name##_##s(type __a, type __b) { return _mm_move_##s(__a, _mm_cmp##other##_##s(__b, __a)); }
#define __TEST(type, s, name, relation) \
    __INTRINSIC int _mm_comi##name##_##s(type __a, type __b) { return __a[0] relation __b[0]; } \
    __INTRINSIC int _mm_ucomi##name##_##s(type __a, type __b) { return __a[0] relation __b[0]; }
#define __FLOATING(type, lane, p, s) \
    __BOTH(type, p, s, add) __BOTH(type, p, s, sub) __BOTH(type, p, s, mul) \
    __BOTH(type, p, s, div) __BOTH(type, p, s, min) __BOTH(type, p, s, max) \
    __BINARY(type, and_##p, pand) __BINARY(type, andnot_##p, pandn) \
    __BINARY(type, or_##p, por) __BINARY(type, xor_##p, pxor) \
    __BINARY(type, unpacklo_##p, unpckl##p) __BINARY(type, unpackhi_##p, unpckh##p) \
    __BINARY(type, move_##s, mov##s) __UNARY(type, sqrt_##p, type, sqrt##p) __UNARY(int, movemask_##p, type, movmsk##p) \
    __COMPARISON(type, p, s, eq, 0) __COMPARISON(type, p, s, lt, 1) __COMPARISON(type, p, s, le, 2) \
    __COMPARISON(type, p, s, unord, 3) __COMPARISON(type, p, s, neq, 4) __COMPARISON(type, p, s, nlt, 5) \
    __COMPARISON(type, p, s, nle, 6) __COMPARISON(type, p, s, ord, 7) \
    __REVERSED(type, p, s, gt, lt) __REVERSED(type, p, s, ge, le) \
    __REVERSED(type, p, s, ngt, nlt) __REVERSED(type, p, s, nge, nle) \
    __TEST(type, s, eq, ==) __TEST(type, s, neq, !=) __TEST(type, s, lt, <) \
    __TEST(type, s, le, <=) __TEST(type, s, gt, >) __TEST(type, s, ge, >=) \
    __UNARY(int, cvt##s##_si32, type, cvt##s##2si) __TO_LONG(cvt##s##_si64, type, cvt##s##2si) \
    __UNARY(int, cvtt##s##_si32, type, cvtt##s##2si) __TO_LONG(cvtt##s##_si64, type, cvtt##s##2si) \
    __INTRINSIC type _mm_setzero_##p(void) { return __extension__(type){0}; } \
    __INTRINSIC type _mm_undefined_##p(void) { return _mm_setzero_##p(); } \
    __INTRINSIC type _mm_set_##s(lane __x) { return __extension__(type){__x}; } \
    __INTRINSIC type _mm_cvtsi32_##s(type __a, int __x) { return _mm_move_##s(__a, _mm_set_##s((lane)__x)); } \
    __INTRINSIC type _mm_cvtsi64_##s(type __a, long long __x) { return _mm_move_##s(__a, _mm_set_##s((lane)__x)); } \
    __INTRINSIC type _mm_load_##p(const lane *__p) { return *(const type *)__p; } \
    __INTRINSIC type _mm_loadu_##p(const lane *__p) { return *(const type##_u *)__p; } \
    __INTRINSIC type _mm_load_##s(const lane *__p) { return _mm_set_##s(__UNALIGNED(lane, __p)); } \
    __INTRINSIC type _mm_load1_##p(const lane *__p) { return _mm_set1_##p(__UNALIGNED(lane, __p)); } \
    __INTRINSIC type _mm_loadr_##p(const lane *__p) { return __reverse_##p(_mm_load_##p(__p)); } \
    __INTRINSIC void _mm_store_##p(lane *__p, type __a) { *(type *)__p = __a; } \
    __INTRINSIC void _mm_storeu_##p(lane *__p, type __a) { *(type##_u *)__p = __a; } \
    __INTRINSIC void _mm_store_##s(lane *__p, type __a) { __UNALIGNED(lane, __p) = __a[0]; } \
    __INTRINSIC void _mm_store1_##p(lane *__p, type __a) { _mm_store_##p(__p, _mm_set1_##p(__a[0])); } \
    __INTRINSIC void _mm_storer_##p(lane *__p, type __a) { _mm_store_##p(__p, __reverse_##p(__a)); } \
    __INTRINSIC void _mm_stream_##p(lane *__p, type __a) { __asm__("%vmovntps %1, %0" : "=m"(*(type *)__p) : "x"(__a)); }
