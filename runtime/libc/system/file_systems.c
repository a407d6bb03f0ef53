/* File systems: their sizes, mounting them, and the extended attributes of their files. */
#include <sys/mount.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>

#include "kernel.h"

int statfs(const char *path, struct statfs *system) { return checked(SYS_statfs, path, system); }
int fstatfs(int file, struct statfs *system) { return checked(SYS_fstatfs, file, system); }

static int describe(long call, long subject, struct statvfs *result)
{
    enum { FLAGS_ARE_VALID = 0x20 };
    struct statfs system;
    if (checked(call, subject, &system) < 0)
        return -1;
    *result = (struct statvfs){
        .f_bsize = system.f_bsize, .f_frsize = system.f_frsize ? system.f_frsize : system.f_bsize,
        .f_blocks = system.f_blocks, .f_bfree = system.f_bfree, .f_bavail = system.f_bavail,
        .f_files = system.f_files, .f_ffree = system.f_ffree, .f_favail = system.f_ffree,
        .f_fsid = (unsigned)system.f_fsid.__val[0] | (unsigned long)system.f_fsid.__val[1] << 32,
        .f_flag = system.f_flags & ~FLAGS_ARE_VALID, .f_namemax = system.f_namelen,
    };
    return 0;
}

int statvfs(const char *path, struct statvfs *system) { return describe(SYS_statfs, (long)path, system); }
int fstatvfs(int file, struct statvfs *system) { return describe(SYS_fstatfs, file, system); }
int umount(const char *path) { return checked(SYS_umount2, path, 0); }
int umount2(const char *path, int flags) { return checked(SYS_umount2, path, flags); }

int mount(const char *source, const char *path, const char *type, unsigned long flags, const void *options)
{
    return checked(SYS_mount, source, path, type, flags, options);
}

ssize_t listxattr(const char *path, char *names, size_t size) { return checked(SYS_listxattr, path, names, size); }
ssize_t llistxattr(const char *path, char *names, size_t size) { return checked(SYS_llistxattr, path, names, size); }
ssize_t flistxattr(int file, char *names, size_t size) { return checked(SYS_flistxattr, file, names, size); }
int removexattr(const char *path, const char *name) { return checked(SYS_removexattr, path, name); }
int lremovexattr(const char *path, const char *name) { return checked(SYS_lremovexattr, path, name); }
int fremovexattr(int file, const char *name) { return checked(SYS_fremovexattr, file, name); }

ssize_t getxattr(const char *path, const char *name, void *value, size_t size)
{
    return checked(SYS_getxattr, path, name, value, size);
}

ssize_t lgetxattr(const char *path, const char *name, void *value, size_t size)
{
    return checked(SYS_lgetxattr, path, name, value, size);
}

ssize_t fgetxattr(int file, const char *name, void *value, size_t size)
{
    return checked(SYS_fgetxattr, file, name, value, size);
}

int setxattr(const char *path, const char *name, const void *value, size_t size, int flags)
{
    return checked(SYS_setxattr, path, name, value, size, flags);
}

int lsetxattr(const char *path, const char *name, const void *value, size_t size, int flags)
{
    return checked(SYS_lsetxattr, path, name, value, size, flags);
}

int fsetxattr(int file, const char *name, const void *value, size_t size, int flags)
{
    return checked(SYS_fsetxattr, file, name, value, size, flags);
}

/* From the lowest bit: 8 bits of the minor number, 12 of the major, then the rest of each. */
unsigned gnu_dev_major(unsigned long device) { return (device >> 8 & 0xfff) | (device >> 32 & 0xfffff000); }
unsigned gnu_dev_minor(unsigned long device) { return (device & 0xff) | (device >> 12 & 0xffffff00); }

unsigned long gnu_dev_makedev(unsigned high, unsigned low)
{
    return (low & 0xff) | (high & 0xfff) << 8 | (low & 0xffffff00UL) << 12 | (high & 0xfffff000UL) << 32;
}
