/* strptime. Conversions store into the date as they are read; those that depend on each other are settled last. */
#include <ctype.h>
#include <langinfo.h>
#include <string.h>

#include "calendar.h"

enum { UNSET = -1 };

struct reader {
    const char *at;
    struct tm *date;
    int century, week, first_weekday;
    bool has_short_year, has_12_hours, is_afternoon;
    bool has_year, has_month, has_day, has_weekday, has_year_day;
};

static void skip_spaces(struct reader *reader)
{
    while (isspace(*reader->at))
        reader->at++;
}

/* Reads as many digits as a number up to `most` can have, and stores the number less `base`. */
static bool number(struct reader *reader, int least, int most, int *field, int base)
{
    skip_spaces(reader);
    if (!isdigit(*reader->at))
        return false;
    int value = 0;
    for (int room = most; room && isdigit(*reader->at) && value * 10 <= most; room /= 10)
        value = value * 10 + (*reader->at++ - '0');
    if (value < least || value > most)
        return false;
    *field = value - base;
    return true;
}

/* Reads one of the `count` words from `first` on, and stores which. */
static bool word(struct reader *reader, nl_item first, int count, int *field)
{
    for (int index = 0; index < count; index++) {
        const char *text = nl_langinfo(first + index);
        if (strncasecmp(reader->at, text, strlen(text)) == 0) {
            reader->at += strlen(text);
            *field = index;
            return true;
        }
    }
    return false;
}

static bool seconds_since_1970(struct reader *reader)
{
    const char *start = reader->at;
    time_t moment = 0;
    for (; isdigit(*reader->at); reader->at++)
        if (__builtin_mul_overflow(moment, 10, &moment) || __builtin_add_overflow(moment, *reader->at - '0', &moment))
            return false;
    return reader->at > start && localtime_r(&moment, reader->date);
}

/* offset: `Z` | sign hh [[`:`] mm] */
static bool zone_offset(struct reader *reader)
{
    skip_spaces(reader);
    const char *at = reader->at;
    if (*at == 'Z') {
        reader->at++;
        reader->date->tm_gmtoff = 0;
        return true;
    }
    if ((*at != '+' && *at != '-') || !isdigit(at[1]) || !isdigit(at[2]))
        return false;
    long offset = ((at[1] - '0') * 10 + at[2] - '0') * HOUR;
    const char *minutes = at + 3 + (at[3] == ':' && isdigit(at[4]));
    if (isdigit(minutes[0])) {
        if (minutes[0] > '5' || !isdigit(minutes[1]))
            return false;
        offset += ((minutes[0] - '0') * 10 + minutes[1] - '0') * MINUTE;
        minutes += 2;
    }
    reader->at = minutes;
    reader->date->tm_gmtoff = *at == '-' ? -offset : offset;
    return true;
}

static bool parse(struct reader *reader, const char *format);

