# help: this is a typographic quote
frob %eax // error: unknown instruction 'frob'
mov %foo, %eax // error: unknown register
mov %ah, %sil // error: %ah, %bh, %ch and %dh cannot be used
mov (%rax,%rsp), %eax // error: %rsp cannot be an index
mov (%ax), %eax // error: an address needs 64-bit registers
mov (%rax,%rbx,3), %eax // error: the scale must be 1, 2, 4 or 8
mov %eax:(%rax), %eax // error: only a segment register can come before ':'
mov 0x100000000(%rax), %ebx // error: the displacement 0x100000000 does not fit
kmovw %k1, %k2{%k0} // error: a mask is one of k1 to k7
inc (%rax) // error: the operand size of 'inc' is unclear
lock nop // error: 'lock' needs an instruction that changes memory
add $1, $2, $3, $4, $5, $6, $7 // error: too many operands
jmp a@GOTPCREL // error: a direct jump takes no '@' but '@PLT'
jmp 1b // error: no label '1:' comes before '1b'
twice: twice: // error: symbol 'twice' is already defined
.frob // error: the directive '.frob' is not supported
.ascii “text” // error: expected a string
.ascii "open // error: the string does not end on its line
.byte 256 // error: 256 does not fit in 8 bits
.byte 1 / 0 // error: division by zero
.byte 1 + // error: expected an expression before the end of the statement
.byte 12z // error: '12z' is not a number
.quad 0x10000000000000000 // error: the number does not fit in 64 bits
.octa 0x100000000000000000000000000000000 // error: the number is too large
.quad 1@PLT // error: '@' must follow a symbol
.quad a@FROB // error: unknown relocation 'FROB'
.quad a@PLT * 2 // error: only a number can be added to a symbol with '@'
.set b, a@PLT // error: a symbol cannot be set to an expression with '@'
.double x // error: expected a decimal number
.skip -1 // error: the size is negative
.balign -1 // error: -1 is out of range here
.p2align unknown // error: the value must be a number that is known here
.balign 3 // error: an alignment must be a power of two
.type a, @frob // error: unknown symbol type 'frob'
.loc 1 2 frob // error: '.loc' has no option 'frob'
.error "stop" // error: stop
jmp 2f // error: no label '2:' comes after '2f'
