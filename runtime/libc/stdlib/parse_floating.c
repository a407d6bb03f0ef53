/* Text to floating values, correctly rounded in every type and rounding mode.
 *
 * The digits are read into a big integer and multiplied or divided by a power of five, exactly. Its
 * top bits, and whether anything follows them, settle the result. Most numbers need none of that:
 * when the digits and the power of ten are both exact in a long double, one operation is enough. */
#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "floating.h"
#include "kernel.h"
#include "text.h"

struct format {
    int precision, min_exponent, max_exponent; /* as <float.h> counts them */
    int min_decimal_exponent, max_decimal_exponent; /* well outside the range */
    long double largest;
};

static const struct format float_format = {FLT_MANT_DIG, FLT_MIN_EXP, FLT_MAX_EXP, -50, 41, FLT_MAX};
static const struct format double_format = {DBL_MANT_DIG, DBL_MIN_EXP, DBL_MAX_EXP, -330, 311, DBL_MAX};
static const struct format extended_format = {LDBL_MANT_DIG, LDBL_MIN_EXP, LDBL_MAX_EXP, -4960, 4935, LDBL_MAX};

enum {
    /* No midpoint between two long doubles has more significant digits. */
    MOST_DIGITS = 11520,
    MOST_WORDS = 1240,
    FAR_OUT_OF_RANGE = 1 << 20,
};

/* The value bits * 2^exponent, and a little more if `has_more`. */
struct wide {
    uint128_t bits;
    long exponent;
    bool has_more;
};

/* The digits of a number, without its leading zeros. */
struct digits {
    const char *first; /* A point may lie among them. */
    long count;
    long scale; /* minus the number of digits after the point */
    long exponent;
};

struct big {
    int count;
    uint32_t words[MOST_WORDS]; /* lowest first */
};

static int bit_length(uint128_t bits)
{
    return bits >> 64 ? 128 - __builtin_clzl(bits >> 64) : 64 - __builtin_clzl(bits);
}

static long double compose(uint64_t significand, long exponent)
{
    if (!significand)
        return 0;
    int shift = __builtin_clzl(significand);
    long biased = exponent - shift + EXTENDED_BIAS + 63;
    union extended_bits result = {0};
    result.significand = significand << (biased < 1 ? shift + biased - 1 : shift);
    result.sign_and_exponent = biased < 1 ? 0 : biased;
    return result.value;
}

/* Gives a magnitude that the format holds exactly. `value.bits` is not zero. */
static long double round_to(const struct format *format, struct wide value, bool is_negative)
{
    int length = bit_length(value.bits);
    long magnitude = value.exponent + length;
    long last_place = (magnitude < format->min_exponent ? format->min_exponent : magnitude) - format->precision;
    long dropped = last_place - value.exponent;
    enum discarded discarded = NOTHING;
    uint128_t kept = 0;
    if (dropped <= 0) {
        kept = value.bits << -dropped;
    } else if (dropped > length) {
        discarded = BELOW_HALF;
    } else {
        uint128_t half = (uint128_t)1 << (dropped - 1);
        kept = value.bits >> (dropped - 1) >> 1;
        discarded = classify_discarded(value.bits & (2 * half - 1), half, value.has_more);
    }
    kept += __rounds_away(discarded, kept & 1, is_negative);
    if (kept >> format->precision) {
        kept >>= 1;
        last_place++;
    }
    if (last_place + format->precision > format->max_exponent) {
        errno = ERANGE;
        return __rounds_away(ABOVE_HALF, false, is_negative) ? HUGE_VALL : format->largest;
    }
    if (discarded != NOTHING && !(kept >> (format->precision - 1)))
        errno = ERANGE;
    return compose(kept, last_place);
}

static void multiply_and_add(struct big *big, uint32_t factor, uint64_t carry)
{
    for (int index = 0; index < big->count; index++) {
        carry += (uint64_t)big->words[index] * factor;
        big->words[index] = carry;
        carry >>= 32;
    }
    if (carry)
        big->words[big->count++] = carry;
}

/* Gives whether there is a remainder. */
static bool divide(struct big *big, uint32_t divisor)
{
    uint64_t rest = 0;
    for (int index = big->count; index--;) {
        rest = rest << 32 | big->words[index];
        big->words[index] = rest / divisor;
        rest %= divisor;
    }
    big->count -= big->words[big->count - 1] == 0;
    return rest;
}

/* As much of 5^*count as fits in a word, which is taken off the count. */
static uint32_t take_fives(long *count)
{
    uint32_t power = 1;
    for (int taken = 0; taken < 13 && *count; taken++, --*count)
        power *= 5;
    return power;
}

static unsigned next_digit(const char **at)
{
    *at += **at == '.';
    return digit_value(*(*at)++);
}

static bool any_nonzero(const char *at, long count)
{
    while (count-- > 0)
        if (next_digit(&at))
            return true;
    return false;
}

static void shift_by_words(struct big *big, int count)
{
    for (int index = big->count += count; index--;)
        big->words[index] = index >= count ? big->words[index - count] : 0;
}

