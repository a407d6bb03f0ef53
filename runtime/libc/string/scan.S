// Finding a byte, or two in a row.
//
// These may read past the end of their data, but never into another page. The first 32 bytes are read
// where they lie, unless the page ends within them. All later blocks are aligned.

#include "vectors.h"

// Each of these loads a block and clears the bytes that stop a search. Register 6 holds the byte that is sought.
#define AT_NULL(offset, block) movdqu offset(%rax), block
#define AT_BYTE(offset, block) AT_NULL(offset, block); pxor %xmm6, block
#define AT_EITHER(offset, block) AT_NULL(offset, %xmm5); movdqa %xmm5, block; pxor %xmm6, block; pminub %xmm5, block
#define WIDE_AT_NULL(offset, block) vmovdqa offset(%rax), block
#define WIDE_AT_BYTE(offset, block) vpxor offset(%rax), %ymm6, block
#define WIDE_AT_EITHER(offset, block) \
    WIDE_AT_NULL(offset, %ymm5); vpxor %ymm5, %ymm6, block; vpminub %ymm5, block, block

// The same, where register 4 holds the byte that must come before.
#define AT_PAIR(offset, block) \
    AT_NULL(offset - 1, %xmm3); pxor %xmm4, %xmm3; \
    AT_NULL(offset, %xmm5); movdqa %xmm5, block; pxor %xmm6, block; por %xmm3, block; pminub %xmm5, block
#define WIDE_AT_PAIR(offset, block) \
    vpxor offset - 1(%rax), %ymm4, %ymm3; \
    WIDE_AT_NULL(offset, %ymm5); vpxor %ymm5, %ymm6, block; vpor %ymm3, block, block; vpminub %ymm5, block, block

#define SPREAD(byte, vector) \
    movd byte, vector; punpcklbw vector, vector; punpcklwd vector, vector; pshufd $0, vector, vector
#define WIDEN_BYTE vpbroadcastb %xmm6, %ymm6
#define WIDEN_PAIR WIDEN_BYTE; vpbroadcastb %xmm4, %ymm4

// Sets a bit of %r8d for each stop in the 32 bytes at %rax.
#define STOPS(LOAD) \
    LOAD(0, %xmm0); LOAD(16, %xmm1); pcmpeqb %xmm7, %xmm0; pcmpeqb %xmm7, %xmm1; BITS_OF(%xmm0, %xmm1, %r8d)

#define WIDE_64(LOAD, offset, first, both) LOAD(offset, first); LOAD(offset + 32, both); vpminub first, both, both
#define WIDE_STOPS(block, bits) vpcmpeqb block, %ymm7, %ymm3; vpmovmskb %ymm3, bits

// Searches from %rdi, and runs FINISH with the stop in %rax. Before each later block at %rax, it runs CHECK.
#define SEARCH(LOAD, WIDEN, CHECK, FINISH) \
    pxor %xmm7, %xmm7; \
    movq %rdi, %rax; \
    movl %edi, %ecx; andl $4095, %ecx; cmpl $4096 - 32, %ecx; ja 4f; \
    STOPS(LOAD); jz 2f; \
1:  tzcntq %r8, %r8; addq %r8, %rax; FINISH; \
    /* Near the end of a page: the aligned block, without the bytes before the start. */ \
4:  andq $-32, %rax; STOPS(LOAD); \
    shrl %cl, %r8d; shll %cl, %r8d; testl %r8d, %r8d; jnz 1b; \
