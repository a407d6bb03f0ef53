/* Dates as text, in the "C" locale. */
#include <ctype.h>
#include <langinfo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "calendar.h"
#include "format.h"
#include "text.h"

/* What a conversion stands for: a number, a text, or another format. */
struct field {
    long number;
    int width; /* of a number, or the most to take of a text */
    char padding;
    const char *text, *format;
};

#define NUMBER(value, width) ((struct field){value, width, '0'})
#define SPACED(value) ((struct field){value, 2, ' '})
#define TEXT(string, most) ((struct field){.text = string, .width = most})
#define FORMAT(string) ((struct field){.format = string})

struct iso_week {
    long year;
    int week;
};

/* A week belongs to the year that its Thursday is in. */
static struct iso_week iso_week(const struct tm *date)
{
    long year = date->tm_year + 1900L;
    long thursday = days_to_month(year, 0) + date->tm_yday - (date->tm_wday + 6) % 7 + 3;
    year = year_of_day(thursday);
    return (struct iso_week){year, (thursday - days_to_month(year, 0)) / 7 + 1};
}

static const char *name_of(nl_item first, unsigned index, unsigned count)
{
    return index < count ? nl_langinfo(first + index) : "?";
}

static const char *day_name(const struct tm *date) { return name_of(DAY_1, date->tm_wday, 7); }
static const char *month_name(const struct tm *date) { return name_of(MON_1, date->tm_mon, 12); }

/* An unknown letter gives a field of zeros. */
static struct field field_for(char letter, const struct tm *date)
{
    long year = date->tm_year + 1900L;
    struct tm copy = *date;
    switch (letter) {
    case 'a': return TEXT(day_name(date), 3);
    case 'A': return TEXT(day_name(date), 9);
    case 'b': case 'h': return TEXT(month_name(date), 3);
    case 'B': return TEXT(month_name(date), 9);
    case 'c': return FORMAT("%a %b %e %T %Y");
    case 'C': return NUMBER(floor_divide(year, 100), 2);
    case 'd': return NUMBER(date->tm_mday, 2);
    case 'D': case 'x': return FORMAT("%m/%d/%y");
    case 'e': return SPACED(date->tm_mday);
    case 'F': return FORMAT("%Y-%m-%d");
    case 'g': return NUMBER(floor_modulo(iso_week(date).year, 100), 2);
    case 'G': return NUMBER(iso_week(date).year, 1);
    case 'H': return NUMBER(date->tm_hour, 2);
    case 'I': return NUMBER((date->tm_hour + 11) % 12 + 1, 2);
    case 'j': return NUMBER(date->tm_yday + 1, 3);
    case 'k': return SPACED(date->tm_hour);
    case 'l': return SPACED((date->tm_hour + 11) % 12 + 1);
    case 'm': return NUMBER(date->tm_mon + 1, 2);
    case 'M': return NUMBER(date->tm_min, 2);
    case 'n': return TEXT("\n", 1);
    case 'p': return TEXT(date->tm_hour < 12 ? "AM" : "PM", 2);
    case 'P': return TEXT(date->tm_hour < 12 ? "am" : "pm", 2);
    case 'r': return FORMAT("%I:%M:%S %p");
    case 'R': return FORMAT("%H:%M");
    case 's': return (struct field){mktime(&copy), 1, ' '};
    case 'S': return NUMBER(date->tm_sec, 2);
    case 't': return TEXT("\t", 1);
    case 'T': case 'X': return FORMAT("%H:%M:%S");
    case 'u': return NUMBER((date->tm_wday + 6) % 7 + 1, 1);
    case 'U': return NUMBER((date->tm_yday + 7 - date->tm_wday) / 7, 2);
    case 'V': return NUMBER(iso_week(date).week, 2);
    case 'w': return NUMBER(date->tm_wday, 1);
    case 'W': return NUMBER((date->tm_yday + 7 - (date->tm_wday + 6) % 7) / 7, 2);
    case 'y': return NUMBER(floor_modulo(year, 100), 2);
    case 'Y': return NUMBER(year, 1);
    case 'z': return NUMBER(date->tm_gmtoff / HOUR * 100 + date->tm_gmtoff % HOUR / MINUTE, 5);
    case 'Z': return TEXT(date->tm_zone ? date->tm_zone : (tzset(), tzname[date->tm_isdst > 0]), 63);
    case '%': return TEXT("%", 1);
    default: return (struct field){0};
    }
}

/* Emits the conversion that starts with the % at `start`, with the GNU flags, and gives its end. */
static const char *convert(struct sink *sink, const char *start, const struct tm *date)
{
    const char *at = start + 1;
    char flag = 0, text[128];
    bool is_upper = false, swaps_case = false;
    int width = 0;
    for (; *at && strchr("_-0^#", *at); at++) {
        is_upper |= *at == '^';
        swaps_case |= *at == '#';
        flag = *at == '^' || *at == '#' ? flag : *at;
    }
    for (; isdigit(*at); at++)
        width = width % 100000 * 10 + (*at - '0');
    at += *at == 'E' || *at == 'O';
    struct field field = field_for(*at, date);
    char padding = flag == '0' ? '0' : flag || !field.padding ? ' ' : field.padding;
    int length;
    if (field.text) {
        length = sprintf(text, "%.*s", field.width, field.text);
    } else if (field.format) {
        length = strftime(text, sizeof text, field.format, date);
    } else if (field.width) {
        width = width > field.width || flag == '-' ? width : field.width;
        int zero_padded = padding == '0' && width < 100 ? width : 0;
        length = sprintf(text, *at == 'z' ? "%+0*ld" : "%0*ld", zero_padded, field.number);
    } else {
        __emit(sink, start, at + (*at != 0) - start);
        return at + (*at != 0);
    }
    bool is_lower = *at == 'P' || (swaps_case && (*at == 'p' || *at == 'Z'));
    for (int index = 0; (is_upper || (swaps_case && field.text)) && index < length; index++)
        text[index] = is_lower ? tolower(text[index]) : toupper(text[index]);
    __emit_repeated(sink, padding, width > length ? width - length : 0);
    __emit(sink, text, length);
    return at + 1;
}

size_t strftime(char *text, size_t size, const char *format, const struct tm *date)
{
    struct sink sink = {text, text, text + size};
    while (*format) {
        if (*format == '%')
            format = convert(&sink, format, date);
        else
            __emit(&sink, format++, 1);
    }
    if (sink.at == sink.end)
        return 0;
    *sink.at = 0;
    return sink.at - text;
}

size_t wcsftime(wchar_t *text, size_t room, const wchar_t *format, const struct tm *date)
{
    /* In UTF-8, no character needs more than four bytes. */
    size_t size = room < 1 << 20 ? 4 * room : 4 << 20, count = 0;
    char *narrow_format = __to_utf8(format), *narrow = malloc(size + 1);
    if (narrow_format && narrow) {
        narrow[strftime(narrow, size, narrow_format, date)] = 0;
        locale_t previous = use_utf8();
        count = mbstowcs(text, narrow, room);
        __thread_locale = previous;
    }
    free(narrow_format);
    free(narrow);
    return count < room ? count : 0;
}

char *asctime_r(const struct tm *date, char *text)
{
    return date && strftime(text, 26, "%c\n", date) ? text : NULL;
}

char *asctime(const struct tm *date)
{
    static char text[128];
    return date && strftime(text, sizeof text, "%c\n", date) ? text : NULL;
}

char *ctime_r(const time_t *moment, char *text) { return asctime_r(localtime_r(moment, &(struct tm){0}), text); }
char *ctime(const time_t *moment) { return asctime(localtime(moment)); }