static struct wide from_decimal(struct digits digits, const struct format *format)
{
    long magnitude = digits.count + digits.scale + digits.exponent;
    if (magnitude < format->min_decimal_exponent || magnitude > format->max_decimal_exponent)
        return (struct wide){1, magnitude < 0 ? -FAR_OUT_OF_RANGE : FAR_OUT_OF_RANGE};
    struct big big;
    big.count = 0;
    long used = digits.count < MOST_DIGITS ? digits.count : MOST_DIGITS;
    for (long index = 0; index < used;) {
        uint32_t group = 0, factor = 1;
        for (; index < used && factor < 1000000000; index++, factor *= 10)
            group = group * 10 + next_digit(&digits.first);
        multiply_and_add(&big, factor, group);
    }
    struct wide value = {0, magnitude - used, any_nonzero(digits.first, digits.count - used)};
    long fives = labs(value.exponent);
    if (value.exponent >= 0) {
        while (fives)
            multiply_and_add(&big, take_fives(&fives), 0);
    } else {
        /* Each five takes under 7/3 bits, and the quotient must keep more than 66. */
        int missing = fives * 7 / 96 + 5 - big.count;
        if (missing > 0) {
            shift_by_words(&big, missing);
            value.exponent -= 32 * missing;
        }
        while (fives)
            value.has_more |= divide(&big, take_fives(&fives));
    }
    for (int index = big.count; index--;) {
        if (index >= big.count - 4) {
            value.bits = value.bits << 32 | big.words[index];
        } else {
            value.has_more |= big.words[index] != 0;
            value.exponent += 32;
        }
    }
    return value;
}

static struct wide from_hexadecimal(struct digits digits)
{
    long used = digits.count < 30 ? digits.count : 30;
    struct wide value = {0, 4 * (digits.count - used + digits.scale) + digits.exponent};
    for (long index = 0; index < used; index++)
        value.bits = value.bits << 4 | next_digit(&digits.first);
    value.has_more = any_nonzero(digits.first, digits.count - used);
    return value;
}

static const char *scan_exponent(const char *letter, long *exponent)
{
    const char *at = letter + 1 + (letter[1] == '+' || letter[1] == '-');
    if (digit_value(*at) >= 10)
        return letter;
    for (; digit_value(*at) < 10; at++)
        if (*exponent < 1L << 50)
            *exponent = *exponent * 10 + (*at - '0');
    if (letter[1] == '-')
        *exponent = -*exponent;
    return at;
}

static bool starts_number(const char *at, unsigned base)
{
    return digit_value(at[*at == '.']) < base;
}

static const char *scan_digits(const char *at, unsigned base, struct digits *digits)
{
    for (bool is_after_point = false;; at++, is_after_point = true) {
        const char *start = at;
        if (!digits->count) {
            while (*at == '0')
                at++;
            digits->first = at;
        }
        const char *significant = at;
        while (digit_value(*at) < base)
            at++;
        digits->count += at - significant;
        digits->scale = is_after_point ? start - at : 0;
        if (is_after_point || *at != '.')
            return (*at | 32) == (base == 16 ? 'p' : 'e') ? scan_exponent(at, &digits->exponent) : at;
    }
}

/* Rounding a long double to a double rounds twice, which does harm only from exactly half way. */
static bool convert_quickly(struct digits digits, bool is_negative, long double *result)
{
    static const long double powers_of_ten[] = {
        1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
        1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L,
    };
    long power = digits.scale + digits.exponent, whole = 0;
    if (digits.count > 18 || labs(power) > 27)
        return false;
    for (const char *at = digits.first; digits.count--; at++) {
        at += *at == '.';
        whole = whole * 10 + (*at - '0');
    }
    long double value = is_negative ? -whole : whole;
    *result = power < 0 ? value / powers_of_ten[-power] : value * powers_of_ten[power];
    return decompose(*result).significand % 2048 != 1024;
}

/* Gives the end of an infinity or NaN, or NULL. */
static const char *scan_word(const char *at, long double *value)
{
    if (strncasecmp(at, "inf", 3) == 0) {
        *value = HUGE_VALL;
        return at + (strncasecmp(at, "infinity", 8) == 0 ? 8 : 3);
    }
    if (strncasecmp(at, "nan", 3) != 0)
        return NULL;
    *value = NAN;
    if (at[3] != '(')
        return at + 3;
    const char *close = at + 4;
    while (digit_value(*close) < 36 || *close == '_')
        close++;
    return *close == ')' ? close + 1 : at + 3;
}

static long double parse_floating(const char *text, char **end, const struct format *format)
{
    const char *at = text;
    while (isspace((unsigned char)*at))
        at++;
    bool is_negative = *at == '-';
    at += *at == '-' || *at == '+';
    bool is_hexadecimal = at[0] == '0' && (at[1] | 32) == 'x' && starts_number(at + 2, 16);
    struct digits digits = {0};
    long double value = 0;
    if (starts_number(at, 10))
        at = is_hexadecimal ? scan_digits(at + 2, 16, &digits) : scan_digits(at, 10, &digits);
    else
        at = scan_word(at, &value);
    if (end)
        *end = (char *)(at ? at : text);
    if (digits.count) {
        if (!is_hexadecimal && format == &double_format && convert_quickly(digits, is_negative, &value))
            return value;
        value = round_to(format, is_hexadecimal ? from_hexadecimal(digits) : from_decimal(digits, format), is_negative);
    }
    return is_negative && at ? -value : value;
}

float strtof(const char *text, char **end) { return parse_floating(text, end, &float_format); }
double strtod(const char *text, char **end) { return parse_floating(text, end, &double_format); }
long double strtold(const char *text, char **end) { return parse_floating(text, end, &extended_format); }
double atof(const char *text) { return strtod(text, NULL); }
