/* The library's own locks, on futexes. They cost nothing until a second thread exists. */
#pragma once

#include <stdbool.h>
#include <time.h>

enum lock_state { UNLOCKED, LOCKED, CONTENDED };

/* A moment on a clock. A null `time` never comes. */
struct deadline {
    const struct timespec *time;
    clockid_t clock;
};

#define NO_DEADLINE ((struct deadline){0})

extern bool __has_threads;

/* Sleeps while `*word` is `expected`. Gives 0 or an error number; it may wake for no reason. */
int __futex_wait(int *word, int expected, struct deadline deadline);
void __futex_wake(int *word, int count);

int __acquire(int *state, struct deadline deadline);
void __release(int *state);

static inline bool compare_and_swap(int *word, int expected, int desired)
{
    return __atomic_compare_exchange_n(word, &expected, desired, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}

static inline void lock(int *state)
{
    if (__has_threads)
        __acquire(state, NO_DEADLINE);
}

static inline void unlock(int *state)
{
    if (__has_threads)
        __release(state);
}
