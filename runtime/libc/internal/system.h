/* What the parts that wrap the system's services share. */
#pragma once

#include <stdarg.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

/* Declares the argument after `last`. One that the caller left out is read, and ignored by the kernel. */
#define OPTIONAL_ARGUMENT(name, last) \
    va_list list; \
    va_start(list, last); \
    long name = va_arg(list, long); \
    va_end(list)

/* sigaction as the kernel takes it. */
struct kernel_action {
    void (*handler)(int);
    unsigned long flags;
    void (*restorer)(void);
    unsigned long mask;
};

enum { HAS_RESTORER = 0x04000000 };
void __return_from_signal(void);

/* The library keeps signals 32 and 33 for itself: a program can neither block nor handle them. */
enum { IDENTITY_SIGNAL = 33 };
#define RESERVED_SIGNALS (signal_bit(32) | signal_bit(IDENTITY_SIGNAL))

static inline unsigned long signal_bit(int number)
{
    return 1UL << (number - 1);
}

#define DEFAULT_PATH "/bin:/usr/bin"

/* Both return only if they fail, with an error number. The second tries each folder of PATH. */
typedef int executor(const char *path, char *const arguments[], char *const environment[]);
int __execute_on_path(executor *execute, const char *name, char *const arguments[], char *const environment[]);

/* Writes `prefix` and then a number in decimal, without the weight of printf. */
enum { NUMBERED_PATH_SIZE = 32 };
char *__numbered_path(char path[NUMBERED_PATH_SIZE], const char *prefix, unsigned number);

/* Moves a descriptor to 0, 1 and 2. */
void __become_standard_streams(int file);
