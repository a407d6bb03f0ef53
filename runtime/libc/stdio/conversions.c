/* The pieces that printf, scanf and others share. */
#include "format.h"

char *__decimal_digits(char *end, unsigned long value)
{
    /* Two at a time halves the chain of divisions. */
    for (; value >= 10; value /= 100) {
        unsigned pair = value % 100, tens = pair * 103 >> 10;
        *--end = '0' + pair - 10 * tens;
        *--end = '0' + tens;
    }
    if (value)
        *--end = '0' + value;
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
    case 'w': {
        /* The bits of an exact type, or after `f` of a fast one: a long for all but 8 bits. */
        bool is_fast = **format == 'f';
        char digit = (*format += is_fast)[0];
        *format += digit == '8' ? 1 : digit && (*format)[1] ? 2 : 0;
        return digit == '8' ? CHAR_SIZED : is_fast || digit == '6' ? LONG_SIZED : digit == '1' ? SHORT_SIZED : PLAIN;
    }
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
