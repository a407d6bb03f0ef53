/* Strings and arrays of wide characters. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "text.h"

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count) { return memcpy(to, from, count * sizeof *to); }
wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) { return memmove(to, from, count * sizeof *to); }

wchar_t *wmemset(wchar_t *to, wchar_t character, size_t count)
{
    while (count)
        to[--count] = character;
    return to;
}

wchar_t *wmemchr(const wchar_t *at, wchar_t character, size_t count)
{
    for (; count; count--, at++)
        if (*at == character)
            return (wchar_t *)at;
    return NULL;
}

static int compare(const wchar_t *a, const wchar_t *b, size_t count, bool stops_at_null)
{
    for (; count && *a == *b; count--, a++, b++)
        if (stops_at_null && !*a)
            return 0;
    return !count ? 0 : *a < *b ? -1 : 1;
}

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t count) { return compare(a, b, count, false); }
int wcsncmp(const wchar_t *a, const wchar_t *b, size_t most) { return compare(a, b, most, true); }
int wcscmp(const wchar_t *a, const wchar_t *b) { return compare(a, b, -1, true); }
int wcscoll(const wchar_t *a, const wchar_t *b) { return wcscmp(a, b); }
int wcscasecmp(const wchar_t *a, const wchar_t *b) { return wcsncasecmp(a, b, -1); }

int wcsncasecmp(const wchar_t *a, const wchar_t *b, size_t most)
{
    for (; most; most--, a++, b++)
        if (!*a || towlower(*a) != towlower(*b))
            return towlower(*a) - towlower(*b);
    return 0;
}

size_t wcsnlen(const wchar_t *string, size_t most)
{
    const wchar_t *end = wmemchr(string, 0, most);
    return end ? (size_t)(end - string) : most;
}

size_t wcslen(const wchar_t *string) { return wcsnlen(string, -1); }
wchar_t *wcscpy(wchar_t *to, const wchar_t *from) { return wmemcpy(to, from, wcslen(from) + 1); }
wchar_t *wcscat(wchar_t *to, const wchar_t *from) { return wcsncat(to, from, -1); }
wchar_t *wcpcpy(wchar_t *to, const wchar_t *from) { return wcscpy(to, from) + wcslen(from); }
wchar_t *wcpncpy(wchar_t *to, const wchar_t *from, size_t n) { return wcsncpy(to, from, n) + wcsnlen(from, n); }
wchar_t *wmempcpy(wchar_t *to, const wchar_t *from, size_t count) { return wmemcpy(to, from, count) + count; }

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t count)
{
    size_t length = wcsnlen(from, count);
    wmemset(to + length, 0, count - length);
    return wmemcpy(to, from, length);
}

wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t most)
{
    size_t length = wcsnlen(from, most);
    wmemcpy(to + wcslen(to), from, length)[length] = 0;
    return to;
}

wchar_t *wcsdup(const wchar_t *string)
{
    wchar_t *copy = malloc((wcslen(string) + 1) * sizeof *copy);
    return copy ? wcscpy(copy, string) : NULL;
}

size_t wcsxfrm(wchar_t *to, const wchar_t *from, size_t room)
{
    size_t length = wcslen(from);
    if (length < room)
        wcscpy(to, from);
    return length;
}

wchar_t *wcschr(const wchar_t *at, wchar_t character)
{
    while (*at && *at != character)
        at++;
    return *at == character ? (wchar_t *)at : NULL;
}

wchar_t *wcsrchr(const wchar_t *string, wchar_t character)
{
    for (size_t index = wcslen(string) + 1; index--;)
        if (string[index] == character)
            return (wchar_t *)string + index;
    return NULL;
}

wchar_t *wcsstr(const wchar_t *at, const wchar_t *wanted)
{
    for (size_t length = wcslen(wanted); wcsncmp(at, wanted, length) != 0;)
        if (!*at++)
            return NULL;
    return (wchar_t *)at;
}

static size_t span(const wchar_t *string, const wchar_t *set, bool is_inside)
{
    size_t length = 0;
    while (string[length] && (wcschr(set, string[length]) != NULL) == is_inside)
        length++;
    return length;
}

size_t wcsspn(const wchar_t *string, const wchar_t *set) { return span(string, set, true); }
size_t wcscspn(const wchar_t *string, const wchar_t *set) { return span(string, set, false); }

wchar_t *wcspbrk(const wchar_t *string, const wchar_t *set)
{
    string += wcscspn(string, set);
    return *string ? (wchar_t *)string : NULL;
}

wchar_t *wcstok(wchar_t *string, const wchar_t *separators, wchar_t **rest)
{
    if (!string && !(string = *rest))
        return NULL;
    string += wcsspn(string, separators);
    if ((*rest = wcspbrk(string, separators)))
        *(*rest)++ = 0;
    return *string ? string : NULL;
}

char *__to_utf8(const wchar_t *wide)
{
    char *text = malloc(4 * wcslen(wide) + 1), *end = text;
    for (int size; text && (size = __encode_utf8(end, *wide)) > 0; end += size)
        if (!*wide++)
            return text;
    free(text);
    return NULL;
}
