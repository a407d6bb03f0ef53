/* Amounts of money, in locales that have no currency symbol and no grouping. */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <monetary.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "format.h"
#include "kernel.h"

struct layout {
    char fill;
    bool has_parentheses, is_left_justified;
    /* `digits` is how many places stand before the point, or -1. */
    int width, digits, decimals;
};

static int read_count(const char **at)
{
    int count = 0;
    for (; isdigit((unsigned char)**at); ++*at)
        count = count >= INT_MAX / 40 ? INT_MAX / 4 : count * 10 + (**at - '0');
    return count;
}

/* layout: {flag} [width] [`#` digits] [`.` decimals] */
static struct layout read_layout(const char **at)
{
    struct layout layout = {.fill = ' ', .digits = -1, .decimals = 2};
    for (; **at && strchr("=^+(!-", **at); ++*at) {
        layout.has_parentheses |= **at == '(';
        layout.is_left_justified |= **at == '-';
        if (**at == '=' && (*at)[1])
            layout.fill = *++*at;
    }
    layout.width = read_count(at);
    if (**at == '#') {
        ++*at;
        layout.digits = read_count(at);
    }
    if (**at == '.') {
        ++*at;
        layout.decimals = read_count(at);
    }
    return layout;
}

/* Gives the length of the field, and writes it if it fits with a zero after it. */
static size_t write_amount(char *to, size_t room, struct layout layout, long double amount)
{
    const char *before = amount >= 0 || isnan(amount) ? (layout.digits >= 0 ? " " : "") : layout.has_parentheses ? "(" : "-";
    const char *after = *before == '(' ? ")" : "";
    int number = snprintf(NULL, 0, "%.*Lf", layout.decimals, fabsl(amount));
    int wanted = layout.digits + layout.decimals + (layout.decimals > 0);
    int fill = layout.digits >= 0 && wanted > number ? wanted - number : 0;
    int length = strlen(before) + fill + number + strlen(after), blanks = layout.width > length ? layout.width - length : 0;
    if ((size_t)length + blanks < room) {
        int leading = layout.is_left_justified ? 0 : blanks;
        to += sprintf(to, "%*s%s", leading, "", before);
        memset(to, layout.fill, fill);
        sprintf(to + fill, "%.*Lf%s%*s", layout.decimals, fabsl(amount), after, blanks - leading, "");
    }
    return length + blanks;
}

static ssize_t format_money(char *text, size_t room, const char *at, va_list arguments)
{
    size_t length = 0;
    for (; *at && length < room; at++) {
        if (*at != '%' || *++at == '%') {
            text[length++] = *at;
            continue;
        }
        struct layout layout = read_layout(&at);
        bool is_long = *at == 'L';
        at += is_long;
        if (*at != 'i' && *at != 'n')
            return fail(EINVAL);
        long double amount = is_long ? va_arg(arguments, long double) : va_arg(arguments, double);
        length += write_amount(text + length, room - length, layout, amount);
    }
    if (length >= room)
        return fail(E2BIG);
    text[length] = 0;
    return length;
}

ssize_t strfmon(char *text, size_t room, const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(format_money(text, room, format, arguments));
}

ssize_t strfmon_l(char *text, size_t room, locale_t locale, const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(format_money(text, room, format, arguments));
}
