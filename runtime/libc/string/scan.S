// Finding a byte, 64 at a time, with SSE2.
//
// These may read past the end of their data, but never into another page. The first 64 bytes are read
// where they lie, in two halves, unless the page ends within them. All later blocks are aligned.

#include "assembly.h"

// Each of these loads 16 bytes and clears those that stop a search. %xmm6 holds the byte that is sought.
#define AT_NULL(offset, block) movdqu offset(%rax), block
#define AT_BYTE(offset, block) AT_NULL(offset, block); pxor %xmm6, block
#define AT_EITHER(offset, block) AT_NULL(offset, %xmm5); movdqa %xmm5, block; pxor %xmm6, block; pminub %xmm5, block

#define SPREAD_BYTE movd %esi, %xmm6; punpcklbw %xmm6, %xmm6; punpcklwd %xmm6, %xmm6; pshufd $0, %xmm6, %xmm6

// A bit for each cleared byte of two blocks.
#define STOPS(first, second, bits) \
    pcmpeqb %xmm7, first; pcmpeqb %xmm7, second; pmovmskb first, bits; pmovmskb second, %ecx; \
    shll $16, %ecx; orl %ecx, bits

#define LOAD_64(LOAD) LOAD(0, %xmm0); LOAD(16, %xmm1); LOAD(32, %xmm2); LOAD(48, %xmm3)
#define STOPS_64 STOPS(%xmm0, %xmm1, %r8d); STOPS(%xmm2, %xmm3, %r9d); shlq $32, %r9; orq %r9, %r8

// Searches from %rdi, and runs FINISH with the stop in %rax. Before each aligned block at %rax, it runs CHECK.
#define SEARCH(LOAD, CHECK, FINISH) \
    pxor %xmm7, %xmm7; \
    movq %rdi, %rax; \
    movl %edi, %ecx; andl $4095, %ecx; cmpl $4096 - 64, %ecx; ja 4f; \
    LOAD(0, %xmm0); LOAD(16, %xmm1); STOPS(%xmm0, %xmm1, %r8d); jz 2f; \
1:  bsfq %r8, %r8; addq %r8, %rax; FINISH; \
2:  LOAD(32, %xmm0); LOAD(48, %xmm1); STOPS(%xmm0, %xmm1, %r8d); shlq $32, %r8; jnz 1b; \
    andq $-64, %rax; \
    .p2align 4; \
3:  addq $64, %rax; CHECK; \
    LOAD_64(LOAD); \
    /* A block that takes in an earlier one's stops still shows the same first stop. */ \
    pminub %xmm0, %xmm1; pminub %xmm2, %xmm3; pminub %xmm1, %xmm3; \
    movdqa %xmm3, %xmm4; pcmpeqb %xmm7, %xmm4; pmovmskb %xmm4, %ecx; testl %ecx, %ecx; jz 3b; \
    STOPS_64; jmp 1b; \
    /* Near the end of a page: the aligned block, without the bytes before the start. */ \
4:  andq $-64, %rax; LOAD_64(LOAD); STOPS_64; \
    movl %edi, %ecx; shrq %cl, %r8; shlq %cl, %r8; testq %r8, %r8; jnz 1b; \
    jmp 3b

#define RETURN_LENGTH subq %rdi, %rax; ret

FUNCTION(strlen)
    SEARCH(AT_NULL, , RETURN_LENGTH)
END(strlen)

// char *__find_byte_or_end(const char *string, int byte)
FUNCTION(__find_byte_or_end)
    SPREAD_BYTE
    SEARCH(AT_EITHER, , ret)
END(__find_byte_or_end)

#define CHECK_END cmpq %rdx, %rax; jae .Labsent
#define RETURN_IF_INSIDE CHECK_END; ret

FUNCTION(memchr)
    testq %rdx, %rdx
    jz .Labsent
    SPREAD_BYTE
    addq %rdi, %rdx             // The end, held at the top of memory if it wraps.
    sbbq %rax, %rax
    orq %rax, %rdx
    SEARCH(AT_BYTE, CHECK_END, RETURN_IF_INSIDE)
.Labsent:
    xorl %eax, %eax
    ret
END(memchr)
