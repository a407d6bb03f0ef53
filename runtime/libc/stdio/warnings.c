/* The messages of <err.h>: "program: text: reason". */
#include <err.h>
#include <stdarg.h>
#include <stdlib.h>

#include "format.h"
#include "process.h"
#include "stream.h"

static void print_message(const char *reason, const char *format, va_list arguments)
{
    lock_stream(stderr);
    fprintf(stderr, "%s: ", short_program_name());
    if (format)
        vfprintf(stderr, format, arguments);
    fprintf(stderr, "%s%s\n", format && reason ? ": " : "", reason ? reason : "");
    unlock_stream(stderr);
}

void vwarn(const char *format, va_list arguments) { print_message(strerror(errno), format, arguments); }
void vwarnx(const char *format, va_list arguments) { print_message(NULL, format, arguments); }
void verr(int status, const char *format, va_list arguments) { vwarn(format, arguments), exit(status); }
void verrx(int status, const char *format, va_list arguments) { vwarnx(format, arguments), exit(status); }
void warn(const char *format, ...) { WITH_ARGUMENTS(vwarn(format, arguments)); }
void warnx(const char *format, ...) { WITH_ARGUMENTS(vwarnx(format, arguments)); }
void err(int status, const char *format, ...) { WITH_ARGUMENTS(verr(status, format, arguments)); }
void errx(int status, const char *format, ...) { WITH_ARGUMENTS(verrx(status, format, arguments)); }
