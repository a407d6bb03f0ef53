/* Starting and ending threads.
 *
 * One mapping holds a thread's guard page, stack, variables and record. A thread cannot unmap the
 * stack that it stands on: whoever joins it does, or, if it is detached, a later pthread_create. */
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "waiting.h"

enum admission { ADMITTED, HELD, REFUSED };

enum {
    /* Share memory, files, signal handlers and the process; set the thread pointer; keep `kernel_id`. */
    CLONE_FLAGS = 0x3d0f00,
};

long __clone_thread(long flags, void *stack, int *id, struct thread *thread, void entry(struct thread *));

void (*__destroy_thread_values)(void);

/* Under the allocator's lock, which fork takes care of. */
static struct thread *finished;

static bool has_ended(struct thread *thread)
{
    return __atomic_load_n(&thread->kernel_id, __ATOMIC_ACQUIRE) == 0;
}

static void unmap(struct thread *thread)
{
    if (thread->mapping)
        kernel(SYS_munmap, thread->mapping, thread->mapping_size);
}

static void unmap_finished(void)
{
    lock(&__heap_lock);
    for (struct thread **link = &finished, *thread; (thread = *link);) {
        if (has_ended(thread)) {
            *link = thread->next_finished;
            unmap(thread);
        } else {
            link = &thread->next_finished;
        }
    }
    unlock(&__heap_lock);
}

static void run_thread(struct thread *thread)
{
    __current_thread = thread;
    while (load(&thread->admission) == HELD)
        __futex_wait(&thread->admission, HELD, NO_DEADLINE);
    pthread_exit(thread->admission == ADMITTED ? thread->routine(thread->argument) : NULL);
}

static struct thread *map_thread(const pthread_attr_t *attributes)
{
    if (attributes->__stack_size > PTRDIFF_MAX / 2 || attributes->__guard_size > PTRDIFF_MAX / 2)
        return NULL;
    size_t guard_size = attributes->__stack ? 0 : round_up(attributes->__guard_size, PAGE_SIZE);
    size_t stack_size = attributes->__stack ? 0 : round_up(attributes->__stack_size, PAGE_SIZE);
    size_t size = guard_size + stack_size + __thread_area_size();
    char *mapping = __map_pages(size);
    if (!mapping)
        return NULL;
    kernel(SYS_mprotect, mapping, guard_size, PROT_NONE);
    struct thread *thread = __prepare_thread_area(mapping + guard_size + stack_size);
    thread->mapping = mapping;
    thread->mapping_size = size;
    thread->stack = attributes->__stack ? attributes->__stack : mapping + guard_size;
    thread->stack_size = attributes->__stack ? attributes->__stack_size : stack_size;
    thread->guard_size = guard_size;
    thread->stack_guard = __current_thread->stack_guard;
    return thread;
}

/* Schedules a thread that is being held, and lets it go. If the kernel refuses, the thread never runs. */
static int admit(struct thread *thread, const pthread_attr_t *attributes)
{
    int id = thread->kernel_id, error = 0;
    if (attributes->__processors)
        error = -kernel(SYS_sched_setaffinity, id, attributes->__processors_size, attributes->__processors);
    if (!error && attributes->__inheritance == PTHREAD_EXPLICIT_SCHED)
        error = -kernel(SYS_sched_setscheduler, id, attributes->__policy, &attributes->__priority);
    if (error)
        thread->fate = DETACHED;
    __atomic_store_n(&thread->admission, error ? REFUSED : ADMITTED, __ATOMIC_SEQ_CST);
    __futex_wake(&thread->admission, 1);
    return error;
}

int pthread_create(pthread_t *result, const pthread_attr_t *attributes, void *routine(void *), void *argument)
{
    static const pthread_attr_t defaults = DEFAULT_ATTRIBUTES;
    if (!attributes)
        attributes = &defaults;
    unmap_finished();
    struct thread *thread = map_thread(attributes);
    if (!thread)
        return EAGAIN;
    bool is_held = attributes->__processors || attributes->__inheritance == PTHREAD_EXPLICIT_SCHED;
    thread->routine = routine;
    thread->argument = argument;
    thread->fate = attributes->__detach_state == PTHREAD_CREATE_DETACHED ? DETACHED : JOINABLE;
    thread->admission = is_held ? HELD : ADMITTED;
    *result = (pthread_t)thread;
    __has_threads = true;
    add(&__other_threads, 1);
    void *stack_top = (void *)((uintptr_t)(thread->stack + thread->stack_size) & -16);
    if (__clone_thread(CLONE_FLAGS, stack_top, &thread->kernel_id, thread, run_thread) >= 0)
        return is_held ? admit(thread, attributes) : 0;
    add(&__other_threads, -1);
    unmap(thread);
    return EAGAIN;
}

