/* The library's own locks, on futexes. They cost nothing until a second thread exists. */
#pragma once

#include <stdbool.h>
#include <time.h>

enum lock_state { UNLOCKED, LOCKED, CONTENDED };

/* How long to wait: until a moment on a clock. A null `time` never comes. */
struct deadline {
    const struct timespec *time;
    clockid_t clock;
    bool is_shared; /* The waker may be another process. */
};

#define NO_DEADLINE ((struct deadline){0})

enum { FUTEX_WAKE_SOME = 1, FUTEX_WAIT_UNTIL = 9, FUTEX_PRIVATE = 128, FUTEX_ON_REAL_TIME = 256 };

static inline int wait_operation(struct deadline deadline)
{
    return FUTEX_WAIT_UNTIL | (deadline.is_shared ? 0 : FUTEX_PRIVATE)
           | (deadline.clock == CLOCK_REALTIME ? FUTEX_ON_REAL_TIME : 0);
}

extern bool __has_threads;

/* Sleeps while `*word` is `expected`. Gives 0 or an error number; it may wake for no reason. */
int __futex_wait(int *word, int expected, struct deadline deadline);
void __futex_wake(int *word, int count);

int __acquire(int *state, struct deadline deadline);
void __release(int *state);

/* These count the locks that a thread holds, so that it is not cancelled with one. */
void __lock(int *state);
void __unlock(int *state);

static inline bool compare_and_swap(int *word, int expected, int desired)
{
    return __atomic_compare_exchange_n(word, &expected, desired, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}

static inline void lock(int *state)
{
    if (__has_threads)
        __lock(state);
}

static inline void unlock(int *state)
{
    if (__has_threads)
        __unlock(state);
}
