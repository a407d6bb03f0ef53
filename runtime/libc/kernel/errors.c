/* errno, and the step from the kernel's results to C's. */
#include <stdarg.h>
#include <sys/mman.h>
#include <unistd.h>

#include "kernel.h"

_Thread_local int __errno;

int *__errno_location(void)
{
    return &__errno;
}

static int is_error(long result)
{
    return result < 0 && result > -4096;
}

long __check_result(long result)
{
    return is_error(result) ? fail(-result) : result;
}

void *__map_pages(size_t size)
{
    long result = kernel(SYS_mmap, NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return is_error(result) ? NULL : (void *)result;
}

long syscall(long number, ...)
{
    long words[6];
    va_list list;
    va_start(list, number);
    for (int index = 0; index < 6; index++)
        words[index] = va_arg(list, long);
    va_end(list);
    return checked(number, words[0], words[1], words[2], words[3], words[4], words[5]);
}
