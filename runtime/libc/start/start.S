// The program's entry. The stack holds argc, argv, the environment and the auxiliary vector.

    .text
    .globl _start
    .type _start, @function
_start:
    xorl %ebp, %ebp             // Marks the outermost frame for debuggers.
    movq %rsp, %rdi
    leaq main(%rip), %rsi
    andq $-16, %rsp
    call __start_program
    hlt
    .size _start, .-_start

    .section .note.GNU-stack, "", @progbits
