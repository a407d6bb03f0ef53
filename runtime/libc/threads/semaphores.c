/* Semaphores. They sleep on shared futexes, and so also work between processes. */
#include <limits.h>
#include <semaphore.h>

#include "waiting.h"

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
        wake(&semaphore->__value, 1, true);
    return 0;
}

static void stop_waiting(void *semaphore)
{
    add(&((sem_t *)semaphore)->__waiters, -1);
}

int sem_clockwait(sem_t *semaphore, int clock, const struct timespec *until)
{
    int error = is_futex_clock(clock) ? 0 : EINVAL;
    pthread_testcancel();
    while (!error && !change(semaphore, -1, 0)) {
        add(&semaphore->__waiters, 1);
        pthread_cleanup_push(stop_waiting, semaphore);
        error = wait_cancellably(&semaphore->__value, 0, (struct deadline){until, clock, .is_shared = true});
        pthread_cleanup_pop(true);
    }
    return error ? fail(error) : 0;
}

int sem_timedwait(sem_t *semaphore, const struct timespec *until)
{
    return sem_clockwait(semaphore, CLOCK_REALTIME, until);
}

int sem_wait(sem_t *semaphore) { return sem_timedwait(semaphore, NULL); }
int sem_trywait(sem_t *semaphore) { return change(semaphore, -1, 0) ? 0 : fail(EAGAIN); }
