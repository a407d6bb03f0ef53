/* Between seconds since 1970 and dates. */
#include <limits.h>

#include "calendar.h"
#include "kernel.h"

static const struct local_type universal = {0, false, "GMT"};
static struct tm shared_date;

static struct tm *break_down(time_t moment, struct local_type type, struct tm *date)
{
    long seconds = floor_modulo(moment, DAY) + type.offset;
    long day = floor_divide(moment, DAY) + floor_divide(seconds, DAY), year = year_of_day(day);
    if (year - 1900 < INT_MIN || year - 1900 > INT_MAX) {
        errno = EOVERFLOW;
        return NULL;
    }
    int day_of_year = day - days_to_month(year, 0), month = day_of_year / 31;
    month += days_to_month(year, month + 1) <= day;
    seconds = floor_modulo(seconds, DAY);
    *date = (struct tm){
        .tm_sec = seconds % MINUTE,
        .tm_min = seconds % HOUR / MINUTE,
        .tm_hour = seconds / HOUR,
        .tm_mday = day - days_to_month(year, month) + 1,
        .tm_mon = month,
        .tm_year = year - 1900,
        .tm_wday = weekday_of(day),
        .tm_yday = day_of_year,
        .tm_isdst = type.is_summer,
        .tm_gmtoff = type.offset,
        .tm_zone = type.name,
    };
    return date;
}

static time_t seconds_of(const struct tm *date)
{
    long day = days_to_month(date->tm_year + 1900L, date->tm_mon) + date->tm_mday - 1;
    return day * DAY + (long)date->tm_hour * HOUR + (long)date->tm_min * MINUTE + date->tm_sec;
}

struct tm *gmtime_r(const time_t *moment, struct tm *date) { return break_down(*moment, universal, date); }

struct tm *localtime_r(const time_t *moment, struct tm *date)
{
    return break_down(*moment, __local_type_at(*moment), date);
}

struct tm *gmtime(const time_t *moment) { return gmtime_r(moment, &shared_date); }
struct tm *localtime(const time_t *moment) { return localtime_r(moment, &shared_date); }

time_t timegm(struct tm *date)
{
    time_t moment = seconds_of(date);
    return break_down(moment, universal, date) ? moment : -1;
}

/* The type in force when clocks show `shown`. For a time shown twice or never, the one before the change. */
static struct local_type type_showing(time_t shown)
{
    struct local_type before = __local_type_at(shown - DAY), found = __local_type_at(shown - before.offset);
    return __local_type_at(shown - found.offset).offset == found.offset ? found : before;
}

/* The offset of the nearest summer or standard time. A zone that has none is given the usual hour. */
static long offset_of_season(time_t shown, struct local_type actual, bool is_summer)
{
    for (long weeks = 1; weeks < 400; weeks = weeks > 0 ? -weeks : 1 - weeks) {
        struct local_type type = __local_type_at(shown + weeks * 7 * DAY);
        if (type.is_summer == is_summer)
            return type.offset;
    }
    return actual.offset + (is_summer ? HOUR : -HOUR);
}

time_t mktime(struct tm *date)
{
    time_t shown = seconds_of(date);
    struct local_type type = type_showing(shown);
    bool is_contradicted = date->tm_isdst >= 0 && (date->tm_isdst > 0) != type.is_summer;
    time_t moment = shown - (is_contradicted ? offset_of_season(shown, type, !type.is_summer) : type.offset);
    return localtime_r(&moment, date) ? moment : -1;
}

time_t timelocal(struct tm *date) { return mktime(date); }
