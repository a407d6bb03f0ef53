/* Arithmetic on _Float128, under libgcc's names.
 *
 * Each operand is unpacked to a significand of 128 bits. The exact result is cut to that many, with its last bit set if
 * anything was lost, and then rounded once. The processor makes each rounding decision and raises each exception, on
 * doubles, so both follow the floating environment. */
#include "floating.h"

/* A finite one is significand * 2^(exponent - 127), with the top bit set. A NaN keeps its payload below that bit. */
struct number {
    enum { ZERO, FINITE, INFINITE, NOT_A_NUMBER } kind;
    bool is_negative;
    int exponent;
    uint128_t significand;
};

struct format {
    int fraction_bits, exponent_bits;
};

#define ONE ((uint128_t)1)
#define QUIET (ONE << 126)

static const struct format SINGLE = {23, 8}, DOUBLE = {52, 11}, EXTENDED = {63, 15}, QUAD = {112, 15};

union quad_bits {
    _Float128 value;
    uint128_t bits;
};

static void raise_as_dividing(double dividend, double divisor)
{
    volatile double result = dividend;
    result /= divisor;
}

static struct number invalid(void)
{
    raise_as_dividing(0, 0);
    return (struct number){NOT_A_NUMBER, true, 0, QUIET};
}

static uint128_t shifted_right(uint128_t bits, int count)
{
    return count >= 128 ? bits != 0 : bits >> count | ((bits & ((ONE << count) - 1)) != 0);
}

static struct number normalized(bool is_negative, int exponent, uint128_t bits)
{
    if (!bits)
        return (struct number){ZERO, is_negative};
    int zeros = bits >> 64 ? __builtin_clzl(bits >> 64) : 64 + __builtin_clzl(bits);
    return (struct number){FINITE, is_negative, exponent - zeros, bits << zeros};
}

static struct number unpack(uint128_t bits, struct format format)
{
    int highest = (1 << format.exponent_bits) - 1, biased = bits >> format.fraction_bits & highest;
    bool is_negative = bits >> (format.fraction_bits + format.exponent_bits);
    uint128_t fraction = bits << (128 - format.fraction_bits) >> 1;
    if (biased == highest)
        return (struct number){fraction ? NOT_A_NUMBER : INFINITE, is_negative, 0, fraction};
    return normalized(is_negative, (biased ? biased : 1) - highest / 2, fraction | (uint128_t)(biased != 0) << 127);
}

/* `bits` has two places after the point. */
static uint128_t rounded(uint128_t bits, bool is_negative)
{
    double sign = is_negative ? -1 : 1, whole = sign * (0x1p52 + (int)(bits >> 2 & 1));
    volatile double sum = whole;
    sum += sign * 0.25 * (int)(bits & 3);
    return (bits >> 2) + (sum != whole);
}

static uint128_t pack(struct number number, struct format format)
{
    int highest = (1 << format.exponent_bits) - 1, spare = 127 - format.fraction_bits;
    uint128_t sign = (uint128_t)number.is_negative << (format.fraction_bits + format.exponent_bits);
    uint128_t infinity = (uint128_t)highest << format.fraction_bits;
    if (number.kind == NOT_A_NUMBER && !(number.significand & QUIET))
        invalid();
    if (number.kind == NOT_A_NUMBER)
        return sign | infinity | (number.significand | QUIET) >> spare;
    if (number.kind != FINITE)
        return number.kind == ZERO ? sign : sign | infinity;
    int biased = number.exponent + highest / 2;
    uint128_t bits = shifted_right(number.significand, spare - 2 + (biased < 1 ? 1 - biased : 0));
    /* The hidden bit, and any carry, add to the exponent. */
    uint128_t below = (uint128_t)(biased < 1 ? 0 : biased > highest ? highest : biased - 1) << format.fraction_bits;
    uint128_t result = below + rounded(bits, number.is_negative);
    if (result >= infinity) {
        raise_as_dividing(0x1p1000, 0x1p-1000);
        return sign | (infinity - 1 + rounded(3, number.is_negative));
    }
    if (bits & 3 && !(result >> format.fraction_bits))
        raise_as_dividing(0x1p-1000, 0x1p1000);
    return sign | result;
}

