/* What the string functions in assembly share. They start with SSE2, and go on with AVX2 if the processor has it.
 * An old processor takes tzcnt for bsf, which gives the same for any operand but zero. */
#pragma once

#include "assembly.h"

#define UNLESS_AVX2(label) cmpb $0, __has_avx2(%rip); je label

/* A bit for each byte that is set in two SSE registers. Uses %r11d, and sets the zero flag if there is none. */
#define BITS_OF(first, second, bits) pmovmskb first, bits; pmovmskb second, %r11d; shll $16, %r11d; orl %r11d, bits
