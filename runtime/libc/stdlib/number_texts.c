/* Numbers to text without a printf format: C23's strfromd, and the old ecvt and l64a. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int strfromd(char *text, size_t size, const char *format, double value) { return snprintf(text, size, format, value); }
int strfromf(char *text, size_t size, const char *format, float value) { return snprintf(text, size, format, value); }

int strfroml(char *text, size_t size, const char *format, long double value)
{
    char with_length[] = {'%', '.', '*', 'L', format[strlen(format) - 1], 0};
    return snprintf(text, size, with_length, format[1] == '.' ? atoi(format + 2) : -1, value);
}

/* More digits than these tell no doubles apart. */
static int limit_digits(int count) { return count < 17 ? count : 17; }

char *gcvt(double value, int count, char *text)
{
    sprintf(text, "%.*g", limit_digits(count), value);
    return text;
}

/* Leaves only the digits of a printed number, from the first that is not zero, and finds the point among them. */
static char *keep_digits(char *text, double value, int *point, int *is_negative)
{
    *is_negative = isfinite(value) && signbit(value);
    *point = 0;
    if (!isfinite(value))
        return text;
    text += *is_negative;
    char *exponent = strchrnul(text, 'e'), *dot = strchr(text, '.');
    *point = (dot ? dot : exponent) - text + (*exponent ? atoi(exponent + 1) : 0);
    *exponent = 0;
    if (dot)
        memmove(dot, dot + 1, exponent - dot);
    for (; value != 0 && *text == '0' && (dot || text[1]); text++)
        --*point;
    return text;
}

char *ecvt(double value, int count, int *point, int *is_negative)
{
    static char text[32];
    sprintf(text, "%.*e", count > 0 ? limit_digits(count) - 1 : 16, value);
    char *digits = keep_digits(text, value, point, is_negative);
    return count > 0 ? digits : strchr(digits, 0);
}

char *fcvt(double value, int count, int *point, int *is_negative)
{
    static char text[332];
    int zeros = 0;
    for (; count < 0 && isfinite(value) && fabs(value) >= 10; count++, zeros++)
        value /= 10;
    int length = sprintf(text, "%.*f", count > 0 ? limit_digits(count) : 0, value);
    memset(text + length, '0', zeros);
    text[length + zeros] = 0;
    return keep_digits(text, value, point, is_negative);
}

static const char base_64_digits[] = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

long a64l(const char *text)
{
    unsigned value = 0;
    for (int index = 0; index < 6 && text[index] && strchr(base_64_digits, text[index]); index++)
        value |= (unsigned)(strchr(base_64_digits, text[index]) - base_64_digits) << 6 * index;
    return value;
}

char *l64a(long value)
{
    static char text[7];
    char *at = text;
    for (unsigned rest = value; rest; rest >>= 6)
        *at++ = base_64_digits[rest % 64];
    *at = 0;
    return text;
}
