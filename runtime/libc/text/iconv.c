/* Converts between encodings, one character at a time by way of its code point. */
#include <ctype.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "kernel.h"
#include "text.h"

enum form { ASCII, LATIN_1, LATIN_9, WINDOWS_1252, UTF_8, UCS_2, UTF_16, UTF_32 };

struct encoding {
    /* In capitals, without punctuation, each between spaces. */
    const char *names;
    enum form form;
    bool is_big_endian;
    /* Whether a byte order mark may come first in the input, or must in the output. */
    bool expects_mark;
};

static const struct encoding encodings[] = {
    {" ASCII USASCII ANSIX341968 ISO646US US ", ASCII},
    {" UTF8 ", UTF_8},
    {" ISO88591 LATIN1 L1 CP819 ", LATIN_1},
    {" ISO885915 LATIN9 ", LATIN_9},
    {" CP1252 WINDOWS1252 ", WINDOWS_1252},
    {" UCS2 UCS2LE ", UCS_2},
    {" UCS2BE ", UCS_2, .is_big_endian = true},
    {" UTF16 ", UTF_16, .expects_mark = true},
    {" UTF16LE ", UTF_16},
    {" UTF16BE ", UTF_16, .is_big_endian = true},
    {" UTF32 ", UTF_32, .expects_mark = true},
    {" UTF32LE UCS4LE WCHART ", UTF_32},
    {" UTF32BE UCS4 UCS4BE ", UTF_32, .is_big_endian = true},
};

struct converter {
    const struct encoding *initial_from, *initial_to;
    struct encoding from, to;
    bool substitutes, ignores;
};

enum { BYTE_ORDER_MARK = 0xfeff, INVALID = -1, INCOMPLETE = -2 };

/* The character that a byte stands for in a single-byte encoding, or INVALID. */
static int character_of(enum form form, unsigned char byte)
{
    static const wchar_t windows_from_0x80[] = L"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    static const wchar_t latin_9_from_0xa0[] = L"\xa0¡¢£€¥Š§š©ª«¬\xad®¯°±²³Žµ¶·ž¹º»ŒœŸ¿";
    if (form == WINDOWS_1252 && byte >= 0x80 && byte < 0xa0)
        return windows_from_0x80[byte - 0x80] == '?' ? INVALID : windows_from_0x80[byte - 0x80];
    if (form == LATIN_9 && byte >= 0xa0 && byte < 0xc0)
        return latin_9_from_0xa0[byte - 0xa0];
    return form == ASCII && byte >= 0x80 ? INVALID : byte;
}

static int unit_size(struct encoding encoding)
{
    return encoding.form == UTF_32 ? 4 : encoding.form >= UCS_2 ? 2 : 1;
}

static unsigned read_unit(struct encoding encoding, const char *bytes)
{
    unsigned unit = 0;
    for (int size = unit_size(encoding), index = 0; index < size; index++)
        unit = unit << 8 | (unsigned char)bytes[encoding.is_big_endian ? index : size - 1 - index];
    return unit;
}

static int write_unit(struct encoding encoding, char *bytes, unsigned unit)
{
    int size = unit_size(encoding);
    for (int index = 0; index < size; index++, unit >>= 8)
        bytes[encoding.is_big_endian ? size - 1 - index : index] = unit;
    return size;
}

/* Gives the bytes used, INVALID or INCOMPLETE. */
static int decode(struct encoding encoding, const char *bytes, size_t size, wchar_t *character)
{
    if (encoding.form < UTF_8)
        return (*character = character_of(encoding.form, *bytes)) == INVALID ? INVALID : 1;
    if (encoding.form == UTF_8) {
        int used = mbrtowc(character, bytes, size, &(mbstate_t){0});
        return used ? used : 1;
    }
    if (size < (size_t)unit_size(encoding))
        return INCOMPLETE;
    unsigned unit = *character = read_unit(encoding, bytes);
    if (encoding.form != UTF_16 || unit >> 10 != 0xd800 >> 10)
        return unit >> 11 == 0xd800 >> 11 || unit > 0x10ffff ? INVALID : unit_size(encoding);
    if (size < 4)
        return INCOMPLETE;
    unsigned second = read_unit(encoding, bytes + 2);
    *character = 0x10000 + ((unit & 0x3ff) << 10 | (second & 0x3ff));
    return second >> 10 == 0xdc00 >> 10 ? 4 : INVALID;
}

