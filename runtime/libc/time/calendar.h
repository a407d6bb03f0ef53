/* The proleptic Gregorian calendar, and time zones. */
#pragma once

#include <stdbool.h>
#include <time.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };

/* How a zone tells the time at some moment. */
struct local_type {
    long offset; /* seconds east of Greenwich */
    bool is_summer;
    const char *name;
};

struct local_type __local_type_at(time_t moment);

static inline long floor_divide(long value, long divisor)
{
    return value / divisor - (value % divisor < 0);
}

static inline long floor_modulo(long value, long divisor)
{
    return value - floor_divide(value, divisor) * divisor;
}

static inline bool is_leap(long year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

/* Days from 1970 to the first of a month. January is 0, and months past December run on. */
static inline long days_to_month(long year, long month)
{
    /* In a year that starts with March the leap day is last, and every five months have 153 days. */
    year += floor_divide(month - 2, 12);
    long leap_days = floor_divide(year, 4) - floor_divide(year, 100) + floor_divide(year, 400);
    return 365 * year + leap_days + (153 * floor_modulo(month - 2, 12) + 2) / 5 - 719468;
}

static inline long year_of_day(long day)
{
    long year = 1971 + floor_divide(day * 400, 146097);
    while (days_to_month(year, 0) > day)
        year--;
    return year;
}

/* Sunday is 0. */
static inline int weekday_of(long day)
{
    return floor_modulo(day + 4, 7);
}
