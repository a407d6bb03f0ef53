/* Mutexes, and the conditions that wait with them. */
#include <limits.h>
#include <pthread.h>

#include "kernel.h"
#include "lock.h"
#include "process.h"

int pthread_mutexattr_init(pthread_mutexattr_t *attributes) { return attributes->__type = PTHREAD_MUTEX_NORMAL; }
int pthread_mutexattr_destroy(pthread_mutexattr_t *attributes) { return 0; }

int pthread_mutexattr_gettype(const pthread_mutexattr_t *attributes, int *type)
{
    *type = attributes->__type;
    return 0;
}

int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int type)
{
    if (type < PTHREAD_MUTEX_NORMAL || type > PTHREAD_MUTEX_ERRORCHECK)
        return EINVAL;
    attributes->__type = type;
    return 0;
}

int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    *mutex = (pthread_mutex_t){.__type = attributes ? attributes->__type : PTHREAD_MUTEX_NORMAL};
    return 0;
}

int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    return mutex->__lock == UNLOCKED ? 0 : EBUSY;
}

static bool is_ours(const pthread_mutex_t *mutex)
{
    return __atomic_load_n(&mutex->__owner, __ATOMIC_RELAXED) == (pthread_t)__current_thread;
}

int pthread_mutex_trylock(pthread_mutex_t *mutex)
{
    if (mutex->__type == PTHREAD_MUTEX_RECURSIVE && is_ours(mutex)) {
        mutex->__depth++;
        return 0;
    }
    if (!__has_threads && mutex->__lock == UNLOCKED)
        mutex->__lock = LOCKED;
    else if (!compare_and_swap(&mutex->__lock, UNLOCKED, LOCKED))
        return EBUSY;
    mutex->__owner = (pthread_t)__current_thread;
    return 0;
}

int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *until)
{
    if (pthread_mutex_trylock(mutex) == 0)
        return 0;
    if (mutex->__type == PTHREAD_MUTEX_ERRORCHECK && is_ours(mutex))
        return EDEADLK;
    int error = __acquire(&mutex->__lock, (struct deadline){until, CLOCK_REALTIME});
    if (!error)
        mutex->__owner = (pthread_t)__current_thread;
    return error;
}

int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    return pthread_mutex_timedlock(mutex, NULL);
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
    if (__has_threads)
        __release(&mutex->__lock);
    else
        mutex->__lock = UNLOCKED;
    return 0;
}

int pthread_condattr_init(pthread_condattr_t *attributes) { return attributes->__clock = CLOCK_REALTIME; }
int pthread_condattr_destroy(pthread_condattr_t *attributes) { return 0; }

int pthread_condattr_setclock(pthread_condattr_t *attributes, int clock)
{
    if (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC)
        return EINVAL;
    attributes->__clock = clock;
    return 0;
}

int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes)
{
    *condition = (pthread_cond_t){.__clock = attributes ? attributes->__clock : CLOCK_REALTIME};
    return 0;
}

/* Threads that have been woken may not have left yet. */
int pthread_cond_destroy(pthread_cond_t *condition)
{
    while (__atomic_load_n(&condition->__waiters, __ATOMIC_SEQ_CST)) {
        pthread_cond_broadcast(condition);
        kernel(SYS_sched_yield);
    }
    return 0;
}

/* A waiter sleeps only while the sequence number is what it saw with the mutex held, so it misses nothing. */
int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *until)
{
    if (mutex->__type != PTHREAD_MUTEX_NORMAL && !is_ours(mutex))
        return EPERM;
    __atomic_fetch_add(&condition->__waiters, 1, __ATOMIC_SEQ_CST);
    int sequence = __atomic_load_n(&condition->__sequence, __ATOMIC_SEQ_CST);
    pthread_mutex_unlock(mutex);
    int error = __futex_wait(&condition->__sequence, sequence, (struct deadline){until, condition->__clock});
    __atomic_fetch_sub(&condition->__waiters, 1, __ATOMIC_SEQ_CST);
    pthread_mutex_lock(mutex);
    return error;
}

static int wake(pthread_cond_t *condition, int count)
{
    if (__atomic_load_n(&condition->__waiters, __ATOMIC_SEQ_CST)) {
        __atomic_fetch_add(&condition->__sequence, 1, __ATOMIC_SEQ_CST);
        __futex_wake(&condition->__sequence, count);
    }
    return 0;
}

int pthread_cond_signal(pthread_cond_t *condition) { return wake(condition, 1); }
int pthread_cond_broadcast(pthread_cond_t *condition) { return wake(condition, INT_MAX); }

int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return pthread_cond_timedwait(condition, mutex, NULL);
}
