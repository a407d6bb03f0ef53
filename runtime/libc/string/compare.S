// memcmp and strcmp, with SSE2. They may read past the end of their data, but never into another page.

#include "assembly.h"

// Sets each byte of `result` where the blocks at `offset` agree. Uses %xmm7.
#define AGREE(offset, result) movdqu offset(%rdi,%rcx), result; movdqu offset(%rsi,%rcx), %xmm7; pcmpeqb %xmm7, result

FUNCTION(memcmp)
    xorl %ecx, %ecx
    cmpq $16, %rdx
    jb .Lcompare_under_16
    subq $16, %rdx              // The offset of the last block, which may overlap the one before.
    cmpq $64, %rdx
    jae .Lcompare_long
.Lcompare_loop:
    AGREE(0, %xmm0)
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
.Lcompare_long:
    leaq -64(%rdx), %r8
    .p2align 4
.Lcompare_64:                   // Passes over what is equal. The other loop finds the difference.
    AGREE(0, %xmm0)
    AGREE(16, %xmm1)
    AGREE(32, %xmm2)
    AGREE(48, %xmm3)
    pand %xmm1, %xmm0
    pand %xmm3, %xmm2
    pand %xmm2, %xmm0
    pmovmskb %xmm0, %eax
    cmpl $0xffff, %eax
    jne .Lcompare_loop
    addq $64, %rcx
    cmpq %r8, %rcx
    jbe .Lcompare_64
    jmp .Lcompare_loop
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

// Clears each byte of `result` where the strings at `offset` differ or end.
#define GO_ON(offset, result) AGREE(offset, result); pminub %xmm7, result

FUNCTION(strcmp)
    pxor %xmm2, %xmm2
.Lstring_page:
    movl %edi, %eax
    movl %esi, %edx
    andl $4095, %eax
    andl $4095, %edx
    cmpl %edx, %eax
    cmovbl %edx, %eax
    movl $4096 - 32, %r8d
    xorl %ecx, %ecx
    subl %eax, %r8d             // The last offset at which 32 bytes of both are within their pages.
    jb .Lstring_byte
    .p2align 4
.Lstring_32:
    GO_ON(0, %xmm0)
    GO_ON(16, %xmm1)
    pminub %xmm0, %xmm1
    pcmpeqb %xmm2, %xmm1
    pmovmskb %xmm1, %edx
    testl %edx, %edx
    jnz .Lstring_stop
    addl $32, %ecx
    cmpl %r8d, %ecx
    jbe .Lstring_32
    addq %rcx, %rdi
    addq %rcx, %rsi
    jmp .Lstring_page
.Lstring_stop:
    pcmpeqb %xmm2, %xmm0
    pmovmskb %xmm0, %eax
    shll $16, %edx
    orl %edx, %eax
    bsfl %eax, %eax
    addl %eax, %ecx
    movzbl (%rdi,%rcx), %eax
    movzbl (%rsi,%rcx), %edx
    subl %edx, %eax
    ret
.Lstring_byte:                  // To the end of the nearer page, which is 32 + %r8d bytes away.
    movzbl (%rdi), %eax
    movzbl (%rsi), %edx
    subl %edx, %eax
    jnz .Lstring_done
    testl %edx, %edx
    jz .Lstring_done
    incq %rdi
    incq %rsi
    decl %r8d
    cmpl $-32, %r8d
    jne .Lstring_byte
    jmp .Lstring_page
.Lstring_done:
    ret
END(strcmp)
