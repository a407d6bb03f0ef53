/* Sleeping on a word of memory, and the three-state lock built on it. */
#include "kernel.h"
#include "lock.h"
#include "process.h"

enum { ANY_WAKER = -1 };

bool __has_threads;

int __futex_wait(int *word, int expected, struct deadline deadline)
{
    if (deadline.time && deadline.time->tv_sec < 0)
        return ETIMEDOUT;
    int error = -kernel(SYS_futex, word, wait_operation(deadline), expected, deadline.time, NULL, ANY_WAKER);
    return error == ETIMEDOUT || error == EINVAL ? error : 0;
}

void __futex_wake(int *word, int count)
{
    kernel(SYS_futex, word, FUTEX_WAKE_SOME | FUTEX_PRIVATE, count);
}

int __acquire(int *state, struct deadline deadline)
{
    /* Most locks are held for less time than a system call takes. */
    for (int attempt = 0; attempt < 100; attempt++)
        if (__atomic_load_n(state, __ATOMIC_RELAXED) == UNLOCKED && compare_and_swap(state, UNLOCKED, LOCKED))
            return 0;
    while (__atomic_exchange_n(state, CONTENDED, __ATOMIC_ACQUIRE) != UNLOCKED) {
        int error = __futex_wait(state, CONTENDED, deadline);
        if (error)
            return error;
    }
    return 0;
}

void __release(int *state)
{
    if (__atomic_exchange_n(state, UNLOCKED, __ATOMIC_RELEASE) == CONTENDED)
        __futex_wake(state, 1);
}

void __lock(int *state)
{
    __current_thread->locks_held++;
    __acquire(state, NO_DEADLINE);
}

void __unlock(int *state)
{
    __release(state);
    __current_thread->locks_held--;
}
