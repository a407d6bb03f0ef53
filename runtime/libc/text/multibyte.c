/* Between bytes and wide characters: UTF-8, or ASCII alone in the "C" locale. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>
#include <wchar.h>

#include "kernel.h"
#include "text.h"

#define INVALID ((size_t)-1)
#define INCOMPLETE ((size_t)-2)
#define FROM_STATE ((size_t)-3)

struct __locale __global_locale;
_Thread_local locale_t __thread_locale;

static bool is_character(unsigned value)
{
    return value < 0xd800 || (value > 0xdfff && value < 0x110000);
}

int __encode_utf8(char *bytes, unsigned character)
{
    if (!is_character(character))
        return fail(EILSEQ);
    int length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (int index = length - 1; index; index--, character >>= 6)
        bytes[index] = 0x80 | (character & 0x3f);
    bytes[0] = length == 1 ? character : 0xff00 >> length | character;
    return length;
}

static size_t refuse(mbstate_t *state)
{
    *state = (mbstate_t){0};
    return fail(EILSEQ);
}

/* Whether some character that needs this many bytes starts with the bits read so far. */
static bool can_be_completed(const mbstate_t *state)
{
    static const unsigned least_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned least = state->__value << 6 * state->__missing, most = least + (1 << 6 * state->__missing) - 1;
    return most >= least_of_length[state->__length] && is_character(least);
}

size_t mbrtowc(wchar_t *result, const char *bytes, size_t size, mbstate_t *state)
{
    static mbstate_t own_state;
    if (!state)
        state = &own_state;
    if (!bytes)
        return mbrtowc(NULL, "", 1, state);
    for (size_t used = 0; used < size;) {
        unsigned char byte = bytes[used++];
        if (state->__missing) {
            if (byte >> 6 != 2)
                return refuse(state);
            state->__value = state->__value << 6 | (byte & 0x3f);
            state->__missing--;
        } else if (byte < 0x80) {
            *state = (mbstate_t){byte, 0, 1};
        } else if (locale_is_utf8() && byte >= 0xc0 && byte < 0xf8) {
            int length = byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
            *state = (mbstate_t){byte & 0x7f >> length, length - 1, length};
        } else {
            return refuse(state);
        }
        if (!can_be_completed(state))
            return refuse(state);
        if (!state->__missing) {
            if (result)
                *result = state->__value;
            *state = (mbstate_t){0};
            return byte ? used : 0;
        }
    }
    return INCOMPLETE;
}

size_t wcrtomb(char *bytes, wchar_t character, mbstate_t *state)
{
    if (!bytes)
        return 1;
    return locale_is_utf8() || (unsigned)character < 0x80 ? __encode_utf8(bytes, character) : fail(EILSEQ);
}

size_t mbsnrtowcs(wchar_t *wide, const char **source, size_t size, size_t room, mbstate_t *state)
{
    static mbstate_t own_state;
    if (!state)
        state = &own_state;
    mbstate_t current = *state;
    const char *at = *source;
    size_t count = 0;
    for (; size && (!wide || count < room); count++) {
        size_t used = mbrtowc(wide ? wide + count : NULL, at, size, &current);
        if (used == 0 || used >= INCOMPLETE) {
            at = used == 0 ? NULL : used == INCOMPLETE ? at + size : at;
            count = used == INVALID ? INVALID : count;
            break;
        }
        at += used;
        size -= used;
    }
    if (wide) {
        *source = at;
        *state = current;
    }
    return count;
}

size_t wcsnrtombs(char *bytes, const wchar_t **source, size_t count, size_t room, mbstate_t *state)
{
    size_t size = 0;
    for (const wchar_t *at = *source; count && (!bytes || size < room); at++, count--) {
        char encoded[MB_LEN_MAX];
        size_t length = wcrtomb(encoded, *at, state);
        if (length == INVALID)
            return INVALID;
        if (bytes) {
            if (length > room - size)
                break;
            memcpy(bytes + size, encoded, length);
            *source = *at ? at + 1 : NULL;
        }
        if (!*at)
            break;
        size += length;
    }
    return size;
}

size_t mbsrtowcs(wchar_t *wide, const char **source, size_t room, mbstate_t *state)
{
    return mbsnrtowcs(wide, source, -1, room, state ? state : &(mbstate_t){0});
}

