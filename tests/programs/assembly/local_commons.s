# A local common symbol has room of its own, even if it is declared between a label and that label's bytes.
# exit: 7

    .bss
first:
    .lcomm second, 4
    .zero 4

    .text
    .globl main
main:
    movl $7, first(%rip)
    movl $9, second(%rip)
    movl first(%rip), %eax
    ret