static bool convert(struct reader *reader, char letter)
{
    struct tm *date = reader->date;
    int value = 0;
    switch (letter) {
    case 'a': case 'A':
        return reader->has_weekday = word(reader, DAY_1, 7, &date->tm_wday) || word(reader, ABDAY_1, 7, &date->tm_wday);
    case 'b': case 'B': case 'h':
        return reader->has_month = word(reader, MON_1, 12, &date->tm_mon) || word(reader, ABMON_1, 12, &date->tm_mon);
    case 'c': return parse(reader, nl_langinfo(D_T_FMT));
    case 'C': return reader->has_year = number(reader, 0, 99, &reader->century, 0);
    case 'd': case 'e': return reader->has_day = number(reader, 1, 31, &date->tm_mday, 0);
    case 'D': case 'x': return parse(reader, nl_langinfo(D_FMT));
    case 'F': return parse(reader, "%Y-%m-%d");
    case 'g': return number(reader, 0, 99, &value, 0);
    case 'G': return number(reader, 0, 9999, &value, 0);
    case 'H': case 'k':
        reader->has_12_hours = false;
        return number(reader, 0, 23, &date->tm_hour, 0);
    case 'I': case 'l':
        reader->has_12_hours = number(reader, 1, 12, &value, 0);
        date->tm_hour = value % 12;
        return reader->has_12_hours;
    case 'j': return reader->has_year_day = number(reader, 1, 366, &date->tm_yday, 1);
    case 'm': return reader->has_month = number(reader, 1, 12, &date->tm_mon, 1);
    case 'M': return number(reader, 0, 59, &date->tm_min, 0);
    case 'n': case 't': return parse(reader, " ");
    case 'p':
        if (!word(reader, AM_STR, 2, &value))
            return false;
        reader->is_afternoon = value;
        return true;
    case 'r': return parse(reader, nl_langinfo(T_FMT_AMPM));
    case 'R': return parse(reader, "%H:%M");
    case 's': return seconds_since_1970(reader);
    case 'S': return number(reader, 0, 61, &date->tm_sec, 0);
    case 'T': case 'X': return parse(reader, nl_langinfo(T_FMT));
    case 'u':
        reader->has_weekday = number(reader, 1, 7, &value, 0);
        date->tm_wday = value % 7;
        return reader->has_weekday;
    case 'U': case 'W':
        reader->first_weekday = letter == 'W';
        return number(reader, 0, 53, &reader->week, 0);
    case 'V': return number(reader, 0, 53, &value, 0);
    case 'w': return reader->has_weekday = number(reader, 0, 6, &date->tm_wday, 0);
    case 'y':
        reader->has_year = reader->has_short_year = number(reader, 0, 99, &value, 0);
        date->tm_year = value < 69 ? value + 100 : value;
        return reader->has_year;
    case 'Y':
        reader->has_short_year = false;
        return reader->has_year = number(reader, 0, 9999, &date->tm_year, 1900);
    case 'z': return zone_offset(reader);
    case 'Z':
        skip_spaces(reader);
        reader->at += strcspn(reader->at, " \t\n\v\f\r");
        return true;
    case '%': return *reader->at++ == '%';
    default: return false;
    }
}

static bool parse(struct reader *reader, const char *format)
{
    for (; *format; format++) {
        if (isspace(*format)) {
            skip_spaces(reader);
        } else if (*format == '%') {
            /* strftime's flags and widths make no difference. */
            format += 1 + strspn(format + 1, "_-^#0123456789");
            format += *format == 'E' || *format == 'O';
            if (!convert(reader, *format))
                return false;
        } else if (*reader->at++ != *format) {
            return false;
        }
    }
    return true;
}

/* Sets the month and its day from the day of the year, unless they were read. */
static void place_year_day(const struct reader *reader, long year)
{
    struct tm *date = reader->date;
    long day = days_to_month(year, 0) + date->tm_yday;
    int month = 0;
    while (month < 11 && days_to_month(year, month + 1) <= day)
        month++;
    if (!reader->has_month)
        date->tm_mon = month;
    if (!reader->has_day)
        date->tm_mday = day - days_to_month(year, month) + 1;
}

static void settle(const struct reader *reader)
{
    struct tm *date = reader->date;
    if (reader->has_12_hours && reader->is_afternoon)
        date->tm_hour += 12;
    if (reader->century != UNSET)
        date->tm_year = (reader->century - 19) * 100 + (reader->has_short_year ? date->tm_year % 100 : 0);
    long year = date->tm_year + 1900L, new_year = days_to_month(year, 0);
    if ((reader->has_year || reader->has_month || reader->has_day) && !(reader->has_weekday && reader->has_year_day)) {
        if (reader->has_year_day)
            place_year_day(reader, year);
        long day = days_to_month(year, date->tm_mon) + date->tm_mday - 1;
        if (!reader->has_weekday && date->tm_mon + 0U < 12)
            date->tm_wday = weekday_of(day);
        if (!reader->has_year_day && date->tm_mon + 0U < 12)
            date->tm_yday = day - new_year;
    }
    if (reader->week != UNSET && reader->has_weekday) {
        int first_week = floor_modulo(reader->first_weekday - weekday_of(new_year), 7);
        if (!reader->has_year_day)
            date->tm_yday = first_week + 7 * (reader->week - 1) + (date->tm_wday - reader->first_weekday + 7) % 7;
        place_year_day(reader, year);
    }
}

char *strptime(const char *text, const char *format, struct tm *date)
{
    struct reader reader = {text, date, .century = UNSET, .week = UNSET};
    if (!parse(&reader, format))
        return NULL;
    settle(&reader);
    return (char *)reader.at;
}
