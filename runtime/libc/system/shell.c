/* Running a command through the shell. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "process.h"
#include "stream.h"

static _Noreturn void become_shell(const char *command)
{
    kernel(SYS_execve, "/bin/sh", ((const char *[]){"sh", "-c", command, NULL}), environ);
    _Exit(127);
}

static int wait_for(pid_t child)
{
    int status;
    while (checked(SYS_wait4, child, &status, 0, NULL) < 0)
        if (errno != EINTR)
            return -1;
    return status;
}

int system(const char *command)
{
    if (!command)
        return kernel(SYS_access, "/bin/sh", X_OK) == 0;
    struct sigaction ignore = {0}, on_interrupt, on_quit;
    sigset_t only_child = {{1UL << (SIGCHLD - 1)}}, mask;
    ignore.sa_handler = SIG_IGN;
    sigaction(SIGINT, &ignore, &on_interrupt);
    sigaction(SIGQUIT, &ignore, &on_quit);
    sigprocmask(SIG_BLOCK, &only_child, &mask);
    pid_t child = checked(SYS_fork);
    int status = child > 0 ? wait_for(child) : -1;
    sigaction(SIGINT, &on_interrupt, NULL);
    sigaction(SIGQUIT, &on_quit, NULL);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    if (child == 0)
        become_shell(command);
    return status;
}

/* Our end is closed on exec, so that no later command holds it open. */
FILE *popen(const char *command, const char *mode)
{
    int ends[2], theirs = *mode == 'r' ? STDOUT_FILENO : STDIN_FILENO;
    if (*mode != 'r' && *mode != 'w') {
        errno = EINVAL;
        return NULL;
    }
    if (checked(SYS_pipe2, ends, O_CLOEXEC) < 0)
        return NULL;
    FILE *stream = __adopt_descriptor(ends[!theirs], *mode == 'r' ? O_RDONLY : O_WRONLY);
    pid_t child = stream ? checked(SYS_fork) : -1;
    if (child == 0) {
        kernel(SYS_dup2, ends[theirs], theirs);
        kernel(SYS_fcntl, theirs, F_SETFD, 0);
        become_shell(command);
    }
    kernel(SYS_close, ends[theirs]);
    if (child > 0) {
        stream->child = child;
        return stream;
    }
    if (stream)
        fclose(stream);
    else
        kernel(SYS_close, ends[!theirs]);
    return NULL;
}

int pclose(FILE *stream)
{
    pid_t child = stream->child;
    fclose(stream);
    return child ? wait_for(child) : fail(ECHILD);
}
