/* A time in seconds and nanoseconds. */
#ifndef _BITS_TIMESPEC_H
#define _BITS_TIMESPEC_H

typedef long time_t;
typedef long clock_t;

struct timespec {
    time_t tv_sec;
    long tv_nsec;
};

#endif
