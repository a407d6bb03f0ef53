/* The system calls on file descriptors. */
#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/sendfile.h>
#include <sys/uio.h>
#include <unistd.h>

#include "kernel.h"
#include "system.h"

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
    if (command == F_GETOWN) {
        /* A process group is negative, so the kernel's plain answer could look like an error. */
        struct f_owner_ex owner;
        if (checked(SYS_fcntl, file, F_GETOWN_EX, &owner) < 0)
            return -1;
        return owner.type == F_OWNER_PGRP ? -owner.pid : owner.pid;
    }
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

void sync(void) { kernel(SYS_sync); }
int syncfs(int file) { return checked(SYS_syncfs, file); }
ssize_t sendfile(int to, int from, off_t *offset, size_t size) { return checked(SYS_sendfile, to, from, offset, size); }
int fallocate(int file, int mode, off_t offset, off_t size) { return checked(SYS_fallocate, file, mode, offset, size); }

int posix_fadvise(int file, off_t offset, off_t size, int advice)
{
    return -kernel(SYS_fadvise64, file, offset, size, advice);
}

ssize_t readahead(int file, off_t offset, size_t size) { return checked(SYS_readahead, file, offset, size); }

int sync_file_range(int file, off_t offset, off_t size, unsigned flags)
{
    return checked(SYS_sync_file_range, file, offset, size, flags);
}

int close_range(unsigned first, unsigned last, int flags) { return checked(SYS_close_range, first, last, flags); }
ssize_t tee(int from, int to, size_t size, unsigned flags) { return checked(SYS_tee, from, to, size, flags); }

ssize_t vmsplice(int file, const struct iovec *parts, size_t count, unsigned flags)
{
    return checked(SYS_vmsplice, file, parts, count, flags);
}

ssize_t splice(int from, off_t *from_offset, int to, off_t *to_offset, size_t size, unsigned flags)
{
    return checked(SYS_splice, from, from_offset, to, to_offset, size, flags);
}

ssize_t copy_file_range(int from, off_t *from_offset, int to, off_t *to_offset, size_t size, unsigned flags)
{
    return checked(SYS_copy_file_range, from, from_offset, to, to_offset, size, flags);
}

ssize_t preadv(int file, const struct iovec *parts, int count, off_t at)
{
    return checked(SYS_preadv, file, parts, count, at, 0);
}

ssize_t pwritev(int file, const struct iovec *parts, int count, off_t at)
{
    return checked(SYS_pwritev, file, parts, count, at, 0);
}

ssize_t preadv2(int file, const struct iovec *parts, int count, off_t at, int flags)
{
    return checked(SYS_preadv2, file, parts, count, at, 0, flags);
}

ssize_t pwritev2(int file, const struct iovec *parts, int count, off_t at, int flags)
{
    return checked(SYS_pwritev2, file, parts, count, at, 0, flags);
}

void closefrom(int first)
{
    if (first < 0)
        first = 0;
    if (kernel(SYS_close_range, first, ~0U, 0) < 0)
        for (int limit = getdtablesize(); first < limit; first++)
            kernel(SYS_close, first);
}

/* In this call and the next the kernel writes the time that is left, so it gets a copy. */
int ppoll(struct pollfd *files, nfds_t count, const struct timespec *timeout, const sigset_t *mask)
{
    struct timespec left = timeout ? *timeout : (struct timespec){0};
    return checked(SYS_ppoll, files, count, timeout ? &left : NULL, mask, SIGNAL_SET_BYTES);
}

int pselect(int count, fd_set *readable, fd_set *writable, fd_set *exceptional, const struct timespec *timeout,
            const sigset_t *mask)
{
    struct timespec left = timeout ? *timeout : (struct timespec){0};
    struct { const sigset_t *set; size_t size; } sized_mask = {mask, SIGNAL_SET_BYTES};
    return checked(SYS_pselect6, count, readable, writable, exceptional, timeout ? &left : NULL, &sized_mask);
}

int lockf(int file, int command, off_t size)
{
    struct flock region = {.l_type = command == F_ULOCK ? F_UNLCK : F_WRLCK, .l_whence = SEEK_CUR, .l_len = size};
    switch (command) {
    case F_ULOCK: case F_TLOCK:
        return checked(SYS_fcntl, file, F_SETLK, &region);
    case F_LOCK:
        return checked(SYS_fcntl, file, F_SETLKW, &region);
    case F_TEST:
        region.l_type = F_RDLCK;
        if (checked(SYS_fcntl, file, F_GETLK, &region) < 0)
            return -1;
        return region.l_type == F_UNLCK ? 0 : fail(EACCES);
    default:
        return fail(EINVAL);
    }
}
