// strptime, and strftime with flags and widths, agree with glibc.
// interpreter: slow
#include "support/check.h"

#include <time.h>
#include <wchar.h>

static void parse(const char *text, const char *format)
{
    struct tm date = {.tm_mday = 1, .tm_year = 70};
    const char *end = strptime(text, format, &date);
    // glibc counts weekdays wrongly in the year 0.
    if (date.tm_year == -1900)
        date.tm_wday = 0;
    if (!end)
        RECORD("[%s] [%s]: refused", format, text);
    else
        RECORD("[%s] [%s]: %td %d-%d-%d %d:%d:%d %d %d %ld", format, text, end - text, date.tm_year, date.tm_mon,
               date.tm_mday, date.tm_hour, date.tm_min, date.tm_sec, date.tm_wday, date.tm_yday, date.tm_gmtoff);
}

int main(void)
{
    setenv("TZ", "AAA3:30BBB,M3.2.0,M11.1.0", 1);
    tzset();
    char format[100], text[400];
    for (int round = 0; round < 10000; round++) {
        const char *pieces = "%a |%A |%b |%B |%c |%d |%e |%D |%F |%H|%I %p |%m|%M|%r |%R |%S|%T |%y|%Y|%z |%Z |%%|-";
        random_text(format, 4, pieces, '|');
        strftime(text, sizeof text, format, localtime(&(time_t){random_bits() % 4000000000}));
        parse(text, format);
        static const char *const whole_dates[] = {"%Y %j", "%Y %U %w", "%Y %W %a", "%C%y%m%d", "%s", "%G %V %u"};
        strftime(text, sizeof text, whole_dates[round % 6], localtime(&(time_t){random_bits() % 4000000000}));
        parse(text, whole_dates[round % 6]);
    }
    report("printed dates");
    for (int round = 0; round < 20000; round++) {
        random_text(format, 2, "%a|%b|%d|%H|%I|%p|%m|%S|%y|%Y|%C|%z|%u| |:|%n", '|');
        parse(random_text(text, 4, "0|1|2|3|9|12|60| |:|+|-|Z|mon|MARCH|may|pm", '|'), format);
    }
    report("any text");
    for (int round = 0; round < 20000; round++) {
        char flags[10], width[10], letter = "aAbBcCdDeFgGHIjklmMpPrRsSTuUVwWxXyYZ%"[random_below(37)];
        random_text(flags, 2, "_ - 0 ^ #", ' ');
        sprintf(format, "%%%s%s%c", flags, random_text(width, 1, "1 3 12", ' '), letter);
        strftime(text, sizeof text, format, localtime(&(time_t){random_bits() % 4000000000}));
        RECORD("%s [%s]", format, text);
    }
    report("flags");

    wchar_t wide[12];
    CHECK(wcsftime(wide, 12, L"%Y年 %b", gmtime(&(time_t){0})) == 9 && wcscmp(wide, L"1970年 Jan") == 0);
    CHECK(wcsftime(wide, 9, L"%Y年 %b", gmtime(&(time_t){0})) == 0);
    struct timespec step;
    CHECK(timespec_getres(&step, TIME_UTC) == TIME_UTC && step.tv_nsec > 0);
}
