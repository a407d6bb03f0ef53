early = later + 1;
PROVIDE(provided = 0x1234);
PROVIDE(helper = 5);
PROVIDE(unreferenced = nothing);
HIDDEN(secret = provided * 2);
alias = handler;
beyond = handler + 2;
numbers = 010 + 0x10 + 10 + 10h + 2K + 1M;
operators = (7 * 3 - 1) / 4 % 3 + (1 << 8 | 3 & ~1) + -8 / 2 + (0x100 >> 4);
tests = (1 < 2) + (2 <= 1) * 2 + (3 == 3 && 4 != 4) * 4 + (0 || 5) * 8 + !0 * 16 + (1 ? 32 : 64);
functions = MAX(3, 9) + MIN(3, 9) * 16 + LOG2CEIL(1000) * 256 + ALIGN(0x10001, 0x10000);
sum = 1; sum += 4; sum *= 3; sum <<= 2; sum |= 1; sum -= 2; sum &= 0xfe; sum /= 2; sum >>= 1;
known = DEFINED(counter) + DEFINED(nothing) * 2 + DEFINED(sum) * 4 + DEFINED(later) * 8;
SECTIONS
{
    . = 0x7000;
    .head : { LONG(SIZEOF(.text)) LONG(later) SHORT(0xaa55) BYTE(-1) QUAD(ADDR(.data)) LONG(. - ADDR(.head)) }
    .text 0x8004 : SUBALIGN(2) {
        offset = 5;
        fixed = ABSOLUTE(.);
        *(EXCLUDE_FILE(*one.o) .text)
        FILL(0x112233)
        . += 7;
        one.o(.text)
        rounded = (. + 15) & ~15;
        *(SORT_BY_NAME(.text.*))
        FILL(1 + 1)
        . = 0x50;
        distance = handler - _start;
    }
    .rodata : AT(0x20008) { *(.vectors .rodata) *(.table.[a-b]) *(.table.?) *(.note*) } = 0xabcd
    .data : { *(.data .init_array*) }
    .bss 0x9000 : { *(.bss COMMON) }
    .tail 0xc000 : { BYTE(1) }
    later = .;
    properties = ALIGNOF(.data) + SIZEOF(.rodata) * 0x100;
    loaded = LOADADDR(.data);
    length = later - ADDR(.head);
}