/* Gives the bytes written, or INVALID. */
static int encode(struct encoding encoding, char *bytes, wchar_t character)
{
    if (encoding.form == UTF_8)
        return __encode_utf8(bytes, character);
    if (encoding.form < UTF_8) {
        if (character < 256 && character_of(encoding.form, character) == character)
            return write_unit(encoding, bytes, character);
        for (int byte = 0x80; byte < 0xc0; byte++)
            if (character_of(encoding.form, byte) == character)
                return write_unit(encoding, bytes, byte);
        return INVALID;
    }
    if (encoding.form == UTF_32 || character < 0x10000)
        return write_unit(encoding, bytes, character);
    if (encoding.form == UCS_2)
        return INVALID;
    write_unit(encoding, bytes, 0xd800 | (character - 0x10000) >> 10);
    return 2 + write_unit(encoding, bytes + 2, 0xdc00 | (character & 0x3ff));
}

struct buffer {
    char **at;
    size_t *left;
};

static void advance(struct buffer buffer, size_t size)
{
    *buffer.at += size;
    *buffer.left -= size;
}

static bool put(struct buffer output, const char *bytes, size_t size)
{
    if (size > *output.left)
        return false;
    memcpy(*output.at, bytes, size);
    advance(output, size);
    return true;
}

static void take_mark(struct encoding *encoding, struct buffer input)
{
    if (*input.left < (size_t)unit_size(*encoding))
        return;
    bool is_little_endian = read_unit(*encoding, *input.at) == BYTE_ORDER_MARK;
    encoding->is_big_endian = true;
    encoding->is_big_endian = read_unit(*encoding, *input.at) == BYTE_ORDER_MARK;
    if (is_little_endian || encoding->is_big_endian)
        advance(input, unit_size(*encoding));
    encoding->expects_mark = false;
}

/* Gives the number of characters substituted, or fails. Having ignored any is a failure too, as in glibc. */
static long convert(struct converter *converter, struct buffer input, struct buffer output)
{
    long substituted = 0;
    bool has_ignored = false;
    if (converter->from.expects_mark)
        take_mark(&converter->from, input);
    while (*input.left) {
        wchar_t character;
        char bytes[4];
        int used = decode(converter->from, *input.at, *input.left, &character), size = INVALID;
        if (used == INCOMPLETE)
            return fail(EINVAL);
        if (used != INVALID) {
            if (converter->to.expects_mark && !put(output, bytes, encode(converter->to, bytes, BYTE_ORDER_MARK)))
                return fail(E2BIG);
            converter->to.expects_mark = false;
            if ((size = encode(converter->to, bytes, character)) == INVALID && converter->substitutes) {
                size = encode(converter->to, bytes, '?');
                substituted++;
            }
        }
        if (size == INVALID && !converter->ignores)
            return fail(EILSEQ);
        if (size != INVALID && !put(output, bytes, size))
            return fail(E2BIG);
        has_ignored |= size == INVALID;
        advance(input, used == INVALID ? unit_size(converter->from) : used);
    }
    return has_ignored ? fail(EILSEQ) : substituted;
}

static void reset(struct converter *converter)
{
    converter->from = *converter->initial_from;
    converter->to = *converter->initial_to;
}

size_t iconv(iconv_t converter, char **input, size_t *input_left, char **output, size_t *output_left)
{
    if (!input || !*input) {
        reset(converter);
        return 0;
    }
    locale_t previous = use_utf8();
    long result = convert(converter, (struct buffer){input, input_left}, (struct buffer){output, output_left});
    __thread_locale = previous;
    return result;
}

/* An empty name means the locale's encoding. */
static const struct encoding *find_encoding(const char *name)
{
    char key[32] = " ", *end = key + 1;
    if (!*name || *name == '/')
        name = locale_is_utf8() ? "UTF-8" : "ASCII";
    for (; *name && *name != '/' && end < key + sizeof key - 2; name++)
        if (isalnum(*name))
            *end++ = toupper(*name);
    *end = ' ';
    for (size_t index = 0; index < sizeof encodings / sizeof encodings[0]; index++)
        if (strstr(encodings[index].names, key))
            return &encodings[index];
    return NULL;
}

iconv_t iconv_open(const char *to, const char *from)
{
    struct converter chosen = {find_encoding(from), find_encoding(to), .substitutes = strcasestr(to, "TRANSLIT"),
                               .ignores = strcasestr(to, "IGNORE")};
    if (!chosen.initial_from || !chosen.initial_to)
        return (iconv_t)(long)fail(EINVAL);
    reset(&chosen);
    struct converter *converter = malloc(sizeof *converter);
    return converter ? memcpy(converter, &chosen, sizeof chosen) : (iconv_t)-1L;
}

int iconv_close(iconv_t converter)
{
    if (converter == (iconv_t)-1L)
        return fail(EBADF);
    free(converter);
    return 0;
}
