/* Wide text to numbers, by way of a narrow copy of the characters that could belong to one. */
#include <inttypes.h>
#include <stdlib.h>
#include <wchar.h>
#include <wctype.h>

#include "text.h"

struct copy {
    char *text, *end;
    char small[128];
};

static void start_copy(struct copy *copy, const wchar_t *wide)
{
    size_t length = 0;
    while (iswspace(wide[length]))
        length++;
    while (digit_value(wide[length]) < 36 || (wide[length] && wcschr(L"+-._()", wide[length])))
        length++;
    if (length < sizeof copy->small || !(copy->text = malloc(length + 1))) {
        copy->text = copy->small;
        length = length < sizeof copy->small ? length : 0;
    }
    copy->end = copy->text;
    copy->text[length] = 0;
    while (length--)
        copy->text[length] = iswspace(wide[length]) ? ' ' : wide[length];
}

static void finish_copy(struct copy *copy, const wchar_t *wide, wchar_t **end)
{
    if (end)
        *end = (wchar_t *)wide + (copy->end - copy->text);
    if (copy->text != copy->small)
        free(copy->text);
}

#define PARSE(type, function, ...) \
    struct copy copy; \
    start_copy(&copy, text); \
    type value = function(copy.text, &copy.end, ##__VA_ARGS__); \
    finish_copy(&copy, text, end); \
    return value

float wcstof(const wchar_t *text, wchar_t **end) { PARSE(float, strtof); }
double wcstod(const wchar_t *text, wchar_t **end) { PARSE(double, strtod); }
long double wcstold(const wchar_t *text, wchar_t **end) { PARSE(long double, strtold); }
long wcstol(const wchar_t *text, wchar_t **end, int base) { PARSE(long, strtol, base); }
unsigned long wcstoul(const wchar_t *text, wchar_t **end, int base) { PARSE(unsigned long, strtoul, base); }
long long wcstoll(const wchar_t *text, wchar_t **end, int base) { return wcstol(text, end, base); }
unsigned long long wcstoull(const wchar_t *text, wchar_t **end, int base) { return wcstoul(text, end, base); }
intmax_t wcstoimax(const wchar_t *text, wchar_t **end, int base) { return wcstol(text, end, base); }
uintmax_t wcstoumax(const wchar_t *text, wchar_t **end, int base) { return wcstoul(text, end, base); }
