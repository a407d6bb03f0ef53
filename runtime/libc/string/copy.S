// memcpy, memmove and memset.
//
// A short block is covered by two pieces, one from each end, which may overlap; all loads come
// before any store, so the same code serves memmove. A long block is done 64 bytes at a time, and
// a very long one by the processor's own string instruction.

#include "vectors.h"

// Copies to the aligned block at %rcx, from %rsi bytes further on.
#define COPY_64 \
    movups (%rcx,%rsi), %xmm8; movups 16(%rcx,%rsi), %xmm9; \
    movups 32(%rcx,%rsi), %xmm10; movups 48(%rcx,%rsi), %xmm11; \
    movaps %xmm8, (%rcx); movaps %xmm9, 16(%rcx); movaps %xmm10, 32(%rcx); movaps %xmm11, 48(%rcx)
#define WIDE_COPY_64 \
    vmovups (%rcx,%rsi), %ymm8; vmovups 32(%rcx,%rsi), %ymm9; vmovaps %ymm8, (%rcx); vmovaps %ymm9, 32(%rcx)

// Moves %rcx by `step` for as long as it compares to `limit` in this way, copying as it goes.
#define COPY_LOOP(step, limit, condition) \
    andq $-32, %rcx; UNLESS_AVX2(2f); .p2align 5; \
1:  WIDE_COPY_64; addq $(step), %rcx; cmpq limit, %rcx; j##condition 1b; \
    vzeroupper; jmp .Lstore_64_at_ends; \
2:  COPY_64; addq $(step), %rcx; cmpq limit, %rcx; j##condition 2b; \
    jmp .Lstore_64_at_ends

FUNCTION(memcpy)
    .globl memmove
    .type memmove, @function
memmove:
    movq %rdi, %rax
    cmpq $16, %rdx
    jb .Lcopy_under_16
    movups (%rsi), %xmm0
    movups -16(%rsi,%rdx), %xmm7
    cmpq $32, %rdx
    ja .Lcopy_over_32
    movups %xmm0, (%rdi)
    movups %xmm7, -16(%rdi,%rdx)
    ret
.Lcopy_under_16:
    cmpl $8, %edx
    jb .Lcopy_under_8
    movq (%rsi), %rcx
    movq -8(%rsi,%rdx), %rsi
    movq %rcx, (%rdi)
    movq %rsi, -8(%rdi,%rdx)
    ret
.Lcopy_under_8:
    cmpl $4, %edx
    jb .Lcopy_under_4
    movl (%rsi), %ecx
    movl -4(%rsi,%rdx), %esi
    movl %ecx, (%rdi)
    movl %esi, -4(%rdi,%rdx)
    ret
.Lcopy_under_4:
    testl %edx, %edx
    jz .Lcopied
    movzbl (%rsi), %ecx
    movzbl -1(%rsi,%rdx), %r8d
    movl %edx, %r9d
    shrl $1, %r9d
    movzbl (%rsi,%r9), %esi
    movb %cl, (%rdi)
    movb %sil, (%rdi,%r9)
    movb %r8b, -1(%rdi,%rdx)
.Lcopied:
    ret
.Lcopy_over_32:
    movups 16(%rsi), %xmm1
    movups -32(%rsi,%rdx), %xmm6
    cmpq $64, %rdx
    jbe .Lstore_32_at_ends
    movups 32(%rsi), %xmm2
    movups 48(%rsi), %xmm3
    movups -64(%rsi,%rdx), %xmm4
    movups -48(%rsi,%rdx), %xmm5
    cmpq $128, %rdx
    ja .Lcopy_middle
.Lstore_64_at_ends:
    movups %xmm2, 32(%rdi)
    movups %xmm3, 48(%rdi)
    movups %xmm4, -64(%rdi,%rdx)
    movups %xmm5, -48(%rdi,%rdx)
.Lstore_32_at_ends:
    movups %xmm0, (%rdi)
    movups %xmm1, 16(%rdi)
    movups %xmm6, -32(%rdi,%rdx)
    movups %xmm7, -16(%rdi,%rdx)
    ret

// The first and last 64 bytes wait in registers while aligned stores fill what lies between.
.Lcopy_middle:
    subq %rdi, %rsi             // From here on, the source is at (%rsi) plus the destination.
    movq %rsi, %rcx
    negq %rcx
    cmpq %rdx, %rcx
    jb .Lcopy_backwards         // The destination starts within the source.
    cmpq $2048, %rdx
    jb .Lcopy_forwards
    cmpq $64, %rsi              // The string instruction is slow on a close overlap.
    jb .Lcopy_forwards
    leaq 64(%rax), %rdi
    andq $-64, %rdi
    leaq (%rax,%rdx), %rcx
    subq %rdi, %rcx
    addq %rdi, %rsi
    rep movsb
    movq %rax, %rdi
    jmp .Lstore_64_at_ends
