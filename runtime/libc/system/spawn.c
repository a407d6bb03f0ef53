/* posix_spawn.
 *
 * The child borrows the parent's memory, and the parent sleeps, until the child has replaced itself or failed.
 * So nothing is copied, and the child can leave the reason for a failure where the parent finds it.
 */
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "kernel.h"
#include "system.h"

struct __spawn_action {
    enum { CLOSE, CLOSE_FROM, DUPLICATE, OPEN, ENTER_PATH, ENTER_FILE, TAKE_TERMINAL } kind;
    int file, target, flags;
    mode_t mode;
    char *path;
};

struct request {
    bool searches;
    const char *path;
    const posix_spawn_file_actions_t *actions;
    const posix_spawnattr_t *attributes;
    char *const *arguments, *const *environment;
    unsigned long mask;
    int error;
};

/* From here to run_child, a function gives what the kernel does: a negated error number for a failure. */
static long open_as(const struct __spawn_action *action)
{
    kernel(SYS_close, action->file);
    long opened = kernel(SYS_open, action->path, action->flags, action->mode);
    if (opened < 0 || opened == action->file)
        return opened;
    long result = kernel(SYS_dup2, opened, action->file);
    kernel(SYS_close, opened);
    return result;
}

static long perform(const struct __spawn_action *action)
{
    switch (action->kind) {
    case CLOSE:
        kernel(SYS_close, action->file);
        return 0;
    case CLOSE_FROM:
        closefrom(action->file);
        return 0;
    case DUPLICATE:
        if (action->file == action->target)
            return kernel(SYS_fcntl, action->file, F_SETFD, 0);
        return kernel(SYS_dup2, action->file, action->target);
    case OPEN:
        return open_as(action);
    case ENTER_PATH:
        return kernel(SYS_chdir, action->path);
    case ENTER_FILE:
        return kernel(SYS_fchdir, action->file);
    default:
        return kernel(SYS_ioctl, action->file, TIOCSPGRP, &(pid_t){kernel(SYS_getpgrp)});
    }
}

/* A handler of the parent's must not run in the child, where it would change the parent's memory. */
static void reset_signals(unsigned long even_if_ignored)
{
    for (int number = 1; number < NSIG; number++) {
        struct kernel_action current;
        kernel(SYS_rt_sigaction, number, NULL, &current, SIGNAL_SET_BYTES);
        if (current.handler != SIG_DFL && (current.handler != SIG_IGN || even_if_ignored & signal_bit(number)))
            kernel(SYS_rt_sigaction, number, &(struct kernel_action){SIG_DFL}, NULL, SIGNAL_SET_BYTES);
    }
}

static long take_attributes(const posix_spawnattr_t *attributes)
{
    int flags = attributes->__flags;
    long result = 0;
    reset_signals(flags & POSIX_SPAWN_SETSIGDEF ? attributes->__defaults.__words[0] : 0);
    if (flags & POSIX_SPAWN_SETSCHEDULER)
        result = kernel(SYS_sched_setscheduler, 0, attributes->__policy, &attributes->__scheduling);
    else if (flags & POSIX_SPAWN_SETSCHEDPARAM)
        result = kernel(SYS_sched_setparam, 0, &attributes->__scheduling);
    if (result >= 0 && flags & POSIX_SPAWN_SETSID)
        result = kernel(SYS_setsid);
    if (result >= 0 && flags & POSIX_SPAWN_SETPGROUP)
        result = kernel(SYS_setpgid, 0, attributes->__group);
    if (result >= 0 && flags & POSIX_SPAWN_RESETIDS)
        result = kernel(SYS_setresgid, -1, kernel(SYS_getgid), -1);
    if (result >= 0 && flags & POSIX_SPAWN_RESETIDS)
        result = kernel(SYS_setresuid, -1, kernel(SYS_getuid), -1);
    return result;
}

static int execute(const char *path, char *const arguments[], char *const environment[])
{
    return -kernel(SYS_execve, path, arguments, environment);
}

static int run_child(void *argument)
{
    struct request *request = argument;
    const posix_spawnattr_t *attributes = request->attributes;
    long result = take_attributes(attributes);
    for (int index = 0; result >= 0 && request->actions && index < request->actions->__count; index++)
        result = perform(&request->actions->__actions[index]);
    const void *mask = attributes->__flags & POSIX_SPAWN_SETSIGMASK ? attributes->__mask.__words : &request->mask;
    kernel(SYS_rt_sigprocmask, SIG_SETMASK, mask, NULL, SIGNAL_SET_BYTES);
    if (result < 0)
        request->error = -result;
    else if (request->searches)
        request->error = __execute_on_path(execute, request->path, request->arguments, request->environment);
    else
        request->error = execute(request->path, request->arguments, request->environment);
    return 127;
}

static int spawn(pid_t *result, struct request *request)
{
    static const posix_spawnattr_t no_attributes;
    char stack[PATH_MAX + 2048];
    if (!request->attributes)
        request->attributes = &no_attributes;
    kernel(SYS_rt_sigprocmask, SIG_SETMASK, &(long){-1}, &request->mask, SIGNAL_SET_BYTES);
    pid_t child = clone(run_child, stack + sizeof stack, CLONE_VM | CLONE_VFORK | SIGCHLD, request);
    if (child < 0)
        request->error = errno;
    else if (request->error)
        kernel(SYS_wait4, child, NULL, 0, NULL);
    else if (result)
        *result = child;
    kernel(SYS_rt_sigprocmask, SIG_SETMASK, &request->mask, NULL, SIGNAL_SET_BYTES);
    return request->error;
}

