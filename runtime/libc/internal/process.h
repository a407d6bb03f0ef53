/* What start-up learns about the process, and the record that each thread has. */
#pragma once

#include <string.h>

extern char **environ;
extern unsigned long *__auxiliary_vector;
extern const char *__program_name;

static inline const char *short_program_name(void)
{
    const char *slash = strrchr(__program_name, '/');
    return slash ? slash + 1 : __program_name;
}

/* Set by the streams once any is used, so that a program without them links none. */
extern void (*__flush_at_exit)(void);

/* The thread pointer (%fs) points here, and the thread's variables lie just below. */
struct thread {
    struct thread *self; /* The ABI requires this first. */
    void *(*routine)(void *);
    void *argument, *result;
    struct thread *next_finished;
    unsigned long stack_guard; /* gcc's -fstack-protector reads this at offset 40. */
    int kernel_id;             /* The kernel clears it, and wakes its waiters, when the thread ends. */
    int fate;
    void *mapping;
    size_t mapping_size;
    char *stack;
    size_t stack_size, guard_size;
    struct __cleanup *cleanups;
    int admission; /* Whether a new thread may run yet. */
    int locks_held;
    int is_cancelled, cancel_state, cancel_type;
};

extern _Thread_local struct thread *__current_thread;
/* How many threads run besides one. */
extern int __other_threads;

struct thread *__thread_pointer(void);

/* The bytes that a thread's variables and record need, and how to lay them out in zeroed memory. */
size_t __thread_area_size(void);
struct thread *__prepare_thread_area(char *area);

/* Set once a key has been made, so that only programs with keys pay for their values. */
extern void (*__destroy_thread_values)(void);

/* The allocator's part in ending a thread and in forking. */
void __release_thread_cache(void);
extern int __heap_lock;
