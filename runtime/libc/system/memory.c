/* Mapping memory. */
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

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

int mincore(void *address, size_t size, unsigned char *is_resident)
{
    return checked(SYS_mincore, address, size, is_resident);
}

int mlock(const void *address, size_t size) { return checked(SYS_mlock, address, size); }
int munlock(const void *address, size_t size) { return checked(SYS_munlock, address, size); }
int mlockall(int flags) { return checked(SYS_mlockall, flags); }
int munlockall(void) { return checked(SYS_munlockall); }
int memfd_create(const char *name, unsigned flags) { return checked(SYS_memfd_create, name, flags); }

/* Linux's MADV_DONTNEED discards the contents, which advice must not do. */
int posix_madvise(void *address, size_t size, int advice)
{
    return advice == POSIX_MADV_DONTNEED ? 0 : -kernel(SYS_madvise, address, size, advice);
}

int brk(void *end)
{
    return (void *)kernel(SYS_brk, end) == end ? 0 : fail(ENOMEM);
}

void *sbrk(intptr_t growth)
{
    unsigned long end = kernel(SYS_brk, 0), wanted = end + growth;
    return (void *)(kernel(SYS_brk, wanted) == wanted ? end : fail(ENOMEM));
}

#define SHARED_FOLDER "/dev/shm/"
enum { SHARED_PATH_SIZE = sizeof SHARED_FOLDER + NAME_MAX };

static int shared_path(char path[SHARED_PATH_SIZE], const char *name)
{
    name += strspn(name, "/");
    if (!*name || strchr(name, '/'))
        return fail(EINVAL);
    if (strlen(name) > NAME_MAX)
        return fail(ENAMETOOLONG);
    strcpy(stpcpy(path, SHARED_FOLDER), name);
    return 0;
}

int shm_open(const char *name, int flags, mode_t mode)
{
    char path[SHARED_PATH_SIZE];
    return shared_path(path, name) < 0 ? -1 : checked(SYS_open, path, flags | O_NOFOLLOW | O_CLOEXEC, mode);
}

int shm_unlink(const char *name)
{
    char path[SHARED_PATH_SIZE];
    return shared_path(path, name) < 0 ? fail(ENOENT) : checked(SYS_unlink, path);
}
