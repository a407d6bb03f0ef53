# Data, expressions, and sizes that depend on addresses.

    .data
start:
    .byte 1, -1, 255, 'a', 0b101, 017, 0x7f
    .short 1 + 2 * 3, (1 + 2) * 3, 1 << 4 | 1, 7 % 4, -7 / 2, ~0 & 0xf0 ^ 0x11, 1 + 2 << 3
    .long 1 < 2, 1 == 2, 1 && 2, 0 || 0, !5
    .quad 0xffffffffffffffff, -0x8000000000000000, end - start, later
    .octa 0x0102030405060708090a0b0c0d0e0f10
    .float 1.5, -0.1
    .double 1e100, 4.9e-324
    .ascii "a\tb\\\"\0\101\x41", "; # no comment"
    .string "end"   # a comment
    /* a block
       comment */
    .balign 8, 0xee
    .p2align 6, 0xdd, 3
    .fill 3, 2, 0x1234
    .skip 5, 7
    .uleb128 0, 127, 128, end - start
    .sleb128 -1, 63, 64, -65, start - end
    step = 1
    .byte step
    step = step + 1
    .byte step
    .org 0x200
end:
    .equ later, (end - start) / 4
