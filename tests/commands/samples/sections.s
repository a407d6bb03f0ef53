# Subsections, the stack of sections, groups and linked sections.
	.text
first:	jmp later
	.text 2
last:	ret
	.quad first, last
	.subsection 1
later:	jz first
	.skip 140
	.cfi_startproc
	push %rbp
	.cfi_adjust_cfa_offset 8
	.cfi_val_offset %rsp, -16
	.cfi_restore %rbx, %r12
	jmp last
	.cfi_endproc
	.previous
	call outside
	.pushsection .data, 3
	.long last - first
	.pushsection .data
	.byte 1
	.balign 8
	.popsection
	.long 2
	.popsection
	int3
	.text
	jmp last
	.reloc ., R_X86_64_NONE, outside
	.reloc . + 1, R_X86_64_32, outside + 4
	.quad 0
	.nops 9

	.section .text.shared, "axG", @progbits, shared, comdat
	.weak shared
shared:	ret
	.section .notes_of_shared, "a?"
	.long 1
	.section .data.plain, "awG", @progbits, signature
	.type once, @gnu_unique_object
once:	.string16 "wide"
	.section .entries, "awo", @progbits, first
	.quad first, .data + 2
	.section .ldata.big
	.byte 1
	.section .data.more, "a"
	.byte 1
	.lcomm small, 3
	.lcomm large, 100
	.ident "a sample"
