/* Runs in the higher half, and is loaded at one megabyte. */
OUTPUT_FORMAT("elf64-x86-64")
OUTPUT_ARCH(i386:x86-64)
ENTRY(_start)
BASE = 0xffffffff80000000;
PHDRS { code PT_LOAD FLAGS(5); constants PT_LOAD; data PT_LOAD; notes PT_NOTE; }
SECTIONS
{
    . = BASE + 1M;
    kernel_start = .;
    .text : AT(ADDR(.text) - BASE) { KEEP(*(.vectors)) *(.text .text.*) } :code
    . = ALIGN(CONSTANT(MAXPAGESIZE));
    .rodata : AT(ADDR(.rodata) - BASE) { *(.rodata*) tables = .; *(SORT(.table.*)) tables_end = .; } :constants
    .notes : { *(.note.*) } :constants :notes
    .data ALIGN(4K) : AT(ADDR(.data) - BASE) { *(.data) . = ALIGN(8); *(SORT_BY_INIT_PRIORITY(.init_array.*)) } :data
    .bss BLOCK(4K) : ALIGN(4K) { bss = .; *(COMMON) *(.bss) . += 16K; stack = .; }
    kernel_end = .;
    kernel_pages = (kernel_end - kernel_start + 0xfff) >> 12;
    /DISCARD/ : { *(.remarks) *(.eh_frame) }
}
