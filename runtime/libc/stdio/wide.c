/* Wide characters on streams. A stream has no orientation: characters become bytes as they pass. */
#include <limits.h>
#include <stdlib.h>
#include <wchar.h>

#include "format.h"
#include "stream.h"
#include "text.h"

wint_t fgetwc(FILE *stream)
{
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
    char buffer[256], *narrow = malloc(4 * wcslen(format) + 1), *end = narrow;
    if (!narrow)
        return -1;
    int size;
    while ((size = __encode_utf8(end, *format)) > 0 && *format++)
        end += size;
    struct sink sink = {buffer, buffer, buffer + sizeof buffer, receive, receiver, .is_wide = true};
    bool has_failed = size < 0 || __format(&sink, narrow, arguments) < 0;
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
