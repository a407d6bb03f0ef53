/* The formatter behind printf: reads conversions, fetches their arguments and writes all but the
 * floating ones. */
#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <wchar.h>

#include "format.h"
#include "kernel.h"
#include "text.h"

static void drain(struct sink *sink)
{
    sink->has_failed = sink->has_failed || !sink->drain(sink);
    sink->at = sink->start;
}

/* How much of `size` fits now, after draining a full buffer. */
static inline size_t make_room(struct sink *sink, size_t size)
{
    if (sink->at == sink->end && sink->drain)
        drain(sink);
    size_t room = sink->end - sink->at;
    return size < room ? size : room;
}

__attribute__((noinline)) static void emit_in_steps(struct sink *sink, const char *bytes, size_t size)
{
    for (size_t step; size && (step = make_room(sink, size)); size -= step, bytes += step) {
        memcpy(sink->at, bytes, step);
        sink->at += step;
    }
}

__attribute__((noinline)) void __emit(struct sink *sink, const char *bytes, size_t size)
{
    char *at = sink->at;
    sink->total += size;
    if (size > (size_t)(sink->end - at)) {
        emit_in_steps(sink, bytes, size);
    } else {
        sink->at += size;
        memcpy(at, bytes, size);
    }
}

void __emit_repeated(struct sink *sink, char byte, size_t count)
{
    sink->total += count;
    for (size_t step; count && (step = make_room(sink, count)); count -= step) {
        memset(sink->at, byte, step);
        sink->at += step;
    }
}

size_t __start_field(struct sink *sink, const struct conversion *conversion, const char *prefix, size_t size)
{
    if (conversion->width == 0 && !*prefix)
        return 0;
    size_t prefix_size = *prefix ? strlen(prefix) : 0, width = conversion->width;
    size_t padding = width > prefix_size + size ? width - prefix_size - size : 0;
    if (!conversion->left_justified && !conversion->zero_padded)
        __emit_repeated(sink, ' ', padding);
    if (prefix_size)
        __emit(sink, prefix, prefix_size);
    if (conversion->left_justified)
        return padding;
    if (conversion->zero_padded)
        __emit_repeated(sink, '0', padding);
    return 0;
}

static void format_integer(struct sink *sink, struct conversion *conversion, unsigned long value)
{
    char letter = conversion->letter, buffer[64], *end = buffer + sizeof buffer, *digits = end, prefix[3] = "";
    bool is_signed = letter == 'd' || letter == 'i';
    int unused_bits = conversion->length > PLAIN ? 0 : 64 - (8 << conversion->length);
    value <<= unused_bits;
    value = is_signed ? (unsigned long)((long)value >> unused_bits) : value >> unused_bits;
    if (is_signed) {
        prefix[0] = (long)value < 0 ? '-' : conversion->positive_sign;
        digits = __decimal_digits(end, (long)value < 0 ? -value : value);
    } else if (letter == 'u') {
        digits = __decimal_digits(end, value);
    } else {
        if (conversion->alternative && value && letter != 'o') {
            prefix[0] = '0';
            prefix[1] = letter;
        }
        const char *symbols = letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
        for (int bits = letter == 'o' ? 3 : (letter | 32) == 'x' ? 4 : 1; value; value >>= bits)
            *--digits = symbols[value & ((1 << bits) - 1)];
    }
    size_t count = end - digits, least = conversion->precision < 0 ? 1 : conversion->precision;
    size_t zeros = least > count ? least - count : letter == 'o' && conversion->alternative;
    conversion->zero_padded &= conversion->precision < 0;
    size_t padding = __start_field(sink, conversion, prefix, zeros + count);
    if (zeros)
        __emit_repeated(sink, '0', zeros);
    __emit(sink, digits, count);
    if (padding)
        __emit_repeated(sink, ' ', padding);
}

/* `columns` is what counts against the width. */
static void format_bytes(struct sink *sink, struct conversion *conversion, const char *bytes, size_t size,
                         size_t columns)
{
    conversion->zero_padded = false;
    size_t padding = __start_field(sink, conversion, "", columns);
    __emit(sink, bytes, size);
    if (padding)
        __emit_repeated(sink, ' ', padding);
}

static void format_string(struct sink *sink, struct conversion *conversion, const char *string)
{
    if (!string)
        string = conversion->precision < 0 || conversion->precision >= 6 ? "(null)" : "";
    size_t most = conversion->precision < 0 ? (size_t)-1 : (size_t)conversion->precision, size = 0, columns = 0;
    if (sink->is_wide) {
        for (; columns < most && string[size]; columns++)
            while ((string[++size] & 0xc0) == 0x80) {}
    } else {
        const char *end = conversion->precision < 0 ? string + strlen(string) : memchr(string, 0, most);
        size = columns = end ? (size_t)(end - string) : most;
    }
    format_bytes(sink, conversion, string, size, columns);
}

