/* Making pseudo-terminals, and finding the names of terminals. */
#include <fcntl.h>
#include <limits.h>
#include <pty.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utmp.h>

#include "kernel.h"
#include "system.h"

int posix_openpt(int flags) { return checked(SYS_open, "/dev/ptmx", flags); }
int getpt(void) { return posix_openpt(O_RDWR); }
char *ctermid(char *name) { return name ? strcpy(name, "/dev/tty") : "/dev/tty"; }

static int ask_master(int master, unsigned request)
{
    long result = kernel(SYS_ioctl, master, request, &(int){0});
    return __check_result(result == -ENOTTY ? -EINVAL : result);
}

/* The kernel has already given the other end its owner and mode. */
int grantpt(int master) { return ask_master(master, TIOCGPTN); }
int unlockpt(int master) { return ask_master(master, TIOCSPTLCK); }

static int give_name(char *name, size_t size, const char *found)
{
    return strlcpy(name, found, size) < size ? 0 : (errno = ERANGE);
}

int ptsname_r(int master, char *name, size_t size)
{
    char path[NUMBERED_PATH_SIZE];
    unsigned number;
    if (checked(SYS_ioctl, master, TIOCGPTN, &number) < 0)
        return errno;
    return give_name(name, size, __numbered_path(path, "/dev/pts/", number));
}

char *ptsname(int master)
{
    static char name[NUMBERED_PATH_SIZE];
    return ptsname_r(master, name, sizeof name) ? NULL : name;
}

int ttyname_r(int file, char *name, size_t size)
{
    char link[NUMBERED_PATH_SIZE], path[PATH_MAX] = "";
    struct stat opened, named;
    if (!isatty(file) || checked(SYS_readlink, __numbered_path(link, "/proc/self/fd/", file), path, PATH_MAX - 1) < 0)
        return errno;
    /* A terminal inherited from outside a container has a name that means nothing, or something else, within it. */
    if (kernel(SYS_fstat, file, &opened) < 0 || kernel(SYS_stat, path, &named) < 0 || opened.st_dev != named.st_dev
        || opened.st_ino != named.st_ino)
        return errno = ENODEV;
    return give_name(name, size, path);
}

char *ttyname(int file)
{
    static char name[NAME_MAX + 1];
    return ttyname_r(file, name, sizeof name) ? NULL : name;
}

int openpty(int *master, int *slave, char *name, const struct termios *settings, const struct winsize *size)
{
    char path[NUMBERED_PATH_SIZE];
    int outer = posix_openpt(O_RDWR | O_NOCTTY), inner;
    if (outer < 0)
        return -1;
    if (unlockpt(outer) || ptsname_r(outer, path, sizeof path) || (inner = open(path, O_RDWR | O_NOCTTY)) < 0) {
        kernel(SYS_close, outer);
        return -1;
    }
    if (name)
        strcpy(name, path);
    if (settings)
        kernel(SYS_ioctl, inner, TCSETSF, settings);
    if (size)
        kernel(SYS_ioctl, inner, TIOCSWINSZ, size);
    *master = outer;
    *slave = inner;
    return 0;
}

int login_tty(int terminal)
{
    kernel(SYS_setsid);
    if (checked(SYS_ioctl, terminal, TIOCSCTTY, 0) < 0)
        return -1;
    __become_standard_streams(terminal);
    return 0;
}

pid_t forkpty(int *master, char *name, const struct termios *settings, const struct winsize *size)
{
    int outer, inner;
    if (openpty(&outer, &inner, name, settings, size) < 0)
        return -1;
    pid_t child = fork();
    if (child > 0)
        *master = outer;
    else
        kernel(SYS_close, outer);
    if (child != 0)
        kernel(SYS_close, inner);
    else if (login_tty(inner) < 0)
        _Exit(1);
    return child;
}
