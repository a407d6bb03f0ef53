// memcmp, strcmp and strncmp. They may read past the end of their data, but never into another page.

#include "vectors.h"

// Sets each byte of `result` where the blocks at `offset` past %rcx agree. Register 7 keeps the second block.
#define AGREE(offset, result) movdqu offset(%rdi,%rcx), result; movdqu offset(%rsi,%rcx), %xmm7; pcmpeqb %xmm7, result
#define WIDE_AGREE(offset, result) vmovdqu offset(%rsi,%rcx), %ymm7; vpcmpeqb offset(%rdi,%rcx), %ymm7, result

// A bit of %eax for each of 32 bytes that agrees.
#define AGREEMENTS AGREE(0, %xmm0); AGREE(16, %xmm1); BITS_OF(%xmm0, %xmm1, %eax)

// Steps %rcx back to where the first block is aligned.
#define ALIGN_FIRST leal (%rdi,%rcx), %eax; andl $31, %eax; subq %rax, %rcx

#define SUBTRACT_BYTES movzbl (%rdi,%rcx), %eax; movzbl (%rsi,%rcx), %r9d; subl %r9d, %eax

FUNCTION(memcmp)
    xorl %ecx, %ecx
    cmpq $32, %rdx
    ja .Lcompare_long
    testl %edx, %edx
    jz .Lequal
    movl %edi, %eax
    orl %esi, %eax
    andl $4095, %eax
    cmpl $4096 - 32, %eax
    ja .Lnear_page_end
.Lcompare_short:
    AGREEMENTS
    incq %rax                   // The lowest clear bit becomes the lowest set one.
    tzcntq %rax, %rcx
    cmpl %edx, %ecx
    jb .Lbytes_differ
.Lequal:
    xorl %eax, %eax
    ret
.Lblocks_differ:
    tzcntl %eax, %eax
    addq %rax, %rcx
.Lbytes_differ:
    SUBTRACT_BYTES
.Lcompared:
    ret
.Lnear_page_end:                // The quick test is often wrong, so this one is exact.
    leal 31(%rdi), %eax
    leal 31(%rsi), %r8d
    xorl %edi, %eax
    xorl %esi, %r8d
    orl %r8d, %eax
    testl $4096, %eax
    jz .Lcompare_short
.Lcompare_bytes:
    SUBTRACT_BYTES
    jnz .Lcompared
    incl %ecx
    cmpl %edx, %ecx
    jb .Lcompare_bytes
    ret
.Lcompare_long:
    subq $32, %rdx              // The offset of the last block, which may overlap the one before.
    cmpq $96, %rdx
    jb .Lcompare_32
    UNLESS_AVX2(.Lcompare_32)
    AGREEMENTS
    incl %eax
    jnz .Lblocks_differ
    movl $32, %ecx
    ALIGN_FIRST
    leaq -32(%rdx), %r8
    .p2align 4
.Lcompare_64:                   // Passes over what is equal. The other loop finds the difference.
    WIDE_AGREE(0, %ymm0)
    WIDE_AGREE(32, %ymm1)
    vpand %ymm1, %ymm0, %ymm0
    vpmovmskb %ymm0, %eax
    incl %eax
    jnz .Lnarrow_again
    cmpq %r8, %rcx
    je .Lwide_equal
    addq $64, %rcx
    cmpq %r8, %rcx
    jbe .Lcompare_64
    movq %r8, %rcx
    jmp .Lcompare_64
.Lwide_equal:
    vzeroupper
    ret
.Lnarrow_again:
    vzeroupper
.Lcompare_32:
    AGREEMENTS
    incl %eax
    jnz .Lblocks_differ
    cmpq %rdx, %rcx
    je .Lcompared
    addq $32, %rcx
    cmpq %rdx, %rcx
    cmovaq %rdx, %rcx
    jmp .Lcompare_32
END(memcmp)

// Clears each byte of `result` where the strings at `offset` differ or end.
#define GO_ON(offset, result) AGREE(offset, result); pminub %xmm7, result
#define WIDE_GO_ON(offset, result) WIDE_AGREE(offset, result); vpminub %ymm7, result, result

// The strings agree before offset %rcx. CHECK jumps to its label if that offset is past the limit.
#define COMPARE_STRINGS(CHECK) \
    xorl %ecx, %ecx; \
    pxor %xmm2, %xmm2; \
    CHECK(8f); \
    /* Usually neither starts near the end of a page. Then the first block needs no more arithmetic. */ \
    movl %edi, %eax; orl %esi, %eax; andl $4095, %eax; movl $4096 - 32, %r8d; subl %eax, %r8d; jae 2f; \
    /* %r8 becomes the last offset at which 32 bytes of both are within the pages that %rcx is in. */ \
1:  leal (%rdi,%rcx), %eax; leal (%rsi,%rcx), %r9d; andl $4095, %eax; andl $4095, %r9d; \
    cmpl %r9d, %eax; cmovbl %r9d, %eax; \
    leaq 4096 - 32(%rcx), %r8; subq %rax, %r8; \
    cmpq %r8, %rcx; jg 5f; \
2:  GO_ON(0, %xmm0); GO_ON(16, %xmm1); pcmpeqb %xmm2, %xmm0; pcmpeqb %xmm2, %xmm1; BITS_OF(%xmm0, %xmm1, %eax); jz 4f; \
3:  tzcntq %rax, %rax; addq %rax, %rcx; CHECK(8f); SUBTRACT_BYTES; ret; \
4:  addq $32, %rcx; CHECK(8f); \
    subq $32, %r8; cmpq %r8, %rcx; jg 1b; \
    UNLESS_AVX2(1b); \
    ALIGN_FIRST; vpxor %xmm2, %xmm2, %xmm2; \
    .p2align 6; \
6:  WIDE_GO_ON(0, %ymm0); WIDE_GO_ON(32, %ymm1); \
    vpminub %ymm0, %ymm1, %ymm1; vpcmpeqb %ymm2, %ymm1, %ymm1; vpmovmskb %ymm1, %r9d; testl %r9d, %r9d; jnz 7f; \
    addq $64, %rcx; CHECK(9f); cmpq %r8, %rcx; jle 6b; \
    /* One more block, which overlaps, reaches the end of the page. */ \
    leaq 64(%r8), %rax; cmpq %rax, %rcx; cmovneq %r8, %rcx; jne 6b; \
    vzeroupper; jmp 1b; \
7:  vpcmpeqb %ymm2, %ymm0, %ymm0; vpmovmskb %ymm0, %eax; shlq $32, %r9; orq %r9, %rax; vzeroupper; jmp 3b; \
    /* A page ends within the block: step back, or, at the start of the strings, take one byte. */ \
5:  testq %r8, %r8; cmovnsq %r8, %rcx; jns 2b; \
    SUBTRACT_BYTES; jnz 0f; testl %r9d, %r9d; jz 0f; incl %ecx; CHECK(8f); jmp 1b; \
9:  vzeroupper; \
8:  xorl %eax, %eax; \
0:  ret

#define UNLIMITED(label)
#define LIMITED(label) cmpq %rdx, %rcx; jae label

FUNCTION(strcmp)
    COMPARE_STRINGS(UNLIMITED)
END(strcmp)

FUNCTION(strncmp)
    COMPARE_STRINGS(LIMITED)
END(strncmp)
