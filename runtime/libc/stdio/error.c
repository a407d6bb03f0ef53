/* The messages of <error.h>: "program:file:line: text: reason". */
#include <error.h>
#include <stdlib.h>
#include <string.h>

#include "format.h"
#include "stream.h"

void (*error_print_progname)(void);
unsigned error_message_count;
int error_one_per_line;

static void report(int status, int number, const char *file, unsigned line, const char *format, va_list arguments)
{
    fflush(stdout);
    lock_stream(stderr);
    if (error_print_progname)
        error_print_progname();
    else
        fprintf(stderr, file ? "%s:" : "%s: ", program_invocation_name);
    if (file)
        fprintf(stderr, "%s:%u: ", file, line);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, number ? ": %s\n" : "\n", strerror(number));
    fflush(stderr);
    error_message_count++;
    unlock_stream(stderr);
    if (status)
        exit(status);
}

void error(int status, int number, const char *format, ...)
{
    WITH_ARGUMENTS(report(status, number, NULL, 0, format, arguments));
}

void error_at_line(int status, int number, const char *file, unsigned line, const char *format, ...)
{
    static const char *last_file;
    static unsigned last_line;
    if (error_one_per_line) {
        if (line == last_line && file && last_file && strcmp(file, last_file) == 0)
            return;
        last_file = file;
        last_line = line;
    }
    WITH_ARGUMENTS(report(status, number, file, line, format, arguments));
}
