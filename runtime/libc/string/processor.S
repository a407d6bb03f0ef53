// Finds out, before main, whether AVX2 can be used. Until then the string functions do without it.

#include "assembly.h"

FUNCTION(__detect_avx2)
    pushq %rbx
    movl $1, %eax
    cpuid
    btl $27, %ecx               // The kernel saves extended state, so leaf 7 and xgetbv exist.
    jnc .Ldetected
    xorl %ecx, %ecx
    xgetbv
    testb $4, %al               // That state includes the upper halves.
    jz .Ldetected
    movl $7, %eax
    cpuid
    andb $32, %bl
    movb %bl, __has_avx2(%rip)
.Ldetected:
    popq %rbx
    ret
END(__detect_avx2)

    .section .init_array, "aw"
    .p2align 3
    .quad __detect_avx2

    .bss
    .globl __has_avx2
__has_avx2:
    .zero 1
