/* The limits and options that a program asks for by number: sysconf, pathconf and confstr. */
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/statfs.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "kernel.h"
#include "system.h"

enum { NO_LIMIT = -1, LEAST_ARGUMENT_BYTES = 128 << 10, MOST_ARGUMENT_BYTES = 6 << 20 };

#define OPTION(name) {_SC_##name, _POSIX_##name}
#define LIMIT(name) {_SC_##name, name}

static const struct { int name, value; } constants[] = {
    OPTION(VERSION), OPTION(JOB_CONTROL), OPTION(SAVED_IDS), OPTION(REALTIME_SIGNALS), OPTION(PRIORITY_SCHEDULING),
    OPTION(TIMERS), OPTION(SYNCHRONIZED_IO), OPTION(FSYNC), OPTION(MAPPED_FILES), OPTION(MEMLOCK),
    OPTION(MEMLOCK_RANGE), OPTION(MEMORY_PROTECTION), OPTION(SEMAPHORES), OPTION(SHARED_MEMORY_OBJECTS),
    OPTION(THREADS), OPTION(THREAD_SAFE_FUNCTIONS), OPTION(THREAD_ATTR_STACKSIZE), OPTION(ADVISORY_INFO),
    OPTION(BARRIERS), OPTION(CLOCK_SELECTION), OPTION(CPUTIME), OPTION(THREAD_CPUTIME), OPTION(MONOTONIC_CLOCK),
    OPTION(READER_WRITER_LOCKS), OPTION(SPIN_LOCKS), OPTION(REGEXP), OPTION(SHELL), OPTION(SPAWN), OPTION(TIMEOUTS),
    OPTION(IPV6), OPTION(RAW_SOCKETS),
    LIMIT(NGROUPS_MAX), LIMIT(DELAYTIMER_MAX), LIMIT(RTSIG_MAX), LIMIT(SEM_VALUE_MAX), LIMIT(BC_BASE_MAX),
    LIMIT(BC_DIM_MAX), LIMIT(BC_SCALE_MAX), LIMIT(BC_STRING_MAX), LIMIT(COLL_WEIGHTS_MAX), LIMIT(EXPR_NEST_MAX),
    LIMIT(LINE_MAX), LIMIT(RE_DUP_MAX), LIMIT(IOV_MAX), LIMIT(LOGIN_NAME_MAX), LIMIT(TTY_NAME_MAX),
    LIMIT(HOST_NAME_MAX), LIMIT(NZERO), LIMIT(LONG_BIT), LIMIT(WORD_BIT),
    {_SC_CLK_TCK, 100}, {_SC_PAGESIZE, PAGE_SIZE}, {_SC_STREAM_MAX, 16}, {_SC_ATEXIT_MAX, INT_MAX},
    {_SC_2_VERSION, _POSIX2_VERSION}, {_SC_XOPEN_VERSION, _XOPEN_VERSION}, {_SC_XOPEN_UNIX, _XOPEN_UNIX},
    {_SC_GETGR_R_SIZE_MAX, 1024}, {_SC_GETPW_R_SIZE_MAX, 1024}, {_SC_LEVEL1_DCACHE_LINESIZE, 64},
    {_SC_THREAD_KEYS_MAX, PTHREAD_KEYS_MAX}, {_SC_THREAD_STACK_MIN, PTHREAD_STACK_MIN},
    {_SC_THREAD_DESTRUCTOR_ITERATIONS, PTHREAD_DESTRUCTOR_ITERATIONS},
    {_SC_TZNAME_MAX, NO_LIMIT}, {_SC_SEM_NSEMS_MAX, NO_LIMIT}, {_SC_TIMER_MAX, NO_LIMIT},
    {_SC_THREAD_THREADS_MAX, NO_LIMIT}, {_SC_SYMLOOP_MAX, NO_LIMIT},
};

static long current_limit(int resource)
{
    struct rlimit limit;
    return checked(SYS_getrlimit, resource, &limit) < 0 ? -1 : (long)limit.rlim_cur;
}

/* The kernel lets the arguments of a program fill a quarter of its stack. */
static long argument_bytes(void)
{
    unsigned long bytes = (unsigned long)current_limit(RLIMIT_STACK) / 4;
    if (bytes < LEAST_ARGUMENT_BYTES)
        return LEAST_ARGUMENT_BYTES;
    return bytes < MOST_ARGUMENT_BYTES ? bytes : MOST_ARGUMENT_BYTES;
}

static int processor_count(void)
{
    unsigned long allowed[128] = {0};
    int count = 0;
    kernel(SYS_sched_getaffinity, 0, sizeof allowed, allowed);
    for (size_t index = 0; index < COUNT(allowed); index++)
        count += __builtin_popcountl(allowed[index]);
    return count ? count : 1;
}

long sysconf(int name)
{
    struct sysinfo machine;
    switch (name) {
    case _SC_ARG_MAX:
        return argument_bytes();
    case _SC_CHILD_MAX:
        return current_limit(RLIMIT_NPROC);
    case _SC_OPEN_MAX:
        return current_limit(RLIMIT_NOFILE);
    case _SC_SIGQUEUE_MAX:
        return current_limit(RLIMIT_SIGPENDING);
    case _SC_NPROCESSORS_CONF: case _SC_NPROCESSORS_ONLN:
        return processor_count();
    case _SC_PHYS_PAGES: case _SC_AVPHYS_PAGES:
        if (checked(SYS_sysinfo, &machine) < 0)
            return -1;
        return (name == _SC_PHYS_PAGES ? machine.totalram : machine.freeram) * machine.mem_unit / PAGE_SIZE;
    }
    for (size_t index = 0; index < COUNT(constants); index++)
        if (constants[index].name == name)
            return constants[index].value;
    return fail(EINVAL);
}

static long file_limit(const struct statfs *system, int name)
{
    enum { EXTENDED_FILE_SYSTEM = 0xef53 };
    switch (name) {
    case _PC_LINK_MAX:
        return system->f_type == EXTENDED_FILE_SYSTEM ? 65000 : 127;
    case _PC_MAX_CANON: case _PC_MAX_INPUT:
        return MAX_CANON;
    case _PC_NAME_MAX:
        return system->f_namelen;
    case _PC_PATH_MAX:
        return PATH_MAX;
    case _PC_PIPE_BUF:
        return PIPE_BUF;
    case _PC_CHOWN_RESTRICTED: case _PC_NO_TRUNC: case _PC_2_SYMLINKS:
        return 1;
    case _PC_VDISABLE:
        return _POSIX_VDISABLE;
    case _PC_FILESIZEBITS:
        return 64;
    case _PC_REC_MIN_XFER_SIZE: case _PC_REC_XFER_ALIGN: case _PC_ALLOC_SIZE_MIN:
        return system->f_bsize;
    default:
        return name >= 0 && name <= _PC_2_SYMLINKS ? NO_LIMIT : fail(EINVAL);
    }
}

long pathconf(const char *path, int name)
{
    struct statfs system;
    return checked(SYS_statfs, path, &system) < 0 ? -1 : file_limit(&system, name);
}

long fpathconf(int file, int name)
{
    struct statfs system;
    return checked(SYS_fstatfs, file, &system) < 0 ? -1 : file_limit(&system, name);
}

size_t confstr(int name, char *text, size_t size)
{
    if (name == _CS_PATH)
        return strlcpy(text, DEFAULT_PATH, size) + 1;
    errno = EINVAL;
    return 0;
}
