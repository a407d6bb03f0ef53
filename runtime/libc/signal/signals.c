/* Handling, blocking and sending signals. */
#include <signal.h>
#include <stdbool.h>

#include "kernel.h"
#include "process.h"
#include "system.h"

static bool is_signal(int number)
{
    return number > 0 && number < NSIG;
}

static bool is_for_programs(int number)
{
    return is_signal(number) && !(RESERVED_SIGNALS & signal_bit(number));
}

int sigaction(int number, const struct sigaction *action, struct sigaction *old_action)
{
    if (!is_for_programs(number))
        return fail(EINVAL);
    struct kernel_action new = {.restorer = __return_from_signal}, old;
    if (action) {
        new.handler = action->sa_handler;
        new.flags = (unsigned)action->sa_flags | HAS_RESTORER;
        new.mask = action->sa_mask.__words[0];
    }
    if (checked(SYS_rt_sigaction, number, action ? &new : NULL, &old, SIGNAL_SET_BYTES) < 0)
        return -1;
    if (old_action) {
        *old_action = (struct sigaction){.sa_flags = old.flags & ~HAS_RESTORER, .sa_mask = {{old.mask}}};
        old_action->sa_handler = old.handler;
    }
    return 0;
}

sighandler_t signal(int number, sighandler_t handler)
{
    if (!is_for_programs(number) || handler == SIG_ERR) {
        errno = EINVAL;
        return SIG_ERR;
    }
    struct kernel_action new = {handler, SA_RESTART | HAS_RESTORER, __return_from_signal, 0}, old;
    return checked(SYS_rt_sigaction, number, &new, &old, SIGNAL_SET_BYTES) < 0 ? SIG_ERR : old.handler;
}

int raise(int number) { return checked(SYS_tkill, kernel(SYS_gettid), number); }
int kill(pid_t process, int number) { return checked(SYS_kill, process, number); }
int killpg(pid_t group, int number) { return group < 0 ? fail(EINVAL) : checked(SYS_kill, -group, number); }
int sigpending(sigset_t *set) { return checked(SYS_rt_sigpending, set, SIGNAL_SET_BYTES); }
int sigsuspend(const sigset_t *set) { return checked(SYS_rt_sigsuspend, set, SIGNAL_SET_BYTES); }
int sigaltstack(const stack_t *stack, stack_t *old) { return checked(SYS_sigaltstack, stack, old); }

int pthread_kill(pthread_t thread, int number)
{
    int id = __atomic_load_n(&((struct thread *)thread)->kernel_id, __ATOMIC_RELAXED);
    return id ? -kernel(SYS_tkill, id, number) : 0;
}

static long change_mask(int how, const sigset_t *set, sigset_t *old)
{
    unsigned long signals = set ? set->__words[0] & ~RESERVED_SIGNALS : 0;
    return kernel(SYS_rt_sigprocmask, how, set ? &signals : NULL, old, SIGNAL_SET_BYTES);
}

int sigprocmask(int how, const sigset_t *set, sigset_t *old) { return __check_result(change_mask(how, set, old)); }
int pthread_sigmask(int how, const sigset_t *set, sigset_t *old) { return -change_mask(how, set, old); }

int sigwait(const sigset_t *set, int *number)
{
    long result;
    do
        result = kernel(SYS_rt_sigtimedwait, set, NULL, NULL, SIGNAL_SET_BYTES);
    while (result == -EINTR);
    if (result < 0)
        return -result;
    *number = result;
    return 0;
}

int sigemptyset(sigset_t *set)
{
    *set = (sigset_t){{0}};
    return 0;
}

int sigfillset(sigset_t *set)
{
    *set = (sigset_t){{~RESERVED_SIGNALS}};
    return 0;
}

int sigaddset(sigset_t *set, int number)
{
    if (!is_for_programs(number))
        return fail(EINVAL);
    set->__words[0] |= signal_bit(number);
    return 0;
}

int sigdelset(sigset_t *set, int number)
{
    if (!is_for_programs(number))
        return fail(EINVAL);
    set->__words[0] &= ~signal_bit(number);
    return 0;
}

int sigismember(const sigset_t *set, int number)
{
    return is_signal(number) ? (int)(set->__words[0] >> (number - 1) & 1) : fail(EINVAL);
}

int sigisemptyset(const sigset_t *set) { return set->__words[0] == 0; }

int sigandset(sigset_t *result, const sigset_t *a, const sigset_t *b)
{
    *result = (sigset_t){{a->__words[0] & b->__words[0]}};
    return 0;
}

int sigorset(sigset_t *result, const sigset_t *a, const sigset_t *b)
{
    *result = (sigset_t){{a->__words[0] | b->__words[0]}};
    return 0;
}

int tgkill(pid_t process, pid_t thread, int number) { return checked(SYS_tgkill, process, thread, number); }
int sigwaitinfo(const sigset_t *set, siginfo_t *details) { return sigtimedwait(set, details, NULL); }

int sigtimedwait(const sigset_t *set, siginfo_t *details, const struct timespec *timeout)
{
    int number = checked(SYS_rt_sigtimedwait, set, details, timeout, SIGNAL_SET_BYTES);
    /* That raise addresses a thread is not the program's concern. */
    if (number > 0 && details && details->si_code == SI_TKILL)
        details->si_code = SI_USER;
    return number;
}

int sigqueue(pid_t process, int number, union sigval value)
{
    siginfo_t details = {.si_signo = number, .si_code = SI_QUEUE};
    details.si_pid = kernel(SYS_getpid);
    details.si_uid = kernel(SYS_getuid);
    details.si_value = value;
    return checked(SYS_rt_sigqueueinfo, process, number, &details);
}
