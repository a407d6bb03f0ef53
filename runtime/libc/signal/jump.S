// setjmp and longjmp: the registers that a call preserves, the stack pointer and the return address.

#include "assembly.h"

FUNCTION(setjmp)
    .globl _setjmp
_setjmp:
    xorl %esi, %esi
    .globl sigsetjmp, __sigsetjmp
sigsetjmp:
__sigsetjmp:
    movq %rbx, (%rdi)
    movq %rbp, 8(%rdi)
    movq %r12, 16(%rdi)
    movq %r13, 24(%rdi)
    movq %r14, 32(%rdi)
    movq %r15, 40(%rdi)
    leaq 8(%rsp), %rax
    movq %rax, 48(%rdi)
    movq (%rsp), %rax
    movq %rax, 56(%rdi)
    movl %esi, 64(%rdi)
    testl %esi, %esi
    jnz __save_signal_mask      // It returns 0 to our caller.
    xorl %eax, %eax
    ret
END(setjmp)

// void __restore_registers(jmp_buf buffer, int value)
FUNCTION(__restore_registers)
    movl %esi, %eax
    movq (%rdi), %rbx
    movq 8(%rdi), %rbp
    movq 16(%rdi), %r12
    movq 24(%rdi), %r13
    movq 32(%rdi), %r14
    movq 40(%rdi), %r15
    movq 56(%rdi), %rdx
    movq 48(%rdi), %rsp
    jmp *%rdx
END(__restore_registers)
