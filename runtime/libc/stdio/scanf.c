/* The scanf family. Every member reads a stream; sscanf makes one on its string.
 *
 * A number is gathered while it could still be valid, with one character of lookahead as the
 * standard requires, and then converted by strtol or strtod. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "format.h"
#include "stream.h"
#include "text.h"

enum outcome { MATCHED, MISMATCHED, INPUT_ENDED };

struct scanner {
    FILE *stream;
    size_t consumed;
    /* How many more characters the current field may take. */
    size_t width;
    /* The text of the current field, in `small` until it outgrows that. */
    char *text;
    size_t length, capacity;
    char small[128];
};

static inline int peek(struct scanner *scanner)
{
    FILE *stream = scanner->stream;
    return scanner->width && (stream->read_at != stream->read_end || __refill(stream)) ? *stream->read_at : EOF;
}

static inline int skip(struct scanner *scanner)
{
    scanner->consumed++;
    scanner->width--;
    return *scanner->stream->read_at++;
}

static bool grow(struct scanner *scanner)
{
    char *larger = malloc(2 * scanner->capacity);
    if (!larger)
        return false;
    memcpy(larger, scanner->text, scanner->length);
    if (scanner->text != scanner->small)
        free(scanner->text);
    scanner->text = larger;
    scanner->capacity *= 2;
    return true;
}

/* Adds the next character to the field's text if `wanted`. */
static inline bool accept_if(struct scanner *scanner, bool wanted)
{
    if (!wanted || (scanner->length + 1 == scanner->capacity && !grow(scanner)))
        return false;
    scanner->text[scanner->length++] = skip(scanner);
    scanner->text[scanner->length] = 0;
    return true;
}

static bool accept(struct scanner *scanner, char lower_case)
{
    return accept_if(scanner, tolower(peek(scanner)) == lower_case);
}

static bool accept_word(struct scanner *scanner, const char *word)
{
    while (*word && accept(scanner, *word))
        word++;
    return !*word;
}

static void accept_sign(struct scanner *scanner)
{
    accept_if(scanner, peek(scanner) == '-' || peek(scanner) == '+');
}

static bool accept_digits(struct scanner *scanner, unsigned base)
{
    size_t start = scanner->length;
    while (accept_if(scanner, digit_value(peek(scanner)) < base)) {}
    return scanner->length > start;
}

static void skip_spaces(struct scanner *scanner)
{
    scanner->width = -1;
    while (isspace(peek(scanner)))
        skip(scanner);
}

static enum outcome scan_integer(struct scanner *scanner, char letter, enum length length, void *target)
{
    int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'd' || letter == 'u' ? 10 : 16;
    if (letter == 'p' && accept_word(scanner, "(nil)")) {
        if (target)
            *(void **)target = NULL;
        return MATCHED;
    }
    accept_sign(scanner);
    bool has_zero = accept(scanner, '0');
    if (has_zero && (base == 0 || base == 16) && accept(scanner, 'x'))
        base = 16;
    else if (base == 0)
        base = has_zero ? 8 : 10;
    if (!accept_digits(scanner, base) && !has_zero)
        return MISMATCHED;
    bool is_signed = letter == 'd' || letter == 'i';
    long value = is_signed ? strtol(scanner->text, NULL, base) : (long)strtoul(scanner->text, NULL, base);
    if (target)
        __store_integer(target, letter == 'p' ? LONG_SIZED : length, value);
    return MATCHED;
}

static bool gather_floating(struct scanner *scanner)
{
    accept_sign(scanner);
    if (accept(scanner, 'i'))
        return accept_word(scanner, "nf") && (!accept(scanner, 'i') || accept_word(scanner, "nity"));
    if (accept(scanner, 'n'))
        return accept_word(scanner, "an");
    bool has_digits = accept(scanner, '0');
    unsigned base = has_digits && accept(scanner, 'x') ? 16 : 10;
    has_digits |= accept_digits(scanner, base);
    if (accept(scanner, '.'))
        has_digits |= accept_digits(scanner, base);
    if (has_digits && accept(scanner, base == 16 ? 'p' : 'e')) {
        accept_sign(scanner);
        accept_digits(scanner, 10);
    }
    return has_digits;
}

static enum outcome scan_floating(struct scanner *scanner, enum length length, void *target)
{
    if (!gather_floating(scanner))
        return MISMATCHED;
    if (target && length == LONG_DOUBLE_SIZED)
        *(long double *)target = strtold(scanner->text, NULL);
    else if (target && length == LONG_SIZED)
        *(double *)target = strtod(scanner->text, NULL);
    else if (target)
        *(float *)target = strtof(scanner->text, NULL);
    return MATCHED;
}

/* Reads the rest of `[...]` into a table, and gives where the format goes on; null if it is not closed. */
static const char *parse_set(const char *format, bool *is_member)
{
    bool is_negated = *format == '^';
    const unsigned char *first = (const unsigned char *)format + is_negated, *at = first;
    memset(is_member, is_negated, 256);
    for (; at == first || *at != ']'; at++) {
        if (!*at)
            return NULL;
        if (*at == '-' && at != first && at[1] != ']' && at[-1] <= at[1])
            memset(is_member + at[-1], !is_negated, at[1] - at[-1]);
        else
            is_member[*at] = !is_negated;
    }
    return (const char *)at + 1;
}

