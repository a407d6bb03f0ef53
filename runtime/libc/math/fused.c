/* x * y + z with one rounding, in integers. */
#include <float.h>

#include "real.h"

/* Lost bits leave a mark in the last place, so that a later rounding goes the right way. */
static uint128_t shift_out(uint128_t bits, int count)
{
    return count > 127 ? bits != 0 : bits >> count | (bits >> count << count != bits);
}

/* The result to 64 bits, which round to a narrower type as the exact one would. */
static long double fused(double x, double y, double z)
{
    if (!isfinite(x) || !isfinite(y) || !isfinite(z) || x == 0 || y == 0)
        return (long double)x * y + z;
    struct binary a = decompose(x), b = decompose(y), c = decompose(z);
    uint128_t product = (uint128_t)a.significand * b.significand >> 2, addend = (uint128_t)c.significand << 62;
    int product_exponent = a.exponent + b.exponent + 2, addend_exponent = c.exponent - 62;
    int exponent = product_exponent > addend_exponent ? product_exponent : addend_exponent;
    product = shift_out(product, exponent - product_exponent);
    addend = shift_out(addend, exponent - addend_exponent);
    __int128 sum = ((x < 0) != (y < 0) ? -product : product) + (z < 0 ? -addend : addend);
    if (sum == 0)
        return (long double)x * y + z;
    uint128_t size = sum < 0 ? -sum : sum;
    int excess = size >> 64 ? 64 - __builtin_clzl(size >> 64) : 0;
    long double result = __x87_scale((uint64_t)shift_out(size, excess), exponent + excess);
    return sum < 0 ? -result : result;
}

double fma(double x, double y, double z) { return __narrow_to_double(fused(x, y, z)); }
float fmaf(float x, float y, float z) { return __narrow_to_float(fused(x, y, z)); }

/* The magnitude (high * 2^128 + low) * 2^exponent. */
struct wide {
    uint128_t high, low;
    int exponent;
};

static int leading_zeros(uint128_t bits)
{
    return bits >> 64 ? __builtin_clzl(bits >> 64) : 64 + __builtin_clzl(bits);
}

/* `bits * 2^exponent`, with room for a carry above it. */
static struct wide widen(uint128_t bits, int exponent)
{
    int zeros = leading_zeros(bits);
    return (struct wide){bits << zeros >> 1, bits << zeros << 127, exponent - zeros - 127};
}

/* Shifts out bits until the last place is 2^exponent. */
static struct wide coarsen(struct wide value, int exponent)
{
    int count = exponent - value.exponent;
    if (count >= 128)
        return (struct wide){0, shift_out(value.high, count - 128) | (value.low != 0), exponent};
    return (struct wide){value.high >> count, value.high << 1 << (127 - count) | shift_out(value.low, count), exponent};
}

/* The sum of two magnitudes, or the first less the second. */
static struct wide combine(struct wide larger, struct wide smaller, bool subtracts)
{
    smaller = coarsen(smaller, larger.exponent);
    uint128_t low = subtracts ? larger.low - smaller.low : larger.low + smaller.low;
    uint128_t change = subtracts ? -smaller.high - (low > larger.low) : smaller.high + (low < larger.low);
    return (struct wide){larger.high + change, low, larger.exponent};
}

static long double round_wide(struct wide value, bool is_negative)
{
    int length = value.high ? 256 - leading_zeros(value.high) : 128 - leading_zeros(value.low);
    int last_place = value.exponent + length - LDBL_MANT_DIG;
    if (last_place < LDBL_MIN_EXP - LDBL_MANT_DIG)
        last_place = LDBL_MIN_EXP - LDBL_MANT_DIG;
    /* Two more bits decide the rounding. */
    int shortfall = value.exponent - (last_place - 2);
    uint128_t bits = shortfall > 0 ? value.low << shortfall : coarsen(value, last_place - 2).low;
    long double kept = (uint64_t)(bits >> 2);
    kept += __rounds_away(classify_discarded(bits & 3, 2, false), bits & 4, is_negative);
    return __check_range(__x87_scale(is_negative ? -kept : kept, last_place));
}

long double fmal(long double x, long double y, long double z)
{
    if (!isfinite(x) || !isfinite(y) || x == 0 || y == 0)
        return x * y + z;
    if (!isfinite(z) || z == 0)
        return z == 0 ? x * y : z;
    struct binary a = decompose(x), b = decompose(y), c = decompose(z);
    struct wide product = widen((uint128_t)a.significand * b.significand, a.exponent + b.exponent);
    struct wide addend = widen(c.significand, c.exponent);
    bool is_product_negative = (x < 0) != (y < 0), subtracts = is_product_negative != (z < 0);
    bool product_leads =
        product.exponent == addend.exponent ? product.high >= addend.high : product.exponent > addend.exponent;
    struct wide sum = product_leads ? combine(product, addend, subtracts) : combine(addend, product, subtracts);
    if (!sum.high && !sum.low)
        return x * y + z;
    return round_wide(sum, product_leads ? is_product_negative : z < 0);
}
