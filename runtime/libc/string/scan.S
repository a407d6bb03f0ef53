// Searching and comparing 16 bytes at a time, with SSE2.
//
// These may read past the end of their data, but never into another page: a search reads aligned
// blocks, and a comparison checks how far the page goes.

#include "assembly.h"

FUNCTION(strlen)
    pxor %xmm0, %xmm0
    movq %rdi, %rax
    andq $-16, %rax
    movl %edi, %ecx
    andl $15, %ecx
    movdqa (%rax), %xmm1
    pcmpeqb %xmm0, %xmm1
    pmovmskb %xmm1, %edx
    shrl %cl, %edx              // Drops the bytes before the string.
    testl %edx, %edx
    jz .Llength_loop
    bsfl %edx, %eax
    ret
.Llength_loop:
    addq $16, %rax
    pcmpeqb (%rax), %xmm0       // With no match, %xmm0 stays zero.
    pmovmskb %xmm0, %edx
    testl %edx, %edx
    jz .Llength_loop
    bsfl %edx, %edx
    subq %rdi, %rax
    addq %rdx, %rax
    ret
END(strlen)

// char *__find_byte_or_end(const char *string, int byte)
FUNCTION(__find_byte_or_end)
    movd %esi, %xmm0
    punpcklbw %xmm0, %xmm0
    punpcklwd %xmm0, %xmm0
    pshufd $0, %xmm0, %xmm0
    pxor %xmm3, %xmm3
    movl %edi, %ecx
    andl $15, %ecx
    andq $-16, %rdi
    movl $-1, %esi
    shll %cl, %esi              // The bytes of the first block that belong to the string.
.Lfind_loop:
    movdqa (%rdi), %xmm1
    movdqa %xmm1, %xmm2
    pxor %xmm0, %xmm1
    pminub %xmm2, %xmm1         // Zero where the byte matches or is zero.
    pcmpeqb %xmm3, %xmm1
    pmovmskb %xmm1, %eax
    addq $16, %rdi
    andl %esi, %eax
    movl $-1, %esi
    jz .Lfind_loop
    bsfl %eax, %eax
    leaq -16(%rdi,%rax), %rax
    ret
END(__find_byte_or_end)

FUNCTION(memchr)
    testq %rdx, %rdx
    jz .Labsent
    movd %esi, %xmm0
    punpcklbw %xmm0, %xmm0
    punpcklwd %xmm0, %xmm0
    pshufd $0, %xmm0, %xmm0
    addq %rdi, %rdx             // The end, held at the top of memory if it wraps.
    sbbq %rax, %rax
    orq %rax, %rdx
    movl %edi, %ecx
    andl $15, %ecx
    andq $-16, %rdi
    movdqa (%rdi), %xmm1
    pcmpeqb %xmm0, %xmm1
    pmovmskb %xmm1, %eax
    shrl %cl, %eax
    shll %cl, %eax
.Lsearch_loop:
    testl %eax, %eax
    jnz .Lmatched
    addq $16, %rdi
    cmpq %rdx, %rdi
    jae .Labsent
    movdqa (%rdi), %xmm1
    pcmpeqb %xmm0, %xmm1
    pmovmskb %xmm1, %eax
    jmp .Lsearch_loop
.Lmatched:
    bsfl %eax, %eax
    addq %rdi, %rax
    cmpq %rdx, %rax
    jae .Labsent
    ret
.Labsent:
    xorl %eax, %eax
    ret
END(memchr)

FUNCTION(memcmp)
    xorl %ecx, %ecx
    cmpq $16, %rdx
    jb .Lcompare_under_16
    subq $16, %rdx              // The offset of the last block, which may overlap the one before.
.Lcompare_loop:
    movdqu (%rdi,%rcx), %xmm0
    movdqu (%rsi,%rcx), %xmm1
    pcmpeqb %xmm1, %xmm0
    pmovmskb %xmm0, %eax
    xorl $0xffff, %eax
    jnz .Lblocks_differ
    cmpq %rdx, %rcx
    je .Lcompared
    addq $16, %rcx
    cmpq %rdx, %rcx
    cmovaq %rdx, %rcx
    jmp .Lcompare_loop
.Lblocks_differ:
    bsfl %eax, %eax
    addq %rax, %rcx
    movzbl (%rdi,%rcx), %eax
    movzbl (%rsi,%rcx), %edx
    subl %edx, %eax
.Lcompared:
    ret
.Lcompare_under_16:
    xorl %eax, %eax
    testl %edx, %edx
    jz .Lcompared
    movl %edi, %eax
    orl %esi, %eax
    andl $4095, %eax
    cmpl $4080, %eax
    ja .Lcompare_bytes          // Either block may be at the end of its page.
    movdqu (%rdi), %xmm0
    movdqu (%rsi), %xmm1
    pcmpeqb %xmm1, %xmm0
    pmovmskb %xmm0, %eax
    notl %eax
    bsfl %eax, %r8d
    cmpl %edx, %r8d
    jb .Lblocks_differ
    xorl %eax, %eax
    ret
.Lcompare_bytes:
    movzbl (%rdi,%rcx), %eax
    movzbl (%rsi,%rcx), %r8d
    subl %r8d, %eax
    jnz .Lcompared
    incl %ecx
    cmpl %edx, %ecx
    jb .Lcompare_bytes
    ret
END(memcmp)

FUNCTION(strcmp)
    pxor %xmm2, %xmm2
.Lstring_loop:
    movl %edi, %eax
    andl $4095, %eax
    cmpl $4080, %eax
    ja .Lstring_byte
    movl %esi, %eax
    andl $4095, %eax
    cmpl $4080, %eax
    ja .Lstring_byte
    movdqu (%rdi), %xmm0
    movdqu (%rsi), %xmm1
    pcmpeqb %xmm0, %xmm1
    pminub %xmm0, %xmm1         // Zero where the strings differ or end.
    pcmpeqb %xmm2, %xmm1
    pmovmskb %xmm1, %ecx
    testl %ecx, %ecx
    jnz .Lstring_stop
    addq $16, %rdi
    addq $16, %rsi
    jmp .Lstring_loop
.Lstring_stop:
    bsfl %ecx, %ecx
    movzbl (%rdi,%rcx), %eax
    movzbl (%rsi,%rcx), %edx
    subl %edx, %eax
    ret
.Lstring_byte:
    movzbl (%rdi), %eax
    movzbl (%rsi), %edx
    subl %edx, %eax
    jnz .Lstring_done
    incq %rdi
    incq %rsi
    testl %edx, %edx
    jnz .Lstring_loop
.Lstring_done:
    ret
END(strcmp)