void pthread_exit(void *result)
{
    struct thread *thread = __current_thread;
    thread->result = result;
    thread->cancel_state = PTHREAD_CANCEL_DISABLE;
    while (thread->cleanups)
        __pop_cleanup(thread->cleanups, true);
    if (__destroy_thread_values)
        __destroy_thread_values();
    if (thread->is_cancelled)
        __abandon_streams(OURS);
    if (__atomic_fetch_sub(&__other_threads, 1, __ATOMIC_SEQ_CST) == 0)
        exit(0);
    kernel(SYS_rt_sigprocmask, SIG_BLOCK, &(long){-1}, NULL, SIGNAL_SET_BYTES);
    __release_thread_cache();
    if (!compare_and_swap(&thread->fate, JOINABLE, FINISHED)) {
        unmap_finished();
        lock(&__heap_lock);
        thread->next_finished = finished;
        finished = thread;
        unlock(&__heap_lock);
    }
    for (;;)
        kernel(SYS_exit, 0);
}

int pthread_clockjoin_np(pthread_t handle, void **result, int clock, const struct timespec *until)
{
    struct thread *thread = (struct thread *)handle;
    if (thread == __current_thread)
        return EDEADLK;
    if (load(&thread->fate) == DETACHED || !is_futex_clock(clock))
        return EINVAL;
    for (int id; (id = load(&thread->kernel_id));) {
        int error = wait_cancellably(&thread->kernel_id, id, (struct deadline){until, clock, .is_shared = true});
        if (error && error != EINTR)
            return error;
    }
    if (result)
        *result = thread->result;
    unmap(thread);
    return 0;
}

int pthread_timedjoin_np(pthread_t handle, void **result, const struct timespec *until)
{
    return pthread_clockjoin_np(handle, result, CLOCK_REALTIME, until);
}

int pthread_join(pthread_t handle, void **result)
{
    return pthread_timedjoin_np(handle, result, NULL);
}

int pthread_tryjoin_np(pthread_t handle, void **result)
{
    return has_ended((struct thread *)handle) ? pthread_join(handle, result) : EBUSY;
}

int pthread_detach(pthread_t handle)
{
    if (compare_and_swap(&((struct thread *)handle)->fate, JOINABLE, DETACHED))
        return 0;
    __current_thread->locks_held++; /* Unlike joining, this is no cancellation point. */
    int error = pthread_join(handle, NULL);
    __current_thread->locks_held--;
    return error;
}

void __push_cleanup(struct __cleanup *cleanup, void routine(void *), void *argument)
{
    *cleanup = (struct __cleanup){routine, argument, __current_thread->cleanups};
    __current_thread->cleanups = cleanup;
}

void __pop_cleanup(struct __cleanup *cleanup, int runs)
{
    __current_thread->cleanups = cleanup->__outer;
    if (runs)
        cleanup->__routine(cleanup->__argument);
}

void pthread_testcancel(void)
{
    if (load(&__current_thread->is_cancelled) && may_be_cancelled())
        pthread_exit(PTHREAD_CANCELED);
}

static int change_setting(int *setting, int value, int *old)
{
    if (value != 0 && value != 1)
        return EINVAL;
    int previous = __atomic_exchange_n(setting, value, __ATOMIC_SEQ_CST);
    if (old)
        *old = previous;
    if (__current_thread->cancel_type == PTHREAD_CANCEL_ASYNCHRONOUS)
        pthread_testcancel();
    return 0;
}

int pthread_setcancelstate(int state, int *old) { return change_setting(&__current_thread->cancel_state, state, old); }
int pthread_setcanceltype(int type, int *old) { return change_setting(&__current_thread->cancel_type, type, old); }

pthread_t pthread_self(void) { return (pthread_t)__current_thread; }
int pthread_equal(pthread_t a, pthread_t b) { return a == b; }
