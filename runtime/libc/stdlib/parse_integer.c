/* Text to integers. */
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "kernel.h"
#include "text.h"

struct integer {
    unsigned long magnitude;
    bool is_negative, overflows;
};

static struct integer parse_integer(const char *text, char **end, int base, bool knows_binary)
{
    struct integer result = {0};
    const char *at = text;
    if (base < 0 || base == 1 || base > 36) {
        errno = EINVAL;
        return result;
    }
    while (isspace((unsigned char)*at))
        at++;
    result.is_negative = *at == '-';
    at += *at == '-' || *at == '+';
    if ((base == 0 || base == 16) && at[0] == '0' && (at[1] | 32) == 'x' && digit_value(at[2]) < 16) {
        base = 16;
        at += 2;
    } else if (knows_binary && (base == 0 || base == 2) && at[0] == '0' && (at[1] | 32) == 'b' && digit_value(at[2]) < 2) {
        base = 2;
        at += 2;
    } else if (base == 0) {
        base = *at == '0' ? 8 : 10;
    }
    const char *first = at;
    unsigned long magnitude = 0;
    for (unsigned digit; (digit = digit_value(*at)) < (unsigned)base; at++) {
        if (magnitude >= ULONG_MAX / 64 && magnitude > (ULONG_MAX - digit) / base)
            result.overflows = true;
        magnitude = magnitude * base + digit;
    }
    if (end)
        *end = (char *)(at == first ? text : at);
    result.magnitude = magnitude;
    return result;
}

static long as_signed(struct integer number)
{
    if (number.overflows || number.magnitude > (unsigned long)LONG_MAX + number.is_negative) {
        errno = ERANGE;
        return number.is_negative ? LONG_MIN : LONG_MAX;
    }
    return number.is_negative ? -number.magnitude : number.magnitude;
}

static unsigned long as_unsigned(struct integer number)
{
    if (number.overflows) {
        errno = ERANGE;
        return ULONG_MAX;
    }
    return number.is_negative ? -number.magnitude : number.magnitude;
}

long strtol(const char *text, char **end, int base) { return as_signed(parse_integer(text, end, base, false)); }
unsigned long strtoul(const char *text, char **end, int base) { return as_unsigned(parse_integer(text, end, base, false)); }

/* C23 reads "0b1" as 1, where C17 reads 0 and stops. The headers choose these for it, under glibc's names. */
long __isoc23_strtol(const char *text, char **end, int base) { return as_signed(parse_integer(text, end, base, true)); }

unsigned long __isoc23_strtoul(const char *text, char **end, int base)
{
    return as_unsigned(parse_integer(text, end, base, true));
}

long long strtoll(const char *text, char **end, int base) { return strtol(text, end, base); }
intmax_t strtoimax(const char *text, char **end, int base) { return strtol(text, end, base); }
unsigned long long strtoull(const char *text, char **end, int base) { return strtoul(text, end, base); }
uintmax_t strtoumax(const char *text, char **end, int base) { return strtoul(text, end, base); }
long long strtoq(const char *text, char **end, int base) { return strtol(text, end, base); }
unsigned long long strtouq(const char *text, char **end, int base) { return strtoul(text, end, base); }
int atoi(const char *text) { return strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtol(text, NULL, 10); }
