/* The interfaces to signals from System V and BSD, in terms of POSIX's. */
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "kernel.h"

static int change_one(int how, int number, sigset_t *old)
{
    sigset_t set = {{0}};
    return sigaddset(&set, number) < 0 ? -1 : sigprocmask(how, &set, old);
}

static sighandler_t install(int number, sighandler_t handler, int flags)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags}, old;
    return sigaction(number, &action, &old) < 0 ? SIG_ERR : old.sa_handler;
}

int sighold(int number) { return change_one(SIG_BLOCK, number, NULL); }
int sigrelse(int number) { return change_one(SIG_UNBLOCK, number, NULL); }
int sigignore(int number) { return install(number, SIG_IGN, 0) == SIG_ERR ? -1 : 0; }

sighandler_t sysv_signal(int number, sighandler_t handler)
{
    return install(number, handler, SA_RESETHAND | SA_NODEFER);
}

sighandler_t sigset(int number, sighandler_t handler)
{
    struct sigaction old;
    sigset_t blocked;
    if (sigaction(number, handler == SIG_HOLD ? NULL : &(struct sigaction){.sa_handler = handler}, &old) < 0)
        return SIG_ERR;
    change_one(handler == SIG_HOLD ? SIG_BLOCK : SIG_UNBLOCK, number, &blocked);
    return sigismember(&blocked, number) ? SIG_HOLD : old.sa_handler;
}

int sigpause(int number)
{
    sigset_t blocked;
    sigprocmask(SIG_BLOCK, NULL, &blocked);
    return sigdelset(&blocked, number) < 0 ? -1 : sigsuspend(&blocked);
}

int siginterrupt(int number, int interrupts)
{
    struct sigaction action;
    if (sigaction(number, NULL, &action) < 0)
        return -1;
    action.sa_flags = interrupts ? action.sa_flags & ~SA_RESTART : action.sa_flags | SA_RESTART;
    return sigaction(number, &action, NULL);
}

static int change_low_signals(int how, unsigned signals)
{
    sigset_t old;
    sigprocmask(how, &(sigset_t){{signals}}, &old);
    return old.__words[0];
}

int sigblock(int signals) { return change_low_signals(SIG_BLOCK, signals); }
int sigsetmask(int signals) { return change_low_signals(SIG_SETMASK, signals); }

void psignal(int number, const char *prefix)
{
    fprintf(stderr, "%s%s%s\n", prefix ? prefix : "", prefix && *prefix ? ": " : "", strsignal(number));
}

void psiginfo(const siginfo_t *details, const char *prefix) { psignal(details->si_signo, prefix); }
