/* Reading clocks, and waiting on them. */
#include <sys/time.h>
#include <sys/timeb.h>
#include <time.h>
#include <unistd.h>

#include "kernel.h"

static struct timespec now(clockid_t clock)
{
    struct timespec time = {0};
    __read_clock(clock, &time);
    return time;
}

int clock_gettime(clockid_t clock, struct timespec *time) { return __check_result(__read_clock(clock, time)); }
int clock_getres(clockid_t clock, struct timespec *step) { return checked(SYS_clock_getres, clock, step); }
double difftime(time_t later, time_t earlier) { return (long double)later - earlier; }

time_t time(time_t *result)
{
    time_t seconds = now(CLOCK_REALTIME).tv_sec;
    if (result)
        *result = seconds;
    return seconds;
}

clock_t clock(void)
{
    struct timespec used = now(CLOCK_PROCESS_CPUTIME_ID);
    return used.tv_sec * CLOCKS_PER_SEC + used.tv_nsec / 1000;
}

int timespec_get(struct timespec *time, int base)
{
    return base == TIME_UTC && __read_clock(CLOCK_REALTIME, time) == 0 ? base : 0;
}

int timespec_getres(struct timespec *step, int base)
{
    return base == TIME_UTC && kernel(SYS_clock_getres, CLOCK_REALTIME, step) == 0 ? base : 0;
}

int ftime(struct timeb *time)
{
    struct timespec exact = now(CLOCK_REALTIME);
    *time = (struct timeb){exact.tv_sec, exact.tv_nsec / 1000000};
    return 0;
}

int gettimeofday(struct timeval *time, void *zone)
{
    struct timespec exact = now(CLOCK_REALTIME);
    if (time)
        *time = (struct timeval){exact.tv_sec, exact.tv_nsec / 1000};
    if (zone)
        *(struct timezone *)zone = (struct timezone){0};
    return 0;
}

int nanosleep(const struct timespec *length, struct timespec *left) { return checked(SYS_nanosleep, length, left); }
unsigned alarm(unsigned seconds) { return kernel(SYS_alarm, seconds); }
int pause(void) { return checked(SYS_pause); }
int getitimer(int which, struct itimerval *timer) { return checked(SYS_getitimer, which, timer); }

int setitimer(int which, const struct itimerval *timer, struct itimerval *old)
{
    return checked(SYS_setitimer, which, timer, old);
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left)
{
    return -kernel(SYS_clock_nanosleep, clock, flags, time, left);
}

unsigned sleep(unsigned seconds)
{
    struct timespec left = {seconds, 0};
    return checked(SYS_nanosleep, &left, &left) < 0 ? left.tv_sec : 0;
}

int usleep(useconds_t microseconds)
{
    struct timespec length = {microseconds / 1000000, microseconds % 1000000 * 1000L};
    return checked(SYS_nanosleep, &length, NULL);
}
