/* Wide characters on streams. Characters become bytes as they pass, so the two may be mixed on one stream. */
#include <limits.h>
#include <stdlib.h>
#include <wchar.h>
#include <wctype.h>

#include "format.h"
#include "stream.h"
#include "text.h"

int fwide(FILE *stream, int mode)
{
    if (!stream->is_used && mode) {
        stream->is_used = true;
        stream->is_wide = mode > 0;
    }
    return !stream->is_used ? 0 : stream->is_wide ? 1 : -1;
}

wint_t fgetwc(FILE *stream)
{
    fwide(stream, 1);
    mbstate_t state = {0};
    wchar_t character;
    size_t used = -2;
    lock_stream(stream);
    for (int byte; used == (size_t)-2 && (byte = next_byte(stream)) != EOF;)
        used = mbrtowc(&character, &(char){byte}, 1, &state);
    if (used == (size_t)-1 || !mbsinit(&state)) {
        errno = EILSEQ;
        stream->has_error = true;
    }
    unlock_stream(stream);
    return used <= 1 ? (wint_t)character : WEOF;
}

wint_t ungetwc(wint_t character, FILE *stream)
{
    char bytes[MB_LEN_MAX];
    fwide(stream, 1);
    int size = character == WEOF ? -1 : wctomb(bytes, character);
    while (size > 0 && ungetc((unsigned char)bytes[size - 1], stream) != EOF)
        size--;
    return size ? WEOF : character;
}

wchar_t *fgetws(wchar_t *line, int room, FILE *stream)
{
    int count = 0;
    wint_t character = 0;
    lock_stream(stream);
    while (count < room - 1 && character != '\n' && (character = fgetwc(stream)) != WEOF)
        line[count++] = character;
    unlock_stream(stream);
    if (room < 1 || (character == WEOF && (count == 0 || !feof(stream))))
        return NULL;
    line[count] = 0;
    return line;
}

wint_t fputwc(wchar_t character, FILE *stream)
{
    char bytes[MB_LEN_MAX];
    fwide(stream, 1);
    int size = wctomb(bytes, character);
    return size > 0 && fwrite(bytes, size, 1, stream) ? (wint_t)character : WEOF;
}

int fputws(const wchar_t *text, FILE *stream)
{
    lock_stream(stream);
    while (*text && fputwc(*text, stream) != WEOF)
        text++;
    unlock_stream(stream);
    return *text ? EOF : 1;
}

wint_t getwc(FILE *stream) { return fgetwc(stream); }
wint_t getwchar(void) { return fgetwc(stdin); }
wint_t putwc(wchar_t character, FILE *stream) { return fputwc(character, stream); }
wint_t putwchar(wchar_t character) { return fputwc(character, stdout); }

/* The formatter works in UTF-8. This turns its bytes back into characters, for a stream or an array. */
struct receiver {
    FILE *stream;
    wchar_t *array;
    size_t room, count;
    wchar_t character;
    int missing;
};

static bool receive(struct sink *sink)
{
    struct receiver *receiver = sink->target;
    for (const char *at = sink->start; at < sink->at; at++) {
        unsigned char byte = *at;
        if (receiver->missing) {
            receiver->character = receiver->character << 6 | (byte & 0x3f);
            receiver->missing--;
        } else {
            receiver->missing = (byte >= 0xc0) + (byte >= 0xe0) + (byte >= 0xf0);
            receiver->character = byte & 0x7f >> receiver->missing;
        }
        if (receiver->missing)
            continue;
        FILE *stream = receiver->stream;
        if (stream ? fputwc(receiver->character, stream) == WEOF : receiver->count == receiver->room)
            return false;
        if (receiver->array)
            receiver->array[receiver->count] = receiver->character;
        receiver->count++;
    }
    return true;
}

static int format_wide(struct receiver *receiver, const wchar_t *format, va_list arguments)
{
    char buffer[256], *narrow = __to_utf8(format);
    if (!narrow)
        return -1;
    struct sink sink = {buffer, buffer, buffer + sizeof buffer, receive, receiver, .is_wide = true};
    bool has_failed = __format(&sink, narrow, arguments) < 0;
    free(narrow);
    return has_failed ? -1 : (int)receiver->count;
}

int vfwprintf(FILE *stream, const wchar_t *format, va_list arguments)
{
    lock_stream(stream);
    int result = format_wide(&(struct receiver){stream}, format, arguments);
    unlock_stream(stream);
    return result;
}

int vswprintf(wchar_t *text, size_t room, const wchar_t *format, va_list arguments)
{
    if (room == 0)
        return -1;
    struct receiver receiver = {.array = text, .room = room - 1};
    int result = format_wide(&receiver, format, arguments);
    text[receiver.count] = 0;
    return result;
}

int vwprintf(const wchar_t *format, va_list arguments) { return vfwprintf(stdout, format, arguments); }
int wprintf(const wchar_t *format, ...) { RETURN_WITH_ARGUMENTS(vfwprintf(stdout, format, arguments)); }
int fwprintf(FILE *stream, const wchar_t *format, ...) { RETURN_WITH_ARGUMENTS(vfwprintf(stream, format, arguments)); }

int swprintf(wchar_t *text, size_t room, const wchar_t *format, ...)
{
    RETURN_WITH_ARGUMENTS(vswprintf(text, room, format, arguments));
}

int vfwscanf(FILE *stream, const wchar_t *format, va_list arguments)
{
    char *narrow = __to_utf8(format);
    fwide(stream, 1);
    locale_t previous = use_utf8();
    int result = narrow ? __scan(stream, narrow, arguments, iswspace) : EOF;
    __thread_locale = previous;
    free(narrow);
    return result;
}

static ssize_t read_wide_string(FILE *stream, void *bytes, size_t size)
{
    const wchar_t *rest = stream->state;
    size_t done = 0;
    for (int step; *rest && done + MB_LEN_MAX <= size; rest++, done += step)
        if ((step = __encode_utf8((char *)bytes + done, *rest)) < 0)
            break;
    stream->state = (wchar_t *)rest;
    return done;
}

int vswscanf(const wchar_t *text, const wchar_t *format, va_list arguments)
{
    static const struct device string_device = {.read = read_wide_string};
    return vfwscanf(open_string(&(struct string_stream){0}, &string_device, text), format, arguments);
}

int vwscanf(const wchar_t *format, va_list arguments) { return vfwscanf(stdin, format, arguments); }
int wscanf(const wchar_t *format, ...) { RETURN_WITH_ARGUMENTS(vfwscanf(stdin, format, arguments)); }
int fwscanf(FILE *stream, const wchar_t *format, ...) { RETURN_WITH_ARGUMENTS(vfwscanf(stream, format, arguments)); }

int swscanf(const wchar_t *text, const wchar_t *format, ...)
{
    RETURN_WITH_ARGUMENTS(vswscanf(text, format, arguments));
}
