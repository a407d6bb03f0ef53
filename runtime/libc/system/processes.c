/* Making, replacing and waiting for processes. */
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kernel.h"
#include "lock.h"
#include "process.h"
#include "system.h"

void _exit(int status) { _Exit(status); }
int setpgid(pid_t process, pid_t group) { return checked(SYS_setpgid, process, group); }
pid_t setsid(void) { return checked(SYS_setsid); }
pid_t wait(int *status) { return checked(SYS_wait4, -1, status, 0, NULL); }
pid_t waitpid(pid_t child, int *status, int flags) { return checked(SYS_wait4, child, status, flags, NULL); }
pid_t wait3(int *status, int flags, struct rusage *usage) { return checked(SYS_wait4, -1, status, flags, usage); }

int waitid(idtype_t kind, id_t id, siginfo_t *ending, int flags)
{
    return checked(SYS_waitid, kind, id, ending, flags, NULL);
}

pid_t getpgid(pid_t process) { return checked(SYS_getpgid, process); }
pid_t getsid(pid_t process) { return checked(SYS_getsid, process); }
int setpgrp(void) { return checked(SYS_setpgid, 0, 0); }

pid_t wait4(pid_t child, int *status, int flags, struct rusage *usage)
{
    return checked(SYS_wait4, child, status, flags, usage);
}

int execve(const char *path, char *const arguments[], char *const environment[])
{
    return checked(SYS_execve, path, arguments, environment);
}

int execv(const char *path, char *const arguments[])
{
    return checked(SYS_execve, path, arguments, environ);
}

/* A file that the kernel does not recognise is taken for a shell script. */
static int execute_file_or_script(const char *path, char *const arguments[], char *const environment[])
{
    int error = -kernel(SYS_execve, path, arguments, environment);
    if (error != ENOEXEC)
        return error;
    int count = 1;
    while (arguments[0] && arguments[count])
        count++;
    char *for_shell[count + 2];
    for_shell[0] = "/bin/sh";
    for_shell[1] = (char *)path;
    memcpy(for_shell + 2, arguments + 1, (count - 1) * sizeof *arguments);
    for_shell[count + 1] = NULL;
    return -kernel(SYS_execve, "/bin/sh", for_shell, environment);
}

int __execute_on_path(executor *execute, const char *name, char *const arguments[], char *const environment[])
{
    if (!*name || strchr(name, '/'))
        return execute(name, arguments, environment);
    const char *folder = getenv("PATH") ? getenv("PATH") : DEFAULT_PATH;
    int error = ENOENT, was_denied = 0;
    if (strlen(name) > NAME_MAX)
        return ENAMETOOLONG;
    do {
        char path[PATH_MAX];
        size_t length = strcspn(folder, ":");
        if (length + strlen(name) + 1 < sizeof path) {
            strcpy(stpcpy(mempcpy(path, folder, length), length ? "/" : ""), name);
            error = execute(path, arguments, environment);
            if (error == EACCES)
                was_denied = 1;
            else if (error != ENOENT && error != ENOTDIR)
                return error;
        }
        folder += length;
    } while (*folder++);
    return was_denied ? EACCES : error;
}

int execvp(const char *name, char *const arguments[])
{
    return fail(__execute_on_path(execute_file_or_script, name, arguments, environ));
}

int execvpe(const char *name, char *const arguments[], char *const environment[])
{
    return fail(__execute_on_path(execute_file_or_script, name, arguments, environment));
}

enum variant { PLAIN, SEARCHING, WITH_ENVIRONMENT };

static int execute_list(enum variant variant, const char *path, const char *first, va_list rest)
{
    va_list copy;
    va_copy(copy, rest);
    int count = 0;
    for (const char *argument = first; argument; argument = va_arg(copy, char *))
        count++;
    va_end(copy);
    char *arguments[count + 1];
    for (int index = 0; index <= count; index++)
        arguments[index] = index ? va_arg(rest, char *) : (char *)first;
    if (variant == SEARCHING)
        return execvp(path, arguments);
    return execve(path, arguments, variant == WITH_ENVIRONMENT ? va_arg(rest, char **) : environ);
}

#define EXECUTE_LIST(variant) \
    va_list rest; \
    va_start(rest, first); \
    execute_list(variant, path, first, rest); \
    va_end(rest); \
    return -1

int execl(const char *path, const char *first, ...) { EXECUTE_LIST(PLAIN); }
int execlp(const char *path, const char *first, ...) { EXECUTE_LIST(SEARCHING); }
int execle(const char *path, const char *first, ...) { EXECUTE_LIST(WITH_ENVIRONMENT); }

int execveat(int directory, const char *path, char *const arguments[], char *const environment[], int flags)
{
    return checked(SYS_execveat, directory, path, arguments, environment, flags);
}

int fexecve(int file, char *const arguments[], char *const environment[])
{
    return file < 0 ? fail(EINVAL) : checked(SYS_execveat, file, "", arguments, environment, AT_EMPTY_PATH);
}

int daemon(int keeps_directory, int keeps_streams)
{
    pid_t child = fork();
    if (child > 0)
        _Exit(0);
    if (child < 0 || checked(SYS_setsid) < 0)
        return -1;
    if (!keeps_directory)
        kernel(SYS_chdir, "/");
    if (keeps_streams)
        return 0;
    int nothing = checked(SYS_open, "/dev/null", O_RDWR);
    if (nothing < 0)
        return -1;
    __become_standard_streams(nothing);
    return 0;
}

void __become_standard_streams(int file)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        kernel(SYS_dup2, file, stream);
    if (file > STDERR_FILENO)
        kernel(SYS_close, file);
}

int prctl(int operation, ...)
{
    long words[4];
    va_list list;
    va_start(list, operation);
    for (size_t index = 0; index < COUNT(words); index++)
        words[index] = va_arg(list, long);
    va_end(list);
    return checked(SYS_prctl, operation, words[0], words[1], words[2], words[3]);
}
