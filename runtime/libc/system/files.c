/* The system calls on the names and attributes of files. */
#include <fcntl.h>
#include <sys/time.h>
#include <unistd.h>
#include <utime.h>

#include "kernel.h"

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
