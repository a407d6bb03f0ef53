/* The system calls on file descriptors. */
#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/uio.h>
#include <unistd.h>

#include "kernel.h"

/* Declares the argument after `last`. One that the caller left out is read, and ignored by the kernel. */
#define OPTIONAL_ARGUMENT(name, last) \
    va_list list; \
    va_start(list, last); \
    long name = va_arg(list, long); \
    va_end(list)

int open(const char *path, int flags, ...)
{
    OPTIONAL_ARGUMENT(mode, flags);
    return checked(SYS_open, path, flags, mode);
}

int openat(int directory, const char *path, int flags, ...)
{
    OPTIONAL_ARGUMENT(mode, flags);
    return checked(SYS_openat, directory, path, flags, mode);
}

int fcntl(int file, int command, ...)
{
    OPTIONAL_ARGUMENT(argument, command);
    return checked(SYS_fcntl, file, command, argument);
}

int ioctl(int file, unsigned long request, ...)
{
    OPTIONAL_ARGUMENT(argument, request);
    return checked(SYS_ioctl, file, request, argument);
}

int creat(const char *path, mode_t mode) { return checked(SYS_creat, path, mode); }
int close(int file) { return checked(SYS_close, file); }
ssize_t read(int file, void *bytes, size_t size) { return checked(SYS_read, file, bytes, size); }
ssize_t write(int file, const void *bytes, size_t size) { return checked(SYS_write, file, bytes, size); }
ssize_t pread(int file, void *bytes, size_t size, off_t at) { return checked(SYS_pread64, file, bytes, size, at); }
ssize_t readv(int file, const struct iovec *parts, int count) { return checked(SYS_readv, file, parts, count); }
ssize_t writev(int file, const struct iovec *parts, int count) { return checked(SYS_writev, file, parts, count); }
off_t lseek(int file, off_t offset, int whence) { return checked(SYS_lseek, file, offset, whence); }
int dup(int file) { return checked(SYS_dup, file); }
int dup2(int file, int copy) { return checked(SYS_dup2, file, copy); }
int dup3(int file, int copy, int flags) { return checked(SYS_dup3, file, copy, flags); }
int pipe(int ends[2]) { return checked(SYS_pipe, ends); }
int pipe2(int ends[2], int flags) { return checked(SYS_pipe2, ends, flags); }
int fsync(int file) { return checked(SYS_fsync, file); }
int fdatasync(int file) { return checked(SYS_fdatasync, file); }
int ftruncate(int file, off_t size) { return checked(SYS_ftruncate, file, size); }
int flock(int file, int operation) { return checked(SYS_flock, file, operation); }
int posix_fallocate(int file, off_t offset, off_t size) { return -kernel(SYS_fallocate, file, 0, offset, size); }
int poll(struct pollfd *files, nfds_t count, int timeout) { return checked(SYS_poll, files, count, timeout); }

ssize_t pwrite(int file, const void *bytes, size_t size, off_t at)
{
    return checked(SYS_pwrite64, file, bytes, size, at);
}

int select(int count, fd_set *readable, fd_set *writable, fd_set *exceptional, struct timeval *timeout)
{
    return checked(SYS_select, count, readable, writable, exceptional, timeout);
}

int isatty(int file)
{
    char settings[64];
    return checked(SYS_ioctl, file, TCGETS, settings) == 0;
}
