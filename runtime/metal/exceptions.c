/* Catches the processor's exceptions on a stack of their own, says what happened, and stops. */
#include <signal.h>
#include <string.h>

#include "machine.h"

enum { EXCEPTION_COUNT = 32, PAGE_FAULT = 14, CODE_SEGMENT = 8, TASK_SEGMENT = 24, REGISTER_COUNT = 15 };

struct interrupted {
    uint64_t registers[REGISTER_COUNT], number, error_code, address, code_segment, flags, stack_pointer;
};

/* With the signal that Linux would send. */
static const struct kind {
    const char *name;
    int signal;
} kinds[EXCEPTION_COUNT] = {
    [0] = {"divide error (#DE)", SIGFPE},
    [1] = {"debug trap (#DB)", SIGTRAP},
    [2] = {"non-maskable interrupt (NMI)", SIGBUS},
    [3] = {"breakpoint (#BP)", SIGTRAP},
    [4] = {"overflow (#OF)", SIGSEGV},
    [6] = {"invalid opcode (#UD)", SIGILL},
    [7] = {"device not available (#NM)", SIGFPE},
    [8] = {"double fault (#DF)", SIGSEGV},
    [10] = {"invalid task state (#TS)", SIGSEGV},
    [11] = {"segment not present (#NP)", SIGBUS},
    [12] = {"stack fault (#SS)", SIGBUS},
    [13] = {"general protection fault (#GP)", SIGSEGV},
    [PAGE_FAULT] = {"page fault (#PF)", SIGSEGV},
    [16] = {"x87 floating-point error (#MF)", SIGFPE},
    [17] = {"alignment check (#AC)", SIGBUS},
    [18] = {"machine check (#MC)", SIGBUS},
    [19] = {"SIMD floating-point error (#XM)", SIGFPE},
};

extern uint64_t __segments[];
extern const char __exception_entries[EXCEPTION_COUNT][16];

static void say(const char *text) { __write_serial(text, strlen(text)); }

static void say_number(const char *before, uint64_t number)
{
    char digits[] = "0x0000000000000000";
    for (char *digit = digits + sizeof digits - 2; number; number >>= 4)
        *digit-- = "0123456789abcdef"[number & 15];
    say(before);
    say(digits);
}

_Noreturn void __report_exception(const struct interrupted *state, uint64_t faulting_address)
{
    static const char names[][5] = {"rax ", "rbx ", "rcx ", "rdx ", "rsi ", "rdi ", "rbp ", "r8  ",
                                    "r9  ", "r10 ", "r11 ", "r12 ", "r13 ", "r14 ", "r15 "};
    struct kind kind = kinds[state->number].name ? kinds[state->number] : (struct kind){"unknown", SIGSEGV};
    say("\nprocessor exception: ");
    say(kind.name);
    say_number(" at rip ", state->address);
    if (state->number == PAGE_FAULT)
        say_number(state->error_code & 2 ? ", writing address " : ", reading address ", faulting_address);
    for (int index = 0; index < REGISTER_COUNT; index++) {
        say(index % 4 ? "  " : "\n");
        say_number(names[index], state->registers[index]);
    }
    say_number("  rsp ", state->stack_pointer);
    say_number("\nrflags ", state->flags);
    say_number("  error code ", state->error_code);
    say("\n");
    __stop_machine(128 + kind.signal);
}

void __catch_exceptions(void)
{
    enum { FIRST_STACK = 9, AVAILABLE_TASK = 0x89, INTERRUPT_ON_FIRST_STACK = 0x8e01 };
    static _Alignas(16) char stack[4096];
    static uint32_t task_state[26];
    static uint64_t gates[EXCEPTION_COUNT][2];
    /* The program lies in the first four gigabytes, so the upper halves of its addresses are zero. */
    uint64_t task = (uint64_t)task_state;
    task_state[FIRST_STACK] = (uint64_t)(stack + sizeof stack);
    __segments[TASK_SEGMENT / 8] =
        (sizeof task_state - 1) | (task & 0xffffff) << 16 | (uint64_t)AVAILABLE_TASK << 40 | task >> 24 << 56;
    for (int number = 0; number < EXCEPTION_COUNT; number++) {
        uint64_t entry = (uint64_t)__exception_entries[number];
        gates[number][0] =
            (entry & 0xffff) | CODE_SEGMENT << 16 | (uint64_t)INTERRUPT_ON_FIRST_STACK << 32 | entry >> 16 << 48;
    }
    struct __attribute__((packed)) {
        uint16_t limit;
        void *gates;
    } pointer = {sizeof gates - 1, gates};
    __asm__ volatile("ltr %w0; lidt %1" : : "r"(TASK_SEGMENT), "m"(pointer) : "memory");
    /* Masks every line of both interrupt controllers. */
    write_port(0x21, 0xff);
    write_port(0xa1, 0xff);
}
