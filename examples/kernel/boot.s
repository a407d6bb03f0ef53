# Takes the processor from the 32-bit mode in which a PVH loader leaves it to the kernel's C.

    .section .note.Xen, "a", @note
    .balign 4
    .long 4, 8, 18
    .asciz "Xen"
    .quad boot

    .section .boot, "awx", @progbits
    .code32
    .globl boot
boot:
    movl $top_table, %eax
    movl %eax, %cr3
    movl $0x20, %eax            # long addresses
    movl %eax, %cr4
    movl $0xc0000080, %ecx
    rdmsr
    orl $0x100, %eax            # long mode
    wrmsr
    movl $0x80000011, %eax      # paging
    movl %eax, %cr0
    lgdt segments
    ljmp $8, $long_mode

    .code64
long_mode:
    xorl %eax, %eax
    movl %eax, %ss
    movq $stack_end, %rsp
    movq $kernel_main, %rax
    call *%rax

    .balign 8
segments:
    .short 15
    .long segments
    .short 0
    .quad 0x00af9a000000ffff

# The first two megabytes appear twice: at zero, and where the kernel runs.
    .balign 4096
top_table:
    .quad middle_table + 3
    .skip 510 * 8
    .quad middle_table + 3
middle_table:
    .quad low_table + 3
    .skip 509 * 8
    .quad low_table + 3, 0
low_table:
    .quad 0x83
    .skip 511 * 8

    .bss
    .balign 16
    .skip 16384
stack_end:
