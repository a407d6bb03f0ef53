/* Once-only calls, barriers and spin locks. */
#include <limits.h>

#include "waiting.h"

enum { NOT_STARTED, RUNNING, DONE };

static void announce(int *state, int value)
{
    __atomic_store_n(state, value, __ATOMIC_SEQ_CST);
    if (__has_threads)
        __futex_wake(state, INT_MAX);
}

/* If the routine is cancelled, the next caller runs it again. */
static void abandon(void *state)
{
    announce(state, NOT_STARTED);
}

int pthread_once(pthread_once_t *state, void routine(void))
{
    while (load(state) != DONE) {
        if (compare_and_swap(state, NOT_STARTED, RUNNING)) {
            pthread_cleanup_push(abandon, state);
            routine();
            pthread_cleanup_pop(false);
            announce(state, DONE);
        } else {
            __futex_wait(state, RUNNING, NO_DEADLINE);
        }
    }
    return 0;
}

int pthread_barrier_init(pthread_barrier_t *barrier, const pthread_barrierattr_t *attributes, unsigned count)
{
    *barrier = (pthread_barrier_t){.__count = count, .__is_shared = attributes && attributes->__is_shared};
    return count ? 0 : EINVAL;
}

/* Threads that have been released may not have left yet. */
int pthread_barrier_destroy(pthread_barrier_t *barrier)
{
    while (load(&barrier->__inside))
        kernel(SYS_sched_yield);
    return 0;
}

int pthread_barrier_wait(pthread_barrier_t *barrier)
{
    add(&barrier->__inside, 1);
    struct deadline forever = {.is_shared = barrier->__is_shared};
    __acquire(&barrier->__lock, forever);
    int round = barrier->__round;
    bool is_last = ++barrier->__arrived == barrier->__count;
    if (is_last) {
        barrier->__arrived = 0;
        add(&barrier->__round, 1);
    }
    release(&barrier->__lock, forever.is_shared);
    if (is_last)
        wake(&barrier->__round, INT_MAX, forever.is_shared);
    while (load(&barrier->__round) == round)
        __futex_wait(&barrier->__round, round, forever);
    add(&barrier->__inside, -1);
    return is_last ? PTHREAD_BARRIER_SERIAL_THREAD : 0;
}

int pthread_spin_init(pthread_spinlock_t *lock, int is_shared) { return *lock = UNLOCKED; }
int pthread_spin_destroy(pthread_spinlock_t *lock) { return 0; }
int pthread_spin_trylock(pthread_spinlock_t *lock) { return compare_and_swap(lock, UNLOCKED, LOCKED) ? 0 : EBUSY; }

int pthread_spin_lock(pthread_spinlock_t *lock)
{
    for (unsigned attempt = 1; load(lock) != UNLOCKED || pthread_spin_trylock(lock); attempt++)
        if (attempt % 1024 == 0)
            kernel(SYS_sched_yield);
    return 0;
}

int pthread_spin_unlock(pthread_spinlock_t *lock)
{
    __atomic_store_n(lock, UNLOCKED, __ATOMIC_RELEASE);
    return 0;
}
