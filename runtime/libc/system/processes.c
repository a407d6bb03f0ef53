/* Making, replacing and waiting for processes. */
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kernel.h"
#include "lock.h"
#include "process.h"

/* The child has only this thread, so no other may be within the allocator at that moment. */
pid_t fork(void)
{
    lock(&__heap_lock);
    pid_t child = checked(SYS_fork);
    if (child == 0) {
        __current_thread->kernel_id = kernel(SYS_set_tid_address, &__current_thread->kernel_id);
        __other_threads = 0;
    }
    unlock(&__heap_lock);
    return child;
}

pid_t vfork(void) { return fork(); }
void _exit(int status) { _Exit(status); }
int setpgid(pid_t process, pid_t group) { return checked(SYS_setpgid, process, group); }
pid_t setsid(void) { return checked(SYS_setsid); }
pid_t wait(int *status) { return checked(SYS_wait4, -1, status, 0, NULL); }
pid_t waitpid(pid_t child, int *status, int flags) { return checked(SYS_wait4, child, status, flags, NULL); }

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
static int execute_file_or_script(const char *path, char *const arguments[])
{
    execv(path, arguments);
    if (errno != ENOEXEC)
        return -1;
    int count = 1;
    while (arguments[0] && arguments[count])
        count++;
    char *for_shell[count + 2];
    for_shell[0] = "sh";
    for_shell[1] = (char *)path;
    memcpy(for_shell + 2, arguments + 1, (count - 1) * sizeof *arguments);
    for_shell[count + 1] = NULL;
    return execv("/bin/sh", for_shell);
}

int execvp(const char *name, char *const arguments[])
{
    if (!*name || strchr(name, '/'))
        return execute_file_or_script(name, arguments);
    const char *folder = getenv("PATH") ? getenv("PATH") : "/bin:/usr/bin";
    int error = ENOENT;
    do {
        char path[PATH_MAX];
        size_t length = strcspn(folder, ":");
        if (length + strlen(name) + 1 < sizeof path) {
            strcpy(stpcpy(mempcpy(path, folder, length), length ? "/" : ""), name);
            execute_file_or_script(path, arguments);
            if (errno == EACCES)
                error = EACCES;
            else if (errno != ENOENT && errno != ENOTDIR)
                return -1;
        }
        folder += length;
    } while (*folder++);
    return fail(error);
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
