/* %f, %e, %g and %a, exactly, for every floating type.
 *
 * A binary number has a finite decimal expansion. The whole part gives its digits by repeated
 * division by 10^9 and the fraction by repeated multiplication, in as many words as it takes. Only
 * the digits needed to round are made. */
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "floating.h"
#include "format.h"

enum {
    GROUP = 1000000000,
    GROUP_DIGITS = 9,
    /* A long double has at most 16445 bits on one side of the point, and 11514 significant digits. */
    MOST_WORDS = 16445 / 32 + 4,
    MOST_DIGITS = 11514 + 3 * GROUP_DIGITS,
};

/* The value 0.d1d2d3... * 10^point, where d1 is not zero unless there are no digits. */
struct decimal {
    int count, point;
    bool has_more; /* Something not zero follows the digits. */
    char digits[MOST_DIGITS];
};

/* Appends nine digits, without the zeros that would start the number. Gives how many it left out. */
static int append_group(struct decimal *decimal, uint32_t group)
{
    char text[2 * GROUP_DIGITS] = "000000000", *first = __decimal_digits(text + GROUP_DIGITS, group);
    int skipped = decimal->count ? 0 : first - text;
    memcpy(decimal->digits + decimal->count, text + skipped, GROUP_DIGITS);
    decimal->count += GROUP_DIGITS - skipped;
    return skipped;
}

/* Puts `bits << shift` in words, lowest first, and gives how many that takes. */
static int spread(uint32_t *words, uint64_t bits, int shift)
{
    int count = shift / 32;
    memset(words, 0, count * sizeof *words);
    for (uint128_t rest = (uint128_t)bits << shift % 32; rest; rest >>= 32)
        words[count++] = rest;
    return count;
}

static void expand_whole(struct decimal *decimal, uint64_t bits, int shift)
{
    uint32_t words[MOST_WORDS], groups[MOST_WORDS * 32 / 29];
    int group_count = 0;
    for (int count = spread(words, bits, shift); count; count -= words[count - 1] == 0) {
        uint64_t remainder = 0;
        for (int index = count - 1; index >= 0; index--) {
            uint64_t dividend = remainder << 32 | words[index];
            words[index] = dividend / GROUP;
            remainder = dividend % GROUP;
        }
        groups[group_count++] = remainder;
    }
    while (group_count)
        append_group(decimal, groups[--group_count]);
    decimal->point = decimal->count;
}

/* Expands `bits / 2^scale` until it has more than `significant` digits or `decimals` places. */
static void expand_fraction(struct decimal *decimal, uint64_t bits, int scale, long significant, long decimals)
{
    uint32_t words[MOST_WORDS];
    int size = (scale + 31) / 32, low = 0, high = spread(words, bits, size * 32 - scale);
    while (low < high && decimal->count <= significant && decimal->count - decimal->point <= decimals) {
        uint64_t carry = 0;
        for (int index = low; index < high; index++) {
            carry += (uint64_t)words[index] * GROUP;
            words[index] = carry;
            carry >>= 32;
        }
        if (high < size) {
            words[high] = carry;
            high += carry != 0;
            carry = 0;
        }
        decimal->point -= append_group(decimal, carry);
        while (low < high && words[low] == 0)
            low++;
    }
    decimal->has_more = low < high;
}

static void expand(struct decimal *decimal, struct binary value, long significant, long decimals)
{
    decimal->count = decimal->point = 0;
    decimal->has_more = false;
    if (value.significand == 0)
        return;
    int scale = -value.exponent;
    if (scale <= 0) {
        expand_whole(decimal, value.significand, value.exponent);
        return;
    }
    if (scale < 64)
        expand_whole(decimal, value.significand >> scale, 0);
    uint64_t fraction = scale < 64 ? value.significand & ((1UL << scale) - 1) : value.significand;
    expand_fraction(decimal, fraction, scale, significant, decimals);
}

/* Keeps `kept` digits, which may be fewer than none, and drops the zeros at the end. */
static void round_decimal(struct decimal *decimal, long kept, bool is_negative)
{
    char *digits = decimal->digits;
    if (kept < decimal->count) {
        bool has_more = decimal->has_more;
        for (long index = kept < 0 ? 0 : kept + 1; index < decimal->count; index++)
            has_more |= digits[index] != '0';
        enum discarded discarded = classify_discarded(kept < 0 ? 0 : digits[kept] - '0', 5, has_more);
        decimal->count = kept < 0 ? 0 : kept;
        if (__rounds_away(discarded, kept > 0 && digits[kept - 1] & 1, is_negative)) {
            while (decimal->count && digits[decimal->count - 1] == '9')
                decimal->count--;
            if (decimal->count == 0) {
                digits[decimal->count++] = '0';
                decimal->point += kept < 0 ? 1 - kept : 1;
            }
            digits[decimal->count - 1]++;
        }
    }
    while (decimal->count && digits[decimal->count - 1] == '0')
        decimal->count--;
}

/* Emits `count` digits from position `first`, with zeros on either side of those that exist. */
static void emit_digits(struct sink *sink, const char *digits, long existing, long first, long count)
{
    long before = first >= 0 ? 0 : -first < count ? -first : count;
    long within = existing - (first + before);
    within = within < 0 ? 0 : within < count - before ? within : count - before;
    __emit_repeated(sink, '0', before);
    if (within)
        __emit(sink, digits + first + before, within);
    __emit_repeated(sink, '0', count - before - within);
}