.Lcopy_forwards:
    leaq 64(%rdi), %rcx
    leaq -64(%rdi,%rdx), %r8
    COPY_LOOP(64, %r8, b)
.Lcopy_backwards:
    leaq -97(%rdi,%rdx), %rcx
    COPY_LOOP(-64, %rdi, a)
END(memcpy)

FUNCTION(memset)
    movzbl %sil, %esi
    movabsq $0x0101010101010101, %rax
    imulq %rax, %rsi
    movq %rdi, %rax
    cmpq $16, %rdx
    jb .Lset_under_16
    movq %rsi, %xmm0
    punpcklqdq %xmm0, %xmm0
    movups %xmm0, (%rdi)
    movups %xmm0, -16(%rdi,%rdx)
    cmpq $32, %rdx
    jbe .Lset
    movups %xmm0, 16(%rdi)
    movups %xmm0, -32(%rdi,%rdx)
    cmpq $64, %rdx
    jbe .Lset
    cmpq $2048, %rdx
    jae .Lset_by_string
    UNLESS_AVX2(.Lset_by_sixteen)
    vinserti128 $1, %xmm0, %ymm0, %ymm0
    leaq -64(%rdi,%rdx), %rdx
    addq $32, %rdi
    andq $-32, %rdi
    jmp .Lset_wide_test
.Lset_wide_loop:
    vmovdqa %ymm0, (%rdi)
    vmovdqa %ymm0, 32(%rdi)
    addq $64, %rdi
.Lset_wide_test:
    cmpq %rdx, %rdi
    jb .Lset_wide_loop
    vmovdqu %ymm0, (%rdx)
    vzeroupper
    ret
.Lset_by_sixteen:
    leaq -64(%rdi,%rdx), %rdx
    movups %xmm0, (%rdx)
    movups %xmm0, 16(%rdx)
    addq $32, %rdi
    andq $-16, %rdi
    cmpq %rdx, %rdi
    jae .Lset
.Lset_loop:
    movaps %xmm0, (%rdi)
    movaps %xmm0, 16(%rdi)
    movaps %xmm0, 32(%rdi)
    movaps %xmm0, 48(%rdi)
    addq $64, %rdi
    cmpq %rdx, %rdi
    jb .Lset_loop
.Lset:
    ret
.Lset_by_string:
    movq %rdx, %rcx
    xchgq %rax, %rsi
    rep stosb
    movq %rsi, %rax
    ret
.Lset_under_16:
    cmpl $8, %edx
    jb .Lset_under_8
    movq %rsi, (%rdi)
    movq %rsi, -8(%rdi,%rdx)
    ret
.Lset_under_8:
    cmpl $4, %edx
    jb .Lset_under_4
    movl %esi, (%rdi)
    movl %esi, -4(%rdi,%rdx)
    ret
.Lset_under_4:
    testl %edx, %edx
    jz .Lset
    movb %sil, (%rdi)
    movb %sil, -1(%rdi,%rdx)
    shrl $1, %edx
    movb %sil, (%rdi,%rdx)
    ret
END(memset)

// char *__copy_long_string(char *to, const char *from): stpcpy in one pass, for 64 bytes or more. It needs AVX2.
FUNCTION(__copy_long_string)
    vpxor %xmm7, %xmm7, %xmm7
    movq %rsi, %rax
    subq %rsi, %rdi             // From here on, the destination is at (%rdi) plus the source.
    andq $-64, %rsi
    vmovdqu (%rax), %ymm0
    vmovdqu 32(%rax), %ymm1
    .p2align 4
.Lstring_block:
    vmovdqu %ymm0, (%rax,%rdi)
    vmovdqu %ymm1, 32(%rax,%rdi)
    addq $64, %rsi
    movq %rsi, %rax
    vmovdqa (%rsi), %ymm0
    vmovdqa 32(%rsi), %ymm1
    vpminub %ymm0, %ymm1, %ymm2
    vpcmpeqb %ymm7, %ymm2, %ymm2
    vpmovmskb %ymm2, %ecx
    testl %ecx, %ecx
    jz .Lstring_block
    vpcmpeqb %ymm7, %ymm0, %ymm0
    vpmovmskb %ymm0, %edx
    shlq $32, %rcx
    orq %rdx, %rcx
    tzcntq %rcx, %rcx
    addq %rcx, %rax
    vmovdqu -63(%rax), %ymm0
    vmovdqu -31(%rax), %ymm1
    addq %rdi, %rax
    vmovdqu %ymm0, -63(%rax)
    vmovdqu %ymm1, -31(%rax)
    vzeroupper
    ret
END(__copy_long_string)