static int encode(const struct sink *sink, char *bytes, wchar_t character)
{
    return sink->is_wide ? __encode_utf8(bytes, character) : (int)wcrtomb(bytes, character, NULL);
}

static void format_wide_string(struct sink *sink, struct conversion *conversion, const wchar_t *string)
{
    char bytes[MB_LEN_MAX];
    size_t count = 0, size = 0, limit = conversion->precision < 0 ? (size_t)-1 : (size_t)conversion->precision;
    for (; size < limit && string[count]; count++) {
        int length = encode(sink, bytes, string[count]);
        if (length < 0) {
            sink->has_failed = true;
            return;
        }
        size_t step = sink->is_wide ? 1 : length;
        if (size + step > limit)
            break;
        size += step;
    }
    conversion->zero_padded = false;
    size_t padding = __start_field(sink, conversion, "", size);
    for (size_t index = 0; index < count; index++)
        __emit(sink, bytes, encode(sink, bytes, string[index]));
    __emit_repeated(sink, ' ', padding);
}

enum argument_type { NO_ARGUMENT, WORD, DOUBLE, LONG_DOUBLE };

union argument {
    unsigned long word;
    long double floating;
};

/* The positions from `%2$d` and `*3$`, counted from 1, or one of these. */
enum { NOT_USED = -1, NEXT = 0 };

struct positions {
    int value, width, precision;
};

struct arguments {
    va_list list;
    /* All the arguments, fetched beforehand, if the format names them by position. */
    union argument *by_position;
};

static enum argument_type type_of(const struct conversion *conversion)
{
    switch (conversion->letter) {
    case '%': case 'm': case 0:
        return NO_ARGUMENT;
    case 'a': case 'e': case 'f': case 'g': case 'A': case 'E': case 'F': case 'G':
        return conversion->length == LONG_DOUBLE_SIZED ? LONG_DOUBLE : DOUBLE;
    default:
        return WORD;
    }
}

/* Every integer and pointer takes one word in this ABI, so all are fetched alike and narrowed later. */
static inline void fetch(struct arguments *arguments, int position, enum argument_type type, union argument *value)
{
    if (type == NO_ARGUMENT)
        value->word = 0;
    else if (position != NEXT)
        *value = arguments->by_position[position];
    else if (type == WORD)
        value->word = va_arg(arguments->list, unsigned long);
    else
        value->floating = type == DOUBLE ? va_arg(arguments->list, double) : va_arg(arguments->list, long double);
}

__attribute__((always_inline)) static inline int parse_count(const char **format)
{
    unsigned long count = 0;
    for (unsigned digit; (digit = **format - '0') < 10; ++*format)
        count = count > INT_MAX ? count : count * 10 + digit;
    return count < INT_MAX ? count : INT_MAX;
}

static inline int parse_position(const char **format)
{
    const char *after = *format;
    int position = parse_count(&after);
    if (*after != '$' || position < 1 || position > NL_ARGMAX)
        return NEXT;
    *format = after + 1;
    return position;
}

/* Reads a conversion's position, flags, width and precision. */
static const char *parse_layout(const char *format, struct conversion *conversion, struct positions *positions)
{
    positions->value = parse_position(&format);
    for (;; format++) {
        if (*format == '-')
            conversion->left_justified = true;
        else if (*format == '0')
            conversion->zero_padded = true;
        else if (*format == '#')
            conversion->alternative = true;
        else if (*format == '+' || *format == ' ')
            conversion->positive_sign = conversion->positive_sign == '+' ? '+' : *format;
        else if (*format != '\'') /* Neither locale groups digits. */
            break;
    }
    if (*format == '*') {
        format++;
        positions->width = parse_position(&format);
    } else {
        conversion->width = parse_count(&format);
    }
    if (format[0] == '.' && format[1] == '*') {
        format += 2;
        positions->precision = parse_position(&format);
    } else if (*format == '.') {
        format++;
        conversion->precision = parse_count(&format);
    }
    return format;
}

/* Reads what follows a '%', and gives where the format goes on. */
static const char *parse_conversion(const char *format, struct conversion *conversion, struct positions *positions)
{
    *conversion = (struct conversion){.precision = -1};
    *positions = (struct positions){NEXT, NOT_USED, NOT_USED};
    if (*format < 'A')
        format = parse_layout(format, conversion, positions);
    conversion->length = __parse_length(&format);
    conversion->letter = *format;
    return *format ? format + 1 : format;
}

