/* The part of non-local jumps that concerns the signal mask. */
#include <setjmp.h>
#include <signal.h>

#include "kernel.h"

_Noreturn void __restore_registers(jmp_buf buffer, int value);

int __save_signal_mask(jmp_buf buffer)
{
    kernel(SYS_rt_sigprocmask, SIG_BLOCK, NULL, buffer->__mask, SIGNAL_SET_BYTES);
    return 0;
}

void longjmp(jmp_buf buffer, int value)
{
    if (buffer->__has_mask)
        kernel(SYS_rt_sigprocmask, SIG_SETMASK, buffer->__mask, NULL, SIGNAL_SET_BYTES);
    __restore_registers(buffer, value ? value : 1);
}

void _longjmp(jmp_buf buffer, int value) { longjmp(buffer, value); }
void siglongjmp(sigjmp_buf buffer, int value) { longjmp(buffer, value); }