int posix_spawn(pid_t *child, const char *path, const posix_spawn_file_actions_t *actions,
                const posix_spawnattr_t *attributes, char *const arguments[], char *const environment[])
{
    return spawn(child, &(struct request){false, path, actions, attributes, arguments, environment});
}

int posix_spawnp(pid_t *child, const char *name, const posix_spawn_file_actions_t *actions,
                 const posix_spawnattr_t *attributes, char *const arguments[], char *const environment[])
{
    return spawn(child, &(struct request){true, name, actions, attributes, arguments, environment});
}

/* The functions that get and set cannot fail. */
#define STORE(place, value) ((place) = (value), 0)

int posix_spawn_file_actions_init(posix_spawn_file_actions_t *actions)
{
    return STORE(*actions, (posix_spawn_file_actions_t){0});
}

int posix_spawn_file_actions_destroy(posix_spawn_file_actions_t *actions)
{
    while (actions->__count)
        free(actions->__actions[--actions->__count].path);
    free(actions->__actions);
    return 0;
}

static int add(posix_spawn_file_actions_t *actions, struct __spawn_action action, const char *path)
{
    struct rlimit files;
    kernel(SYS_getrlimit, RLIMIT_NOFILE, &files);
    if ((rlim_t)action.file >= files.rlim_cur || (rlim_t)action.target >= files.rlim_cur)
        return EBADF;
    struct __spawn_action *longer = reallocarray(actions->__actions, actions->__count + 1, sizeof action);
    if (longer)
        actions->__actions = longer;
    if (!longer || (path && !(action.path = strdup(path))))
        return ENOMEM;
    longer[actions->__count++] = action;
    return 0;
}

int posix_spawn_file_actions_addopen(posix_spawn_file_actions_t *actions, int file, const char *path, int flags,
                                     mode_t mode)
{
    return add(actions, (struct __spawn_action){OPEN, file, .flags = flags, .mode = mode}, path);
}

int posix_spawn_file_actions_addclose(posix_spawn_file_actions_t *actions, int file)
{
    return add(actions, (struct __spawn_action){CLOSE, file}, NULL);
}

int posix_spawn_file_actions_adddup2(posix_spawn_file_actions_t *actions, int file, int copy)
{
    return add(actions, (struct __spawn_action){DUPLICATE, file, copy}, NULL);
}

int posix_spawn_file_actions_addchdir_np(posix_spawn_file_actions_t *actions, const char *path)
{
    return add(actions, (struct __spawn_action){ENTER_PATH}, path);
}

int posix_spawn_file_actions_addfchdir_np(posix_spawn_file_actions_t *actions, int directory)
{
    return add(actions, (struct __spawn_action){ENTER_FILE, directory}, NULL);
}

int posix_spawn_file_actions_addclosefrom_np(posix_spawn_file_actions_t *actions, int first)
{
    return add(actions, (struct __spawn_action){CLOSE_FROM, first}, NULL);
}

int posix_spawn_file_actions_addtcsetpgrp_np(posix_spawn_file_actions_t *actions, int terminal)
{
    return add(actions, (struct __spawn_action){TAKE_TERMINAL, terminal}, NULL);
}

int posix_spawnattr_init(posix_spawnattr_t *all) { return STORE(*all, (posix_spawnattr_t){0}); }
int posix_spawnattr_destroy(posix_spawnattr_t *all) { return 0; }
int posix_spawnattr_getflags(const posix_spawnattr_t *all, short *flags) { return STORE(*flags, all->__flags); }
int posix_spawnattr_getpgroup(const posix_spawnattr_t *all, pid_t *group) { return STORE(*group, all->__group); }
int posix_spawnattr_setpgroup(posix_spawnattr_t *all, pid_t group) { return STORE(all->__group, group); }
int posix_spawnattr_getsigmask(const posix_spawnattr_t *all, sigset_t *set) { return STORE(*set, all->__mask); }
int posix_spawnattr_setsigmask(posix_spawnattr_t *all, const sigset_t *set) { return STORE(all->__mask, *set); }
int posix_spawnattr_getsigdefault(const posix_spawnattr_t *all, sigset_t *set) { return STORE(*set, all->__defaults); }
int posix_spawnattr_setsigdefault(posix_spawnattr_t *all, const sigset_t *set) { return STORE(all->__defaults, *set); }
int posix_spawnattr_getschedpolicy(const posix_spawnattr_t *all, int *policy) { return STORE(*policy, all->__policy); }

int posix_spawnattr_setflags(posix_spawnattr_t *all, short flags)
{
    return flags & ~(2 * POSIX_SPAWN_SETSID - 1) ? EINVAL : STORE(all->__flags, flags);
}

int posix_spawnattr_setschedpolicy(posix_spawnattr_t *all, int policy)
{
    return policy < SCHED_OTHER || policy > SCHED_RR ? EINVAL : STORE(all->__policy, policy);
}

int posix_spawnattr_getschedparam(const posix_spawnattr_t *all, struct sched_param *settings)
{
    return STORE(*settings, all->__scheduling);
}

int posix_spawnattr_setschedparam(posix_spawnattr_t *all, const struct sched_param *settings)
{
    return STORE(all->__scheduling, *settings);
}
