// Coroutines on ucontext_t, and the context that a signal handler sees.
// interpreter: no, it needs more of Linux
#include "support/check.h"

#include <fenv.h>
#include <signal.h>
#include <sys/mman.h>
#include <ucontext.h>

static ucontext_t caller, coroutine;
static char trace[64], *page;

static void produce(int a, int b, int c, int d, int e, int f, int g)
{
    sprintf(trace, "%d%d%d%d%d%d%d %.1f", a, b, c, d, e, f, g, 0.5);
    fesetround(FE_UPWARD);
    sigset_t set;
    sigfillset(&set);
    sigprocmask(SIG_SETMASK, &set, NULL);
    swapcontext(&coroutine, &caller);
    CHECK(fegetround() == FE_UPWARD);
    strcat(trace, " resumed");
}

static void unprotect(int number, siginfo_t *details, void *argument)
{
    ucontext_t *context = argument;
    CHECK(details->si_addr == page && context->uc_mcontext.gregs[REG_CR2] == (greg_t)page);
    CHECK(context->uc_mcontext.fpregs->cwd == 0x37f && sigismember(&context->uc_sigmask, SIGUSR2));
    mprotect(page, 1, PROT_READ | PROT_WRITE);
}

int main(void)
{
    static char stack[65536 + 3];
    CHECK(getcontext(&coroutine) == 0);
    coroutine.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    coroutine.uc_link = &caller;
    makecontext(&coroutine, (void (*)(void))produce, 7, 1, 2, 3, 4, 5, 6, 7);
    CHECK(swapcontext(&caller, &coroutine) == 0 && fegetround() == FE_TONEAREST);
    sigset_t blocked;
    CHECK(sigprocmask(SIG_BLOCK, NULL, &blocked) == 0 && !sigismember(&blocked, SIGUSR2));
    strcat(trace, " paused");
    CHECK(swapcontext(&caller, &coroutine) == 0);
    CHECK_TEXT(trace, "1234567 0.5 paused resumed");

    static volatile int passes;
    getcontext(&caller);
    if (++passes < 3)
        setcontext(&caller);
    CHECK(passes == 3);

    sigaddset(&blocked, SIGUSR2);
    sigprocmask(SIG_BLOCK, &blocked, NULL);
    sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = unprotect, .sa_flags = SA_SIGINFO}, NULL);
    page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    *(volatile char *)page = 1;
    CHECK(*page == 1);
}
