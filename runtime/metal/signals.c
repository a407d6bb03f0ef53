/* Signals that the program sends to itself. Nothing else sends any. */
#include <signal.h>

#include "machine.h"
#include "system.h"

#define BIT(number) (1UL << ((number) - 1))
#define HARMLESS (BIT(SIGCHLD) | BIT(SIGCONT) | BIT(SIGURG) | BIT(SIGWINCH))

static struct kernel_action actions[65];
static uint64_t blocked, pending;

static void deliver(void)
{
    while (pending & ~blocked) {
        int number = __builtin_ctzl(pending & ~blocked) + 1;
        struct kernel_action action = actions[number];
        pending &= ~BIT(number);
        if (action.handler == SIG_DFL && !(BIT(number) & HARMLESS))
            __stop_machine(128 + number);
        if (action.handler == SIG_DFL || action.handler == SIG_IGN)
            continue;
        if (action.flags & SA_RESETHAND)
            actions[number].handler = SIG_DFL;
        uint64_t before = blocked;
        blocked |= action.mask | (action.flags & SA_NODEFER ? 0 : BIT(number));
        void (*handler)(int, siginfo_t *, void *) = (void *)action.handler;
        handler(number, &(siginfo_t){.si_signo = number, .si_code = SI_TKILL}, NULL);
        blocked = before;
    }
}

long __set_action(int number, const struct kernel_action *action, struct kernel_action *old)
{
    if (number < 1 || number > 64 || (action && (number == SIGKILL || number == SIGSTOP)))
        return -EINVAL;
    if (old)
        *old = actions[number];
    if (action)
        actions[number] = *action;
    return 0;
}

long __change_mask(int how, const uint64_t *set, uint64_t *old)
{
    uint64_t before = blocked;
    if (set)
        blocked = how == SIG_BLOCK ? blocked | *set : how == SIG_UNBLOCK ? blocked & ~*set : *set;
    blocked &= ~BIT(SIGKILL);
    if (old)
        *old = before;
    deliver();
    return 0;
}

long __send_signal(int number)
{
    if (number < 0 || number > 64)
        return -EINVAL;
    pending |= number ? BIT(number) : 0;
    deliver();
    return 0;
}
