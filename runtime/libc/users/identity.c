/* Changing the user and groups of the process.
 *
 * Linux keeps them for each thread, while POSIX changes all threads at once. So the other threads are first gathered
 * in a signal handler: each that arrives blocks the signal, and the next signal goes to one that has not. Only when
 * all have come is the call made, by each of them.
 */
#include <grp.h>
#include <limits.h>
#include <signal.h>
#include <unistd.h>

#include "kernel.h"
#include "lock.h"
#include "process.h"
#include "system.h"

enum verdict { UNDECIDED, REPEAT_CALL, GO_BACK };

static struct { long number, arguments[3]; } call;
static int gathering_lock, arrivals, verdict = GO_BACK;

static long make_call(void) { return kernel(call.number, call.arguments[0], call.arguments[1], call.arguments[2]); }
static int load(int *word) { return __atomic_load_n(word, __ATOMIC_SEQ_CST); }

static void count_arrival(int change)
{
    __atomic_add_fetch(&arrivals, change, __ATOMIC_SEQ_CST);
    __futex_wake(&arrivals, 1);
}

static void join_gathering(int number)
{
    count_arrival(1);
    while (load(&verdict) == UNDECIDED)
        __futex_wait(&verdict, UNDECIDED, NO_DEADLINE);
    if (load(&verdict) == REPEAT_CALL && make_call() < 0)
        __fatal("a thread could not change its user or group");
    count_arrival(-1);
}

static void set_handler(void handler(int))
{
    struct kernel_action action = {handler, SA_RESTART | SA_ONSTACK | HAS_RESTORER, __return_from_signal, ~0UL};
    kernel(SYS_rt_sigaction, IDENTITY_SIGNAL, &action, NULL, SIGNAL_SET_BYTES);
}

/* It may fail, as when a thread is caught between counting a new thread and starting it. */
static bool gather(void)
{
    struct timespec limit;
    __read_clock(CLOCK_MONOTONIC, &limit);
    limit.tv_sec++;
    __atomic_store_n(&verdict, UNDECIDED, __ATOMIC_SEQ_CST);
    set_handler(join_gathering);
    for (int present; (present = load(&arrivals)) < load(&__other_threads);) {
        kernel(SYS_kill, kernel(SYS_getpid), IDENTITY_SIGNAL);
        while (load(&arrivals) == present)
            if (__futex_wait(&arrivals, present, (struct deadline){&limit, CLOCK_MONOTONIC}))
                return false;
    }
    return true;
}

static void dismiss(enum verdict decision)
{
    set_handler(SIG_IGN); /* This discards the signals that no thread took. */
    __atomic_store_n(&verdict, decision, __ATOMIC_SEQ_CST);
    __futex_wake(&verdict, INT_MAX);
    for (int present; (present = load(&arrivals));)
        __futex_wait(&arrivals, present, NO_DEADLINE);
}

static int in_all_threads(long number, long first, long second, long third)
{
    if (!load(&__other_threads))
        return checked(number, first, second, third);
    unsigned long mask;
    long result = -EAGAIN;
    lock(&gathering_lock);
    kernel(SYS_rt_sigprocmask, SIG_SETMASK, &(long){-1}, &mask, SIGNAL_SET_BYTES);
    call = (typeof(call)){number, {first, second, third}};
    for (int attempt = 0; attempt < 10 && result == -EAGAIN; attempt++) {
        if (gather())
            result = make_call();
        dismiss(result < 0 ? GO_BACK : REPEAT_CALL);
    }
    kernel(SYS_rt_sigprocmask, SIG_SETMASK, &mask, NULL, SIGNAL_SET_BYTES);
    unlock(&gathering_lock);
    return __check_result(result);
}

int setuid(uid_t user) { return in_all_threads(SYS_setuid, user, 0, 0); }
int setgid(gid_t group) { return in_all_threads(SYS_setgid, group, 0, 0); }
int seteuid(uid_t user) { return user == (uid_t)-1 ? fail(EINVAL) : in_all_threads(SYS_setresuid, -1, user, -1); }
int setegid(gid_t group) { return group == (gid_t)-1 ? fail(EINVAL) : in_all_threads(SYS_setresgid, -1, group, -1); }
int setreuid(uid_t real, uid_t effective) { return in_all_threads(SYS_setreuid, real, effective, 0); }
int setregid(gid_t real, gid_t effective) { return in_all_threads(SYS_setregid, real, effective, 0); }

int setresuid(uid_t real, uid_t effective, uid_t saved)
{
    return in_all_threads(SYS_setresuid, real, effective, saved);
}

int setresgid(gid_t real, gid_t effective, gid_t saved)
{
    return in_all_threads(SYS_setresgid, real, effective, saved);
}

int setgroups(size_t count, const gid_t *groups) { return in_all_threads(SYS_setgroups, count, (long)groups, 0); }
int getresuid(uid_t *real, uid_t *effective, uid_t *saved) { return checked(SYS_getresuid, real, effective, saved); }
int getresgid(gid_t *real, gid_t *effective, gid_t *saved) { return checked(SYS_getresgid, real, effective, saved); }
int getgroups(int count, gid_t groups[]) { return checked(SYS_getgroups, count, groups); }
