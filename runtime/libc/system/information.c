/* What a process can ask about itself and the machine. */
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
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
int sysinfo(struct sysinfo *machine) { return checked(SYS_sysinfo, machine); }
int sethostname(const char *name, size_t size) { return checked(SYS_sethostname, name, size); }
int setdomainname(const char *name, size_t size) { return checked(SYS_setdomainname, name, size); }
int getdtablesize(void) { return sysconf(_SC_OPEN_MAX); }
int get_nprocs(void) { return sysconf(_SC_NPROCESSORS_ONLN); }
int get_nprocs_conf(void) { return sysconf(_SC_NPROCESSORS_CONF); }
long get_phys_pages(void) { return sysconf(_SC_PHYS_PAGES); }
long get_avphys_pages(void) { return sysconf(_SC_AVPHYS_PAGES); }

int prlimit(pid_t process, int resource, const struct rlimit *limit, struct rlimit *old)
{
    return checked(SYS_prlimit64, process, resource, limit, old);
}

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

int getdomainname(char *name, size_t size)
{
    struct utsname names;
    kernel(SYS_uname, &names);
    strncpy(name, names.domainname, size);
    return 0;
}

int getloadavg(double loads[], int count)
{
    struct sysinfo machine;
    if (checked(SYS_sysinfo, &machine) < 0)
        return -1;
    int index = 0;
    for (; index < count && index < 3; index++)
        loads[index] = machine.loads[index] / (double)(1 << SI_LOAD_SHIFT);
    return index;
}
