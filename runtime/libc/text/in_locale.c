/* The functions that are told their locale. Only those on wide characters depend on it. */
#include <ctype.h>
#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wchar.h>
#include <wctype.h>

#define RETURN_IN_LOCALE(call) \
    locale_t previous = uselocale(locale); \
    __auto_type result = call; \
    uselocale(previous); \
    return result

#define CLASS(name) \
    int is##name##_l(int byte, locale_t locale) { return is##name(byte); } \
    int isw##name##_l(wint_t character, locale_t locale) { RETURN_IN_LOCALE(isw##name(character)); }

CLASS(alnum) CLASS(alpha) CLASS(blank) CLASS(cntrl) CLASS(digit) CLASS(graph)
CLASS(lower) CLASS(print) CLASS(punct) CLASS(space) CLASS(upper) CLASS(xdigit)

char *nl_langinfo_l(nl_item item, locale_t locale) { RETURN_IN_LOCALE(nl_langinfo(item)); }
wint_t towlower_l(wint_t character, locale_t locale) { RETURN_IN_LOCALE(towlower(character)); }
wint_t towupper_l(wint_t character, locale_t locale) { RETURN_IN_LOCALE(towupper(character)); }
int iswctype_l(wint_t character, wctype_t class, locale_t locale) { RETURN_IN_LOCALE(iswctype(character, class)); }
wint_t towctrans_l(wint_t character, wctrans_t map, locale_t locale) { RETURN_IN_LOCALE(towctrans(character, map)); }
int wcscasecmp_l(const wchar_t *a, const wchar_t *b, locale_t locale) { RETURN_IN_LOCALE(wcscasecmp(a, b)); }

int wcsncasecmp_l(const wchar_t *a, const wchar_t *b, size_t most, locale_t locale)
{
    RETURN_IN_LOCALE(wcsncasecmp(a, b, most));
}

int tolower_l(int byte, locale_t locale) { return tolower(byte); }
int toupper_l(int byte, locale_t locale) { return toupper(byte); }
wctype_t wctype_l(const char *name, locale_t locale) { return wctype(name); }
wctrans_t wctrans_l(const char *name, locale_t locale) { return wctrans(name); }
char *strerror_l(int number, locale_t locale) { return strerror(number); }
int strcoll_l(const char *a, const char *b, locale_t locale) { return strcoll(a, b); }
int wcscoll_l(const wchar_t *a, const wchar_t *b, locale_t locale) { return wcscoll(a, b); }
size_t strxfrm_l(char *to, const char *from, size_t room, locale_t locale) { return strxfrm(to, from, room); }
size_t wcsxfrm_l(wchar_t *to, const wchar_t *from, size_t room, locale_t locale) { return wcsxfrm(to, from, room); }
int strcasecmp_l(const char *a, const char *b, locale_t locale) { return strcasecmp(a, b); }
int strncasecmp_l(const char *a, const char *b, size_t most, locale_t locale) { return strncasecmp(a, b, most); }
float strtof_l(const char *text, char **end, locale_t locale) { return strtof(text, end); }
double strtod_l(const char *text, char **end, locale_t locale) { return strtod(text, end); }
long double strtold_l(const char *text, char **end, locale_t locale) { return strtold(text, end); }
long strtol_l(const char *text, char **end, int base, locale_t locale) { return strtol(text, end, base); }
long long strtoll_l(const char *text, char **end, int base, locale_t locale) { return strtol(text, end, base); }
unsigned long strtoul_l(const char *text, char **end, int base, locale_t locale) { return strtoul(text, end, base); }

unsigned long long strtoull_l(const char *text, char **end, int base, locale_t locale)
{
    return strtoul(text, end, base);
}

size_t strftime_l(char *text, size_t size, const char *format, const struct tm *date, locale_t locale)
{
    return strftime(text, size, format, date);
}