2:  addq $32, %rax; CHECK(.Labsent); andq $-32, %rax; \
    STOPS(LOAD); jnz 1b; \
    UNLESS_AVX2(2b); \
    /* Up to 64 bytes more reach a multiple of 128. A block that takes in earlier ones keeps the same first stop. */ \
    WIDEN; vpxor %xmm7, %xmm7, %xmm7; addq $32, %rax; CHECK(.Lwide_absent); andq $-64, %rax; \
    WIDE_64(WIDE_##LOAD, 0, %ymm0, %ymm1); WIDE_STOPS(%ymm1, %ecx); testl %ecx, %ecx; jnz 5f; \
    subq $64, %rax; andq $-128, %rax; \
    .p2align 4; \
3:  subq $-128, %rax; CHECK(.Lwide_absent); \
    WIDE_64(WIDE_##LOAD, 0, %ymm0, %ymm1); WIDE_64(WIDE_##LOAD, 64, %ymm2, %ymm8); vpminub %ymm1, %ymm8, %ymm8; \
    WIDE_STOPS(%ymm8, %ecx); testl %ecx, %ecx; jz 3b; \
5:  WIDE_STOPS(%ymm2, %r9d); shlq $32, %rcx; orq %rcx, %r9; \
    WIDE_STOPS(%ymm0, %r8d); WIDE_STOPS(%ymm1, %ecx); shlq $32, %rcx; orq %rcx, %r8; \
    leaq 64(%rax), %rcx; cmovzq %rcx, %rax; cmovzq %r9, %r8; \
    vzeroupper; jmp 1b

#define UNLIMITED(absent)
#define RETURN_LENGTH subq %rdi, %rax; ret

FUNCTION(strlen)
__string_length:                // Keeps %rdi, which a program's own strlen might not.
    SEARCH(AT_NULL, , UNLIMITED, RETURN_LENGTH)
END(strlen)

// char *__find_byte_or_end(const char *string, int byte)
FUNCTION(__find_byte_or_end)
    SPREAD(%esi, %xmm6)
    SEARCH(AT_EITHER, WIDEN_BYTE, UNLIMITED, ret)
END(__find_byte_or_end)

// char *__find_pair_or_end(const char *string, int byte, int before): `string[-1]` must exist.
FUNCTION(__find_pair_or_end)
    SPREAD(%esi, %xmm6)
    SPREAD(%edx, %xmm4)
    SEARCH(AT_PAIR, WIDEN_PAIR, UNLIMITED, ret)
END(__find_pair_or_end)

#define CHECK_END(absent) cmpq %rdx, %rax; jae absent
#define RETURN_IF_INSIDE CHECK_END(.Labsent); ret

FUNCTION(memchr)
    testq %rdx, %rdx
    jz .Labsent
    SPREAD(%esi, %xmm6)
    addq %rdi, %rdx             // The end, held at the top of memory if it wraps.
    sbbq %rax, %rax
    orq %rax, %rdx
    SEARCH(AT_BYTE, WIDEN_BYTE, CHECK_END, RETURN_IF_INSIDE)
.Lwide_absent:
    vzeroupper
.Labsent:
    xorl %eax, %eax
    ret
END(memchr)

// void *__find_last_byte(const void *bytes, int byte, size_t size): goes backwards, and may read before the start.
FUNCTION(__find_last_byte)
    SPREAD(%esi, %xmm6)
    pxor %xmm7, %xmm7
    leaq (%rdi,%rdx), %rax
    movq %rdi, %rsi
    andq $-4096, %rsi           // Nothing may be read below this.
.Lprevious_block:
    cmpq %rdi, %rax
    jbe .Lnone_before
    subq $32, %rax
    cmpq %rsi, %rax
    jl .Lstart_of_page
    STOPS(AT_BYTE)
    jz .Lprevious_block
.Llast_stop:
    bsrl %r8d, %r8d
    addq %r8, %rax
    xorl %ecx, %ecx
    cmpq %rdi, %rax
    cmovbq %rcx, %rax
    ret
.Lstart_of_page:
    movl %esi, %ecx
    subl %eax, %ecx
    movq %rsi, %rax
    STOPS(AT_BYTE)
    shll %cl, %r8d              // Drops the bytes past the end.
    shrl %cl, %r8d
    jnz .Llast_stop
.Lnone_before:
    xorl %eax, %eax
    ret
END(__find_last_byte)

// Most strings end within their first block. For the others, the search goes back from the end.
FUNCTION(strrchr)
    movq %rdi, %rax
    movl %edi, %ecx
    andl $4095, %ecx
    cmpl $4096 - 32, %ecx
    ja .Lfrom_the_end
    pxor %xmm7, %xmm7
    STOPS(AT_NULL)
    jz .Lfrom_the_end
    leal -1(%r8), %edx
    xorl %r8d, %edx             // The bits up to the first null byte.
    SPREAD(%esi, %xmm6)
    STOPS(AT_BYTE)
    xorl %eax, %eax
    andl %edx, %r8d
    bsrl %r8d, %r8d
    leaq (%rdi,%r8), %rdx
    cmovnzq %rdx, %rax
    ret
.Lfrom_the_end:
    pushq %rsi
    call __string_length
    popq %rsi
    leaq 1(%rax), %rdx
    jmp __find_last_byte
END(strrchr)
