/* Read-write locks. Readers go first unless the lock's kind says otherwise, so a reader may lock again. */
#include <limits.h>

#include "waiting.h"

/* `__holders` counts the readers, or is this. */
enum { WRITER = -1 };

int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes)
{
    *lock = (pthread_rwlock_t){0};
    if (attributes) {
        lock->__kind = attributes->__kind;
        lock->__is_shared = attributes->__is_shared;
    }
    return 0;
}

int pthread_rwlock_destroy(pthread_rwlock_t *lock)
{
    return 0;
}

int pthread_rwlock_trywrlock(pthread_rwlock_t *lock)
{
    if (!compare_and_swap(&lock->__holders, 0, WRITER))
        return EBUSY;
    lock->__writer = identity(lock->__is_shared);
    return 0;
}

int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock)
{
    if (lock->__kind == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP && load(&lock->__waiting_writers))
        return EBUSY;
    for (int holders; (holders = load(&lock->__holders)) != WRITER;)
        if (compare_and_swap(&lock->__holders, holders, holders + 1))
            return 0;
    return EBUSY;
}

static void announce_change(pthread_rwlock_t *lock)
{
    if (load(&lock->__waiters)) {
        add(&lock->__changes, 1);
        wake(&lock->__changes, INT_MAX, lock->__is_shared);
    }
}

static int take(pthread_rwlock_t *lock, bool writes, int clock, const struct timespec *until)
{
    int (*try_lock)(pthread_rwlock_t *) = writes ? pthread_rwlock_trywrlock : pthread_rwlock_tryrdlock;
    if (!is_futex_clock(clock))
        return EINVAL;
    if (try_lock(lock) == 0)
        return 0;
    if (__atomic_load_n(&lock->__writer, __ATOMIC_RELAXED) == identity(lock->__is_shared))
        return EDEADLK;
    int error = 0;
    add(&lock->__waiters, 1);
    add(&lock->__waiting_writers, writes);
    for (int seen; !error && (seen = load(&lock->__changes), try_lock(lock));)
        error = __futex_wait(&lock->__changes, seen, (struct deadline){until, clock, lock->__is_shared});
    add(&lock->__waiting_writers, -writes);
    add(&lock->__waiters, -1);
    /* Readers may have been giving way to this writer. */
    if (error && writes)
        announce_change(lock);
    return error;
}

int pthread_rwlock_rdlock(pthread_rwlock_t *lock) { return take(lock, false, CLOCK_REALTIME, NULL); }
int pthread_rwlock_wrlock(pthread_rwlock_t *lock) { return take(lock, true, CLOCK_REALTIME, NULL); }

int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *until)
{
    return take(lock, false, CLOCK_REALTIME, until);
}

int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *until)
{
    return take(lock, true, CLOCK_REALTIME, until);
}

int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, int clock, const struct timespec *until)
{
    return take(lock, false, clock, until);
}

int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, int clock, const struct timespec *until)
{
    return take(lock, true, clock, until);
}

int pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
    int ours = load(&lock->__holders) == WRITER ? WRITER : 1;
    if (ours == WRITER)
        lock->__writer = 0;
    if (__atomic_fetch_sub(&lock->__holders, ours, __ATOMIC_SEQ_CST) == ours)
        announce_change(lock);
    return 0;
}
