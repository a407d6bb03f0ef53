/* What a process can ask about itself and the machine. */
#include <string.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/times.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "kernel.h"

pid_t getpid(void) { return kernel(SYS_getpid); }
pid_t getppid(void) { return kernel(SYS_getppid); }
pid_t getpgrp(void) { return kernel(SYS_getpgrp); }
pid_t gettid(void) { return kernel(SYS_gettid); }
uid_t getuid(void) { return kernel(SYS_getuid); }
uid_t geteuid(void) { return kernel(SYS_geteuid); }
gid_t getgid(void) { return kernel(SYS_getgid); }
gid_t getegid(void) { return kernel(SYS_getegid); }
int getpagesize(void) { return PAGE_SIZE; }
int getrlimit(int resource, struct rlimit *limit) { return checked(SYS_getrlimit, resource, limit); }
int setrlimit(int resource, const struct rlimit *limit) { return checked(SYS_setrlimit, resource, limit); }
int getrusage(int who, struct rusage *usage) { return checked(SYS_getrusage, who, usage); }
clock_t times(struct tms *usage) { return kernel(SYS_times, usage); }
int uname(struct utsname *names) { return checked(SYS_uname, names); }
ssize_t getrandom(void *bytes, size_t size, unsigned flags) { return checked(SYS_getrandom, bytes, size, flags); }

int getentropy(void *bytes, size_t size)
{
    return size > 256 ? fail(EIO) : checked(SYS_getrandom, bytes, size, 0) < 0 ? -1 : 0;
}

int gethostname(char *name, size_t size)
{
    struct utsname names;
    kernel(SYS_uname, &names);
    return strlcpy(name, names.nodename, size) < size ? 0 : fail(ENAMETOOLONG);
}

static int processor_count(void)
{
    unsigned long allowed[128] = {0};
    int count = 0;
    kernel(SYS_sched_getaffinity, 0, sizeof allowed, allowed);
    for (int index = 0; index < 128; index++)
        count += __builtin_popcountl(allowed[index]);
    return count ? count : 1;
}

long sysconf(int name)
{
    struct rlimit limit;
    switch (name) {
    case _SC_CLK_TCK:
        return 100;
    case _SC_OPEN_MAX:
        return checked(SYS_getrlimit, RLIMIT_NOFILE, &limit) < 0 ? -1 : (long)limit.rlim_cur;
    case _SC_PAGESIZE:
        return PAGE_SIZE;
    case _SC_NPROCESSORS_CONF: case _SC_NPROCESSORS_ONLN:
        return processor_count();
    default:
        return fail(EINVAL);
    }
}