static struct number from_quad(_Float128 value) { return unpack((union quad_bits){value}.bits, QUAD); }
static _Float128 to_quad(struct number number) { return (union quad_bits){.bits = pack(number, QUAD)}.value; }
static bool is_nan(struct number number) { return number.kind == NOT_A_NUMBER; }
static bool signals(struct number number) { return is_nan(number) && !(number.significand & QUIET); }

static struct number either_nan(struct number a, struct number b)
{
    return is_nan(a) && !signals(b) ? a : b;
}

static int compare_magnitudes(struct number a, struct number b)
{
    if (a.kind != b.kind || a.kind != FINITE)
        return (int)a.kind - (int)b.kind;
    if (a.exponent != b.exponent)
        return a.exponent - b.exponent;
    return (a.significand > b.significand) - (a.significand < b.significand);
}

static struct number sum(struct number a, struct number b)
{
    if (is_nan(a) || is_nan(b))
        return either_nan(a, b);
    int order = compare_magnitudes(a, b);
    if (order < 0)
        return sum(b, a);
    if (order == 0 && a.is_negative != b.is_negative) {
        volatile double one = 1;
        return a.kind == INFINITE ? invalid() : (struct number){ZERO, bits_of(one - one) & SIGN_BIT};
    }
    if (a.kind != FINITE || b.kind == ZERO)
        return a;
    uint128_t large = a.significand >> 1, small = shifted_right(b.significand, 1 + a.exponent - b.exponent);
    return normalized(a.is_negative, a.exponent + 1, a.is_negative == b.is_negative ? large + small : large - small);
}

static struct number product(struct number a, struct number b)
{
    bool is_negative = a.is_negative != b.is_negative;
    if (is_nan(a) || is_nan(b))
        return either_nan(a, b);
    if (a.kind == INFINITE || b.kind == INFINITE)
        return a.kind == ZERO || b.kind == ZERO ? invalid() : (struct number){INFINITE, is_negative};
    uint128_t a_high = a.significand >> 64, a_low = (uint64_t)a.significand;
    uint128_t b_high = b.significand >> 64, b_low = (uint64_t)b.significand;
    uint128_t low = a_low * b_low, first = a_high * b_low + (low >> 64), second = a_low * b_high + (uint64_t)first;
    uint128_t high = a_high * b_high + (first >> 64) + (second >> 64);
    return normalized(is_negative, a.exponent + b.exponent + 1, high | ((uint64_t)(low | second) != 0));
}

static struct number quotient(struct number a, struct number b)
{
    bool is_negative = a.is_negative != b.is_negative;
    if (is_nan(a) || is_nan(b))
        return either_nan(a, b);
    if (a.kind == b.kind && a.kind != FINITE)
        return invalid();
    if (a.kind == FINITE && b.kind == ZERO)
        raise_as_dividing(1, 0);
    if (a.kind != FINITE || b.kind != FINITE)
        return (struct number){a.kind > b.kind ? INFINITE : ZERO, is_negative};
    uint128_t rest = a.significand >> 1, divisor = b.significand >> 1, bits = 0;
    for (int place = 0; place < 128; place++) {
        bool fits = rest >= divisor;
        bits = bits << 1 | fits;
        rest = (fits ? rest - divisor : rest) << 1;
    }
    return normalized(is_negative, a.exponent - b.exponent, bits | (rest != 0));
}

_Float128 __addtf3(_Float128 a, _Float128 b) { return to_quad(sum(from_quad(a), from_quad(b))); }
_Float128 __subtf3(_Float128 a, _Float128 b) { return to_quad(sum(from_quad(a), from_quad(b != b ? b : -b))); }
_Float128 __multf3(_Float128 a, _Float128 b) { return to_quad(product(from_quad(a), from_quad(b))); }
_Float128 __divtf3(_Float128 a, _Float128 b) { return to_quad(quotient(from_quad(a), from_quad(b))); }

static long order_of(_Float128 left, _Float128 right, int if_unordered, bool is_quiet)
{
    struct number a = from_quad(left), b = from_quad(right);
    if (is_nan(a) || is_nan(b)) {
        if (!is_quiet || signals(a) || signals(b))
            invalid();
        return if_unordered;
    }
    int order = a.is_negative == b.is_negative ? compare_magnitudes(a, b) : a.kind != ZERO || b.kind != ZERO;
    return (a.is_negative ? -1 : 1) * ((order > 0) - (order < 0));
}

