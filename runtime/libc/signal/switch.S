// Saving and resuming a ucontext_t: the registers that calls preserve or pass, and the floating-point modes.
// context.c does the rest.

#include "assembly.h"

// Offsets in ucontext_t.
#define REGISTER(index) (40 + 8 * index)
#define FLOATING_POINTER 224
#define FLOATING_STATE 424
#define SSE_MODES 24

// int getcontext(ucontext_t *context), and int swapcontext(ucontext_t *context, const ucontext_t *next)
FUNCTION(getcontext)
    xorl %esi, %esi
    .globl swapcontext
swapcontext:
    movq %r12, REGISTER(4)(%rdi)
    movq %r13, REGISTER(5)(%rdi)
    movq %r14, REGISTER(6)(%rdi)
    movq %r15, REGISTER(7)(%rdi)
    movq %rbp, REGISTER(10)(%rdi)
    movq %rbx, REGISTER(11)(%rdi)
    leaq 8(%rsp), %rax
    movq %rax, REGISTER(15)(%rdi)
    movq (%rsp), %rax
    movq %rax, REGISTER(16)(%rdi)
    leaq FLOATING_STATE(%rdi), %rax
    movq %rax, FLOATING_POINTER(%rdi)
    fnstcw (%rax)
    stmxcsr SSE_MODES(%rax)
    jmp __change_context
END(getcontext)

// void __resume_context(const ucontext_t *context)
FUNCTION(__resume_context)
    movq FLOATING_POINTER(%rdi), %rax
    fldcw (%rax)
    ldmxcsr SSE_MODES(%rax)
    movq REGISTER(0)(%rdi), %r8
    movq REGISTER(1)(%rdi), %r9
    movq REGISTER(4)(%rdi), %r12
    movq REGISTER(5)(%rdi), %r13
    movq REGISTER(6)(%rdi), %r14
    movq REGISTER(7)(%rdi), %r15
    movq REGISTER(9)(%rdi), %rsi
    movq REGISTER(10)(%rdi), %rbp
    movq REGISTER(11)(%rdi), %rbx
    movq REGISTER(12)(%rdi), %rdx
    movq REGISTER(14)(%rdi), %rcx
    movq REGISTER(15)(%rdi), %r10
    movq REGISTER(16)(%rdi), %r11
    movq REGISTER(8)(%rdi), %rdi
    movq %r10, %rsp
    xorl %eax, %eax
    jmp *%r11
END(__resume_context)

// Where a context from makecontext starts, with its function in %r12 and its successor in %rbx.
FUNCTION(__start_context)
    call *%r12
    movq %rbx, %rdi
    call __finish_context
END(__start_context)
