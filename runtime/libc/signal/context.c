/* Contexts of execution, on which coroutines are built. switch.S moves the registers. */
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <ucontext.h>

#include "kernel.h"
#include "system.h"

_Static_assert(offsetof(ucontext_t, uc_mcontext.fpregs) == 224 && offsetof(ucontext_t, __floating_state) == 424,
               "switch.S has these offsets");

_Noreturn void __resume_context(const ucontext_t *context);
void __start_context(void);

/* Either may be NULL. */
int __change_context(ucontext_t *old, const ucontext_t *next)
{
    const sigset_t *mask = next ? &next->uc_sigmask : NULL;
    if (checked(SYS_rt_sigprocmask, SIG_SETMASK, mask, old ? &old->uc_sigmask : NULL, SIGNAL_SET_BYTES) < 0)
        return -1;
    if (next)
        __resume_context(next);
    return 0;
}

int setcontext(const ucontext_t *context) { return __change_context(NULL, context); }
void __finish_context(const ucontext_t *successor) { exit(successor ? __change_context(NULL, successor) : 0); }

void makecontext(ucontext_t *context, void function(void), int count, ...)
{
    static const unsigned char passing[] = {REG_RDI, REG_RSI, REG_RDX, REG_RCX, REG_R8, REG_R9};
    greg_t *registers = context->uc_mcontext.gregs;
    size_t on_stack = count > COUNT(passing) ? count - COUNT(passing) : 0;
    uintptr_t top = (uintptr_t)context->uc_stack.ss_sp + context->uc_stack.ss_size;
    greg_t *stack = (greg_t *)((top - on_stack * sizeof *stack) & -16);
    va_list list;
    va_start(list, count);
    for (size_t index = 0; index < count; index++)
        *(index < COUNT(passing) ? &registers[passing[index]] : &stack[index - COUNT(passing)]) = va_arg(list, greg_t);
    va_end(list);
    registers[REG_RIP] = (greg_t)__start_context;
    registers[REG_RSP] = (greg_t)stack;
    registers[REG_R12] = (greg_t)function;
    registers[REG_RBX] = (greg_t)context->uc_link;
}
