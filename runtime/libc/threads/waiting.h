/* What the functions of threads share: mostly ways to sleep and to wake. */
#pragma once

#include <pthread.h>

#include "kernel.h"
#include "lock.h"
#include "process.h"

enum fate { JOINABLE, DETACHED, FINISHED };

#define DEFAULT_ATTRIBUTES {.__stack_size = 8 << 20, .__guard_size = PAGE_SIZE}

/* A wait names a set of wakers, and every waker here is in all sets. This one marks a cancellation point. */
enum { CANCELLABLE_WAIT = 0x7fffffff };

/* Unlocks the streams that this thread holds, or those that the others do. */
enum holder { OURS, THEIRS };
void __abandon_streams(enum holder holder);

static inline int load(const int *word)
{
    return __atomic_load_n(word, __ATOMIC_SEQ_CST);
}

static inline void add(int *word, int amount)
{
    __atomic_fetch_add(word, amount, __ATOMIC_SEQ_CST);
}

static inline bool is_futex_clock(clockid_t clock)
{
    return clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC;
}

static inline bool may_be_cancelled(void)
{
    return __current_thread->cancel_state == PTHREAD_CANCEL_ENABLE && !__current_thread->locks_held;
}

/* Names this thread as the owner of a lock. After a fork, two processes have records at the same address. */
static inline pthread_t identity(bool is_shared)
{
    return is_shared ? (pthread_t)__current_thread->kernel_id : (pthread_t)__current_thread;
}

/* Like __futex_wait, but it also reports EINTR. */
static inline int wait_cancellably(int *word, int expected, struct deadline deadline)
{
    if (deadline.time && deadline.time->tv_sec < 0)
        return ETIMEDOUT;
    int error = -kernel(SYS_futex, word, wait_operation(deadline), expected, deadline.time, NULL, CANCELLABLE_WAIT);
    return error == EAGAIN ? 0 : error;
}

static inline void wake(int *word, int count, bool is_shared)
{
    kernel(SYS_futex, word, FUTEX_WAKE_SOME | (is_shared ? 0 : FUTEX_PRIVATE), count);
}

static inline void release(int *state, bool is_shared)
{
    if (__atomic_exchange_n(state, UNLOCKED, __ATOMIC_RELEASE) == CONTENDED)
        wake(state, 1, is_shared);
}
