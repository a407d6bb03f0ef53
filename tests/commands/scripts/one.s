# With two.s, the input of every script here.
	.section .vectors, "a"
	.quad _start, handler
	.text
	.p2align 4
	.globl _start
_start:	call helper
	movq counter(%rip), %rax
	leaq message(%rip), %rsi
	ret
	.section .text.zebra, "ax"
	.globl handler
handler: iretq
	.section .text.unused, "ax"
unused:	ud2
	.section .rodata
	.p2align 3
message: .asciz "hello"
	.data
	.p2align 3
	.globl counter
counter: .quad 7, zeros
	.bss
	.p2align 5
	.globl zeros
zeros:	.zero 100
	.section .init_array.00200, "aw"
	.quad handler
	.section .table.b, "a"
	.byte 2
	.comm shared, 24, 8