/* A list can only be walked in order and with known types, so the whole format is read first. */
static void fetch_by_position(struct arguments *arguments, const char *format, union argument *values)
{
    unsigned char types[NL_ARGMAX + 1] = {NO_ARGUMENT};
    while (*format) {
        if (*format++ != '%')
            continue;
        struct conversion conversion;
        struct positions positions;
        format = parse_conversion(format, &conversion, &positions);
        types[positions.value] = type_of(&conversion);
        if (positions.width > NEXT)
            types[positions.width] = WORD;
        if (positions.precision > NEXT)
            types[positions.precision] = WORD;
    }
    int last = NL_ARGMAX;
    while (last > 0 && types[last] == NO_ARGUMENT)
        last--;
    for (int position = 1; position <= last; position++)
        fetch(arguments, NEXT, types[position] == NO_ARGUMENT ? WORD : types[position], &values[position]);
    arguments->by_position = values;
}

/* False if the letter names no conversion. */
static bool convert(struct sink *sink, struct conversion *conversion, const union argument *value)
{
    bool is_wide = conversion->length == LONG_SIZED || isupper(conversion->letter);
    switch (conversion->letter) {
    case 'd': case 'i': case 'u': case 'o': case 'x': case 'X': case 'b': case 'B':
        format_integer(sink, conversion, value->word);
        return true;
    case 'a': case 'e': case 'f': case 'g': case 'A': case 'E': case 'F': case 'G':
        __format_floating(sink, conversion, value->floating);
        return true;
    case 's': case 'S':
        if (is_wide && value->word)
            format_wide_string(sink, conversion, (const wchar_t *)value->word);
        else
            format_string(sink, conversion, (const char *)value->word);
        return true;
    case 'c': case 'C':
        conversion->precision = -1;
        if (is_wide && (wchar_t)value->word)
            format_wide_string(sink, conversion, (wchar_t[]){value->word, 0});
        else
            format_bytes(sink, conversion, &(char){value->word}, 1, 1);
        return true;
    case 'p':
        conversion->letter = 'x';
        conversion->length = LONG_SIZED;
        conversion->alternative = true;
        if (value->word)
            format_integer(sink, conversion, value->word);
        else
            format_bytes(sink, conversion, "(nil)", 5, 5);
        return true;
    case 'n':
        __store_integer((void *)value->word, conversion->length, sink->total);
        return true;
    case 'm':
        format_string(sink, conversion, strerror(errno));
        return true;
    case '%':
        __emit(sink, "%", 1);
        return true;
    default:
        return false;
    }
}

static void fetch_stars(struct arguments *arguments, const struct positions *positions, struct conversion *conversion)
{
    union argument value;
    if (positions->width != NOT_USED) {
        fetch(arguments, positions->width, WORD, &value);
        int width = value.word;
        conversion->left_justified |= width < 0;
        conversion->width = width == INT_MIN ? INT_MAX : width < 0 ? -width : width;
    }
    if (positions->precision != NOT_USED) {
        fetch(arguments, positions->precision, WORD, &value);
        conversion->precision = value.word;
    }
}

int __format(struct sink *sink, const char *format, va_list list)
{
    union argument by_position[NL_ARGMAX + 1], value;
    struct arguments arguments;
    arguments.by_position = NULL;
    va_copy(arguments.list, list);
    while (*format && !sink->has_failed) {
        const char *start = format;
        if (*format != '%') {
            while (*format && *format != '%')
                format++;
            if (format == start + 1 && sink->at != sink->end) {
                *sink->at++ = *start;
                sink->total++;
            } else {
                __emit(sink, start, format - start);
            }
            continue;
        }
        struct conversion conversion = {.precision = -1};
        struct positions positions;
        if (format[1] == 's') { /* The commonest conversion needs no parsing. */
            format_string(sink, &conversion, va_arg(arguments.list, const char *));
            format += 2;
            continue;
        }
        format = parse_conversion(start + 1, &conversion, &positions);
        if (!arguments.by_position && (positions.value > NEXT || positions.width > NEXT || positions.precision > NEXT))
            fetch_by_position(&arguments, start, by_position);
        fetch_stars(&arguments, &positions, &conversion);
        fetch(&arguments, positions.value, type_of(&conversion), &value);
        if (!convert(sink, &conversion, &value))
            __emit(sink, start, format - start);
    }
    va_end(arguments.list);
    if (sink->drain)
        drain(sink);
    return sink->has_failed ? -1 : sink->total > INT_MAX ? fail(EOVERFLOW) : (int)sink->total;
}
