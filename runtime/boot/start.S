// The entry of a program with no operating system. PVH and Multiboot2 loaders both come here, in 32-bit protected mode,
// with the address of their information in ebx.

#define MULTIBOOT2 0xe85250d6
#define PVH_ENTRY 18
#define PRESENT_WRITABLE 3
#define LARGE_PAGE 0x80
#define EFER 0xc0000080

// Notes come first in the file, where a loader looks for them.
    .section .note.Xen, "a", @note
    .balign 4
    .long 4, 8, PVH_ENTRY
    .asciz "Xen"
    .quad _start

    .section .note.multiboot2, "a", @note
    .balign 8
    .long 4, 24, 0
    .asciz "MB2"
    .long MULTIBOOT2, 0, 24, 0x100000000 - MULTIBOOT2 - 24
    .long 0, 8                  // The tag that ends the header.

    .text
    .code32
    .globl _start
    .type _start, @function
_start:
    cli
    cld
    movl $.Lfirst_stack, %esp
    movl %eax, %esi
    movl %ebx, %edi

    // The first four gigabytes stand at their own addresses, in pages of two megabytes.
    movl $.Lmiddle_table + PRESENT_WRITABLE, __top_table
    .irp gigabyte, 0, 1, 2, 3
    movl $.Llow_tables + 4096 * \gigabyte + PRESENT_WRITABLE, .Lmiddle_table + 8 * \gigabyte
    .endr
    movl $LARGE_PAGE + PRESENT_WRITABLE, %eax
    movl $.Llow_tables, %ecx
1:  movl %eax, (%ecx)
    addl $8, %ecx
    addl $2 << 20, %eax
    jnc 1b

    movl $__top_table, %eax
    movl %eax, %cr3
    movl $0x620, %eax           // Long addresses, SSE and its exceptions.
    movl %eax, %cr4
    movl $EFER, %ecx
    rdmsr
    orl $0x100, %eax            // Long mode.
    wrmsr
    movl $0x80010033, %eax      // Paging, write protection, the x87 and its exceptions.
    movl %eax, %cr0
    lgdt .Lsegments_pointer
    ljmp $8, $.Llong_mode

    .code64
.Llong_mode:
    movl $16, %eax
    .irp segment, ds, es, ss, fs, gs
    movl %eax, %\segment
    .endr
    movl %esp, %esp
    fninit

    // A processor that has AVX may use it.
    movl $1, %eax
    cpuid
    btl $28, %ecx
    jnc 1f
    movq %cr4, %rax
    btsl $18, %eax
    movq %rax, %cr4
    movl $7, %eax
    xorl %edx, %edx
    xorl %ecx, %ecx
    xsetbv

1:  movl %edi, %edi
    xorl %ebp, %ebp             // Marks the outermost frame for debuggers.
    call __prepare_machine
    movq %rax, %rsp
    movq %rax, %rdi
    leaq main(%rip), %rsi
    call __start_program
    .size _start, .-_start

    .data
    .balign 8
    .globl __segments
__segments:
    .quad 0, 0x00af9a000000ffff, 0x00cf92000000ffff
    .quad 0, 0                  // For the task state.
.Lsegments_pointer:
    .short .Lsegments_pointer - __segments - 1
    .quad __segments

    .bss
    .balign 4096
    .globl __top_table
__top_table:
    .skip 4096
.Lmiddle_table:
    .skip 4096
.Llow_tables:
    .skip 4 * 4096
    .skip 16384
.Lfirst_stack:

    .section .note.GNU-stack, "", @progbits
