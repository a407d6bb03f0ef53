/* Mutexes, and the conditions that wait with them. */
#include <limits.h>

#include "waiting.h"

int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    *mutex = (pthread_mutex_t){0};
    if (attributes) {
        /* Every mutex spins a little before it sleeps, which is all that an adaptive one promises. */
        mutex->__type = attributes->__type == PTHREAD_MUTEX_ADAPTIVE_NP ? PTHREAD_MUTEX_NORMAL : attributes->__type;
        mutex->__is_shared = attributes->__is_shared;
    }
    return 0;
}

int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    return mutex->__lock == UNLOCKED ? 0 : EBUSY;
}

static inline bool is_ours(const pthread_mutex_t *mutex)
{
    return __atomic_load_n(&mutex->__owner, __ATOMIC_RELAXED) == identity(mutex->__is_shared);
}

static inline bool has_rivals(const pthread_mutex_t *mutex)
{
    return __has_threads || mutex->__is_shared;
}

static inline int try_lock(pthread_mutex_t *mutex)
{
    if (mutex->__type == PTHREAD_MUTEX_RECURSIVE && is_ours(mutex)) {
        mutex->__depth++;
        return 0;
    }
    if (!has_rivals(mutex) && mutex->__lock == UNLOCKED)
        mutex->__lock = LOCKED;
    else if (!compare_and_swap(&mutex->__lock, UNLOCKED, LOCKED))
        return EBUSY;
    mutex->__owner = identity(mutex->__is_shared);
    return 0;
}

static int wait_for_lock(pthread_mutex_t *mutex, int clock, const struct timespec *until)
{
    if (mutex->__type == PTHREAD_MUTEX_ERRORCHECK && is_ours(mutex))
        return EDEADLK;
    int error = __acquire(&mutex->__lock, (struct deadline){until, clock, mutex->__is_shared});
    if (!error)
        mutex->__owner = identity(mutex->__is_shared);
    return error;
}

int pthread_mutex_trylock(pthread_mutex_t *mutex)
{
    return try_lock(mutex);
}

int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    return try_lock(mutex) ? wait_for_lock(mutex, CLOCK_REALTIME, NULL) : 0;
}

int pthread_mutex_clocklock(pthread_mutex_t *mutex, int clock, const struct timespec *until)
{
    return !is_futex_clock(clock) ? EINVAL : try_lock(mutex) ? wait_for_lock(mutex, clock, until) : 0;
}

int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *until)
{
    return pthread_mutex_clocklock(mutex, CLOCK_REALTIME, until);
}

int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    if (mutex->__type != PTHREAD_MUTEX_NORMAL && !is_ours(mutex))
        return EPERM;
    if (mutex->__depth) {
        mutex->__depth--;
        return 0;
    }
    mutex->__owner = 0;
    if (has_rivals(mutex))
        release(&mutex->__lock, mutex->__is_shared);
    else
        mutex->__lock = UNLOCKED;
    return 0;
}

int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes)
{
    *condition = (pthread_cond_t){0};
    if (attributes) {
        condition->__clock = attributes->__clock;
        condition->__is_shared = attributes->__is_shared;
    }
    return 0;
}

/* Threads that have been woken may not have left yet. */
int pthread_cond_destroy(pthread_cond_t *condition)
{
    while (load(&condition->__waiters)) {
        pthread_cond_broadcast(condition);
        kernel(SYS_sched_yield);
    }
    return 0;
}

struct waiter {
    pthread_cond_t *condition;
    pthread_mutex_t *mutex;
};

static void stop_waiting(void *argument)
{
    struct waiter *waiter = argument;
    add(&waiter->condition->__waiters, -1);
    pthread_mutex_lock(waiter->mutex);
}

/* A waiter sleeps only while the sequence number is what it saw with the mutex held, so it misses nothing. */
int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, int clock, const struct timespec *until)
{
    if (!is_futex_clock(clock))
        return EINVAL;
    if (mutex->__type != PTHREAD_MUTEX_NORMAL && !is_ours(mutex))
        return EPERM;
    struct waiter waiter = {condition, mutex};
    struct deadline deadline = {until, clock, condition->__is_shared};
    add(&condition->__waiters, 1);
    int sequence = load(&condition->__sequence), error;
    pthread_mutex_unlock(mutex);
    pthread_cleanup_push(stop_waiting, &waiter);
    while ((error = wait_cancellably(&condition->__sequence, sequence, deadline)) == EINTR)
        continue;
    pthread_cleanup_pop(true);
    return error;
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *until)
{
    return pthread_cond_clockwait(condition, mutex, condition->__clock, until);
}

int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return pthread_cond_clockwait(condition, mutex, CLOCK_REALTIME, NULL);
}

static int notify(pthread_cond_t *condition, int count)
{
    bool is_shared = condition->__is_shared;
    if (load(&condition->__waiters)) {
        add(&condition->__sequence, 1);
        wake(&condition->__sequence, count, is_shared);
    }
    return 0;
}

int pthread_cond_signal(pthread_cond_t *condition) { return notify(condition, 1); }
int pthread_cond_broadcast(pthread_cond_t *condition) { return notify(condition, INT_MAX); }
