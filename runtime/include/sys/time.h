/* The time of day and interval timers. */
#ifndef _SYS_TIME_H
#define _SYS_TIME_H

#include <sys/select.h>
#include <sys/types.h>

struct timezone {
    int tz_minuteswest, tz_dsttime;
};

struct itimerval {
    struct timeval it_interval, it_value;
};

#define ITIMER_REAL 0
#define ITIMER_VIRTUAL 1
#define ITIMER_PROF 2

int gettimeofday(struct timeval *, void *);
int getitimer(int, struct itimerval *);
int setitimer(int, const struct itimerval *, struct itimerval *);
int utimes(const char *, const struct timeval[2]);

#ifdef __WITH_BSD
#define timerisset(time) ((time)->tv_sec || (time)->tv_usec)
#define timerclear(time) ((time)->tv_sec = (time)->tv_usec = 0)
#define timercmp(a, b, is) ((a)->tv_sec != (b)->tv_sec ? (a)->tv_sec is (b)->tv_sec : (a)->tv_usec is (b)->tv_usec)
#define __TIMER_COMBINE(a, operator, b, result, carries) do { \
    (result)->tv_sec = (a)->tv_sec operator (b)->tv_sec; \
    (result)->tv_usec = (a)->tv_usec operator (b)->tv_usec; \
    if ((result)->tv_usec carries) { \
        (result)->tv_sec += operator 1; \
        (result)->tv_usec -= operator 1000000; \
    } \
} while (0)
#define timeradd(a, b, result) __TIMER_COMBINE(a, +, b, result, >= 1000000)
#define timersub(a, b, result) __TIMER_COMBINE(a, -, b, result, < 0)
int futimes(int, const struct timeval[2]);
int lutimes(const char *, const struct timeval[2]);
int settimeofday(const struct timeval *, const struct timezone *);
#endif

#ifdef __WITH_GNU
#define TIMEVAL_TO_TIMESPEC(from, to) ((void)((to)->tv_sec = (from)->tv_sec, (to)->tv_nsec = (from)->tv_usec * 1000))
#define TIMESPEC_TO_TIMEVAL(from, to) ((void)((to)->tv_sec = (from)->tv_sec, (to)->tv_usec = (from)->tv_nsec / 1000))
int futimesat(int, const char *, const struct timeval[2]);
#endif

#endif
