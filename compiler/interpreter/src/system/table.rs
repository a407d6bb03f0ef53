//! The system calls that are passed to the kernel, and the memory that each of their arguments names.

use libc::*;

#[derive(Clone, Copy)]
pub(crate) enum Size {
    Fixed(u64),
    /// The argument at this position counts items of so many bytes.
    Counted(usize, u64),
}

/// A pointer may be null.
#[derive(Clone, Copy)]
pub(crate) enum Argument {
    Number,
    /// A number that the call may not need, and so may not have been given.
    Optional,
    Text,
    /// A list of texts that ends with a null pointer.
    Texts,
    In(Size),
    Out(Size),
    /// Filled as far as the call's result says.
    Filled(Size),
    Both(Size),
}

use Argument::{Both, Filled, In, Number as N, Optional, Out, Text as T, Texts};
use Size::{Counted, Fixed};

const TIME: Size = Fixed(16);
const TWO_TIMES: Size = Fixed(32);
const STATUS: Size = Fixed(144);
const SIGNALS: Size = Fixed(8);
const DESCRIPTORS: Argument = Both(Fixed(128));

/// `second` is the call's second argument, which says what some others are.
#[expect(non_upper_case_globals)]
pub(crate) fn arguments(number: i64, second: u32) -> Option<&'static [Argument]> {
    Some(match number {
        SYS_getpid | SYS_getppid | SYS_getuid | SYS_geteuid | SYS_getgid | SYS_getegid | SYS_getpgrp | SYS_setsid
        | SYS_pause | SYS_fork | SYS_sync | SYS_sched_yield => &[],
        SYS_close | SYS_dup | SYS_fsync | SYS_fdatasync | SYS_fchdir | SYS_umask | SYS_alarm | SYS_getpgid
        | SYS_getsid => &[N],
        SYS_dup2 | SYS_kill | SYS_tkill | SYS_ftruncate | SYS_fchmod | SYS_flock | SYS_setpgid => &[N, N],
        SYS_lseek | SYS_dup3 | SYS_fchown | SYS_tgkill => &[N, N, N],
        SYS_read | SYS_getdents64 => &[N, Filled(Counted(2, 1)), N],
        SYS_write => &[N, In(Counted(2, 1)), N],
        SYS_pread64 => &[N, Filled(Counted(2, 1)), N, N],
        SYS_pwrite64 => &[N, In(Counted(2, 1)), N, N],
        SYS_open => &[T, N, Optional],
        SYS_openat => &[N, T, N, Optional],
        SYS_unlink | SYS_rmdir | SYS_chdir => &[T],
        SYS_access | SYS_creat | SYS_mkdir | SYS_chmod | SYS_truncate | SYS_memfd_create => &[T, N],
        SYS_chown | SYS_lchown | SYS_mknod => &[T, N, N],
        SYS_rename | SYS_link | SYS_symlink => &[T, T],
        SYS_unlinkat | SYS_mkdirat | SYS_faccessat | SYS_fchmodat => &[N, T, N],
        SYS_faccessat2 | SYS_mknodat => &[N, T, N, N],
        SYS_fchownat => &[N, T, N, N, N],
        SYS_statx => &[N, T, N, N, Out(Fixed(256))],
        SYS_statfs => &[T, Out(Fixed(120))],
        SYS_fstatfs => &[N, Out(Fixed(120))],
        SYS_renameat => &[N, T, N, T],
        SYS_linkat | SYS_renameat2 => &[N, T, N, T, N],
        SYS_symlinkat => &[T, N, T],
        SYS_readlink => &[T, Filled(Counted(2, 1)), N],
        SYS_readlinkat => &[N, T, Filled(Counted(3, 1)), N],
        SYS_stat | SYS_lstat => &[T, Out(STATUS)],
        SYS_fstat => &[N, Out(STATUS)],
        SYS_newfstatat => &[N, T, Out(STATUS), N],
        SYS_utimensat => &[N, T, In(TWO_TIMES), N],
        SYS_getcwd => &[Filled(Counted(1, 1)), N],
        SYS_getrandom => &[Filled(Counted(1, 1)), N, N],
        SYS_pipe => &[Out(Fixed(8))],
        SYS_pipe2 => &[Out(Fixed(8)), N],
        SYS_socketpair => &[N, N, N, Out(Fixed(8))],
        SYS_fcntl => match second as i32 {
            F_DUPFD | F_DUPFD_CLOEXEC | F_GETFD | F_SETFD | F_GETFL | F_SETFL => &[N, N, Optional],
            F_GETLK | F_SETLK | F_SETLKW => &[N, N, Both(Fixed(32))],
            _ => return None,
        },
        SYS_ioctl => match second.into() {
            TCGETS => &[N, N, Out(Fixed(36))],
            TCSETS | TCSETSW | TCSETSF => &[N, N, In(Fixed(36))],
            TCSBRK | TCFLSH | TCXONC => &[N, N, N],
            TIOCGWINSZ => &[N, N, Out(Fixed(8))],
            FIONREAD => &[N, N, Out(Fixed(4))],
            _ => return None,
        },
        SYS_poll => &[Both(Counted(1, 8)), N, N],
        SYS_select => &[N, DESCRIPTORS, DESCRIPTORS, DESCRIPTORS, Both(TIME)],
        SYS_clock_gettime | SYS_clock_getres | SYS_getrlimit => &[N, Out(TIME)],
        SYS_gettimeofday => &[Out(TIME), Out(Fixed(8))],
        SYS_nanosleep => &[In(TIME), Out(TIME)],
        SYS_clock_nanosleep => &[N, N, In(TIME), Out(TIME)],
        SYS_setitimer => &[N, In(TWO_TIMES), Out(TWO_TIMES)],
        SYS_getitimer => &[N, Out(TWO_TIMES)],
        SYS_times => &[Out(TWO_TIMES)],
        SYS_getrusage => &[N, Out(Fixed(144))],
        SYS_setrlimit => &[N, In(Fixed(16))],
        SYS_prlimit64 => &[N, N, In(Fixed(16)), Out(Fixed(16))],
        SYS_uname => &[Out(Fixed(390))],
        SYS_sysinfo => &[Out(Fixed(112))],
        SYS_sched_getaffinity => &[N, N, Filled(Counted(1, 1))],
        SYS_rt_sigprocmask => &[N, In(SIGNALS), Out(SIGNALS), N],
        SYS_rt_sigpending => &[Out(SIGNALS), N],
        SYS_rt_sigsuspend => &[In(SIGNALS), N],
        SYS_rt_sigtimedwait => &[In(SIGNALS), Out(Fixed(128)), In(TIME), N],
        SYS_wait4 => &[N, Out(Fixed(4)), N, Out(Fixed(144))],
        SYS_execve => &[T, Texts, Texts],
        _ => return None,
    })
}
