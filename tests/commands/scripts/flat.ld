OUTPUT_FORMAT(binary)
SECTIONS
{
    .boot 0x7c00 : { *(.text*) *(.vectors .rodata .table.*) . = 510; SHORT(0xaa55) } = 0
    .data 0x10000 : AT(0x7e40) { *(.data .init_array*) }
    .bss : { *(.bss COMMON) }
    /DISCARD/ : { *(*) }
}
