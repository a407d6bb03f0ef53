/* Ending a program that has gone wrong. */
#include <assert.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"
#include "process.h"

void abort(void)
{
    unsigned long only_abort = 1UL << (SIGABRT - 1);
    kernel(SYS_rt_sigprocmask, SIG_UNBLOCK, &only_abort, NULL, SIGNAL_SET_BYTES);
    raise(SIGABRT);
    /* A handler returned, or the signal is ignored. */
    signal(SIGABRT, SIG_DFL);
    raise(SIGABRT);
    _Exit(127);
}

void __fatal(const char *message)
{
    kernel(SYS_write, 2, message, strlen(message));
    kernel(SYS_write, 2, "\n", 1);
    abort();
}

void __assert_fail(const char *condition, const char *file, unsigned line, const char *function)
{
    fprintf(stderr, "%s: %s:%u: %s: Assertion `%s' failed.\n", short_program_name(), file, line, function, condition);
    abort();
}

/* Objects that gcc compiled with -fstack-protector call this. */
_Noreturn void __stack_chk_fail(void)
{
    __fatal("stack smashing detected");
}
