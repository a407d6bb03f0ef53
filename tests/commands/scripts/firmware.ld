/* flags: --gc-sections */
MEMORY
{
    rom (rx) : ORIGIN = 0x8000000, LENGTH = 64K
    ram (!rx) : org = ORIGIN(rom) + 1M, len = 0x2000
}
REGION_ALIAS("CODE", rom);
EXTERN(counter)
ENTRY(_start)
stack_size = DEFINED(stack_size) ? stack_size : 0x400;
top = ORIGIN(ram) + LENGTH(ram);
SECTIONS
{
    .vectors : { . = ALIGN(4); KEEP(*(.vectors)) . = 0x40; } > CODE
    .text : { *(.text*) . = ALIGN(16); code_end = .; } > rom = 0xcc
    .rodata : { *(.rodata) KEEP(*(SORT_BY_ALIGNMENT(.table.*))) }
    .note : { *(.note.own) } > rom
    .empty : { PROVIDE(unwanted = .); *(.absent) } > rom
    .marks : ALIGN(64) { marks = .; } > rom
    .data : { data = .; *(.data) KEEP(*(.init_array.*)) data_end = .; } > ram AT> rom
    data_image = LOADADDR(.data);
    .more : { LONG(1) } > ram
    .bss (NOLOAD) : { *(.bss COMMON) } > ram
    .stack : { . = ALIGN(16); . = . + stack_size; } > ram
    .last : { QUAD(top) } > rom
    ASSERT(SIZEOF(.data) + SIZEOF(.bss) < LENGTH(ram), "too much data")
}
