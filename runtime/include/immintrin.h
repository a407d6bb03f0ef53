/* All the intrinsics that there are: SSE to AVX2, FMA, AES, and those on general registers. */
#pragma once

#include <bits/avx2.h>
#include <bits/bmi.h>
#include <bits/fma.h>
#include <wmmintrin.h>

__INTRINSIC unsigned long long __rdtsc(void)
{
    unsigned __low, __high;
    __asm__ __volatile__("rdtsc" : "=a"(__low), "=d"(__high));
    return (unsigned long long)__high << 32 | __low;
}

__INTRINSIC unsigned long long __rdtscp(unsigned *__processor)
{
    unsigned __low, __high;
    __asm__ __volatile__("rdtscp" : "=a"(__low), "=d"(__high), "=c"(*__processor));
    return (unsigned long long)__high << 32 | __low;
}

__INTRINSIC long long _xgetbv(unsigned __register)
{
    unsigned __low, __high;
    __asm__ __volatile__("xgetbv" : "=a"(__low), "=d"(__high) : "c"(__register));
    return (long long)((unsigned long long)__high << 32 | __low);
}

/* Each says whether the processor had a number to give. */
#define __RANDOM(op, bits, type) \
    __INTRINSIC int _##op##bits##_step(type *__out) \
    { \
        int __is_given; \
        __asm__ __volatile__(#op " %0" : "=r"(*__out), "=@ccc"(__is_given)); \
        return __is_given; \
    }
__RANDOM(rdrand, 16, unsigned short) __RANDOM(rdrand, 32, unsigned) __RANDOM(rdrand, 64, unsigned long long)
__RANDOM(rdseed, 16, unsigned short) __RANDOM(rdseed, 32, unsigned) __RANDOM(rdseed, 64, unsigned long long)

#define __WITH_CARRY(name, type, op) \
    __INTRINSIC unsigned char name(unsigned char __carry, type __a, type __b, type *__out) \
    { \
        unsigned char __first = __builtin_##op##_overflow(__a, __b, __out); \
        return __first | __builtin_##op##_overflow(*__out, (type)(__carry != 0), __out); \
    }
__WITH_CARRY(_addcarry_u32, unsigned, add)
__WITH_CARRY(_addcarry_u64, unsigned long long, add)
__WITH_CARRY(_subborrow_u32, unsigned, sub)
__WITH_CARRY(_subborrow_u64, unsigned long long, sub)

__INTRINSIC unsigned _rotl(unsigned __x, int __n) { return __x << (__n & 31) | __x >> (-__n & 31); }
__INTRINSIC unsigned _rotr(unsigned __x, int __n) { return _rotl(__x, -__n); }
__INTRINSIC unsigned long _lrotl(unsigned long __x, int __n) { return __x << (__n & 63) | __x >> (-__n & 63); }
__INTRINSIC unsigned long _lrotr(unsigned long __x, int __n) { return _lrotl(__x, -__n); }

#define _XCR_XFEATURE_ENABLED_MASK 0
#define _addcarryx_u32 _addcarry_u32
#define _addcarryx_u64 _addcarry_u64
#define _rdtsc __rdtsc
#define _bswap(x) ((int)__builtin_bswap32(x))
#define _bswap64(x) ((long long)__builtin_bswap64(x))
#define _popcnt32(x) __builtin_popcount(x)
#define _popcnt64(x) __builtin_popcountll(x)
#define _bit_scan_forward(x) __builtin_ctz(x)
#define _bit_scan_reverse(x) (31 - __builtin_clz(x))
