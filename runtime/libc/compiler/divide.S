// The processor's division of two words by one.

#include "assembly.h"

// uint64_t __divide_words(uint64_t high, uint64_t low, uint64_t divisor)
FUNCTION(__divide_words)
    movq %rdx, %rcx
    movq %rdi, %rdx
    movq %rsi, %rax
    divq %rcx
    ret
END(__divide_words)
