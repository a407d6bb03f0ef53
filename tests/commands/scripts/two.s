	.text
	.p2align 5
	.globl helper
helper:	incq shared(%rip)
	ret
	.section .text.apple, "ax"
	.p2align 2
apple:	jmp _start
	.section .rodata
	.byte 1, 2, 3
	.data
	.p2align 4
flag:	.byte 1
	.bss
more:	.zero 3
	.section .init_array.00100, "aw"
	.quad helper
	.section .table.a, "a"
	.byte 1
	.section .table.c, "a"
	.p2align 3
	.byte 3
	.section .remarks, ""
	.quad helper
	.section .note.own, "a", @note
	.p2align 2
	.long 4, 4, 18
	.asciz "Own"
	.long 77
