// The ways into and out of the unwinder, which take and set all the registers that a call preserves.

#include "assembly.h"

#define SLOT(number) 8 * number

// Calls `walk` with the caller's registers as a fourth argument.
.macro entry name, walk
    .globl \name
    .type \name, @function
\name:
    subq $SLOT(17), %rsp
    movq %rbx, SLOT(3)(%rsp)
    movq %rbp, SLOT(6)(%rsp)
    .irp number, 12, 13, 14, 15
    movq %r\number, SLOT(\number)(%rsp)
    .endr
    leaq SLOT(18)(%rsp), %rax
    movq %rax, SLOT(7)(%rsp)
    movq -8(%rax), %rax
    movq %rax, SLOT(16)(%rsp)
    movq %rsp, %rcx
    call \walk
    addq $SLOT(17), %rsp
    ret
    .size \name, .-\name
.endm

FUNCTION(__unwind_enter)
    movq SLOT(0)(%rdi), %rax
    movq SLOT(1)(%rdi), %rdx
    movq SLOT(3)(%rdi), %rbx
    movq SLOT(6)(%rdi), %rbp
    .irp number, 12, 13, 14, 15
    movq SLOT(\number)(%rdi), %r\number
    .endr
    movq SLOT(16)(%rdi), %rcx
    movq SLOT(7)(%rdi), %rsp
    jmp *%rcx
END(__unwind_enter)

    entry _Unwind_RaiseException, __unwind_raise
    entry _Unwind_ForcedUnwind, __unwind_force
    entry _Unwind_Resume, __unwind_resume
    entry _Unwind_Resume_or_Rethrow, __unwind_rethrow
    entry _Unwind_Backtrace, __unwind_trace
