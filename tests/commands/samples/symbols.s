# Bindings, sections, and the relocation that each kind of reference needs.

    .globl function; .type function, @function
    .weak optional, fallback
    .globl internal; .hidden internal
    .comm shared, 24, 8
    .local private; .comm private, 10, 4
function:
    call external; call external@PLT; call *external@GOTPCREL(%rip); call function; call helper
    jmp external; je fallback; jmp helper; jmp cold
    movq external@GOTPCREL(%rip), %rax; movl external@GOTPCREL(%rip), %eax; addq optional@GOTPCREL(%rip), %r8
    leaq .Ltext(%rip), %rdi; cmpb $1, variable+3(%rip); movl $7, private(%rip); movq table(,%rax,8), %rax
    movl $variable, %eax; movq $variable, %rax; movabsq $shared, %rax
    movl %fs:counter@tpoff, %eax; movq counter@gottpoff(%rip), %rax
    leaq counter@tlsld(%rip), %rdi; movl counter@dtpoff(%rax), %eax
1:  loop 1b; jrcxz 1f
1:  ret
    .size function, .-function
helper:
internal:
fallback:
    ret
    .set alias, function

    .pushsection .text.unlikely, "ax", @progbits
cold:
    jmp 1b
    .popsection

    .section .rodata.str1.1, "aMS", @progbits, 1
.Ltext: .string "merged"
    .section .rodata
table:
    .quad helper, function + 4, external - 8
    .long helper - table, external - .
    .data
variable: .long 1
    .section .tbss, "awT", @nobits
counter: .zero 4
    .section .init_array.00200, "aw"
    .quad helper
    .section .text.inline, "axG", @progbits, inline, comdat
    .weak inline
inline: ret
