/* The system calls on the names and attributes of files. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>
#include <utime.h>

#include "kernel.h"
#include "system.h"

int stat(const char *path, struct stat *status) { return checked(SYS_stat, path, status); }
int lstat(const char *path, struct stat *status) { return checked(SYS_lstat, path, status); }
int fstat(int file, struct stat *status) { return checked(SYS_fstat, file, status); }
int access(const char *path, int mode) { return checked(SYS_access, path, mode); }
int chmod(const char *path, mode_t mode) { return checked(SYS_chmod, path, mode); }
int fchmod(int file, mode_t mode) { return checked(SYS_fchmod, file, mode); }
int chown(const char *path, uid_t user, gid_t group) { return checked(SYS_chown, path, user, group); }
int lchown(const char *path, uid_t user, gid_t group) { return checked(SYS_lchown, path, user, group); }
int fchown(int file, uid_t user, gid_t group) { return checked(SYS_fchown, file, user, group); }
mode_t umask(mode_t mask) { return kernel(SYS_umask, mask); }
int truncate(const char *path, off_t size) { return checked(SYS_truncate, path, size); }
int link(const char *from, const char *to) { return checked(SYS_link, from, to); }
int symlink(const char *target, const char *path) { return checked(SYS_symlink, target, path); }
ssize_t readlink(const char *path, char *target, size_t size) { return checked(SYS_readlink, path, target, size); }
int unlink(const char *path) { return checked(SYS_unlink, path); }
int unlinkat(int directory, const char *path, int flags) { return checked(SYS_unlinkat, directory, path, flags); }
int mkdir(const char *path, mode_t mode) { return checked(SYS_mkdir, path, mode); }
int mkdirat(int directory, const char *path, mode_t mode) { return checked(SYS_mkdirat, directory, path, mode); }
int mkfifo(const char *path, mode_t mode) { return checked(SYS_mknod, path, mode | S_IFIFO, 0); }
int rmdir(const char *path) { return checked(SYS_rmdir, path); }
int chdir(const char *path) { return checked(SYS_chdir, path); }
int fchdir(int directory) { return checked(SYS_fchdir, directory); }
int utime(const char *path, const struct utimbuf *times) { return checked(SYS_utime, path, times); }
int utimes(const char *path, const struct timeval times[2]) { return checked(SYS_utimes, path, times); }
int futimens(int file, const struct timespec times[2]) { return checked(SYS_utimensat, file, NULL, times, 0); }

int fstatat(int directory, const char *path, struct stat *status, int flags)
{
    return checked(SYS_newfstatat, directory, path, status, flags);
}

int utimensat(int directory, const char *path, const struct timespec times[2], int flags)
{
    return checked(SYS_utimensat, directory, path, times, flags);
}

int chroot(const char *path) { return checked(SYS_chroot, path); }
int mknod(const char *path, mode_t mode, dev_t device) { return mknodat(AT_FDCWD, path, mode, device); }
int mkfifoat(int directory, const char *path, mode_t mode) { return mknodat(directory, path, mode | S_IFIFO, 0); }
int lchmod(const char *path, mode_t mode) { return fchmodat(AT_FDCWD, path, mode, AT_SYMLINK_NOFOLLOW); }
int euidaccess(const char *path, int mode) { return faccessat(AT_FDCWD, path, mode, AT_EACCESS); }
int eaccess(const char *path, int mode) { return faccessat(AT_FDCWD, path, mode, AT_EACCESS); }
int futimes(int file, const struct timeval times[2]) { return checked(SYS_futimesat, file, NULL, times); }

int futimesat(int directory, const char *path, const struct timeval times[2])
{
    return checked(SYS_futimesat, directory, path, times);
}

int mknodat(int directory, const char *path, mode_t mode, dev_t device)
{
    return device >> 32 ? fail(EINVAL) : checked(SYS_mknodat, directory, path, mode, device);
}

int fchownat(int directory, const char *path, uid_t user, gid_t group, int flags)
{
    return checked(SYS_fchownat, directory, path, user, group, flags);
}

int linkat(int from_directory, const char *from, int to_directory, const char *to, int flags)
{
    return checked(SYS_linkat, from_directory, from, to_directory, to, flags);
}

int symlinkat(const char *target, int directory, const char *path)
{
    return checked(SYS_symlinkat, target, directory, path);
}

ssize_t readlinkat(int directory, const char *path, char *target, size_t size)
{
    return checked(SYS_readlinkat, directory, path, target, size);
}

int renameat2(int from_directory, const char *from, int to_directory, const char *to, unsigned flags)
{
    return checked(SYS_renameat2, from_directory, from, to_directory, to, flags);
}

int statx(int directory, const char *path, int flags, unsigned wanted, struct statx *status)
{
    return checked(SYS_statx, directory, path, flags, wanted, status);
}

int faccessat(int directory, const char *path, int mode, int flags)
{
    long result = flags ? kernel(SYS_faccessat2, directory, path, mode, flags) : -ENOSYS;
    /* Before Linux 5.8 there were no flags. AT_EACCESS changes nothing while the real and effective IDs agree. */
    if (result == -ENOSYS && (!flags || (flags == AT_EACCESS && getuid() == geteuid() && getgid() == getegid())))
        result = kernel(SYS_faccessat, directory, path, mode);
    return __check_result(result);
}

/* The system call has no flags. To follow no link, the file is pinned by a descriptor and changed through /proc. */
int fchmodat(int directory, const char *path, mode_t mode, int flags)
{
    if (flags != AT_SYMLINK_NOFOLLOW)
        return flags ? fail(EINVAL) : checked(SYS_fchmodat, directory, path, mode);
    int file = checked(SYS_openat, directory, path, O_PATH | O_NOFOLLOW | O_CLOEXEC);
    if (file < 0)
        return -1;
    struct stat status;
    char pinned[NUMBERED_PATH_SIZE];
    long result = kernel(SYS_fstat, file, &status);
    if (result == 0 && S_ISLNK(status.st_mode))
        result = -EOPNOTSUPP;
    if (result == 0)
        result = kernel(SYS_chmod, __numbered_path(pinned, "/proc/self/fd/", file), mode);
    kernel(SYS_close, file);
    return __check_result(result == -ENOENT ? -EOPNOTSUPP : result);
}

int lutimes(const char *path, const struct timeval times[2])
{
    struct timespec exact[2];
    for (int index = 0; times && index < 2; index++)
        TIMEVAL_TO_TIMESPEC(&times[index], &exact[index]);
    return checked(SYS_utimensat, AT_FDCWD, path, times ? exact : NULL, AT_SYMLINK_NOFOLLOW);
}
