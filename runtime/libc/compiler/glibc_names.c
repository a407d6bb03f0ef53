/* The names that glibc's headers put in place of standard ones, so that simple objects from gcc link. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "format.h"

int __isoc99_vscanf(const char *format, va_list arguments) { return vscanf(format, arguments); }
int __isoc99_vfscanf(FILE *from, const char *format, va_list arguments) { return vfscanf(from, format, arguments); }
int __isoc99_scanf(const char *format, ...) { RETURN_WITH_ARGUMENTS(vscanf(format, arguments)); }
int __isoc99_fscanf(FILE *from, const char *format, ...) { RETURN_WITH_ARGUMENTS(vfscanf(from, format, arguments)); }

int __isoc99_vsscanf(const char *from, const char *format, va_list arguments)
{
    return vsscanf(from, format, arguments);
}

int __isoc99_sscanf(const char *from, const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(vsscanf(from, format, arguments));
}

int __xpg_strerror_r(int number, char *text, size_t size) { return strerror_r(number, text, size); }

/* <ctype.h> indexes tables, with a char of either signedness. Threads that race to fill them write the same. */
enum { LEAST = -128, COUNT = 384 };

static const unsigned short *_Atomic classes;
static const int *_Atomic lower_case, *_Atomic upper_case;

const unsigned short *_Atomic *__ctype_b_loc(void)
{
    /* In the order of their bits, in a word whose bytes are swapped. */
    static int (*const tests[])(int) = {isupper, islower, isalpha, isdigit, isxdigit, isspace,
                                        isprint, isgraph, isblank, iscntrl, ispunct,  isalnum};
    static unsigned short table[COUNT];
    if (classes)
        return &classes;
    for (int c = 0; c < 128; c++) {
        unsigned short bits = 0;
        for (int bit = 0; bit < 12; bit++)
            bits |= (tests[bit](c) != 0) << (bit ^ 8);
        table[c - LEAST] = bits;
    }
    classes = table - LEAST;
    return &classes;
}

static const int *_Atomic *case_table(const int *_Atomic *pointer, int *table, int convert(int))
{
    if (*pointer)
        return pointer;
    for (int c = LEAST; c < LEAST + COUNT; c++)
        table[c - LEAST] = c == EOF ? EOF : convert((unsigned char)c);
    *pointer = table - LEAST;
    return pointer;
}

const int *_Atomic *__ctype_tolower_loc(void)
{
    static int table[COUNT];
    return case_table(&lower_case, table, tolower);
}

const int *_Atomic *__ctype_toupper_loc(void)
{
    static int table[COUNT];
    return case_table(&upper_case, table, toupper);
}
