/* Counting and finding bits (C23 7.18). */
#ifndef _STDBIT_H
#define _STDBIT_H

#include <bits/size_t.h>
#include <stdbool.h>
#include <stdint.h>

#define __STDC_VERSION_STDBIT_H__ 202311L
#define __STDC_ENDIAN_LITTLE__ __ORDER_LITTLE_ENDIAN__
#define __STDC_ENDIAN_BIG__ __ORDER_BIG_ENDIAN__
#define __STDC_ENDIAN_NATIVE__ __BYTE_ORDER__

/* Each form names its operand once, and works on any unsigned type. */
#define __STDBIT(type, x, ...) __extension__({ __auto_type __v = (x); (type)(__VA_ARGS__); })
#define __STDBIT_WIDTH __builtin_popcountg((__typeof__(__v))-1)
#define __STDBIT_FLIPPED ((__typeof__(__v))~__v)
#define __STDBIT_LENGTH(x) (__STDBIT_WIDTH - __builtin_clzg(x, __STDBIT_WIDTH))
#define __STDBIT_POWER(n) ((n) < __STDBIT_WIDTH ? (__typeof__(__v))1 << (n) % __STDBIT_WIDTH : 0)

#define stdc_leading_zeros(x) __STDBIT(unsigned, x, __builtin_clzg(__v, __STDBIT_WIDTH))
#define stdc_leading_ones(x) __STDBIT(unsigned, x, __builtin_clzg(__STDBIT_FLIPPED, __STDBIT_WIDTH))
#define stdc_trailing_zeros(x) __STDBIT(unsigned, x, __builtin_ctzg(__v, __STDBIT_WIDTH))
#define stdc_trailing_ones(x) __STDBIT(unsigned, x, __builtin_ctzg(__STDBIT_FLIPPED, __STDBIT_WIDTH))
#define stdc_first_leading_one(x) __STDBIT(unsigned, x, __builtin_clzg(__v, -1) + 1)
#define stdc_first_leading_zero(x) __STDBIT(unsigned, x, __builtin_clzg(__STDBIT_FLIPPED, -1) + 1)
#define stdc_first_trailing_one(x) __STDBIT(unsigned, x, __builtin_ctzg(__v, -1) + 1)
#define stdc_first_trailing_zero(x) __STDBIT(unsigned, x, __builtin_ctzg(__STDBIT_FLIPPED, -1) + 1)
#define stdc_count_ones(x) __STDBIT(unsigned, x, __builtin_popcountg(__v))
#define stdc_count_zeros(x) __STDBIT(unsigned, x, __builtin_popcountg(__STDBIT_FLIPPED))
#define stdc_has_single_bit(x) __STDBIT(bool, x, __builtin_popcountg(__v) == 1)
#define stdc_bit_width(x) __STDBIT(unsigned, x, __STDBIT_LENGTH(__v))
#define stdc_bit_floor(x) __STDBIT(__typeof__(__v), x, __v ? __STDBIT_POWER(__STDBIT_LENGTH(__v) - 1) : 0)
#define stdc_bit_ceil(x) __STDBIT(__typeof__(__v), x, __v ? __STDBIT_POWER(__STDBIT_LENGTH((__typeof__(__v))(__v - 1))) : 1)

#define __STDBIT_FUNCTION(result, name, suffix, type) \
    static __inline__ result(type) stdc_##name##_##suffix(type __x) { return stdc_##name(__x); }
#define __STDBIT_FUNCTIONS(result, name) \
    __STDBIT_FUNCTION(result, name, uc, unsigned char) __STDBIT_FUNCTION(result, name, us, unsigned short) \
    __STDBIT_FUNCTION(result, name, ui, unsigned) __STDBIT_FUNCTION(result, name, ul, unsigned long) \
    __STDBIT_FUNCTION(result, name, ull, unsigned long long)
#define __STDBIT_COUNT(type) unsigned
#define __STDBIT_TRUTH(type) bool
#define __STDBIT_SAME(type) type

__STDBIT_FUNCTIONS(__STDBIT_COUNT, leading_zeros)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, leading_ones)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, trailing_zeros)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, trailing_ones)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, first_leading_zero)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, first_leading_one)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, first_trailing_zero)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, first_trailing_one)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, count_zeros)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, count_ones)
__STDBIT_FUNCTIONS(__STDBIT_COUNT, bit_width)
__STDBIT_FUNCTIONS(__STDBIT_TRUTH, has_single_bit)
__STDBIT_FUNCTIONS(__STDBIT_SAME, bit_floor)
__STDBIT_FUNCTIONS(__STDBIT_SAME, bit_ceil)

#endif
