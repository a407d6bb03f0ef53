# __start_ and __stop_ enclose a section, and the references to them keep it from being collected.
# flags: -Wl,--gc-sections
# exit: 12

    .globl main
main:
    movq __start_entries@GOTPCREL(%rip), %rsi
    xorl %eax, %eax
1:  addl (%rsi), %eax
    addq $4, %rsi
    cmpq __stop_entries@GOTPCREL(%rip), %rsi
    jne 1b
    ret

    .section entries, "a", @progbits, unique, 1
    .long 3, 4
    .section entries, "a", @progbits, unique, 2
    .long 5
