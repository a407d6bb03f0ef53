/* Tracing another process. */
#include <stdarg.h>
#include <sys/ptrace.h>

#include "kernel.h"

long ptrace(int request, ...)
{
    va_list list;
    va_start(list, request);
    pid_t process = va_arg(list, pid_t);
    void *address = va_arg(list, void *), *data = va_arg(list, void *);
    va_end(list);
    if (request < PTRACE_PEEKTEXT || request > PTRACE_PEEKUSER)
        return checked(SYS_ptrace, request, process, address, data);
    /* The word that is read may be -1, so only errno tells of a failure. */
    long word = -1;
    errno = -kernel(SYS_ptrace, request, process, address, &word);
    return word;
}
