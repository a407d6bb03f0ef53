// Dates, zones and strftime agree with glibc.
// interpreter: slow
#include "support/check.h"

#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static const char *describe(const struct tm *date)
{
    static char text[400];
    strftime(text, sizeof text, "%a %A %b %B %c %C %d %D %e %F %g %G %H %I %j %k %l %m %M %p %r %R %S %u %U %V %w %W "
             "%x %X %y %Y %z %Z %% %-d %_m %^a %10B %05d %Ey %Q", date);
    return text;
}

int main(void)
{
    static const char *const zones[] = {"UTC0", "AAA5BBB,M3.2.0,M11.1.0", "<+0545>-5:45",
                                        "CCC-10DDD,M10.1.0,M4.1.0/3", "EEE-1FFF-3,J60/0,300/-1"};
    for (int zone = 0; zone < COUNT(zones); zone++) {
        setenv("TZ", zones[zone], 1);
        tzset();
        printf("%s %s %ld %d %s", tzname[0], tzname[1], timezone, daylight, ctime(&(time_t){1720000000}));
        for (int round = 0; round < 1000; round++) {
            time_t moment = 86400 + random_bits() % 5000000000;
            struct tm date = *localtime(&moment);
            record(describe(&date));
            CHECK(mktime(&date) == moment);
            date.tm_mday += random_below(400);
            date.tm_mon += random_below(30);
            date.tm_hour = 12;
            date.tm_min -= random_below(100);
            date.tm_isdst = daylight ? random_below(3) - 1 : -1;
            RECORD("%ld", mktime(&date));
            record(describe(&date));
        }
        report(zones[zone]);
    }
    for (int round = 0; round < 2000; round++) {
        time_t moment = (long)random_bits() >> (10 + round % 30);
        struct tm date = *gmtime(&moment);
        RECORD("%d %d %d %d %d %d", date.tm_year, date.tm_mon, date.tm_mday, date.tm_hour, date.tm_wday, date.tm_yday);
        CHECK(timegm(&date) == moment);
    }
    report("far dates");
    CHECK_ERROR(!gmtime(&(time_t){INT64_MAX}), EOVERFLOW);
    char small[5];
    CHECK(strftime(small, 5, "%Y", gmtime(&(time_t){0})) == 4 && strftime(small, 4, "%Y", gmtime(&(time_t){0})) == 0);

    struct timespec before, after;
    struct timeval now;
    CHECK(clock_gettime(CLOCK_MONOTONIC, &before) == 0 && usleep(2000) == 0);
    CHECK(clock_gettime(CLOCK_MONOTONIC, &after) == 0);
    CHECK((after.tv_sec - before.tv_sec) * 1000000000 + after.tv_nsec - before.tv_nsec >= 2000000);
    CHECK(gettimeofday(&now, NULL) == 0 && now.tv_sec > 1700000000 && time(NULL) >= now.tv_sec - 1 && clock() > 0);
    CHECK_ERROR(clock_gettime(12345, &after) < 0, EINVAL);
}
