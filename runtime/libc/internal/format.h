/* What the parts of printf share. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* The body of a function whose parameters end in `format, ...`; `call` passes on `arguments`. */
#define RETURN_WITH_ARGUMENTS(call) \
    va_list arguments; \
    va_start(arguments, format); \
    int result = call; \
    va_end(arguments); \
    return result

#define WITH_ARGUMENTS(call) \
    va_list arguments; \
    va_start(arguments, format); \
    call; \
    va_end(arguments)

/* Where formatted text goes: a buffer, and what to do when it is full. */
struct sink {
    char *start, *at, *end;
    /* Passes on the bytes from `start` to `at`. If null, what does not fit is dropped. */
    bool (*drain)(struct sink *sink);
    void *target;
    size_t total;
    bool has_failed;
    /* For wprintf: the text is UTF-8, and widths count characters. */
    bool is_wide;
};

/* The length modifier of a conversion, for printf and scanf. */
enum length { CHAR_SIZED, SHORT_SIZED, PLAIN, LONG_SIZED, LONG_DOUBLE_SIZED };

struct conversion {
    bool left_justified, zero_padded, alternative;
    char positive_sign; /* '+', ' ' or 0 */
    char letter;
    enum length length;
    int width;
    int precision; /* negative if there is none */
};

/* Formats into the sink and drains it. Gives what printf gives. */
int __format(struct sink *sink, const char *format, va_list arguments);
void __format_floating(struct sink *sink, const struct conversion *conversion, long double value);

void __emit(struct sink *sink, const char *bytes, size_t size);
void __emit_repeated(struct sink *sink, char byte, size_t count);
/* Emits the padding and prefix (sign, "0x") before a body of `size`. Gives the padding due after it. */
size_t __start_field(struct sink *sink, const struct conversion *conversion, const char *prefix, size_t size);

/* Writes digits backwards from `end`, none for zero, and gives where they start. */
char *__decimal_digits(char *end, unsigned long value);

enum length __parse_length(const char **format);
void __store_integer(void *target, enum length length, unsigned long value);
