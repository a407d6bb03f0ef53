/* The unwinder that static programs on the machine's C library need: for threads that end, and for exceptions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* DWARF's numbers for the registers. */
enum { STACK_POINTER = 7, RETURN_ADDRESS = 16, REGISTER_COUNT = 17 };

struct registers {
    uint64_t at[REGISTER_COUNT];
};

/* One frame of the stack. */
struct context {
    struct registers registers;
    /* A signal stopped it, so its address is of the next instruction and not of one after a call. */
    bool was_interrupted;
    /* The rest is filled in by `__unwind_describe`. */
    uint64_t start, pushed_arguments;
    const uint8_t *table;
    void *personality;
    struct registers caller;
    bool handles_signal;
};

/* Returns false at the end of the stack, or at a function that has no call frame information. */
bool __unwind_describe(struct context *frame);

enum { OMITTED = 0xff };

uint64_t __unwind_number(const uint8_t **at, bool is_signed);
/* Reads a pointer in one of the encodings of the ABI's .eh_frame. */
uint64_t __unwind_pointer(const uint8_t **at, uint8_t encoding);
