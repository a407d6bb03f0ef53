/* The scanf family. Every member reads a stream; sscanf makes one on its string.
 *
 * A number is gathered while it could still be valid, with one character of lookahead as the
 * standard requires, and then converted by strtol or strtod. wscanf comes here too, with its format in UTF-8. */
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "format.h"
#include "stream.h"
#include "text.h"

enum outcome { MATCHED, MISMATCHED, INPUT_ENDED };

struct scanner {
    FILE *stream;
    /* For wscanf, which counts characters where scanf counts bytes. Null otherwise. */
    int (*is_wide_space)(wint_t);
    /* Whether the input is now read by multibyte characters, and the size of the one last seen. */
    bool is_by_character;
    size_t next_size;
    size_t consumed;
    /* How many more characters the current field may take. */
    size_t width;
    /* The text of the current field, in `small` until it outgrows that. */
    char *text;
    size_t length, capacity;
    char small[128];
};

static int peek_multibyte(struct scanner *scanner)
{
    FILE *stream = scanner->stream;
    char bytes[MB_LEN_MAX];
    wchar_t character;
    size_t size = 0, result = -2;
    for (int byte; result == (size_t)-2 && (byte = next_byte(stream)) != EOF;) {
        bytes[size++] = byte;
        result = mbrtowc(&character, bytes, size, &(mbstate_t){0});
    }
    memcpy(stream->read_at -= size, bytes, size);
    scanner->next_size = size;
    return result == size ? character : EOF;
}

static inline int peek(struct scanner *scanner)
{
    FILE *stream = scanner->stream;
    if (!scanner->width || (stream->read_at == stream->read_end && !__refill(stream)))
        return EOF;
    scanner->next_size = 1;
    return *stream->read_at < 128 || !scanner->is_by_character ? *stream->read_at : peek_multibyte(scanner);
}

/* Moves past what `peek` saw. */
static inline void skip(struct scanner *scanner)
{
    scanner->consumed += scanner->is_wide_space ? 1 : scanner->next_size;
    scanner->width--;
    scanner->stream->read_at += scanner->next_size;
}

static inline bool is_space(const struct scanner *scanner, int character)
{
    return character < 128 ? isspace(character) : scanner->is_wide_space && scanner->is_wide_space(character);
}

static int next_in_format(const struct scanner *scanner, const char **format)
{
    wchar_t character = (unsigned char)**format;
    int size = character >= 128 && scanner->is_by_character ? mbtowc(&character, *format, MB_LEN_MAX) : 1;
    *format += size > 0 ? size : 1;
    return character;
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
    if (!wanted || (scanner->length + MB_LEN_MAX > scanner->capacity && !grow(scanner)))
        return false;
    for (size_t index = 0; index < scanner->next_size; index++)
        scanner->text[scanner->length++] = scanner->stream->read_at[index];
    skip(scanner);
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
    while (is_space(scanner, peek(scanner)))
        skip(scanner);
}

static enum outcome scan_integer(struct scanner *scanner, char letter, enum length length, void *target)
{
    int base = letter == 'i' ? 0 : letter == 'b' ? 2 : letter == 'o' ? 8 : letter == 'd' || letter == 'u' ? 10 : 16;
    if (letter == 'p' && accept_word(scanner, "(nil)")) {
        if (target)
            *(void **)target = NULL;
        return MATCHED;
    }
    accept_sign(scanner);
    bool has_zero = accept(scanner, '0');
    if (has_zero && (base == 0 || base == 16) && accept(scanner, 'x'))
        base = 16;
    else if (has_zero && base == 2 && accept(scanner, 'b'))
        scanner->text[scanner->length - 1] = '0';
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
    unsigned base = has_digits && scanner->width > 1 && accept(scanner, 'x') ? 16 : 10;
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

struct directive {
    char letter;
    enum length length;
    bool allocates; /* POSIX's `m` */
    /* What stands between the brackets of `%[`. */
    const char *set, *set_end;
    void *target;
};

static bool is_in_set(const struct scanner *scanner, const struct directive *directive, int character)
{
    bool is_negated = *directive->set == '^';
    int previous = INT_MAX;
    for (const char *at = directive->set + is_negated; at < directive->set_end;) {
        int member = next_in_format(scanner, &at);
        int last = member == '-' && at < directive->set_end ? next_in_format(scanner, &(const char *){at}) : -1;
        if (previous <= last ? previous <= character && character <= last : character == member)
            return !is_negated;
        previous = member;
    }
    return is_negated;
}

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
    for (int c; (c = peek(scanner)) != EOF;) {
        bool is_wanted = letter == 'c' || (letter == 's' ? !is_space(scanner, c) : is_in_set(scanner, directive, c));
        if (!accept_if(scanner, is_wanted))
            break;
    }
    return !scanner->length ? MISMATCHED : directive->target ? store_text(scanner, directive) : MATCHED;
}

