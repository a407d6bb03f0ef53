/* Cancelling a thread.
 *
 * Only a program that calls pthread_cancel links this file, which then filters its system calls. One that may
 * block is made so that a request cuts it short, and the thread ends only if the call has had no effect. */
#include <signal.h>
#include <stdint.h>

#include "system.h"
#include "waiting.h"

enum { CANCEL_SIGNAL = 32 };

typedef long system_call(long number, long a, long b, long c, long d, long e, long f);

/* kernel/linux.S */
extern system_call *__system_call_filter, __plain_system_call;
long __cancellable_system_call(long number, long a, long b, long c, long d, long e, long f, int *is_cancelled);
extern const char __test_cancelled[], __past_system_call[];

/* What the kernel saves for a signal handler. */
struct interruption {
    long before[21];
    const char *instruction;
    long after[15];
    uint64_t blocked_signals;
};

static bool is_cancellation_point(long number, long second, long last)
{
    enum { WAIT_FOR_LOCK = 7, WAIT_FOR_OPEN_FILE_LOCK = 38 };
    switch (number) {
    case SYS_read: case SYS_readv: case SYS_pread64: case SYS_preadv:
    case SYS_write: case SYS_writev: case SYS_pwrite64: case SYS_pwritev:
    case SYS_open: case SYS_openat: case SYS_creat: case SYS_fsync: case SYS_fdatasync: case SYS_msync:
    case SYS_poll: case SYS_ppoll: case SYS_select: case SYS_pselect6: case SYS_epoll_wait: case SYS_epoll_pwait:
    case SYS_accept: case SYS_accept4: case SYS_connect:
    case SYS_recvfrom: case SYS_recvmsg: case SYS_recvmmsg: case SYS_sendto: case SYS_sendmsg: case SYS_sendmmsg:
    case SYS_nanosleep: case SYS_clock_nanosleep: case SYS_pause: case SYS_rt_sigsuspend: case SYS_rt_sigtimedwait:
    case SYS_wait4: case SYS_waitid: case SYS_msgrcv: case SYS_msgsnd: case SYS_getrandom:
    case SYS_mq_timedreceive: case SYS_mq_timedsend:
        return true;
    case SYS_fcntl:
        return second == WAIT_FOR_LOCK || second == WAIT_FOR_OPEN_FILE_LOCK;
    case SYS_futex:
        return (second & ~(FUTEX_PRIVATE | FUTEX_ON_REAL_TIME)) == FUTEX_WAIT_UNTIL && last == CANCELLABLE_WAIT;
    default:
        return false;
    }
}

static long filter(long number, long a, long b, long c, long d, long e, long f)
{
    if (!is_cancellation_point(number, b, f) || !may_be_cancelled())
        return __plain_system_call(number, a, b, c, d, e, f);
    long result = __cancellable_system_call(number, a, b, c, d, e, f, &__current_thread->is_cancelled);
    if (result == -EINTR)
        pthread_testcancel();
    return result;
}

__attribute__((constructor)) static void install_filter(void)
{
    __system_call_filter = filter;
}

static void notice_request(int number, siginfo_t *details, struct interruption *saved)
{
    struct thread *thread = __thread_pointer();
    if (!load(&thread->is_cancelled))
        return;
    if (thread->cancel_type == PTHREAD_CANCEL_ASYNCHRONOUS)
        pthread_testcancel();
    if (saved->instruction >= __test_cancelled && saved->instruction < __past_system_call) {
        saved->instruction = __test_cancelled;
        return;
    }
    /* This may be within another handler, which will return to a blocking call. The signal comes again then. */
    saved->blocked_signals |= 1UL << (CANCEL_SIGNAL - 1);
    kernel(SYS_tkill, thread->kernel_id, CANCEL_SIGNAL);
}

int pthread_cancel(pthread_t handle)
{
    struct thread *thread = (struct thread *)handle;
    uintptr_t action[] = {
        (uintptr_t)notice_request, SA_SIGINFO | SA_RESTART | HAS_RESTORER, (uintptr_t)__return_from_signal, 0,
    };
    kernel(SYS_rt_sigaction, CANCEL_SIGNAL, action, NULL, SIGNAL_SET_BYTES);
    /* Once it knows, a detached thread may end and lose its record at any time. That needs this lock. */
    lock(&__heap_lock);
    int id = load(&thread->kernel_id);
    bool is_new = !__atomic_exchange_n(&thread->is_cancelled, true, __ATOMIC_SEQ_CST);
    if (is_new && id && thread != __current_thread && load(&thread->cancel_state) == PTHREAD_CANCEL_ENABLE)
        kernel(SYS_tgkill, kernel(SYS_getpid), id, CANCEL_SIGNAL);
    unlock(&__heap_lock);
    if (__current_thread->cancel_type == PTHREAD_CANCEL_ASYNCHRONOUS)
        pthread_testcancel();
    return 0;
}
