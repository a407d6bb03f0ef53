/* The bits of floating values, and the rounding that conversions to and from text share. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef unsigned __int128 uint128_t;

#define SIGN_BIT (1UL << 63)
#define FRACTION_MASK ((1UL << 52) - 1)
#define INFINITY_BITS (0x7ffUL << 52)

union double_bits {
    double value;
    uint64_t bits;
};

union float_bits {
    float value;
    uint32_t bits;
};

/* The x87 format. Its value is significand * 2^(exponent - EXTENDED_BIAS - 63), with no hidden bit. */
union extended_bits {
    long double value;
    struct {
        uint64_t significand;
        uint16_t sign_and_exponent;
    };
};

enum { EXTENDED_BIAS = 16383, EXTENDED_SIGN = 0x8000, EXTENDED_EXPONENT = 0x7fff };

static inline uint64_t bits_of(double value)
{
    return (union double_bits){.value = value}.bits;
}

static inline double from_bits(uint64_t bits)
{
    return (union double_bits){.bits = bits}.value;
}

/* A finite magnitude: significand * 2^exponent. */
struct binary {
    uint64_t significand;
    int exponent;
};

static inline struct binary decompose(long double value)
{
    union extended_bits parts = {value};
    int biased = parts.sign_and_exponent & EXTENDED_EXPONENT;
    return (struct binary){parts.significand, (biased ? biased : 1) - EXTENDED_BIAS - 63};
}

/* What is being cut off a number, in units of the last place that is kept. */
enum discarded { NOTHING, BELOW_HALF, HALF, ABOVE_HALF };

static inline enum discarded classify_discarded(uint128_t rest, uint128_t half, bool has_more)
{
    if (rest == half)
        return has_more ? ABOVE_HALF : HALF;
    return rest > half ? ABOVE_HALF : rest || has_more ? BELOW_HALF : NOTHING;
}

/* Whether the current rounding mode increases the magnitude that is kept. */
bool __rounds_away(enum discarded discarded, bool is_odd, bool is_negative);
