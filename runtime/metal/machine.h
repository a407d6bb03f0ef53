/* What stands in for Linux on a PC with no operating system. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#include "kernel.h"

static inline uint8_t read_port(uint16_t port)
{
    uint8_t byte;
    __asm__ volatile("inb %1, %0" : "=a"(byte) : "Nd"(port));
    return byte;
}

static inline void write_port(uint16_t port, uint8_t byte)
{
    __asm__ volatile("outb %0, %1" : : "a"(byte), "Nd"(port));
}

static inline uint64_t read_cycles(void)
{
    uint32_t low, high;
    __asm__ volatile("rdtsc" : "=a"(low), "=d"(high));
    return (uint64_t)high << 32 | low;
}

_Noreturn void __stop_machine(int status);
void __catch_exceptions(void);

void __start_serial(void);
long __write_serial(const char *bytes, size_t size);
long __read_serial(char *bytes, size_t size);

/* Gives the pager a range of physical memory. */
void __add_memory(uint64_t start, uint64_t end);
void __start_paging(void);
size_t __free_memory(void);
/* These three give what the system calls do. */
long __map_memory(size_t size);
long __unmap_memory(uintptr_t start, size_t size);
long __remap_memory(uintptr_t start, size_t size, size_t new_size, uintptr_t new_start);

void __start_clock(void);
/* In nanoseconds. */
int64_t __machine_time(clockid_t clock);

struct kernel_action;
long __set_action(int number, const struct kernel_action *action, struct kernel_action *old);
long __change_mask(int how, const uint64_t *set, uint64_t *old);
long __send_signal(int number);
