/* Starting and ending threads.
 *
 * One mapping holds a thread's guard page, stack, variables and record. A thread cannot unmap the
 * stack that it stands on: whoever joins it does, or, if it is detached, a later pthread_create. */
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "kernel.h"
#include "lock.h"
#include "process.h"

enum fate { JOINABLE, DETACHED, FINISHED };

enum {
    DEFAULT_STACK_SIZE = 8 << 20,
    LEAST_STACK_SIZE = 16 << 10,
    /* Share memory, files, signal handlers and the process; set the thread pointer; keep `kernel_id`. */
    CLONE_FLAGS = 0x3d0f00,
    SHARED_FUTEX_WAIT = 0,
};

long __clone_thread(long flags, void *stack, int *id, struct thread *thread, void entry(struct thread *));

void (*__destroy_thread_values)(void);

static struct thread *finished;
static int finished_lock;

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
    lock(&finished_lock);
    for (struct thread **link = &finished, *thread; (thread = *link);) {
        if (has_ended(thread)) {
            *link = thread->next_finished;
            unmap(thread);
        } else {
            link = &thread->next_finished;
        }
    }
    unlock(&finished_lock);
}

static void run_thread(struct thread *thread)
{
    __current_thread = thread;
    pthread_exit(thread->routine(thread->argument));
}

int pthread_create(pthread_t *result, const pthread_attr_t *attributes, void *routine(void *), void *argument)
{
    size_t stack_size = attributes && attributes->__stack_size ? attributes->__stack_size : DEFAULT_STACK_SIZE;
    size_t stack_top = PAGE_SIZE + round_up(stack_size, PAGE_SIZE), size = stack_top + __thread_area_size();
    unmap_finished();
    char *mapping = size > stack_size ? __map_pages(size) : NULL;
    if (!mapping)
        return EAGAIN;
    kernel(SYS_mprotect, mapping, PAGE_SIZE, PROT_NONE);
    struct thread *thread = __prepare_thread_area(mapping + stack_top);
    thread->routine = routine;
    thread->argument = argument;
    thread->stack_guard = __current_thread->stack_guard;
    thread->fate = attributes && attributes->__detach_state == PTHREAD_CREATE_DETACHED ? DETACHED : JOINABLE;
    thread->mapping = mapping;
    thread->mapping_size = size;
    *result = (pthread_t)thread;
    __has_threads = true;
    __atomic_fetch_add(&__other_threads, 1, __ATOMIC_SEQ_CST);
    if (__clone_thread(CLONE_FLAGS, mapping + stack_top, &thread->kernel_id, thread, run_thread) >= 0)
        return 0;
    __atomic_fetch_sub(&__other_threads, 1, __ATOMIC_SEQ_CST);
    unmap(thread);
    return EAGAIN;
}

void pthread_exit(void *result)
{
    struct thread *thread = __current_thread;
    thread->result = result;
    if (__destroy_thread_values)
        __destroy_thread_values();
    if (__atomic_fetch_sub(&__other_threads, 1, __ATOMIC_SEQ_CST) == 0)
        exit(0);
    __release_thread_cache();
    if (!compare_and_swap(&thread->fate, JOINABLE, FINISHED)) {
        unmap_finished();
        lock(&finished_lock);
        thread->next_finished = finished;
        finished = thread;
        unlock(&finished_lock);
    }
    for (;;)
        kernel(SYS_exit, 0);
}

int pthread_join(pthread_t handle, void **result)
{
    struct thread *thread = (struct thread *)handle;
    if (thread == __current_thread)
        return EDEADLK;
    if (__atomic_load_n(&thread->fate, __ATOMIC_RELAXED) == DETACHED)
        return EINVAL;
    for (int id; (id = __atomic_load_n(&thread->kernel_id, __ATOMIC_ACQUIRE));)
        kernel(SYS_futex, &thread->kernel_id, SHARED_FUTEX_WAIT, id, NULL);
    if (result)
        *result = thread->result;
    unmap(thread);
    return 0;
}

int pthread_detach(pthread_t handle)
{
    return compare_and_swap(&((struct thread *)handle)->fate, JOINABLE, DETACHED) ? 0 : pthread_join(handle, NULL);
}

pthread_t pthread_self(void) { return (pthread_t)__current_thread; }
int pthread_equal(pthread_t a, pthread_t b) { return a == b; }

int pthread_attr_init(pthread_attr_t *attributes)
{
    *attributes = (pthread_attr_t){.__stack_size = DEFAULT_STACK_SIZE};
    return 0;
}

int pthread_attr_destroy(pthread_attr_t *attributes)
{
    return 0;
}

int pthread_attr_getdetachstate(const pthread_attr_t *attributes, int *state)
{
    *state = attributes->__detach_state;
    return 0;
}

int pthread_attr_setdetachstate(pthread_attr_t *attributes, int state)
{
    if (state != PTHREAD_CREATE_JOINABLE && state != PTHREAD_CREATE_DETACHED)
        return EINVAL;
    attributes->__detach_state = state;
    return 0;
}

int pthread_attr_getstacksize(const pthread_attr_t *attributes, size_t *size)
{
    *size = attributes->__stack_size;
    return 0;
}

int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size)
{
    if (size < LEAST_STACK_SIZE)
        return EINVAL;
    attributes->__stack_size = size;
    return 0;
}
