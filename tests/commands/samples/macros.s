# Macros, repetition and conditionals.
.macro sum from=0, to=5
    .long \from
    .if \to-\from
    sum "(\from+1)", \to
    .endif
.endm
.macro function name:req, registers:vararg
    .globl \name
\name\()_inner: \name:
    .irp register, \registers
    push %\register
    .endr
.Lagain\@: dec %ecx; jnz .Lagain\@
.endm
.macro Pick a b
    .ifb \b
    .byte \a
    .exitm
    .endif
    .ifc \a,\b ; .byte 0 ; .else ; .byte \a, \b ; .endif
.endm

    function first, rbx, rbp
    function second r12
    .rept 3
1:  nop
    jmp 1b
    .endr
.data
    sum
    sum to=2
    sum , 1
    pick 1
    PICK 2 2
    pick 3, 4
    .purgem pick
    .set n, 0
    .rept 4
    .rept 2; .byte n; .endr
    .if n == 0
    .ascii ".endif; .endr"  # .else
    .elseif n == 1
    .if 0
    not assembly
    .else
    .byte 11
    .endif
    .else
    .byte 12
    .endif
    .set n, n + 1
    .endr
    .rept 0
    .err
    .endr
    .irpc digit, 123
    .byte \digit\digit
    .endr
    .ifdef first; .byte 1; .endif
    .ifndef absent; .byte 2; .endif
    .ifgt 1; .iflt -1; .ifge 0; .ifle 0; .ifeq 0; .ifne 1; .byte 3; .endif; .endif; .endif; .endif; .endif; .endif
    .ifeqs "a", "a"; .ifnes "a", "b"; .ifnc a, b; .ifnb a; .byte 4; .endif; .endif; .endif; .endif
