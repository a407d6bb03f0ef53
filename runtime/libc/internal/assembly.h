/* Brackets a function written in assembly. Each has its own section, so the linker can drop it. */
#pragma once

#define FUNCTION(name) .section .text.name, "ax", @progbits; .globl name; .type name, @function; .p2align 4; name:
#define END(name) .size name, .-name

    .section .note.GNU-stack, "", @progbits
