/* Answers the C library's system calls. Those that need an operating system fail with ENOSYS. */
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/uio.h>

#include "machine.h"

enum { OWN_ID = 1, FS_BASE = 0xc0000100, BILLION = 1000000000, KERNEL_TERMINAL_SETTINGS = 36 };

static long write_pieces(const struct iovec *pieces, int count)
{
    long total = 0;
    for (int index = 0; index < count; index++)
        total += __write_serial(pieces[index].iov_base, pieces[index].iov_len);
    return total;
}

static long use_stream(long number, void *data, long size)
{
    switch (number) {
    case SYS_read: return __read_serial(data, size);
    case SYS_write: return __write_serial(data, size);
    case SYS_writev: return write_pieces(data, size);
    case SYS_lseek: return -ESPIPE;
    case SYS_fstat: return *(struct stat *)data = (struct stat){.st_mode = S_IFCHR | 0666, .st_nlink = 1}, 0;
    case SYS_ioctl: return (long)data == TCGETS ? memset((void *)size, 0, KERNEL_TERMINAL_SETTINGS), 0 : -ENOTTY;
    default: return 0;
    }
}

static long give_time(struct timespec *time, int64_t nanoseconds)
{
    if (time)
        *time = (struct timespec){nanoseconds / BILLION, nanoseconds % BILLION};
    return 0;
}

static long sleep_on(clockid_t clock, bool is_absolute, const struct timespec *time)
{
    if (time->tv_sec < 0 || time->tv_nsec < 0 || time->tv_nsec >= BILLION)
        return -EINVAL;
    __int128 end = (__int128)time->tv_sec * BILLION + time->tv_nsec + (is_absolute ? 0 : __machine_time(clock));
    while (__machine_time(clock) < end)
        __asm__ volatile("pause");
    return 0;
}

long __plain_system_call(long number, long a, long b, long c, long d, long e)
{
    switch (number) {
    case SYS_read: case SYS_write: case SYS_writev: case SYS_lseek: case SYS_fstat: case SYS_ioctl: case SYS_close:
        return (unsigned)a <= 2 ? use_stream(number, (void *)b, c) : -EBADF;
    case SYS_mmap: return d & MAP_ANONYMOUS && !(d & MAP_FIXED) ? __map_memory(b) : -ENOSYS;
    case SYS_munmap: return __unmap_memory(a, b);
    case SYS_mremap: return __remap_memory(a, b, c, d & MREMAP_FIXED ? e : a);
    case SYS_madvise: return c == MADV_DONTNEED ? memset((void *)a, 0, b), 0 : 0;
    case SYS_clock_gettime: return give_time((void *)b, __machine_time(a));
    case SYS_clock_getres: return give_time((void *)b, 1);
    case SYS_nanosleep: return sleep_on(CLOCK_MONOTONIC, false, (void *)a);
    case SYS_clock_nanosleep: return sleep_on(a, b & TIMER_ABSTIME, (void *)c);
    case SYS_rt_sigaction: return __set_action(a, (void *)b, (void *)c);
    case SYS_rt_sigprocmask: return __change_mask(a, (void *)b, (void *)c);
    case SYS_tkill: case SYS_kill: return (int)a == OWN_ID ? __send_signal(b) : -ENOSYS;
    case SYS_getpid: case SYS_gettid: case SYS_set_tid_address: return OWN_ID;
    case SYS_arch_prctl:
        __asm__ volatile("wrmsr" : : "c"(FS_BASE), "a"(b), "d"(b >> 32) : "memory");
        return 0;
    case SYS_exit: case SYS_exit_group: __stop_machine(a);
    default: return -ENOSYS;
    }
}