static enum outcome scan_field(struct scanner *scanner, const struct directive *directive, size_t width)
{
    char letter = directive->letter;
    scanner->is_by_character |= directive->length == LONG_SIZED && (letter == 'c' || letter == 's' || letter == '[');
    if (letter != 'c' && letter != '[')
        skip_spaces(scanner);
    scanner->width = width ? width : letter == 'c' ? 1 : (size_t)-1;
    scanner->length = 0;
    if (peek(scanner) == EOF)
        return INPUT_ENDED;
    switch (letter) {
    case 'd': case 'i': case 'u': case 'o': case 'x': case 'X': case 'b': case 'p':
        return scan_integer(scanner, letter, directive->length, directive->target);
    case 'a': case 'e': case 'f': case 'g': case 'A': case 'E': case 'F': case 'G':
        return scan_floating(scanner, directive->length, directive->target);
    case 'c': case 's': case '[':
        return scan_text(scanner, directive);
    default:
        return MISMATCHED;
    }
}

static enum outcome match_literal(struct scanner *scanner, int wanted)
{
    scanner->width = 1;
    if (peek(scanner) != wanted)
        return peek(scanner) == EOF ? INPUT_ENDED : MISMATCHED;
    skip(scanner);
    return MATCHED;
}

static size_t parse_count(const char **format)
{
    size_t count = 0;
    while (isdigit(**format))
        count = count * 10 + (*(*format)++ - '0');
    return count;
}

/* Every argument is a pointer, so one that `%2$d` names is found by counting. */
static void *argument_at(va_list all, size_t position)
{
    va_list arguments;
    va_copy(arguments, all);
    void *argument = NULL;
    while (position--)
        argument = va_arg(arguments, void *);
    va_end(arguments);
    return argument;
}

/* Reads a directive from after its width, and gives where the format goes on; null if it is cut short. */
static const char *parse_directive(const char *format, struct directive *directive)
{
    format += directive->allocates = *format == 'm';
    directive->length = __parse_length(&format);
    directive->letter = *format++;
    if (directive->letter == 'C' || directive->letter == 'S') {
        directive->letter = tolower(directive->letter);
        directive->length = LONG_SIZED;
    } else if (directive->letter == '[') {
        directive->set = format;
        format += *format == '^';
        directive->set_end = *format ? strchr(format + 1, ']') : NULL;
        return directive->set_end ? directive->set_end + 1 : NULL;
    }
    return directive->letter ? format : NULL;
}

static int scan(struct scanner *scanner, const char *format, va_list arguments)
{
    int assigned = 0;
    enum outcome outcome = MATCHED;
    while (*format && outcome == MATCHED) {
        scanner->is_by_character = scanner->is_wide_space;
        int next = next_in_format(scanner, &format);
        if (is_space(scanner, next) || (next == '%' && *format == '%'))
            skip_spaces(scanner);
        if (is_space(scanner, next))
            continue;
        if (next != '%' || *format == '%') {
            outcome = match_literal(scanner, next == '%' ? *format++ : next);
            continue;
        }
        const char *after = format;
        size_t position = parse_count(&after);
        if (*after == '$')
            format = after + 1;
        struct directive directive = {0};
        if (*format != '*')
            directive.target = *after == '$' ? argument_at(arguments, position) : va_arg(arguments, void *);
        while (*format == '*' || *format == '\'')
            format++;
        size_t width = parse_count(&format);
        if (!(format = parse_directive(format, &directive)))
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

int __scan(FILE *stream, const char *format, va_list arguments, int is_wide_space(wint_t))
{
    struct scanner scanner = {stream, is_wide_space, .text = scanner.small, .capacity = sizeof scanner.small};
    lock_stream(stream);
    int result = scan(&scanner, format, arguments);
    unlock_stream(stream);
    if (scanner.text != scanner.small)
        free(scanner.text);
    return result;
}

int vfscanf(FILE *stream, const char *format, va_list arguments) { return __scan(stream, format, arguments, NULL); }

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
    return vfscanf(open_string(&(struct string_stream){0}, &string_device, text), format, arguments);
}

int vscanf(const char *format, va_list arguments) { return vfscanf(stdin, format, arguments); }
int scanf(const char *format, ...) { RETURN_WITH_ARGUMENTS(vfscanf(stdin, format, arguments)); }
int fscanf(FILE *stream, const char *format, ...) { RETURN_WITH_ARGUMENTS(vfscanf(stream, format, arguments)); }
int sscanf(const char *text, const char *format, ...) { RETURN_WITH_ARGUMENTS(vsscanf(text, format, arguments)); }
