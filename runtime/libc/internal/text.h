/* Helpers on characters that several parts of the library share. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The value of a digit in any base up to 36; more than that for anything else. */
static inline unsigned digit_value(int c)
{
    if ((unsigned)c - '0' < 10)
        return c - '0';
    return (unsigned)(c | 32) - 'a' < 26 ? (c | 32) - 'a' + 10 : 99;
}

/* Whether LC_CTYPE is a UTF-8 locale. Otherwise only ASCII converts to and from wide characters. */
extern bool __locale_is_utf8;

/* Writes up to four bytes and gives their number, or -1 for what is not a character. */
int __encode_utf8(char *bytes, unsigned character);
