# Intel syntax as people write it, and the ways from one syntax to the other.
	.intel_syntax noprefix
	.equ SIZE_OF, 8
	.set counter, rcx
start:	MOV EAX, DWORD PTR [RBX + RCX*4 + 8]
	mov rax, [8*rcx + table]
	mov rax, table[rbx][rcx*8]
	mov rax, [rbx + rsp]
	mov rax, [rcx*2]
	mov rax, [rbx + (rcx + 2)*4 - SIZE_OF]
	mov rax, -8[rbp]
	mov rax, 2*4[rbp]
	mov rax, table-4[rip]
	mov rax, qword ptr [rip + outside@GOTPCREL]
	mov rax, QWORD PTR outside@gottpoff[rip]
	mov rax, qword ptr fs:40
	mov rax, fs:[rbx]
	mov eax, ds:0x1000
	mov eax, [0x1000]
	mov eax, table
	mov eax, offset table
	mov eax, OFFSET FLAT:table+4
	movabs rax, offset table
	mov eax, SIZE_OF
	mov eax, SIZE_OF shl 2 or 1
	and eax, not 15
	mov edx, 1f - start
	mov edx, (1f - start) / 2
	mov al, 'x'
	mov byte ptr [rax], 1
	mov [rax], word ptr 1
	mov dword ptr table[rip], offset table
	inc counter
	lea rax, [counter + counter*2]
	movzx eax, byte ptr [rsi]
	movsx rax, dword ptr [rsi]
	movsx rax, esi
	movsxd rax, dword ptr [rsi]
	movd rax, xmm0
	imul eax, 10
	shld eax, ebx, cl
	enter 16, 1
	push 0x1234
	push qword ptr [rax]
	in al, dx
	out 0x80, al
	rep stosq
	rep movsq es:[rdi], [rsi]
	movs byte ptr [rdi], byte ptr fs:[rsi]
	lodsd
	cmpsd
	movsd xmm0, qword ptr [rax]
	lock cmpxchg [rdi], esi
	prefetcht0 byte ptr [rax]
	fld tbyte ptr [rsp]
	fsubp st(1), st
	fsubrp st(2), st
	fdiv st(3), st
	fdivr st, st(3)
	fsubp
	fstp st(0)
1:	jmp short 1b
	jmp $
	jnz 1f
	call outside@PLT
	call rax
	call [rax]
	call qword ptr table
	jmp [QWORD PTR table[0+rax*8]]
	notrack jmp rax
	jmp fword ptr [rax]
1:	retfq
	vaddps zmm1{k1}{z}, zmm2, dword ptr [rax + 64]{1to16}
	vaddpd zmm1 {k2}, zmm2, qword bcst [rax + 64]
	vaddps zmm1, zmm2, zmm30, {rz-sae}
	vcmpps k1, zmm2, zmm3, {sae}, 5
	vcvtsi2sd xmm1, xmm2, {rn-sae}, rax
	vcvtpd2ps xmm0, ymmword ptr [rax]
	vpgatherdd zmm1{k1}, [rax + zmm20*4]
	vpscatterqq [zmm3 + rax]{k1}, zmm2

	.att_syntax
	movl %eax, %ebx
	.intel_syntax
	mov %eax, [%rbx + 4]
	mov %eax, si
	.att_syntax noprefix
	movl 4(rbx), eax
	.intel_syntax noprefix

	.code16
	mov ax, [bx + si + 2]
	mov ax, [di + bp]
	mov al, es:[table]
	jmp 0x8:start
	call dword ptr [bx]
	lgdt [table]
	pushad
	iretd

	.data
table:	.long 1 shl 4, $ - table
