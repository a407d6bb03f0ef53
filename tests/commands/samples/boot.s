# The way from a boot sector to 64-bit code, in AT&T syntax.
	.code16
	.globl start, outside
start:	jmp 1f
	nop
	.org 0x20
1:	ljmp $0, $2f
2:	cli
	xorw %ax, %ax
	movw %ax, %ds
	movw %cs, %ax
	movw %es, 4(%bp)
	pushw %ds
	pop %es
	movw $message, %si
	movb %dl, drive
	movb drive, %al
	movw %ax, %es:drive
	movl drive, %eax
	addr32 movl 0x12345678, %eax
	movw (%bp), %ax
	movw 0xfffe(%bx,%di), %ax
	leaw message(%bx,%si), %di
	movl 4(%esp,%ebx,2), %eax
	movb $drive - message, %al
	andb $~0x80, %al
	push $1
	pushl $1
	push $0x1234
	push $message
	pusha
	pushal
	popf
	popfl
	inc %ax
	decl %ecx
	inb $0x92, %al
	outb %al, $0x92
	inw (%dx), %ax
	outl %eax, %dx
	inb %dx
	int $0x13
	int $3
	rep movsb
	rep; stosl
	addr32 rep movsl
	lodsb %cs:(%si), %al
	lods (%esi), %ax
	stos %al, %es:(%di)
	cmpsw %es:(%di), %ds:(%si)
	xlat
	cbw
	cltd
	aam
	bound %ax, (%bx)
	lds (%bx), %si
	enter $8, $0
	leave
	call 3f
	calll 3f
	call outside
	call *%bx
	call *message
	lcall $0x10, $3f
	lcall *(%bx)
	ljmpl *(%bx)
	jc outside
	jmp elsewhere
	data32 jmp 3f
	jcxz 2f
	jecxz 2f
	loop 2f
	loopl 2f
2:	jz 3f
	jmp 3f
	.skip 130, 0x90
3:	ret
	retl
	ret $4
	lret
	lretl
	iret
	iretl
	lgdt table
	lgdtl %cs:table
	lidtw (%bx)
	smsw %ax
	lmsw %ax
	movl %cr0, %eax
	movl %eax, %cr0
	movl %dr7, %eax
	ljmpl $8, $protected
	data32 ljmp $8, $protected
message: .asciz "hello"
drive:	.byte 0, outside
table:	.word 23
	.long outside
	.word outside, outside - .
	.fill 510 - (. - start), 1, 0
	.word 0xaa55
	.fill (3b - start) / 64, 3, 0x112233

	.code16gcc
	push $1
	push %ax
	pushf
	call table
	leave
	ret

	.code32
protected:
	movw %ax, %ds
	mov %eax, %ss
	mov %ds, %eax
	movl drive, %eax
	movl %ecx, 0xfee00000
	movl table(,%ecx,4), %edx
	movw (%bx,%si), %ax
	addr16 movw 0x1234, %ax
	andl $~0x80000000, %eax
	xchg %eax, %eax
	push %cs
	push $protected
	pushw $1
	pusha
	call table
	callw 1f
1:	jne table
	jcxz 1b
	lgdt table
	ljmp $0x18, $long
	jmp $0x18, $long
	iret

	.code64
long:	lgdt table(%rip)
	movq %rax, %cr3
	mov %ds, %rax
	mov 0x1122334455, %al
	leal 0xd76aa478(%rax,%r10), %eax
	push $0x1234
	ljmp *(%rax)
	rex64 ljmp *(%rax)
	lretq
	iretq
	sysretq
	sysretl
	jne,pt long
