// Takes the place of kernel/linux.S. There is one thread, so none is ever cancelled.

#include "assembly.h"

#define ENOSYS 38

FUNCTION(__system_call)
    .globl __cancellable_system_call, __test_cancelled, __past_system_call
__cancellable_system_call:
__test_cancelled:
__past_system_call:
    jmp __plain_system_call
END(__system_call)

FUNCTION(__thread_pointer)
    movq %fs:0, %rax
    ret
END(__thread_pointer)

FUNCTION(vfork)
    movq $-ENOSYS, %rdi
    jmp __check_result
END(vfork)

FUNCTION(__clone)
    .globl __clone_thread, __return_from_signal
__clone_thread:
__return_from_signal:
    movq $-ENOSYS, %rax
    ret
END(__clone)

    .section .bss.__system_call_filter, "aw", @nobits
    .globl __system_call_filter
    .p2align 3
__system_call_filter:
    .zero 8

// The entries of the processor's exceptions, 16 bytes apart. Each leaves the stack as a `struct interrupted`.
FUNCTION(__exception_entries)
    .set .Lnumber, 0
    .rept 32
    .balign 16
    // The processor gives these an error code.
    .if (0x60227d00 >> .Lnumber & 1) == 0
    pushq $0
    .endif
    pushq $.Lnumber
    jmp .Lreport
    .set .Lnumber, .Lnumber + 1
    .endr
.Lreport:
    .irp register, r15, r14, r13, r12, r11, r10, r9, r8, rbp, rdi, rsi, rdx, rcx, rbx, rax
    pushq %\register
    .endr
    movq %rsp, %rdi
    movq %cr2, %rsi
    andq $-16, %rsp
    cld
    call __report_exception
END(__exception_entries)