/* gcc reads all 64 bits of these results. */
long __eqtf2(_Float128 a, _Float128 b) { return order_of(a, b, 1, true); }
long __netf2(_Float128 a, _Float128 b) { return order_of(a, b, 1, true); }
long __lttf2(_Float128 a, _Float128 b) { return order_of(a, b, 1, false); }
long __letf2(_Float128 a, _Float128 b) { return order_of(a, b, 1, false); }
long __gttf2(_Float128 a, _Float128 b) { return order_of(a, b, -1, false); }
long __getf2(_Float128 a, _Float128 b) { return order_of(a, b, -1, false); }
long __unordtf2(_Float128 a, _Float128 b) { return order_of(a, b, 2, true) == 2; }

_Float128 __extendsftf2(float value) { return to_quad(unpack((union float_bits){value}.bits, SINGLE)); }
_Float128 __extenddftf2(double value) { return to_quad(unpack(bits_of(value), DOUBLE)); }
float __trunctfsf2(_Float128 value) { return (union float_bits){.bits = pack(from_quad(value), SINGLE)}.value; }
double __trunctfdf2(_Float128 value) { return from_bits(pack(from_quad(value), DOUBLE)); }

/* The x87 spells out the bit that the other formats hide. */
_Float128 __extendxftf2(long double value)
{
    union extended_bits parts = {value};
    return to_quad(unpack((uint128_t)parts.sign_and_exponent << 63 | (parts.significand & ~SIGN_BIT), EXTENDED));
}

long double __trunctfxf2(_Float128 value)
{
    uint128_t bits = pack(from_quad(value), EXTENDED);
    uint16_t top = bits >> 63;
    uint64_t significand = ((uint64_t)bits & ~SIGN_BIT) | (top & EXTENDED_EXPONENT ? SIGN_BIT : 0);
    return (union extended_bits){.significand = significand, .sign_and_exponent = top}.value;
}

static uint128_t truncated(_Float128 value)
{
    struct number number = from_quad(value);
    if (number.kind > FINITE || number.exponent > 127)
        return invalid(), 0;
    uint128_t whole = number.exponent < 0 ? 0 : number.significand >> (127 - number.exponent);
    return number.is_negative ? -whole : whole;
}

#define WITH_INTEGER(type, to_integer, from_integer) \
    type to_integer(_Float128 value) { return truncated(value); } \
    _Float128 from_integer(type value) \
    { \
        return to_quad(normalized(value < 0, 127, value < 0 ? -(uint128_t)value : (uint128_t)value)); \
    }

WITH_INTEGER(int, __fixtfsi, __floatsitf)
WITH_INTEGER(unsigned, __fixunstfsi, __floatunsitf)
WITH_INTEGER(long, __fixtfdi, __floatditf)
WITH_INTEGER(unsigned long, __fixunstfdi, __floatunditf)
WITH_INTEGER(__int128, __fixtfti, __floattitf)
WITH_INTEGER(uint128_t, __fixunstfti, __floatuntitf)

/* As in complex.c: for a part of an infinite number, 1 if it is the infinite one. Elsewhere, a NaN is 0. */
static _Float128 direction(_Float128 part, bool of_infinity)
{
    _Float128 size = __builtin_isinf(part) != 0;
    return !of_infinity && part == part ? part : __builtin_signbit(part) ? -size : size;
}

static bool is_infinite(_Float128 real, _Float128 imaginary)
{
    return __builtin_isinf(real) || __builtin_isinf(imaginary);
}

_Complex _Float128 __multc3(_Float128 a, _Float128 b, _Float128 c, _Float128 d)
{
    _Float128 real = a * c - b * d, imaginary = a * d + b * c;
    bool left = is_infinite(a, b), right = is_infinite(c, d);
    if (real == real || imaginary == imaginary)
        return __builtin_complex(real, imaginary);
    if (left || right || is_infinite(a * c, b * d) || is_infinite(a * d, b * c)) {
        a = direction(a, left), b = direction(b, left), c = direction(c, right), d = direction(d, right);
        real = __builtin_inf() * (a * c - b * d), imaginary = __builtin_inf() * (a * d + b * c);
    }
    return __builtin_complex(real, imaginary);
}
