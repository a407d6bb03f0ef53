/* What can be asked and changed about a running thread: its scheduling, clock, name and stack. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/auxv.h>
#include <sys/resource.h>

#include "waiting.h"

enum { NAME_SIZE = 16, SET_OWN_NAME = 15, GET_OWN_NAME = 16 };

static int concurrency;

/* To the kernel, 0 means the caller, so a thread that has ended gets a number that none can have. */
static int id_of(pthread_t handle)
{
    int id = load(&((struct thread *)handle)->kernel_id);
    return id ? id : 1 << 27;
}

static int error_of(long result)
{
    return result < 0 ? -result : 0;
}

int pthread_getschedparam(pthread_t thread, int *policy, struct sched_param *parameters)
{
    int error = error_of(kernel(SYS_sched_getparam, id_of(thread), parameters));
    if (!error)
        *policy = kernel(SYS_sched_getscheduler, id_of(thread));
    return error;
}

int pthread_setschedparam(pthread_t thread, int policy, const struct sched_param *parameters)
{
    return error_of(kernel(SYS_sched_setscheduler, id_of(thread), policy, parameters));
}

int pthread_setschedprio(pthread_t thread, int priority)
{
    return error_of(kernel(SYS_sched_setparam, id_of(thread), &priority));
}

int pthread_getaffinity_np(pthread_t thread, size_t size, cpu_set_t *set)
{
    return error_of(kernel(SYS_sched_getaffinity, id_of(thread), size, memset(set, 0, size)));
}

int pthread_setaffinity_np(pthread_t thread, size_t size, const cpu_set_t *set)
{
    return error_of(kernel(SYS_sched_setaffinity, id_of(thread), size, set));
}

int pthread_yield(void) { return error_of(kernel(SYS_sched_yield)); }
int pthread_getconcurrency(void) { return concurrency; }

int pthread_setconcurrency(int level)
{
    if (level < 0)
        return EINVAL;
    concurrency = level;
    return 0;
}

int pthread_getcpuclockid(pthread_t thread, int *clock)
{
    enum { TIME_SCHEDULED = 2, OF_ONE_THREAD = 4 };
    *clock = ~id_of(thread) * 8 | OF_ONE_THREAD | TIME_SCHEDULED;
    return load(&((struct thread *)thread)->kernel_id) ? 0 : ESRCH;
}

/* Reads or writes the name of another thread. Gives a length or a negated error number. */
static long transfer_name(pthread_t thread, long operation, const char *name, size_t size)
{
    char path[48];
    snprintf(path, sizeof path, "/proc/self/task/%d/comm", id_of(thread));
    __current_thread->locks_held++; /* Cancellation would leak the descriptor. */
    long file = kernel(SYS_open, path, O_RDWR | O_CLOEXEC), result = file;
    if (file >= 0) {
        result = kernel(operation, file, name, size);
        kernel(SYS_close, file);
    }
    __current_thread->locks_held--;
    return result;
}

int pthread_setname_np(pthread_t thread, const char *name)
{
    if (strlen(name) >= NAME_SIZE)
        return ERANGE;
    if (thread == pthread_self())
        return error_of(kernel(SYS_prctl, SET_OWN_NAME, name));
    return error_of(transfer_name(thread, SYS_write, name, strlen(name)));
}

int pthread_getname_np(pthread_t thread, char *name, size_t size)
{
    if (size < NAME_SIZE)
        return ERANGE;
    if (thread == pthread_self())
        return error_of(kernel(SYS_prctl, GET_OWN_NAME, name));
    long length = transfer_name(thread, SYS_read, name, NAME_SIZE);
    if (length > 0)
        name[length - 1] = 0;
    return error_of(length);
}

/* The first thread's stack ends with the program's path, and may grow as far as its limit. */
static void describe_first_stack(pthread_attr_t *attributes)
{
    enum { LARGEST = 1 << 30 };
    const char *path = (const char *)getauxval(AT_EXECFN);
    size_t top = round_up(path ? (size_t)path + strlen(path) : (size_t)__auxiliary_vector, PAGE_SIZE);
    struct rlimit limit;
    kernel(SYS_getrlimit, RLIMIT_STACK, &limit);
    attributes->__stack_size = limit.rlim_cur < LARGEST ? limit.rlim_cur & -PAGE_SIZE : LARGEST;
    attributes->__stack = (void *)(top - attributes->__stack_size);
}

int pthread_getattr_np(pthread_t handle, pthread_attr_t *attributes)
{
    const struct thread *thread = (struct thread *)handle;
    struct sched_param parameters = {0};
    *attributes = (pthread_attr_t){
        .__stack = thread->stack,
        .__stack_size = thread->stack_size,
        .__guard_size = thread->guard_size,
        .__detach_state = load(&thread->fate) == DETACHED ? PTHREAD_CREATE_DETACHED : PTHREAD_CREATE_JOINABLE,
    };
    if (!thread->stack)
        describe_first_stack(attributes);
    pthread_getschedparam(handle, &attributes->__policy, &parameters);
    attributes->__priority = parameters.sched_priority;
    return 0;
}
