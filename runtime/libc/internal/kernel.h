/* The one way into the kernel. A port to another platform replaces kernel/ and nothing else. */
#pragma once

#include <errno.h>
#include <stddef.h>
#include <sys/syscall.h>

/* Takes up to six arguments after the number. Gives the result, or a negated error number. */
long __system_call(long number, ...);

#define CALL_0(number) __system_call(number)
#define CALL_1(number, a) __system_call(number, (long)(a))
#define CALL_2(number, a, b) __system_call(number, (long)(a), (long)(b))
#define CALL_3(number, a, b, c) __system_call(number, (long)(a), (long)(b), (long)(c))
#define CALL_4(number, a, b, c, d) __system_call(number, (long)(a), (long)(b), (long)(c), (long)(d))
#define CALL_5(number, a, b, c, d, e) __system_call(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e))
#define CALL_6(number, a, b, c, d, e, f) \
    __system_call(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))
#define CHOOSE_CALL(number, a, b, c, d, e, f, chosen, ...) chosen

/* A system call that leaves errno alone. */
#define kernel(...) CHOOSE_CALL(__VA_ARGS__, CALL_6, CALL_5, CALL_4, CALL_3, CALL_2, CALL_1, CALL_0, )(__VA_ARGS__)

/* A system call that fails as POSIX functions do: it sets errno and gives -1. */
#define checked(...) __check_result(kernel(__VA_ARGS__))
long __check_result(long result);

extern _Thread_local int __errno;
#undef errno
#define errno __errno

static inline int fail(int error)
{
    errno = error;
    return -1;
}

enum { PAGE_SIZE = 4096, SIGNAL_SET_BYTES = 8 };

static inline size_t round_up(size_t value, size_t power_of_two)
{
    return (value + power_of_two - 1) & -power_of_two;
}

/* clock_gettime as the kernel gives it, without a system call where that is possible. */
struct timespec;
int __read_clock(int clock, struct timespec *time);

/* Fresh, zeroed, writable pages, or NULL. */
void *__map_pages(size_t size);

/* Writes a message to standard error and aborts. For faults after which no state can be trusted. */
_Noreturn void __fatal(const char *message);
