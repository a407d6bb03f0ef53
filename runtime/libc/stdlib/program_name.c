/* The program's name, in variables that the program may change. They are set only in programs that use them. */
#include <errno.h>

#include "process.h"

char *program_invocation_name, *program_invocation_short_name, *__progname;

static void set_names(void)
{
    program_invocation_name = (char *)__program_name;
    program_invocation_short_name = __progname = (char *)short_program_name();
}

/* This runs before any constructor. */
__attribute__((section(".preinit_array"), used)) static void (*initializer)(void) = set_names;