struct directive {
    char letter;
    enum length length;
    bool allocates; /* POSIX's `m` */
    bool is_member[256];
    void *target;
};

static enum outcome store_text(struct scanner *scanner, const struct directive *directive)
{
    size_t unit = directive->length == LONG_SIZED ? sizeof(wchar_t) : 1, count = scanner->length;
    void *target = directive->target;
    if (directive->allocates && !(target = *(void **)target = malloc((count + 1) * unit)))
        return MISMATCHED;
    count += directive->letter != 'c';
    if (unit == 1) {
        memcpy(target, scanner->text, count);
        return MATCHED;
    }
    mbstate_t state = {0};
    wchar_t *wide = target;
    for (size_t index = 0; index < count; index++) {
        size_t result = mbrtowc(wide, scanner->text + index, 1, &state);
        if (result == (size_t)-1)
            return MISMATCHED;
        wide += result != (size_t)-2;
    }
    return MATCHED;
}

static enum outcome scan_text(struct scanner *scanner, const struct directive *directive)
{
    char letter = directive->letter;
    for (int c; (c = peek(scanner)) != EOF;)
        if (!accept_if(scanner, letter == 'c' || (letter == 's' ? !isspace(c) : directive->is_member[c])))
            break;
    return !scanner->length ? MISMATCHED : directive->target ? store_text(scanner, directive) : MATCHED;
}

static enum outcome scan_field(struct scanner *scanner, const struct directive *directive, size_t width)
{
    char letter = directive->letter;
    if (letter != 'c' && letter != '[')
        skip_spaces(scanner);
    scanner->width = width ? width : letter == 'c' ? 1 : (size_t)-1;
    scanner->length = 0;
    if (peek(scanner) == EOF)
        return INPUT_ENDED;
    switch (letter) {
    case 'd': case 'i': case 'u': case 'o': case 'x': case 'X': case 'p':
        return scan_integer(scanner, letter, directive->length, directive->target);
    case 'a': case 'e': case 'f': case 'g': case 'A': case 'E': case 'F': case 'G':
        return scan_floating(scanner, directive->length, directive->target);
    case 'c': case 's': case '[':
        return scan_text(scanner, directive);
    default:
        return MISMATCHED;
    }
}

static enum outcome match_literal(struct scanner *scanner, unsigned char wanted)
{
    scanner->width = 1;
    if (peek(scanner) != wanted)
        return peek(scanner) == EOF ? INPUT_ENDED : MISMATCHED;
    skip(scanner);
    return MATCHED;
}

static int scan(struct scanner *scanner, const char *format, va_list arguments)
{
    int assigned = 0;
    enum outcome outcome = MATCHED;
    while (*format && outcome == MATCHED) {
        char next = *format++;
        if (isspace(next) || (next == '%' && *format == '%'))
            skip_spaces(scanner);
        if (isspace(next))
            continue;
        if (next != '%' || *format == '%') {
            outcome = match_literal(scanner, next == '%' ? *format++ : next);
            continue;
        }
        struct directive directive;
        directive.target = *format == '*' ? NULL : va_arg(arguments, void *);
        format += *format == '*';
        size_t width = 0;
        while (isdigit(*format))
            width = width * 10 + (*format++ - '0');
        format += directive.allocates = *format == 'm';
        directive.length = __parse_length(&format);
        directive.letter = *format++;
        if (!directive.letter || (directive.letter == '[' && !(format = parse_set(format, directive.is_member))))
            break;
        if (directive.letter != 'n') {
            outcome = scan_field(scanner, &directive, width);
            assigned += outcome == MATCHED && directive.target;
        } else if (directive.target) {
            __store_integer(directive.target, directive.length, scanner->consumed);
        }
    }
    return outcome == INPUT_ENDED && assigned == 0 ? EOF : assigned;
}

int vfscanf(FILE *stream, const char *format, va_list arguments)
{
    struct scanner scanner = {.stream = stream, .text = scanner.small, .capacity = sizeof scanner.small};
    lock_stream(stream);
    int result = scan(&scanner, format, arguments);
    unlock_stream(stream);
    if (scanner.text != scanner.small)
        free(scanner.text);
    return result;
}

/* Reads a little at a time: measuring a long string on every call would make parsing it quadratic. */
static ssize_t read_string(FILE *stream, void *bytes, size_t size)
{
    const char *rest = stream->state, *end = memchr(rest, 0, size);
    size_t length = end ? (size_t)(end - rest) : size;
    memcpy(bytes, rest, length);
    stream->state = (char *)rest + length;
    return length;
}

int vsscanf(const char *text, const char *format, va_list arguments)
{
    static const struct device string_device = {.read = read_string};
    unsigned char buffer[128];
    FILE stream = {.buffer = buffer, .buffer_size = sizeof buffer, .can_read = true, .device = &string_device};
    stream.state = (char *)text;
    return vfscanf(&stream, format, arguments);
}

int vscanf(const char *format, va_list arguments) { return vfscanf(stdin, format, arguments); }
int scanf(const char *format, ...) { RETURN_WITH_ARGUMENTS(vfscanf(stdin, format, arguments)); }
int fscanf(FILE *stream, const char *format, ...) { RETURN_WITH_ARGUMENTS(vfscanf(stream, format, arguments)); }
int sscanf(const char *text, const char *format, ...) { RETURN_WITH_ARGUMENTS(vsscanf(text, format, arguments)); }