/* A number ready to be written: the point falls after `point` of its digits. */
struct layout {
    const char *digits;
    long count, point, places;
    char exponent_letter; /* 0 for none */
    int exponent;
};

static void emit_number(struct sink *sink, const struct conversion *conversion, const char *prefix,
                        struct layout layout)
{
    char buffer[8], *end = buffer + sizeof buffer, *suffix = end;
    if (layout.exponent_letter) {
        suffix = __decimal_digits(end, layout.exponent < 0 ? -layout.exponent : layout.exponent);
        while (end - suffix < ((layout.exponent_letter | 32) == 'e' ? 2 : 1))
            *--suffix = '0';
        *--suffix = layout.exponent < 0 ? '-' : '+';
        *--suffix = layout.exponent_letter;
    }
    long whole = layout.point > 0 ? layout.point : 1;
    bool has_point = layout.places || conversion->alternative;
    size_t padding = __start_field(sink, conversion, prefix, whole + has_point + layout.places + (end - suffix));
    emit_digits(sink, layout.digits, layout.count, layout.point - whole, whole);
    __emit(sink, ".", has_point);
    emit_digits(sink, layout.digits, layout.count, layout.point, layout.places);
    __emit(sink, suffix, end - suffix);
    __emit_repeated(sink, ' ', padding);
}

static void format_decimal(struct sink *sink, const struct conversion *conversion, const char *sign,
                           struct binary value)
{
    struct decimal decimal;
    char style = conversion->letter | 32;
    long precision = conversion->precision < 0 ? 6 : conversion->precision;
    long significant = style == 'e' || precision == 0 ? precision + 1 : precision;
    if (style == 'f')
        expand(&decimal, value, INT64_MAX, precision);
    else
        expand(&decimal, value, significant, INT64_MAX);
    round_decimal(&decimal, style == 'f' ? decimal.point + precision : significant, *sign == '-');

    int exponent = decimal.count ? decimal.point - 1 : 0;
    struct layout layout = {decimal.digits, decimal.count, exponent + 1, precision};
    if (style == 'e' || (style == 'g' && (exponent < -4 || exponent >= significant))) {
        layout.point = 1;
        layout.exponent_letter = isupper(conversion->letter) ? 'E' : 'e';
        layout.exponent = exponent;
    }
    if (style == 'g') {
        layout.places = (conversion->alternative ? significant : decimal.count) - layout.point;
        if (layout.places < 0)
            layout.places = 0;
    }
    emit_number(sink, conversion, sign, layout);
}

/* As in glibc, a double has one bit before the point and a long double four. */
static void format_hex(struct sink *sink, const struct conversion *conversion, char *prefix, long double value)
{
    struct binary binary = decompose(value);
    int places = 15;
    if (conversion->length != LONG_DOUBLE_SIZED) {
        uint64_t bits = bits_of(value) & ~SIGN_BIT;
        int biased = bits >> 52;
        binary = (struct binary){(bits & FRACTION_MASK) | (uint64_t)(biased != 0) << 52, (biased ? biased : 1) - 1075};
        places = 13;
    }
    int exponent = binary.significand ? binary.exponent + 4 * places : 0;
    uint64_t bits = binary.significand;
    if (conversion->precision >= 0 && conversion->precision < places) {
        int dropped = 4 * (places - conversion->precision);
        enum discarded discarded = classify_discarded(bits & ((1UL << dropped) - 1), 1UL << (dropped - 1), false);
        bits >>= dropped;
        bits += __rounds_away(discarded, bits & 1, *prefix == '-');
        places = conversion->precision;
        if (bits >> 4 * places > 15) {
            bits >>= 4;
            exponent += 4;
        }
    }
    for (; places && bits % 16 == 0; places--)
        bits /= 16;
    bool is_upper = conversion->letter == 'A';
    char digits[16];
    for (int index = places; index >= 0; index--, bits /= 16)
        digits[index] = (is_upper ? "0123456789ABCDEF" : "0123456789abcdef")[bits % 16];
    long shown = conversion->precision < 0 ? places : conversion->precision;
    struct layout layout = {digits, places + 1, 1, shown, is_upper ? 'P' : 'p', exponent};
    memcpy(prefix + (*prefix != 0), is_upper ? "0X" : "0x", 2);
    emit_number(sink, conversion, prefix, layout);
}

void __format_floating(struct sink *sink, const struct conversion *conversion, long double value)
{
    char prefix[4] = {signbit(value) ? '-' : conversion->positive_sign};
    if (!isfinite(value)) {
        struct conversion spaced = *conversion;
        spaced.zero_padded = false;
        size_t padding = __start_field(sink, &spaced, prefix, 3);
        bool is_upper = isupper(conversion->letter);
        __emit(sink, isnan(value) ? (is_upper ? "NAN" : "nan") : (is_upper ? "INF" : "inf"), 3);
        __emit_repeated(sink, ' ', padding);
    } else if ((conversion->letter | 32) == 'a') {
        format_hex(sink, conversion, prefix, value);
    } else {
        format_decimal(sink, conversion, prefix, decompose(value));
    }
}
