/* Unnamed semaphores. They sleep on shared futexes, and so also work between processes. */
#include <limits.h>
#include <semaphore.h>

#include "kernel.h"
#include "lock.h"

enum { WAKE = 1, WAIT_UNTIL_REAL_TIME = 9 | 256, ANY_WAKER = -1 };

int sem_init(sem_t *semaphore, int is_shared, unsigned value)
{
    if (value > INT_MAX)
        return fail(EINVAL);
    *semaphore = (sem_t){.__value = value};
    return 0;
}

int sem_destroy(sem_t *semaphore)
{
    return 0;
}

int sem_getvalue(sem_t *semaphore, int *value)
{
    *value = __atomic_load_n(&semaphore->__value, __ATOMIC_SEQ_CST);
    return 0;
}

/* Adds `step` unless the value is `limit`. */
static bool change(sem_t *semaphore, int step, int limit)
{
    for (int value; (value = __atomic_load_n(&semaphore->__value, __ATOMIC_SEQ_CST)) != limit;)
        if (compare_and_swap(&semaphore->__value, value, value + step))
            return true;
    return false;
}

int sem_post(sem_t *semaphore)
{
    if (!change(semaphore, 1, INT_MAX))
        return fail(EOVERFLOW);
    if (__atomic_load_n(&semaphore->__waiters, __ATOMIC_SEQ_CST))
        kernel(SYS_futex, &semaphore->__value, WAKE, 1);
    return 0;
}

int sem_timedwait(sem_t *semaphore, const struct timespec *until)
{
    while (!change(semaphore, -1, 0)) {
        if (until && until->tv_sec < 0)
            return fail(ETIMEDOUT);
        __atomic_fetch_add(&semaphore->__waiters, 1, __ATOMIC_SEQ_CST);
        long result = kernel(SYS_futex, &semaphore->__value, WAIT_UNTIL_REAL_TIME, 0, until, NULL, ANY_WAKER);
        __atomic_fetch_sub(&semaphore->__waiters, 1, __ATOMIC_SEQ_CST);
        if (result < 0 && result != -EAGAIN)
            return fail(-result);
    }
    return 0;
}

int sem_wait(sem_t *semaphore) { return sem_timedwait(semaphore, NULL); }
int sem_trywait(sem_t *semaphore) { return change(semaphore, -1, 0) ? 0 : fail(EAGAIN); }
