# Constructors run before main in order of priority, and destructors after it in reverse.
# stdout: early
# stdout: late
# stdout: plain
# stdout: main
# stdout: plain
# stdout: early

    .globl main
main:
    pushq %rax
    leaq .Lmain(%rip), %rdi
    call puts
    popq %rax
    xorl %eax, %eax
    ret
early:
    leaq .Learly(%rip), %rdi
    jmp puts
late:
    leaq .Llate(%rip), %rdi
    jmp puts
plain:
    leaq .Lplain(%rip), %rdi
    jmp puts

    .section .rodata
.Lmain: .string "main"
.Learly: .string "early"
.Llate: .string "late"
.Lplain: .string "plain"

    .section .init_array; .balign 8; .quad plain
    .section .init_array.01000; .balign 8; .quad late
    .section .init_array.00200; .balign 8; .quad early
    .section .fini_array; .balign 8; .quad plain
    .section .fini_array.00200; .balign 8; .quad early
