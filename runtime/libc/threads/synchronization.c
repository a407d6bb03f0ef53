/* Once-only calls, read-write locks, barriers and spin locks. */
#include <limits.h>
#include <pthread.h>

#include "kernel.h"
#include "lock.h"

static int load(const int *word)
{
    return __atomic_load_n(word, __ATOMIC_SEQ_CST);
}

static void add(int *word, int amount)
{
    __atomic_fetch_add(word, amount, __ATOMIC_SEQ_CST);
}

int pthread_once(pthread_once_t *state, void routine(void))
{
    enum { NOT_STARTED, RUNNING, DONE };
    while (load(state) != DONE) {
        if (compare_and_swap(state, NOT_STARTED, RUNNING)) {
            routine();
            add(state, DONE - RUNNING);
            __futex_wake(state, INT_MAX);
        } else {
            __futex_wait(state, RUNNING, NO_DEADLINE);
        }
    }
    return 0;
}

/* `__holders` counts the readers, or is this. */
enum { WRITER = -1 };

int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes)
{
    *lock = (pthread_rwlock_t){0};
    return 0;
}

int pthread_rwlock_destroy(pthread_rwlock_t *lock) { return 0; }

int pthread_rwlock_trywrlock(pthread_rwlock_t *lock)
{
    return compare_and_swap(&lock->__holders, 0, WRITER) ? 0 : EBUSY;
}

int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock)
{
    for (int holders; (holders = load(&lock->__holders)) != WRITER;)
        if (compare_and_swap(&lock->__holders, holders, holders + 1))
            return 0;
    return EBUSY;
}

static void wait_for_change(pthread_rwlock_t *lock, int holders)
{
    add(&lock->__waiters, 1);
    __futex_wait(&lock->__holders, holders, NO_DEADLINE);
    add(&lock->__waiters, -1);
}

int pthread_rwlock_rdlock(pthread_rwlock_t *lock)
{
    while (pthread_rwlock_tryrdlock(lock))
        wait_for_change(lock, WRITER);
    return 0;
}

int pthread_rwlock_wrlock(pthread_rwlock_t *lock)
{
    while (pthread_rwlock_trywrlock(lock)) {
        int holders = load(&lock->__holders);
        if (holders)
            wait_for_change(lock, holders);
    }
    return 0;
}

int pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
    int ours = load(&lock->__holders) == WRITER ? WRITER : 1;
    if (__atomic_fetch_sub(&lock->__holders, ours, __ATOMIC_SEQ_CST) == ours && load(&lock->__waiters))
        __futex_wake(&lock->__holders, INT_MAX);
    return 0;
}

int pthread_barrier_init(pthread_barrier_t *barrier, const pthread_barrierattr_t *attributes, unsigned count)
{
    *barrier = (pthread_barrier_t){.__count = count};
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
    lock(&barrier->__lock);
    int round = barrier->__round;
    bool is_last = ++barrier->__arrived == barrier->__count;
    if (is_last) {
        barrier->__arrived = 0;
        add(&barrier->__round, 1);
    }
    unlock(&barrier->__lock);
    if (is_last)
        __futex_wake(&barrier->__round, INT_MAX);
    while (load(&barrier->__round) == round)
        __futex_wait(&barrier->__round, round, NO_DEADLINE);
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
