.popsection // error: '.popsection' has no '.pushsection'
.text -1 // error: -1 is out of range here
.section a, "%" // error: the section flag '%' is not supported
.section a, "a", @frob // error: unknown section type 'frob'
.section a, "aG", @progbits // error: expected ','
.section a, "a", @progbits, 1 // error: too many arguments for the section's flags
.bss; .byte 1; .text // error: section .bss can hold only zeros
.cfi_endproc // error: there is no '.cfi_startproc' before this
.cfi_startproc
.cfi_restore_state // error: no state has been remembered
.cfi_offset %rbx, 3 // error: the offset must be a multiple of 8
.cfi_offset %al, 8 // error: the register has no DWARF number
.cfi_personality 0x77, a // error: the pointer's encoding is not supported
.data; .cfi_def_cfa_offset 8 // error: '.cfi_startproc' is in another section
.text; .cfi_endproc
.macro one a:req; .byte \a; .endm
.macro one; .endm // error: the macro 'one' is already defined
.macro; .endm // error: the macro needs a name
.macro two a:frob; .endm // error: a parameter is a name
one // error: the macro needs a value for 'a'
one 1, 2 // error: too many arguments for the macro 'one'
one 256 // error: 256 does not fit in 8 bits, in the assembly
.purgem two // error: there is no such macro
.endm // error: '.endm' is not in a macro
.exitm // error: '.exitm' is not in a macro
.endr // error: '.endr' has no '.rept'
.irp; .endr // error: expected the name of a parameter
.rept 3
frob // error: unknown instruction 'frob'
.endr
.else // error: '.else' has no '.if'
.if unknown // error: the value must be a number that is known here
frob
.else
frob
.else // error: only '.endif' may follow '.else'
.endif
.err // error: '.err' was reached
.rept 2 // error: this block has no '.endr'
