/* POSIX's timers, and setting clocks.
 *
 * A timer_t is the kernel's number for the timer. One that calls a function has a thread of its own, which waits for
 * the kernel's signal and makes the calls one after another; its timer_t is the complement of its record's address.
 */
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>

#include "kernel.h"
#include "system.h"

struct calling_timer {
    int id, thread_id;
    _Atomic bool is_deleted;
    void (*function)(union sigval);
    union sigval value;
    sem_t has_started;
};

/* One of the library's own. Cancellation uses it too, but not on these threads. */
enum { TIMER_SIGNAL = 32 };

static struct calling_timer *record_of(timer_t timer) { return (long)timer < 0 ? (void *)~(long)timer : NULL; }
static int id_of(timer_t timer) { return record_of(timer) ? record_of(timer)->id : (long)timer; }

static void *serve_timer(void *argument)
{
    struct calling_timer *timer = argument;
    unsigned long signals = signal_bit(TIMER_SIGNAL);
    kernel(SYS_rt_sigprocmask, SIG_BLOCK, &signals, NULL, SIGNAL_SET_BYTES);
    timer->thread_id = kernel(SYS_gettid);
    sem_post(&timer->has_started);
    for (siginfo_t details;;) {
        if (kernel(SYS_rt_sigtimedwait, &signals, &details, NULL, SIGNAL_SET_BYTES) < 0)
            continue;
        if (details.si_code == SI_TKILL && timer->is_deleted)
            break;
        if (details.si_code == SI_TIMER && !timer->is_deleted)
            timer->function(timer->value);
    }
    free(timer);
    return NULL;
}

static void stop_serving(struct calling_timer *timer)
{
    timer->is_deleted = true;
    kernel(SYS_tkill, timer->thread_id, TIMER_SIGNAL);
}

static int create_calling_timer(clockid_t clock, const struct sigevent *event, timer_t *result)
{
    struct calling_timer *timer = malloc(sizeof *timer);
    if (!timer)
        return -1;
    *timer = (struct calling_timer){.function = event->sigev_notify_function, .value = event->sigev_value};
    sem_init(&timer->has_started, 0, 0);
    pthread_attr_t attributes;
    if (event->sigev_notify_attributes)
        attributes = *event->sigev_notify_attributes;
    else
        pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    sigset_t mask;
    pthread_sigmask(SIG_SETMASK, &(sigset_t){{~0UL}}, &mask);
    int error = pthread_create(&(pthread_t){0}, &attributes, serve_timer, timer);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    if (error) {
        free(timer);
        return fail(error);
    }
    while (sem_wait(&timer->has_started) < 0) {}
    struct sigevent to_thread = {.sigev_signo = TIMER_SIGNAL, .sigev_notify = SIGEV_THREAD_ID};
    to_thread.sigev_notify_thread_id = timer->thread_id;
    if (checked(SYS_timer_create, clock, &to_thread, &timer->id) < 0) {
        stop_serving(timer);
        return -1;
    }
    *result = (timer_t)~(long)timer;
    return 0;
}

int timer_create(clockid_t clock, struct sigevent *event, timer_t *result)
{
    int id;
    if (event && event->sigev_notify == SIGEV_THREAD)
        return create_calling_timer(clock, event, result);
    if (checked(SYS_timer_create, clock, event, &id) < 0)
        return -1;
    *result = (timer_t)(long)id;
    return 0;
}

int timer_delete(timer_t timer)
{
    int result = checked(SYS_timer_delete, id_of(timer));
    if (record_of(timer))
        stop_serving(record_of(timer));
    return result;
}

int timer_gettime(timer_t timer, struct itimerspec *setting)
{
    return checked(SYS_timer_gettime, id_of(timer), setting);
}

int timer_settime(timer_t timer, int flags, const struct itimerspec *setting, struct itimerspec *old)
{
    return checked(SYS_timer_settime, id_of(timer), flags, setting, old);
}

int timer_getoverrun(timer_t timer) { return checked(SYS_timer_getoverrun, id_of(timer)); }
int clock_settime(clockid_t clock, const struct timespec *time) { return checked(SYS_clock_settime, clock, time); }

int settimeofday(const struct timeval *time, const struct timezone *zone)
{
    return checked(SYS_settimeofday, time, zone);
}

/* The kernel's name for the clock is the complement of the process's number, and then the kind of time. */
int clock_getcpuclockid(pid_t process, clockid_t *result)
{
    enum { SCHEDULED_TIME = 2 };
    clockid_t clock = ~(unsigned)process << 3 | SCHEDULED_TIME;
    if (kernel(SYS_clock_getres, clock, NULL) < 0)
        return ESRCH;
    *result = clock;
    return 0;
}
