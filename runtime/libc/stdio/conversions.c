/* The pieces that printf, scanf and others share. */
#include "format.h"

char *__decimal_digits(char *end, unsigned long value)
{
    for (; value; value /= 10)
        *--end = '0' + value % 10;
    return end;
}

enum length __parse_length(const char **format)
{
    switch (*(*format)++) {
    case 'h':
        if (**format != 'h')
            return SHORT_SIZED;
        ++*format;
        return CHAR_SIZED;
    case 'l':
        *format += **format == 'l';
        return LONG_SIZED;
    case 'j': case 'z': case 't': case 'q':
        return LONG_SIZED;
    case 'L':
        return LONG_DOUBLE_SIZED;
    default:
        --*format;
        return PLAIN;
    }
}

void __store_integer(void *target, enum length length, unsigned long value)
{
    switch (length) {
    case CHAR_SIZED:
        *(char *)target = value;
        break;
    case SHORT_SIZED:
        *(short *)target = value;
        break;
    case PLAIN:
        *(int *)target = value;
        break;
    default:
        *(long *)target = value;
    }
}
