SECTIONS
{
    . = 0x200000;
    .text : { *(.text) }
    code_end = .;
    . = ALIGN(0x1000);
    .rodata : { two.o(.rodata) }
    constants_end = .;
    . = 0x300000;
    .data : { *(.data) }
    data_end = .;
    .bss : { *(.bss) }
    all_end = .;
}
