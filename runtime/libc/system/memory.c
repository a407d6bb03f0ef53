/* Mapping memory. */
#include <stdarg.h>
#include <sys/mman.h>

#include "kernel.h"

void *mmap(void *address, size_t size, int protection, int flags, int file, off_t offset)
{
    return (void *)checked(SYS_mmap, address, size, protection, flags, file, offset);
}

void *mremap(void *address, size_t old_size, size_t size, int flags, ...)
{
    va_list list;
    va_start(list, flags);
    void *target = flags & MREMAP_FIXED ? va_arg(list, void *) : NULL;
    va_end(list);
    return (void *)checked(SYS_mremap, address, old_size, size, flags, target);
}

int munmap(void *address, size_t size) { return checked(SYS_munmap, address, size); }
int mprotect(void *address, size_t size, int protection) { return checked(SYS_mprotect, address, size, protection); }
int msync(void *address, size_t size, int flags) { return checked(SYS_msync, address, size, flags); }
int madvise(void *address, size_t size, int advice) { return checked(SYS_madvise, address, size, advice); }
