/* Priorities, scheduling policies, the processors that a thread may use, and clone. */
#include <limits.h>
#include <sched.h>
#include <stdint.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "kernel.h"
#include "system.h"

int setpriority(int kind, id_t id, int niceness) { return checked(SYS_setpriority, kind, id, niceness); }
int sched_get_priority_max(int policy) { return checked(SYS_sched_get_priority_max, policy); }
int sched_get_priority_min(int policy) { return checked(SYS_sched_get_priority_min, policy); }
int sched_getscheduler(pid_t id) { return checked(SYS_sched_getscheduler, id); }
int sched_getparam(pid_t id, struct sched_param *settings) { return checked(SYS_sched_getparam, id, settings); }
int sched_setparam(pid_t id, const struct sched_param *settings) { return checked(SYS_sched_setparam, id, settings); }
int sched_rr_get_interval(pid_t id, struct timespec *slice) { return checked(SYS_sched_rr_get_interval, id, slice); }
int sched_yield(void) { return checked(SYS_sched_yield); }
int unshare(int flags) { return checked(SYS_unshare, flags); }
int setns(int file, int kind) { return checked(SYS_setns, file, kind); }
int getcpu(unsigned *processor, unsigned *node) { return checked(SYS_getcpu, processor, node, NULL); }

int sched_setscheduler(pid_t id, int policy, const struct sched_param *settings)
{
    return checked(SYS_sched_setscheduler, id, policy, settings);
}

int sched_setaffinity(pid_t id, size_t size, const cpu_set_t *set)
{
    return checked(SYS_sched_setaffinity, id, size, set);
}

/* The kernel turns the scale over, so that no answer is negative. */
int getpriority(int kind, id_t id)
{
    int priority = checked(SYS_getpriority, kind, id);
    return priority < 0 ? -1 : NZERO - priority;
}

int nice(int change)
{
    long wanted = (long)getpriority(PRIO_PROCESS, 0) + change;
    if (setpriority(PRIO_PROCESS, 0, wanted < -NZERO ? -NZERO : wanted > NZERO ? NZERO : wanted) < 0)
        return fail(errno == EACCES ? EPERM : errno);
    return getpriority(PRIO_PROCESS, 0);
}

int sched_getaffinity(pid_t id, size_t size, cpu_set_t *set)
{
    long written = checked(SYS_sched_getaffinity, id, size, set);
    if (written < 0)
        return -1;
    memset((char *)set + written, 0, size - written);
    return 0;
}

int sched_getcpu(void)
{
    unsigned processor;
    return checked(SYS_getcpu, &processor, NULL, NULL) < 0 ? -1 : (int)processor;
}

int __sched_cpucount(size_t size, const cpu_set_t *set)
{
    int count = 0;
    for (size_t index = 0; index < size; index++)
        count += __builtin_popcount(((const unsigned char *)set)[index]);
    return count;
}

long __clone(long flags, void **stack, int *parent_id, int *child_id, void *thread_pointer);

int clone(int function(void *), void *stack, int flags, void *argument, ...)
{
    if (!function || !stack)
        return fail(EINVAL);
    va_list list;
    va_start(list, argument);
    int *parent_id = va_arg(list, int *);
    void *thread_pointer = va_arg(list, void *);
    int *child_id = va_arg(list, int *);
    va_end(list);
    void **top = (void **)((uintptr_t)stack & -16) - 2;
    top[0] = function;
    top[1] = argument;
    return __check_result(__clone((unsigned)flags, top, parent_id, child_id, thread_pointer));
}
