// The instructions that talk to Linux, which C cannot express.

#include "assembly.h"

// long __system_call(long number, ...): moves the C arguments to where the kernel wants them.
FUNCTION(__system_call)
    movq %rdi, %rax
    movq %rsi, %rdi
    movq %rdx, %rsi
    movq %rcx, %rdx
    movq %r8, %r10
    movq %r9, %r8
    movq 8(%rsp), %r9
    syscall
    ret
END(__system_call)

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

// A signal handler returns here. Debuggers recognise these exact instructions.
FUNCTION(__return_from_signal)
    movq $15, %rax              // rt_sigreturn
    syscall
END(__return_from_signal)
