// The first sector of a disk image. It copies the sectors after it to the program's address, and starts the program as
// a PVH loader would. Whoever makes the image fills in the four numbers after the first jump.

#define AT(label) (0x7c00 + label - .Lstart)
#define INFORMATION 0x8000
#define MEMORY_MAP 0x8040
#define MOST_RANGES 128
#define BUFFER 0x10000
#define SECTORS_AT_ONCE 64
#define CHUNK (SECTORS_AT_ONCE * 512)

    .text
    .code16
.Lstart:
    ljmp $0, $AT(.Lboot)
    .org 8
.Lnext_address:
    .long 0
.Lend_of_contents:
    .long 0
.Lend_of_zeros:
    .long 0
.Lentry:
    .long 0

.Lboot:
    xorw %ax, %ax
    movw %ax, %ds
    movw %ax, %es
    movw %ax, %ss
    movw $0x7c00, %sp
    cld
    pushw %dx                   // The BIOS names the disk in dl.
    movw $INFORMATION, %di
    movw $MEMORY_MAP - INFORMATION + 24 * MOST_RANGES, %cx
    rep stosb
    movw $0x2401, %ax           // Opens the address line above the first megabyte.
    int $0x15

    // The BIOS's entries for memory have the form of PVH's.
    movl $0x336ec578, INFORMATION
    incb INFORMATION + 4
    movw $MEMORY_MAP, %di
    movw %di, INFORMATION + 40
    xorl %ebx, %ebx
1:  movl $0xe820, %eax
    movl $20, %ecx
    movl $0x534d4150, %edx
    int $0x15
    jc 3f
    // One usable range must hold the program, and what the last read brings with it.
    cmpb $1, 16(%di)
    jne 2f
    movl (%di), %eax
    cmpl AT(.Lnext_address), %eax
    ja 2f
    addl 8(%di), %eax
    subl $CHUNK, %eax
    cmpl AT(.Lend_of_zeros), %eax
    jb 2f
    cmpl $0, 4(%di)
    jne 2f
    incb AT(.Lfits)
2:  addw $24, %di
    incb INFORMATION + 48
    js 3f
    testl %ebx, %ebx
    jnz 1b
3:  cmpb $0, AT(.Lfits)
    je .Lfail

.Lread:
    popw %dx
    pushw %dx
    movw $AT(.Lrequest), %si
    movb $0x42, %ah
    int $0x13
    jc .Lfail
    addl $SECTORS_AT_ONCE, AT(.Lrequest) + 8

    // Only protected mode reaches the program's addresses.
    cli
    lgdt AT(.Lsegments)
    movl %cr0, %eax
    incw %ax
    movl %eax, %cr0
    movw $16, %bx
    movw %bx, %ds
    movw %bx, %es
    movl $BUFFER, %esi
    movl AT(.Lnext_address), %edi
    movl $CHUNK / 4, %ecx
    addr32 rep movsl
    movl %edi, AT(.Lnext_address)
    cmpl AT(.Lend_of_contents), %edi
    jb 1f
    ljmp $8, $AT(.Lprotected)
1:  decw %ax
    movl %eax, %cr0
    pushw %ss
    popw %ds
    pushw %ss
    popw %es
    sti
    jmp .Lread

.Lfail:
    movw $AT(.Lmessage), %si
1:  lodsb
    movw $0x3f8, %dx
    outb %al, %dx
    movb $0x0e, %ah
    movw $7, %bx
    int $0x10
    cmpb $0, (%si)
    jne 1b
    movb $127, %al
    outb %al, $0xf4
    cli
    hlt

    .code32
.Lprotected:
    movw %bx, %ss
    movl AT(.Lend_of_contents), %edi
    movl AT(.Lend_of_zeros), %ecx
    subl %edi, %ecx
    xorl %eax, %eax
    rep stosb
    movl $INFORMATION, %ebx
    jmp *AT(.Lentry)

.Lfits:
    .byte 0
.Lrequest:
    .short 16, SECTORS_AT_ONCE, 0, BUFFER / 16
    .quad 1
// The unused first entry holds the pointer to the table.
.Lsegments:
    .short 23, AT(.Lsegments), 0, 0
    .quad 0x00cf9a000000ffff, 0x00cf92000000ffff
.Lmessage:
    .asciz "bad disk, or too little memory\r\n"

// Some machines boot only a disk with an active partition.
    .org 446
    .byte 0x80, 0, 2, 0, 0xda, 0, 2, 0
    .long 1, 1
    .org 510
    .short 0xaa55
