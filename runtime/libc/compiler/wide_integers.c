/* The operations on 128-bit integers that compilers leave to a library, under libgcc's names. */
#include "floating.h"

typedef __int128 int128_t;

/* (high * 2^64 + low) / divisor, where high < divisor. */
uint64_t __divide_words(uint64_t high, uint64_t low, uint64_t divisor);

uint128_t __udivti3(uint128_t dividend, uint128_t divisor)
{
    uint64_t high = dividend >> 64, divisor_high = divisor >> 64, divisor_low = divisor;
    if (!divisor_high) {
        if (high < divisor_low)
            return __divide_words(high, dividend, divisor_low);
        return (uint128_t)(high / divisor_low) << 64 | __divide_words(high % divisor_low, dividend, divisor_low);
    }
    /* Dividing by the divisor's top 64 bits gives the quotient, or one more. */
    int zeros = __builtin_clzl(divisor_high);
    uint64_t quotient = __divide_words(high >> 1, dividend >> 1, divisor << zeros >> 64) >> (63 - zeros);
    quotient -= quotient != 0;
    return (uint128_t)quotient + (dividend - quotient * divisor >= divisor);
}

static uint128_t negated_if(bool is_negative, uint128_t value) { return is_negative ? -value : value; }
static uint128_t magnitude(int128_t value) { return negated_if(value < 0, value); }

uint128_t __umodti3(uint128_t a, uint128_t b) { return a - __udivti3(a, b) * b; }
int128_t __divti3(int128_t a, int128_t b) { return negated_if((a ^ b) < 0, __udivti3(magnitude(a), magnitude(b))); }
int128_t __modti3(int128_t a, int128_t b) { return negated_if(a < 0, __umodti3(magnitude(a), magnitude(b))); }

uint128_t __udivmodti4(uint128_t a, uint128_t b, uint128_t *remainder)
{
    uint128_t quotient = __udivti3(a, b);
    if (remainder)
        *remainder = a - quotient * b;
    return quotient;
}

int128_t __divmodti4(int128_t a, int128_t b, int128_t *remainder)
{
    int128_t quotient = __divti3(a, b);
    *remainder = a - (uint128_t)quotient * b;
    return quotient;
}

/* Both halves are exact in a long double, so only their sum rounds. */
long double __floatuntixf(uint128_t value) { return (uint64_t)(value >> 64) * 0x1p64L + (uint64_t)value; }
long double __floattixf(int128_t value) { return (int64_t)(value >> 64) * 0x1p64L + (uint64_t)value; }

/* The top 64 bits, the last of them set if any below is. Narrower types round this as they would the whole. */
static uint128_t shortened(uint128_t value)
{
    if (!(value >> 64))
        return value;
    uint128_t last_place = (uint128_t)1 << (64 - __builtin_clzl(value >> 64)), below = value & (last_place - 1);
    return below ? (value - below) | last_place : value;
}

static long double signed_shortened(int128_t value)
{
    long double result = __floatuntixf(shortened(magnitude(value)));
    return value < 0 ? -result : result;
}

double __floatuntidf(uint128_t value) { return __floatuntixf(shortened(value)); }
float __floatuntisf(uint128_t value) { return __floatuntixf(shortened(value)); }
double __floattidf(int128_t value) { return signed_shortened(value); }
float __floattisf(int128_t value) { return signed_shortened(value); }

uint128_t __fixunsxfti(long double value)
{
    struct binary parts = decompose(value);
    if (parts.exponent <= -64 || parts.exponent > 64)
        return 0;
    uint128_t bits = parts.significand;
    return negated_if(value < 0, parts.exponent < 0 ? bits >> -parts.exponent : bits << parts.exponent);
}

uint128_t __fixunsdfti(double value) { return __fixunsxfti(value); }
uint128_t __fixunssfti(float value) { return __fixunsxfti(value); }
int128_t __fixxfti(long double value) { return __fixunsxfti(value); }
int128_t __fixdfti(double value) { return __fixunsxfti(value); }
int128_t __fixsfti(float value) { return __fixunsxfti(value); }

/* Objects from gcc call this where the processor may have no instruction for it. */
int __popcountdi2(uint64_t bits)
{
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return ((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}
