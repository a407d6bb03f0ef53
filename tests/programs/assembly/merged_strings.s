# A label with no name, in a section of merged strings, still means its own string when the one before is merged away.
# exit: 44

    .section .rodata.first, "aMS", @progbits, 1
kept:
    .string "said twice"
    .string "and then something else"

    .section .rodata.second, "aMS", @progbits, 1
    .string "said twice"
1:  .string "("
    .string "said twice"
here = .
    .string "\4"

    .text
    .globl main
main:
    leaq kept(%rip), %rax
    movzbl 1b(%rip), %eax
    addb here(%rip), %al
    ret
