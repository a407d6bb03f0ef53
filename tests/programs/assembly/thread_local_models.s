# The linker rewrites every model of thread-local access, and each reaches the same variable.
# exit: 15

    .globl main
main:
    pushq %rax
    addl $1, %fs:total@tpoff

    movq total@gottpoff(%rip), %rax
    addl $2, %fs:(%rax)

    .byte 0x66
    leaq total@tlsgd(%rip), %rdi
    .word 0x6666
    rex64 call __tls_get_addr@PLT
    addl $4, (%rax)

    leaq total@tlsld(%rip), %rdi
    call __tls_get_addr@PLT
    movl eight@dtpoff(%rax), %ecx
    addl %ecx, total@dtpoff(%rax)

    leaq total@tlsdesc(%rip), %rax
    call *total@tlscall(%rax)
    movl %fs:(%rax), %eax
    popq %rcx
    ret

    .section .tdata, "awT", @progbits
eight: .long 8
    .section .tbss, "awT", @nobits
    .balign 64
total: .zero 4