size_t wcsrtombs(char *bytes, const wchar_t **source, size_t room, mbstate_t *state)
{
    return wcsnrtombs(bytes, source, -1, room, state);
}

int mbtowc(wchar_t *result, const char *bytes, size_t size)
{
    size_t used = mbrtowc(result, bytes, size, &(mbstate_t){0});
    return used == INCOMPLETE ? fail(EILSEQ) : (int)used;
}

size_t __ctype_get_mb_cur_max(void) { return locale_is_utf8() ? 4 : 1; }
wint_t btowc(int byte) { return (unsigned)byte < 0x80 ? (wint_t)byte : WEOF; }
int wctob(wint_t character) { return character < 0x80 ? (int)character : EOF; }
int mbsinit(const mbstate_t *state) { return !state || (!state->__missing && !state->__value); }
int mblen(const char *bytes, size_t size) { return mbtowc(NULL, bytes, size); }
int wctomb(char *bytes, wchar_t character) { return bytes ? (int)wcrtomb(bytes, character, NULL) : 0; }
size_t mbstowcs(wchar_t *wide, const char *bytes, size_t room) { return mbsrtowcs(wide, &bytes, room, NULL); }
size_t wcstombs(char *bytes, const wchar_t *wide, size_t room) { return wcsrtombs(bytes, &wide, room, NULL); }
size_t c32rtomb(char *bytes, char32_t character, mbstate_t *state) { return wcrtomb(bytes, character, state); }

size_t mbrlen(const char *bytes, size_t size, mbstate_t *state)
{
    static mbstate_t own_state;
    return mbrtowc(NULL, bytes, size, state ? state : &own_state);
}

size_t mbrtoc32(char32_t *result, const char *bytes, size_t size, mbstate_t *state)
{
    static mbstate_t own_state;
    return mbrtowc((wchar_t *)result, bytes, size, state ? state : &own_state);
}

size_t mbrtoc16(char16_t *result, const char *bytes, size_t size, mbstate_t *state)
{
    static mbstate_t own_state;
    if (!state)
        state = &own_state;
    wchar_t character = state->__value;
    size_t used = FROM_STATE;
    if (character && !state->__missing)
        state->__value = 0;
    else if ((used = mbrtowc(&character, bytes, size, state)) >= INCOMPLETE || !bytes)
        return used;
    if (character > 0xffff) {
        state->__value = 0xdc00 | (character & 0x3ff);
        character = 0xd800 | (character - 0x10000) >> 10;
    }
    if (result)
        *result = character;
    return used;
}

size_t c16rtomb(char *bytes, char16_t unit, mbstate_t *state)
{
    static mbstate_t own_state;
    if (!state)
        state = &own_state;
    unsigned first = state->__value;
    state->__value = 0;
    if (!bytes)
        return 1;
    if (first && unit >> 10 != 0xdc00 >> 10)
        return fail(EILSEQ);
    if (!first && unit >> 10 == 0xd800 >> 10) {
        state->__value = unit;
        return 0;
    }
    return wcrtomb(bytes, first ? 0x10000 + ((first & 0x3ff) << 10 | (unit & 0x3ff)) : unit, state);
}

size_t mbrtoc8(char8_t *result, const char *bytes, size_t size, mbstate_t *state)
{
    static mbstate_t own_state;
    if (!state)
        state = &own_state;
    /* The units that are still to be given wait in the state, the next one lowest. */
    size_t used = FROM_STATE;
    if (!state->__value || state->__missing) {
        wchar_t character;
        if ((used = mbrtowc(&character, bytes, size, state)) >= INCOMPLETE || !bytes)
            return used;
        __encode_utf8((char *)&state->__value, character);
    }
    if (result)
        *result = state->__value;
    state->__value >>= 8;
    return used;
}

size_t c8rtomb(char *bytes, char8_t unit, mbstate_t *state)
{
    static mbstate_t own_state;
    wchar_t character;
    locale_t previous = use_utf8();
    size_t used = mbrtowc(&character, &(char){bytes ? unit : 0}, 1, state ? state : &own_state);
    __thread_locale = previous;
    return used == INVALID ? INVALID : used == INCOMPLETE ? 0 : wcrtomb(bytes, character, NULL);
}
