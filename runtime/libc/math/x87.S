// The x87 unit's own functions of `long double`. Arguments are on the stack, at 8 and 24.

#include "assembly.h"

FUNCTION(rintl)
    fldt 8(%rsp)
    frndint
    ret
END(rintl)

FUNCTION(atan2l)
    fldt 8(%rsp)
    fldt 24(%rsp)
    fpatan
    ret
END(atan2l)

FUNCTION(__x87_exp2_minus_1)
    fldt 8(%rsp)
    f2xm1
    ret
END(__x87_exp2_minus_1)

FUNCTION(__x87_scaled_log2)
    fldt 24(%rsp)
    fldt 8(%rsp)
    fyl2x
    ret
END(__x87_scaled_log2)

FUNCTION(__x87_scaled_log2_1p)
    fldt 24(%rsp)
    fldt 8(%rsp)
    fyl2xp1
    ret
END(__x87_scaled_log2_1p)

FUNCTION(__x87_scale)
    fldt 24(%rsp)
    fldt 8(%rsp)
    fscale
    fstp %st(1)
    ret
END(__x87_scale)

FUNCTION(__x87_sin)
    fldt 8(%rsp)
    fsin
    ret
END(__x87_sin)

FUNCTION(__x87_cos)
    fldt 8(%rsp)
    fcos
    ret
END(__x87_cos)

FUNCTION(__x87_tan)
    fldt 8(%rsp)
    fptan
    fstp %st(0)
    ret
END(__x87_tan)

FUNCTION(__x87_modulo)
    fldt 24(%rsp)
    fldt 8(%rsp)
.Lmodulo_step:
    fprem
    fnstsw %ax
    testl $0x400, %eax          // Each step removes at most 63 bits.
    jnz .Lmodulo_step
    fstp %st(1)
    ret
END(__x87_modulo)

FUNCTION(__x87_remainder)
    fldt 24(%rsp)
    fldt 8(%rsp)
.Lremainder_step:
    fprem1
    fnstsw %ax
    testl $0x400, %eax
    jnz .Lremainder_step
    movl %eax, (%rdi)
    fstp %st(1)
    ret
END(__x87_remainder)
