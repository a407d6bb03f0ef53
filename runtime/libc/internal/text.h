/* Helpers on characters that several parts of the library share. */
#pragma once

#include <locale.h>
#include <stdbool.h>
#include <stddef.h>

/* The value of a digit in any base up to 36; more than that for anything else. */
static inline unsigned digit_value(int c)
{
    if ((unsigned)c - '0' < 10)
        return c - '0';
    return (unsigned)(c | 32) - 'a' < 26 ? (c | 32) - 'a' + 10 : 99;
}

/* Each category is either "C" or "C.UTF-8". */
struct __locale {
    bool is_utf8[LC_ALL];
};

extern struct __locale __global_locale;
/* What uselocale has chosen, if anything. */
extern _Thread_local locale_t __thread_locale;

/* Whether LC_CTYPE is a UTF-8 locale. Otherwise only ASCII converts to and from wide characters. */
static inline bool locale_is_utf8(void)
{
    return (__thread_locale ? __thread_locale : &__global_locale)->is_utf8[LC_CTYPE];
}

/* Writes up to four bytes and gives their number, or -1 for what is not a character. */
int __encode_utf8(char *bytes, unsigned character);
/* An allocated copy in UTF-8, or null. */
char *__to_utf8(const wchar_t *wide);

/* For wide functions that work through narrow ones. Gives the value to put back in `__thread_locale`. */
static inline locale_t use_utf8(void)
{
    static struct __locale utf8 = {.is_utf8[LC_CTYPE] = true};
    locale_t previous = __thread_locale;
    __thread_locale = &utf8;
    return previous;
}
