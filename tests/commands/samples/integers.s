# The general instructions: sizes, addressing modes, immediates, prefixes and AT&T's own spellings.

    movb %ah, %bl; movb %sil, %al; movw %r9w, %ax; movl %eax, %r15d; movq %rsp, %rbp
    movl $0xffffffff, %eax; movq $-1, %rax; movq $0x80000000, %rax; movabsq $1, %r10
    movabsl 0x1122334455667788, %eax
    movl (%rsp), %eax; movl (%rbp), %eax; movl (%r12), %eax; movl (%r13), %eax
    movl 127(%rax), %eax; movl 128(%rax), %eax; movl -128(%rax,%r12,8), %eax; movl (,%rcx,4), %eax
    movl 16, %eax; movl 8(%rip), %eax; movl (%eax,%ebx), %ecx; movq %fs:0, %rax; movw $1, %gs:(%edi)
    movzbl %ah, %ecx; movzwq (%rax), %rcx; movsbw %dil, %cx; movslq %eax, %rax; movsx %al, %ecx
    addb $-1, %al; addw $127, %ax; addl $128, %eax; subq $-128, %rax; andl $0xfffffff0, %ecx; cmpq $1000, (%rdi)
    testb $1, %al; testl $1, %ecx; testq %rax, (%rbx); testq (%rbx), %rax
    xchgl %eax, %eax; xchgl %eax, %ecx; xchgq %r8, %rax; xchgb %al, (%rbx)
    shll %eax; shll $1, %eax; sarq $63, %rdx; rolw %cl, (%rax); shldq $4, %rax, %rdx; shrdl %eax, %edx
    imul %ecx; imull $3, %eax; imulq $1000, (%rax), %rbx; idivb %cl; negq (%rax); notl %r8d
    cbtw; cwtl; cltq; cwtd; cltd; cqto
    pushq $1; pushq $128; pushq %r12; pushq (%rax); popq %rbx; pushf; popf; leave; enter $16, $0
    setz %al; setnae (%rax); cmovnl %eax, %ebx; cmovpeq (%rax), %rbx
    btq $40, %rax; btsl %eax, (%rbx); bsfq %rax, %rbx; popcntw %ax, %bx; tzcntl %eax, %ebx; bswap %r9
    lock xaddl %eax, (%rbx); lock; cmpxchg16b (%rdi); lock incw (%rax); mfence; pause
    rep movsb; rep stosq; repne scasb; movsl; rep; ret
    call *%rax; call *8(%rax); jmp *(%rax,%rcx,8); ret $8; int $3; int $0x80; syscall; ud2; endbr64
    nop; nopl (%rax); nopw 0(%rax,%rax,1); cpuid; rdtsc; inb %dx, %al; outl %eax, $0xf4
    crc32b %al, %ecx; crc32q (%rax), %rcx; andn %eax, %ebx, %ecx; shlx %rax, (%rbx), %rcx; mulx %r8, %r9, %r10
