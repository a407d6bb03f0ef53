/* The intrinsics of BMI1, BMI2 and LZCNT. What C can say is left to the compiler, which knows the instructions. */
#pragma once

#include <bits/operations.h>

#define __ON_BITS(extension, name, type, op) \
    __NEEDS(extension) type name(type __x, type __y) \
    { \
        __asm__(op " %2, %1, %0" : "=r"(__x) : "r"(__x), "r"(__y)); \
        return __x; \
    }

#define __BITS(bits, type, ll, wider) \
    __INTRINSIC type _andn_u##bits(type __x, type __y) { return ~__x & __y; } \
    __INTRINSIC type _blsi_u##bits(type __x) { return __x & -__x; } \
    __INTRINSIC type _blsmsk_u##bits(type __x) { return __x ^ (__x - 1); } \
    __INTRINSIC type _blsr_u##bits(type __x) { return __x & (__x - 1); } \
    __INTRINSIC type _tzcnt_u##bits(type __x) { return __x ? (type)__builtin_ctz##ll(__x) : bits; } \
    __INTRINSIC type _lzcnt_u##bits(type __x) { return __x ? (type)__builtin_clz##ll(__x) : bits; } \
    __ON_BITS("bmi", __bextr_u##bits, type, "bextr") \
    __ON_BITS("bmi2", _bzhi_u##bits, type, "bzhi") \
    __ON_BITS("bmi2", _pdep_u##bits, type, "pdep") \
    __ON_BITS("bmi2", _pext_u##bits, type, "pext") \
    __NEEDS("bmi") type _bextr_u##bits(type __x, unsigned __start, unsigned __length) \
    { \
        return __bextr_u##bits(__x, (__start & 0xff) | (__length & 0xff) << 8); \
    } \
    __INTRINSIC type _mulx_u##bits(type __x, type __y, type *__high) \
    { \
        wider __product = (wider)__x * __y; \
        *__high = (type)(__product >> bits); \
        return (type)__product; \
    }
__BITS(32, unsigned, , unsigned long long)
__BITS(64, unsigned long long, ll, __uint128_t)

__INTRINSIC unsigned short _tzcnt_u16(unsigned short __x) { return (unsigned short)__builtin_ctz(__x | 0x10000u); }
__INTRINSIC unsigned short __lzcnt16(unsigned short __x) { return (unsigned short)(_lzcnt_u32(__x) - 16); }

#define __tzcnt_u16 _tzcnt_u16
#define __andn_u32 _andn_u32
#define __andn_u64 _andn_u64
#define __blsi_u32 _blsi_u32
#define __blsi_u64 _blsi_u64
#define __blsmsk_u32 _blsmsk_u32
#define __blsmsk_u64 _blsmsk_u64
#define __blsr_u32 _blsr_u32
#define __blsr_u64 _blsr_u64
#define __tzcnt_u32 _tzcnt_u32
#define __tzcnt_u64 _tzcnt_u64
#define __lzcnt32 _lzcnt_u32
#define __lzcnt64 _lzcnt_u64
