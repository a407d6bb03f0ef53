/* x * y + z with one rounding, in integers. */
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
