// Reading and writing the registers that control floating-point arithmetic.

#include "assembly.h"

FUNCTION(fegetround)
    stmxcsr -4(%rsp)
    movl -4(%rsp), %eax
    shrl $3, %eax
    andl $0xc00, %eax
    ret
END(fegetround)

FUNCTION(fetestexcept)
    stmxcsr -4(%rsp)
    fnstsw %ax
    orl -4(%rsp), %eax
    andl %edi, %eax
    andl $0x3d, %eax
    ret
END(fetestexcept)

FUNCTION(fegetenv)
    fnstenv (%rdi)
    fldcw (%rdi)                // fnstenv masks every exception.
    stmxcsr 28(%rdi)
    xorl %eax, %eax
    ret
END(fegetenv)

FUNCTION(__load_environment)
    fldenv (%rdi)
    ldmxcsr 28(%rdi)
    xorl %eax, %eax
    ret
END(__load_environment)
