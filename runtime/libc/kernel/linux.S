// The instructions that talk to Linux, which C cannot express.

#include "assembly.h"

#define MOVE_ARGUMENTS \
    movq %rdi, %rax; movq %rsi, %rdi; movq %rdx, %rsi; movq %rcx, %rdx; movq %r8, %r10; movq %r9, %r8; movq 8(%rsp), %r9

// long __system_call(long number, ...): moves the C arguments to where the kernel wants them.
// A program that can cancel threads puts its own function in between.
FUNCTION(__system_call)
    movq __system_call_filter(%rip), %rax
    testq %rax, %rax
    jz __plain_system_call
    jmp *%rax
    .globl __plain_system_call
__plain_system_call:
    MOVE_ARGUMENTS
    syscall
    ret
END(__system_call)

// The same, but it fails with EINTR if `is_cancelled` is set. A signal handler that finds a thread between
// the test and the end of the call can send it back to __test_cancelled, so no request is missed.
FUNCTION(__cancellable_system_call)
    MOVE_ARGUMENTS
    .globl __test_cancelled, __past_system_call
__test_cancelled:
    movq 16(%rsp), %rcx         // The eighth argument: int *is_cancelled.
    cmpl $0, (%rcx)
    jne .Lcancelled
    syscall
__past_system_call:
    ret
.Lcancelled:
    movq $-4, %rax
    ret
END(__cancellable_system_call)

    .section .bss.__system_call_filter, "aw", @nobits
    .globl __system_call_filter
    .p2align 3
__system_call_filter:
    .zero 8

// struct thread *__thread_pointer(void)
FUNCTION(__thread_pointer)
    movq %fs:0, %rax
    ret
END(__thread_pointer)

// long __clone_thread(long flags, void *stack, int *id, struct thread *thread, void entry(struct thread *))
FUNCTION(__clone_thread)
    movq %r8, %r9               // The child starts with a copy of the registers.
    movq %rcx, %r8
    movq %rdx, %r10
    movl $56, %eax              // clone
    syscall
    testq %rax, %rax
    jz .Lchild
    ret
.Lchild:
    xorl %ebp, %ebp
    movq %r8, %rdi
    call *%r9
    hlt
END(__clone_thread)

// pid_t vfork(void). The child overwrites the stack, so the return address waits in a register.
FUNCTION(vfork)
    popq %rdx
    movl $58, %eax              // vfork
    syscall
    pushq %rdx
    movq %rax, %rdi
    jmp __check_result
END(vfork)

// long __clone(long flags, void **stack, int *parent_id, int *child_id, void *thread_pointer)
// The child takes a function and its argument from the new stack, and exits with the result.
FUNCTION(__clone)
    movq %rcx, %r10
    movl $56, %eax              // clone
    syscall
    testq %rax, %rax
    jz .Lcloned
    ret
.Lcloned:
    xorl %ebp, %ebp
    popq %rax
    popq %rdi
    call *%rax
    movl %eax, %edi
    movl $60, %eax              // exit
    syscall
END(__clone)

// A signal handler returns here. Debuggers recognise these exact instructions.
FUNCTION(__return_from_signal)
    movq $15, %rax              // rt_sigreturn
    syscall
END(__return_from_signal)
