/* The kernel is loaded at one megabyte, and runs in the highest two gigabytes of the address space. */
ENTRY(boot)
HIGH = 0xffffffff80000000;

SECTIONS
{
    . = 1M;
    .note : { KEEP(*(.note.Xen)) }
    .boot : { *(.boot) }

    . = ALIGN(4K) + HIGH;
    .text : AT(ADDR(.text) - HIGH) { *(.text .text.*) }
    .rodata ALIGN(4K) : { *(.rodata .rodata.*) }
    .data ALIGN(4K) : { *(.data .data.*) }
    .bss : { *(.bss .bss.*) }

    /DISCARD/ : { *(.eh_frame) }
}
