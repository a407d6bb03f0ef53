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
